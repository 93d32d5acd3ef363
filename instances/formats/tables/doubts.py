"""Tables that read as arcs, but were probably meant as something else."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from instances.base.errors import InputError, show, warn
from instances.base.spelling import keyword
from instances.formats.tables import cells
from instances.formats.tables.ends import tail_and_head
from instances.formats.tables.rows import Row, Table
from instances.network.columns import is_missing

_TRAILING = re.compile(r"(?<=[\w)])[\s.,;:!?*'\"_/…。、–-]{1,9}$")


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
            "or use Network.from_scipy. If its rows are arcs, name their ends with "
            f"{tail_and_head()}."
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
            if above and not any(map(cells.is_value, row)) and not all(map(is_missing, above)):
                fault = "it is a header unlike the first. Keep each table in a file of its own."
                raise table.error(fault, k)


def doubt_row_numbers(table: Table) -> None:
    """Without a header, row numbers look like tails. Those of a chain do count up."""
    if table.width() > 3 and counts_rows(table.sample()):
        tails, heads = table.column(0), table.column(1)
        is_counted = len(set(tails)) == len(tails) > 3 and tails[1:] != heads[:-1]
        if is_counted:
            raise InputError(
                f"{table.name}: it has no header, and its first column may only number the rows. "
                f"Give {tail_and_head(2, 3)} if it does, or {tail_and_head(1, 2)} if it does not."
            )


def doubt_spelling(
    table: Table, nodes: Sequence[str], labels: Sequence[Sequence[Any]], has_header: bool
) -> None:
    """Warn of labels that may be slips: look-alikes, or a word among numbers."""
    words = [label for label in nodes if cells.whole_label(label) is None]
    if 0 < len(words) < len(nodes):
        odd = set(words)
        rows = [k for k, ends in enumerate(zip(*labels, strict=True)) if not odd.isdisjoint(ends)]
        # One such row is a title, a total or a slip. A first row has had its own warning.
        is_alone = len(rows) == 1 < len(table.rows) and (rows[0] > 0 or has_header)
        if is_alone or all(map(is_missing, words)):
            place = table.place(rows[0])
            warn(f"{place}: {show(words[0])} is read as a node, and so all labels as text.")
    doubt_look_alikes(table.name, nodes)


def doubt_look_alikes(place: str, nodes: Iterable[Any]) -> None:
    """Warn of labels that differ only by letter case, width, spacing or trailing punctuation."""
    seen: dict[str, str] = {}
    twins = []
    for label in nodes:
        if isinstance(label, str):
            plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
            other = seen.setdefault(_TRAILING.sub("", plain), label)
            if other != label:
                twins.append(f"{show(other)} and {show(label)}")
    if twins:
        more = f" So are {'; '.join(twins[1:4])}{'; and more' * (len(twins) > 4)}."
        warn(
            f"{place}: {twins[0]} are read as two nodes.{more * (len(twins) > 1)} If they are "
            "one, spell them alike."
        )


def doubt_counts(
    place: str, first: Sequence[str], tails: Sequence[Any], heads: Sequence[Any], skip: int
) -> None:
    """Warn of a `first` row that could count the nodes and arcs of the others."""
    counts = [cells.whole_label(cell) for cell in first if cell]
    arcs = len(tails) - 1
    if arcs < 2 or len(counts) < 2 or None in counts or not {arcs, arcs / 2} & set(counts):
        return
    labels = {cells.whole_label(str(label)) for label in {*tails[1:], *heads[1:]}}
    numbers = [label for label in labels if label is not None]
    top = max(numbers, default=0)
    used = len({*tails[1:], *heads[1:]})
    sizes = {used, top, top + (0 in numbers)} if top >= used - 1 else {used}
    # Nodes without arcs make the usual "nodes arcs" larger. Other orders must fit exactly.
    is_usual = counts[1] == arcs and (counts[0] or 0) >= used
    is_other = arcs > 2 and (
        (counts[0] in sizes and (arcs in counts[1:] or counts[1] == arcs / 2))
        or (counts[0] == arcs and counts[1] in sizes)
    )
    if is_usual or is_other:
        warn(
            f"{place}: {show(' '.join(first).strip())} is read as an arc, but could be the counts "
            f"of the nodes and arcs below. Give {keyword('skip_rows', skip)} if so, or "
            f"{keyword('skip_rows', skip - 1)} if it is an arc."
        )
