"""Tables that read as arcs, but were probably meant as something else."""

from collections.abc import Sequence
from typing import Any

from instances.errors import InputError, show, warn
from instances.formats.tables import cells
from instances.formats.tables.rows import SAMPLE, Row, Table


def refuse_matrix(table: Table) -> None:
    rows = table.rows
    if len(rows) < 3 or len(rows[1]) != len(rows):
        return
    is_labelled = list(rows[0][1 - len(rows) :]) == [row[0] for row in rows[1:]]
    has_zeros = all(row[k : k + 1] in (("0",), ("0.0",)) for k, row in enumerate(rows))
    has_corner = len(rows[0]) < len(rows) or not cells.is_value(rows[0][0])
    if has_zeros or (is_labelled and has_corner):
        raise InputError(
            f"{table.name}: it looks like a matrix of nodes by nodes. Give one row for each arc, "
            "or use Network.from_scipy. If its rows are arcs, name their ends with tail and head."
        )


def counts_rows(rows: Sequence[Sequence[str]]) -> bool:
    firsts = [row[0] for row in rows]
    return any(firsts == list(map(str, range(k, k + len(rows)))) for k in (0, 1))


def refuse_second_header(table: Table, names: Row, ends: Sequence[int]) -> None:
    """A second table below the first would add its rows to the wrong columns."""
    tail, head = ends
    wanted = names[tail].lower(), names[head].lower()
    for k, row in enumerate(table.rows):
        if (row[tail].lower(), row[head].lower()) == wanted and k + 1 < len(table.rows):
            pairs = zip(row, table.rows[k + 1], strict=True)
            above = [name for name, cell in pairs if cells.is_value(cell)]
            if (
                above
                and not any(map(cells.is_value, row))
                and not all(map(cells.is_missing, above))
            ):
                fault = "it is a header unlike the first. Keep each table in a file of its own."
                raise table.error(fault, k)


def doubt_row_numbers(table: Table, columns: list[list[str]]) -> None:
    """Without a header, row numbers look like tails. Those of a chain do count up."""
    if len(columns) > 3 and len(table.rows) > 3 and columns[0][1:] != columns[1][:-1]:
        is_counted = counts_rows(table.rows[:SAMPLE]) and len(set(columns[0])) == len(table.rows)
        if is_counted:
            raise InputError(
                f"{table.name}: it has no header, and its first column may only number the rows. "
                "Give tail=2 and head=3 if it does, or tail=1 and head=2 if it does not."
            )


def doubt_spelling(
    table: Table, nodes: Sequence[str], labels: Sequence[Sequence[Any]], has_header: bool
) -> None:
    """Warn of labels that may be slips: a twin but for its case, or a word among numbers."""
    words = [label for label in nodes if cells.whole_label(label) is None]
    if 0 < len(words) < len(nodes):
        odd = set(words)
        rows = [k for k, ends in enumerate(zip(*labels, strict=True)) if not odd.isdisjoint(ends)]
        # One such row is a title, a total or a slip. A first row has had its own warning.
        is_alone = len(rows) == 1 < len(table.rows) and (rows[0] > 0 or has_header)
        if is_alone or all(map(cells.is_missing, words)):
            place = table.place(rows[0])
            warn(f"{place}: {show(words[0])} is read as a node, and so all labels as text.")
    seen: dict[str, str] = {}
    for label in words:
        if len(label) > 2:
            other = seen.setdefault(" ".join(label.lower().split()), label)
            if other != label:
                warn(f"{table.name}: {show(other)} and {show(label)} are read as two nodes.")
                return
