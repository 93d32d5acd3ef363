"""Further random criteria for any network."""

from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.base.spelling import keyword
from instances.generators import drawing
from instances.network import Network
from instances.network.costs import signed_costs
from instances.network.criteria import cost_columns


def with_random_criteria(
    network: Network,
    num_criteria: int = 1,
    *,
    correlation: float = 0,
    like: str | None = None,
    max_cost: int = 100,
    seed: int = 1,
) -> Network:
    """A copy of `network` with further columns `r1`, `r2`, ... of uniform random costs.

    Both ways of an undirected link get the same cost.

    Args:
        network: The network to add to.
        num_criteria: How many columns to add.
        correlation: The rank correlation of each with the column `like`, from -1 to 1.
        like: The column to correlate with. The default is the first criterion.
        max_cost: The highest cost. The lowest is 1.
        seed: The same arguments and seed give the same columns.

    Examples:
        >>> mosp.with_random_criteria(mosp.example(), 2, correlation=-0.5, like="c2").columns
        ('c1', 'c2', 'c3', 'r1', 'r2')
    """
    if not isinstance(network, Network):
        raise InputError(f"The network is {show(network)}. Give one from mosp.read or a generator.")
    added = arguments.whole("num_criteria", num_criteria, least=1)
    correlation = drawing.check_correlation(correlation)
    max_cost = arguments.whole("max_cost", max_cost, least=1, most=drawing.MOST_COST)
    drawing.check_size(network.num_nodes, network.num_arcs, added)
    if like is not None:
        network.column(arguments.column("like", like))
    # A generator with the same seed would otherwise draw these very numbers for its own costs.
    random = np.random.RandomState(drawing.stream(seed).randint(2**32, size=4, dtype=np.uint32))

    costs = random.randint(1, max_cost + 1, (network._num_rows, added), dtype=np.int64)
    if correlation and len(costs):
        ranks = _ranks(network, _first_criterion(network) if like is None else like, random)
        leader = 1 + (2 * ranks + 1) * max_cost // (2 * len(ranks))
        costs = drawing.correlated(costs, leader, correlation, max_cost, random)
    taken = {name.lower() for name in network.columns}
    names = islice((f"r{k}" for k in count(1) if f"r{k}" not in taken), added)
    return network.with_columns(dict(zip(names, costs.T, strict=True)))


def _own(name: str, value: int | None = None) -> str:
    """Flags and studies put "random" before these arguments, since generators have them too."""
    return keyword(name, value, key=f"random_{name}")


def _first_criterion(network: Network) -> str:
    names = cost_columns({name: network.column(name) for name in network.columns})
    if not names:
        raise InputError(
            f"This network has no numeric column to correlate with. Set {_own('correlation', 0)}."
        )
    if not network.has_default_criteria:
        raise InputError(
            "This network holds more than costs, so name the column to correlate with, in "
            f"{_own('like')}. Choose from: {', '.join(names)}."
        )
    return names[0]


def _ranks(network: Network, name: str, random: np.random.RandomState) -> NDArray[np.int64]:
    """Each input row's place by this column, from 0. Equal costs are put in random order."""
    column = signed_costs(network, name, quiet=True)
    units = column.units
    if column.closed is not None:
        units = np.where(column.closed, units.max() + 1, units)
    units = units[: network._num_rows]
    if units.min() == units.max():
        raise InputError(
            f"{show(name)} is the same on every arc, so nothing can correlate with it. "
            f"Name another column in {_own('like')}, or set {_own('correlation', 0)}."
        )
    ranks = np.empty(len(units), dtype=np.int64)
    ranks[np.lexsort((random.random_sample(len(units)), units))] = np.arange(len(units))
    return ranks
