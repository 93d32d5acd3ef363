"""A table's rows of text, and which of them are titles, the header, comments, arcs and notes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from instances.errors import InputError, show, warn
from instances.formats.cells import is_value
from instances.formats.ends import named_ends
from instances.formats.source import Source

Row: TypeAlias = tuple[str, ...]

COMMENT_MARKS = ("#", "%", "//")
SAMPLE = 200
"""The rows that are looked at to tell a table's layout."""


@dataclass
class Table:
    """The rows that are not blank, with their cells trimmed."""

    source: Source
    name: str
    """The file, with its sheet."""
    delimiter: str | None = None
    """`None` for a workbook, and a space for any whitespace."""
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    marked: set[int] = field(default_factory=set)
    """The lines that begin like comments."""

    def place(self, row: int) -> str:
        return f"{self.name}, line {self.lines[row]}"

    def error(self, fault: str, row: int) -> InputError:
        return InputError(f"{self.place(row)}: {fault}")

    def keep(self, rows: Iterable[int]) -> None:
        kept = list(rows)
        self.rows, self.lines = [self.rows[k] for k in kept], [self.lines[k] for k in kept]

    def is_marked(self, row: int) -> bool:
        return self.lines[row] in self.marked


def commonest(counts: Iterable[int]) -> int:
    """The count that is met most often; the larger, among equals."""
    tally = Counter(counts)
    return max(tally, key=lambda count: (tally[count], count), default=0)


def take_header(table: Table, header: bool | None, wanted: Sequence[str]) -> Row | None:
    """Remove the titles and the header, and give the header. It holds the `wanted` names."""
    found = None if header is False else _named_header(table, wanted)
    if found is not None:
        names, start = _unmarked(table, found), found + 1
    else:
        start = _first_arc(table)
        above = [row for row in range(start) if not table.is_marked(row)]
        is_named = bool(above) and _fits(table.rows[above[-1]], table.rows[start:], table)
        if header and not is_named:
            above, start, is_named = [start], start + 1, True
        elif header is None and not is_named:
            _doubt_first_row(table, start)
        names = table.rows[above[-1]] if is_named and header is not False else ()
    table.keep(range(start, len(table.rows)))
    return tuple(" ".join(name.split()) for name in names) or None


def _unmarked(table: Table, row: int) -> Row:
    """A row's cells without its comment mark. A cell "#" of its own heads the row numbers."""
    first, *rest = table.rows[row]
    if not table.is_marked(row) or (first == "#" and _width(table.rows[row + 1 :]) > len(rest)):
        return table.rows[row]
    first = first.lstrip("#%/ ")
    return (first, *rest) if first else tuple(rest)


def _width(rows: Sequence[Row]) -> int:
    return commonest(map(len, rows[:SAMPLE]))


def _fits(names: Row, below: Sequence[Row], table: Table) -> bool:
    """Whether a row is wide enough to be the header of the rows `below`, and not their title."""
    if table.delimiter == " ":
        return len(names) == _width(below)
    filled = commonest(sum(map(bool, row)) for row in below[:SAMPLE])
    return sum(map(bool, names)) >= max(2, filled - 1) and len(names) >= filled


def _named_header(table: Table, wanted: Sequence[str]) -> int | None:
    """The row that names the two ends. Nodes may be called u and v too."""
    found = None
    for row in range(min(SAMPLE, len(table.rows))):
        names, below = _unmarked(table, row), table.rows[row + 1 : row + SAMPLE]
        if wanted:
            lowered = [name.lower() for name in names]
            ends = [lowered.index(name) for name in map(str.lower, wanted) if name in lowered]
        else:
            ends = list(next(iter(named_ends(names)), ()))
        if len(ends) < max(1, len(wanted)):
            if any(map(is_value, names)) and found is not None and not table.is_marked(row):
                break
            continue
        if table.delimiter == " " and below and _width(below) - len(names) not in (0, 1):
            continue
        words = {names[end] for end in ends}
        others = (other for other in table.rows if other != table.rows[row])
        if (len(names) == 2 or any(map(is_value, names))) and not wanted:
            is_short = len(names) > 2 and max(map(len, words)) == 1
            if is_short or any(not words.isdisjoint(other) for other in others):
                continue
        if not table.is_marked(row):
            return row
        # A comment is the header only if it fits, and no better one follows.
        if _width(below) == len(names):
            found = row
    if found is not None and all(map(table.is_marked, range(found))):
        return found
    return None


