"""Whether a mix of cost vectors covers a point, by the simplex method in exact integers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.problems.base.query import Totals


def is_inside(point: Sequence[float], rows: Sequence[Sequence[float]] | NDArray[Any]) -> bool:
    """Whether some convex combination of `rows` is nowhere worse than `point`."""
    if not len(rows):
        return False
    gaps = _in_integers([point, *rows])
    gaps = (gaps[1:] - gaps[0]).T
    if (gaps <= 0).all(axis=0).any():
        return True
    # The least over all mixes of the largest gap is the value of a game. With all payoffs made
    # positive, it is 1 over the largest sum of x >= 0 where payoffs @ x <= 1.
    lift = 1 - gaps.min()
    return _largest_sum(gaps + lift) * lift >= 1


def corners_of(front: Sequence[Totals]) -> list[Totals]:
    """Those vectors of a front in lexicographic order that no mix of the others covers."""
    if front and len(front[0]) == 2:
        return [front[row] for row in lower_hull(front)]
    kept: list[Totals] = []
    for row, vector in enumerate(front):
        if not is_inside(vector, [*kept, *front[row + 1 :]]):
            kept.append(vector)
    return kept


def lower_hull(points: Sequence[Sequence[Any]]) -> list[int]:
    """The rows at the corners of the lower hull of exact points (x, y), in order of rising x."""
    rows: list[int] = []
    for row, point in enumerate(points):
        while len(rows) > 1 and not _bends(points[rows[-2]], points[rows[-1]], point):
            rows.pop()
        rows.append(row)
    return rows


def _bends(left: Sequence[Any], middle: Sequence[Any], right: Sequence[Any]) -> bool:
    """Whether `middle` lies below the line between its neighbours."""
    (a, b), (c, d), (e, f) = left, middle, right
    return (c - a) * (f - b) > (d - b) * (e - a)


def _in_integers(rows: Sequence[Sequence[float]]) -> NDArray[Any]:
    """The rows over a common denominator, as Python's integers."""
    table = np.array([row.tolist() if isinstance(row, np.ndarray) else row for row in rows], object)
    if all(type(value) is int for value in table.flat):
        return table
    exact = [Fraction(value) for value in table.flat]
    denominator = math.lcm(*(value.denominator for value in exact))
    return np.array([int(value * denominator) for value in exact], object).reshape(table.shape)


def _largest_sum(payoffs: NDArray[Any]) -> Fraction:
    """The most that x >= 0 can add up to where `payoffs @ x <= 1`. No payoff is under 1.

    The tableau is held as integers over the last pivot, which divides each new entry.
    """
    count, width = payoffs.shape
    tableau = np.zeros((count + 1, width + count + 1), dtype=object)
    tableau[:count, :width], tableau[:count, -1], tableau[-1, :width] = payoffs, 1, -1
    tableau[range(count), range(width, width + count)] = 1
    divisor = 1
    while tableau[-1, (column := tableau[-1, :-1].argmin())] < 0:
        # Ties in the ratio test are broken lexicographically, which rules out cycling.
        _, row = min(
            ([Fraction(n, line[column]) for n in (line[-1], *line[width:-1])], row)
            for row, line in enumerate(tableau[:count])
            if line[column] > 0
        )
        line, pivot = tableau[row].copy(), tableau[row, column]
        tableau = (tableau * pivot - np.outer(tableau[:, column], line)) // divisor
        tableau[row], divisor = line, pivot
    return Fraction(tableau[-1, -1], divisor)
