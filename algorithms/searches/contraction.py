"""A network prepared for label setting: contracted to a core, once for each list of criteria."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from algorithms.kernels import contraction as kernels
from algorithms.kernels.adjacency import depth_first_ranks
from algorithms.kernels.scope import Scope, whole
from algorithms.searches.graph import ArcList, adjacency, open_arcs
from instances.problems.additive import AdditiveQuery
from instances.run import Run

LEAST_NODES = 5_000
"""Smaller networks are searched as they are."""

_GROWTH_BY_ROUND = (-1, -1, 0, 0, 0, 4, 4)
_PREPARING = "preparing the network"
_NODES_PER_CALL = 100_000


@dataclass(frozen=True, eq=False)
class Shortcuts:
    """The way from a contracted graph's arcs back to the network's."""

    numbers: NDArray[np.int32]
    """The network's number for each of the first arcs. The later ones are shortcuts."""
    halves: NDArray[np.int32]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]

    def unpack(self, arcs: NDArray[np.int32]) -> NDArray[np.int32]:
        """The simple path of the network that a path of the contracted graph stands for."""
        plain = len(self.numbers)
        while (joined := arcs >= plain).any():
            pairs = np.column_stack([arcs, np.full_like(arcs, kernels.NONE)])
            pairs[joined] = self.halves[arcs[joined] - plain]
            arcs = pairs[pairs != kernels.NONE]
        return self._without_cycles(self.numbers[arcs])

    def _without_cycles(self, walk: NDArray[np.int32]) -> NDArray[np.int32]:
        """Two shortcuts may hide the same node."""
        visited = np.append(self.tails[walk[:1]], self.heads[walk])
        if np.diff(np.sort(visited)).all():
            return walk
        last_visit = {node: position for position, node in enumerate(visited.tolist())}
        kept, position = [], 0
        while (position := last_visit[visited[position]]) < len(walk):
            kept.append(position)
            position += 1
        return walk[kept]


@dataclass(frozen=True, eq=False)
class Contracted:
    """The graph in both directions. Each query brings its own `in_cone` to the scopes."""

    forward: Scope
    backward: Scope
    positions: NDArray[np.int32]
    """Each node's number in the scopes."""
    shortcuts: Shortcuts


def contracted(query: AdditiveQuery, run: Run) -> Contracted:
    """The query's network, prepared for its criteria. Nothing here depends on its ends."""
    with run.phase("prepare"):
        return query.network.derived(("contracted", query.criteria), lambda: _prepare(query, run))


def _prepare(query: AdditiveQuery, run: Run) -> Contracted:
    network = query.network
    arcs = open_arcs(network, query.closed())
    columns = [column.units for column in query.columns]
    run.check(_PREPARING)
    # Taking a node out of a grid, or anything denser, adds more arcs than it saves.
    if arcs.num_nodes < LEAST_NODES or len(arcs.numbers) > 3.6 * arcs.num_nodes:
        every_arc = np.arange(network.num_arcs, dtype=np.int32)
        return Contracted(
            whole(adjacency(arcs, columns)),
            whole(adjacency(arcs, columns, backward=True)),
            np.arange(arcs.num_nodes, dtype=np.int32),
            Shortcuts(every_arc, np.empty((0, 2), np.int32), network.tails, network.heads),
        )
    arcs, ranks = _for_locality(arcs)
    run.check(_PREPARING)
    graph, count = _shrink(query, arcs, run)
    # The core's round is 0, which as an unsigned byte, negated, sorts before the latest round.
    order = np.argsort(-graph.rounds.astype(np.uint8), kind="stable")
    positions = np.empty(arcs.num_nodes, dtype=np.int32)
    positions[order] = np.arange(arcs.num_nodes)
    core_size = int(np.count_nonzero(graph.rounds == 0))
    kept = np.flatnonzero(graph.arcs[:count, kernels.DROPPED] == 0).astype(np.int32)
    tails, heads = (positions[graph.arcs[kept, side]] for side in (kernels.TAIL, kernels.HEAD))
    renumbered = ArcList(arcs.num_nodes, kept, tails, heads)
    halves = graph.halves[len(arcs.numbers) : count].copy()
    run.check(_PREPARING)
    forward = _scope(renumbered, graph.costs[:count], core_size, backward=False)
    run.check(_PREPARING)
    backward = _scope(renumbered, graph.costs[:count], core_size, backward=True)
    shortcuts = Shortcuts(arcs.numbers, halves, network.tails, network.heads)
    return Contracted(forward, backward, positions[ranks], shortcuts)


def _for_locality(arcs: ArcList) -> tuple[ArcList, NDArray[np.int32]]:
    """The arcs between renumbered nodes and in the order of their tails, and the new numbers."""
    ranks = depth_first_ranks(adjacency(arcs, []))
    tails, heads = ranks.take(arcs.tails), ranks.take(arcs.heads)
    graph = adjacency(ArcList(arcs.num_nodes, arcs.numbers, tails, heads), [])
    tails = np.repeat(np.arange(arcs.num_nodes, dtype=np.int32), np.diff(graph.first))
    return ArcList(arcs.num_nodes, graph.arcs, tails, graph.ends), ranks


def _shrink(query: AdditiveQuery, arcs: ArcList, run: Run) -> tuple[kernels.Shrinking, int]:
    """Contract in rounds that allow ever more growth. Gives the graph and its number of arcs."""
    count, nodes = len(arcs.numbers), arcs.num_nodes
    capacity = min(3 * count, 2**31 - 1)
    graph = kernels.Shrinking(
        arcs=np.empty((capacity, kernels.DROPPED + 1), dtype=np.int32),
        costs=np.empty((capacity, len(query.columns)), dtype=np.int64),
        ceilings=np.array([column.ceiling for column in query.columns]),
        halves=np.empty((capacity, 2), dtype=np.int32),
        lists=np.full((nodes, 2), kernels.NONE, dtype=np.int32),
        rounds=np.zeros(nodes, dtype=np.int32),
        changed=np.zeros(nodes, dtype=np.int32),
        around=np.empty((2, kernels.MOST_ARCS + 1), dtype=np.int32),
    )
    graph.arcs[:count, kernels.TAIL], graph.arcs[:count, kernels.HEAD] = arcs.tails, arcs.heads
    for position, column in enumerate(query.columns):
        graph.costs[:count, position] = column.units.take(arcs.numbers)
    kernels.link_arcs(graph, count)
    for turn, growth in enumerate(_GROWTH_BY_ROUND, start=1):
        for start in range(0, nodes, _NODES_PER_CALL):
            run.check(_PREPARING)
            stop = min(start + _NODES_PER_CALL, nodes)
            count = kernels.contract(graph, count, turn, growth, start, stop)
    return graph, count


def _scope(arcs: ArcList, costs: NDArray[np.int64], core_size: int, *, backward: bool) -> Scope:
    near, far = (arcs.heads, arcs.tails) if backward else (arcs.tails, arcs.heads)
    to_core = far < core_size
    order = np.argsort(~to_core, kind="stable")
    in_order = ArcList(arcs.num_nodes, arcs.numbers[order], arcs.tails[order], arcs.heads[order])
    graph = adjacency(in_order, list(costs.T), backward=backward)
    stops = graph.first[:-1] + np.bincount(near[to_core], minlength=arcs.num_nodes).astype(np.int32)
    return whole(graph)._replace(core_size=core_size, core_stops=stops)
