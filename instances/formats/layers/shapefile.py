"""Shapefiles, loose or in a zip archive, through pyogrio.

GDAL gets a copy of the shapes, their index and their table in its memory, where it finds no other
file. It never gets the .prj file, whose text could name one.
"""

import io
import struct
import warnings
import zipfile
from pathlib import PurePosixPath

import numpy as np

from instances.base.errors import InputError, show, warn
from instances.base.limits import check_bytes, check_memory, check_size
from instances.base.spelling import keyword
from instances.formats.layers.features import Features, choose_layer, gis
from instances.formats.layers.signs import SHAPEFILE
from instances.formats.layers.wkb import from_wkb
from instances.formats.sources.compression import read_within_limits, shapefiles_in, unpacking
from instances.formats.sources.neighbors import beside
from instances.formats.sources.source import Source
from instances.network.columns import as_column

_PARTS = ("shp", "shx", "dbf", "cpg", "prj")
_HEADER = 100
_LINE_TYPES = (b"\x03", b"\x0d", b"\x17")
"""Plain, with Z and with M."""


def shapefile_features(source: Source, layer: str | int | None, encoding: str | None) -> Features:
    """The features of the shapefile, or of that in an archive which `layer` names."""
    is_zipped = source.data.startswith(b"PK")
    place, parts = _zipped(source, layer) if is_zipped else (source.name, _loose(source, layer))
    _check_whole(place, parts)
    system = parts.pop("prj", b"").decode("utf-8-sig", "replace").strip()
    if system and "[" not in system:
        warn(f"{place}: its .prj file is not WKT, and is left out. Save the layer again.")
    if "dbf" not in parts:
        warn(f"{place} has no .dbf file beside it, so its lines have no columns but their length.")
    elif encoding is None and not parts.get("cpg", b"").strip():
        encoding = _guessed_encoding(place, parts["dbf"])
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for suffix, data in parts.items():
            archive.writestr(f"layer.{suffix}", data)
    raw = gis("pyogrio.raw").raw
    try:
        with warnings.catch_warnings(record=True, action="always") as notes:
            about, numbers, blobs, cells = raw.read(
                copy.getvalue(), encoding=encoding, return_fids=True, datetime_as_string=True
            )
    except UnicodeError:
        raise InputError(
            f'{place}: its text is not in the encoding that is named. Give one, such as "cp1252".'
        ) from None
    except (RuntimeError, ValueError) as error:  # pyogrio's errors.
        raise _damaged(place, show(str(error))) from None
    for note in dict.fromkeys(str(each.message) for each in notes[:3]):
        if "Measured (M)" not in note:
            warn(f"{place}: GDAL says {note[:200]!r}. Check the layer.")
    names = list(about["fields"])
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{place}: two columns are named {show(twice[0])}. Rename one.")
    columns = {name: as_column(name, each) for name, each in zip(names, cells, strict=True)}
    if names == ["FID"] and np.array_equal(columns["FID"], numbers):
        # A table needs a column, so a layer without any is given this one.
        columns.clear()
    shapes = from_wkb(place, [None] * len(numbers) if blobs is None else blobs)
    return Features(place, shapes, columns, numbers, system if "[" in system else None)


def _loose(source: Source, layer: str | int | None) -> dict[str, bytes]:
    if source.path.suffix.lower() in (".shx", ".dbf"):
        raise source.error("it is a part of a shapefile. Name the .shp file alone.")
    choose_layer(source, [source.stem], [source.stem], layer)
    others = {suffix: beside(source, f"{{stem}}.{suffix}") for suffix in _PARTS[1:]}
    return {"shp": source.data} | {suffix: file.data for suffix, file in others.items() if file}


def _zipped(source: Source, layer: str | int | None) -> tuple[str, dict[str, bytes]]:
    with unpacking(source.name), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        paths = [name[:-4] for name in shapefiles_in(archive)]
        stems = [PurePosixPath(path).name for path in paths]
        layers = dict(zip(stems if len(set(stems)) == len(stems) else paths, paths, strict=True))
        members = {name.lower(): name for name in archive.namelist()}

        def has_lines(name: str) -> bool:
            with archive.open(members[f"{layers[name]}.shp".lower()]) as stream:
                return stream.read(33)[32:] in _LINE_TYPES

        name = choose_layer(source, list(layers), list(filter(has_lines, layers)), layer)
        parts = {}
        for suffix in _PARTS:
            if member := members.get(f"{layers[name]}.{suffix}".lower()):
                with archive.open(member) as stream:
                    parts[suffix] = read_within_limits(
                        source.name, stream, lambda: len(source.data)
                    )
    check_bytes(source.name, sum(map(len, parts.values())), len(source.data))
    return source.name + f", layer {show(name)}" * (len(layers) > 1), parts


def _check_whole(place: str, parts: dict[str, bytes]) -> None:
    """GDAL believes the headers' counts, and gives no shape or no cell for what is cut off."""
    if "shx" not in parts:
        raise InputError(f"{place}: its .shx file is missing. Keep a shapefile's parts together.")
    for suffix in ("shp", "shx"):
        data = parts[suffix]
        if not data.startswith(SHAPEFILE) or len(data) < max(
            _HEADER, 2 * int.from_bytes(data[24:28])
        ):
            raise _damaged(place, f"its .{suffix} file is cut short, or is something else")
    count = max(2 * int.from_bytes(parts["shx"][24:28]) - _HEADER, 0) // 8
    words = np.frombuffer(parts["shx"], ">u4", 2 * count, _HEADER).astype(np.int64)
    starts, sizes = 2 * words.reshape(-1, 2).T
    if max(sizes.sum(), (starts + sizes + 8).max(initial=0)) > len(parts["shp"]):
        raise _damaged(place, "its .shx file lists more than the .shp file holds")
    check_size(place, arcs=count)
    check_memory(place, 8 * sum(map(len, parts.values())))
    if "dbf" in parts:
        rows, start, width = struct.unpack("<IHH", parts["dbf"][4:12].ljust(8, b"\xff"))
        if start + rows * width > len(parts["dbf"]):
            raise _damaged(place, "its .dbf file is cut short")
        if rows != count:
            raise _damaged(place, f"it has {count:,} shapes, but its .dbf file has {rows:,} rows")


def _damaged(place: str, fault: str) -> InputError:
    return InputError(f"{place}: the shapefile is damaged ({fault}). Get all its parts again.")


def _guessed_encoding(place: str, table: bytes) -> str | None:
    """The encoding of a table that has no .cpg file, unless its header gives a code page."""
    rows = table[int.from_bytes(table[8:10], "little") :]
    if rows.isascii():
        return None
    try:
        rows.decode()
    except UnicodeError:
        if table[29]:
            return None
        warn(
            f"{place} names no encoding, so its text is read as cp1252. "
            f"Give {keyword('encoding')} if it is not."
        )
        return "CP1252"
    return "UTF-8"
