"""GeoParquet: a Parquet table with a column of well-known binary."""

import json

import numpy as np

from instances.base.errors import warn
from instances.base.spelling import keyword
from instances.formats.layers.features import Features
from instances.formats.layers.wkb import from_wkb
from instances.formats.parquet import parquet_columns
from instances.formats.sources.source import Source
from instances.network.crs import LONLAT


def geoparquet_features(source: Source, has_system: bool) -> Features:
    """The rows, numbered from 1. `has_system` if the user gives the coordinate system."""
    columns, notes = parquet_columns(source)
    try:
        about = json.loads(notes[b"geo"])
        blobs = columns.pop(about["primary_column"])
        column = about["columns"][about["primary_column"]]
        if column["encoding"] != "WKB":
            raise ValueError(column["encoding"])
    except (LookupError, TypeError, ValueError, RecursionError):
        raise source.error(
            'its "geo" notes give no column of WKB. Save its geometry as WKB, or give '
            f"{keyword('format', 'parquet')} to read it as a table."
        ) from None
    crs = None
    match column.get("crs", LONLAT):
        case str(text):
            crs = text
        case {"id": {"authority": authority, "code": code}}:
            crs = f"{authority}:{code}"
        case dict() if not has_system:
            warn(f"{source.name}: its coordinate system has no code, and is left out.")
    shapes = from_wkb(source.name, blobs.tolist())
    return Features(source.name, shapes, columns, np.arange(1, len(shapes) + 1), crs)
