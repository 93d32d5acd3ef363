"""One sweep: settle all candidates below a first key, a node at a time, towards the target.

A label's keys are its costs plus its node's bounds, less the ideal point, so they never fall along
a path. Within a band, a label may be settled and later be dominated, which only wastes work.

Invariant: each nondominated path is covered by a candidate that waits on it, or by a label of the
target. The target is visited last, when no other node has a candidate in the band. So its labels
are final, and the threads can read them while they sweep.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.engine import queue_kernel as heap
from algorithms.engine.compiling import kernel, signed, step, unsigned
from algorithms.engine.instructions_kernel import LANES
from algorithms.engine.queue_kernel import EMPTY, KEY, NODE, Queue
from algorithms.engine.scope_kernel import Scope, is_outside, slots
from algorithms.label_setting.bands import inbox_kernel as inbox
from algorithms.label_setting.bands import sets_kernel as sets
from algorithms.label_setting.bands.inbox_kernel import (
    BLOCKS,
    LABELS,
    LEAST,
    PAGE,
    PARENT,
    ROWS,
    SLOT,
    STAMP,
    TOP,
    WAITING,
    Inboxes,
)
from algorithms.label_setting.bands.merging_kernel import Merging, merge
from algorithms.label_setting.bands.sets_kernel import CAPACITY, SIZE, START, Bench, Keys, Sets
from algorithms.label_setting.labels_kernel import SLOT_BITS, Bounds, bound

DONE, TIRED, NEEDS_ROOM, CROWDED, TOO_NARROW = range(5)
"""How a sweep ends."""
UNQUEUED, WORK, BENCH_ROWS, ARRIVED, VISITS, SETTLED, MADE, READ = range(8)
ZONES = 256


class Shared(NamedTuple):
    sets: Sets
    inboxes: Inboxes
    trail: NDArray[np.int64]
    limits: Keys
    most_key: int
    """A key from here on may have been cut short, to keep sums within its type."""
    most_in_batch: int
    target: int
    zone_width: int
    """A node's zone is its bound in the first criterion, divided by this."""


class Worker(NamedTuple):
    """What one thread has to itself."""

    queue: Queue
    """The nodes to visit, from the farthest to the nearest."""
    batch: NDArray[Any]
    """The candidates of the node being visited, and in the last row one that leaves it."""
    bench: Bench
    outbox: int
    """A spare node, for the candidates of nodes that are the other thread's."""
    leases: NDArray[np.int64]
    state: NDArray[np.int64]
    efforts: NDArray[np.int64]
    """The work done in each zone."""


class Sweep(NamedTuple):
    number: int
    floor: int
    """No candidate has a lower first key."""
    top: int
    """Those up to this first key are due."""
    width: int
    """That of the band."""
    nearest: int
    farthest: int
    """The thread has the nodes whose first bound is at least `nearest`, and below this."""
    closing: bool
    """Whether it has all nodes, and ends with the target."""


