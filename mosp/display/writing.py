"""Results as files. Paths are written one at a time, since a front may not fit in memory."""

import csv
import json
import os
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import PurePath
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, unknown, warn
from instances.base.files import replacing
from instances.formats.parquet import arrow_for
from instances.formats.spreadsheets import spreadsheet_text
from instances.network import Network
from instances.network.crs import to_lonlat
from instances.problems.base.results import Result
from mosp.display import table
from mosp.display.geopackage import geopackage_writer, write_geopackage
from mosp.display.parquet import write_parquet
from mosp.display.places import path_places
from mosp.display.plain import plain, plain_paths, plain_result

FORMATS = ("csv", "parquet", "json", "geojson", "gpkg", "png", "pdf", "svg")

_BINARY = ("gpkg", "parquet")
_encode = json.JSONEncoder(allow_nan=False).encode


def check_format(path: str | os.PathLike[str], format: str | None = None) -> str:
    """The format to write: `format`, or else the file's suffix."""
    if format is None:
        format = PurePath(str(path)).suffix.lower().removeprefix(".")
        if format not in FORMATS:
            listed = ", ".join(f".{known}" for known in FORMATS)
            raise InputError(
                f"Cannot tell what to write to {path}. End its name in one of {listed}."
            )
    if format == "geopackage":  # As `mosp.read` calls it.
        return "gpkg"
    if format not in FORMATS:
        raise unknown("result format", format, FORMATS)
    return format


def check_writable(path: str | os.PathLike[str], network: Network) -> None:
    """Refuse a file that no result on `network` can be written to, before the work of solving."""
    format = check_format(path)
    if format == "gpkg":
        geopackage_writer(network)
    elif format == "parquet":
        arrow_for("Writing Parquet")
    elif format == "geojson":
        _crs_of(network)


def write(result: Result, path: str | os.PathLike[str], format: str | None = None) -> None:
    """See `Result.write`."""
    format = check_format(path, format)
    writers: dict[str, Callable[[Result, Any], None]] = {
        "csv": write_csv,
        "json": write_json,
        "geojson": write_geojson,
        "gpkg": write_geopackage,
        "parquet": write_parquet,
    }
    if format in writers:
        write_file(path, format, lambda stream: writers[format](result, stream))
        return
    from mosp.display.pictures.figures import save
    from mosp.display.pictures.results import picture

    save(picture(result), path, format)


def write_file(path: str | os.PathLike[str], format: str, fill: Callable[[Any], None]) -> None:
    """Have `fill` write a stream of text or of bytes, as the format needs, which becomes `path`."""
    text: Any = {"mode": "w", "encoding": "utf-8", "errors": "backslashreplace", "newline": ""}
    with (
        replacing(path) as draft,
        draft.open("wb") if format in _BINARY else draft.open(**text) as stream,
    ):
        fill(stream)


def write_json(result: Result, stream: TextIO) -> None:
    """`result.to_dict()` as one document."""
    write_object(stream, plain_result(result), "paths", plain_paths(result))


def write_csv(result: Result, stream: TextIO) -> None:
    """One row for each path. `nodes` and `arcs` are JSON lists, which keep any label whole."""
    writer, label = csv.writer(stream, lineterminator="\r\n"), cache(plain)
    writer.writerow(map(spreadsheet_text, table.header(result)))
    for *cells, nodes, arcs in table.rows(result):
        lists = ["", ""]
        if nodes is not None:
            lists = [json.dumps(x, ensure_ascii=False) for x in (list(map(label, nodes)), arcs)]
        writer.writerow([*map(_cell, cells), *lists])


def _cell(value: Any) -> Any:
    return json.dumps(plain(value)) if isinstance(value, tuple) else spreadsheet_text(value)


def write_geojson(result: Result, stream: TextIO) -> None:
    """A line for each path, with its row of the table as properties, less the nodes and arcs."""
    network, names = result.network, table.header(result)[:-2]
    _crs_of(network)
    table.check_paths(result, "GeoJSON")

    def feature(row: int, cells: list[Any]) -> dict[str, Any]:
        xy = geojson_places(network, path_places(network, cells[-2], cells[-1]), first=row == 0)
        # A line needs two positions, so the one-node path gives its own twice.
        line = {"type": "LineString", "coordinates": xy.tolist() * (2 if len(xy) == 1 else 1)}
        properties = plain(dict(zip(names, cells, strict=False)))
        return {"type": "Feature", "id": row, "properties": properties, "geometry": line}

    about = {name: plain(getattr(result, name)) for name in ("problem", "status", "criteria")}
    features = (feature(*numbered) for numbered in enumerate(table.rows(result)))
    write_object(stream, {"type": "FeatureCollection", **about}, "features", features)


def _crs_of(network: Network) -> str | None:
    if network.geometry is None:
        raise InputError("GeoJSON needs map coordinates, and this network has none. Write JSON.")
    return network.geometry.crs


def geojson_places(
    network: Network, xy: NDArray[np.float64], *, first: bool = True
) -> NDArray[np.float64]:
    """In longitude and latitude. If that cannot be, the `first` places of a file warn of it."""
    if (crs := _crs_of(network)) is not None:
        # Eight places are a millimetre.
        return np.round(to_lonlat(xy, crs), 8)
    if first and (np.abs(xy) > (180, 90)).any():
        warn(
            "The network names no coordinate system, so the GeoJSON holds its own x and y, "
            "not longitude and latitude. Assign the system in your GIS."
        )
    return xy


def write_object(stream: TextIO, members: dict[str, Any], name: str, items: Iterable[Any]) -> None:
    """A JSON object with a line for each member, and for each item of its last member, a list."""
    stream.write("{\n")
    for key, value in members.items():
        stream.write(f"  {_encode(key)}: {_encode(value)},\n")
    stream.write(f"  {_encode(name)}: [")
    for position, item in enumerate(items):
        stream.write(f"{',' if position else ''}\n    {_encode(item)}")
    stream.write("\n  ]\n}\n")
