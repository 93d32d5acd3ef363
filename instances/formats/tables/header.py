"""Where a table's arcs begin, below its titles and its header."""

from collections import Counter
from collections.abc import Sequence

from instances.base.errors import show, warn
from instances.base.spelling import keyword
from instances.formats.tables.cells import is_value
from instances.formats.tables.commas import split_number
from instances.formats.tables.ends import lettered_ends, named_ends
from instances.formats.tables.rows import SAMPLE, Row, Table, commonest


def take_header(table: Table, header: bool | None, wanted: Sequence[str]) -> Row | None:
    """Remove the titles and the header, and give the header. It holds the `wanted` names."""
    found = None if header is False else _named_header(table, wanted)
    if found is not None:
        names, start = _unmarked(table, found), found + 1
        _doubt_titles(table, found, names)
    else:
        start = _first_arc(table)
        while start and not header and _is_split_arc(table, start - 1):
            start -= 1
        above = [row for row in range(start) if not table.is_marked(row)]
        is_named = bool(above) and _fits(table, table.rows[above[-1]], start)
        if header and not is_named:
            above, start, is_named = [start], start + 1, True
        elif header is False and is_named:
            start = above[-1]
        elif header is None and not is_named:
            _doubt_first_row(table, start)
        if above and not is_named:
            _doubt_last_title(table, above[-1], start)
        names = table.rows[above[-1]] if is_named and header is not False else ()
    table.keep(range(start, len(table.rows)))
    return tuple(" ".join(name.split()) for name in names) or None


def _unmarked(table: Table, row: int) -> Row:
    """A row's cells without its comment mark. A cell "#" of its own heads the row numbers."""
    first, *rest = table.rows[row]
    if not table.is_marked(row) or (first == "#" and table.width(row + 1) > len(rest)):
        return table.rows[row]
    first = first.lstrip("#%/ ")
    return (first, *rest) if first else tuple(rest)


def _fits(table: Table, names: Row, start: int) -> bool:
    """Whether a row is wide enough to head the rows from `start`, as a title is not."""
    if table.delimiter == " ":
        return len(names) == table.width(start)
    if len(names) > 2 and lettered_ends(names) and not any(map(is_value, names)):
        return True
    filled = commonest(sum(map(bool, row)) for row in table.sample(start))
    return sum(map(bool, names)) >= max(2, filled - (not names[0]))


def _is_split_arc(table: Table, row: int) -> bool:
    """Whether a row is an arc that decimal commas have made longer than the others."""
    cells = table.rows[row]
    is_long = table.delimiter == "," and len(cells) > table.width() and not table.is_marked(row)
    return is_long and split_number(cells) is not None


def _named_header(table: Table, wanted: Sequence[str]) -> int | None:
    """The row that names the two ends. Nodes may be called u and v too."""
    found = None
    for row in range(min(SAMPLE, len(table.rows))):
        names, width = _unmarked(table, row), table.width(row + 1)
        if wanted:
            lowered = [name.lower() for name in names]
            ends = [lowered.index(name) for name in map(str.lower, wanted) if name in lowered]
        else:
            ends = list(next(iter(named_ends(names)), ()))
        if len(ends) < max(1, len(wanted)):
            if any(map(is_value, names)) and found is not None and not table.is_marked(row):
                break
            continue
        is_prose = not wanted and abs(ends[0] - ends[1]) > 1  # "from here to there"
        if table.delimiter == " " and (is_prose or width - len(names) not in (0, 1)):
            continue
        if not wanted and _is_arc(table, row, names, ends):
            continue
        if not table.is_marked(row):
            return row
        # A comment is the header only if it fits, and no better one follows.
        if width == len(names):
            found = row
    if found is not None and all(map(table.is_marked, range(found))):
        return found
    return None


def _is_arc(table: Table, row: int, names: Row, ends: Sequence[int]) -> bool:
    """Whether a row that is named like a header joins two nodes, such as "source" and "sink"."""
    has_values = any(map(is_value, names))
    if len(names) > 2 and not has_values:
        return False
    words = {names[end] for end in ends}
    if any(other != table.rows[row] and not words.isdisjoint(other) for other in table.rows):
        return True
    # Columns may be named by years, and then the ends' names or the nodes must tell.
    last = table.rows[-1]
    is_numbered = all(end < len(last) and is_value(last[end]) for end in ends)
    return has_values and not is_numbered and not names[ends[0]].lower().startswith("from")


