"""Means and variances as exact costs, with each station folded into the arcs that enter it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show, warn
from instances.base.run import PREPARING, Run
from instances.lengths.column import Lengths
from instances.network import Network
from instances.network.costs import NOTABLE, Costs, signed_costs
from instances.network.rounding import DIGITS
from instances.queues import QueueNetwork

CRITERIA = ("mean", "variance")


@dataclass(frozen=True, eq=False)
class Moments:
    """A path costs its source's row of `nodes` and its rows of `arcs`, in the columns' units.

    A row holds a mean, which may be negative, and a variance.
    """

    arcs: NDArray[np.int64]
    nodes: NDArray[np.int64]
    columns: tuple[Costs, Costs]


def exact_moments(lengths: Lengths, run: Run | None = None) -> Moments:
    """The moments of a column and of the network's stations, rounded once like any costs."""
    key = "moments", lengths.name
    return lengths.network.derived(key, lambda: _round(lengths, run or Run()), run)


def _round(lengths: Lengths, run: Run) -> Moments:
    network, count = lengths.network, lengths.network.num_arcs
    lengths.require_finite(0)
    lengths.require_finite(1)
    stations = network.stations if isinstance(network, QueueNetwork) else ()
    places = np.array([network.index_of(row.node) for row in stations], dtype=np.int32)
    values = np.vstack([lengths.moments, *[(row.mean, row.variance) for row in stations]])
    # With each station as a loop, arcs and stations come to share their units.
    looped = Network(
        network.nodes,
        np.append(network.tails, places),
        np.append(network.heads, places),
        dict(zip(CRITERIA, values.T.copy(), strict=True)),
    )
    columns = []
    for name in CRITERIA:
        run.check(PREPARING)
        column = signed_costs(looped, name, quiet=True)
        if stations and column.rounding:
            # A path carries the errors of a station as well as of an arc for each node.
            doubled = replace(column.rounding, per_path=2 * column.rounding.per_path)
            column = replace(column, rounding=doubled)
        columns.append(column)
    mean, variance = columns
    run.check(PREPARING)
    units = np.empty(values.shape, dtype=np.int64)
    for part in run.slices(len(values), PREPARING):
        units[part] = np.column_stack([mean.units[part], variance.units[part]])
    _doubt_rounding(lengths, places, values, units, (float(mean.unit), float(variance.unit)), run)
    run.check(PREPARING)
    nodes = np.zeros((network.num_nodes, 2), dtype=np.int64)
    nodes[places] = units[count:]
    return Moments(units[:count] + nodes[network.heads], nodes, (mean, variance))


def _doubt_rounding(
    lengths: Lengths,
    stations: NDArray[np.int32],
    values: NDArray[np.float64],
    units: NDArray[np.int64],
    unit: tuple[float, float],
    run: Run,
) -> None:
    """Warn if a mean or a standard deviation moves notably, against the larger of the two.

    Against itself, the variance of every nearly fixed length would.
    """
    for part in run.slices(len(values), PREPARING):
        given, held = values[part], units[part] * unit
        before, after = (np.column_stack([v[:, 0], np.sqrt(v[:, 1])]) for v in (given, held))
        notable = np.abs(after - before) > NOTABLE * np.abs(before).max(axis=1, keepdims=True)
        if notable.any():
            break
    else:
        return
    row, k = (np.argwhere(notable)[0] + (part.start, 0)).tolist()
    network = lengths.network
    if row < network.num_arcs:
        place = network.locate(row, lengths.name)
    else:
        place = f"Station {show(network.nodes[int(stations[row - network.num_arcs])])}"
    warn(
        f"{place}: its {CRITERIA[k]} of {values[row, k]:.{DIGITS}g} is rounded to "
        f"{units[row, k] * unit[k]:.{DIGITS}g}, since all keep {DIGITS} digits of the largest, "
        f"{np.abs(values[:, k]).max():.{DIGITS}g}."
    )
