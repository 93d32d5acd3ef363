"""A result as a GeoPackage, with a line for each path."""

import json
import shutil
import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError
from instances.network import Network
from instances.network.crs import LONLAT, is_lonlat, parsed
from instances.network.extras import package_for
from instances.problems.base.results import Result
from mosp.display import table
from mosp.display.places import path_places
from mosp.display.plain import plain

VERSION = {"VERSION": "1.2"}
"""Older programs warn of later versions, which add nothing that is used here."""
_BATCH = 2000
"""The paths that are held at once."""


def geopackage_writer(network: Network) -> Callable[..., None]:
    """pyogrio's `write`, for a layer of lines in the network's own coordinate system."""
    if network.geometry is None:
        raise InputError(
            "A GeoPackage needs map coordinates, and this network has none. Write CSV."
        )
    pyogrio, crs = package_for("Writing a GeoPackage", "pyogrio.raw", "gis"), network.geometry.crs
    return partial(
        pyogrio.raw.write,
        driver="GPKG",
        layer="paths",
        geometry_type="LineString",
        # GDAL would take the input's own text for a file or an address, and open it.
        crs=crs and (LONLAT if is_lonlat(crs) else parsed(crs).to_wkt()),
    )


def write_geopackage(result: Result, stream: BinaryIO) -> None:
    """The layer `paths`, with the result's table less the nodes and arcs."""
    write = geopackage_writer(result.network)
    table.check_paths(result, "A GeoPackage")
    taken: set[str] = set()
    fields = {
        unused_name(name, taken): _field(cells) for name, cells in table.columns(result).items()
    }
    layout = {"FID": unused_name("fid", taken), "GEOMETRY_NAME": unused_name("geom", taken)}
    about = {name: json.dumps(plain(getattr(result, name))) for name in ("problem", "status")}
    first = {"dataset_options": VERSION, "layer_options": layout, "metadata": about}
    with draft_of(stream) as file:
        for start in range(0, len(result.paths) or 1, _BATCH):
            rows = slice(start, start + _BATCH)
            lines = [_wkb(path_places(result.network, p.nodes, p.arcs)) for p in result.paths[rows]]
            cells = [values[rows] for values in fields.values()]
            how = {"append": True} if start else first
            write(file, np.array(lines, dtype=object), cells, list(fields), **how)


@contextmanager
def draft_of(stream: BinaryIO) -> Iterator[Path]:
    """A file for pyogrio to write, which is then copied to `stream`."""
    # pyogrio reads a path as an address, in which "!" and ".zip" have meanings.
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        file = Path(folder, "draft.gpkg")
        try:
            yield file
        except RuntimeError as error:  # pyogrio's errors.
            raise OSError(str(error)) from error
        with file.open("rb") as written:
            shutil.copyfileobj(written, stream)


def unused_name(name: str, taken: set[str]) -> str:
    """A column's name that is not yet `taken`, and now is. SQLite ignores letter case."""
    while name.lower() in taken:
        name = f"path_{name}"
    taken.add(name.lower())
    return name


def _field(cells: list[Any]) -> NDArray[Any]:
    """Numbers or truth values as they are, and anything else as text."""
    if all(isinstance(cell, int | float | np.number) for cell in cells):
        values = np.array(cells)
        return values.astype(np.float64) if values.dtype == object else values
    return np.array(
        [x if isinstance(x, str) else json.dumps(plain(x)) for x in cells], dtype=object
    )


def _wkb(xy: NDArray[np.float64]) -> bytes:
    """A LineString needs two points, so the one-node path gives its own twice."""
    points = np.tile(xy, (2 if len(xy) == 1 else 1, 1))
    return struct.pack("<BII", 1, 2, len(points)) + points.astype("<f8").tobytes()
