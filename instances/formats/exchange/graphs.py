"""NetworkX graphs."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show, unknown, warn
from instances.formats import losses
from instances.network import Network
from instances.network.columns import as_column, as_number, as_objects, is_empty
from instances.network.crs import LONLAT
from instances.network.elements import element_columns, list_behind
from instances.network.equality import same_cells
from instances.network.geometry import Coordinates
from instances.network.lines import GEOMETRY, lines_among, placed_by_lines
from instances.network.network import altered
from instances.network.nodes import Nodes, index_ends

AXES = {("x", "y"): None, ("lon", "lat"): LONLAT, ("longitude", "latitude"): LONLAT}
"""The node attributes that give a place, each with the coordinate system that it implies."""

_ZONES = "mosp_zones"


def from_networkx(graph: Any, columns: Sequence[str] | None) -> Network:
    """See `Network.from_networkx`."""
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"graph is a {type(graph).__name__}, but it must be a NetworkX graph.")
    is_multigraph = graph.is_multigraph()
    edges = graph.edges(keys=True, data=True) if is_multigraph else graph.edges(data=True)
    # One flat list: a tuple kept for each edge would have the collector walk the graph often.
    flat, step = list(chain.from_iterable(edges)), 4 if is_multigraph else 3
    data = flat[step - 1 :: step]
    keys = flat[2::step] if is_multigraph else [None] * len(data)
    attributes = {str(name): name for name in dict.fromkeys(chain.from_iterable(data))}

    @cache
    def cells(name: str) -> NDArray[Any]:
        return as_column(name, [each.get(attributes.get(name)) for each in data])

    @cache
    def elements(name: str) -> dict[str, NDArray[Any]]:
        found = element_columns(name, cells(name)) if name in attributes else {}
        return {each: values for each, values in found.items() if each not in attributes}

    kept: dict[str, NDArray[Any]] = {}
    for name in attributes if columns is None else arguments.names("columns", columns, empty=True):
        if name in attributes or (not data and name != "hops"):
            kept |= {name: cells(name), **elements(name)}
        elif name in (listed := elements(name.rpartition("_")[0])):
            kept[name] = listed[name]
        elif name != "hops":
            known = [each for other in attributes for each in (other, *elements(other))]
            raise unknown("edge attribute", name, known)
    nodes, tails, heads = index_ends(flat[0::step], flat[1::step], graph.nodes)
    left_out = {GEOMETRY: cells(GEOMETRY)} if GEOMETRY in attributes.keys() - kept.keys() else {}
    crs = None if graph.graph.get("crs") is None else str(graph.graph["crs"])
    network = Network(
        nodes,
        tails,
        heads,
        kept,
        undirected=not graph.is_directed(),
        zones=[zone for zone in graph.graph.get(_ZONES, ()) if zone in graph],
        # A street graph's numbers include way ids, lanes and grades.
        has_default_criteria=columns is not None or "osmid" not in attributes,
        geometry=_coordinates(graph, nodes, crs),
        keys=as_objects(keys),
        lines=lines_among(left_out),
    )
    return network if network.geometry else altered(network, geometry=placed_by_lines(network, crs))


def _coordinates(graph: Any, nodes: Nodes, crs: str | None) -> Coordinates | None:
    given = {name for _, data in graph.nodes(data=True) for name in data}
    axes = next((axes for axes in AXES if given.issuperset(axes)), None)
    if axes is None and "pos" not in given:
        return None
    xy = np.full((len(nodes), 2), math.nan)
    for index, data in enumerate(map(graph.nodes.__getitem__, nodes)):
        place = [data.get(axis) for axis in axes] if axes else data.get("pos")
        if isinstance(place, tuple | list | np.ndarray) and len(place) == 2:
            xy[index] = [as_number(value) for value in place]
    return Coordinates(xy, (axes and AXES[axes]) or crs) if np.isfinite(xy).any() else None


def edge_of(network: Network, arc: int) -> tuple[Any, ...]:
    """See `Network.edge`."""
    if not 0 <= arguments.whole("arc", arc) < network.num_arcs:
        raise InputError(f"There is no arc {show(arc)}: the network has {network.num_arcs:,}.")
    arc = int(arc)
    ends = network.nodes.take(np.array([network.tails[arc], network.heads[arc]]))
    row = arc % network._num_rows
    key = row if network._keys is None else network._keys[row]
    return (*ends,) if key is None else (*ends, key)


def to_networkx(network: Network) -> Any:
    """See `Network.to_networkx`."""
    import networkx as nx

    if lost := [*losses.stations(network), *losses.terrain_rules(network)]:
        warn(f"The graph holds the network's nodes and arcs, but not {' or '.join(lost)}.")
    rows = network._num_rows
    keys = range(rows) if network._keys is None else network._keys
    is_simple = rows > 0 and keys[0] is None
    kinds = (nx.DiGraph, nx.Graph) if is_simple else (nx.MultiDiGraph, nx.MultiGraph)
    graph = kinds[network.undirected]()
    graph.add_nodes_from((label, {}) for label in network.nodes)
    if network.zones:
        graph.graph[_ZONES] = network.nodes.take(np.flatnonzero(network.zone_mask))
    if network.geometry:
        xy = network.geometry.positions(network.nodes, np.arange(network.num_nodes)).tolist()
        placed = zip(network.nodes, xy, strict=True)
        graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in placed if x == x)
        if network.geometry.crs:
            graph.graph["crs"] = network.geometry.crs
    names = _attributes(network)
    columns = [network.column(name)[:rows].tolist() for name in names]
    tails, heads = (network.nodes.take(end[:rows]) for end in (network.tails, network.heads))
    for tail, head, key, *cells in zip(tails, heads, keys, *columns, strict=True):
        edge = (tail, head) if is_simple else (tail, head, key)
        graph.add_edge(*edge)
        named = zip(names, cells, strict=True)
        graph.edges[edge].update((name, cell) for name, cell in named if not is_empty(cell))
    return graph


def _attributes(network: Network) -> list[str]:
    """The columns, but for those that only repeat the elements of a list."""
    lists = {list_behind(name, network._columns) for name in network.columns}
    repeats = {
        name
        for listed in filter(None, lists)
        for name, values in element_columns(listed, network.column(listed)).items()
        if name in network.columns and same_cells(values, network.column(name))
    }
    return [name for name in network.columns if name not in repeats]
