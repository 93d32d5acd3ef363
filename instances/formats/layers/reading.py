"""A layer of lines as a network, with an arc for each way that a line runs."""

from collections.abc import Container

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show, warn
from instances.formats.layers.direction import Directions, oriented
from instances.formats.layers.ends import by_columns, by_points, doubt_pieces, end_columns
from instances.formats.layers.features import Features, choose_layer, gis
from instances.formats.layers.geojson import geojson_features
from instances.formats.layers.geopackage import geopackage_features
from instances.formats.layers.geoparquet import geoparquet_features
from instances.formats.layers.ground import ground_of
from instances.formats.layers.shapefile import shapefile_features
from instances.formats.layers.shapes import plain_lines
from instances.formats.layers.signs import layer_format
from instances.formats.sources.source import Source
from instances.network.columns import as_floats
from instances.network.criteria import cost_columns
from instances.network.geometry import Coordinates
from instances.network.lines import GEOMETRY
from instances.network.network import Network, Origin, altered

_LENGTH = "length"
_AGREEMENT = 0.01
"""A length on a sphere, or on a usual map, is within this share of that on the ground."""


def read_layer(
    source: Source,
    *,
    layer: str | int | None = None,
    crs: str | int | None = None,
    snap: float | None = None,
    tail: str | int | None = None,
    head: str | int | None = None,
    encoding: str | None = None,
    directed: bool = False,
    undirected: bool = False,
    two_way: str | None = None,
    one_way: str | None = None,
) -> Network:
    """The network of a layer's lines, with its columns, their metres and their geometry.

    `crs` takes the place of the layer's own coordinate system. With `snap`, lines are joined where
    they end within that many metres, even if columns name their nodes.
    """
    if snap is not None:
        snap = arguments.number("snap", snap)
        if tail is not None or head is not None:
            raise InputError("snap joins lines by their end points. Leave it or tail and head out.")
    features = _features(source, layer, encoding, crs is not None)
    asked = Directions(
        arguments.switch("directed", directed),
        undirected,
        *map(features.stored, (two_way, one_way)),
    )
    ends = end_columns(features, tail, head) if snap is None else None
    features = plain_lines(features, ends is not None)
    ground = ground_of(features, crs)
    junctions = by_columns(features, ends, ground) if ends else by_points(features, snap, ground)
    columns = {
        _unused(name, features.columns) if name == GEOMETRY else name: values
        for name, values in features.columns.items()
        if name not in (ends or ())
    }
    metres = ground.lengths(junctions.lines)
    measured = _length_name(features, metres)
    columns |= {measured: metres, GEOMETRY: junctions.lines}
    network = Network(
        junctions.nodes,
        junctions.tails,
        junctions.heads,
        columns,
        geometry=Coordinates(junctions.xy, ground.crs),
        origins=dict.fromkeys(columns, Origin(features.place, features.numbers, "feature")),
    )
    network = oriented(features.place, network, asked, ends is not None)
    doubt_pieces(features.place, junctions)
    # A layer's other numbers include ids, lanes and speeds.
    others = (name for name in network.columns if name not in (measured, GEOMETRY))
    has_numbers = any(cost_columns({name: network.column(name)}) for name in others)
    return altered(network, has_default_criteria=not has_numbers)


def _features(
    source: Source, layer: str | int | None, encoding: str | None, has_system: bool
) -> Features:
    gis("shapely")
    kind = layer_format(source)
    if kind == "geopackage":
        return geopackage_features(source, layer)
    if kind == "shapefile":
        return shapefile_features(source, layer, encoding)
    choose_layer(source, [source.stem], [source.stem], layer)
    if source.data.startswith(b"PAR1"):
        return geoparquet_features(source, has_system)
    if kind is None and not source.opening.lstrip().startswith("{"):
        raise source.error(
            "it is no GeoPackage, shapefile, GeoJSON or GeoParquet. Leave format out."
        )
    return geojson_features(source, encoding, has_system)


def _unused(name: str, names: Container[str]) -> str:
    while name in names:
        name += "_"
    return name


def _length_name(features: Features, metres: NDArray[np.float64]) -> str:
    """The measured lengths' name. A layer's own `length` stays, with a warning if it differs."""
    own = features.stored(_LENGTH)
    if own not in features.columns:
        return _LENGTH
    name = _unused(f"{_LENGTH}_m", {each.lower() for each in features.columns})
    stated = as_floats(features.columns[own])
    # Lengths in whole metres agree too.
    differs = ~(np.abs(stated - metres) <= _AGREEMENT * metres + 0.5) & np.isfinite(metres)
    if differs.any():
        row = int(differs.argmax())
        warn(
            f"{features.some(np.flatnonzero(differs))}: {show(own)} is "
            f"{show(features.columns[own][row])}, but the line measures {metres[row]:,.1f} m. "
            f"The column is kept as it is; the measured metres are in {show(name)}."
        )
    return name
