"""The labels that each node has settled, for dominance checks.

Labels arrive in lexicographic order, so the first criterion can no longer tell them apart and only
the rest is kept. Invariant: a node's rows do not cover one another, and rise in their first column.
With two criteria that leaves one number; with three, a staircase in which one row decides.

A vector is passed as a row of queue entries, so that it need not be copied. `width` is the
number of criteria less one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.compiling import step, unsigned
from algorithms.engine.queue_kernel import KEY

SIZE, START, CAPACITY = range(3)
USED, LARGEST, TOUCHED = range(3)
_REST = KEY + 1


class Staircases(NamedTuple):
    blocks: NDArray[np.int64]
    """Each node's block of `rows`, all zeros at first. With two criteria, `START` is the number."""
    rows: NDArray[np.int64]
    touched: NDArray[np.int32]
    """The nodes that have a block, so that only they need resetting."""
    state: NDArray[np.int64]


@step
def rows_needed(stairs: Staircases) -> int:
    """The rows that must exist before the next `settle`."""
    return stairs.state[USED] + 2 * (stairs.state[LARGEST] + 1)


@step
def is_covered(
    stairs: Staircases, node: int, vectors: NDArray[np.int64], vector: int, width: int
) -> bool:
    """Whether a label settled at `node` is no worse than the vector."""
    size, start = stairs.blocks[node, SIZE], stairs.blocks[node, START]
    rows = stairs.rows
    if size == 0 or width == 0:
        return size > 0
    if width == 1:
        return start <= vectors[vector, _REST]
    stop = _rows_up_to(rows, start, size, vectors[vector, _REST])
    if width == 2:
        return stop > start and rows[unsigned(stop - 1), 1] <= vectors[vector, _REST + 1]
    for row in range(stop - 1, start - 1, -1):
        # One test of three signs is mispredicted far less often than three tests.
        signs = _spare(rows, row, vectors, vector, 1) | _spare(rows, row, vectors, vector, 2)
        if signs | _spare(rows, row, vectors, vector, width - 1) >= 0:
            k = 3
            while k < width and _spare(rows, row, vectors, vector, k) >= 0:
                k += 1
            if k == width:
                return True
    return False


@step
def _spare(
    rows: NDArray[np.int64], row: int, vectors: NDArray[np.int64], vector: int, k: int
) -> int:
    return vectors[vector, unsigned(_REST + k)] - rows[unsigned(row), unsigned(k)]


@step
def settle(
    stairs: Staircases, node: int, vectors: NDArray[np.int64], vector: int, width: int
) -> None:
    """Add a vector that is not covered, and drop the rows that it covers."""
    blocks, rows = stairs.blocks, stairs.rows
    size = blocks[node, SIZE]
    if width <= 1:
        _touch(stairs, node)
        blocks[node, SIZE], blocks[node, START] = 1, vectors[vector, KEY + width]
        return
    make_room(stairs, node, size + 1, width)
    start = blocks[node, START]
    place = _rows_up_to(rows, start, size, vectors[vector, _REST] - 1)
    stop = start + size
    if width == 2:
        # On a staircase the covered rows follow one another.
        past = place
        while past < stop and rows[unsigned(past), 1] >= vectors[vector, _REST + 1]:
            past += 1
        _move(rows, past, place + 1, stop - past, width)
        stop += place + 1 - past
    else:
        kept = place
        for row in range(place, stop):
            k = 1
            while k < width and rows[unsigned(row), k] >= vectors[vector, _REST + k]:
                k += 1
            if k < width:
                _move(rows, row, kept, 1, width)
                kept += 1
        _move(rows, place, place + 1, kept - place, width)
        stop = kept + 1
    for k in range(width):
        rows[unsigned(place), k] = vectors[vector, _REST + k]
    blocks[node, SIZE] = stop - start


@step
def _rows_up_to(rows: NDArray[np.int64], start: int, size: int, value: int) -> int:
    """The end of the block's rows whose first column is at most `value`."""
    while size > 1:
        half = size >> 1
        start += half * (rows[unsigned(start + half - 1), 0] <= value)
        size -= half
    return start + (size > 0 and rows[unsigned(start), 0] <= value)


@step
def make_room(stairs: Staircases, node: int, size: int, width: int) -> None:
    """Let the node's block hold `size` rows, moving it to one of twice that if it cannot."""
    blocks, state = stairs.blocks, stairs.state
    if size > blocks[node, CAPACITY]:
        _touch(stairs, node)
        _move(stairs.rows, blocks[node, START], state[USED], blocks[node, SIZE], width)
        blocks[node, START], blocks[node, CAPACITY] = state[USED], 2 * size
        state[USED] += 2 * size
        state[LARGEST] = max(state[LARGEST], 2 * size)


@step
def _touch(stairs: Staircases, node: int) -> None:
    if stairs.blocks[node, SIZE] == 0:
        stairs.touched[stairs.state[TOUCHED]] = node
        stairs.state[TOUCHED] += 1


@step
def _move(rows: NDArray[np.int64], origin: int, destination: int, count: int, width: int) -> None:
    """Move rows, which may overlap their new place."""
    if origin == destination:
        return
    for done in range(count):
        offset = done if destination < origin else count - 1 - done
        for k in range(unsigned(width)):
            rows[unsigned(destination + offset), k] = rows[unsigned(origin + offset), k]
