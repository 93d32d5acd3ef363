"""GraphML, as OSMnx, NetworkX and others save it, and as `writing` does."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show, warn
from instances.base.limits import check_memory, check_size
from instances.formats.exchange.graphs import AXES
from instances.formats.graphml.parsing import Document
from instances.formats.literals import from_literal, named_problem
from instances.formats.sources.numerals import plain_numbers
from instances.formats.sources.source import Source
from instances.network.columns import as_column, as_number, as_objects
from instances.network.geometry import Coordinates, Geometry, Raster
from instances.network.network import Network, Origin, altered
from instances.network.nodes import GridNodes, Nodes, index_ends, listed_nodes

OURS = "mosp"
"""The graph attribute that holds, as a literal dict, what GraphML has no place for."""

_ENDS = ("source", "target")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,38}")
_DIRECTED = {"true": True, "1": True, "directed": True, "": True}
_DIRECTED |= {"false": False, "0": False, "undirected": False}
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def read_graphml(source: Source, *, encoding: str | None = None) -> Network:
    """One arc for each edge, with a column for each of the edges' attributes."""
    document = Document(source)
    document.parse(encoding)
    if document.graph is None:
        raise source.error("it holds no <graph>. Save the graph again.")
    check_size(source.name, columns=len(document.keys))
    check_memory(source.name, 8 * len(document.keys) * len(document.edges))
    if OURS not in document.graph.data:
        return _foreign(source, document, document.graph.data.get("crs"))
    try:
        return _ours(source, document, from_literal(document.graph.data[OURS]))
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise source.error(
            f'it does not fit its own "{OURS}" data ({str(error)[:200].rstrip(".")}). If the file '
            "was edited, remove that data to read it as plain GraphML."
        ) from None


def _foreign(source: Source, document: Document, crs: str | None) -> Network:
    ids = [node.attributes["id"] for node in document.nodes]
    tails, heads = ([edge.attributes[end] for edge in document.edges] for end in _ENDS)
    label = int if all(map(_INTEGER.fullmatch, {*ids, *tails, *heads})) else str
    nodes, *ends = index_ends(map(label, tails), map(label, heads), map(label, ids))
    columns = {name: _guessed(document, name) for name in _edge_attributes(document)}
    placed = [nodes.require(label(each)) for each in ids]
    directed = _directions(source, document)
    rows = np.arange(len(directed))
    if is_mixed := (directed.any() and not directed.all()):
        # Edges that go both ways, among others that do not, get their reverses at the end.
        back = rows[~directed]
        ends = [np.append(ends[0], ends[1][back]), np.append(ends[1], ends[0][back])]
        rows = np.append(rows, back)
    return Network(
        nodes,
        ends[0],
        ends[1],
        {name: values[rows] for name, values in columns.items()},
        undirected=not directed.any() and len(directed) > 0,
        has_default_criteria=False,
        geometry=_coordinates(document, placed, len(nodes), crs),
        origins=dict.fromkeys(columns, Origin(source.name, _lines(document)[rows])),
        keys=None if is_mixed else _foreign_keys(document, ends, bool(directed.all())),
    )


def _edge_attributes(document: Document) -> list[str]:
    used = dict.fromkeys(name for edge in document.edges for name in edge.data)
    keys = [k for k in document.keys.values() if k.domain == "edge" or k in document.defaults]
    declared = [key.name for key in keys if key.name is not None and key.domain in ("edge", "all")]
    return list(dict.fromkeys([*used, *declared]))


def _guessed(document: Document, name: str) -> NDArray[Any]:
    """Numbers wherever all cells are, whatever their declared type: OSMnx saves all as text."""
    cells = document.cells("edge", name)
    types = {k.type for k in document.keys.values() if k.name == name and k.domain != "node"}
    if types == {"boolean"}:
        return as_column(name, [_TRUTHS.get(str(cell).strip().lower(), cell) for cell in cells])
    numbers = plain_numbers([cell if cell and cell.strip() else "nan" for cell in cells])
    return as_objects(cells) if numbers is None else numbers


def _lines(document: Document) -> NDArray[np.int64]:
    return np.array([edge.line for edge in document.edges], dtype=np.int64)


def _directions(source: Source, document: Document) -> NDArray[np.bool_]:
    given = [edge.attributes["directed"].strip().lower() for edge in document.edges]
    for edge, word in zip(document.edges, given, strict=True):
        if word not in _DIRECTED:
            fault = f'the direction {show(word)} must be "directed" or "undirected".'
            raise source.error(fault, edge.line)
    if "" in given:
        warn(f"{source.name} has no edgedefault, so its edges are read as one-way arcs.")
    return np.array([_DIRECTED[word] for word in given], dtype=bool)


