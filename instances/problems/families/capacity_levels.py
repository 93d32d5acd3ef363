"""A column as capacities. They are compared and never added, so each keeps all of its digits."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show
from instances.network import Network
from instances.network.cells import as_given, unstretched
from instances.network.columns import as_number, is_empty

_NOISE = 2.0**-51
"""The relative difference of 0.1 + 0.2 from 0.3 and the like, which is no difference."""

_LARGEST_EXACT = 2**53


@dataclass(frozen=True, eq=False)
class Capacities:
    """Arc `a` has the capacity `values[levels[a]]`. The values rise, and may end with `inf`."""

    name: str
    values: list[float]
    levels: NDArray[np.int64]

    def level_of(self, least: float) -> int:
        """The first level that is open and has a capacity of at least `least`."""
        floor = least if isinstance(least, int) else least * (1 - _NOISE)
        return max(bisect_left(self.values, floor), int(self.values[:1] == [0]))


def capacities_of(network: Network, name: str) -> Capacities:
    """Column `name`, checked and ranked once for each network."""
    return network.derived(("capacities", name), lambda: _rank(network, name))


def _rank(network: Network, name: str) -> Capacities:
    numbers = _numbers(network, name)
    distinct = np.unique(numbers)
    levels = distinct.searchsorted(numbers)
    if distinct.dtype.kind == "f":
        lower, upper = distinct[:-1], distinct[1:]
        twins = (lower >= upper * (1 - _NOISE)) & (upper < lower + 1)
        for level in np.flatnonzero(twins)[::-1]:
            distinct[level] = min(distinct[level : level + 2].tolist(), key=lambda x: len(repr(x)))
        firsts = np.append(True, ~twins)[: len(distinct)]
        distinct, levels = distinct[firsts], (np.cumsum(firsts) - 1)[levels]
    return Capacities(name, distinct.tolist(), levels)


def _numbers(network: Network, name: str) -> NDArray[Any]:
    def refusal(arc: int) -> InputError:
        place, cell = as_given(network, name, arc)
        number = as_number(cell)
        if is_empty(cell):
            fault = "is empty or NaN. Give it a number: 0 closes the arc, and inf is unlimited"
        elif number is None:
            fault = f"is {show(cell)}, which is not a number. Correct it, or name another column"
        elif number < 0:
            fault = f"is {cell}, but capacities cannot be negative"
        else:
            fault = f"is {cell}, too large (past 2^53) to report exactly. Use inf for unlimited"
        return InputError(f"{place}: {show(name)} {fault}.")

    cells = unstretched(network, name)
    if cells.dtype == object:
        numbers = [as_number(cell) for cell in cells]
        for arc, number in enumerate(numbers):
            if number is None or (isinstance(number, int) and abs(number) > _LARGEST_EXACT):
                raise refusal(arc)
        cells = np.array(numbers)
    good = (cells >= 0) & ((cells <= _LARGEST_EXACT) | (cells.dtype.kind == "f"))
    if not good.all():
        raise refusal(int(good.argmin()))
    return cells
