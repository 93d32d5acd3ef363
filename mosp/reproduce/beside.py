"""Our exact values beside a paper's, with its errors marked."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mosp.display.documents.document import Table


class Quantity(NamedTuple):
    """As printed, as we find it, and a sentence on what the paper has wrong about it."""

    name: str
    printed: str
    ours: float | str
    correction: str = ""


def beside(title: str, quantities: Sequence[Quantity], note: str = "") -> Table:
    """A column for each quantity, so that each has its own decimals, which are the paper's."""
    ours = [_rounded(each.printed, each.ours) for each in quantities]
    rows = [["Paper", *(each.printed for each in quantities)], ["mosp", *ours]]
    differing = [each for each, text in zip(quantities, ours, strict=True) if text != each.printed]
    if differing:
        marks = {each: "Corrected" if each.correction else "DIFFERS" for each in differing}
        rows.append(["Note", *(marks.get(each, "") for each in quantities)])
    sentences = dict.fromkeys([note, *(each.correction for each in differing)])
    header = ["", *(each.name for each in quantities)]
    return Table(title, header, rows, note=" ".join(filter(None, sentences)))


def remark(same: bool, correction: str) -> str:
    """A difference that no correction explains is marked as one."""
    return "" if same else f"Corrected: {correction}" if correction else "DIFFERS"


def with_remarks(table: Table) -> Table:
    """`table`, whose rows end in one more cell than it has headings."""
    return replace(table, header=[*table.header, "Note"], over=[*table.over, ()], remarks=1)


def paired(
    title: str,
    label: Sequence[str],
    measures: Sequence[str],
    rows: Iterable[Sequence[str]],
    note: str = "",
) -> Table:
    """Each row has its labels, and then for each measure the paper's figure and ours."""
    return Table(
        title,
        [*label, *("Paper", "mosp") * len(measures)],
        list(rows),
        labels=len(label),
        over=[*[()] * len(label), *((measure,) for measure in measures for _ in range(2))],
        note=note,
    )


def as_printed(printed: str, ours: float | str) -> str:
    """Ours with the paper's decimals, and marked if it differs."""
    text = _rounded(printed, ours)
    return text if text == printed else f"{text} DIFFERS"


def dashed(nodes: Iterable[object]) -> str:
    return "-".join(map(str, nodes))


def _rounded(printed: str, ours: float | str) -> str:
    """With the paper's decimals, or with four where it prints no number."""
    places = len(printed.partition(".")[2]) if printed[0].isdigit() else 4
    return ours if isinstance(ours, str) else f"{ours:.{places}f}"
