"""Disjoint paths by negotiation: a heuristic, since the problem is NP-hard from two pairs on.

In each round the pairs take shortest paths in turn, each avoiding those before it. What several
pairs want gets a price, so that next time it goes to the one that needs it most. A floor on
survival puts a price on risk in the same way. Each routing is then shortened, a path at a time.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from algorithms.pair_router import PairRouter, Route
from instances.problems.disjoint_paths import DisjointPathsQuery
from instances.results import Result, Status
from instances.run import LimitReached, Run

_ROUNDS = 60
_PATIENCE = 20
"""The rounds without a better routing after which the search ends."""

_FIRST_STEP = 0.2
"""The first rise in prices, as a share of a path's time."""


def solve(query: DisjointPathsQuery, run: Run) -> Result:
    """A `feasible` routing, or `unknown`. The `bound` is that of each pair going its own way."""
    router = PairRouter(query, run)
    fastest = [router.route(pair) for pair in range(len(query.ends))]
    alone = [arcs for arcs in fastest if arcs is not None]
    if len(alone) < len(fastest):
        return query.result(Status.UNKNOWN)
    negotiation = _Negotiation(query, router, alone)
    try:
        negotiation.hold(run)
        status = Status.FEASIBLE if negotiation.best else Status.UNKNOWN
    except LimitReached as stop:
        status = stop.status
    stats: dict[str, float] = {"rounds": negotiation.rounds, "scanned": router.scanned}
    return query.result(status, negotiation.best, bound=query.objective(alone, None), stats=stats)


class _Negotiation:
    def __init__(self, query: DisjointPathsQuery, router: PairRouter, alone: list[Route]) -> None:
        self._query, self._router, self._alone = query, router, alone
        self._prices = np.zeros(router.num_resources)
        self._risk_price = 0.0
        self.best: list[Route] = []
        self.rounds = 0

    def hold(self, run: Run) -> None:
        """Improve `best`, round by round."""
        query, router = self._query, self._router
        self._consider(self._alone)
        if self.best:
            return
        random, last_gain = np.random.default_rng(0), 0
        scale = router.typical_time(self._alone)
        step = _FIRST_STEP * scale
        while self.rounds < _ROUNDS and not (self.best and self.rounds > last_gain + _PATIENCE):
            self.rounds += 1
            run.check(f"round {self.rounds}")
            wishes = [self._priced(pair) for pair in range(len(self._alone))]
            routing = self._in_turn(wishes, random.permutation(len(wishes)).tolist())
            clashes = router.demand(routing) > 1
            if not clashes.any() and self._consider(routing, shorten=True):
                last_gain = self.rounds
            excess = router.demand(wishes) - 1
            excess[clashes] += 1
            excess[(excess < 0) & (self._prices == 0)] = 0
            self._prices += step * excess / math.sqrt(max(1, excess @ excess))
            self._prices.clip(0, out=self._prices)
            step *= 1.2 if clashes.any() else 0.9
            if query.most_risk is not None and query.risk(routing) > query.most_risk:
                self._risk_price = 2 * self._risk_price or 0.25 * scale / max(query.most_risk, 1)
            else:
                self._risk_price *= 0.8

    def _priced(self, pair: int, taken: NDArray[np.bool_] | None = None) -> Route | None:
        return self._router.route(pair, taken, self._prices, self._risk_price)

    def _in_turn(self, wishes: Sequence[Route], order: Sequence[int]) -> list[Route]:
        """A pair that is cut off keeps its wish, and so shows what it clashes over."""
        routing = list(wishes)
        taken = np.zeros(self._router.num_resources, dtype=bool)
        for pair in order:
            if taken[self._router.resources[wishes[pair]]].any():
                detour = self._priced(pair, taken)
                routing[pair] = wishes[pair] if detour is None else detour
            taken[self._router.resources[routing[pair]]] = True
        return routing

    def _consider(self, routing: list[Route], shorten: bool = False) -> bool:
        query = self._query
        if query.violation(routing, None):
            return False
        if shorten:
            routing = self._shortened(routing)
        if self.best and query.preference(self.best) <= query.preference(routing):
            return False
        self.best = routing
        return True

    def _shortened(self, routing: list[Route]) -> list[Route]:
        query, router = self._query, self._router
        pair = idle = 0
        while idle < len(routing):
            idle += 1
            taken = router.demand(routing[:pair] + routing[pair + 1 :]) > 0
            for risk_price in dict.fromkeys([0.0, self._risk_price]):
                arcs = router.route(pair, taken, None, risk_price)
                changed = [*routing[:pair], arcs, *routing[pair + 1 :]]
                if query.preference(changed) < query.preference(routing) and not query.violation(
                    changed, None
                ):
                    routing, idle = changed, 1
                    break
            pair = (pair + 1) % len(routing)
        return routing
