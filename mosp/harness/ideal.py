"""The harness's own ideal point, by SciPy, so that it need not take a method's."""

import numpy as np

from instances.problems.additive import AdditiveQuery
from instances.problems.base import Totals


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
    ideal = []
    for column in query.columns:
        cheapest = np.minimum.reduceat(column.units[arcs], starts).astype(np.float64)
        graph = csr_array((cheapest, ends), shape=(size, size))
        least = dijkstra(graph, indices=query.source)[query.target]
        if least == np.inf:
            return None
        if least >= 2**53:
            from mosp.enumeration import ideal_point

            return ideal_point(query)
        ideal.append(int(least))
    return tuple(ideal)
