"""The fronts to many targets as files, written a part at a time."""

import csv
import json
import os
import struct
from collections.abc import Callable
from functools import cache
from typing import Any, BinaryIO, TextIO

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError
from instances.formats.parquet import arrow_array, arrow_for
from instances.formats.spreadsheets import spreadsheet_text
from instances.problems.fronts_from import Fronts, blocks, target_indices
from mosp.display.fronts import table
from mosp.display.geopackage import VERSION, draft_of, geopackage_writer, unused_name
from mosp.display.parquet import route_columns
from mosp.display.plain import plain
from mosp.display.writing import check_format, geojson_places, write_file, write_object


def write(fronts: Fronts, path: str | os.PathLike[str], format: str | None, paths: bool) -> None:
    """See `Fronts.write`."""
    format = check_format(path, format)
    writers: dict[str, Callable[[Fronts, Any, bool], None]] = {
        "csv": _write_csv,
        "json": write_json,
        "geojson": _write_geojson,
        "gpkg": _write_geopackage,
        "parquet": _write_parquet,
    }
    if format in writers:
        write_file(path, format, lambda stream: writers[format](fronts, stream, paths))
        return
    from mosp.display.pictures.figures import save
    from mosp.display.pictures.fronts import picture

    save(picture(fronts), path, format)


def write_json(fronts: Fronts, stream: TextIO, paths: bool) -> None:
    """`fronts.to_dict()` as one document."""
    write_object(stream, table.plain_facts(fronts), "fronts", table.plain_fronts(fronts, paths))


def _as_text(node: Any) -> Any:
    """A label in one cell. Anything but text or a number is JSON."""
    return node if isinstance(node, str | int | float) else json.dumps(plain(node))


def _write_csv(fronts: Fronts, stream: TextIO, paths: bool) -> None:
    writer, label = csv.writer(stream, lineterminator="\r\n"), cache(plain)
    writer.writerow(map(spreadsheet_text, table.header(fronts, paths)))
    for block in blocks(fronts):
        nodes = fronts.network.nodes.take(block.targets)
        targets = np.array([spreadsheet_text(_as_text(node)) for node in nodes], dtype=object)
        columns = [targets.repeat(block.sizes), table.points(block), *block.costs]
        status = [fronts.status.value] * int(block.sizes.sum())
        rows = zip(*(column.tolist() for column in columns), status, strict=True)
        if not paths:
            writer.writerows(rows)
            continue
        for row, (visited, arcs) in zip(rows, table.routes(fronts, block), strict=True):
            lists = (json.dumps(x, ensure_ascii=False) for x in (list(map(label, visited)), arcs))
            writer.writerow([*row, *lists])


def _write_parquet(fronts: Fronts, stream: BinaryIO, paths: bool) -> None:
    arrow, network = arrow_for("Writing Parquet"), fronts.network
    labels = arrow_array(list(network.nodes))[0]

    def batch(block: Any) -> Any:
        targets = labels.take(block.targets.repeat(block.sizes))
        status = arrow.repeat(fronts.status.value, len(targets))
        columns = [targets, table.points(block), *block.costs, status]
        if paths:
            columns += route_columns(network, labels, list(table.routes(fronts, block)))
        return arrow.table(columns, names=table.header(fronts, paths))

    batches = map(batch, blocks(fronts))
    first = next(batches)
    with arrow.parquet.ParquetWriter(stream, first.schema) as writer:
        writer.write_table(first)
        for part in batches:
            writer.write_table(part)


def _places(fronts: Fronts) -> tuple[NDArray[np.float64], dict[str, NDArray[Any]]]:
    """Each target's (x, y), and the columns that sum up its front. NaN stands for no value."""
    network = fronts.network
    if network.geometry is None:
        raise InputError("A map layer needs coordinates, and this network has none. Write CSV.")
    least = np.where(np.isinf(fronts.least), np.nan, fronts.least)
    columns = {
        "target": np.array([str(_as_text(node)) for node in fronts], dtype=object),
        "status": np.array([table.status_of(fronts, n).value for n in fronts.points], dtype=object),
        "points": fronts.points,
        **{f"least_{name}": least[:, k].copy() for k, name in enumerate(fronts.criteria)},
    }
    return network.geometry.positions(network.nodes, target_indices(fronts)), columns


def _write_geojson(fronts: Fronts, stream: TextIO, paths: bool) -> None:
    xy, columns = _places(fronts)
    is_placed = np.isfinite(xy[:, 0]) & np.isfinite(xy[:, 1])
    if is_placed.any():
        xy[is_placed] = geojson_places(fronts.network, xy[is_placed])

    def feature(row: int, target: Any) -> dict[str, Any]:
        point = {"type": "Point", "coordinates": xy[row].tolist()} if is_placed[row] else None
        cells = {name: values[row] for name, values in columns.items()} | {"target": target}
        return {"type": "Feature", "id": row, "properties": plain(cells), "geometry": point}

    about = {name: plain(getattr(fronts, name)) for name in ("source", "status", "criteria")}
    features = (feature(*numbered) for numbered in enumerate(fronts))
    write_object(stream, {"type": "FeatureCollection", **about}, "features", features)


def _write_geopackage(fronts: Fronts, stream: BinaryIO, paths: bool) -> None:
    write_layer, (xy, columns) = geopackage_writer(fronts.network), _places(fronts)
    taken: set[str] = set()
    names = [unused_name(name, taken) for name in columns]
    points = [struct.pack("<BIdd", 1, 1, *p) if np.isfinite(p).all() else None for p in xy]
    layer = {"layer": "targets", "geometry_type": "Point", "dataset_options": VERSION}
    with draft_of(stream) as file:
        write_layer(file, np.array(points, dtype=object), [*columns.values()], names, **layer)
