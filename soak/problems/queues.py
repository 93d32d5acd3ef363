"""`MeanVariance` on a Jackson network, whose stations' times are worked out here in fractions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any, NamedTuple, Self

import mosp
from soak.exact import Exact, plain, solved, typed
from soak.net import Arcs, Net
from soak.problems.mean_variance import MeanVariance
from soak.question import Method, require_close

_GOING_ON = Fraction(3, 4)
"""The share of a node's traffic that its arcs divide among them."""

_DOUBT = Fraction(1, 10**10)
"""The relative error of a path's moments, which mosp works out in floats and may then round."""


class Station(NamedTuple):
    node: int
    servers: int | None
    """`None` for infinitely many."""
    arrival_rate: Exact
    spare: Exact
    """By how much its servers' rate exceeds that of all its arrivals."""


@dataclass(frozen=True, kw_only=True)
class Queues(MeanVariance):
    """An arc takes the fixed time of 1 more than its `mark`."""

    weight = 0.3

    queues: tuple[Station, ...]

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self | None:
        nodes = sorted({node for link in net.links for node in link})
        if net.undirected or net.zones or net.is_signed(*net.costs) or {*net.ends} - {*nodes}:
            return None
        rates: list[Exact] = [0, 0, Fraction(1, 2), 2]
        spares: list[Exact] = [Fraction(1, 10), 1, 1, 5]
        queues = tuple(
            Station(node, rng.choice([1, 1, 2, 3, None]), rng.choice(rates), rng.choice(spares))
            for node in nodes
            if node in net.ends or rng.random() < 0.7
        )
        keywords: dict[str, Any] = {"beta": typed(rng.choice([0, 0.2, 1.645]))}
        keywords["risk"] = rng.choice(["variance", "variance", "std"])
        if net.is_acyclic() and rng.random() < 0.3:
            keywords["longest"] = True
        return cls(net, (), keywords, queues=queues)

    def table(self) -> dict[str, Sequence[Any]]:
        return {"length": [1 + mark for mark in self.net.column("mark")], "share": self._shares}

    def stations(self) -> list[dict[str, Any]]:
        return [
            {
                "node": station.node,
                "service": f"exponential(rate={plain(self._service_rate(station))})",
                "servers": station.servers or "infinite",
                "arrival_rate": station.arrival_rate,
            }
            for station in self.queues
        ]

    def moment(self, position: int, path: Arcs, lean: int = 0) -> Exact:
        nodes = self.net.ends[0], *(self.net.links[arc][1] for arc in path)
        travel = 0 if position else len(path) + self.net.total("mark", path)
        stays = sum(self._stays[node][position] for node in nodes if node in self._stays)
        return (travel + stays) * (1 + lean * _DOUBT)

    def check_path(self, path: mosp.Path, result: mosp.Result) -> None:
        for position, name in enumerate(self.reported):
            total = self.moment(position, path.arcs)
            require_close("misreported cost", path.costs[name], total, total * _DOUBT)

    def wins_tie(self, other: Arcs, answer: Arcs, method: Method) -> bool:
        """Times that are equal here may differ in floats."""
        return False

    def constrained(self, rng: Random) -> None:
        return None

    @cached_property
    def _shares(self) -> list[Fraction]:
        tails = [tail for tail, _ in self.net.links]
        return [_GOING_ON / tails.count(tail) for tail in tails]

    @cached_property
    def _arrivals(self) -> list[Fraction]:
        """By node, the solution of the traffic equations."""
        nodes = range(self.net.size)
        rows = [[*(Fraction(node == other) for other in nodes), Fraction(0)] for node in nodes]
        for (tail, head), share in zip(self.net.links, self._shares, strict=True):
            rows[head][tail] -= share
        for station in self.queues:
            rows[station.node][-1] += station.arrival_rate
        return solved(rows)

    def _service_rate(self, station: Station) -> Fraction:
        return typed((self._arrivals[station.node] + station.spare) / (station.servers or 1))

    @cached_property
    def _stays(self) -> dict[int, tuple[Fraction, Fraction]]:
        """By node, the mean and the variance of the time at its station, by Erlang's formula."""
        stays = {}
        for station in self.queues:
            rate, arrivals = self._service_rate(station), self._arrivals[station.node]
            mean = square = Fraction(0)
            if servers := station.servers:
                terms = [(arrivals / rate) ** n / math.factorial(n) for n in range(servers + 1)]
                slack = servers * rate - arrivals
                busy = terms.pop() * servers * rate / slack
                waits = busy / (busy + sum(terms))
                mean, square = waits / slack, 2 * waits / slack**2
            stays[station.node] = mean + 1 / rate, square - mean**2 + 1 / rate**2
        return stays


QUESTION = Queues
