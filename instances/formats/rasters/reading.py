"""Raster files, of any mix of formats, as one terrain."""

import io
import math
import os
from collections.abc import Sequence
from pathlib import Path
from tokenize import TokenError

import numpy as np

from instances.errors import InputError
from instances.formats.detection import detect
from instances.formats.rasters.esri_ascii import ascii_layer
from instances.formats.rasters.geotiff import tiff_layers
from instances.formats.sources.source import Source
from instances.geometry import Raster
from instances.limits import check_cells
from instances.network import Network
from instances.terrain.building import terrain_network
from instances.terrain.layers import Layer, as_layer


def read_rasters(
    sources: Sequence[Source],
    *,
    neighbors: int = 4,
    elevation: bool | str | os.PathLike[str] = False,
) -> Network:
    """The terrain whose layers are in `sources`.

    `elevation` is the name or the file of the elevation model, or true if it is the first layer.
    """
    layers = [layer for source in sources for layer in _layers(source)]
    if isinstance(elevation, str | os.PathLike):
        elevation = os.fspath(elevation)
        if all(layer.name != elevation for layer in layers) and os.path.isfile(elevation):  # noqa: PTH113
            model = _layers(Source.load(elevation))[0]
            same = [layer for layer in layers if Path(layer.file or "").samefile(elevation)]
            layers += [] if same else [model]
            elevation = (same or [model])[0].name
    return terrain_network(layers, neighbors, elevation)


def _layers(source: Source) -> list[Layer]:
    kind = detect(source)
    if kind == "geotiff":
        return tiff_layers(source)
    return [_npy_layer(source) if kind == "npy" else ascii_layer(source)]


def _npy_layer(source: Source) -> Layer:
    """NumPy's own loader would allocate whatever the header claims."""
    stream, npy = io.BytesIO(source.data), np.lib.format
    try:
        is_first = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, by_column, dtype = read_header(stream)
        check_cells(source.name, *shape)
        cells = np.frombuffer(source.data, dtype, math.prod(shape), stream.tell())
        cells = cells.reshape(shape, order="F" if by_column else "C")
    except InputError:
        raise
    except (ValueError, TypeError, SyntaxError, OverflowError, TokenError) as error:
        raise source.error(f"it is no whole array of numbers ({error}). Save it again.") from None
    return as_layer(source.stem, cells, Raster(), source.name)
