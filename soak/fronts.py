"""The judge of a whole front."""

from collections.abc import Sequence

import mosp
from soak.exact import Vector, dominates
from soak.question import require


def check_part(found: Sequence[Vector], front: Sequence[Vector], rounded: Sequence[int]) -> None:
    """A stopped run holds points of the front, in order.

    Where a point ties with a better one in a `rounded` criterion, only the whole front tells so.
    """
    for point in set(found) - set(front):
        better = [other for other in front if dominates(other, point)]
        is_near = better and all(any(other[k] == point[k] for k in rounded) for other in better)
        require(
            is_near or (rounded and not better), "a stopped front's point is wrong", point, front
        )
    require(rounded or len(set(found)) == len(found), "front has a repeated point", found, front)
    rows = [row[0] for row in found]
    require(rows == sorted(rows), "front out of order", found, front)


def check_front(result: mosp.Result, found: Sequence[Vector], front: Sequence[Vector]) -> None:
    """`found` has the exact vectors of the result's paths, and `front` the right ones, in order.

    A program that could not prove its front says `approximate`, and then claims only its paths.
    """
    status = str(result.status)
    if not front:
        require(status == "infeasible" and not found, "a front where there is none", status, [])
        return
    require(status != "infeasible", "wrong infeasible", status, front)
    if status != "approximate" or result.solver is None:
        require(status == "optimal", "unexpected status", status, "optimal")
        require(set(front) <= set(found), "front lacks a point", found, front)
        require(len(found) == len(front), "front has a dominated or repeated point", found, front)
        rows = [row[0] for row in found]
        require(rows == sorted(rows), "front out of order", found, front)