def _first_arc(table: Table) -> int:
    """The first row that has values where the rest do, or that joins nodes which they name."""
    rows = [k for k in range(min(SAMPLE, len(table.rows))) if not table.is_marked(k)]
    sample = [table.rows[k] for k in rows]
    filled = commonest(sum(map(bool, row)) for row in sample)
    full = [row for row in sample if sum(map(bool, row)) >= filled]
    tally = Counter(k for row in full for k, cell in enumerate(row) if is_value(cell))
    valued = [k for k, count in tally.items() if 2 * count >= len(full)]
    mentions = Counter(cell for row in table.rows for cell in set(_ends(row)))
    for k, row in zip(rows, sample, strict=True):
        if _is_count(row, len(table.rows) - k - 1, filled):
            continue
        known = sum(mentions[cell] > 1 or is_value(cell) for cell in _ends(row))
        values = sum(is_value(row[column]) for column in valued if column < len(row))
        is_full = sum(map(bool, row)) >= filled and len(row) <= _width(sample)
        if known == 2 or (is_full and (known or 2 * values > len(valued) or not valued)):
            # Comments above it may yet prove to be arcs.
            while k and table.is_marked(k - 1):
                k -= 1
            return k
    return 0


def _ends(row: Row) -> list[str]:
    return [cell for cell in row[:4] if cell][:2]


def _is_count(row: Row, arcs: int, filled: int) -> bool:
    """Whether a row is the "nodes arcs" that some edge lists begin with."""
    return filled > 2 and len(row) == 2 and row[0].isdecimal() and row[1] == str(arcs)


def _doubt_first_row(table: Table, start: int) -> None:
    """Warn of a first arc that could as well be the header."""
    first, rest = table.rows[start], table.rows[start + 1 : start + SAMPLE]
    counts = table.delimiter != " " and first == tuple(map(str, range(max(3, len(first)))))
    later = {cell for row in table.rows[start + 1 :] for cell in _ends(row)}
    is_apart = later.isdisjoint(_ends(first)) and not any(map(is_value, _ends(first)))
    is_unlike = all(map(is_value, later)) or not any(map(is_value, first))
    if rest and not table.is_marked(start) and (counts or (is_apart and is_unlike)):
        warn(
            f"{table.place(start)}: {show(' '.join(first))} is read as an arc. Give header=True "
            "if it names the columns, or header=False if it does not."
        )


def drop_comments(table: Table, ends: Sequence[int]) -> None:
    """Remove the marked rows, but for those whose first cell is a label such as "#1"."""
    if not table.marked:
        return
    plain = [row for k, row in enumerate(table.rows) if not table.is_marked(k)]
    width = _width(plain or table.rows)
    valued = [k for k, cell in enumerate(plain[0] if plain else ()) if k and is_value(cell)]

    def is_shaped(row: Row) -> bool:
        fits = len(row) == width and all(end < width and row[end] for end in ends)
        return fits and all(is_value(row[k]) for k in valued if k < width)

    shaped = [k for k, row in enumerate(table.rows) if table.is_marked(k) and is_shaped(row)]
    shaped = [k for k in shaped if not re.match(r"(#+|%+|//)(\s|$)", table.rows[k][0])]
    others = (row[end] for row in table.rows for end in ends if 0 < end < len(row))
    marks_labels = not plain or any(cell.startswith(COMMENT_MARKS) for cell in others)
    if shaped and not marks_labels:
        warn(
            f"{table.place(shaped[0])}: it begins like a comment, so it is left out. If it is an "
            f"arc, put {show(table.rows[shaped[0]][0])} in double quotes."
        )
    arcs = set(shaped if marks_labels else ())
    table.keep(k for k in range(len(table.rows)) if k in arcs or not table.is_marked(k))


def drop_notes(table: Table, names: Row | None, ends: Sequence[int]) -> None:
    """Remove repeats of the header, a row of units below it, and totals and notes at the foot."""

    def filled_ends(row: Row) -> int:
        return sum(bool(row[end]) for end in ends if end < len(row))

    if names and len(names) > 2 and not any(map(is_value, names)) and names in table.rows:
        table.keep(k for k, row in enumerate(table.rows) if row != names)
    rows = table.rows
    start = int(
        bool(names and rows and not filled_ends(rows[0]) and not any(map(is_value, rows[0])))
    )
    stop = len(rows)
    while stop > max(start + 1, len(rows) - 20) and _is_note(rows, stop - 1, ends, table):
        stop -= 1
    if stop < len(rows):
        warn(f"{table.place(stop)}: the table ends above {show(' '.join(rows[stop]).strip())}.")
    if start or stop < len(rows):
        table.keep(range(start, stop))


def _is_note(rows: list[Row], last: int, ends: Sequence[int], table: Table) -> bool:
    """Whether a last row is no arc, and no piece of one that was cut off."""
    row = rows[last]
    labels = [row[end] for end in ends if end < len(row) and row[end]]
    is_prose = table.delimiter == " " and len(row) != _width(rows)
    if len(labels) == 2 and not is_prose:
        return False
    first = next(filter(None, row))
    if is_value(first):
        return not labels and len(row) >= _width(rows) and not row[0]
    if (
        labels
        and not re.match(r"(grand )?total|sum", first.lower())
        and any(map(is_value, row[2:]))
    ):
        return False
    above = (other[end] for other in rows[:last] for end in ends if end < len(other))
    return not any(cell.startswith(first) for cell in above)
