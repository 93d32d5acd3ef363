"""Arcs grouped by the node that a search leaves them from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.kernels.compiling import allocating_kernel, kernel, prefetch, step, unsigned

UNREACHED = 2**61
"""The distance of a node that no path reaches. Every path costs less."""


class Adjacency(NamedTuple):
    """Node v's arcs are in the slots from `first[v]` up to `first[v + 1]`."""

    first: NDArray[np.int32]
    ends: NDArray[np.int32]
    """The node at each slot's far end."""
    costs: NDArray[np.int64]
    """One row for each slot."""
    arcs: NDArray[np.int32]
    """Each slot's arc number."""
    most_arcs: int
    """The most slots that any one node has."""


@step
def prefetch_arcs(graph: Adjacency, node: int) -> None:
    """Start loading the slots of a node that has been reached, and will soon be scanned."""
    slot = graph.first[unsigned(node)]
    prefetch(graph.ends, slot)
    prefetch(graph.costs, slot)
    prefetch(graph.costs, slot + 3)


@kernel
def group_arcs(
    nodes: NDArray[np.int32], first: NDArray[np.int32], order: NDArray[np.int32]
) -> None:
    """A stable counting sort of positions by `nodes`. `first` starts as zeros."""
    for node in nodes:
        first[node] += 1
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for position in range(len(nodes) - 1, -1, -1):
        first[nodes[position]] -= 1
        order[first[nodes[position]]] = position


@allocating_kernel
def depth_first_ranks(graph: Adjacency) -> NDArray[np.int32]:
    """New numbers for the nodes, under which most neighbours are close together in memory."""
    ranks = np.full(len(graph.first) - 1, -1, dtype=np.int32)
    stack = np.empty(len(graph.ends) + 1, dtype=np.int32)
    count = 0
    for root in range(len(ranks)):
        stack[0], height = root, 1
        while height:
            height -= 1
            node = stack[height]
            if ranks[node] >= 0:
                continue
            ranks[node], count = count, count + 1
            for slot in range(graph.first[node], graph.first[node + 1]):
                stack[height], height = graph.ends[slot], height + 1
    return ranks
