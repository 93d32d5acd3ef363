"""The priority queue that all searches share: a radix heap in front of a small binary heap.

An entry is a row: `NODE`, `LINK` (the caller's own), and from `KEY` on its keys, of which the first
is never negative. Entries leave in lexicographic order of their keys.

Invariant: entries whose first key is at most `state[_FENCE]` are in the binary heap. Every other
lies in a bucket, chosen by the highest base-64 digit in which that key differs from the fence. So
the order is right for any keys, and it is fast where they rise, whatever their scale.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from algorithms.engine.compiling import prefetch, signed, step, unsigned

NODE, LINK, KEY = range(3)
EMPTY = -1

_FENCE, _BUCKET_START, _HEAPED, _HELD, _NEW_ROW, _FREE_ROW, _NEW_PAGE, _FREE_PAGE, _MASKS = range(9)
_LEVELS = 11
_BUCKETS = _MASKS + _LEVELS
_PAGE = 32
_SHORT_BUCKET = 6
_CROWDED_HEAP = 16


class Queue(NamedTuple):
    entries: NDArray[np.int64]
    heap: NDArray[np.int32]
    pages: NDArray[np.int64]
    """The buckets, as stacks of (key, entry) pairs. A page begins with the previous top."""
    state: NDArray[np.int64]
    """The counters, each level's mask of filled buckets, and each bucket's top in `pages`, or 0."""

    @classmethod
    def new(cls, keys: int, capacity: int = 1024) -> "Queue":
        """An empty queue whose entries have this many keys."""
        queue = cls(
            np.empty((capacity, KEY + keys), dtype=np.int64),
            np.empty(capacity, dtype=np.int32),
            np.empty(_page_words(capacity), dtype=np.int64),
            np.empty(_BUCKETS + 64 * _LEVELS, dtype=np.int64),
        )
        queue.clear()
        return queue

    def clear(self) -> None:
        self.state[:] = 0
        self.state[_FREE_ROW] = EMPTY

    def held(self) -> int:
        """The number of entries in use."""
        return int(self.state[_HELD])

    def most_held(self) -> int:
        """The most entries that were in use at once."""
        return int(self.state[_NEW_ROW])

    def fit(self) -> None:
        """Grow the other arrays in place, after `entries` has grown."""
        self.heap.resize(len(self.entries), refcheck=False)
        self.pages.resize(_page_words(len(self.entries)), refcheck=False)


def _page_words(capacity: int) -> int:
    return _PAGE * (capacity // (_PAGE // 2 - 1) + 64 * _LEVELS + 3)


@step
def has_room(queue: Queue, entries: int) -> bool:
    return queue.state[_HELD] + entries <= len(queue.entries)


@step
def new_entry(queue: Queue) -> int:
    """A row to fill and `push`. The caller has checked `has_room`."""
    state = queue.state
    state[_HELD] += 1
    entry = state[_FREE_ROW]
    if entry == EMPTY:
        entry = state[_NEW_ROW]
        state[_NEW_ROW] += 1
    else:
        state[_FREE_ROW] = queue.entries[unsigned(entry), NODE]
    return entry


@step
def release(queue: Queue, entry: int) -> None:
    """Give back the row of an entry that was popped."""
    queue.entries[unsigned(entry), NODE] = queue.state[_FREE_ROW]
    queue.state[_FREE_ROW] = entry
    queue.state[_HELD] -= 1


@step
def push(queue: Queue, entry: int) -> None:
    _place(queue, entry, queue.entries[unsigned(entry), KEY])


@step
def peek(queue: Queue) -> int:
    """The entry that leaves next, or `EMPTY`."""
    state = queue.state
    if state[_HEAPED] > _CROWDED_HEAP and state[_FENCE] > state[_BUCKET_START]:
        # The bucket that was taken whole has filled up since, so spread it after all.
        heaped, state[_HEAPED], state[_FENCE] = state[_HEAPED], 0, state[_BUCKET_START]
        for position in range(unsigned(heaped)):
            push(queue, signed(queue.heap[position]))
    while state[_HEAPED] == 0:
        if not _open_bucket(queue):
            return EMPTY
    return queue.heap[0]


@step
def pop(queue: Queue) -> None:
    """Take out the entry that `peek` just gave. Its row stays valid until `release`."""
    heap = queue.heap
    queue.state[_HEAPED] -= 1
    size = queue.state[_HEAPED]
    moved, hole = heap[unsigned(size)], 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        # The slot at `size` still holds `moved`, so the right child can always be read.
        child += _precedes(queue, heap[unsigned(child + 1)], heap[unsigned(child)])
        if not _precedes(queue, heap[unsigned(child)], moved):
            break
        heap[unsigned(hole)] = heap[unsigned(child)]
        hole = child
    heap[unsigned(hole)] = moved


@step
def _place(queue: Queue, entry: int, key: int) -> None:
    state, pages = queue.state, queue.pages
    if key <= state[_FENCE]:
        _heap_push(queue, entry)
        return
    level = signed(unsigned(63 - leading_zeros(key ^ state[_FENCE])) // unsigned(6))
    digit = (key >> (6 * level)) & 63
    bucket = unsigned(_BUCKETS + 64 * level + digit)
    top = state[bucket]
    if top & (_PAGE - 1) == 0:
        page = state[_FREE_PAGE]
        if page:
            state[_FREE_PAGE] = pages[unsigned(page)]
        else:
            page = state[_NEW_PAGE] = state[_NEW_PAGE] + _PAGE
        pages[unsigned(page)], top = top, page + 2
        state[unsigned(_MASKS + level)] |= 1 << digit
    pages[unsigned(top)], pages[unsigned(top + 1)] = key, entry
    state[bucket] = top + 2


@step
def _open_bucket(queue: Queue) -> bool:
    """Move the fence to the first filled bucket, and spread its entries. False if none is."""
    state, pages = queue.state, queue.pages
    level = 0
    while state[unsigned(_MASKS + level)] == 0:
        level += 1
        if level == _LEVELS:
            return False
    digit = trailing_zeros(state[unsigned(_MASKS + level)])
    state[unsigned(_MASKS + level)] ^= 1 << digit
    bucket = unsigned(_BUCKETS + 64 * level + digit)
    top, state[bucket] = state[bucket], 0
    page = (top - 1) & -_PAGE
    # A short bucket goes to the binary heap whole, which spares it the levels below.
    short = pages[unsigned(page)] == 0 and top - page <= 2 + 2 * _SHORT_BUCKET
    low_digits = (1 << (6 * level)) - 1
    state[_BUCKET_START] = pages[unsigned(top - 2)] & ~low_digits
    state[_FENCE] = state[_BUCKET_START] + (low_digits if short else 0)
    while top:
        page = (top - 1) & -_PAGE
        for pair in range(page + 2, top, 2):
            entry = pages[unsigned(pair + 1)]
            prefetch(queue.entries, entry)
            _place(queue, entry, pages[unsigned(pair)])
        top = pages[unsigned(page)]
        pages[unsigned(page)], state[_FREE_PAGE] = state[_FREE_PAGE], page
    return True


@step
def _heap_push(queue: Queue, entry: int) -> None:
    heap, hole = queue.heap, queue.state[_HEAPED]
    queue.state[_HEAPED] += 1
    while hole > 0 and _precedes(queue, entry, heap[unsigned((hole - 1) >> 1)]):
        heap[unsigned(hole)] = heap[unsigned((hole - 1) >> 1)]
        hole = (hole - 1) >> 1
    heap[unsigned(hole)] = entry


@step
def _precedes(queue: Queue, entry: int, other: int) -> bool:
    entries, first, second = queue.entries, unsigned(entry), unsigned(other)
    key, last = KEY, entries.shape[1] - 1
    while key < last and entries[first, unsigned(key)] == entries[second, unsigned(key)]:
        key += 1
    return entries[first, unsigned(key)] < entries[second, unsigned(key)]
