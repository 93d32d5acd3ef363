"""The corners of the front's convex hull."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any, ClassVar

import numpy as np

from instances.base.doors import door
from instances.base.run import LimitReached, Run
from instances.network import Network
from instances.network.ties import can_tie
from instances.problems.base.paths import Arcs
from instances.problems.base.query import Totals
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import AdditiveProblem, AdditiveQuery
from instances.problems.families.fronts import check_grace
from instances.problems.families.hull import corners_of, is_inside
from instances.problems.families.weight_space import WeightSpace


@dataclass(frozen=True, kw_only=True)
class SupportedFront(AdditiveProblem):
    """Find one path for each cost vector that some positive weights make the only best.

    These extreme supported points are the corners of the front's convex hull. `details.weights`
    holds such weights for each, to be used with `scale=1`.

    Args:
        source: The first node: its label, or a `Point` on the map.
        target: The last node, given likewise.
        criteria: The columns to use, in order. By default they are the network's default criteria.
            `"hops"`, which is 1 on each arc, is always there.
        allow_negative: Accept negative costs. A negative cycle on the way is an error.

    Examples:
        >>> rows = [("a", "b", 1, 9), ("a", "b", 3, 3), ("a", "b", 7, 2), ("a", "b", 9, 1)]
        >>> network = mosp.Network.from_arcs(rows, ["time", "toll"])
        >>> corners = mosp.solve(network, mosp.SupportedFront("a", "b"))
        >>> corners.costs.tolist()
        [[1, 9], [3, 3], [9, 1]]
        >>> corners.details.weights[1]
        (0.5, 0.5)

    References:
        Aneja and Nair (1979), *Bicriteria transportation problem*.
    """

    def _pose(self, network: Network) -> SupportedFrontQuery:
        return SupportedFrontQuery(network, self)


@dataclass(frozen=True)
class Corners:
    """The details of a whole supported front.

    Examples:
        >>> problem = mosp.SupportedFront(1, 5, criteria=["c1", "c2"])
        >>> weights = mosp.solve(mosp.example(), problem).details.weights
        >>> weights
        ((0.75, 0.25), (0.25, 0.75))
        >>> again = mosp.WeightedSum(1, 5, criteria=["c1", "c2"], weights=weights[1], scale=1)
        >>> mosp.solve(mosp.example(), again).path.costs
        {'c1': 7, 'c2': 5}
    """

    weights: tuple[tuple[float, ...], ...] = field(metadata={"per_path": True})
    """For each path, weights that add up to 1, from the middle of those that make it the best."""
    survival: tuple[float, ...] | None = field(default=None, metadata={"per_path": True})
    """The probability that each path survives, where that is a criterion."""

    _beside_map: ClassVar[bool] = True

    def plot(self, result: Result, ax: Any, marked: Mapping[str, int] | None = None) -> None:
        """Draw the corners, and with two criteria the hull's edges. `Result.plot` calls this."""
        door("Corners.plot")(result, ax, marked or {})


class SupportedFrontQuery(AdditiveQuery):
    agreement = "front"
    convex = True

    def objective_at(self, totals: Totals, ideal: Totals | None) -> None:
        return None

    def joint_flaw(self, paths: Sequence[Arcs], ideal: Totals | None) -> str | None:
        vectors = sorted({self.totals(arcs) for arcs in paths})
        for vector in sorted(set(vectors) - set(corners_of(vectors))):
            return f"its point {list(self.values(vector))} is no corner: a mix of others covers it"
        return None

    def corners(
        self,
        status: Status,
        paths: Mapping[Totals, Arcs],
        *,
        run: Run | None = None,
        ideal: Totals | None = None,
        stats: dict[str, float] | None = None,
    ) -> Result:
        """The result for exact corners with their `paths`, less those that only rounding made.

        Unless they are all the corners, and `run` has time, those stay and there are no weights.
        """
        check = partial(check_grace, run)
        rows, details = sorted(paths), None
        if rows and status == Status.OPTIMAL:
            try:
                middles = _middles(rows, check)
                if can_tie(self.columns) and (kept := self._clear(rows, middles, check)) != rows:
                    rows, middles = kept, _middles(kept, check)
                details = Corners(tuple(map(self._in_own_terms, middles)))
            except LimitReached as stop:
                status = stop.status
        costs, trace = self._table([self.values(row) for row in rows]), [paths[row] for row in rows]
        return self.assemble(
            status, costs, trace.__getitem__, ideal=ideal, details=details, stats=stats
        )

    def _clear(
        self, rows: list[Totals], middles: list[list[int]], check: Callable[[], None]
    ) -> list[Totals]:
        """The rows that stand out from the others' hull by more than a tie. The last go first."""
        table, kept = np.array(rows, dtype=object), np.ones(len(rows), dtype=bool)
        for row in reversed(range(len(rows))):
            check()
            kept[row], reach = False, self.tie_box(rows[row], None)
            others, weights = table[kept], np.array(middles[row], dtype=object)
            is_best = (others @ weights > sum(map(mul, weights, reach))).all()
            kept[row] = is_best or not is_inside(reach, others)
        return [rows[row] for row in np.flatnonzero(kept)]

    def _in_own_terms(self, weights: Sequence[int]) -> tuple[float, ...]:
        shares = [
            weight / column.unit for weight, column in zip(weights, self.columns, strict=True)
        ]
        return tuple(float(share / sum(shares)) for share in shares)


def _middles(corners: Sequence[Totals], check: Callable[[], None]) -> list[list[int]]:
    """For each corner, about the mean of its cell's vertices, with criteria scaled to one range."""
    space = WeightSpace(corners[0])
    for corner in corners[1:]:
        check()
        space.add(corner)
    ranges = [max(column) - min(column) or 1 for column in zip(*corners, strict=True)]
    middles = []
    for number in range(len(corners)):
        check()
        cell = [vertex.weights for vertex in space.cell(number)]
        sizes = [sum(map(mul, weights, ranges)) for weights in cell]
        # Any positive mix of the vertices lies inside the cell, so these need not be exact.
        shares = [round(Fraction(max(sizes) << 60, size)) for size in sizes]
        middles.append([sum(map(mul, shares, column)) for column in zip(*cell, strict=True)])
    return middles
