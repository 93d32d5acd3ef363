"""The driver of the search from one node to all, and the labels that it leaves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.adjacency_kernel import UNREACHED, Adjacency
from algorithms.engine.growth import Growth
from algorithms.engine.queue_kernel import EMPTY, Queue
from algorithms.label_setting.staircase_kernel import LARGEST, USED, Staircases
from algorithms.one_to_all import spreading_kernel as kernels
from algorithms.one_to_all.spreading_kernel import (
    COUNT,
    LAST,
    MADE,
    QUEUED,
    SETTLED,
    Bounds,
    Labels,
    Order,
)
from instances.base.run import LimitReached, Run
from instances.base.status import Status
from instances.problems.fronts_from import Rows

_ARCS_PER_CALL = 100_000
_FIRST_ROWS = 1024
_SAFELY = 1 - 1e-12
"""Takes more off an epsilon than floating point can add."""
_MERGING = 0.5
"""The share of an epsilon that merging labels may use up. The rest goes to making fronts small."""


@dataclass(frozen=True, eq=False)
class Spread:
    """The labels of a search, by the position of their node among its `ends`."""

    stopped: Status | None
    labels: Labels
    ends: NDArray[np.intp]
    arcs: NDArray[np.int32]
    count: int
    epsilon: float
    offsets: NDArray[np.int64] | None = None
    """For each end, what its paths cost beyond their reduced costs."""

    @property
    def stats(self) -> dict[str, float]:
        made, settled = self.labels.state[[MADE, SETTLED]].tolist()
        return {"labels_made": made, "labels_settled": settled, "labels_expanded": settled}

    def counts(self) -> NDArray[np.intp]:
        return self.labels.nodes[self.ends, COUNT].astype(np.intp)

    def rows(self, part: slice) -> Rows:
        ends = self.ends[part]
        sizes = self.labels.nodes[ends, COUNT].astype(np.intp)
        found = np.empty(sizes.sum(), dtype=np.int32)
        kernels.gather(self.labels, ends, sizes.cumsum(), found)
        totals = self.labels.totals.take(found, axis=0)
        if self.offsets is not None:
            totals += np.tile(self.offsets[part], 1 + bool(self.epsilon)).repeat(sizes, axis=0)
        apexes, costs = totals[:, : self.count], totals[:, -self.count :]
        least = np.zeros((len(ends), self.count), dtype=np.int64)
        least[sizes > 0] = np.minimum.reduceat(apexes, (sizes.cumsum() - sizes)[sizes > 0])
        if self.epsilon:
            rows = _chosen(apexes, costs, sizes, self.epsilon)
            rows = rows[np.lexsort([*costs[rows].T[::-1], np.arange(len(ends)).repeat(sizes)])]
            # Each was chosen for an apex of its own, so one path may still dominate another.
            rows = rows[_chosen(costs[rows], costs[rows], sizes, 0.0)]
            costs, found = costs[rows], found[rows]
        return Rows(sizes, costs, found, least)

    def path(self, label: int) -> NDArray[np.int32]:
        return self.arcs[kernels.slots_to(self.labels.links, label)]


def spread(
    graph: Adjacency,
    ceilings: Sequence[int],
    source: int,
    ends: NDArray[np.intp],
    rooms: NDArray[np.int64] | None,
    epsilon: float,
    run: Run,
) -> Spread:
    """Settle labels until the fronts of all `ends` are whole, or the run's limits are reached."""
    nodes, count, epsilon = len(graph.first) - 1, graph.costs.shape[1], epsilon * _SAFELY
    width = count * (1 + bool(epsilon))
    labels = Labels(
        links=np.empty((_FIRST_ROWS, 3), dtype=np.int32),
        totals=np.empty((_FIRST_ROWS, width), dtype=np.int64),
        nodes=np.zeros((nodes, 3), dtype=np.int32),
        state=np.array([0, 0, source], dtype=np.int64),
    )
    labels.nodes[:, QUEUED] = EMPTY
    stairs = Staircases(
        blocks=np.zeros((nodes, 3), dtype=np.int64),
        rows=np.empty((_FIRST_ROWS, max(count - 1, 1)), dtype=np.int64),
        touched=np.empty(nodes, dtype=np.int32),
        state=np.zeros(3, dtype=np.int64),
    )
    queue, bar = Queue.new(keys=width), np.full(count, UNREACHED)
    # Merging needs the first costs as they are.
    order = Order(0, 0) if epsilon or count == 1 else _order(*ceilings[:2])
    growth, stopped = Growth(run, [*labels, *stairs, *queue]), None
    # An end that no path reaches would hold the bar up for ever.
    awaited = ends[:0] if rooms is None else ends[rooms[ends, 0] >= 0]
    rooms = np.empty((0, count), dtype=np.int64) if rooms is None else rooms
    try:
        done = False
        while not done:
            settled = int(labels.state[SETTLED])
            run.check(f"{settled:,} labels")
            growth.reserve(labels.totals, settled, 1)
            growth.reserve(labels.links, 0, len(labels.totals))
            growth.reserve(stairs.rows, int(stairs.state[USED]), 2 * int(stairs.state[LARGEST]) + 2)
            growth.reserve_queue(queue, graph.most_arcs + 1)
            if len(awaited) and labels.nodes[awaited, COUNT].all():
                bar = labels.totals[labels.nodes[awaited, LAST], :count].max(axis=0)
            bounds = Bounds(rooms, tuple(bar.tolist()) if count == 2 else bar)
            work, merging = max(_ARCS_PER_CALL, len(awaited)), epsilon * _MERGING
            done = kernels.spread(graph, labels, stairs, queue, bounds, order, merging, work)
    except LimitReached as stop:
        stopped = stop.status
    return Spread(stopped, labels, ends, graph.arcs, count, epsilon)


def _order(first: int, second: int) -> Order:
    """For the ceilings of the first two criteria."""
    shift = min(second.bit_length(), 62 - first.bit_length())
    return Order(shift, second.bit_length() - shift)


def _chosen(
    apexes: NDArray[np.int64], costs: NDArray[np.int64], sizes: NDArray[np.intp], epsilon: float
) -> NDArray[np.intp]:
    rows = np.empty(len(costs), dtype=np.intp)
    return rows[: kernels.choose(apexes.copy(), costs.copy(), sizes, epsilon, rows)]
