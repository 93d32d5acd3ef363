"""The keys that each node has settled, in blocks that vector registers compare at once.

A node's rows are a sorted part and then a tail, in the order of arrival. Invariant: no candidate
to come has a lower first key than a row of the sorted part. So that part ignores the first key,
keeps only the rows that no other covers in the rest, and rises in the second key. With three
criteria it is a staircase, in which one block decides. A block's unused rows cover nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.tuple import tuple_setitem
from numpy.typing import NDArray

from algorithms.engine.compiling import inner_kernel, kernel, signed, step, unsigned
from algorithms.engine.instructions_kernel import LANES, covering, either

START, SIZE, SORTED, CAPACITY = range(4)
"""A node's columns. `START` and `CAPACITY` count blocks, and the others rows."""

Keys = tuple[Any, ...]
Blocks = NDArray[Any]


class Sets(NamedTuple):
    nodes: NDArray[Any]
    blocks: Blocks
    blank: Keys
    """The keys of an unused row. Kernels are compiled for the length and type of this tuple."""


class Bench(NamedTuple):
    """Where one thread sorts a set. Each array has room for the whole of it."""

    merged: Blocks
    newcomers: Blocks
    ranking: NDArray[Any]
    """Three rows to sort the tail in. `_rank` says what they hold."""


@step
def keys_at(blocks: Blocks, row: int, like: Keys) -> Keys:
    block, lane = unsigned(row) // unsigned(LANES), unsigned(row) % unsigned(LANES)
    for k in range(len(like)):
        like = tuple_setitem(like, k, blocks[block, k, lane])
    return like


@step
def put(blocks: Blocks, row: int, keys: Keys) -> None:
    block, lane = unsigned(row) // unsigned(LANES), unsigned(row) % unsigned(LANES)
    for k in range(len(keys)):
        blocks[block, k, lane] = keys[k]


