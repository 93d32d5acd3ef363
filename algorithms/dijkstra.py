"""Dijkstra's algorithm on a metacriterion (Tarapata 2007, sections 4.2 to 4.4).

One tree for each criterion gives the ideal point, and one more search the path:
O(N (A + V log V)) in all.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.adjacency_kernel import UNREACHED, Adjacency
from algorithms.engine.graph import adjacency, arrival, open_arcs
from algorithms.engine.growth import Growth
from algorithms.engine.queue_kernel import Queue
from algorithms.engine.scope_kernel import Scope, whole
from algorithms.label_setting.near_ties import least_among, rivals_of
from algorithms.trees.metacriterion_kernel import DIGIT_BITS, Routes, Weights, search_metacriterion
from algorithms.trees.tree import ARCS_PER_CALL, Tree, borrowed, distance_tree, grow_together
from algorithms.trees.tree_kernel import climb
from instances.base.run import LimitReached, Run
from instances.network.ties import can_tie, first_within
from instances.problems.base.query import Totals
from instances.problems.base.results import Result, Status
from instances.problems.compromise import CompromiseQuery
from instances.problems.families.additive import AdditiveQuery
from instances.problems.weighted_sum import WeightedSumQuery


def weighted_sum(query: WeightedSumQuery, run: Run) -> Result:
    """MF_1: the least weighted sum of the scaled criteria."""
    return _solve(query, run, query.coefficients)


def compromise(query: CompromiseQuery, run: Run) -> Result:
    """For p = 1 the distance to the ideal point is a weighted sum, less a constant."""
    return _solve(query, run, lambda ideal: [1 / scale for scale in query.scales(ideal)])


def lexicographic(query: AdditiveQuery, run: Run) -> Result:
    """All the weight on the first criterion; ties go to the lesser vector, as they always do."""
    weights = [Fraction(position == 0) for position in range(len(query.criteria))]
    return _solve(query, run, lambda _: weights)


def _solve(
    query: AdditiveQuery, run: Run, weigh: Callable[[Totals | None], Sequence[Fraction]]
) -> Result:
    network = query.network

    def prepare() -> Scope:
        columns = [column.units for column in query.columns]
        return whole(adjacency(open_arcs(network, query.closed()), columns, run))

    with run.phase("prepare"):
        scope = network.derived(("forward", query.criteria), prepare, run)
    target = arrival(network, query.target, query.source)
    ideal, scanned = None, 0
    if query.needs_ideal:
        with run.phase("ideal"):
            ideal, scanned = _ideal_point(query, scope, target, run)
        if UNREACHED in ideal:
            return query.result(Status.INFEASIBLE, stats={"nodes_scanned": scanned})
    with run.phase("search"):
        weights = as_weights(weigh(ideal))
        routes = best_routes(scope.graph, scope.core_size, weights, query.source, target, run)
    stats: dict[str, float] = {"nodes_scanned": scanned + int(routes.scanned[0])}
    if not routes.versions[target]:
        return query.result(Status.INFEASIBLE, stats=stats)
    slots = climb(routes.parents, routes.via, target, query.source)[::-1]
    status = Status.OPTIMAL
    if can_tie(query.columns):
        try:
            with run.phase("tie_break"):
                slots = _break_near_ties(query, scope.graph, weights, routes, slots, ideal, run)
        except LimitReached as stop:
            status = stop.status
    return query.result(status, [scope.graph.arcs[slots]], ideal=ideal, stats=stats)


def _break_near_ties(
    query: AdditiveQuery,
    graph: Adjacency,
    weights: Weights,
    routes: Routes,
    path: NDArray[Any],
    ideal: Totals | None,
    run: Run,
) -> NDArray[Any]:
    """The slots of the first among the paths that are as good as `path` but for rounding."""
    # The search has broken exact ties, so only a rounded criterion that has a say can hide one.
    doubtful = np.array([column.rounded for column in query.columns])
    doubtful[-1] &= weights.rough[-1] > 0
    if not doubtful.any():
        return path
    totals = query.totals(graph.arcs[path])
    box, distances = query.tie_box(totals, ideal), routes.sums.view(np.float64)
    distances[routes.versions == 0] = np.inf
    tie = float(weights.rough @ np.subtract(box, totals))
    rivals = rivals_of(graph, path, distances, weights.rough, tie)
    if rivals is None:
        return path
    slots, tails, heads = rivals
    gaps = routes.totals[tails] + graph.costs[slots] - routes.totals[heads]
    target = int(graph.ends[path[-1]])
    if (distances[tails] <= distances[target]).all() and not gaps[:, doubtful].any():
        return path
    least = least_among(rivals, graph.costs[slots], query.source, target, run)
    return first_within(query.columns, box, least)


def _ideal_point(query: AdditiveQuery, scope: Scope, target: int, run: Run) -> tuple[Totals, int]:
    """Each criterion's least cost, and the number of nodes scanned for them."""
    count = len(query.criteria)

    def make_trees() -> list[Tree]:
        return [distance_tree(scope, k) for k in range(count)]

    with borrowed(query.network, ("ideal trees", query.criteria), make_trees) as trees:
        for tree in trees:
            tree.plant(query.source)
        grow_together(trees, target, [-1] * count, run)
        return tuple(tree.distance(target) for tree in trees), sum(tree.scanned for tree in trees)


def best_routes(
    graph: Adjacency, nodes: int, weights: Weights, source: int, target: int, run: Run
) -> Routes:
    """The paths of least weighted sum from `source`, as far as `target`, among so many `nodes`."""
    count = len(weights.rough)
    routes = Routes(
        versions=np.zeros(nodes, dtype=np.int32),
        sums=np.empty(nodes, dtype=np.int64),
        totals=np.empty((nodes + 1, count), dtype=np.int64),
        parents=np.empty(nodes, dtype=np.int32),
        via=np.empty(nodes, dtype=np.int32),
        scanned=np.zeros(1, dtype=np.int64),
        queue=Queue.new(keys=1 + count),
    )
    routes.totals[-1] = 0
    growth = Growth(run, routes.queue)
    run.check()
    while not search_metacriterion(graph, weights, routes, source, target, ARCS_PER_CALL):
        run.check(f"{routes.scanned[0]:,} nodes")
        growth.reserve_queue(routes.queue, graph.most_arcs)
    return routes


def as_weights(coefficients: Sequence[Fraction]) -> Weights:
    denominator = math.lcm(*(coefficient.denominator for coefficient in coefficients))
    integers = [int(coefficient * denominator) for coefficient in coefficients]
    places = range(0, max(integers).bit_length(), DIGIT_BITS)
    digits: NDArray[np.int64] = np.zeros((len(integers), len(places) + 4), dtype=np.int64)
    digits[:, 2:-2] = [[(n >> place) % 2**DIGIT_BITS for place in places] for n in integers]
    return Weights(np.array([n / max(integers) for n in integers]), digits)
