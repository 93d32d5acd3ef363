"""The fastest path, and among those the likeliest to survive."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.network import Network
from instances.network.survival import RISK, Survival, probability_of, rate_costs
from instances.problems.base.paths import Arcs
from instances.problems.base.query import PathProblem, Query, Totals
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import check_fit, closed_by


@dataclass(frozen=True, kw_only=True)
class ReliableFastest(PathProblem):
    """Minimise `time`; of equally fast paths, take the likeliest to survive.

    Arcs age from the start of the trip: one whose far end is reached at time t survives with
    probability exp(-failure_rate * t). The second criterion is the sum of those exponents.

    Args:
        source: The first node: its label, or a `Point` on the map.
        target: The last node, given likewise.
        time: The column of the arcs' times.
        failure_rate: The column of the arcs' failure rates.

    Examples:
        >>> rows = [(1, 2, 1, 0.1), (2, 4, 1, 0.0), (1, 3, 1, 0.0), (3, 4, 1, 0.1)]
        >>> network = mosp.Network.from_arcs(rows, ["time", "rate"])
        >>> problem = mosp.ReliableFastest(1, 4, time="time", failure_rate="rate")
        >>> result = mosp.solve(network, problem)
        >>> result.path.nodes, round(result.details.survival, 4)
        ((1, 2, 4), 0.9048)

    References:
        Tarapata (2007), *Selected multicriteria shortest path problems: an analysis of complexity,
        models and adaptation of standard algorithms*, section 4.4.
    """

    time: str
    failure_rate: str

    def __post_init__(self) -> None:
        super().__post_init__()
        arguments.column("failure_rate", self.failure_rate)
        if arguments.column("time", self.time) == RISK:
            raise InputError(f"time is {show(RISK)}, which is no time. Name another column.")

    def _pose(self, network: Network) -> ReliableFastestQuery:
        return ReliableFastestQuery(network, self)


class ReliableFastestQuery(Query):
    agreement = "keys"

    def __init__(self, network: Network, problem: ReliableFastest) -> None:
        super().__init__(network, problem, (problem.time, RISK), [(problem.source, problem.target)])
        self.times = network.costs(problem.time)
        self.rates = rate_costs(network, problem.failure_rate)

    def preference(self, paths: Sequence[Arcs]) -> tuple[int, int]:
        """A key that orders answers exactly: the time, and the sum of rate * arrival time."""
        steps = np.asarray(paths[0], dtype=np.int64)
        times = self.times.units[steps].tolist()
        return sum(times), sum(map(mul, self.rates.units[steps].tolist(), accumulate(times)))

    def best_of(self, answers: Sequence[Sequence[Arcs]]) -> Sequence[Arcs]:
        """The safest of those `answers` that tie with the fastest."""
        keys = [self.preference(paths) for paths in answers]
        reach = self.times.reach(min(keys)[0])
        return answers[keys.index(min((k for k in keys if k[0] <= reach), key=lambda k: k[::-1]))]

    def measure(self, arcs: Arcs, pair: int = 0) -> tuple[float, ...]:
        time, risk = self.preference([arcs])
        check_fit(self.times, time)
        return self.times.value(time), float(risk * self.times.unit * self.rates.unit)

    def objective(self, paths: Sequence[Arcs], ideal: Totals | None) -> float:
        return self.times.value(self.preference(paths)[0])

    def closed_by_columns(self, pair: int = 0) -> NDArray[np.bool_] | None:
        return closed_by([self.times, self.rates])

    def result(self, status: Status, paths: Sequence[Arcs] = (), **fields: Any) -> Result:
        result = super().result(status, paths, **fields)
        if not result.paths:
            return result
        return dataclasses.replace(result, details=Survival(probability_of(result.costs[0, 1])))
