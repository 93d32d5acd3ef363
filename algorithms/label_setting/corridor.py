"""One query's own small graph, on which further trees cost a fraction of those on the network."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.adjacency_kernel import UNREACHED
from algorithms.engine.graph import ArcList, both_ways
from algorithms.engine.growth import Growth
from algorithms.engine.scope_kernel import whole
from algorithms.engine.threads import side_by_side
from algorithms.label_setting.contraction import Contracted
from algorithms.label_setting.corridor_kernel import grow_detours, list_arcs
from algorithms.label_setting.found import Candidate
from algorithms.label_setting.label_search import LabelSearch
from algorithms.label_setting.labels_kernel import Bounds
from algorithms.trees.tree import ARCS_PER_CALL, Tree
from algorithms.trees.tree_kernel import REACHED, WEIGHTED, climb


def guided_cheapest(
    search: LabelSearch, bounds: Bounds, weights: NDArray[np.float64]
) -> tuple[Candidate, float]:
    """A path of least weighted sum and that sum, to within rounding, by A* on the whole graph."""
    search.bound_by(weights[np.newaxis])
    graph, tree = search.scope.graph, search.trees[-1]
    _grow(search, bounds, tree, WEIGHTED, search.target)
    slots = climb(tree.arrays.parents, tree.arrays.via, search.target, search.source)[::-1]
    path = Candidate(tuple(graph.costs[slots].sum(axis=0).tolist()), graph.arcs[slots])
    return path, float(weights @ search.ideal) + tree.distance(search.target)


def corridor(search: LabelSearch, bounds: Bounds) -> tuple[Contracted, NDArray[np.int32]]:
    """The part of the graph that holds the front of two criteria, and its nodes in rising order."""
    search.bound_by(np.zeros((2, 2)))
    scope, run, graph, (first, second) = (
        search.scope,
        search.run,
        search.scope.graph,
        search.trees[2:],
    )
    grow = partial(_grow, search, bounds)
    side_by_side([partial(grow, first, 0), partial(grow, second, 1)], run)
    trees = first.arrays, second.arrays
    nodes = first.arrays.reached[: first.arrays.state[REACHED]]
    nodes = np.sort(nodes[second.arrays.distances.take(nodes) < UNREACHED])
    positions = np.empty(len(scope.in_cone), dtype=np.int32)
    positions[nodes] = np.arange(len(nodes))
    most = int((graph.first.take(nodes + 1) - graph.first.take(nodes)).sum())
    listed, count = np.empty((3, most + 1), dtype=np.int32), 0
    for part in run.slices(len(nodes)):
        count = list_arcs(scope, bounds, trees, nodes[part], positions, listed, count)
    forward, backward = (
        whole(way._replace(arcs=graph.arcs.take(way.arcs)))
        for way in both_ways(ArcList(len(nodes), *listed[:, :count]), list(graph.costs.T), run)
    )
    return Contracted(forward, backward, positions, search.shortcuts), nodes


def _grow(search: LabelSearch, bounds: Bounds, tree: Tree, criterion: int, goal: int = -1) -> None:
    scope, queue = search.scope, tree.arrays.queue
    tree.plant(search.source)
    resume = partial(grow_detours, scope, bounds, tree.arrays, criterion, goal, ARCS_PER_CALL)
    Growth(search.run, queue).resume(resume, queue, scope.graph.most_arcs)
