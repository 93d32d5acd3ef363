"""Taking nodes of low degree out of a graph, with shortcuts in their place.

Invariant: between any two remaining nodes, the remaining arcs give every nondominated cost vector
that the graph had. Dead ends vanish, chains become one arc, and most junctions of a road network
follow. A shortcut is left out only where a parallel arc is no worse.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.kernels.compiling import kernel, step

TAIL, HEAD = 0, 1
NONE = -1
_LINKS = 2
DROPPED = 4
MOST_ARCS = 8
"""A node with more arcs than this, in or out, stays."""


class Shrinking(NamedTuple):
    arcs: NDArray[np.int32]
    """Each arc's tail and head, the next arc with the same of each, and whether it is dropped."""
    costs: NDArray[np.int64]
    ceilings: NDArray[np.int64]
    """A shortcut that costs more is part of no simple path."""
    halves: NDArray[np.int32]
    """The two arcs that each shortcut joins."""
    lists: NDArray[np.int32]
    """For each node, the first arc whose tail it is, and the first whose head it is."""
    rounds: NDArray[np.int32]
    """The round in which each node was taken out, or 0."""
    changed: NDArray[np.int32]
    """The last round in which each node lost a neighbour."""
    around: NDArray[np.int32]
    """The arcs out of and into the node under study."""


@kernel
def link_arcs(graph: Shrinking, count: int) -> None:
    """Put the first `count` arcs on their nodes' lists."""
    for arc in range(count):
        _link(graph, arc)


@kernel
def contract(graph: Shrinking, count: int, turn: int, growth: int, start: int, stop: int) -> int:
    """Take out nodes from `start` to `stop` that add at most `growth` arcs; give the arc count.

    No two neighbours go in one round, so that shortcuts nest only a few deep.
    """
    arcs, around = graph.arcs, graph.around
    for node in range(start, stop):
        if graph.rounds[node] or graph.changed[node] == turn:
            continue
        leaving, entering = _gather(graph, node, TAIL), _gather(graph, node, HEAD)
        if max(leaving, entering) > MOST_ARCS or count + leaving * entering > len(arcs):
            continue
        spare, added = leaving + entering + growth, 0
        for pair in range(leaving * entering):
            first, second = around[HEAD, pair // leaving], around[TAIL, pair % leaving]
            if arcs[first, TAIL] != arcs[second, HEAD]:
                spare -= _draft(graph, count + added, first, second)
                added += 1
        if spare < 0:
            continue
        graph.rounds[node] = turn
        for position in range(leaving):
            graph.changed[arcs[around[TAIL, position], HEAD]] = turn
        for position in range(entering):
            graph.changed[arcs[around[HEAD, position], TAIL]] = turn
        for draft in range(count, count + added):
            if _weigh_parallels(graph, draft, True):
                _copy(graph, draft, count)
                _link(graph, count)
                count += 1
    return count


@step
def _link(graph: Shrinking, arc: int) -> None:
    graph.arcs[arc, DROPPED] = 0
    for side in range(2):
        graph.arcs[arc, _LINKS + side] = graph.lists[graph.arcs[arc, side], side]
        graph.lists[graph.arcs[arc, side], side] = arc


@step
def _gather(graph: Shrinking, node: int, side: int) -> int:
    """List a node's remaining arcs on one side, up to one too many, and unlink the others."""
    arcs, count, previous = graph.arcs, 0, NONE
    arc = graph.lists[node, side]
    while arc != NONE and count <= MOST_ARCS:
        following = arcs[arc, _LINKS + side]
        if not (arcs[arc, DROPPED] or graph.rounds[arcs[arc, 1 - side]]):
            graph.around[side, count] = previous = arc
            count += 1
        elif previous == NONE:
            graph.lists[node, side] = following
        else:
            arcs[previous, _LINKS + side] = following
        arc = following
    return count


@step
def _draft(graph: Shrinking, arc: int, first: int, second: int) -> int:
    """Write a shortcut into row `arc` without linking it. Give 1 if it would be needed, else 0."""
    graph.arcs[arc, TAIL], graph.arcs[arc, HEAD] = graph.arcs[first, TAIL], graph.arcs[second, HEAD]
    graph.halves[arc, 0], graph.halves[arc, 1] = first, second
    for k in range(graph.costs.shape[1]):
        graph.costs[arc, k] = graph.costs[first, k] + graph.costs[second, k]
    return int(_weigh_parallels(graph, arc, False))


@step
def _weigh_parallels(graph: Shrinking, shortcut: int, drop: bool) -> bool:
    """Whether no parallel arc is as good as the shortcut. With `drop`, drop those that it beats."""
    arcs, costs = graph.arcs, graph.costs
    for k in range(costs.shape[1]):
        if costs[shortcut, k] > graph.ceilings[k]:
            return False
    arc = graph.lists[arcs[shortcut, TAIL], TAIL]
    # Keeping a needless shortcut is harmless, so a hub's long list is not read to its end.
    for _ in range(8 * MOST_ARCS):
        if arc == NONE:
            break
        if arcs[arc, HEAD] == arcs[shortcut, HEAD] and not arcs[arc, DROPPED]:
            better = worse = False
            for k in range(costs.shape[1]):
                better |= costs[shortcut, k] < costs[arc, k]
                worse |= costs[shortcut, k] > costs[arc, k]
            if not better:
                return False
            if drop and not worse:
                arcs[arc, DROPPED] = 1
        arc = arcs[arc, _LINKS + TAIL]
    return True


@step
def _copy(graph: Shrinking, origin: int, arc: int) -> None:
    for side in range(2):
        graph.arcs[arc, side] = graph.arcs[origin, side]
        graph.halves[arc, side] = graph.halves[origin, side]
    for k in range(graph.costs.shape[1]):
        graph.costs[arc, k] = graph.costs[origin, k]
