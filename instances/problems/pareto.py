"""The whole front."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.base.run import LimitReached, Run
from instances.network import Network
from instances.network.ties import can_tie
from instances.problems.base.paths import Arcs
from instances.problems.base.query import Totals
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import AdditiveProblem, AdditiveQuery
from instances.problems.families.fronts import check_grace, without_near_ties

_ROWS_IN_GRACE = 500_000
"""The most rows that can even be sorted in the time that `check_grace` allows."""


@dataclass(frozen=True, kw_only=True)
class Pareto(AdditiveProblem):
    """Find one path for each nondominated cost vector.

    A cost vector is nondominated if no path is better in one criterion and as good in all others.

    Args:
        source: The first node: its label, or a `Point` on the map.
        target: The last node, given likewise.
        criteria: The columns to use, in order. By default they are the network's default criteria.
            `"hops"`, which is 1 on each arc, is always there.
        allow_negative: Accept negative costs. A negative cycle on the way is an error.
        epsilon: Above 0, find fewer paths, such that every nondominated vector is within a factor
            of 1 + `epsilon` of one of them.

    Examples:
        >>> mosp.solve(mosp.example(), mosp.Pareto(1, 5)).costs.tolist()
        [[6, 6, 2], [7, 5, 2]]

    References:
        Martins (1984), *On a multicriteria shortest path problem*.
    """

    epsilon: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._settle(epsilon=arguments.number("epsilon", self.epsilon))

    def _pose(self, network: Network) -> ParetoQuery:
        return ParetoQuery(network, self)


class ParetoQuery(AdditiveQuery):
    agreement = "front"

    def __init__(self, network: Network, problem: Pareto) -> None:
        super().__init__(network, problem)
        self.epsilon = problem.epsilon

    def objective_at(self, totals: Totals, ideal: Totals | None) -> None:
        return None

    def check_signs(self, ideal: Sequence[int]) -> None:
        for column, best in zip(self.columns, ideal, strict=True):
            if self.epsilon and column.is_negative(best):
                raise InputError(
                    f"The best {show(column.name)} is {column.value(best)}, and no path is within "
                    "1 + epsilon times a negative cost. Leave epsilon out, for the whole front."
                )

    def clear_rows(
        self, totals: NDArray[np.int64], check: Callable[[], None] = lambda: None
    ) -> NDArray[np.intp]:
        """The rows of a sorted front that are not there only thanks to rounding."""
        reach = np.column_stack([c.reaches(totals[:, k]) for k, c in enumerate(self.columns)])
        return without_near_ties(totals, reach, check)

    def front(
        self,
        status: Status,
        totals: NDArray[np.int64],
        trace: Callable[[int], Arcs],
        *,
        run: Run | None = None,
        ideal: Totals | None = None,
        stats: dict[str, float] | None = None,
    ) -> Result:
        """The result for nondominated `totals` in lexicographic order, less their near ties.

        `trace` gives the path of a row of `totals`. The near ties stay if `run` has no time left.
        """
        if ideal is not None:
            self.check_signs(ideal)
        hurried = status == Status.TIME_LIMIT and len(totals) > _ROWS_IN_GRACE
        # A front that only covers within epsilon may need a point that a near tie would drop.
        covering = self.epsilon and status != Status.OPTIMAL
        rows = np.arange(len(totals))
        if can_tie(self.columns) and not (covering or hurried):
            try:
                rows = self.clear_rows(totals, partial(check_grace, run))
            except LimitReached as stop:
                status = stop.status
        if len(rows) < len(totals):
            totals, trace = totals[rows], partial(_trace_row, trace, rows)
        costs = np.column_stack(self.value_columns(totals))
        return self.assemble(status, costs, trace, ideal=ideal, stats=stats)


def _trace_row(trace: Callable[[int], Arcs], rows: NDArray[np.intp], row: int) -> Arcs:
    return trace(int(rows[row]))
