"""What a network holds besides its arcs, in words, for whatever cannot keep it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show
from instances.network import Network
from instances.network.cells import unstretched
from instances.network.equality import same_cells
from instances.network.steps import is_terrain, listed_places
from instances.queues import QueueNetwork
from instances.terrain.closing import close_around


def stations(network: Network) -> Iterator[str]:
    if isinstance(network, QueueNetwork) and network.stations:
        yield "its stations"


def direction(network: Network) -> Iterator[str]:
    if network.undirected:
        yield "that it is undirected"


def zones(network: Network) -> Iterator[str]:
    if network.zones:
        yield f"its {len(network.zones):,} zones"


def lone_nodes(network: Network) -> Iterator[str]:
    if not (used := has_arcs(network)).all():
        yield f"its nodes without arcs, such as {show(network.nodes[int(used.argmin())])}"


def terrain_rules(network: Network) -> Iterator[str]:
    """What holds only as long as the arcs are known to be the moves of a terrain."""
    if not is_terrain(network):
        return
    capacity = network._stored_name("capacity")
    walls = [
        values == (0 if name == capacity else np.inf)
        for name, values in network._columns.items()
        if values.dtype != object
    ]
    # A problem may use one layer or several, so each may close moves alone or with the others.
    walls = [wall for wall in walls if wall.any()]
    walls += [np.logical_or.reduce(walls)] if len(walls) > 1 else []
    if any((close_around(network, wall) != wall).any() for wall in walls):
        yield "the rule that no path starts on a closed cell or slips between two"
    if capacity and not same_cells(unstretched(network, capacity), network.column(capacity)):
        yield f"the rule that {show(capacity)} has no factor of √2 on diagonals"


def in_table(network: Network) -> Iterator[str]:
    """What no file with a row for each arc holds."""
    for lost in (direction, zones, lone_nodes):
        yield from lost(network)
    # A terrain is known again if it has all its moves.
    if (rules := list(terrain_rules(network))) and listed_places(network) is None:
        yield from rules


def extras(network: Network) -> Iterator[str]:
    """What no answer depends on, so that a warning will do."""
    if network.geometry:
        yield "its coordinates"
    if network.default_problem:
        yield "its default problem"
    if network._keys is not None and any(key is not None for key in network._keys):
        yield "its edges' keys"


def has_arcs(network: Network) -> NDArray[np.bool_]:
    """Whether each node is the end of some arc."""
    used = np.zeros(network.num_nodes, dtype=bool)
    used[network.tails] = used[network.heads] = True
    return used
