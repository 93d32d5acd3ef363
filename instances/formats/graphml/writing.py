"""A network as GraphML that other tools can read, and that `reading` reads back equal."""

import math
import re
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show
from instances.formats.graphml.reading import OURS
from instances.formats.literals import has_literal, problem_fields, savable
from instances.network import Network
from instances.network.geometry import Raster
from instances.network.lines import is_line
from instances.network.nodes import GridNodes
from instances.network.steps import is_terrain

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {'"': "&quot;"} | {char: f"&#{ord(char)};" for char in "\t\n\r\ufeff"}


def graphml_losses(network: Network) -> Iterator[str]:
    """What of `network` no text can give back."""
    values = {f"column {show(name)}": network.column(name) for name in network.columns}
    if network._keys is not None:
        values["the edges' keys"] = network._keys
    for what, cells in values.items():
        odd = [x for x in cells if not has_literal(savable(x))] if cells.dtype == object else []
        if odd:
            yield f"the {type(odd[0]).__name__} objects in {what}"
    if not all(has_literal(savable(label)) for label in network.nodes):
        yield "the node labels that are not numbers, text or tuples"
    if any(map(_NOT_XML.search, network.columns)):
        yield "the control characters in the columns' names"
    if network.default_problem and not has_literal(problem_fields(network.default_problem)):
        yield "its default problem"


def graphml_lines(network: Network) -> Iterator[str]:
    """The file, line by line."""
    rows = network._num_rows
    label_kind, ids = _ids(network)
    columns = {_NOT_XML.sub("", n): _cells(network.column(n)[:rows]) for n in network.columns}
    kinds = [(name, kind) for name, (kind, _) in columns.items()]
    key_name = None
    if network._keys is not None:
        key_name = f"{OURS}_key" + "_" * sum(name.startswith(f"{OURS}_key") for name in columns)
        columns[key_name] = "literal", list(map(_literal, network._keys))
    line_name = None
    if network._lines is not None:
        line_name = f"{OURS}_line"
        while line_name in columns:
            line_name += "_"
        columns[line_name] = "text", [_line(cell) for cell in network._lines[:rows]]
    places = {name: _cells(values) for name, values in _places(network).items()}
    facts = _facts(network) | {"labels": label_kind, "columns": kinds, "keys": key_name}
    if line_name:
        facts["lines"] = line_name

    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield f'  <key id="g0" for="graph" attr.name="{OURS}" attr.type="string"/>\n'
    for domain, attributes in (("node", places), ("edge", columns)):
        for k, (name, (kind, _)) in enumerate(attributes.items()):
            typed = f'attr.type="{kind if kind in ("long", "double") else "string"}"'
            yield f'  <key id="{domain[0]}{k}" for="{domain}" attr.name="{_xml(name)}" {typed}/>\n'
    yield f'  <graph edgedefault="{"undirected" if network.undirected else "directed"}">\n'
    yield f'    <data key="g0">{_xml(repr(facts))}</data>\n'
    for node, name in enumerate(ids):
        yield f'    <node id="{name}">{_data("n", places, node)}</node>\n'
    ends = zip(network.tails[:rows].tolist(), network.heads[:rows].tolist(), strict=True)
    for arc, (tail, head) in enumerate(ends):
        data = _data("e", columns, arc)
        yield f'    <edge source="{ids[tail]}" target="{ids[head]}">{data}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _xml(text: str) -> str:
    return escape(text, _ESCAPES)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and not _NOT_XML.search(value)


def _holdable(value: Any) -> Any:
    return savable(value) if has_literal(savable(value)) else str(value)


def _literal(value: Any) -> str | None:
    return None if value is None else _xml(repr(_holdable(value)))


def _line(cell: Any) -> str | None:
    return _xml(_NOT_XML.sub("", savable(cell))) if is_line(cell) else None


def _ids(network: Network) -> tuple[str, list[Any]]:
    """How the labels are spelled, and each node's id."""
    if isinstance(network.nodes, GridNodes):
        return "cell", [f"{row},{col}" for row, col in network.nodes]
    labels = list(network.nodes)
    if all(type(label) is int for label in labels):
        return "int", labels
    if all(map(_is_text, labels)):
        return "text", list(map(_xml, labels))
    return "literal", list(map(_literal, labels))


def _cells(values: NDArray[Any]) -> tuple[str, list[Any]]:
    """A column's kind, and each cell's text; `None` leaves a cell out."""
    if values.dtype.kind in "iu":
        return "long", values.tolist()
    if values.dtype.kind == "f":
        texts = (None if math.isnan(value) else repr(value) for value in values.tolist())
        # GraphML's types are Java's, which knows no other spelling.
        return "double", [text and text.replace("inf", "Infinity") for text in texts]
    cells = list(map(savable, values))
    if all(cell is None or _is_text(cell) for cell in cells):
        return "text", [cell and _xml(cell) for cell in cells]
    return "literal", list(map(_literal, cells))


def _data(prefix: str, attributes: dict[str, tuple[str, list[Any]]], row: int) -> str:
    return "".join(
        f'<data key="{prefix}{k}">{cells[row]}</data>'
        for k, (_, cells) in enumerate(attributes.values())
        if cells[row] is not None
    )


def _places(network: Network) -> dict[str, NDArray[Any]]:
    geometry, nodes = network.geometry, network.nodes
    if geometry is None:
        return {}
    xy = geometry.positions(nodes, np.arange(len(nodes)))
    places: dict[str, NDArray[Any]] = {"x": xy[:, 0], "y": xy[:, 1]}
    if isinstance(geometry, Raster) and geometry.heights is not None:
        assert isinstance(nodes, GridNodes)
        places["height"] = geometry.heights.flat[nodes.cells]
    return places


def _facts(network: Network) -> dict[str, Any]:
    geometry = network.geometry
    problem = network.default_problem and problem_fields(network.default_problem)
    facts: dict[str, Any] = {
        "zones": list(map(_holdable, network.nodes.take(np.flatnonzero(network.zone_mask)))),
        "problem": problem if has_literal(problem) else None,
        "default_criteria": network.has_default_criteria,
        "geometry": geometry and ("raster" if isinstance(geometry, Raster) else "coordinates"),
        "crs": geometry and geometry.crs,
    }
    if isinstance(network.nodes, GridNodes):
        facts["shape"] = network.nodes.shape
    elif is_terrain(network):
        facts["terrain"] = True
    if isinstance(geometry, Raster):
        facts["transform"] = tuple(map(float, geometry.transform))
    return facts
