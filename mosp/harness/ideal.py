"""The harness's own ideal point, by SciPy, so that it need not take a method's."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.problems.base.query import Totals
from instances.problems.families.additive import AdditiveQuery

_UNREACHED = np.iinfo(np.int64).max


def true_ideal(query: AdditiveQuery) -> Totals | None:
    """Each criterion's own optimum in exact units, or `None` if there is no path."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    network, size = query.network, query.network.num_nodes
    arcs = np.flatnonzero(query.usable())
    pairs = network.tails[arcs].astype(np.int64) * size + network.heads[arcs]
    order = pairs.argsort(kind="stable")
    # A sparse matrix would add up parallel arcs, so each bundle is given as its cheapest.
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    arcs = arcs[order]
    ends = network.tails[arcs[starts]], network.heads[arcs[starts]]

    def distances(costs: NDArray[np.int64]) -> NDArray[np.float64]:
        graph = csr_array((costs.astype(np.float64), ends), shape=(size, size))
        return dijkstra(graph, indices=query.source)

    ideal = []
    for column in query.columns:
        cheapest = np.minimum.reduceat(column.units[arcs], starts)
        if column.floor < 0:
            if (least := int(bellman_ford(query, *ends, cheapest)[query.target])) == _UNREACHED:
                return None
            ideal.append(least)
            continue
        shift = max(0, column.ceiling.bit_length() - 52)
        rough = distances(cheapest >> shift)
        if rough[query.target] == np.inf:
            return None
        least = int(rough[query.target]) << shift
        if shift:
            # Floats cannot hold such sums. With the leading bits as potentials, the rest is small.
            potentials = np.where(rough < np.inf, rough, 0).astype(np.int64) << shift
            reduced = np.maximum(cheapest + potentials[ends[0]] - potentials[ends[1]], 0)
            least += int(distances(reduced)[query.target])
        ideal.append(least)
    return tuple(ideal)


def bellman_ford(
    query: AdditiveQuery, tails: NDArray[Any], heads: NDArray[Any], costs: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Each node's least cost from the source. Posing the query has refused negative cycles."""
    distances = np.full(query.network.num_nodes, _UNREACHED)
    distances[query.source] = 0
    lowered = distances == 0
    while (arcs := np.flatnonzero(lowered[tails])).size:
        before = distances.copy()
        np.minimum.at(distances, heads[arcs], distances[tails[arcs]] + costs[arcs])
        lowered = distances < before
    return distances
