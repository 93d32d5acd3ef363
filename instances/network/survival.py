"""Survival as an additive criterion: probabilities multiply, so their logarithms add."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show
from instances.base.spelling import keyword
from instances.network.cells import as_given, unstretched
from instances.network.columns import as_number, is_empty
from instances.network.costs import Costs
from instances.network.equality import same_cells
from instances.network.network import Network, altered
from instances.network.rounding import DIGITS, NOISE

RISK = "neg_log_survival"
"""The criterion -ln(survival). It is known by its name, which outlasts any file format."""


@dataclass(frozen=True)
class Survival:
    """The details of an answer whose criteria include `neg_log_survival`.

    Examples:
        >>> rows = [("a", "b", 1, 0.5), ("a", "b", 2, 0.9)]
        >>> network = mosp.with_survival(mosp.Network.from_arcs(rows, ["time", "q"]), "q")
        >>> problem = mosp.Lexicographic("a", "b", criteria=["neg_log_survival"])
        >>> round(mosp.solve(network, problem).details.survival, 6)
        0.9
    """

    survival: float
    """The probability that all of the answer's arcs survive."""


@dataclass(frozen=True)
class FrontSurvival:
    """The details of a front whose criteria include `neg_log_survival`.

    Examples:
        >>> rows = [("a", "b", 1, 0.5), ("a", "b", 2, 0.9)]
        >>> network = mosp.with_survival(mosp.Network.from_arcs(rows, ["time", "q"]), "q")
        >>> problem = mosp.Pareto("a", "b", criteria=["time", "neg_log_survival"])
        >>> [round(each, 6) for each in mosp.solve(network, problem).details.survival]
        [0.5, 0.9]
    """

    survival: tuple[float, ...] = field(metadata={"per_path": True})
    """The probability that each path survives."""


def probability_of(risk: float) -> float:
    """The survival probability whose `neg_log_survival` is `risk`."""
    return math.exp(-risk)


def with_survival(
    network: Network,
    survival: str | None = None,
    *,
    failure_rate: str | None = None,
    time: str | None = None,
) -> Network:
    """`network` with the column `neg_log_survival`, which any additive problem can minimise.

    An arc that cannot survive is closed. Results that use the column give the probability itself in
    `details.survival`. Problems on the new network must name their criteria, since a probability is
    not a cost.

    Args:
        network: The network to add to.
        survival: The column of the probabilities q that each arc survives. The new column is -ln q.
        failure_rate: In place of `survival`, the column of the arcs' failure rates. The new column
            is then the rate times `time`.
        time: The column of the arcs' times, with `failure_rate`.

    Examples:
        >>> rows = [("a", "b", 1, 0.9), ("b", "c", 1, 0.9), ("a", "c", 1, 0.8)]
        >>> network = mosp.with_survival(mosp.Network.from_arcs(rows, ["time", "q"]), "q")
        >>> problem = mosp.Pareto("a", "c", criteria=["time", "neg_log_survival"])
        >>> front = mosp.solve(network, problem)
        >>> [round(probability, 6) for probability in front.details.survival]
        [0.8, 0.81]

    References:
        Tarapata (2007), *Selected multicriteria shortest path problems: an analysis of complexity,
        models and adaptation of standard algorithms*, sections 4.1 and 4.2.
    """
    if not isinstance(network, Network):
        raise InputError(
            f"The network is a {type(network).__name__}. Give a mosp.Network, from "
            "mosp.read(path) or one of the Network.from_ methods."
        )
    if RISK in network.columns:
        raise InputError(f"This network has {show(RISK)} already. Start from the one without it.")
    if survival is not None and failure_rate is None and time is None:
        risks = _logarithms(network, survival)
    elif survival is None and failure_rate is not None and time is not None:
        risks = _products(network, failure_rate, time)
    else:
        rates = f"a {keyword('failure_rate')} and a {keyword('time')}"
        raise InputError(f"Name a column of survival probabilities, or {rates}.")
    return altered(network.with_columns({RISK: risks}), has_default_criteria=False)


def risk_costs(network: Network, survival: str) -> Costs:
    """The exact costs -ln q for a column of probabilities q, or for `neg_log_survival` itself."""
    if survival == RISK:
        return network.costs(RISK)
    return network.derived(
        ("risks", survival),
        lambda: network.with_columns({RISK: _logarithms(network, survival)}).costs(RISK),
    )


def rate_costs(network: Network, name: str) -> Costs:
    """A column of failure rates, held exactly. On a terrain, only the time grows on a diagonal."""

    def build() -> Costs:
        rates = unstretched(network, name)
        is_same = same_cells(rates, network.column(name))
        return (network if is_same else network.with_columns({name: rates})).costs(name)

    return network.derived(("rates", name), build)


def most_risk(risks: Costs, floor: float, paths: int) -> int:
    """The most units of `risks` with which arc-disjoint `paths` all survive as often as `floor`."""
    # A probability's relative noise is its logarithm's absolute noise. Certainty has none.
    risk = Fraction(_risks(np.array([float(floor)]))[0]) * (1 + Fraction(2 * NOISE))
    return risks.units_within((risk + Fraction(2 * NOISE) * (floor < 1)) / risks.unit, paths)


def _risks(chances: NDArray[np.float64]) -> NDArray[np.float64]:
    """-ln of probabilities. Near 1, the decimal typed gives digits that its float has lost."""
    whole = 10.0**DIGITS
    typed = np.rint(chances * whole)
    near_one = (chances > 0.5) & (np.abs(typed / whole - chances) <= 2.0**-53 * (typed % 1000 == 0))
    with np.errstate(divide="ignore"):
        return np.abs(np.where(near_one, np.log1p((typed - whole) / whole), np.log(chances)))


def _logarithms(network: Network, name: str) -> NDArray[np.float64]:
    """-ln of a column of probabilities."""
    cells = unstretched(network, name)
    if cells.dtype == object:
        numbers = map(as_number, cells)
        cells = np.array([x if x is not None and 0 <= x <= 1 else math.nan for x in numbers])
    good = (cells >= 0) & (cells <= 1)
    if not good.all():
        place, cell = as_given(network, name, int(good.argmin()))
        raise InputError(
            f"{place}: {show(name)} is {'empty or NaN' if is_empty(cell) else show(cell)}, but a "
            "survival probability must be a number from 0 to 1."
        )
    return _risks(cells.astype(np.float64))


def _products(network: Network, failure_rate: str, time: str) -> NDArray[Any]:
    products = np.ones(network.num_arcs)
    columns = rate_costs(network, failure_rate), network.costs(time)
    for column in columns:
        products *= column.values(column.units)
    for column in columns:
        if column.closed is not None:
            products[column.closed] = math.inf
    return products