@kernel
def sweep_nodes(
    scope: Scope,
    bounds: Bounds,
    shared: Shared,
    worker: Worker,
    sweep: Sweep,
    merging: Merging | None,
) -> int:
    """Visit nodes until none has a candidate that is due, or `state[WORK]` is used up."""
    state, queue, nodes = worker.state, worker.queue, shared.sets.nodes
    for node in shared.inboxes.listed[: state[UNQUEUED]]:
        if sweep.nearest <= bound(bounds, 0, signed(node)) < sweep.farthest:
            _queue_if_due(bounds, shared, queue, sweep, signed(node))
    state[UNQUEUED] = 0
    while state[WORK] > 0:
        entry = heap.peek(queue)
        if entry == EMPTY:
            return DONE
        node = queue.entries[unsigned(entry), NODE]
        if _is_crowded(shared, node, sweep.top):
            return CROWDED
        if not _has_room(scope, shared, worker, node):
            return NEEDS_ROOM
        heap.pop(queue)
        heap.release(queue, entry)
        nodes[node, STAMP] = -1
        effort = _visit(scope, bounds, shared, worker, sweep, node, merging)
        if effort < 0:
            return TOO_NARROW
        state[WORK] -= effort
        worker.efforts[min(bound(bounds, 0, node) // shared.zone_width, ZONES - 1)] += effort
    return TIRED


@step
def _visit(
    scope: Scope,
    bounds: Bounds,
    shared: Shared,
    worker: Worker,
    sweep: Sweep,
    node: int,
    merging: Merging | None,
) -> int:
    """Settle and extend a node's due candidates. Gives the work done, or -1 if a key is too large.

    A unit of work is about the time that one waiting candidate takes to read.
    """
    state, width = worker.state, _width(shared, merging)
    waiting = signed(shared.sets.nodes[node, WAITING])
    sets.tidy(shared.sets, node, worker.bench, sweep.floor)
    due = inbox.take_due(shared.inboxes, worker.leases, node, sweep.top, worker.batch, width)
    made = _uncovered(shared, worker, node, due, width)
    count = _sift(shared, worker, node, made, width)
    if count < 0:
        return -1
    effort = 40 + waiting + due * sets.effort_of_check(shared.sets, node)
    effort += made * (6 + made // 48 + sets.effort_of_check(shared.sets, shared.target))
    if merging is not None:
        effort += count * (12 + count // 32)
        count = merge(worker.batch, count, worker.bench, shared.sets.blank, merging, bounds, node)
    state[READ], state[MADE] = state[READ] + waiting, state[MADE] + made
    if count:
        _settle(shared, worker, node, count)
        if node == shared.target:
            state[ARRIVED] = count
            sets.tidy(shared.sets, node, worker.bench, sweep.top)
        else:
            _extend(scope, bounds, shared, worker, sweep, node, count, merging)
    return effort + count * (8 + 3 * (scope.core_stops[node] - scope.graph.first[node]))


@step
def _queue_if_due(bounds: Bounds, shared: Shared, queue: Queue, sweep: Sweep, node: int) -> None:
    nodes, at = shared.sets.nodes, unsigned(node)
    is_due = nodes[at, TOP] and nodes[at, LEAST] <= sweep.top
    if is_due and nodes[at, STAMP] != sweep.number and (sweep.closing or node != shared.target):
        nodes[at, STAMP], entry = sweep.number, heap.new_entry(queue)
        place = bounds.radii[0] - bound(bounds, 0, node) + (node == shared.target)
        row = unsigned(entry)
        queue.entries[row, NODE], queue.entries[row, KEY] = node, place
        queue.entries[row, KEY + 1] = node
        heap.push(queue, entry)


@step
def _is_crowded(shared: Shared, node: int, due: int) -> bool:
    most, waiting = shared.most_in_batch, shared.sets.nodes[node, WAITING]
    return waiting > most and inbox.count_due(shared.inboxes, node, due) > most


@step
def _has_room(scope: Scope, shared: Shared, worker: Worker, node: int) -> bool:
    """Whether the visit fits, even if every candidate of the node is settled."""
    nodes, claimed, leases = shared.sets.nodes, shared.inboxes.claimed, worker.leases
    count = min(signed(nodes[node, WAITING]), shared.most_in_batch)
    arcs = scope.graph.first[node + 1] - scope.graph.first[node]
    rows = worker.state[BENCH_ROWS] = nodes[node, SIZE] + count + LANES
    return (
        inbox.lease(claimed, leases, ROWS, (arcs + 3) * (count + PAGE)) <= len(shared.inboxes.rows)
        and inbox.lease(claimed, leases, BLOCKS, 2 * rows // LANES + 2) <= len(shared.sets.blocks)
        and inbox.lease(claimed, leases, LABELS, count) <= len(shared.trail)
        and rows < len(worker.batch)
        and heap.has_room(worker.queue, arcs)
    )


@step
def _width(shared: Shared, merging: Merging | None) -> int:
    """The columns of a candidate, as a constant."""
    if merging is None:
        return len(shared.limits) + 2
    return 2 * len(shared.limits) + 2


@step
def _uncovered(shared: Shared, worker: Worker, node: int, count: int, width: int) -> int:
    """Keep the rows of the batch that the node's labels do not cover, and count them."""
    batch, kept = worker.batch, 0
    for row in range(count):
        keys = inbox.keys_of(batch, row, shared.limits)
        inbox.copy_row(batch, row, batch, kept, width)
        kept += not sets.is_covered(shared.sets, node, keys)
    return kept


@step
def _sift(shared: Shared, worker: Worker, node: int, count: int, width: int) -> int:
    """Keep what neither the rest of the batch nor the target covers. -1 if a key is too large."""
    batch, others, blank, kept = worker.batch, worker.bench.newcomers, shared.sets.blank, 0
    if count > 1:
        for row in range(count):
            sets.append(others, row, inbox.keys_of(batch, row, blank), blank)
    for row in range(count):
        keys = inbox.keys_of(batch, row, blank)
        if count > 1:
            # A row that is covered stays blank, so one of several equal rows is kept.
            others[unsigned(row) // unsigned(LANES), 0, unsigned(row) % unsigned(LANES)] = blank[0]
            if sets.scan(others, 0, sets.blocks_for(count), keys, False):
                continue
            others[unsigned(row) // unsigned(LANES), 0, unsigned(row) % unsigned(LANES)] = keys[0]
        if node == shared.target or not sets.is_covered(shared.sets, shared.target, keys):
            if max(keys) >= shared.most_key:
                return -1
            inbox.copy_row(batch, row, batch, kept, width)
            kept += 1
    return kept


@step
def _settle(shared: Shared, worker: Worker, node: int, count: int) -> None:
    """Add the batch to the node's set and to the trail. Each row's `PARENT` becomes its label."""
    (nodes, blocks, blank), batch = shared.sets, worker.batch
    size = signed(nodes[node, SIZE])
    if sets.blocks_for(size + count) > nodes[node, CAPACITY]:
        nodes[node, CAPACITY] = sets.blocks_for((size + count) * 3 // 2)
        start = inbox.take(worker.leases, BLOCKS, signed(nodes[node, CAPACITY]))
        sets.copy_blocks(blocks, nodes[node, START], blocks, start, sets.blocks_for(size))
        nodes[node, START] = start
    place = signed(nodes[node, START]) * LANES + size
    label = inbox.take(worker.leases, LABELS, count)
    for row in range(count):
        sets.append(blocks, place + row, inbox.keys_of(batch, row, blank), blank)
        link = (signed(batch[row, PARENT]) << SLOT_BITS) | batch[row, SLOT]
        shared.trail[unsigned(label + row)], batch[row, PARENT] = link, label + row
    nodes[node, SIZE] += count
    worker.state[VISITS] += 1
    worker.state[SETTLED] += count


@step
def _extend(
    scope: Scope,
    bounds: Bounds,
    shared: Shared,
    worker: Worker,
    sweep: Sweep,
    node: int,
    count: int,
    merging: Merging | None,
) -> None:
    """Post the batch along each arc."""
    graph, batch, rows, limits = scope.graph, worker.batch, shared.inboxes.rows, shared.limits
    width, spare = _width(shared, merging), len(batch) - 1
    for slot in slots(scope, node):
        end = signed(graph.ends[slot])
        if is_outside(scope, end):
            continue
        for k in range(len(limits)):
            rise = graph.costs[slot, k] + bound(bounds, k, end) - bound(bounds, k, node)
            batch[spare, k] = min(rise, shared.most_key)
        rises, level = inbox.keys_of(batch, spare, limits), bound(bounds, 0, end)
        is_ours = sweep.nearest <= level < sweep.farthest
        # Most candidates that go back, or that would wait for long, are not worth their row.
        is_doubtful = is_ours and (level >= bound(bounds, 0, node) or rises[0] > sweep.width)
        receiver, back = end if is_ours else worker.outbox, (graph.first[end], graph.first[end + 1])
        # Each page of the outbox is for one node, so that it can be handed over as it is.
        apart = not is_ours
        for row in range(unsigned(count)):
            # A merged label stands for paths from other neighbours too.
            useful = merging is not None or not back[0] <= batch[row, width - 1] < back[1]
            keys = inbox.plus(inbox.keys_of(batch, row, limits), rises)
            for k in range(len(limits)):
                useful &= keys[k] <= limits[k]
            if not useful or (is_doubtful and sets.is_covered(shared.sets, end, keys)):
                continue
            first = signed(keys[0])
            place = unsigned(inbox.post(shared.inboxes, worker.leases, receiver, first, apart))
            apart = False
            for k in range(len(limits)):
                rows[place, k] = keys[k]
            for k in range(len(limits), width - 1):
                rows[place, k] = batch[row, k]
            rows[place, width - 1] = slot
        if is_ours:
            _queue_if_due(bounds, shared, worker.queue, sweep, end)
