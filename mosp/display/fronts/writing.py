"""The fronts to many targets as files, written a part at a time."""

import csv
import json
import os
import shutil
import struct
import warnings
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO, TextIO

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, warn
from instances.base.files import replacing
from instances.formats.parquet import arrow_array, arrow_for
from instances.formats.spreadsheets import spreadsheet_text
from instances.network.crs import to_lonlat
from instances.problems.fronts_from import Fronts, blocks, target_indices
from mosp.display.fronts import table
from mosp.display.geopackage import geopackage_writer, unused_name
from mosp.display.plain import plain
from mosp.display.writing import check_format, write_object


def write(fronts: Fronts, path: str | os.PathLike[str], format: str | None, paths: bool) -> None:
    """See `Fronts.write`."""
    format = check_format(path, format)
    if binary := {"gpkg": _write_geopackage, "parquet": _write_parquet}.get(format):
        with replacing(path) as draft, draft.open("wb") as file:
            binary(fronts, file, paths)
    elif writer := {"csv": _write_csv, "json": write_json, "geojson": _write_geojson}.get(format):
        with (
            replacing(path) as draft,
            draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream,
        ):
            writer(fronts, stream, paths)
    else:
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
    labels, numbers = arrow_array(list(network.nodes))[0], arrow.large_list(arrow.int64())

    def batch(block: Any) -> Any:
        targets = labels.take(block.targets.repeat(block.sizes))
        status = arrow.repeat(fronts.status.value, len(targets))
        columns = [targets, table.points(block), *block.costs, status]
        if paths:
            arcs = [list(arcs) for _, arcs in table.routes(fronts, block)]
            source = network.index_of(fronts.source)
            visits = arrow.array([[source, *network.heads[a].tolist()] for a in arcs], numbers)
            nodes = arrow.LargeListArray.from_arrays(visits.offsets, labels.take(visits.values))
            columns += [nodes, arrow.array(arcs, numbers)]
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
    assert fronts.network.geometry is not None
    is_placed = np.isfinite(xy[:, 0]) & np.isfinite(xy[:, 1])
    if (crs := fronts.network.geometry.crs) is not None and is_placed.any():
        xy[is_placed] = np.round(to_lonlat(xy[is_placed], crs), 8)
    elif (np.abs(xy[is_placed]) > (180, 90)).any():
        warn(
            "The network names no coordinate system, so the GeoJSON holds its own x and y, "
            "not longitude and latitude. Assign the system in your GIS."
        )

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
    layer = {"layer": "targets", "geometry_type": "Point", "dataset_options": {"VERSION": "1.2"}}
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        file = Path(folder, "targets.gpkg")
        try:
            write_layer(file, np.array(points, dtype=object), [*columns.values()], names, **layer)
        except RuntimeError as error:  # pyogrio's errors.
            raise OSError(str(error)) from error
        with file.open("rb") as written:
            shutil.copyfileobj(written, stream)
