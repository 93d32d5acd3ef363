"""The k best paths by a weighted sum."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from instances.base import arguments
from instances.base.doors import door
from instances.base.status import STOPPED
from instances.network import Network
from instances.problems.base.paths import Arcs
from instances.problems.base.query import Totals
from instances.problems.base.results import Result, Status
from instances.problems.weighted_sum import WeightedProblem, WeightedSumQuery


@dataclass(frozen=True, kw_only=True)
class KBest(WeightedProblem):
    """Find the `k` simple paths of least weighted sum, or all if there are fewer.

    Parallel arcs make different paths. The rows are in the order of their sums, which
    `details.objectives` holds.

    Args:
        source: The first node: its label, or a `Point` on the map.
        target: The last node, given likewise.
        criteria: The columns to use, in order. By default they are the keys of `weights`, or else
            the network's default criteria. `"hops"`, which is 1 on each arc, is always there.
        allow_negative: Accept negative costs. A negative cycle on the way is an error.
        weights: One weight for each of the N criteria, as a sequence or a dict by name. They are
            used as given, and default to 1/N each.
        scale: What each criterion is divided by: one number, a sequence, or a dict by name. The
            default is the ideal point, which holds each criterion's own optimum.
        k: How many paths to find.

    Examples:
        >>> result = mosp.solve(mosp.example(), mosp.KBest(1, 5, k=3, criteria=["c1"], scale=1))
        >>> result.details.objectives
        (6.0, 7.0, 7.0)
        >>> result.paths[0].nodes
        (1, 3, 5)

    References:
        Yen (1971), *Finding the K shortest loopless paths in a network*.
    """

    k: int

    def __post_init__(self) -> None:
        super().__post_init__()
        self._settle(k=arguments.whole("k", self.k, least=1))

    def _pose(self, network: Network) -> KBestQuery:
        return KBestQuery(network, self)


@dataclass(frozen=True)
class Ranking:
    """The details of the k best paths.

    Examples:
        >>> problem = mosp.KBest(1, 5, k=2, weights={"c1": 2, "c2": 1}, scale=1)
        >>> mosp.solve(mosp.example(), problem).details.objectives
        (18.0, 19.0)
    """

    objectives: tuple[float, ...] = field(metadata={"per_path": True})
    """Each path's weighted sum."""
    survival: tuple[float, ...] | None = field(default=None, metadata={"per_path": True})
    """The probability that each path survives, where that is a criterion."""

    _beside_map: ClassVar[bool] = True

    def plot(self, result: Result, ax: Any, marked: Mapping[str, int] | None = None) -> None:
        """Draw the objectives against their ranks. `Result.plot` calls this."""
        door("Ranking.plot")(result, ax, marked or {})


class KBestQuery(WeightedSumQuery):
    agreement = "ranking"

    def __init__(self, network: Network, problem: KBest) -> None:
        super().__init__(network, problem)
        self.k = problem.k

    def whole_weights(self, ideal: Totals | None) -> tuple[list[int], Fraction]:
        """The `coefficients` as the least whole numbers in their ratios, and what 1 is worth."""
        coefficients = self.coefficients(ideal)
        numerators, denominators = zip(*(c.as_integer_ratio() for c in coefficients), strict=True)
        grain = Fraction(math.gcd(*numerators), math.lcm(*denominators))
        return [int(coefficient / grain) for coefficient in coefficients], grain

    def joint_flaw(self, paths: Sequence[Arcs], ideal: Totals | None) -> str | None:
        if len(paths) > self.k:
            return f"it has {len(paths)} paths, where the problem asks for {self.k}"
        rows: dict[tuple[int, ...], int] = {}
        for row, arcs in enumerate(paths):
            if (earlier := rows.setdefault(tuple(map(int, arcs)), row)) != row:
                return f"its paths {earlier} and {row} are the same"
        vectors = [self.totals(arcs) for arcs in paths]
        for row in range(1, len(paths)):
            most = self.rank(self.tie_box(vectors[row], ideal), ideal)
            if self.rank(vectors[row - 1], ideal) > most:
                return f"its path {row} is better than the one before it"
        return None

    def result(
        self,
        status: Status,
        paths: Sequence[Arcs] = (),
        *,
        ideal: Totals | None = None,
        bound: float | None = None,
        details: object = None,
        stats: dict[str, float] | None = None,
    ) -> Result:
        """The result with these paths, put in order. Its details are always a `Ranking`."""
        vectors = [self.totals(arcs) for arcs in paths]
        order = sorted(range(len(paths)), key=lambda n: (self.rank(vectors[n], ideal), vectors[n]))
        rows, trace = [vectors[n] for n in order], [paths[n] for n in order].__getitem__
        return self.ranking(status, rows, trace, ideal=ideal, bound=bound, stats=stats)

    def ranking(
        self,
        status: Status,
        rows: Sequence[Totals],
        trace: Callable[[int], Arcs],
        *,
        ideal: Totals | None = None,
        bound: float | None = None,
        stats: dict[str, float] | None = None,
    ) -> Result:
        """The result for `rows` that are in order, whose paths `trace` gives.

        The rows of a method that was stopped must be the first of the whole answer.
        """
        objective, details = None, None
        totals = np.array(rows, dtype=np.int64).reshape(len(rows), len(self.columns))
        if rows:
            weights, grain = self.whole_weights(ideal)
            offsets = np.array([column.offset for column in self.columns])
            sums = (totals + offsets).astype(object) @ np.array(weights, dtype=object)
            details = Ranking(tuple(sums * grain.numerator / grain.denominator))
            objective = details.objectives[0]
            bound = objective if status in (Status.OPTIMAL, *STOPPED) else bound
        return self.assemble(
            status,
            np.column_stack(self.value_columns(totals)),
            trace,
            objective=objective,
            bound=bound,
            ideal=ideal,
            details=details,
            stats=stats,
        )
