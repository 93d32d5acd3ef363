"""GeoTIFF, through rasterio."""

import uuid
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from instances.crs import rasterio_for
from instances.errors import InputError
from instances.formats.sources.source import Source
from instances.geometry import UNPLACED, Raster
from instances.limits import check_cells
from instances.terrain.layers import Layer, as_layer


def tiff_layers(source: Source) -> list[Layer]:
    """One layer for each band, with its scale and offset applied."""
    rasterio = rasterio_for(f"{source.name} is a GeoTIFF, which")
    try:
        with _opened(rasterio, source) as tiff:
            check_cells(source.name, tiff.count, tiff.height, tiff.width)
            check_cells(f"A block of {source.name}", *tiff.block_shapes[0])
            transform = UNPLACED if tiff.transform.is_identity else tuple(tiff.transform)[:6]
            raster = Raster(transform, _system(tiff.crs))
            bands = [k for k in tiff.indexes if tiff.colorinterp[k - 1].name != "alpha"]
            return [
                as_layer(name, _cells(tiff, band), raster, source.name)
                for name, band in zip(source.column_names(len(bands)), bands, strict=True)
            ]
    except InputError:
        raise
    except Exception as error:  # GDAL's errors have no public base class.
        reason = str(error.__cause__ or error).rpartition(".tif")[2].strip(":,. ")
        raise source.error(f"the GeoTIFF is damaged ({reason}). Check that it is whole.") from None


@contextmanager
def _opened(rasterio: Any, source: Source) -> Iterator[Any]:
    """The file in GDAL's memory, beside the files that may hold its place and no-data value."""
    folder = uuid.uuid4().hex
    sidecars = {
        "layer.tfw": source.path.with_suffix(".tfw"),
        "layer.tif.aux.xml": source.path.with_name(source.path.name + ".aux.xml"),
    }
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env())
        for name, file in sidecars.items():
            if file.is_file():
                data = Source.load(file).data
                stack.enter_context(rasterio.MemoryFile(data, dirname=folder, filename=name))
        memory = rasterio.MemoryFile(source.data, dirname=folder, filename="layer.tif")
        stack.enter_context(memory)
        unplaced = rasterio.errors.NotGeoreferencedWarning
        with warnings.catch_warnings(action="ignore", category=unplaced):
            tiff = stack.enter_context(memory.open(driver="GTiff"))
        yield tiff


def _system(crs: Any) -> str | None:
    if not crs:
        return None
    code = crs.to_authority(confidence_threshold=100)
    return ":".join(code) if code else crs.to_wkt()


def _cells(tiff: Any, band: int) -> Any:
    cells = tiff.read(band, masked=True)
    scale, offset = tiff.scales[band - 1], tiff.offsets[band - 1]
    return cells if (scale, offset) == (1, 0) else cells * np.float64(scale) + offset
