"""Shortest paths whose ties in length go to a second key: the width, a sum, or an aging risk.

A slot's costs are its length and its part in that key. Every rule keeps the order of two equally
long paths as they are extended, and never lowers the key where the length stays.

Invariant: entries leave the queue in the order of both keys, so the first to leave for a node
holds its best path. The node is then settled, and has a link.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.kernels.adjacency import UNREACHED, Adjacency
from algorithms.kernels.compiling import kernel, step
from algorithms.kernels.queue import (
    EMPTY,
    KEY,
    LINK,
    NODE,
    Queue,
    has_room,
    new_entry,
    peek,
    pop,
    push,
    release,
)

LARGEST, SUM, AGING = range(3)
"""The second key: the largest of the slots' parts, their sum, or the sum of part * distance."""

STARTED, RADIUS, SCANNED, FRONT, BACK = range(5)
UNSETTLED = -1
NEVER_LISTED, UNLISTED = -2, -1

_LIMB = 31
_LOW = 2**_LIMB - 1
_WORD = 2 ** (2 * _LIMB) - 1


class Labels(NamedTuple):
    distances: NDArray[np.int64]
    ties: NDArray[np.int64]
    """The second key; under `AGING`, its high word."""
    links: NDArray[np.int64]
    """The parent in the high half, and the slot from there in the low half."""
    state: NDArray[np.int64]
    queue: Queue


class Task(NamedTuple):
    rule: int
    root: int
    goal: int
    """Where to stop; -1 for a whole tree."""
    limit: int
    """The greatest length of interest, below `UNREACHED`."""
    most_part: int
    """A node's slots are taken up to the first whose part is greater."""
    guide: NDArray[np.int64]
    radius: int
    """min(guide[node], radius) is a consistent bound on the length that remains."""


@kernel
def settle(graph: Adjacency, labels: Labels, task: Task, work: int) -> bool:
    """Dijkstra(h), for about `work` slots. False if it must go on."""
    queue, entries, distances = labels.queue, labels.queue.entries, labels.distances
    if not labels.state[STARTED]:
        labels.state[STARTED], distances[task.root] = 1, 0
        _offer(queue, task.root, 0, min(task.guide[task.root], task.radius), 0, 0)
    while work > 0 and has_room(queue, graph.most_arcs):
        entry = peek(queue)
        if entry == EMPTY:
            labels.state[RADIUS] = UNREACHED
            return True
        pop(queue)
        release(queue, entry)
        row = np.uint64(entry)
        node = entries[row, NODE]
        at = np.uint64(node)
        work -= 1
        if labels.links[at] != UNSETTLED:
            continue
        distance, tie, low = distances[at], entries[row, KEY + 1], entries[row, -1]
        labels.links[at], labels.ties[at] = entries[row, LINK], tie
        if node == task.goal:
            labels.state[RADIUS] = distance
            return True
        labels.state[SCANNED] += 1
        for slot in range(np.uint64(graph.first[at]), np.uint64(graph.first[np.uint64(node + 1)])):
            work -= 1
            part = graph.costs[slot, 1]
            if part > task.most_part:
                break
            end, further = np.uint64(graph.ends[slot]), distance + graph.costs[slot, 0]
            if further > distances[end]:
                continue
            key = further + (min(task.guide[end], task.radius) if task.radius else 0)
            if key > task.limit:
                continue
            distances[end] = further
            if task.rule == AGING:
                new_tie, new_low = _add_product(tie, low, part, further)
            else:
                new_tie = new_low = tie + part if task.rule == SUM else max(tie, part)
            _offer(queue, end, (node << 32) | np.int64(slot), key, new_tie, new_low)
    return False


@step
def _offer(queue: Queue, node: int, link: int, key: int, tie: int, low: int) -> None:
    entry = new_entry(queue)
    entries, row = queue.entries, np.uint64(entry)
    entries[row, NODE], entries[row, LINK], entries[row, KEY] = node, link, key
    # Only the queue of an `AGING` search has a third key. In any other, `tie` takes that place.
    entries[row, -1] = low
    entries[row, KEY + 1] = tie
    push(queue, entry)


@step
def _add_product(high: int, low: int, a: int, b: int) -> tuple[int, int]:
    """(high, low) + a * b in two words of 62 bits, since a and b may each have 61."""
    middle = (a >> _LIMB) * (b & _LOW) + (a & _LOW) * (b >> _LIMB)
    bottom = (a & _LOW) * (b & _LOW) + ((middle & _LOW) << _LIMB)
    low += bottom & _WORD
    carry = (middle >> _LIMB) + (bottom >> 2 * _LIMB) + (low >> 2 * _LIMB)
    return high + (a >> _LIMB) * (b >> _LIMB) + carry, low & _WORD


@kernel
def correct(
    graph: Adjacency, labels: Labels, task: Task, following: NDArray[np.int32], work: int
) -> bool:
    """A whole tree under `LARGEST`, by label correcting (D'Esopo and Pape). False if not done.

    `following` chains the list of nodes to scan, whose last follows itself. A node joins it at the
    back the first time, and at the front after that.
    """
    distances, ties, state = labels.distances, labels.ties, labels.state
    if not state[STARTED]:
        state[STARTED], distances[task.root], ties[task.root] = 1, 0, 0
        state[FRONT] = state[BACK] = following[task.root] = task.root
        labels.links[task.root] = 0
    while state[FRONT] != UNLISTED and work > 0:
        node = state[FRONT]
        state[FRONT] = UNLISTED if following[node] == node else following[node]
        following[node] = UNLISTED
        state[SCANNED] += 1
        work -= 1
        for slot in range(graph.first[node], graph.first[node + 1]):
            work -= 1
            if graph.costs[slot, 1] > task.most_part:
                break
            end, further = graph.ends[slot], distances[node] + graph.costs[slot, 0]
            tie = max(ties[node], graph.costs[slot, 1])
            if further > min(distances[end], task.limit):
                continue
            if further == distances[end] and tie >= ties[end]:
                continue
            distances[end], ties[end], labels.links[end] = further, tie, (node << 32) | slot
            if following[end] >= 0:
                continue
            if state[FRONT] == UNLISTED:
                state[FRONT] = state[BACK] = following[end] = end
            elif following[end] == NEVER_LISTED:
                following[state[BACK]] = following[end] = end
                state[BACK] = end
            else:
                following[end], state[FRONT] = state[FRONT], end
    return state[FRONT] == UNLISTED


@kernel
def walk_back(links: NDArray[np.int64], node: int, root: int, slots: NDArray[np.int32]) -> int:
    """Write the slots from `node` back to `root` into `slots`, and give their number."""
    count = 0
    while node != root:
        slots[count] = links[node] & _LOW
        node = links[node] >> 32
        count += 1
    return count
