"""A network as kernels see it: adjacency arrays, without closed arcs, loops or ways through zones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.kernels.adjacency import Adjacency, group_arcs
from instances.network import Network


class ArcList(NamedTuple):
    """The arcs that paths may take.

    Arcs into a zone end at its twin, an extra node that nothing leaves. So no search passes
    through a zone, and one that should end there looks for `arrival(network, zone)`.
    """

    num_nodes: int
    numbers: NDArray[np.int32]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]


def arrival(network: Network, node: int, source: int = -1) -> int:
    """The node at which a path from `source` arrives at `node`: the twin, if it is a zone."""
    if node == source or not network.zones:
        return node
    return int(_arrivals(network)[node])


def _arrivals(network: Network) -> NDArray[np.int32]:
    def number_twins() -> NDArray[np.int32]:
        nodes = np.arange(network.num_nodes, dtype=np.int32)
        nodes[network.zone_mask] = network.num_nodes + np.arange(len(network.zones))
        return nodes

    return network.derived("arrivals", number_twins)


def open_arcs(network: Network, closed: NDArray[np.bool_] | None) -> ArcList:
    """The network's arcs, less the `closed` ones and loops."""
    keep = network.tails != network.heads
    if closed is not None:
        keep &= ~closed
    heads = network.heads[keep]
    return ArcList(
        network.num_nodes + len(network.zones),
        np.arange(network.num_arcs, dtype=np.int32)[keep],
        network.tails[keep],
        _arrivals(network)[heads] if network.zones else heads,
    )


def adjacency(
    arcs: ArcList, columns: Sequence[NDArray[np.int64]], *, backward: bool = False
) -> Adjacency:
    """The arcs grouped by tail, or by head if `backward`. `columns` are indexed by arc number."""
    near, far = (arcs.heads, arcs.tails) if backward else (arcs.tails, arcs.heads)
    first = np.zeros(arcs.num_nodes + 1, dtype=np.int32)
    order = np.empty(len(near), dtype=np.int32)
    group_arcs(near, first, order)
    numbers = arcs.numbers[order]
    costs = np.empty((len(order), len(columns)), dtype=np.int64)
    for position, column in enumerate(columns):
        costs[:, position] = column[numbers]
    most_arcs = int(np.diff(first).max(initial=0))
    return Adjacency(first, far[order], costs, numbers, most_arcs)
