"""Resource-constrained paths in the OR-Library format of Beasley and Christofides (1989)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.limits import check_memory, check_size
from instances.base.spelling import keyword
from instances.formats.sources.numerals import strict_numbers
from instances.formats.sources.source import Source
from instances.network.network import Network, Origin
from instances.network.nodes import CountedNodes
from instances.problems.constrained import Constrained

_BYTES_A_CHARACTER = 30


def read_orlib(source: Source, *, encoding: str | None = None) -> Network:
    """Counts, lower limits, upper limits, each node's uses, and arcs (tail, head, cost, uses)."""
    text = source.text(encoding)
    check_memory(source.name, _BYTES_A_CHARACTER * len(text))
    widths = [len(line.split()) for line in text.split("\n")]
    lines = np.repeat(np.arange(1, len(widths) + 1), widths)
    numbers = strict_numbers(source, text.split(), lines.tolist())
    num_nodes, num_arcs, count = _counts(source, numbers)
    source.doubt_ending(text)
    start = 3 + (2 + num_nodes) * count
    lower, upper, uses = np.split(numbers[3:start], [count, 2 * count])
    arcs, arc_lines = numbers[start:].reshape(num_arcs, 3 + count), lines[start :: 3 + count]
    if not (lower <= 0).all():
        raise source.error(
            f"a resource has the lower limit {lower.max()}, but only upper limits can be solved. "
            "Set the lower limits to 0 to solve without them.",
            lines[3],
        )
    if not (sound := (uses >= 0) & (uses < 2**53)).all():
        fault = f"a node uses {uses[sound.argmin()]}, but uses must be from 0 to 2^53."
        raise source.error(fault, lines[3 + 2 * count + sound.argmin()])
    ends = arcs[:, :2]
    if not (known := (ends >= 1) & (ends <= num_nodes) & (ends == np.floor(ends))).all():
        fault = f"there is no node {ends.flat[known.argmin()]}: nodes run from 1 to {num_nodes}."
        raise source.error(fault, arc_lines[known.argmin() // 2])
    tails, heads = ends.T.astype(np.int32) - 1
    used = _with_node_uses(arcs[:, 3:], uses.reshape(num_nodes, count), tails, heads)
    resources = [f"resource{k + 1}" for k in range(count)]
    columns = dict(zip(["cost", *resources], (arcs[:, 2], *used.T), strict=True))
    limits = dict(zip(resources, upper.tolist(), strict=True))
    return Network(
        CountedNodes(range(1, num_nodes + 1)),
        tails,
        heads,
        {name: np.ascontiguousarray(values) for name, values in columns.items()},
        default_problem=Constrained(1, num_nodes, minimize="cost", limits=limits),
        origins=dict.fromkeys(columns, Origin(source.name, arc_lines)),
    )


def _counts(source: Source, numbers: NDArray[Any]) -> tuple[int, int, int]:
    counts = numbers[:3]
    whole = np.isfinite(counts) & (counts == np.floor(counts))
    if len(counts) < 3 or not (whole & (counts >= (2, 0, 1))).all():
        raise source.error(
            "an OR-Library file begins with its counts of nodes (2 or more), arcs and resources. "
            f"If it is a table of arcs, give {keyword('format', 'csv')}."
        )
    nodes, arcs, resources = map(int, counts)
    check_size(source.name, nodes=nodes, arcs=arcs, columns=resources)
    expected = 3 + (2 + nodes) * resources + arcs * (3 + resources)
    if len(numbers) != expected:
        cause = "is cut short" if len(numbers) < expected else "has too many"
        raise source.error(
            f"as an OR-Library file of {nodes:,} nodes, {arcs:,} arcs and {resources} resources "
            f"it must hold {expected:,} numbers, not {len(numbers):,}. It {cause}, or the counts "
            f"are wrong. If it is a table of arcs, give {keyword('format', 'csv')}."
        )
    return nodes, arcs, resources


def _with_node_uses(
    by_arc: NDArray[Any], by_node: NDArray[Any], tails: NDArray[np.int32], heads: NDArray[np.int32]
) -> NDArray[Any]:
    """A node's use is paid on entering it; the source's, which no path enters, on leaving it."""
    entering = np.where((heads == 0)[:, None], 0, by_node[heads])
    leaving = np.where((tails == 0)[:, None], by_node[0], 0)
    # A negative use stays as it is, so that it is reported and not hidden by a node's.
    return np.where(by_arc < 0, by_arc, by_arc + entering + leaving)
