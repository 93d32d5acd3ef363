"""Azaron's (2006) dynamic program for the least mean + beta * variance, equation (14)."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from algorithms.dijkstra import as_weights, best_routes
from algorithms.engine.adjacency_kernel import UNREACHED
from algorithms.engine.graph import ArcList, adjacency, taken
from algorithms.label_setting.near_ties import Rivals, least_among
from algorithms.random_lengths.corridor import Corridor, corridor
from algorithms.random_lengths.utility_kernel import best_labels
from instances.base.run import Run
from instances.network.rounding import NOISE
from instances.network.ties import can_tie, first_within
from instances.problems.base.results import Result, Status
from instances.problems.mean_variance import MeanVarianceQuery

_MOST_STAGES = 100
_ARCS_PER_CALL = 2**16


@dataclass(frozen=True)
class Stage:
    """The best way from the source to a node, with the node's own station.

    Examples:
        >>> arcs = [(1, 2, "normal(mean=4, var=2)"), (2, 3, "normal(mean=1, var=1)")]
        >>> network = mosp.Network.from_arcs(arcs, ["length"])
        >>> last = mosp.solve(network, mosp.MeanVariance(1, 3, beta=2)).details.stages[-1]
        >>> last.mean, last.variance, last.utility
        (5.0, 3.0, 11.0)
    """

    node: Any
    """The node's label."""
    mean: float
    """The mean of that way's length."""
    variance: float
    """Its variance."""
    utility: float
    """Its mean + beta * variance."""
    previous: Any
    """The node before this one on that way."""


@dataclass(frozen=True)
class Stages:
    """The details of `MeanVariance` by the method `utility-dp`.

    Examples:
        >>> arcs = [(1, 2, "normal(mean=4, var=2)"), (2, 3, "normal(mean=1, var=1)")]
        >>> network = mosp.Network.from_arcs(arcs, ["length"])
        >>> details = mosp.solve(network, mosp.MeanVariance(1, 3, beta=2)).details
        >>> [(stage.node, stage.previous) for stage in details.stages]
        [(1, None), (2, 1), (3, 2)]
    """

    stages: tuple[Stage, ...]
    """The nodes between the ends; only the path's own where there are more than 100."""


def solve(query: MeanVarianceQuery, run: Run) -> Result:
    """The utility is linear, so a best path extends a best path to the node before."""
    part = corridor(query, run)
    if part is None:
        return query.result(Status.INFEASIBLE)
    run.check()
    sign = -1 if query.longest else 1
    costs = sign * query.moments.arcs
    totals, entering = best_tree(part, costs, query.coefficients(), run)
    if can_tie(query.moments.columns):
        with run.phase("tie_break"):
            _break_near_ties(query, part, costs, totals, entering, run)
    places = np.empty(query.network.num_nodes, dtype=np.int32)
    places[part.nodes] = np.arange(len(part.nodes))
    before = taken(places, taken(query.network.tails, entering[1:], run), run)
    on_path = [len(part.nodes) - 1]
    while on_path[-1]:
        if len(on_path) % _ARCS_PER_CALL == 0:
            run.check()
        on_path.append(int(before[on_path[-1] - 1]))
    on_path.reverse()

    def stage(node: int) -> Stage:
        labels = query.network.nodes
        paid = tuple((sign * totals[node] + query.moments.nodes[query.source]).tolist())
        previous = labels[part.nodes[before[node - 1]]] if node else None
        mean, variance = query.values(paid)
        return Stage(labels[part.nodes[node]], mean, variance, query.utility(paid), previous)

    shown = range(len(part.nodes)) if len(part.nodes) <= _MOST_STAGES else on_path
    stages = (stage(node) for some in run.slices(len(shown), size=2**10) for node in shown[some])
    details, stats = Stages(tuple(stages)), {"scanned": float(len(part.nodes))}
    return query.result(Status.OPTIMAL, [entering[on_path[1:]]], details=details, stats=stats)


