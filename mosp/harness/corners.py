"""The harness's own search for a corner that a supported front lacks, by SciPy.

With three criteria or more, both sides choose their weights by the same code, so a fault there
would have them agree. Here Qhull chooses the weights. Floats only propose a path: it counts against
a front once exact arithmetic has shown that it lies outside that front's hull.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from instances.problems.base.query import Totals
from instances.problems.families.additive import AdditiveQuery
from instances.problems.families.hull import is_inside
from mosp.harness.ideal import bellman_ford

MOST_ARCS = 10**8
"""The arcs that all searches together may scan. Beyond that, only some of the facets are tried."""

MOST_FACETS = 10**8
"""No hull is built that could have more. One of n points has at most about n^(criteria // 2)."""

_CLEARLY = 1e-12
"""A path that is lighter than all points by this share of their range gets the exact test."""


def missed_point(query: AdditiveQuery, front: Sequence[Totals]) -> Totals | None:
    """The costs of a path that no mix of the `front` covers, if one is found.

    Such a path lies beyond some facet of the front's hull. So does the lightest path under the
    weights for which that facet is level.
    """
    if len(front) ** (len(query.columns) // 2) > MOST_FACETS:
        return None
    points, searches = np.array(front, dtype=np.int64), _Searches(query)
    least = points.min(axis=0)
    ranges = np.maximum(np.ptp(points, axis=0), 1).astype(np.float64)
    scaled = (points - least) / ranges
    normals = _normals(scaled)
    for weights in normals[:: 1 + len(normals) * searches.size // MOST_ARCS]:
        totals = query.totals(searches.lightest(weights / ranges))
        is_lighter = weights @ ((totals - least) / ranges) < (scaled @ weights).min() - _CLEARLY
        # A front drops near ties, and the point that it keeps for one may be dropped in turn.
        if is_lighter and not is_inside(query.tie_box(query.tie_box(totals, None), None), front):
            return totals
    return None


def _normals(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """The weights of each facet of the hull of all that `points` in the unit cube cover.

    They are the vertices of the set of (w, z) in which w adds up to 1 and no point weighs under z.
    The last weight is left out of its coordinates.
    """
    from scipy.spatial import HalfspaceIntersection

    count, last = points.shape[1], points[:, -1:]
    halfspaces = np.vstack(
        [
            np.hstack([last - points[:, :-1], np.ones_like(last), -last]),
            np.hstack([-np.eye(count - 1), np.zeros((count - 1, 2))]),
            [*np.ones(count - 1), 0, -1],
            [*np.zeros(count - 1), -1, -2],
        ]
    )
    inside = np.append(np.full(count - 1, 1 / count), -1)
    # Joggled input spares Qhull the ties among whole costs, on which it may give up.
    vertices = HalfspaceIntersection(halfspaces, inside, qhull_options="QJ").intersections[:, :-1]
    weights = np.column_stack([vertices, 1 - vertices.sum(axis=1)]).clip(0, 1)
    # The joggle leaves a trace on a weight of 0, which a far dearer path would multiply.
    weights[weights < 1e-9] = 0
    weights = weights[np.isfinite(weights).all(axis=1)]
    return weights[np.unique(weights.round(9), axis=0, return_index=True)[1]]


class _Searches:
    """Dijkstra's searches on the query's arcs, with potentials taken off any negative costs."""

    def __init__(self, query: AdditiveQuery) -> None:
        network, arcs = query.network, np.flatnonzero(query.usable())
        self._query, self._nodes = query, network.num_nodes
        pairs = network.tails[arcs].astype(np.int64) * self._nodes + network.heads[arcs]
        order = pairs.argsort(kind="stable")
        self._arcs, self._pairs = arcs[order], pairs[order]
        tails, heads = network.tails[self._arcs], network.heads[self._arcs]
        self._costs = np.empty((len(query.columns), len(arcs)))
        for costs, column in zip(self._costs, query.columns, strict=True):
            units = column.units[self._arcs]
            if column.floor < 0:
                distances = bellman_ford(query, tails, heads, units)
                units = units + distances[tails] - distances[heads]
            costs[:] = units
        # A sparse matrix would add up parallel arcs, so each bundle is given as its lightest.
        self._starts = np.flatnonzero(np.diff(self._pairs, prepend=-1))
        rows = tails[self._starts].searchsorted(np.arange(self._nodes + 1))
        self._layout = heads[self._starts].astype(np.int32), rows.astype(np.int32)
        self.size = len(arcs) + self._nodes

    def lightest(self, weights: NDArray[np.float64]) -> list[int]:
        """The arcs of a path of least weighted sum, to within rounding. There must be a path."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        lengths, source = weights @ self._costs, self._query.source
        least = np.minimum.reduceat(lengths, self._starts)
        graph = csr_array((least, *self._layout), shape=(self._nodes, self._nodes))
        _, parents = dijkstra(graph, indices=source, return_predecessors=True)
        nodes = [self._query.target]
        while nodes[-1] != source:
            nodes.append(parents[nodes[-1]])
        steps = np.array(nodes[::-1], dtype=np.int64)
        pairs = steps[:-1] * self._nodes + steps[1:]
        slots, stops = (self._pairs.searchsorted(pairs, side) for side in ("left", "right"))
        for step in np.flatnonzero(stops - slots > 1):
            slots[step] += lengths[slots[step] : stops[step]].argmin()
        return self._arcs[slots].tolist()
