"""The arrays of the two label kernels, and the loops that resume those within a run's limits."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.growth import Growth
from algorithms.engine.queue_kernel import KEY, LINK, Queue
from algorithms.engine.scope_kernel import Scope
from algorithms.label_setting.labels_kernel import (
    FOUND,
    MADE,
    SETTLED,
    SLOT_BITS,
    Bounds,
    Labels,
    set_labels,
)
from algorithms.label_setting.layers_kernel import (
    COUNT_BITS,
    FORGOTTEN,
    OPEN_SIZE,
    STOP,
    Layers,
    set_layers,
)
from algorithms.label_setting.staircase_kernel import LARGEST, USED, Staircases
from instances.base.run import LimitReached, Run
from instances.network.costs import Costs

_WORK_PER_CALL = 500_000
_MOST_LAYER_ROWS = 2**19


def new_labels(count: int, blocks: NDArray[np.int64], touched: NDArray[np.int32]) -> Labels:
    """No labels yet, for `count` criteria, over the arrays that have a row for each node."""
    rows = np.empty((4096, count - 1), dtype=np.int64)
    return Labels(
        Queue.new(keys=count, capacity=4096),
        Staircases(blocks, rows, touched, state=np.zeros(3, dtype=np.int64)),
        trail=np.empty(8192, dtype=np.int64),
        found=np.empty((256, count + 1), dtype=np.int64),
        scratch=np.empty((2, KEY + count), dtype=np.int64),
        state=np.zeros(3, dtype=np.int64),
    )


def used_again(labels: Labels, run: Run) -> Labels | None:
    """A finished search's arrays, emptied, unless they are more than `run` may hold."""
    try:
        run.check_memory(held_bytes(labels))
    except LimitReached:
        return None
    labels.queue.clear()
    labels.stairs.state[:] = labels.state[:] = 0
    return labels


def held_bytes(labels: Labels) -> int:
    return sum(array.nbytes for array in _growing(labels))


def one_by_one(
    scope: Scope,
    bounds: Bounds,
    labels: Labels,
    ends: tuple[int, int],
    run: Run,
    *,
    wanted: int,
    patience: float = math.inf,
    most_queued: float = math.inf,
    running: Collection[Labels] = (),
) -> bool:
    """Set labels until `wanted` paths are found.

    False if that makes over `patience` labels, or has over `most_queued` waiting at once. The
    memory limit also counts the labels that other threads are `running` for the same query.
    """
    work = int(min(patience, 4 * most_queued, _WORK_PER_CALL))
    while True:
        is_done = set_labels(scope, bounds, labels, *ends, wanted, work)
        # Also when it is done, since the pauses depend on how large the arrays happen to be.
        if labels.state[MADE] > patience or labels.queue.most_held() > most_queued:
            return False
        if is_done:
            return True
        others = (a for other in list(running) if other is not labels for a in _growing(other))
        growth = _growth(labels, run, *others)
        _resume(scope, labels, growth, run, rows=int(labels.stairs.state[LARGEST]) + 1)


def counts_steps(column: Costs) -> bool:
    """Whether all arcs cost one to four equal steps, as with hops, so that layers are large."""
    step = int(np.gcd.reduce(column.units))
    fits = column.ceiling < 2**COUNT_BITS and column.units.max(initial=0) <= 4 * step
    closed = 0 if column.closed is None else np.count_nonzero(column.closed)
    return bool(fits and np.count_nonzero(column.units) + closed == len(column.units))


def in_layers(
    scope: Scope, bounds: Bounds, labels: Labels, ends: tuple[int, int], run: Run, counter: int
) -> bool:
    """Set all labels for three criteria, of which `counter` counts steps.

    False where the layers explode: they would fill the memory before one reached the target.
    """
    source, target = ends
    second, third = (k for k in range(3) if k != counter)
    layers = Layers(
        (counter, second, third),
        costs=np.empty((len(labels.trail), 2), dtype=np.int64),
        opened=np.zeros((256, 3), dtype=np.int64),
        merged=np.empty((256, 3), dtype=np.int64),
        state=np.array([0, source, 1, 0]),
    )
    labels.queue.entries[:, STOP] = 0
    growth = _growth(labels, run, layers.costs, layers.opened, layers.merged)
    while not set_layers(scope, bounds, labels, layers, target, _WORK_PER_CALL):
        rows = int(layers.state[OPEN_SIZE] + labels.stairs.state[LARGEST])
        if rows > _MOST_LAYER_ROWS:
            return False
        _resume(scope, labels, growth, run, rows)
        if labels.state[SETTLED] - layers.state[FORGOTTEN] + rows > len(layers.costs):
            kept = _forget_extended(labels, layers)
            growth.reserve(layers.costs, kept, kept + rows)
        growth.reserve(layers.opened, rows, 0)
        growth.reserve(layers.merged, rows, 0)
    return True


def _forget_extended(labels: Labels, layers: Layers) -> int:
    """Drop the costs of the labels before any that is still queued, and count the rest."""
    entries, settled, before = labels.queue.entries, labels.state[SETTLED], layers.state[FORGOTTEN]
    oldest = (entries[entries[:, STOP] > 0, LINK] >> SLOT_BITS).min(initial=settled)
    layers.costs[: settled - oldest] = layers.costs[oldest - before : settled - before]
    layers.state[FORGOTTEN] = oldest
    return int(settled - oldest)


def _growth(labels: Labels, run: Run, *others: NDArray[np.int64]) -> Growth:
    return Growth(run, [*_growing(labels), *others])


def _growing(labels: Labels) -> list[NDArray[Any]]:
    return [*labels.queue, labels.stairs.rows, labels.trail, labels.found]


def _resume(scope: Scope, labels: Labels, growth: Growth, run: Run, rows: int) -> None:
    """Check the limits, and make room to settle `rows` more labels at one node."""
    state, stairs = labels.state, labels.stairs
    run.check(f"{state[SETTLED]:,} labels, {state[FOUND]:,} paths")
    growth.reserve_queue(labels.queue, scope.graph.most_arcs)
    growth.reserve_unset(labels.trail, state[SETTLED] + rows)
    growth.reserve(labels.found, state[FOUND], rows)
    if stairs.rows.size:
        growth.reserve_unset(stairs.rows, stairs.state[USED] + 2 * rows)
