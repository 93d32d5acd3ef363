"""A column as exact costs: whole multiples of one unit, so that sums and ties are exact."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from instances.columns import as_number, is_empty
from instances.errors import InputError, show, warn

if TYPE_CHECKING:
    from instances.network import Network

DIGITS = 12
"""Significant digits kept of a non-integer column's largest finite value."""

TOLERANCE = 1e-9
"""The relative difference within which two sums of a non-integer column count as a tie."""

NOTABLE = 1e-6
"""Rounding that moves a cost by more than this share of itself draws a warning."""

MOST_UNITS = 2**61
"""No path costs this many units, so three such sums still add up within int64."""


@dataclass(frozen=True, eq=False)
class Costs:
    """Arc `a` costs `units[a] * unit`. An arc whose cell is `inf` has 0 units and is `closed`."""

    name: str
    units: NDArray[np.int64]
    unit: Fraction
    closed: NDArray[np.bool_] | None
    integer: bool
    """Whether the column holds whole numbers only. Its `unit` is then 1."""
    rounded: bool
    """Whether rounding moved a value by more than the noise of floating point."""
    ceiling: int
    """No simple path costs more units than this."""

    def value(self, units: int) -> float:
        """A number of units in the column's own terms; an exact `int` for an integer column."""
        return int(units) if self.integer else float(int(units) * self.unit)

    def values(self, units: NDArray[np.int64]) -> NDArray[Any]:
        """`value` for an array."""
        if self.integer:
            return units
        # Dividing two exact floats rounds once: 3 tenths give 0.3, where 3 * 0.1 does not.
        if max(self.unit.numerator, self.unit.denominator) < 2**53 > units.max(initial=0):
            return units * float(self.unit.numerator) / self.unit.denominator
        return np.array([self.value(count) for count in units.tolist()], dtype=np.float64)

    def units_within(self, limit: Fraction) -> int:
        """The most units that meet `limit`, itself in units.

        A limit such as 1.15 * 100 falls a hair short of what it means, and so does an exact
        limit against rounded costs. Both are still met.
        """
        noise = min(abs(limit) / 10**13, Fraction(1, 4))
        return math.floor(limit + (abs(limit) * Fraction(TOLERANCE) if self.rounded else noise))


def exact_costs(network: Network, name: str, *, quiet: bool = False) -> Costs:
    """Check column `name` and hold it as `Costs`. Use `Network.costs`, which keeps the answer.

    With `quiet`, it is for the caller to warn of rounding.
    """
    if name == "hops" and name not in network.columns:
        ones = network.column(name)
        return Costs(name, ones, Fraction(1), None, True, False, network.num_nodes)
    values, closed = _finite_values(network, name)
    if values.dtype.kind == "f" and values.max(initial=0) <= 2**53 and not (values % 1).any():
        values = values.astype(np.int64)
    dearest = np.zeros(network.num_nodes, dtype=values.dtype)
    np.maximum.at(dearest, network.tails, values)
    if values.dtype.kind == "f":
        return _decimal_costs(network, name, values, closed, dearest, quiet)
    # The sum in floats only shows that the exact one does not overflow.
    if dearest.sum(dtype=np.float64) >= 2 * MOST_UNITS or dearest.sum() >= MOST_UNITS:
        raise _too_large(network, name, int(values.argmax()))
    return Costs(name, values, Fraction(1), closed, True, False, int(dearest.sum()))


def _finite_values(network: Network, name: str) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """The column's numbers with 0 in place of `inf`, and where those were."""
    values = network.column(name)
    if values.dtype == object:
        numbers = [as_number(cell) for cell in values]
        for arc, number in enumerate(numbers):
            if number is None or number < 0:
                raise _bad_cost(network, name, arc)
            if isinstance(number, int) and number >= MOST_UNITS:
                raise _too_large(network, name, arc)
        closed = np.array([number == math.inf for number in numbers], dtype=bool)
        values = np.array([0 if number == math.inf else number for number in numbers])
        return values, closed if closed.any() else None
    if not (values >= 0).all():
        raise _bad_cost(network, name, int(np.argmin(values >= 0)))
    closed = np.isinf(values)
    return (np.where(closed, 0, values), closed) if closed.any() else (values, None)


def _decimal_costs(
    network: Network,
    name: str,
    values: NDArray[np.float64],
    closed: NDArray[np.bool_] | None,
    dearest: NDArray[np.float64],
    quiet: bool,
) -> Costs:
    places = DIGITS - 1 - math.floor(math.log10(values.max()))
    # Only beyond two million nodes can twelve digits overflow a sum.
    while _shift(dearest, places).sum() + len(dearest) >= MOST_UNITS:
        places -= 1
    scaled = _shift(values, places)
    units = np.rint(scaled).astype(np.int64)
    moved = np.abs(scaled - units)
    np.divide(moved, scaled, out=moved, where=scaled > 0)
    worst = int(moved.argmax())
    if moved[worst] > NOTABLE and not quiet:
        warn(
            f"{network.locate(worst, name)}: {show(name)} is {values[worst]}, which is rounded to "
            f"{float(int(units[worst]) / Fraction(10) ** places)}: a column keeps {DIGITS} digits "
            f"of its largest value, {values.max()}. To close an arc, give it the cost inf."
        )
    factor = int(np.gcd.reduce(units))
    units //= factor
    units.flags.writeable = False
    ceiling = int(np.rint(_shift(dearest, places)).astype(np.int64).sum()) // factor
    unit = factor / Fraction(10) ** places
    return Costs(name, units, unit, closed, False, bool(moved[worst] > 1e-15), ceiling)


def _shift(values: NDArray[np.float64], places: int) -> NDArray[np.float64]:
    """`values * 10**places`, also where that power is beyond floating point."""
    return values * 10.0**places if places <= 300 else values * 1e300 * 10.0 ** (places - 300)


def _bad_cost(network: Network, name: str, arc: int) -> InputError:
    cell = network.column(name)[arc]
    if is_empty(cell):
        fault = "is empty or NaN. Give it a number, or inf to close the arc"
    elif as_number(cell) is None:
        fault = f"is {show(cell)}, which is not a number. Correct it, or choose other criteria"
    else:
        fault = f"is {cell}, but costs cannot be negative"
    return InputError(f"{network.locate(arc, name)}: {show(name)} {fault}.")


def _too_large(network: Network, name: str, arc: int) -> InputError:
    return InputError(
        f"{network.locate(arc, name)}: {show(name)} is {network.column(name)[arc]}, too large to "
        "add up exactly: a path must cost under 2^61. Use a larger unit, or inf to close an arc."
    )
