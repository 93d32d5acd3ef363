"""Which two columns of a table hold the arcs' ends."""

import re
from collections.abc import Sequence

from instances.errors import InputError, show, unknown, warn

_USUAL = "from/to source/target tail/head u/v origin/destination src/dst src/dest source/dest"
_RARER = "start/end init/term orig/dest source/sink von/nach origen/destino origine/destination"
_LEADING = "a/b i/j o/d s/t 1/2 f/t"
"""Names that could as well be costs', and so count only in the first two columns."""

_NODE_WORDS = r"(?:nodes?|vertex|id|no|nr|num|number|name|label|city|station|stop|point|zone|code)*"
_INDEX = re.compile(r"|#|no\.?|nr\.?|row|index|level_\d|unnamed: [\d.]+|((arc|edge|link).?|f)?id")


def _pairs(listed: str) -> list[tuple[str, ...]]:
    return [tuple(pair.split("/")) for pair in listed.split()]


_WORDS = "|".join(word for pair in _pairs(f"{_USUAL} {_RARER} {_LEADING}") for word in pair)
_END_NAME = re.compile(f"({_NODE_WORDS})({_WORDS})({_NODE_WORDS})")


def named_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of positions that are named like ends, of the most telling kind that there is."""
    found: dict[tuple[str, str], int] = {}
    for position, name in enumerate(names):
        if len(name) < 40 and (match := _END_NAME.fullmatch(re.sub(r"[\W_]", "", name.lower()))):
            found.setdefault((match[2], match[1] + match[3]), position)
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
    place: str, names: Sequence[str], tail: str | int | None, head: str | int | None
) -> tuple[int, int]:
    """The positions of the two ends: as given, as named, or else the first two columns."""
    if (tail is None) != (head is None):
        raise InputError("Give both tail and head, the columns where arcs start and end.")
    if tail is not None and head is not None:
        ends = (
            position_of("tail", tail, "column", names),
            position_of("head", head, "column", names),
        )
        if ends[0] == ends[1]:
            raise InputError(f"tail and head are both {show(tail)}. Name two columns.")
        return ends
    remedy = "Name the columns where arcs start and end with tail and head."
    named = named_ends(names)
    if len(named) > 1:
        choices = " or ".join(f"{show(names[a])} and {show(names[b])}" for a, b in named)
        raise InputError(f"{place}: the ends could be {choices}. {remedy}")
    if named:
        return named[0]
    if len(names) < 2:
        raise InputError(f"{place}: it has one column, but each arc needs two ends.")
    if not (names[0] or names[1]):
        return 0, 1
    first = next((k for k, name in enumerate(names[:-2]) if not is_index(name)), len(names) - 2)
    words = [_END_NAME.fullmatch(re.sub(r"[\W_]", "", name.lower())[:40]) for name in names]
    if tuple(word and word[2] for word in words[first : first + 2]) not in _pairs(_LEADING):
        warn(
            f"{place}: no columns are named like from and to, so arcs are read from "
            f"{show(names[first])} to {show(names[first + 1])}. {remedy}"
        )
    return first, first + 1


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
