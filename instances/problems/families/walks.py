"""What negative costs ask of a network: the arcs on walks between the ends, and no negative cycle.

This only checks the input. Each side then finds its own way to solve with such costs.
"""

import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base import clock
from instances.base.errors import InputError, show
from instances.base.run import Run
from instances.network import Network
from instances.network.costs import Costs, signed_costs

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

_MOST_NODES_SHOWN = 30
_BELOW_ANY_PATH = -(2**60)
_ARCS_PER_CHECK = 100_000
_ROUND_IN_ARCS = 500
"""What a round takes however few arcs it has, as the number of arcs that take as long."""


def on_walks(
    network: Network, closed: Mask | None, source: int, targets: Sequence[int] | Indices
) -> Mask:
    """The open arcs on some walk from `source` to one of `targets` that passes through no zone."""
    tails, heads, size = network.tails, network.heads, network.num_nodes
    usable = np.ones(network.num_arcs, dtype=bool) if closed is None else ~closed
    if network.zones:
        zones, is_target = network.zone_mask, np.isin(np.arange(size), targets)
        usable &= (~zones[tails] | (tails == source)) & (~zones[heads] | is_target[heads])
        # A walk that enters a zone ends there, even if it began there.
        usable &= ~zones[heads] | (heads != source)
    after = _reached(tails[usable], heads[usable], [source], size)
    before = _reached(heads[usable], tails[usable], targets, size)
    return usable & after[tails] & before[heads]


def without_negative_cycle(network: Network, column: Costs, usable: Mask, run: Run) -> Costs:
    """The column, held so that no cycle of `usable` arcs is negative, or else an `InputError`."""
    if not column.floor:
        return column

    def check() -> Costs:
        held, cycle = column, negative_cycle(network, column.units, usable, run)
        if cycle is not None and column.rounded:
            held = signed_costs(network, column.name, upward=True, quiet=True)
            cycle = negative_cycle(network, held.units, usable, run)
        if cycle is not None:
            raise _refusal(network, column, cycle)
        return held

    arcs = hashlib.sha256(np.packbits(usable).tobytes()).digest()
    return network.derived(("without negative cycle", column.name, arcs), check, run)


def negative_cycle(
    network: Network, units: NDArray[np.int64], usable: Mask, run: Run
) -> Indices | None:
    """The arcs of a cycle whose `units` add up to less than 0, in order, if there is one.

    This is Bellman and Ford's method from all nodes at once, in rounds over the nodes that have
    just improved. Any cycle among the arcs by which nodes last improved is negative.
    """
    size, arcs = network.num_nodes, _within_components(network, np.flatnonzero(usable))
    arcs = arcs[network.tails[arcs].argsort(kind="stable")]
    tails, heads, costs = network.tails[arcs], network.heads[arcs], units[arcs]
    first = tails.searchsorted(np.arange(size + 1))
    distances, via = np.zeros(size, dtype=np.int64), np.full(size, -1)
    active, work, unchecked = np.unique(tails[costs < 0]), 0, 0
    while len(active):
        counts = first[active + 1] - first[active]
        slots = np.repeat(first[active + 1] - counts.cumsum(), counts) + np.arange(counts.sum())
        work, unchecked = (done + len(slots) + _ROUND_IN_ARCS for done in (work, unchecked))
        offers = distances[tails[slots]] + costs[slots]
        better = offers < distances[heads[slots]]
        slots, offers = slots[better], offers[better]
        np.minimum.at(distances, heads[slots], offers)
        slots = slots[offers == distances[heads[slots]]]
        via[heads[slots]] = slots
        active = heads[slots[via[heads[slots]] == slots]]
        if work > 8 * size or offers.min(initial=0) < _BELOW_ANY_PATH:
            work, (roots, sums) = 0, _climb(via, tails, costs)
            if (circling := np.flatnonzero(via[roots] >= 0)).size:
                return arcs[_cycle_through(int(roots[circling[0]]), via, tails)]
            # Summing along those arcs does at once what a long slope would take many rounds for.
            active, distances = np.union1d(active, np.flatnonzero(sums < distances)), sums
        if unchecked > _ARCS_PER_CHECK:
            unchecked = 0
            run.check("looking for a negative cycle")
    return None


def _climb(
    via: Indices, tails: NDArray[np.int32], costs: NDArray[np.int64]
) -> tuple[Indices, NDArray[np.int64]]:
    """Follow `via` back from every node, by doubling: where that ends or circles, and the cost."""
    is_root = via < 0
    above = np.where(is_root, np.arange(len(via)), tails[via])
    sums = np.where(is_root, 0, costs[via])
    for _ in range(len(via).bit_length()):
        if is_root[above].all():
            break
        sums, above = sums + sums[above], above[above]
    return above, sums


def _cycle_through(start: int, via: Indices, tails: NDArray[np.int32]) -> Indices:
    slots = [via[start]]
    while tails[slots[-1]] != start:
        slots.append(via[tails[slots[-1]]])
    return np.roll(slots[::-1], int(np.argmin(slots)) + 1)


def _graph(tails: NDArray[Any], heads: NDArray[Any], size: int) -> tuple[Any, Any]:
    """SciPy's module for graphs, and these arcs as it takes them."""
    with clock.paused():
        from scipy.sparse import csgraph, csr_array

    ends = tails.astype(np.int32), heads.astype(np.int32)
    return csgraph, csr_array((np.ones(len(tails)), ends), shape=(size, size))


def _reached(
    tails: NDArray[np.int32], heads: NDArray[np.int32], roots: Sequence[int] | Indices, size: int
) -> Mask:
    """The nodes to which the arcs lead from `roots`. An extra node leads to all of those."""
    ends = np.append(tails, np.full(len(roots), size)), np.append(heads, roots)
    csgraph, graph = _graph(*ends, size + 1)
    reached = np.zeros(size + 1, dtype=bool)
    reached[csgraph.breadth_first_order(graph, size, return_predecessors=False)] = True
    return reached[:size]


def _within_components(network: Network, arcs: Indices) -> Indices:
    """Those of `arcs` that are on some cycle of them."""
    tails, heads = network.tails[arcs], network.heads[arcs]
    csgraph, graph = _graph(tails, heads, network.num_nodes)
    _, components = csgraph.connected_components(graph, connection="strong")
    return arcs[components[tails] == components[heads]]


def _refusal(network: Network, column: Costs, cycle: Indices) -> InputError:
    visited = network.nodes.take(np.append(network.tails[cycle], network.tails[cycle[0]]))
    nodes, arcs = [*map(show, visited)], [*map(str, cycle.tolist())]
    if len(cycle) > _MOST_NODES_SHOWN:
        half = _MOST_NODES_SHOWN // 2
        nodes, arcs = ([*words[:half], "...", *words[-half:]] for words in (nodes, arcs))
    remedy = "Raise one of its costs, or close one of its arcs with the cost inf."
    if network.undirected:
        remedy = (
            "An undirected link runs both ways at one cost, so give each direction its own row."
        )
    cheapest = int(cycle[column.units[cycle].argmin()])
    return InputError(
        f"{network.locate(cheapest, column.name)} is on a negative cycle: {' -> '.join(nodes)} "
        f"(arc{'s' * (len(cycle) > 1)} {', '.join(arcs)}) costs "
        f"{column.value(int(column.units[cycle].sum()))} in {show(column.name)}. {remedy}"
    )