def _foreign_keys(
    document: Document, ends: list[NDArray[np.int32]], directed: bool
) -> NDArray[Any] | None:
    """The edges' ids, as NetworkX takes them for keys, if they tell parallel edges apart."""
    ids = [edge.attributes.get("id", "") for edge in document.edges]
    tails, heads = (np.array(ends) if directed else np.sort(ends, axis=0)).tolist()
    if not all(ids) or len(set(zip(tails, heads, ids, strict=True))) < len(ids):
        return None
    return as_objects([int(each) if _INTEGER.fullmatch(each) else each for each in ids])


def _node_numbers(document: Document, name: str) -> list[float]:
    numbers = map(as_number, document.cells("node", name))
    return [math.nan if number is None or abs(number) > 1e300 else number for number in numbers]


def _coordinates(
    document: Document, placed: Sequence[int], count: int, crs: str | None
) -> Coordinates | None:
    for axes, system in AXES.items():
        xy = np.full((count, 2), np.nan)
        xy[list(placed)] = np.array([_node_numbers(document, axis) for axis in axes]).T
        if np.isfinite(xy).all(axis=1).any():
            return Coordinates(xy, system or crs)
    return None


def _ours(source: Source, document: Document, facts: dict[str, Any]) -> Network:
    ids = [node.attributes["id"] for node in document.nodes]
    index = {each: position for position, each in enumerate(ids)}
    if len(index) < len(ids):
        raise ValueError("a node is listed twice")
    nodes = _nodes(source, ids, facts)
    tails, heads = (
        np.array([index[edge.attributes[end]] for edge in document.edges], dtype=np.int32)
        for end in _ENDS
    )
    columns = {
        str(name): _typed(document.cells("edge", name), kind) for name, kind in facts["columns"]
    }
    for name in _edge_attributes(document):
        if name not in columns and name not in (facts["keys"], facts.get("lines")):
            columns[name] = _guessed(document, name)
    keys = facts["keys"] and _typed(document.cells("edge", facts["keys"]), "literal")
    undirected = document.graph.attributes["edgedefault"] == "undirected"  # type: ignore[union-attr]
    if (_directions(source, document) == undirected).any():
        raise ValueError("it has edges of both kinds")
    network = Network(
        nodes,
        tails,
        heads,
        columns,
        undirected=undirected,
        zones=facts["zones"],
        default_problem=facts["problem"] and named_problem(*facts["problem"]),
        has_default_criteria=bool(facts["default_criteria"]),
        geometry=_geometry(document, nodes, facts),
        origins=dict.fromkeys(columns, Origin(source.name, _lines(document))),
        keys=keys,
        lines=as_objects(document.cells("edge", facts["lines"])) if "lines" in facts else None,
    )
    return altered(network, _was_table=bool(facts.get("terrain")))


def _nodes(source: Source, ids: list[str], facts: dict[str, Any]) -> Nodes:
    if facts["labels"] != "cell":
        parse: dict[str, Callable[[str], Any]] = {"text": str, "int": int, "literal": from_literal}
        labels = list(map(parse[facts["labels"]], ids))
        if len(set(labels)) < len(labels):
            raise ValueError("two nodes have one label")
        return listed_nodes(labels)
    rows, cols = map(int, facts["shape"])
    check_size(source.name, nodes=rows * cols)
    cells = np.array([each.split(",") for each in ids], dtype=np.int64).reshape(len(ids), 2)
    flat = np.ravel_multi_index(tuple(cells.T), (rows, cols))
    if (np.diff(flat) <= 0).any():
        raise ValueError("its cells are out of order")
    has_data = np.zeros((rows, cols), dtype=bool)
    has_data.flat[flat] = True
    return GridNodes(has_data)


def _typed(cells: list[str | None], kind: str) -> NDArray[Any]:
    if kind == "text":
        return as_objects(cells)
    if kind == "literal":
        values = {cell: from_literal(cell or "None") for cell in set(cells)}
        return as_objects([values[cell] for cell in cells])
    numbers = plain_numbers([cell or "nan" for cell in cells])
    if numbers is None:
        raise InputError("a column of numbers holds something else")
    return numbers.astype(np.float64) if kind == "double" else numbers


def _geometry(document: Document, nodes: Nodes, facts: dict[str, Any]) -> Geometry | None:
    crs = None if facts["crs"] is None else str(facts["crs"])
    if facts["geometry"] == "coordinates":
        return Coordinates(np.array([_node_numbers(document, a) for a in "xy"], dtype=float).T, crs)
    if facts["geometry"] is None:
        return None
    transform = tuple(map(float, facts["transform"]))
    if not isinstance(nodes, GridNodes) or len(transform) != 6:
        raise ValueError("it is no raster")
    heights = None
    if any(key.name == "height" and key.domain == "node" for key in document.keys.values()):
        heights = np.full(nodes.shape, np.nan, dtype=np.float32)
        heights.flat[nodes.cells] = _node_numbers(document, "height")
    return Raster(transform, crs, heights)