@step
def append(blocks: Blocks, row: int, keys: Keys, blank: Keys) -> None:
    """Write the row after the last, and blank the rest of a block that it begins."""
    if row & (LANES - 1) == 0:
        for k in range(len(blank)):
            for lane in range(LANES):
                blocks[unsigned(row) // unsigned(LANES), k, lane] = blank[k]
    put(blocks, row, keys)


@step
def blocks_for(rows: int) -> int:
    return signed(unsigned(rows + LANES - 1) // unsigned(LANES))


@step
def scan(blocks: Blocks, start: int, stop: int, keys: Keys, skip_first: bool) -> bool:
    """Whether a row in these blocks covers `keys`. The last blocks are the likeliest to."""
    while stop > start:
        stop -= 1
        if covering(blocks, stop, keys, skip_first):
            return True
    return False


@step
def is_covered(sets: Sets, node: int, keys: Keys) -> bool:
    """Whether a label settled at `node` is no worse than `keys`."""
    at = unsigned(node)
    start, ordered = signed(sets.nodes[at, START]), signed(sets.nodes[at, SORTED])
    stop = start + blocks_for(sets.nodes[at, SIZE])
    return _sorted_part_covers(sets.blocks, start, ordered, keys) or scan(
        sets.blocks, start + ordered // LANES, stop, keys, False
    )


@step
def effort_of_check(sets: Sets, node: int) -> int:
    """An estimate of the work of `is_covered`."""
    size, ordered = signed(sets.nodes[node, SIZE]), signed(sets.nodes[node, SORTED])
    rows = size - (ordered if len(sets.blank) == 3 else ordered * 3 // 4)
    return 5 + rows * len(sets.blank) // 128


@step
def _sorted_part_covers(blocks: Blocks, start: int, rows: int, keys: Keys) -> bool:
    """Only its whole blocks are read: the rest shares a block with the tail."""
    last, count = start, rows // LANES
    if count == 0:
        return False
    while count > 1:
        half = count >> 1
        last = either(blocks[unsigned(last + half), 1, 0] <= keys[1], last + half, last)
        count -= half
    return scan(blocks, last if len(keys) == 3 else start, last + 1, keys, True)


@step
def copy_blocks(origin: Blocks, start: int, destination: Blocks, place: int, count: int) -> None:
    for block in range(count):
        for k in range(origin.shape[1]):
            for lane in range(LANES):
                value = origin[unsigned(start + block), k, lane]
                destination[unsigned(place + block), k, lane] = value


@kernel
def close_ranks(sets: Sets, nodes: NDArray[np.int32], place: int) -> int:
    """Move the sets of these nodes, which rise in `START`, down to `place`. Gives the next one."""
    for node in nodes:
        start, count = signed(sets.nodes[node, START]), blocks_for(signed(sets.nodes[node, SIZE]))
        if start > place:
            copy_blocks(sets.blocks, start, sets.blocks, place, count)
        sets.nodes[node, START] = place
        place += sets.nodes[node, CAPACITY]
    return place


@step
def tidy(sets: Sets, node: int, bench: Bench, floor: int) -> None:
    """Move the tail's rows whose first key is at most `floor` to the sorted part, if it pays."""
    size, ordered = signed(sets.nodes[node, SIZE]), signed(sets.nodes[node, SORTED])
    if _is_worth_sorting(size - ordered, ordered):
        _sort_tail(sets, node, bench, floor)


@inner_kernel
def _sort_tail(sets: Sets, node: int, bench: Bench, floor: int) -> None:
    nodes, blocks, blank = sets
    first = signed(nodes[node, START]) * LANES
    tail, stop = first + nodes[node, SORTED], first + nodes[node, SIZE]
    count = 0
    for row in range(tail, stop):
        keys = keys_at(blocks, row, blank)
        bench.ranking[0, unsigned(count)], bench.ranking[1, unsigned(count)] = keys[1], row - first
        count += keys[0] <= floor
    if not _is_worth_sorting(count, tail - first):
        return
    _rank(bench.ranking, count)
    size = nodes[node, SORTED] = _merge(sets, first, tail, bench, count)
    for row in range(tail, stop):
        keys = keys_at(blocks, row, blank)
        if keys[0] > floor:
            append(bench.merged, size, keys, blank)
            size += 1
    nodes[node, SIZE] = size
    copy_blocks(bench.merged, 0, blocks, nodes[node, START], blocks_for(size))


@step
def _is_worth_sorting(newcomers: int, ordered: int) -> bool:
    """A merge costs as much as the sorted part is long, and each check as much as the tail is."""
    return newcomers * newcomers >= 200 + 64 * ordered


@step
def _rank(ranking: NDArray[Any], count: int) -> None:
    """Replace the keys in row 0 by the places in row 1, in the order of those keys.

    Counting the lesser keys is quadratic, but vectorised, and has no branch to mispredict.
    """
    for one in range(unsigned(count)):
        key, rank = ranking[0, one], np.int32(0)
        for other in range(unsigned(count)):
            rank = np.int32(rank + (ranking[0, other] < key))
        ranking[2, one] = rank
    for one in range(unsigned(count)):
        ranking[0, one] = -1
    for one in range(unsigned(count)):
        rank = ranking[2, one]
        while ranking[0, unsigned(rank)] >= 0:
            rank += 1
        ranking[0, unsigned(rank)] = ranking[1, one]


@step
def _merge(sets: Sets, first: int, tail: int, bench: Bench, count: int) -> int:
    """Merge the sorted part and the ranked newcomers, less the covered rows. Gives the size."""
    blocks, blank = sets.blocks, sets.blank
    old, new, size, kept, least = first, 0, 0, 0, blank[-1]
    while old < tail or new < count:
        row = first + bench.ranking[0, unsigned(min(new, count - 1))]
        is_less = keys_at(blocks, row, blank)[1] <= keys_at(blocks, old, blank)[1]
        is_new = (old == tail) | ((new < count) & is_less)
        keys = keys_at(blocks, either(is_new, row, old), blank)
        old, new = old + (not is_new), new + is_new
        if len(blank) == 3:
            append(bench.merged, size, keys, blank)
            size, least = size + (keys[-1] < least), min(least, keys[-1])
        elif not scan(bench.newcomers, 0, blocks_for(kept), keys, True):
            append(bench.merged, size, keys, blank)
            size += 1
            if is_new:
                append(bench.newcomers, kept, keys, blank)
                kept += 1
    append(bench.merged, size, blank, blank)
    return size
