"""A column as exact costs: whole multiples of one unit, so that sums and ties are exact."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, replace
from decimal import Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show, warn
from instances.base.spelling import keyword
from instances.network.cells import as_given
from instances.network.columns import as_number, is_empty
from instances.network.rounding import DIGITS, NOISE, Rounding
from instances.network.units import in_units, whole_multiples

if TYPE_CHECKING:
    from instances.network.network import Network

NOTABLE = 1e-6
"""Rounding that moves a cost by more than this share of itself draws a warning."""

MOST_UNITS = 2**61
"""No path costs this many units, so three such sums still add up within int64."""

_MOST_SIGNED_UNITS = 2**59
"""The same between a column's least and most, which leaves room for its reduced costs."""

_MOST_DECIMAL_UNITS = 2**58
"""The most where the unit is ours to choose, with room for several paths and for stations."""

_LEAST_DIGITS = 12
"""The digits that a rounded column's smallest value keeps, where sums allow."""


@dataclass(frozen=True, eq=False)
class Costs:
    """Arc `a` costs `units[a] * unit`. An arc whose cell is `inf` has 0 units and is `closed`."""

    name: str
    units: NDArray[np.int64]
    unit: Fraction
    closed: NDArray[np.bool_] | None
    integer: bool
    """Whether the column holds whole numbers only. Its `unit` is then 1."""
    ceiling: int
    """No simple path costs more units than this."""
    rounding: Rounding | None = None
    """The error that the arcs carry, unless all are whole multiples of `unit` as they are."""
    last_place: Fraction = Fraction(1)
    """A step in the column's last digit, in units."""
    floor: int = 0
    """No simple path costs fewer units than this. It is below 0 only if some arc is."""
    offset: int = 0
    """On reduced costs, what a whole path costs beyond the units of its arcs."""

    @property
    def rounded(self) -> bool:
        return self.rounding is not None

    def value(self, units: int) -> float:
        """A number of units in the column's own terms; an exact `int` for an integer column."""
        total = int(units) + self.offset
        return total if self.integer else float(total * self.unit)

    def values(self, units: NDArray[np.int64]) -> NDArray[Any]:
        """`value` for an array."""
        units = units + self.offset if self.offset else units
        if self.integer:
            return units
        # Dividing two exact floats rounds once: 3 tenths give 0.3, where 3 * 0.1 does not.
        above, below = self.unit.as_integer_ratio()
        if max(above * int(max(units.max(initial=1), -units.min(initial=0))), below) < 2**53:
            return units * float(above) / below
        return np.array([count * above / below for count in units.tolist()], dtype=np.float64)

    def reach(self, total: int) -> int:
        """The most units that tie with `total`, which is negated where more is better."""
        if self.rounding is None:
            return total
        return total + int(2 * self.rounding.error(float(abs(total + self.offset))))

    def reaches(self, totals: NDArray[np.int64]) -> NDArray[np.int64]:
        """`reach` for an array."""
        if self.rounding is None:
            return totals
        sizes = np.abs(totals + self.offset).astype(np.float64)
        return totals + (2 * self.rounding.error(sizes)).astype(np.int64)

    def is_positive(self, total: int) -> bool:
        """Whether `total` is above 0, and by more than arcs that cancel can have been rounded."""
        cancels = self.rounding is not None and self.rounding.cancelled > 0
        return total + self.offset > (self.reach(total) - total if cancels else 0)

    def is_negative(self, total: int) -> bool:
        """Whether `total` is below 0, and by more than arcs that cancel can have been rounded."""
        return self.reach(total) + self.offset < 0

    def units_within(self, limit: Fraction, paths: int = 1) -> int:
        """The most units with which `paths` arc-disjoint paths meet `limit`, itself in units.

        A limit such as 1.15 * 100, or a sum of floats, falls a hair short of what it means. It is
        still met, as long as that hair is well under the column's last digit.
        """
        if self.integer and limit.denominator == 1:
            return limit.numerator - self.offset
        if limit < 0 and not (self.floor or self.offset):
            return math.floor(limit)
        size = abs(limit)
        slack = min(size / 10**13, self.last_place / 4)
        if self.rounding:
            # Adding up floats leaves an error that grows with their number, as ours does.
            error = self.rounding.error(float(min(size, Fraction(2**63))), paths)
            slack = Fraction(error) + size * Fraction(4 * NOISE)
        elif not self.integer and size < 2**63 and not _is_typed(size * self.unit):
            slack = max(slack, size * Fraction(NOISE))
        return math.floor(limit + slack) - self.offset


def _is_typed(number: Fraction) -> bool:
    """Whether `number` has few enough digits for a float to hold them all."""
    return Context(prec=DIGITS, Emax=9999).divide(number.numerator, number.denominator) == number


def signed_costs(
    network: Network, name: str, *, upward: bool = False, quiet: bool = False
) -> Costs:
    """`Network.costs` for a column that may have negative cells.

    With `upward`, rounding lowers no cost, so a cycle that costs nothing cannot turn negative.
    With `quiet`, it is for the caller to warn of rounding.
    """

    def build() -> Costs:
        values, closed = _finite_values(network, name, signed=True)
        if values.min(initial=0) >= 0:
            return exact_costs(network, name, quiet=True) if quiet else network.costs(name)
        sizes = _held(network, name, np.abs(values), closed, quiet=quiet)
        units, rounding = np.where(values < 0, -sizes.units, sizes.units), sizes.rounding
        if rounding and upward:
            exact = in_units(values, sizes.unit)
            units = np.ceil(exact + NOISE * np.abs(exact)).astype(np.int64)
            rounding = Rounding.of(np.abs(exact), np.abs(units), network.num_nodes)
        units.flags.writeable = False
        ceiling, depth = (int(dearest_steps(network, side).sum()) for side in (units, -units))
        if ceiling + depth >= _MOST_SIGNED_UNITS and sizes.integer:
            raise _too_large(network, name, int(sizes.units.argmax()), "2^58 either way")
        rounding = rounding and replace(rounding, cancelled=2.0 * depth)
        return replace(sizes, units=units, ceiling=ceiling, floor=-depth, rounding=rounding)

    return network.derived(("signed costs", name, upward, quiet), build)


