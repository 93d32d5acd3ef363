"""From a table's rows to a network: the part that text files and workbooks share."""

from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.base.limits import check_size
from instances.base.spelling import keyword
from instances.formats.tables import cells
from instances.formats.tables.commas import doubt_commas, split_number
from instances.formats.tables.counts import drop_counts
from instances.formats.tables.doubts import (
    counts_rows,
    doubt_counts,
    doubt_row_numbers,
    doubt_spelling,
    refuse_matrix,
    refuse_second_header,
)
from instances.formats.tables.ends import choose_ends
from instances.formats.tables.header import take_header
from instances.formats.tables.rows import SAMPLE, Row, Table, drop_comments, drop_notes
from instances.network.network import Layout, Network, Origin, altered
from instances.network.nodes import index_ends


def table_network(
    table: Table,
    decimal: str | None,
    header: bool | None,
    tail: str | int | None,
    head: str | int | None,
    has_start: bool,
) -> Network:
    """The network with one arc for each row. `has_start` if the user said where those begin."""
    if not table.rows:
        raise InputError(f"{table.name}: it holds no table.")
    check_size(table.name, columns=max(map(len, table.rows)))
    _drop_margin(table)
    if tail is None and head is None:
        refuse_matrix(table)
    header = None if header is None else arguments.switch("header", header)
    if header is None and not has_start:
        drop_counts(table)
    wanted = [end.strip() for end in (tail, head) if isinstance(end, str) and not end.isdecimal()]
    titles = take_header(table, header, wanted)
    names = _names(table, titles)
    if titles is None and tail is None:
        doubt_row_numbers(table)
    ends = choose_ends(table.name, names, tail, head, table.column)
    drop_comments(table, ends)
    drop_notes(table, titles, ends)
    if not table.rows:
        raise InputError(f"{table.name}: it holds no arcs. Give one row for each: from, to, costs.")
    rows = list(table.rows)
    columns = _transposed(table, names, ends)
    doubt_commas(replace(table, rows=rows), names, ends)
    if titles is None and header is None and not has_start:
        doubt_counts(
            table.place(0), table.rows[0], columns[ends[0]], columns[ends[1]], table.lines[0]
        )
    labels = cells.labels([*columns[ends[0]], *columns[ends[1]]])
    sides = labels[: len(table.rows)], labels[len(table.rows) :]
    nodes, tails, heads = index_ends(*sides)
    if isinstance(nodes[0], str):
        if titles is not None:
            refuse_second_header(table, tuple(names), ends)
        doubt_spelling(table, nodes, sides, titles is not None)  # type: ignore[arg-type]
    named = {name: columns[k] for k, name in _kept(table, names, titles, columns, ends).items()}
    network = Network(
        nodes,
        tails,
        heads,
        cells.columns(named, decimal, table.delimiter, table.place),
        origins=dict.fromkeys(named, Origin(table.name, np.array(table.lines))),
    )
    return altered(network, _table=Layout((names[ends[0]], names[ends[1]]), len(tails)))


def _drop_margin(table: Table) -> None:
    """Remove the empty columns to the left of a table that does not start in the first."""
    if all(len(row) < 2 or row[0] for row in table.rows[:SAMPLE]):
        return
    wide = [row for row in table.rows if sum(map(bool, row)) > 1]
    margin = min((next(k for k, cell in enumerate(row) if cell) for row in wide), default=0)
    table.rows = [row[margin:] if not any(row[:margin]) else row for row in table.rows]


def _names(table: Table, titles: Row | None) -> list[str]:
    """The name of every column, empty where it has none."""
    width = table.width()
    if titles is None:
        if width < 2:
            raise InputError(
                f"{table.name}: it has one column, but each arc needs two ends. Give one row for "
                "each arc (from, to, costs), or name the delimiter or the format."
            )
        return [""] * width
    # R and pandas leave the row numbers out of the header. A comma could be a decimal one.
    if table.delimiter in (" ", "\t") and width == len(titles) + 1 and counts_rows(table.sample()):
        return ["", *titles]
    return list(titles)


def _transposed(table: Table, names: list[str], ends: Sequence[int]) -> list[list[str]]:
    """The cells by column. A row may lack only remarks at its end, never a cost or a node."""
    rows, width = table.rows, len(names)
    if set(map(len, rows)) - {width}:
        whole = [row for row in rows if len(row) >= width][:SAMPLE]
        valued = [k for k in range(width) if any(cells.is_value(row[k]) for row in whole)]
        needed = 1 + max([*ends, *valued])
        for k, row in enumerate(rows):
            if len(row) < needed or any(row[width:]):
                raise _uneven(table, k, width)
            rows[k] = row[:width] + ("",) * (width - len(row))
    columns = [list(map(itemgetter(k), rows)) for k in range(width)]
    for end, word in zip(ends, ("tail", "head"), strict=True):
        for gap in sorted({"", *cells.SHEET_ERRORS}.intersection(columns[end])):
            where = show(names[end]) if names[end] else f"column {end + 1}"
            fault = f"the arc has no {word} ({where} is {gap or 'empty'})."
            raise table.error(f"{fault} Fill it in, or delete the row.", columns[end].index(gap))
    return columns


def _uneven(table: Table, row: int, width: int) -> InputError:
    count = len(table.rows[row])
    if count < width:
        remedy = "Complete it; the file may be cut short."
        if row == 0 and all(map(str.isdecimal, table.rows[0])):
            remedy += f" If it holds counts, give {keyword('skip_rows', table.lines[0])}."
        if table.delimiter == "," and any(map(split_number, table.sample())):
            remedy += " If other rows have a decimal comma, put those numbers in double quotes."
    elif table.delimiter == ",":
        remedy = "Put double quotes around a cell that holds a comma, as a decimal comma does."
    else:
        remedy = "Put double quotes around a cell that holds the delimiter, or name the delimiter."
    return table.error(f"the table has {width} columns, but this row has {count}. {remedy}", row)


def _kept(
    table: Table,
    names: list[str],
    titles: Row | None,
    columns: list[list[str]],
    ends: Sequence[int],
) -> dict[int, str]:
    """The final name of each column by position, without the ends, blanks and a pandas index."""
    others = [k for k in range(len(names)) if k not in ends and (names[k] or any(columns[k]))]
    if titles is None:
        numbered = dict(zip(others, table.source.column_names(len(others)), strict=True))
        if 0 in others and len(others) > 1 < len(table.rows) and counts_rows(table.rows):
            # Under this name the rows' numbers are no criterion.
            numbered[0] = f"{table.source.stem}_id"
        return numbered
    kept = {k: cells.unguarded(names[k]) or f"Unnamed: {k}" for k in others}
    for k in range(min(ends)):
        if kept.get(k, "").lower().startswith("unnamed: "):
            del kept[k]
    seen = {names[end] for end in ends}
    for name in kept.values():
        if name in seen:
            raise InputError(f"{table.name}: two columns are named {show(name)}. Rename one.")
        seen.add(name)
    return kept
