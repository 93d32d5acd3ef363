"""Which character parts a table's cells. `csv.Sniffer` is misled by titles and decimal commas."""

import re
from itertools import islice

from instances.formats.tables.ends import named_ends
from instances.formats.tables.rows import COMMENT_MARKS, SAMPLE, commonest

_MARKS = "\t;|,"
"""From the least likely to stand within a cell, to the most."""

_QUOTED = re.compile(r'"[^"]*"')
_BRACKETED = re.compile(r"\([^()]*\)")


def guess_delimiter(lines: list[str]) -> str:
    """The delimiter that gives a header, or else the rarest character that gives rows."""
    filled = [line[:10_000] for line in islice(filter(str.strip, lines), 20 * SAMPLE)]
    if not filled:
        return ","
    sample = [line for line in filled if not line.lstrip().startswith(COMMENT_MARKS)] or filled
    bare = [_BRACKETED.sub("", _QUOTED.sub(_as_word, line)) for line in sample[:SAMPLE]]
    split = {mark: [line.split(mark) for line in bare] for mark in _MARKS}
    split[" "] = [line.split() for line in bare]
    widths = {mark: [len(row) for row in rows if len(row) > 1] for mark, rows in split.items()}
    width = {mark: commonest(counts) for mark, counts in widths.items()}
    even = {mark: counts.count(width[mark]) for mark, counts in widths.items()}
    marks = [mark for mark in _MARKS if 2 * len(widths[mark]) >= max(1, even[" "], even[","])]
    # Columns that are lined up by eye mix tabs and spaces.
    if even[" "] > even["\t"] and width[" "] > 2 and len(set(widths[" "][1:])) == 1:
        marks = [mark for mark in marks if mark != "\t" or _is_tabbed(split[mark])]
    for mark in marks:
        if any(map(named_ends, split[mark][:30])):
            return mark
    for mark in marks:
        if mark != "," and width[mark] > 2 and split[mark][-1][0].count(",") < 2:
            return mark
    if any(len(row) == len(split[" "][-1]) and named_ends(row) for row in split[" "][:-1][:30]):
        return " "
    with_commas = [line for line in bare if line.count(",") == width[","] - 1]
    if "," in marks and not all(map(_has_decimal_commas, with_commas[1:] or with_commas)):
        return ","
    pairs = [mark for mark in marks if mark != "," and len(split[mark][-1]) > 1]
    is_spaced = any(re.fullmatch(r"[\d.,]+( +[\d.,]+)+", cell) for cell in split["\t"][-1])
    return pairs[0] if pairs and not is_spaced else " "


def _is_tabbed(rows: list[list[str]]) -> bool:
    """Whether the rows that have tabs at all have equally many, and so have the last two."""
    widths = {len(row) for row in rows if len(row) > 1} | set(map(len, rows[-2:]))
    return len(widths) == 1 and widths.pop() > 2


def _as_word(quoted: re.Match[str]) -> str:
    return re.sub(r"\W", "", quoted[0]) or "_"


def _has_decimal_commas(line: str) -> bool:
    """Whether commas stand only between digits, and after the two ends."""
    return len(line.partition(",")[0].split()) > 2 and not re.search(r"\D,|,\D", line)