def dearest_steps(network: Network, values: NDArray[Any]) -> NDArray[Any]:
    """By node, the most of 0 and of the `values` of the arcs that leave it."""
    dearest = np.zeros(network.num_nodes, dtype=values.dtype)
    np.maximum.at(dearest, network.tails, values)
    return dearest


def exact_costs(network: Network, name: str, *, quiet: bool = False) -> Costs:
    """Check column `name` and hold it as `Costs`. Use `Network.costs`, which keeps the answer.

    With `quiet`, it is for the caller to warn of rounding.
    """
    if name == "hops" and name not in network.columns:
        ones = network.column(name)
        return Costs(name, ones, Fraction(1), None, True, network.num_nodes)
    return _held(network, name, *_finite_values(network, name), quiet=quiet)


def _held(
    network: Network,
    name: str,
    values: NDArray[Any],
    closed: NDArray[np.bool_] | None,
    quiet: bool,
) -> Costs:
    if values.dtype.kind == "f" and values.max(initial=0) <= 2**53 and not (values % 1).any():
        values = values.astype(np.int64)
    dearest = dearest_steps(network, values)
    if values.dtype.kind == "f":
        return _decimal_costs(network, name, values, closed, dearest, quiet)
    # The sum in floats only shows that the exact one does not overflow.
    if dearest.sum(dtype=np.float64) >= 2 * MOST_UNITS or dearest.sum() >= MOST_UNITS:
        raise _too_large(network, name, int(values.argmax()))
    return Costs(name, values, Fraction(1), closed, True, int(dearest.sum()))


def _finite_values(
    network: Network, name: str, signed: bool = False
) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """The column's numbers with 0 in place of `inf`, and where those were."""
    values, least = network.column(name), -sys.float_info.max if signed else 0
    if values.dtype == object:
        numbers = [as_number(cell) for cell in values]
        for arc, number in enumerate(numbers):
            if number is None or number < least:
                raise _bad_cost(network, name, arc)
            if isinstance(number, int) and abs(number) >= MOST_UNITS:
                raise _too_large(network, name, arc)
        closed = np.array([number == math.inf for number in numbers], dtype=bool)
        values = np.array([0 if number == math.inf else number for number in numbers])
        return values, closed if closed.any() else None
    if not (values >= least).all():
        raise _bad_cost(network, name, int(np.argmin(values >= least)))
    if signed and values.dtype.kind == "i" and values.min(initial=0) <= -MOST_UNITS:
        raise _too_large(network, name, int(values.argmin()))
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
    largest = float(values.max())
    most = _MOST_DECIMAL_UNITS / float((dearest / largest).sum())
    rounding = None
    if found := whole_multiples(values, most):
        units, unit = found
    else:
        unit = _rounding_unit(values, most)
        exact = in_units(values, unit)
        units = np.rint(exact).astype(np.int64)
        rounding = Rounding.of(exact, units, network.num_nodes)
        notable = np.abs(exact - units) > NOTABLE * exact
        if notable.any() and not quiet:
            arc = int(notable.argmax())
            sign = -1 if (as_number(network.column(name)[arc]) or 0) < 0 else 1
            warn(
                f"{network.locate(arc, name)}: {show(name)} is {sign * values[arc]}, which is "
                f"rounded to {float(sign * int(units[arc]) * unit)}: sums cannot hold more digits "
                f"beside the column's largest value, {largest}. To close an arc, give it the cost "
                "inf."
            )
    factor = 1 if rounding else int(np.gcd.reduce(units[:1000]))
    if factor != 1:
        factor = int(np.gcd.reduce(units))
        units //= factor
    units.flags.writeable = False
    ceiling = int(dearest_steps(network, units).sum())
    return Costs(name, units, unit * factor, closed, False, ceiling, rounding, Fraction(1, factor))


def _rounding_unit(values: NDArray[np.float64], most: float) -> Fraction:
    """The power of ten to round to, of which the largest value may have `most`."""
    largest = math.log10(values.max())
    smallest = math.log10(values.min(where=values > 0, initial=math.inf))
    wanted = min(math.floor(largest) + 1 - DIGITS, math.floor(smallest) + 1 - _LEAST_DIGITS)
    return Fraction(10) ** max(wanted, math.ceil(largest - math.log10(most)))


def _bad_cost(network: Network, name: str, arc: int) -> InputError:
    place, cell = as_given(network, name, arc)
    if is_empty(cell):
        fault = "is empty or NaN. Give it a number, or inf to close the arc"
    elif as_number(cell) is None:
        fault = f"is {show(cell)}, which is not a number. Correct it, or choose other criteria"
    elif as_number(cell) == -math.inf:
        fault = "is -inf. Give it a finite number, or inf to close the arc"
    else:
        fault = (
            f"is {cell}, but costs cannot be negative. A problem over sums of criteria takes them "
            f"with {keyword('allow_negative', True)}"
        )
    return InputError(f"{place}: {show(name)} {fault}.")


def _too_large(network: Network, name: str, arc: int, most: str = "2^61") -> InputError:
    return InputError(
        f"{network.locate(arc, name)}: {show(name)} is {network.column(name)[arc]}, too large to "
        f"add up exactly: a path must cost under {most}. Use a larger unit, or inf to close an arc."
    )
