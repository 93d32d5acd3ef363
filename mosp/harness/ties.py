"""The columns' rule for ties, as plain numbers that an `Answer` can keep."""

from collections.abc import Sequence

import numpy as np

from instances.network.costs import Costs
from instances.network.rounding import NOISE
from instances.problems.base.query import Query
from instances.problems.base.results import Result
from instances.problems.compromise import CompromiseQuery
from instances.problems.disjoint_paths import DisjointPathsQuery
from instances.problems.families.additive import AdditiveQuery
from instances.problems.families.capacity import CapacityQuery
from instances.problems.mean_variance import MeanVarianceQuery
from instances.problems.reliable_fastest import ReliableFastestQuery
from mosp.harness.answers import TOLERANCE
from mosp.harness.ideal import true_ideal

_IN_FLOATS = 1e-12
"""The relative error of an objective that methods compare in floating point."""


def cost_ties(query: Query, costs: Sequence[Sequence[float]]) -> list[float]:
    """By criterion, the relative difference that ties with some row of `costs`."""
    values = np.abs(np.array(costs, dtype=np.float64)).T
    if columns := _summed(query):
        return [_share(column, totals) for column, totals in zip(columns, values, strict=True)]
    if isinstance(query, CapacityQuery):
        return [_share(query.lengths, values[0]), 0]
    if isinstance(query, ReliableFastestQuery):
        # The risk is a sum of products, which no column holds.
        return [
            _share(query.times, values[0]),
            TOLERANCE * (query.times.rounded or query.rates.rounded),
        ]
    if isinstance(query, DisjointPathsQuery):
        time = max(_share(column, values[0, [k]]) for k, column in enumerate(query.times))
        return [time] if query.risks is None else [time, _share(query.risks, values[1])]
    return [TOLERANCE] * len(values)


def cost_margins(query: Query, costs: Sequence[Sequence[float]]) -> list[float]:
    """By criterion, the absolute difference that ties, where arcs that cancel were rounded.

    A share of the total will not do there, since the total may be near 0.
    """
    if not any(map(_cancels, columns := _summed(query))):
        return []
    sizes = np.abs(np.array(costs, dtype=np.float64)).max(axis=0)
    return [
        float(2 * c.rounding.error(size / float(c.unit)) * float(c.unit))
        if c.rounding and _cancels(c)
        else 0
        for c, size in zip(columns, sizes, strict=True)
    ]


def _summed(query: Query) -> Sequence[Costs]:
    """The columns of a query whose criteria are all plain sums; else nothing."""
    if isinstance(query, MeanVarianceQuery):
        return query.moments.columns
    return query.columns if isinstance(query, AdditiveQuery) else ()


def _cancels(column: Costs) -> bool:
    return column.rounded and column.floor < 0


def objective_tie(query: Query, result: Result, shares: Sequence[float]) -> float | None:
    """By how much another objective may differ and still tie; `None` where no column says."""
    if result.objective is None:
        return None
    # A ranking's last path is its dearest, and so has been rounded most.
    size, arcs = abs(result.objective), result.paths[-(query.agreement == "ranking")].arcs
    if isinstance(query, AdditiveQuery):
        tie = _IN_FLOATS * size if isinstance(query, CompromiseQuery) else 0.0
        if any(shares):
            ideal, totals = true_ideal(query) if query.needs_ideal else None, query.totals(arcs)
            reach = tuple(c.reach(total) for c, total in zip(query.columns, totals, strict=True))
            least, most = (query.objective_at(point, ideal) or 0 for point in (totals, reach))
            tie += most - least + NOISE * size * (most > least)
        return tie
    if isinstance(query, MeanVarianceQuery):
        costs = query.measure(arcs)
        margin = sum(cost_margins(query, [costs]))
        return (max(shares) + _IN_FLOATS) * (size + 2 * abs(costs[0])) + margin
    if isinstance(query, CapacityQuery | ReliableFastestQuery | DisjointPathsQuery):
        return shares[0] * size
    return None


def _share(column: Costs, values: np.ndarray) -> float:
    if column.rounding is None:
        return 0
    if _cancels(column):
        return NOISE
    totals = np.maximum(values / float(column.unit), 1)
    return float((2 * column.rounding.error(totals) / totals).max()) + NOISE
