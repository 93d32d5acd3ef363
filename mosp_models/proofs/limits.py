"""The rows that hold exact sums within limits.

Invariant: a row never shuts out a path that meets its limit. It may let in one that does not,
which the exact check then finds.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mosp_models.backends.matrix import Indices, Mask, Matrix
from mosp_models.proofs.sums import Sum, scaled

RESOLUTION = 10**5
"""The most units in a row for which a solver's tolerances, near 1e-6, still see each unit."""

_DIGIT = 2**10
_HEADROOM = 0.25


@dataclass(frozen=True, eq=False)
class Limit:
    """`total` is at most `most`."""

    total: Sum
    most: int

    @property
    def room(self) -> int:
        return self.most - self.total.offset

    def is_met_by(self, columns: Indices) -> bool:
        return self.total.of(columns) <= self.most

    def is_narrowly_missed_by(self, columns: Indices) -> bool:
        """Whether a solver could take these columns to meet the limit, though they do not."""
        return 0 < (self.total.of(columns) - self.most) * RESOLUTION < abs(self.room)

    def allows(self, usable: Mask) -> Mask:
        """Those of the usable columns that do not break the limit all alone."""
        units = self.total.units
        return usable & (units <= self.room - units[usable & (self.total.floats < 0)].sum())

    def binds(self, usable: Mask) -> bool:
        """Whether a choice of usable columns can break the limit."""
        return bool(self.total.units[usable & (self.total.floats > 0)].sum() > self.room)

    def add_row(self, matrix: Matrix, usable: Mask) -> Matrix:
        """The limit as one row, scaled and a little loose if its numbers are large."""
        units, room = self._lowest_terms(usable)
        size = max(abs(room), abs(units).max(initial=0))
        if size <= RESOLUTION:
            return matrix.with_rows([units.astype(np.float64)], room)
        step = Fraction(size, RESOLUTION)
        row = scaled(units, step)
        row[(row > 0) & (row < 1e-3)] = 0
        return matrix.with_rows([row], float(room / step) + _HEADROOM)

    def add_digits(self, matrix: Matrix, usable: Mask) -> Matrix:
        """The limit as long addition: a row for each digit, joined by whole carries.

        Every number is small, so the solver sees each unit however large the limit is.
        """
        units, room = self._lowest_terms(usable)
        carry = None
        while True:
            last = max(abs(room), abs(units).max(initial=0)) <= _DIGIT
            if not last:
                matrix = matrix.with_columns(1, 0, int(usable.sum()) + 1, integer=True)
            row = np.zeros(matrix.width)
            row[: len(units)] = units if last else units % _DIGIT
            if carry is not None:
                row[carry] = 1
            if last:
                return matrix.with_rows([row], room)
            carry = matrix.width - 1
            row[carry] = -_DIGIT
            matrix = matrix.with_rows([row], room % _DIGIT)
            units, room = units // _DIGIT, room // _DIGIT

    def _lowest_terms(self, usable: Mask) -> tuple[NDArray[Any], int]:
        units = np.where(usable, self.total.units, 0)
        factor = abs(np.gcd.reduce(units, initial=0)) or 1
        return units // factor, self.room // factor


def lift_limits(matrix: Matrix, usable: Mask) -> tuple[Matrix, list[Limit]]:
    """Take out, as limits, the rows on flows alone whose numbers are too large or too small.

    Solvers call some models with such rows infeasible, though they are not.
    """
    count, sizes = len(usable), abs(matrix.rows)
    if not count:
        return matrix, []
    largest = (sizes[:, :count] * usable).max(axis=1).toarray().ravel()
    on_flows = sizes @ (np.arange(matrix.width) >= count) == 0
    wild = on_flows & (largest > 0) & ((largest > RESOLUTION) | (largest < 1e-3))
    limits = []
    for row in np.flatnonzero(wild):
        values = matrix.rows[[row], :count].toarray().ravel() * usable
        # Whole numbers are exact. Others get 50 bits, and room for the noise of their sums.
        bits, noise = (50 - math.frexp(largest[row])[1], count) if (values % 1).any() else (0, 0)
        units = np.array([round(value) for value in np.ldexp(values, bits).tolist()], dtype=object)
        for sign, side in ((1, matrix.row_upper[row]), (-1, matrix.row_lower[row])):
            if math.isfinite(side):
                most = math.floor(sign * Fraction(side) * Fraction(2) ** bits) + noise
                limits.append(Limit(Sum(sign * units), most))
    return (matrix.only_rows(~wild) if limits else matrix), limits
