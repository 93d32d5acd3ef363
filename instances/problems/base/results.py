"""What every method returns."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from instances.base.doors import door
from instances.base.status import Status as Status
from instances.network import Network
from instances.problems.base import picking
from instances.problems.base.paths import Path

if TYPE_CHECKING:
    from instances.problems.base.query import Problem


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A method's answer: one path, a front, or none, with what is proved about it.

    Examples:
        >>> front = mosp.solve(mosp.example(), mosp.Pareto(1, 5))
        >>> front.costs.tolist()
        [[6, 6, 2], [7, 5, 2]]
        >>> front.paths[1].nodes
        (1, 2, 5)
    """

    status: Status
    """What is proved."""
    objective: float | None
    """The problem's own objective, recomputed from the path. A front has none."""
    bound: float | None
    """The proved bound on the objective."""
    criteria: tuple[str, ...]
    """The names of the columns in use, in order."""
    costs: NDArray[Any]
    """One row for each path, and one column for each criterion. A front's rows are sorted."""
    paths: Sequence[Path]
    """One path for each row of `costs`. Each is traced when it is asked for."""
    problem: Problem
    """What was asked."""
    network: Network
    """The network on which it was asked."""
    ideal: NDArray[Any] | None = None
    """Each criterion's own optimum, where the method found them."""
    method: str = ""
    """The name of the method that ran."""
    solver: str | None = None
    """The solver of a program; `None` for a graph algorithm."""
    details: Any = None
    """A frozen dataclass for what only this problem or method has."""
    seconds: dict[str, float] = field(default_factory=dict)
    """Time by phase, with `total`. Compiling is never counted."""
    stats: dict[str, float] = field(default_factory=dict)
    """Diagnostics, whose keys may change."""
    _maximised: tuple[int, ...] = ()
    """The positions of the criteria of which more is better."""

    @property
    def path(self) -> Path | None:
        """The first path, or `None` where there is none."""
        return self.paths[0] if self.paths else None

    def pick(self, which: int | str) -> Result:
        """A result with one of these paths alone, to plot or write. Its status is `feasible`.

        Of paths that tie, the first is taken. The new result's `details` say how it was picked.

        Args:
            which: A row, counted from 0; a criterion, for the path that is best in it; or
                `"balanced"`, for the path whose worst criterion is least, with each scaled to its
                range among these paths.

        Examples:
            >>> front = mosp.solve(mosp.example(), mosp.Pareto(1, 5))
            >>> route = front.pick("c2")
            >>> route.path.nodes, route.details.by, route.details.row
            ((1, 2, 5), 'least c2', 1)
        """
        return picking.pick(self, which)

    def to_dict(self) -> dict[str, Any]:
        """The fields as strict JSON values: `inf` is `None`, and a cell is a list.

        Examples:
            >>> mosp.solve(mosp.example(), mosp.Pareto(1, 5)).to_dict()["paths"][0]
            {'nodes': [1, 3, 5], 'arcs': [1, 7], 'costs': {'c1': 6, 'c2': 6, 'c3': 2}}
        """
        return door("Result.to_dict")(self)

    def to_pandas(self) -> Any:
        """A DataFrame with one row for each path.

        Examples:
            >>> mosp.solve(mosp.example(), mosp.Pareto(1, 5)).to_pandas()
               c1  c2  c3   status      nodes    arcs
            0   6   6   2  optimal  (1, 3, 5)  (1, 7)
            1   7   5   2  optimal  (1, 2, 5)  (0, 4)
        """
        return door("Result.to_pandas")(self)

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Save the paths, or their picture. A failed write leaves an existing file whole.

        Args:
            path: The file.
            format: `"csv"`, `"parquet"`, `"json"`, `"geojson"` or `"gpkg"`; or `"png"`, `"pdf"` or
                `"svg"` for the picture. The default is the file's suffix.

        Examples:
            >>> from pathlib import Path
            >>> mosp.solve(mosp.example(), mosp.Pareto(1, 5)).write("front.csv")
            >>> print(Path("front.csv").read_text())
            c1,c2,c3,status,nodes,arcs
            6,6,2,optimal,...
            7,5,2,optimal,...
        """
        door("Result.write")(self, path, format)

    def plot(self, ax: Any = None, kind: str | None = None) -> Any:
        """Draw the result, and return the axes.

        Args:
            ax: The Matplotlib axes to draw on. By default, a new figure is made.
            kind: `"front"` for the paths' costs and the ideal point, `"map"` for the paths over a
                terrain or a map, or `"costs"` for bars. The default is the first of these that
                suits the result.

        Examples:
            >>> mosp.solve(mosp.example(), mosp.Pareto(1, 5)).plot().get_xlabel()
            'c1'
        """
        return door("Result.plot")(self, ax, kind)

    def __str__(self) -> str:
        return door("Result.__str__")(self)

    def __repr__(self) -> str:
        return door("Result.__repr__")(self)

    def _repr_html_(self) -> str:
        return door("Result._repr_html_")(self)
