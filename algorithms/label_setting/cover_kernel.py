"""Choosing few paths that cover given points within a factor: a greedy set cover.

Points and paths are both sorted by their first cost. A path covers a point if it costs no more
than the point's `reaches`, and each point has a path that does. Both tables have a row for each
criterion, so that vector registers compare many points or paths at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.compiling import kernel, step, unsigned

_MOST_RIVALS = 64


class Cover(NamedTuple):
    reaches: NDArray[np.int64]
    costs: NDArray[np.int64]
    firsts: NDArray[np.int64]
    """For each point, the first and the last path that can cover it."""
    lasts: NDArray[np.int64]
    times_covered: NDArray[np.int64]
    chosen: NDArray[np.bool_]
    rivals: NDArray[np.int64]
    nearby: NDArray[np.int64]
    signs: NDArray[np.int64]
    """Scratch, with an entry for each point and for each path."""
    least: NDArray[np.int64]
    """Scratch, with an entry for each criterion."""


@kernel
def choose(cover: Cover, point: int, work: int) -> int:
    """Cover the points from `point` on, for about `work` comparisons. Gives the next point."""
    while point < len(cover.times_covered) and work > 0:
        if cover.times_covered[point] == 0:
            best = _best_path(cover, point)
            cover.chosen[best] = True
            work -= 16 * _count(cover, best, 1)
        point += 1
    return point


@kernel
def drop_needless(cover: Cover, path: int, work: int) -> int:
    """Let go of the paths from `path` on whose points all have another. Gives the next path."""
    while path < len(cover.chosen) and work > 0:
        if cover.chosen[path]:
            start, stop = _window(cover, path, path)
            work -= 2 * (stop - start)
            while start < stop and (
                cover.times_covered[start] > 1 or not _covers(cover, path, start)
            ):
                start += 1
            if start == stop:
                cover.chosen[path] = False
                _count(cover, path, -1)
        path += 1
    return path


@kernel
def drop_dominated(
    costs: NDArray[np.int64],
    kept: NDArray[np.bool_],
    signs: NDArray[np.int64],
    path: int,
    work: int,
) -> int:
    """Unmark the paths from `path` on that an earlier one covers. Gives the next path."""
    while path < len(kept) and work > 0:
        # With two criteria, the last path kept decides.
        start = path - 1 if len(costs) == 2 and path else 0
        while not kept[start]:
            start -= 1
        _compare(costs, start, path, costs[:, path], -1, signs)
        common = -1
        for other in range(unsigned(start), unsigned(path)):
            common &= signs[other]
        kept[path], work = common < 0, work - (path - start)
        path += 1
    return path


@step
def _best_path(cover: Cover, point: int) -> int:
    """Of the paths that cover `point`, the one that covers most points that have none yet."""
    rivals, nearby, signs, least = cover.rivals, cover.nearby, cover.signs, cover.least
    first, path, count, near = cover.firsts[point], cover.lasts[point], 0, 0
    _compare(cover.costs, first, path + 1, cover.reaches[:, point], -1, signs)
    while path >= first and count < _MOST_RIVALS:
        rivals[count] = path
        count, path = count + (signs[unsigned(path)] >= 0), path - 1
    if count == 1:
        return rivals[0]
    for k in range(len(least)):
        least[k] = cover.costs[k, rivals[0]]
        for rival in rivals[:count]:
            least[k] = min(least[k], cover.costs[k, rival])
    stop = _window(cover, rivals[count - 1], rivals[0])[1]
    _compare(cover.reaches, point, stop, least, 1, signs)
    for other in range(unsigned(point), unsigned(stop)):
        nearby[unsigned(near)] = other
        near += (signs[other] >= 0) & (cover.times_covered[other] == 0)
    best, most = rivals[0], 0
    for rival in rivals[:count]:
        gain = 0
        for other in nearby[:near]:
            gain += _covers(cover, rival, other)
        if gain > most:
            best, most = rival, gain
    return best


@step
def _count(cover: Cover, path: int, change: int) -> int:
    start, stop = _window(cover, path, path)
    _compare(cover.reaches, start, stop, cover.costs[:, path], 1, cover.signs)
    for point in range(unsigned(start), unsigned(stop)):
        cover.times_covered[point] += change * (cover.signs[point] >= 0)
    return stop - start


@step
def _window(cover: Cover, first: int, last: int) -> tuple[int, int]:
    """The points that a path from `first` to `last` can cover."""
    return _below(cover.lasts, first), _below(cover.firsts, last + 1)


@step
def _below(rising: NDArray[np.int64], value: int) -> int:
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rising[middle] < value else (low, middle)
    return low


@step
def _compare(
    table: NDArray[np.int64],
    start: int,
    stop: int,
    vector: NDArray[np.int64],
    side: int,
    signs: NDArray[np.int64],
) -> None:
    """Make `signs` negative for the columns anywhere below `vector`, or for side -1 above it."""
    for k in range(len(table)):
        value, row = vector[k], table[k]
        for column in range(unsigned(start), unsigned(stop)):
            signs[column] = (signs[column] if k else 0) | side * (row[column] - value)


@step
def _covers(cover: Cover, path: int, point: int) -> bool:
    signs = 0
    for k in range(unsigned(len(cover.costs))):
        signs |= cover.reaches[k, unsigned(point)] - cover.costs[k, unsigned(path)]
    return signs >= 0
