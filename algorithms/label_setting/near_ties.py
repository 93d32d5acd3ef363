"""After a shortest-path search on rounded costs: the other paths that tie with the one found.

An arc's gap is what it adds to the distance of its head. A path that ties has gaps that add up to
no more than a tie, so it stays on the few arcs that lead to the target with gaps that small.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.adjacency_kernel import Adjacency
from algorithms.label_setting.deepening import limited_goal, minimise
from algorithms.label_setting.label_search import label_search
from instances.base.run import LimitReached, Run
from instances.base.status import Status
from instances.network import Network
from instances.network.nodes import NumberedNodes
from instances.network.rounding import NOISE
from instances.problems.constrained import Constrained, ConstrainedQuery

Slots = NDArray[np.intp]


class Rivals(NamedTuple):
    """Slots of a graph, with the nodes at their ends."""

    slots: Slots
    tails: Slots
    heads: Slots


def rivals_of(
    graph: Adjacency,
    path: NDArray[np.integer],
    distances: NDArray[np.float64],
    weights: NDArray[np.float64],
    tie: float,
) -> Rivals | None:
    """The slots of all paths within `tie` of the slots `path`, or `None` if it stands alone.

    A slot's length is its costs times `weights`. `distances` are final below the target's own.
    """
    if not len(path):
        return None
    target = int(graph.ends[path[-1]])
    radius = distances[target]
    tie += (len(weights) + 1) * NOISE * radius

    def tight(heads_wanted: NDArray[np.bool_]) -> Rivals:
        slots = np.flatnonzero(heads_wanted[graph.ends])
        tails, heads = graph.first.searchsorted(slots, side="right") - 1, graph.ends[slots]
        before, after = (np.minimum(distances[ends], radius) for ends in (tails, heads))
        kept = before + graph.costs[slots] @ weights - after <= tie
        return Rivals(slots[kept], tails[kept], heads[kept].astype(np.intp))

    wanted = np.zeros(len(distances), dtype=bool)
    wanted[graph.ends[path]] = True
    if len(tight(wanted).slots) <= len(path):
        return None

    from scipy.sparse import csgraph, csr_array

    wanted[distances < radius] = True
    # Only arcs that cost next to nothing lead on from a node as far away as the target.
    wanted[_tails_of_short(graph, weights, tie)] = True
    slots, tails, heads = tight(wanted)
    backward = csr_array((np.ones(len(slots)), (heads, tails)), shape=(len(wanted),) * 2)
    wanted[:] = False
    wanted[csgraph.breadth_first_order(backward, target, return_predecessors=False)] = True
    return Rivals(*(part[wanted[heads]] for part in (slots, tails, heads)))


def least_among(
    rivals: Rivals, costs: NDArray[np.int64], source: int, target: int, run: Run
) -> Callable[[int, Sequence[int]], tuple[int, Slots]]:
    """For `first_within`: the least of one of the rivals' `costs` within a box, and its slots."""
    nodes, ends = np.unique([rivals.tails, rivals.heads], return_inverse=True)
    tails, heads = ends.reshape(2, -1)
    columns = {str(k): column.copy() for k, column in enumerate(costs.T)}
    network = Network(NumberedNodes(np.arange(len(nodes))), tails, heads, columns)
    start, end = nodes.searchsorted([source, target]).tolist()

    def least(position: int, box: Sequence[int]) -> tuple[int, Slots]:
        limits = dict(zip(columns, box, strict=True))
        problem = Constrained(start, end, minimize=str(position), limits=limits)
        query = ConstrainedQuery(network, problem)
        with label_search(query, run) as search:
            goal = limited_goal(query, search)
            assert goal is not None, "The box holds the path that the rivals tie with."
            outcome = minimise(query, search, goal)
        if outcome.status != Status.OPTIMAL or outcome.best is None:
            raise LimitReached(outcome.status)
        arcs = search.shortcuts.unpack(outcome.best.arcs)
        return int(query.measure(arcs)[0]), rivals.slots[arcs]

    return least


def _tails_of_short(graph: Adjacency, weights: NDArray[np.float64], tie: float) -> Slots:
    return graph.first.searchsorted(np.flatnonzero(graph.costs @ weights <= tie), side="right") - 1
