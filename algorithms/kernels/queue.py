"""The priority queue that all searches share: a radix heap in front of a small binary heap.

An entry is a row: `NEXT`, `NODE`, `LINK` (the caller's own), and from `KEY` on its keys, of which
the first is never negative. Entries leave in lexicographic order of their keys.

Invariant: entries whose first key is at most `state[_FENCE]` are in the binary heap. Every other
lies in a bucket, chosen by the highest base-64 digit in which that key differs from the fence. So
the order is right for any keys, and it is fast where they rise, whatever their scale.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from algorithms.kernels.compiling import step

NEXT, NODE, LINK, KEY = range(4)
EMPTY = -1

_FENCE, _HEAPED, _HELD, _FRESH, _FREED, _MASKS = range(6)
_LEVELS = 11
_BUCKETS = _MASKS + _LEVELS
_SHORT_BUCKET = 8


class Queue(NamedTuple):
    entries: NDArray[np.int64]
    heap: NDArray[np.int32]
    state: NDArray[np.int64]
    """The counters, each level's mask of filled buckets, and each bucket's first entry."""

    @classmethod
    def new(cls, keys: int, capacity: int = 1024) -> "Queue":
        """An empty queue whose entries have this many keys."""
        queue = cls(
            np.empty((capacity, KEY + keys), dtype=np.int64),
            np.empty(capacity, dtype=np.int32),
            np.empty(_BUCKETS + 64 * _LEVELS, dtype=np.int64),
        )
        queue.clear()
        return queue

    def clear(self) -> None:
        self.state[:_BUCKETS] = 0
        self.state[_BUCKETS:] = EMPTY
        self.state[_FREED] = EMPTY

    def held(self) -> int:
        """The number of entries in use."""
        return int(self.state[_HELD])


@step
def has_room(queue: Queue, entries: int) -> bool:
    return queue.state[_HELD] + entries <= len(queue.entries)


@step
def new_entry(queue: Queue) -> int:
    """A row to fill and `push`. The caller has checked `has_room`."""
    state = queue.state
    state[_HELD] += 1
    entry = state[_FREED]
    if entry == EMPTY:
        entry = state[_FRESH]
        state[_FRESH] += 1
    else:
        state[_FREED] = queue.entries[np.uint64(entry), NEXT]
    return entry


@step
def release(queue: Queue, entry: int) -> None:
    """Give back the row of an entry that was popped."""
    queue.entries[np.uint64(entry), NEXT] = queue.state[_FREED]
    queue.state[_FREED] = entry
    queue.state[_HELD] -= 1


@step
def push(queue: Queue, entry: int) -> None:
    state = queue.state
    key = queue.entries[np.uint64(entry), KEY]
    if key <= state[_FENCE]:
        _heap_push(queue, entry)
        return
    level = (63 - leading_zeros(key ^ state[_FENCE])) // 6
    digit = (key >> (6 * level)) & 63
    bucket = np.uint64(_BUCKETS + 64 * level + digit)
    queue.entries[np.uint64(entry), NEXT] = state[bucket]
    state[bucket] = entry
    state[np.uint64(_MASKS + level)] |= 1 << digit


@step
def peek(queue: Queue) -> int:
    """The entry that leaves next, or `EMPTY`."""
    while queue.state[_HEAPED] == 0:
        if not _open_bucket(queue):
            return EMPTY
    return queue.heap[0]


@step
def pop(queue: Queue) -> None:
    """Take out the entry that `peek` just gave. Its row stays valid until `release`."""
    heap = queue.heap
    queue.state[_HEAPED] -= 1
    size = queue.state[_HEAPED]
    moved, hole = heap[np.uint64(size)], 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        # The slot at `size` still holds `moved`, so the right child can always be read.
        child += _precedes(queue, heap[np.uint64(child + 1)], heap[np.uint64(child)])
        if not _precedes(queue, heap[np.uint64(child)], moved):
            break
        heap[np.uint64(hole)] = heap[np.uint64(child)]
        hole = child
    heap[np.uint64(hole)] = moved


@step
def _open_bucket(queue: Queue) -> bool:
    """Move the fence to the first filled bucket, and spread its entries. False if none is."""
    state, entries = queue.state, queue.entries
    level = 0
    while state[np.uint64(_MASKS + level)] == 0:
        level += 1
        if level == _LEVELS:
            return False
    digit = trailing_zeros(state[np.uint64(_MASKS + level)])
    state[np.uint64(_MASKS + level)] ^= 1 << digit
    bucket = np.uint64(_BUCKETS + 64 * level + digit)
    entry = probe = state[bucket]
    state[bucket] = EMPTY
    for _ in range(_SHORT_BUCKET):
        probe = entries[np.uint64(probe), NEXT]
        if probe == EMPTY:
            break
    # A short bucket goes to the binary heap whole, which spares it the levels below.
    low_digits = (1 << (6 * level)) - 1
    end = entries[np.uint64(entry), KEY] | low_digits
    state[_FENCE] = end if probe == EMPTY else end - low_digits
    while entry != EMPTY:
        following = entries[np.uint64(entry), NEXT]
        push(queue, entry)
        entry = following
    return True


@step
def _heap_push(queue: Queue, entry: int) -> None:
    heap, hole = queue.heap, queue.state[_HEAPED]
    queue.state[_HEAPED] += 1
    while hole > 0 and _precedes(queue, entry, heap[np.uint64((hole - 1) >> 1)]):
        heap[np.uint64(hole)] = heap[np.uint64((hole - 1) >> 1)]
        hole = (hole - 1) >> 1
    heap[np.uint64(hole)] = entry


@step
def _precedes(queue: Queue, entry: int, other: int) -> bool:
    entries, first, second = queue.entries, np.uint64(entry), np.uint64(other)
    key, last = KEY, entries.shape[1] - 1
    while key < last and entries[first, np.uint64(key)] == entries[second, np.uint64(key)]:
        key += 1
    return entries[first, np.uint64(key)] < entries[second, np.uint64(key)]
