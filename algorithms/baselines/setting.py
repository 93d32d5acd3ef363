"""What every baseline starts from: the plain graph, and Dijkstra's trees towards the target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from algorithms.baselines.record_kernel import Course
from algorithms.baselines.weighted_kernel import MARGIN, Weighted
from algorithms.engine.adjacency_kernel import UNREACHED
from algorithms.engine.graph import arrival
from algorithms.engine.kept import graph_of
from algorithms.engine.scope_kernel import whole
from algorithms.trees.tree import Tree
from algorithms.trees.tree_kernel import WEIGHTED, climb
from instances.base.run import Run
from instances.problems.base.query import Totals
from instances.problems.families.additive import AdditiveQuery

_WEIGHT_BITS = 52
"""No path's weighted sum has more bits, so whole weights that fit give exact sums in floats."""


@dataclass(frozen=True, eq=False)
class Route:
    """A path from the source to the target."""

    totals: Totals
    arcs: NDArray[np.int32]


class Setting:
    """One query's graph, with each node's least cost to the target in each criterion."""

    def __init__(self, query: AdditiveQuery, run: Run) -> None:
        self.run = run
        self.forward, self.backward = graph_of(query, run), graph_of(query, run, backward=True)
        self.source = int(query.source)
        self.target = int(arrival(query.network, query.target, query.source))
        self.ceilings = tuple(column.ceiling for column in query.columns)
        self.nodes, self.criteria = len(self.forward.first) - 1, len(query.columns)
        run.check_memory(8 * self.nodes * self.criteria)
        self.bounds = np.empty((self.nodes, self.criteria), dtype=np.int64)
        self.extremes: list[Route] = []
        """A best path for each criterion; none if the target cannot be reached."""
        with run.phase("ideal"):
            for criterion in range(self.criteria):
                tree = self._new_tree(criterion)
                self._grow(tree, UNREACHED - 1)
                if tree.distance(self.source) == UNREACHED:
                    break
                self.bounds[:, criterion] = tree.arrays.distances
                self.extremes.append(self._route(tree))
        self.ideal = tuple(path.totals[k] for k, path in enumerate(self.extremes)) or None

    @cached_property
    def course(self) -> Course:
        second = max(path.totals[min(1, self.criteria - 1)] for path in self.extremes)
        # The queue sorts by digits of six bits. No label's first cost is over three ceilings.
        wanted = 6 * math.ceil((2 * second).bit_length() / 6)
        bits = min(wanted, 63 - (3 * self.ceilings[0] + 1).bit_length())
        return Course(self.forward, self.bounds, self.source, self.target, bits)

    def cheapest(self, weights: Sequence[float]) -> Route:
        """A path of least weighted sum, to within rounding."""
        self._weighted_tree.arrays.weights[:] = self._scaled(weights)
        self._grow(self._weighted_tree, -1)
        return self._route(self._weighted_tree)

    def weighted(self, weights: Sequence[float], corner: Sequence[int]) -> Weighted:
        """Bounds that hold for all paths that weigh no more than `corner`, until the next call."""
        arrays = self._weighted_tree.arrays
        arrays.weights[:] = self._scaled(weights)
        radius = float(arrays.weights @ np.array(corner, dtype=np.float64)) * MARGIN**2
        self._grow(self._weighted_tree, min(math.ceil(radius), UNREACHED - 1))
        return Weighted(arrays.weights, arrays.distances)

    @cached_property
    def _weighted_tree(self) -> Tree:
        return self._new_tree(WEIGHTED)

    def _scaled(self, weights: Sequence[float]) -> list[float]:
        terms = zip(weights, self.ceilings, strict=True)
        exponent = math.frexp(sum(weight * max(top, 1) for weight, top in terms))[1]
        return [math.ldexp(weight, _WEIGHT_BITS - exponent) for weight in weights]

    def _new_tree(self, criterion: int) -> Tree:
        return Tree(whole(self.backward), np.empty(self.nodes, dtype=np.int64), criterion)

    def _grow(self, tree: Tree, radius: int) -> None:
        self.run.check()
        tree.plant(self.target)
        tree.grow(self.source, radius, self.run)

    def _route(self, tree: Tree) -> Route:
        slots = climb(tree.arrays.parents, tree.arrays.via, self.source, self.target)
        totals = self.backward.costs[slots].sum(axis=0)
        return Route(tuple(totals.tolist()), self.backward.arcs[slots])
