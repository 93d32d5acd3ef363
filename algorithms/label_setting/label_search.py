"""One query's label searches, and the trees towards its target that bound them."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial, wraps

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.adjacency_kernel import UNREACHED
from algorithms.engine.graph import arrival
from algorithms.engine.scope_kernel import BACKWARD, FORWARD, mark_cone
from algorithms.label_setting import preparation
from algorithms.label_setting.contraction import Contracted
from algorithms.label_setting.found import Candidate, Found, Walks
from algorithms.label_setting.labels import (
    held_bytes,
    in_layers,
    new_labels,
    one_by_one,
    used_again,
)
from algorithms.label_setting.labels_kernel import FOUND, MADE, SETTLED, Bounds, Labels
from algorithms.label_setting.staircase_kernel import TOUCHED
from algorithms.trees.tree import Tree, borrowed_from, grow_together
from algorithms.trees.tree_kernel import WEIGHTED, climb
from instances.base.run import LimitReached, Run
from instances.problems.base.query import Totals
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import AdditiveQuery

MOST_WEIGHTED_SUMS = 4
_MOST_BYTES_KEPT = 2**28
_ARCS_ALONE = 15_000


class _Workspace:
    """The arrays as large as the graph. Between queries they hold nothing that is read again."""

    def __init__(self, graph: Contracted) -> None:
        nodes, self.count = len(graph.forward.in_cone), graph.forward.graph.costs.shape[1]
        self.shortcuts = graph.shortcuts
        in_cone = np.zeros(nodes, dtype=np.uint8)
        self.forward = graph.forward._replace(in_cone=in_cone)
        self.backward = graph.backward._replace(in_cone=in_cone)
        self.distances = np.empty((self.count + MOST_WEIGHTED_SUMS, nodes), dtype=np.int64)
        self.blocks = np.zeros((nodes, 3), dtype=np.int64)
        self.listed = np.empty(nodes, dtype=np.int32)
        self.labels: Labels | None = None
        """Growing anew for each query would be slow, and would hold up other threads."""
        self._trees: list[Tree] = []

    def trees(self, count: int) -> list[Tree]:
        """The trees of the criteria, and then of weighted sums."""
        for row in range(len(self._trees), count):
            criterion = row if row < self.count else WEIGHTED
            self._trees.append(Tree(self.backward, self.distances[row], criterion))
        return self._trees[:count]


@contextmanager
def label_search(query: AdditiveQuery, run: Run) -> Iterator["LabelSearch"]:
    """A search whose ideal point is known."""
    ready, network = preparation.prepared(query, run), query.network
    graph = ready.graph
    source = int(graph.positions[query.source])
    target = int(graph.positions[arrival(network, query.target, query.source)])
    with borrowed_from(ready.spare, network, lambda: _Workspace(graph)) as space:
        cones = [
            space.listed[: mark_cone(scope, end, mark, space.listed)].copy()
            for scope, end, mark in (
                (space.forward, source, FORWARD),
                (space.backward, target, BACKWARD),
            )
            if end >= scope.core_size
        ]
        ceilings = tuple(column.ceiling for column in query.columns)
        search = LabelSearch(ceilings, run, space, (source, target), ready.is_final)
        search.find_ideal()
        yield search
        preparation.pay(query, search.made + search.scanned)
        for cone in cones:
            space.forward.in_cone[cone] = 0


def on_label_search(method: Callable[..., Result]) -> Callable[..., Result]:
    """Give `method` a `LabelSearch` in place of its `Run`, if the target can be reached."""

    def attempt(query: AdditiveQuery, run: Run, **options: object) -> Result:
        with label_search(query, run) as search:
            if search.reachable:
                return method(query, search, **options)
            return query.result(Status.INFEASIBLE, stats=search.stats())

    @wraps(method)
    def solve(query: AdditiveQuery, run: Run, **options: object) -> Result:
        with suppress(preparation.WorthPreparing):
            return attempt(query, run, **options)
        preparation.pay(query, preparation.price(query))
        return attempt(query, run, **options)

    return solve


class LabelSearch:
    """Finds the nondominated paths within limits on the criteria and on weighted sums of them."""

    def __init__(
        self, ceilings: Totals, run: Run, space: _Workspace, ends: tuple[int, int], is_final: bool
    ) -> None:
        self.ceilings, self.run, self._space = ceilings, run, space
        self.scope, self.shortcuts = space.forward, space.shortcuts
        self.source, self.target = ends
        self.is_final = is_final
        """Whether no better graph is to be had by preparing the network."""
        self.trees = space.trees(space.count)
        self._weights = np.empty((0, space.count))
        self._running: dict[LabelSearch, Labels] = {}
        self._scanned_before = self.made = self.settled = 0
        self.ideal: Totals = ()

    def find_ideal(self) -> None:
        with self.run.phase("ideal"):
            for tree in self.trees:
                tree.plant(self.target)
            grow_together(self.trees, self.source, [-1] * len(self.trees), self.run, _ARCS_ALONE)
        self.ideal = tuple(tree.distance(self.source) for tree in self.trees)

    @property
    def reachable(self) -> bool:
        return UNREACHED not in self.ideal

    @cached_property
    def extremes(self) -> list[Candidate]:
        """A best path for each criterion."""
        return [self._tree_path(tree) for tree in self.trees[: self._space.count]]

    @cached_property
    def worst(self) -> Totals:
        """Each criterion's highest cost among the extremes."""
        return tuple(map(max, zip(*(path.totals for path in self.extremes), strict=True)))

    @property
    def scanned(self) -> int:
        """The nodes that the trees have scanned."""
        return self._scanned_before + sum(tree.scanned for tree in self.trees)

    def stats(self) -> dict[str, float]:
        return {
            "labels_made": self.made,
            "labels_settled": self.settled,
            "labels_expanded": self.settled,
            "nodes_scanned": self.scanned,
        }

    def count(self, made: int, settled: int, scanned: int = 0) -> None:
        """Add another search's work to the `stats`."""
        self.made, self.settled = self.made + made, self.settled + settled
        self._scanned_before += scanned

    def within(self, part: Contracted, nodes: NDArray[np.int32]) -> "LabelSearch":
        """A search with the same bounds for one thread, on a part of the graph with these nodes."""
        source, target = part.positions[[self.source, self.target]].tolist()
        search = LabelSearch(self.ceilings, self.run, _Workspace(part), (source, target), True)
        search.ideal, search.worst, search._running = self.ideal, self.worst, self._running
        for tree, other in zip(search.trees, self.trees, strict=False):
            tree.adopt(other, nodes)
        return search

    def cheapest(self, weights: NDArray[np.float64]) -> Candidate:
        """A path of least weighted sum, to within rounding. Forgets the sums of `bound_by`."""
        self.bound_by(weights[np.newaxis])
        self.trees[-1].grow(self.source, -1, self.run)
        return self._tree_path(self.trees[-1])

    def bound_by(self, weights: NDArray[np.float64]) -> None:
        """Take these weighted sums, a row each, for `find` to set limits on.

        Each must keep the ceilings' sum below 2^60.
        """
        count = self._space.count
        self._scanned_before += sum(tree.scanned for tree in self.trees[count:])
        self._weights, self.trees = weights, self._space.trees(count + len(weights))
        for tree, row in zip(self.trees[count:], weights, strict=True):
            tree.plant(self.target)
            tree.arrays.weights[:] = row

    def find(
        self,
        limits: Sequence[int],
        *,
        wanted: int = -1,
        slack: NDArray[np.float64] | None = None,
        patience: float = math.inf,
    ) -> Found | None:
        """The first `wanted` paths (default: all) within `limits`: the criteria's, then the sums'.

        Gives `None` if that takes more than `patience` labels.
        """
        found, finished = self.begin(limits, wanted, slack, patience)
        return found if finished else None

    def begin(
        self,
        limits: Sequence[int],
        wanted: int,
        slack: NDArray[np.float64] | None,
        patience: float,
        most_queued: float = math.inf,
    ) -> tuple[Found, bool]:
        """What `find` has found when it ends, and whether that was within its patience."""
        bounds, spare, self._space.labels = self.bounds(limits, slack), self._space.labels, None
        driver = partial(
            one_by_one,
            wanted=wanted,
            patience=patience,
            most_queued=most_queued,
            running=self._running.values(),
        )
        return self._search(driver, bounds, spare and used_again(spare, self.run), in_order=True)

    def find_in_layers(self, counter: int) -> Found | None:
        """The whole front, where criterion `counter` of three counts steps; `None` if too large."""
        self.free_labels()
        bounds = self.bounds(self.ceilings)
        found, finished = self._search(partial(in_layers, counter=counter), bounds, None, False)
        return found if finished else None

    def free_labels(self) -> None:
        """Let go of the last search's arrays, before one that has arrays of its own."""
        self._space.labels = None

    def bounds(self, limits: Sequence[int], slack: NDArray[np.float64] | None = None) -> Bounds:
        """Grow the trees as far as a search within `limits` needs them."""
        space, count = self._space, self._space.count
        caps = [*self.ceilings, *[UNREACHED - 1] * len(self._weights)]
        limits = [max(-1, min(limit, cap)) for limit, cap in zip(limits, caps, strict=True)]
        # Few nondominated paths cost more than twice the extremes, and the radius bounds those.
        radii = [*map(min, limits, (2 * cost for cost in self.worst)), *limits[count:]]
        with self.run.phase("bounds"):
            grow_together(self.trees, self.source, radii, self.run, _ARCS_ALONE)
        slack = np.zeros(count) if slack is None else slack
        return Bounds(
            space.distances,
            np.array([tree.radius for tree in self.trees]),
            np.array(limits),
            radii[min(1, count - 1)],
            self._weights,
            tuple(slack.tolist()) if count in (2, 3) else slack,
        )

    def _search(
        self, driver: Callable[..., bool], bounds: Bounds, labels: Labels | None, in_order: bool
    ) -> tuple[Found, bool]:
        space, ends = self._space, (self.source, self.target)
        labels = labels or new_labels(space.count, space.blocks, space.listed)
        self._running[self] = labels
        with self.run.phase("search"):
            finished, stopped = True, None
            try:
                finished = driver(space.forward, bounds, labels, ends, self.run)
            except LimitReached as stop:
                stopped = stop.status
            del self._running[self]
            space.blocks[space.listed[: labels.stairs.state[TOUCHED]]] = 0
            if not stopped and held_bytes(labels) <= _MOST_BYTES_KEPT:
                space.labels = labels
            self.made += int(labels.state[MADE])
            self.settled += int(labels.state[SETTLED])
            return self._found(labels, stopped, in_order), finished

    def _tree_path(self, tree: Tree) -> Candidate:
        graph = self._space.backward.graph
        slots = climb(tree.arrays.parents, tree.arrays.via, self.source, self.target)
        return Candidate(
            tuple(map(sum, graph.costs.take(slots, 0).T.tolist())), graph.arcs.take(slots)
        )

    def _found(self, labels: Labels, stopped: Status | None, in_order: bool) -> Found:
        rows = labels.found[: labels.state[FOUND]]
        if not in_order:
            rows = rows[np.lexsort(rows.T[::-1])]
        walks = Walks(rows[:, -1], labels.trail, self.scope.graph.arcs)
        # Letting go of labels takes time, so only if there is some.
        if stopped != Status.TIME_LIMIT:
            rows, walks = rows.copy(), walks.pruned(labels.state[SETTLED])
        return Found(rows[:, :-1], stopped, walks, self.shortcuts)
