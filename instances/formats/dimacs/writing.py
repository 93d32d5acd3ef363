"""A network as a DIMACS `.gr` file."""

import json
from collections.abc import Iterator

from instances.base.errors import show
from instances.formats import losses
from instances.formats.dimacs.reading import NAMES_COMMENT
from instances.network import Network

_BLOCK = 2**16


def _first_number(network: Network) -> int | None:
    """Whether nodes are numbered from 1 or 0. Only an arc at 0 shows a reader the latter."""
    labels = list(network.nodes)
    if labels == list(range(1, len(labels) + 1)):
        return 1
    return 0 if labels == list(range(len(labels))) and losses.has_arcs(network)[0] else None


def dimacs_losses(network: Network) -> Iterator[str]:
    """What of `network` would not read back."""
    yield from losses.direction(network)
    yield from losses.zones(network)
    yield from losses.terrain_rules(network)
    if _first_number(network) is None:
        yield f"its node labels (they would become 1 to {network.num_nodes})"
    for name in network.columns:
        if network.column(name).dtype == object or not network.num_arcs:
            yield f"column {show(name)}"


def dimacs_lines(network: Network) -> Iterator[str]:
    names = [name for name in network.columns if network.column(name).dtype != object]
    first = 0 if _first_number(network) == 0 else 1
    yield f"{NAMES_COMMENT}{json.dumps(names)}\np sp {network.num_nodes} {network.num_arcs}\n"
    columns = [network.tails + first, network.heads + first, *map(network.column, names)]
    line = "a" + " %r" * len(columns) + "\n"
    for start in range(0, network.num_arcs, _BLOCK):
        rows = zip(*(column[start : start + _BLOCK].tolist() for column in columns), strict=True)
        yield "".join(line % row for row in rows)