def _first_arc(table: Table) -> int:
    """The first row that has values where the rest do, or that joins nodes which they name."""
    rows = [k for k in range(min(SAMPLE, len(table.rows))) if not table.is_marked(k)]
    sample = [table.rows[k] for k in rows]
    filled = commonest(sum(map(bool, row)) for row in sample)
    width = table.width()
    full = [row for row in sample if sum(map(bool, row)) >= filled]
    tally = Counter(k for row in full for k, cell in enumerate(row) if is_value(cell))
    valued = [k for k, count in tally.items() if 2 * count >= len(full)]
    mentions = Counter(cell for row in table.rows for cell in set(_ends(row)))

    def known(row: Row) -> int:
        return sum(mentions[cell] > 1 or is_value(cell) for cell in _ends(row))

    def is_full(row: Row) -> bool:
        return sum(map(bool, row)) >= filled and len(row) <= width

    def has_values(row: Row) -> bool:
        values = sum(is_value(row[column]) for column in valued if column < len(row))
        return 2 * values > len(valued) or not valued

    for k, row, below in zip(rows, sample, [*sample[1:], ()], strict=False):
        is_title = not known(row) and is_full(below) and not (known(below) or has_values(below))
        if is_title or _is_count(row, len(table.rows) - k - 1, filled):
            continue
        if known(row) == 2 or (is_full(row) and (known(row) or has_values(row))):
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


def _doubt_titles(table: Table, header: int, names: Row) -> None:
    """Warn of rows above the header that look like arcs, as sorting a table leaves them."""
    for row, cells in enumerate(table.rows[:header]):
        is_full = sum(map(bool, cells)) == sum(map(bool, names)) > 2 and table.delimiter != " "
        if not table.is_marked(row) and sum(map(is_value, cells)) >= (1 if is_full else 3):
            line = table.lines[header]
            warn(
                f"{table.place(row)}: it is left out, since the header is below, on line {line}. "
                f"If that is right, give {keyword('skip_rows', line - 1)}."
            )
            return


def _doubt_last_title(table: Table, title: int, start: int) -> None:
    """Warn of a title that could be a first arc with a cell too many or too few."""
    cells, first = table.rows[title], table.rows[start]
    is_adjacent = table.lines[title] + 1 == table.lines[start]
    is_alike = list(map(is_value, _ends(cells))) == list(map(is_value, _ends(first)))
    could_head = is_adjacent and sum(map(bool, cells)) > 2 and not any(map(is_value, cells))
    if could_head and table.delimiter == "," and (number := split_number(first)):
        warn(
            f"{table.place(title)}: {show(','.join(cells))} is left out as a title, since the rows "
            f"have more cells. If it is the header, and {show(number)} has a decimal comma, put "
            "such numbers in double quotes."
        )
    elif could_head and any(abs(tail - head) == 1 for tail, head in named_ends(cells)):
        warn(
            f"{table.place(title)}: {show(' '.join(cells).strip())} is left out as a title, since "
            f"it has {len(cells)} cells and the rows have {len(first)}. If it is the header, give "
            "each column one name, in double quotes if it has a space, and a cell in each row."
        )
    elif is_adjacent and is_alike and not _is_count(cells, len(table.rows) - start, len(first)):
        warn(
            f"{table.place(title)}: {show(' '.join(cells).strip())} is left out as a title. If it "
            "is an arc, give it as many cells as the others. If not, give "
            f"{keyword('skip_rows', table.lines[title])}."
        )


def _doubt_first_row(table: Table, start: int) -> None:
    """Warn of a first arc that could as well be the header."""
    plain = [k for k in range(start, len(table.rows)) if not table.is_marked(k)]
    if len(plain) < 2:
        return
    first, *rest = (table.rows[k] for k in plain)
    counts = table.delimiter != " " and first == tuple(map(str, range(max(3, len(first)))))
    later = {cell for row in rest for cell in _ends(row)}
    words = [cell for cell in _ends(first) if not is_value(cell)]
    is_apart = len(words) == 2 and later.isdisjoint(words)
    is_unlike = bool(words) and all(map(is_value, later))
    if len(first) > 1 and (counts or is_apart or is_unlike):
        warn(
            f"{table.place(plain[0])}: {show(' '.join(first))} is read as an arc. Give "
            f"{keyword('header', True)} if it names the columns, or {keyword('header', False)} "
            'if it is an arc. If it is a title, begin it with "#".'
        )
