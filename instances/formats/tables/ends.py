"""Which two columns of a table hold the arcs' ends."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import pairwise

from instances.base.errors import InputError, show, unknown, warn
from instances.base.spelling import keyword
from instances.formats.tables.cells import is_value, whole_label
from instances.network.columns import letters

_USUAL = "from/to source/target tail/head u/v origin/destination src/dst src/dest source/dest"
_RARER = "start/end init/term orig/dest source/sink von/nach origen/destino origine/destination"
_LEADING = "a/b i/j o/d s/t 1/2 f/t"
"""Names that could as well be costs', and so count only where the cells agree."""

_NODES = "nodes node vertex id no nr num number name label city station stop point zone code"
_NODE_WORDS = f"(?:{_NODES.replace(' ', '|')})*"
_INDEX = re.compile(
    r"#|no\.?|nr\.?|row|index|level_\d|unnamed: [\d.]+|(f|g|object.?)?id"
    r"|(arc|edge|link)(.?(id|no|nr|num|number))?"
)
CUT = 10
"""The letters of a column's name that a shapefile keeps."""


def tail_and_head(tail: int | None = None, head: int | None = None) -> str:
    """The two options that name the ends, for a message."""
    return f"{keyword('tail', tail)} and {keyword('head', head)}"


def _remedy() -> str:
    return f"Name the columns where arcs start and end with {tail_and_head()}."


def _pairs(listed: str) -> list[tuple[str, ...]]:
    return [tuple(pair.split("/")) for pair in listed.split()]


_WORDS = "|".join(word for pair in _pairs(f"{_USUAL} {_RARER} {_LEADING}") for word in pair)
_END_NAME = re.compile(f"({_NODE_WORDS})({_WORDS})({_NODE_WORDS})")


def _meanings(name: str) -> list[tuple[str, str]]:
    """The word for an end that a name has, with the name's other words; or nothing."""
    match = _END_NAME.fullmatch(letters(name)) if len(name) < 40 else None
    return [(match[2], match[1] + match[3])] if match else []


@lru_cache(maxsize=1024)
def _uncut_meanings(name: str) -> list[tuple[str, str]]:
    """The meanings of all that a name could have been before a shapefile cut it."""
    if len(name) != CUT or not name[0].isalpha():
        return _meanings(name)
    words = [*_NODES.split(), "destination"]
    rests = dict.fromkeys(word[k:] for word in words for k in range(len(word) + 1))
    endings = ("", "id", "node", "nodeid")
    return [each for rest in rests for last in endings for each in _meanings(name + rest + last)]


def _positions(
    names: Sequence[str], meanings: Callable[[str], list[tuple[str, str]]] = _meanings
) -> dict[tuple[str, str], int]:
    found: dict[tuple[str, str], int] = {}
    for position, name in enumerate(names):
        for meaning in meanings(name):
            found.setdefault(meaning, position)
    return found


def named_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of positions that are named like ends, of the most telling kind that there is."""
    return _telling(_positions(names)) or _telling(_positions(names, _uncut_meanings))


def lettered_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of positions with names such as A and B, from left to right."""
    found = _positions(names)
    pairs = [
        (position, found[head, extra])
        for (word, extra), position in found.items()
        for tail, head in _pairs(_LEADING)
        if word == tail and (head, extra) in found and (extra or word == "a")
    ]
    return sorted(pairs, key=min)


def _telling(found: dict[tuple[str, str], int]) -> list[tuple[int, int]]:
    if len(found) < 2:
        return []
    extras = list(dict.fromkeys(extra for _, extra in found))
    numbered = [extra for extra in extras if re.search("id|node", extra)]
    usual, rarer = _pairs(_USUAL), _pairs(_RARER)
    crossed = [(tail, head) for tail, _ in usual + rarer for _, head in usual + rarer]
    kinds = [
        (pairs, kind) for pairs in (usual, rarer, crossed) for kind in ([""], numbered, extras)
    ]
    for pairs, kind in kinds:
        ends = {
            (found[tail, extra], found[head, extra])
            for tail, head in pairs
            for extra in kind
            if (tail, extra) in found and (head, extra) in found
        }
        if ends:
            return sorted(ends)
    return []


