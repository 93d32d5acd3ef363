"""The arcs that a path within the limits of two criteria can take.

A detour is what a path adds to the least cost from the source to the target. Invariant: the bounds
are consistent, so detours never fall along a path, and Dijkstra's search finds the least ones.
"""

import numpy as np
from numpy.typing import NDArray

from algorithms.engine import queue_kernel as heap
from algorithms.engine.adjacency_kernel import prefetch_arcs
from algorithms.engine.compiling import kernel, signed, step, unsigned
from algorithms.engine.queue_kernel import EMPTY, KEY, NODE
from algorithms.engine.scope_kernel import Scope, is_outside, slots
from algorithms.label_setting.labels_kernel import Bounds, bound
from algorithms.trees.tree_kernel import REACHED, ROOT, SCANNED, WEIGHTED, TreeArrays, reach

_MOST_WEIGHTED = 2**60


@kernel
def grow_detours(
    scope: Scope, bounds: Bounds, tree: TreeArrays, criterion: int, goal: int, work: int
) -> bool:
    """Give each node within the criterion's limit its least detour. False if not there yet.

    For `WEIGHTED`, an arc's two detours are weighted and rounded down, and it ends at `goal`.
    """
    graph, queue, state = scope.graph, tree.queue, tree.state
    if state[REACHED] == 0:
        reach(tree, state[ROOT], 0)
    most = _MOST_WEIGHTED if criterion == WEIGHTED else _most(bounds, tree, criterion)
    while work > 0 and heap.has_room(queue, graph.most_arcs):
        entry = heap.peek(queue)
        if entry == EMPTY or queue.entries[unsigned(entry), NODE] == goal:
            return True
        node, detour = queue.entries[unsigned(entry), NODE], queue.entries[unsigned(entry), KEY]
        heap.pop(queue)
        heap.release(queue, entry)
        if detour > tree.distances[unsigned(node)]:
            continue
        state[SCANNED] += 1
        for slot in slots(scope, node):
            work -= 1
            end = unsigned(graph.ends[slot])
            if is_outside(scope, end):
                continue
            if criterion == WEIGHTED:
                length = tree.weights[0] * _rise(scope, bounds, 0, node, slot)
                length += tree.weights[1] * _rise(scope, bounds, 1, node, slot)
                further = detour + signed(min(length, 2.0 * _MOST_WEIGHTED))
            else:
                further = detour + _rise(scope, bounds, criterion, node, slot)
            if further <= most and further < tree.distances[end]:
                if criterion == WEIGHTED:
                    tree.parents[end], tree.via[end] = node, slot
                reach(tree, end, further)
                prefetch_arcs(graph, end)
    return False


@kernel
def list_arcs(
    scope: Scope,
    bounds: Bounds,
    trees: tuple[TreeArrays, TreeArrays],
    nodes: NDArray[np.int32],
    positions: NDArray[np.int32],
    arcs: NDArray[np.int32],
    count: int,
) -> int:
    """List the arcs out of `nodes` that are within both limits, after the first `count`.

    Each is a column of `arcs`: its slot, and the `positions` of its ends. Gives the new count.
    """
    first, second = trees
    most_first, most_second = _most(bounds, first, 0), _most(bounds, second, 1)
    for node in nodes:
        for slot in slots(scope, node):
            end = scope.graph.ends[slot]
            if not is_outside(scope, end):
                arcs[0, count], arcs[1, count], arcs[2, count] = (
                    slot,
                    positions[node],
                    positions[end],
                )
                one = first.distances[node] + _rise(scope, bounds, 0, signed(node), slot)
                other = second.distances[node] + _rise(scope, bounds, 1, signed(node), slot)
                count += (one <= most_first) & (other <= most_second)
    return count


@step
def _most(bounds: Bounds, tree: TreeArrays, criterion: int) -> int:
    return bounds.limits[criterion] - bound(bounds, criterion, tree.state[ROOT])


@step
def _rise(scope: Scope, bounds: Bounds, criterion: int, node: int, slot: int) -> int:
    """What a path's detour gains by taking `slot` out of `node`."""
    k, tail, head = unsigned(criterion), unsigned(node), unsigned(scope.graph.ends[slot])
    return scope.graph.costs[slot, k] + bound(bounds, k, head) - bound(bounds, k, tail)
