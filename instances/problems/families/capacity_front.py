"""What a front of length against capacity tells: its extreme points and its quickest paths."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from instances.base import arguments
from instances.base.doors import door
from instances.base.errors import InputError
from instances.problems.base.paths import Path
from instances.problems.families.hull import lower_hull

if TYPE_CHECKING:
    from instances.problems.base.results import Result

_LARGEST = Fraction(sys.float_info.max)


@dataclass(frozen=True)
class SigmaRange:
    """A range of sigma in which one path of the front is the quickest.

    Examples:
        >>> rows = [("a", "b", 2, 10), ("a", "b", 4, 20), ("a", "b", 5, 40)]
        >>> network = mosp.Network.from_arcs(rows, ["length", "capacity"])
        >>> details = mosp.solve(network, mosp.MaxCapacity("a", "b")).details
        >>> details.sigma_ranges[0]
        SigmaRange(low=0.0, high=40.0, row=0, length=2, capacity=10)
    """

    low: float
    """The least sigma of the range."""
    high: float
    """The greatest, which may be `inf`."""
    row: int
    """The path's row in the front."""
    length: float
    """The path's length."""
    capacity: float
    """The path's capacity."""


@dataclass(frozen=True)
class Nearest:
    """An efficient path, and its neighbours on the front where it has them.

    Examples:
        >>> rows = [("a", "b", 2, 10), ("a", "b", 4, 20), ("a", "b", 5, 40)]
        >>> network = mosp.Network.from_arcs(rows, ["length", "capacity"])
        >>> details = mosp.solve(network, mosp.MaxCapacity("a", "b")).details
        >>> near = details.nearest(length=2.5)
        >>> near.narrower, near.path.arcs, near.wider.arcs
        (None, (0,), (1,))
    """

    path: Path
    """The nearest path."""
    narrower: Path | None
    """The next path with less capacity, which is shorter."""
    wider: Path | None
    """The next path with more capacity, which is longer."""


@dataclass(frozen=True)
class CapacityFront:
    """The details of `MaxCapacity`.

    Examples:
        >>> rows = [("a", "b", 2, 10), ("a", "b", 4, 20), ("a", "b", 5, 40)]
        >>> network = mosp.Network.from_arcs(rows, ["length", "capacity"])
        >>> details = mosp.solve(network, mosp.MaxCapacity("a", "b")).details
        >>> details.extreme
        (True, False, True)

    References:
        Boffey, Williams, Pelegrín and Fernández, *The maximum capacity shortest path problem:
        generation of efficient solution sets*.
    """

    extreme: tuple[bool, ...] = field(metadata={"per_path": True})
    """Whether each row is a corner of the convex hull of (length, -capacity)."""
    extreme_inverse: tuple[bool, ...] = field(metadata={"per_path": True})
    """The same for (length, 1 / capacity), which holds wherever `extreme` does."""
    sigma_ranges: tuple[SigmaRange, ...]
    """The quickest path for every sigma from 0 to `inf`."""
    _paths: Sequence[Path] = field(repr=False, compare=False)

    def nearest(self, *, capacity: float | None = None, length: float | None = None) -> Nearest:
        """The path nearest to a `capacity` or a `length`. Of two as near, the better in it.

        Args:
            capacity: The capacity to come near to.
            length: The length to come near to, in place of `capacity`.

        Examples:
            >>> rows = [("a", "b", 2, 10), ("a", "b", 4, 20), ("a", "b", 5, 40)]
            >>> network = mosp.Network.from_arcs(rows, ["length", "capacity"])
            >>> details = mosp.solve(network, mosp.MaxCapacity("a", "b")).details
            >>> details.nearest(capacity=25).path.costs
            {'length': 4, 'capacity': 20}
        """
        if (capacity is None) == (length is None):
            raise InputError("Give one target: nearest(capacity=...) or nearest(length=...).")
        paths = list(self._paths)
        rows = range(len(paths))
        if length is None:
            position, target = 1, arguments.number("capacity", capacity, infinite=True)
            rows = rows[::-1]
        else:
            position, target = 0, arguments.number("length", length, infinite=True)
        values = [list(path.costs.values())[position] for path in paths]
        row = len(paths) - 1
        if target < values[-1]:
            finite = (row for row in rows if values[row] < math.inf)
            exact = arguments.as_typed
            row = min(finite, key=lambda row: abs(exact(values[row]) - exact(target)), default=row)
        narrower, path, wider = [None, *paths, None][row : row + 3]
        assert path is not None
        return Nearest(path, narrower, wider)

    def plot(self, result: Result, ax: Any) -> None:
        """Draw the front with its extreme points, and the quickest time against sigma."""
        door("CapacityFront.plot")(self, result, ax)


def describe_front(
    lengths: Sequence[Fraction], headways: Sequence[Fraction], paths: Sequence[Path]
) -> CapacityFront:
    """The details of a front, from each row's exact length and 1 / capacity."""
    inverse = lower_hull([*zip(lengths, headways, strict=True)])
    if headways[-1]:
        extreme = lower_hull([(x, -1 / y) for x, y in zip(lengths, headways, strict=True)])
    else:
        # Any mix with an unlimited path dominates the rows between it and the first.
        extreme = sorted({0, len(lengths) - 1})
    changes = [
        float(min((lengths[wider] - lengths[row]) / (headways[row] - headways[wider]), _LARGEST))
        for row, wider in pairwise(inverse)
    ]
    ranges = [
        SigmaRange(low, high, row, *paths[row].costs.values())
        for row, (low, high) in zip(inverse, pairwise([0.0, *changes, math.inf]), strict=True)
    ]
    marks = [tuple(np.isin(range(len(paths)), rows).tolist()) for rows in (extreme, inverse)]
    return CapacityFront(marks[0], marks[1], tuple(ranges), paths)