def choose_ends(
    place: str,
    names: Sequence[str],
    tail: str | int | None,
    head: str | int | None,
    column: Callable[[int], Iterable[str]],
) -> tuple[int, int]:
    """The positions of the two ends: as given, as named, or else the first two columns.

    `column` gives the cells at a position, for where the names leave a doubt.
    """
    if (tail is None) != (head is None):
        raise InputError(f"Give both {tail_and_head()}, the columns where arcs start and end.")
    if tail is not None and head is not None:
        ends = (
            position_of("tail", tail, "column", names),
            position_of("head", head, "column", names),
        )
        if ends[0] == ends[1]:
            raise InputError(f"{tail_and_head()} are both {show(tail)}. Name two columns.")
        return ends
    named = named_ends(names)
    if len(named) > 1:
        choices = " or ".join(f"{show(names[a])} and {show(names[b])}" for a, b in named)
        raise InputError(f"{place}: the ends could be {choices}. {_remedy()}")
    if named:
        return named[0]
    if len(names) < 2:
        raise InputError(f"{place}: it has one column, but each arc needs two ends.")
    cells = cache(lambda position: list(column(position)))
    if not (names[0] or names[1]):
        _doubt_first_two(place, len(names), cells)
        return 0, 1
    return _guessed_ends(place, names, cells)


def _guessed_ends(
    place: str, names: Sequence[str], cells: Callable[[int], list[str]]
) -> tuple[int, int]:
    first = next((k for k, name in enumerate(names[:-2]) if not is_index(name)), len(names) - 2)
    ends = first, first + 1
    if tuple(word for k in ends for word, _ in _meanings(names[k])) in _pairs(_LEADING):
        return ends
    for pair in lettered_ends(names):
        if min(pair) <= first + 1 and all(_are_labels(cells(k)) for k in pair):
            return pair
        if _overlap(cells, pair) > _overlap(cells, ends):
            if not _overlap(cells, ends):
                return pair
            ends = pair
    whole = [show(name) for k, name in enumerate(names) if name and _are_whole(cells(k))]
    among = f" That is a guess: {', '.join(whole[:8])} hold whole numbers." * (len(whole) > 2)
    warn(
        f"{place}: no columns are named like from and to, so arcs are read from "
        f"{show(names[ends[0]])} to {show(names[ends[1]])}.{among} {_remedy()}"
    )
    return ends


def _doubt_first_two(place: str, width: int, cells: Callable[[int], list[str]]) -> None:
    """Warn if two later columns of whole numbers look more like ends than the first two do."""
    if width < 3 or len(cells(0)) < 3 or not all(is_value(cells(k)[0]) for k in (0, 1)):
        return
    own = _overlap(cells, (0, 1))
    could_count = len(set(cells(0))) == len(cells(0)) and cells(0)[1:] != cells(1)[:-1]
    if own >= 0.5 and not could_count:
        return
    for pair in pairwise(range(1, min(width, 8))):
        is_rival = _overlap(cells, pair) > own or (could_count and width > 3 and pair == (1, 2))
        if is_rival and _overlap(cells, pair) and all(_are_whole(cells(k)) for k in pair):
            warn(
                f"{place}: it has no header, so the ends are a guess among its columns of whole "
                "numbers. Arcs are read from column 1 to column 2. "
                f"Give {tail_and_head(1, 2)} if that is right, or others, such as "
                f"{tail_and_head(pair[0] + 1, pair[1] + 1)}."
            )
            return


def _overlap(cells: Callable[[int], list[str]], pair: tuple[int, int]) -> float:
    """The share of two columns' labels that stand in both. Most nodes are left and entered."""
    tails, heads = (set(cells(k)) for k in pair)
    if not (_are_labels(tails) and _are_labels(heads)):
        return 0
    return len(tails & heads) / max(1, len(tails | heads))


def _are_whole(cells: Iterable[str]) -> bool:
    return all(whole_label(cell) is not None for cell in set(cells))


def _are_labels(cells: Iterable[str]) -> bool:
    """Whether no cell is a fraction."""
    return not any(whole_label(c) is None and not c.isdecimal() and is_value(c) for c in set(cells))


def end_names(columns: Sequence[str]) -> tuple[str, ...]:
    """Names for the two ends that none of `columns` has."""
    taken = {name.lower() for name in columns}
    suffixes = ("_node" * count for count in range(len(taken) + 1))
    return next(pair for s in suffixes if taken.isdisjoint(pair := (f"from{s}", f"to{s}")))


def is_index(name: str) -> bool:
    """Whether a column's name says that it only numbers the rows."""
    return bool(_INDEX.fullmatch(name.lower()))


def position_of(option: str, given: str | int, kind: str, names: Sequence[str]) -> int:
    """The column or sheet that an option gives by name, or by its position from 1."""
    text = str(given).strip()
    for spell in (str, str.lower):
        if isinstance(given, str) and spell(text) in (spelled := list(map(spell, names))):
            return spelled.index(spell(text))
    if not re.fullmatch(r"-?[0-9]{1,9}", text):
        raise unknown(kind, given, filter(None, names))
    if not 1 <= int(text) <= len(names):
        raise InputError(f"{option} is {text}, but {kind}s are counted from 1 to {len(names)}.")
    return int(text) - 1
