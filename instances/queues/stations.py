"""A station as users state it, and the table of what its traffic makes of it."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any

from instances.base import arguments
from instances.base.doors import door
from instances.base.errors import InputError, show, warn
from instances.lengths.law import Family, Law
from instances.lengths.parsing import parse_law
from instances.network.nodes import as_label

if TYPE_CHECKING:
    import pandas as pd

_MOST_SERVERS = 100_000
_NEVER_NEGATIVE = (Family.CONSTANT, Family.GAMMA, Family.LOGNORMAL)


@dataclass(frozen=True)
class Station:
    """A first-come, first-served queue at a node.

    Args:
        node: The node's label.
        service: The service time: text such as `"exponential(mean=2)"`, a number, or a frozen
            `scipy.stats` distribution.
        servers: The number of servers, or `"infinite"`.
        arrival_rate: The rate of a Poisson stream from outside the network.

    Examples:
        >>> mosp.Station("port", "exponential(mean=2)", servers=3, arrival_rate=1).servers
        3

    References:
        Azaron (2006), *Bicriteria shortest path in networks of queues*.
    """

    node: Any
    service: Any
    _: KW_ONLY
    servers: float | str = 1
    arrival_rate: float = 0
    _law: Law = field(init=False, repr=False, compare=False)
    _servers: float = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        place = f"Station {show(self.node)}"
        law = parse_law(self.service, lambda: f"{place}: service")
        mean, variance = law.mean_and_variance()
        # The formulas need the mean's cube.
        if not (1e-100 <= mean <= 1e100 and math.isfinite(variance)):
            raise InputError(
                f"{place}: service has mean {mean:g} and variance {variance:g}, but both must be "
                "finite and the mean above 0 (from 1e-100 to 1e100)."
            )
        if law.family not in _NEVER_NEGATIVE and (share := law.scipy().cdf(-1e-300)) > 0.01:
            warn(
                f"{place}: {share:.0%} of the service times are negative, which no queue formula "
                "allows for. A gamma or lognormal time is never negative."
            )
        checked = {
            "node": as_label(self.node),
            "_servers": _count(f"{place}: servers", self.servers),
            "arrival_rate": arguments.number(f"{place}: arrival_rate", self.arrival_rate),
            "_law": law,
        }
        vars(self).update(checked)


def _count(name: str, servers: object) -> float:
    if servers in ("infinite", math.inf):
        return math.inf
    if isinstance(servers, str):
        raise InputError(f'{name} is {show(servers)}. Give a whole number, or "infinite".')
    return arguments.whole(name, servers, least=1, most=_MOST_SERVERS)


@dataclass(frozen=True)
class StationRow:
    """A station in the steady state.

    Examples:
        >>> dock = mosp.Station("dock", "exponential(rate=1)", arrival_rate=0.5)
        >>> stations = mosp.QueueNetwork([dock], [("dock", "sea")]).stations
        >>> stations[0].type, stations[0].load, stations[0].mean
        ('M/M/1', 0.5, 2.0)
    """

    node: Any
    """The node's label."""
    type: str
    """Kendall's notation, such as "M/G/1"."""
    arrival_rate: float
    """The rate of all arrivals, from outside and from other stations."""
    load: float
    """The share of time that a server is busy; 0 with infinitely many."""
    mean: float
    """The mean time that one visit takes, waiting and being served."""
    variance: float
    """The variance of that time."""
    exact: bool
    """Whether those two are exact, and not an approximation."""
    formula: str
    """The name of the formula that gave them."""
    root: float | None = None
    """For G/M/c, the root x0 of Azaron's equation (9)."""


class StationTable(tuple[StationRow, ...]):
    """One row for each station, in the order given. Its text is a table.

    Examples:
        >>> dock = mosp.Station("dock", "exponential(rate=1)", arrival_rate=0.5)
        >>> stations = mosp.QueueNetwork([dock], [("dock", "sea")]).stations
        >>> [row.node for row in stations if row.load >= 0.5]
        ['dock']
    """

    def to_pandas(self) -> pd.DataFrame:
        """A DataFrame with one row for each station.

        Examples:
            >>> dock = mosp.Station("dock", "exponential(rate=1)", arrival_rate=0.5)
            >>> stations = mosp.QueueNetwork([dock], [("dock", "sea")]).stations
            >>> stations.to_pandas()[["node", "mean", "variance"]]
               node  mean  variance
            0  dock   2.0       4.0
        """
        import pandas as pd

        return pd.DataFrame(map(asdict, self), columns=[f.name for f in fields(StationRow)])

    def __repr__(self) -> str:
        return door("StationTable.__repr__")(self)