def best_tree(
    part: Corridor, costs: NDArray[np.int64], rates: Sequence[Fraction], run: Run
) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """For each node of a corridor: the two totals of least weighted sum, and their last arc."""
    graph, count = adjacency(part.arcs, list(costs.T), run), len(part.nodes)
    weights = as_weights(rates)
    if part.acyclic:
        totals = np.full((count + 1, 2), UNREACHED, dtype=np.int64)
        slots, node = np.empty(count, dtype=np.int32), 0
        totals[node] = 0
        while node < count:
            run.check("finding each node's best way")
            node = best_labels(graph, weights, totals, slots, node, _ARCS_PER_CALL)
    else:
        # No arc leads to the extra node, so a search for it settles all others.
        routes = best_routes(graph, count + 1, weights, 0, count, run)
        totals, slots = routes.totals, routes.via[:count]
    slots[0] = -1
    return totals[:count], taken(np.append(graph.arcs, np.int32(-1)), slots, run)


def without_negatives(
    part: Corridor, costs: NDArray[np.int64], run: Run
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Costs for a corridor's own arcs, none negative, and what to add to each path's totals."""
    arcs = part.arcs
    reduced, offset = costs[arcs.numbers], np.zeros(2, dtype=np.int64)
    for criterion in np.flatnonzero((reduced < 0).any(axis=0)):
        # Least distances as potentials leave no cost negative, and shift all paths alike.
        rates = [Fraction(int(k == criterion)) for k in range(2)]
        potential = best_tree(part, costs, rates, run)[0][:, criterion]
        reduced[:, criterion] += potential[arcs.tails] - potential[arcs.heads]
        offset[criterion] = potential[-1]
    return reduced, offset


def _break_near_ties(
    query: MeanVarianceQuery,
    part: Corridor,
    costs: NDArray[np.int64],
    totals: NDArray[np.int64],
    entering: NDArray[np.int32],
    run: Run,
) -> None:
    """Turn the tree's path into the first of those that are as good but for rounding."""
    arcs, target = part.arcs, len(part.nodes) - 1
    start = (-1 if query.longest else 1) * query.moments.nodes[query.source]
    best = tuple((totals[target] + start).tolist())
    box = query.tie_box(best)
    weights = as_weights(query.coefficients()).rough
    tight = _tight(arcs, costs, totals, weights, float(weights @ np.subtract(box, best)), run)
    if len(tight) == len(np.unique(arcs.heads[tight])):
        return
    reduced, offset = without_negatives(part, costs, run)
    rivals = Rivals(tight, arcs.tails[tight].astype(np.intp), arcs.heads[tight].astype(np.intp))
    least = least_among(rivals, reduced[tight], 0, target, run)

    def least_in_full(position: int, held: Sequence[int]) -> tuple[int, NDArray[np.intp]]:
        total, path = least(position, (held - offset - start).tolist())
        return total + int(offset[position] + start[position]), path

    path = first_within(query.moments.columns, box, least_in_full)
    entering[arcs.heads[path]] = arcs.numbers[path]
    totals[arcs.heads[path]] = costs[arcs.numbers[path]].cumsum(axis=0)


def _tight(
    arcs: ArcList,
    costs: NDArray[np.int64],
    totals: NDArray[np.int64],
    weights: NDArray[np.float64],
    tie: float,
    run: Run,
) -> NDArray[np.intp]:
    """The positions of the arcs that lead to the target by detours of at most `tie` each."""
    near = np.empty(len(arcs.numbers), dtype=bool)
    for some in run.slices(len(near)):
        gaps = totals[arcs.tails[some]] + costs[arcs.numbers[some]] - totals[arcs.heads[some]]
        near[some] = gaps @ weights <= tie + 2 * NOISE * (tie + np.abs(gaps) @ weights)
    size, ends = arcs.num_nodes, (arcs.heads[near], arcs.tails[near])
    backward = csr_array((np.ones(near.sum()), ends), shape=(size, size))
    run.check()
    leads_on = np.zeros(size, dtype=bool)
    leads_on[breadth_first_order(backward, size - 1, return_predecessors=False)] = True
    return np.flatnonzero(near & leads_on[arcs.heads])
