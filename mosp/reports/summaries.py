"""The tables that have a line for each problem and method."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mosp.display.documents.decimals import Unit
from mosp.display.documents.document import Cell, Table
from mosp.studies.store import Row


@dataclass(frozen=True)
class Runs:
    """The runs that were not skipped, under their methods' short labels."""

    problems: Mapping[str, Sequence[Row]]
    series: Sequence[str]
    """The methods, each of which keeps its colour from figure to figure."""
    time: Unit

    def heading(self, problem: str) -> str:
        """What tells a problem's figure from the others'."""
        return problem if len(self.problems) > 1 else ""

    def about(self, problem: str) -> str:
        """The same, for the end of a caption's first clause."""
        return f", for {problem}" if len(self.problems) > 1 else ""

    def table(
        self,
        title: str,
        labels: Sequence[Sequence[str]],
        columns: Mapping[Any, Sequence[Cell]],
        note: str = "",
        label_names: Sequence[str] = ("Method",),
    ) -> Table:
        """Each line's `labels` begin with its problem, which is left out if the study has one.

        A column's key is its heading, or its headings from the top.
        """
        headings: list[tuple[str, ...]] = [(name,) for name in ("Problem", *label_names)]
        headings += [(name,) if isinstance(name, str) else name for name in columns]
        table = Table(
            title,
            [heading[-1] for heading in headings],
            [[*names, *cells] for names, *cells in zip(labels, *columns.values(), strict=True)],
            labels=1 + len(label_names),
            over=[heading[:-1] for heading in headings],
            note=note,
        )
        return table if len(self.problems) > 1 else table.only(range(1, len(headings)))


def whole(counts: Iterable[int]) -> list[str]:
    return [f"{count:,}" for count in counts]
