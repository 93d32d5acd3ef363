"""Olya and Fazlollahtabar's backward dynamic program over random lengths."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from algorithms.engine.graph import adjacency
from algorithms.random_lengths.convolution.contest import Contests
from algorithms.random_lengths.corridor import corridor
from instances.base import arguments
from instances.base.errors import show, warn
from instances.base.run import Run
from instances.problems.base.results import Result, Status
from instances.problems.likely_shortest import LikelyShortestQuery

_PROMISED_ERROR = 1e-6


@dataclass(frozen=True)
class Decision:
    """At one node, the best way on so far meets the next.

    Examples:
        >>> arcs = [(1, 2, "exponential(rate=3)"), (1, 2, "exponential(rate=1)")]
        >>> network = mosp.Network.from_arcs(arcs, ["length"])
        >>> (decision,) = mosp.solve(network, mosp.LikelyShortest(1, 2)).details.decisions
        >>> decision.holder_arc, round(decision.holder_shorter, 4)
        (0, 0.75)
    """

    node: Any
    """The node at which the ways part."""
    holder: Any
    """The next node of the best way so far."""
    challenger: Any
    """The next node of the other way."""
    holder_shorter: float
    """The probability that the holder is strictly the shorter way to the target."""
    challenger_shorter: float
    """The same for the challenger."""
    chosen: Any
    """The next node of the way that is kept."""
    holder_arc: int
    """The number of the holder's first arc."""
    challenger_arc: int
    """The number of the challenger's first arc."""
    error: float
    """An estimate of the probabilities' numerical error."""


@dataclass(frozen=True)
class Decisions:
    """The details of `LikelyShortest`.

    Examples:
        >>> arcs = [(1, 2, "exponential(rate=3)"), (1, 2, "exponential(rate=1)")]
        >>> network = mosp.Network.from_arcs(arcs, ["length"])
        >>> details = mosp.solve(network, mosp.LikelyShortest(1, 2)).details
        >>> [(decision.node, decision.chosen) for decision in details.decisions]
        [(1, 2)]
    """

    decisions: tuple[Decision, ...]
    """In the order made, from the target back to the source."""


class Policy:
    """The arc that each node takes. Nodes are decided from the target backward."""

    def __init__(self, query: LikelyShortestQuery) -> None:
        self._heads = query.network.heads.tolist()
        self._taken: dict[int, int] = {}
        self._hops = {query.target: 0}

    def take(self, node: int, arc: int) -> None:
        self._taken[node] = arc
        self._hops[node] = self._hops[self._heads[arc]] + 1

    def onward(self, node: int) -> Iterator[int]:
        """The arcs from a decided node to the target."""
        while node in self._taken:
            yield self._taken[node]
            node = self._heads[self._taken[node]]

    def rivals(self, first: int, second: int, whole: bool) -> tuple[list[int], list[int]]:
        """The ways that begin with two arcs: `whole`, or only as far as where they meet."""
        ways = [first], [second]
        while True:
            ends = [self._heads[way[-1]] for way in ways]
            farther = int(self._hops[ends[1]] > self._hops[ends[0]])
            if ends[0] == ends[1] and not (whole and self._hops[ends[0]]):
                return ways
            ways[farther].append(self._taken[ends[farther]])


def solve(query: LikelyShortestQuery, run: Run, *, independent: bool = False) -> Result:
    """A challenger replaces the holder only if it is more likely to be the shorter of the two.

    Arcs that both share cancel. With `independent`, as in the paper, each has its own draw of them.
    """
    independent = arguments.switch("independent", independent)
    policy, decisions = decide(query, run, independent)
    if query.source == query.target:
        return query.result(Status.OPTIMAL, [[]], details=Decisions(()))
    path = list(policy.onward(query.source))
    if not path:
        return query.result(Status.INFEASIBLE)
    worst = max(decisions, key=lambda decision: decision.error, default=None)
    if worst and worst.error > _PROMISED_ERROR:
        warn(
            f"At node {show(worst.node)} the probabilities may be off by {worst.error:.0e}: the "
            "two ways are very often almost equally long."
        )
    stats = {"comparisons": float(len(decisions))}
    return query.result(Status.FEASIBLE, [path], details=Decisions(tuple(decisions)), stats=stats)


def decide(
    query: LikelyShortestQuery, run: Run, independent: bool = False
) -> tuple[Policy, list[Decision]]:
    """The arc to take at each node between the ends, and the comparisons that chose it."""
    network, policy, contests = query.network, Policy(query), Contests(run)
    decisions: list[Decision] = []
    part = corridor(query, run)
    if part is None:
        return policy, decisions
    graph = adjacency(part.arcs, [], run)
    for place in reversed(range(len(part.nodes) - 1)):
        run.check(f"{place + 1:,} nodes to go")
        node = int(part.nodes[place])
        holder, *challengers = graph.arcs[graph.first[place] : graph.first[place + 1]].tolist()
        for challenger in challengers:
            ways = policy.rivals(holder, challenger, whole=independent)
            odds = contests.odds(*(map(query.lengths.law, way) for way in ways))
            # Within the numerical error it is a tie, and the holder stays.
            replaced = odds.second - odds.first > min(2 * odds.error, _PROMISED_ERROR)
            held, rival = network.nodes.take(network.heads[[holder, challenger]])
            decisions.append(
                Decision(
                    node=network.nodes[node],
                    holder=held,
                    challenger=rival,
                    holder_shorter=odds.first,
                    challenger_shorter=odds.second,
                    chosen=rival if replaced else held,
                    holder_arc=holder,
                    challenger_arc=challenger,
                    error=odds.error,
                )
            )
            holder = challenger if replaced else holder
        policy.take(node, holder)
    return policy, decisions
