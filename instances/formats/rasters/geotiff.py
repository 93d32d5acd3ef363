"""GeoTIFF, through rasterio."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, warn
from instances.base.limits import MOST_BANDS, check_cells
from instances.base.spelling import keyword
from instances.formats.rasters.memory import opened, system_of
from instances.formats.rasters.sidecars import world_transform
from instances.formats.sources.neighbors import beside
from instances.formats.sources.source import Source
from instances.network.crs import rasterio_for
from instances.network.geometry import UNPLACED, Raster
from instances.terrain.layers import Layer, as_layer

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def tiff_layers(source: Source, alpha: str | None) -> list[Layer]:
    """One layer for each band, with its scale and offset applied. See `read_rasters`."""
    with _tiff(source, beside(source, "{name}.aux.xml")) as tiff:
        own = None if tiff.transform.is_identity else tuple(tiff.transform)[:6]
        raster = Raster(own or world_transform(source) or UNPLACED, system_of(tiff))
        bands = [k for k in tiff.indexes if tiff.colorinterp[k - 1].name != "alpha"]
        if alpha == "layer" or not bands:
            bands = list(tiff.indexes)
        hidden = np.zeros(tiff.shape, dtype=bool)
        for band in sorted(set(tiff.indexes) - set(bands)):
            hidden |= _transparent(source, tiff, band, doubt=alpha is None)
        return [
            replace(
                as_layer(name, _cells(tiff, band, hidden), raster, source.name),
                unit=tiff.units[band - 1] or None,
            )
            for name, band in zip(source.column_names(len(bands)), bands, strict=True)
        ]


def with_mask_file(source: Source, layers: list[Layer]) -> list[Layer]:
    """`layers` without the cells that are 0 in the raster's .msk file, which is a TIFF.

    It has one band, or one for each of the raster's. GDAL would pass over a damaged one.
    """
    if (file := beside(source, "{name}.msk")) is None:
        return layers
    if not file.data.startswith(_SIGNATURES):
        raise file.error("a mask must be a TIFF, as GDAL writes it. Correct or remove it.")
    with _tiff(file) as mask:
        if mask.shape != (shape := layers[0].values.shape):
            raise file.error(
                f"it has {mask.height} × {mask.width} cells, but {source.name} has "
                f"{shape[0]} × {shape[1]}. Correct or remove it."
            )
        hidden = mask.read() == 0
    return [
        replace(layer, missing=layer.missing | hidden[min(k, len(hidden) - 1)])
        for k, layer in enumerate(layers)
    ]


@contextmanager
def _tiff(source: Source, notes: Source | None = None) -> Iterator[Any]:
    """The open file, with the .aux.xml file that may hold its place, units and no-data value."""
    rasterio = rasterio_for(f"{source.name} is a GeoTIFF, which")
    files = {"layer.tif": source.data} | ({"layer.tif.aux.xml": notes.data} if notes else {})
    try:
        with opened(rasterio, "GTiff", files) as tiff:
            if tiff.count > MOST_BANDS:
                raise source.error(f"it has {tiff.count:,} bands, but the limit is {MOST_BANDS:,}.")
            check_cells(source.name, tiff.count, tiff.height, tiff.width)
            check_cells(f"A block of {source.name}", *tiff.block_shapes[0])
            yield tiff
    except (InputError, Warning):
        raise
    except Exception as error:  # GDAL's errors have no public base class.
        reason = str(error.__cause__ or error).rpartition(".tif")[2].strip(":,. ")
        raise source.error(f"the GeoTIFF is damaged ({reason}). Check that it is whole.") from None


def _transparent(source: Source, tiff: Any, band: int, doubt: bool) -> NDArray[np.bool_]:
    """The cells that an alpha band hides. GDAL heeds only some types and counts of bands."""
    opacity = tiff.read(band)
    hidden = ~(opacity > 0)
    shown = opacity[~hidden]
    is_default = tiff.dtypes == ("uint8",) * 4
    if doubt and (is_default or (shown.size and shown.min() < shown.max())):
        reason = "which GDAL does to the last of four byte bands" if is_default else "yet it varies"
        warn(
            f"{source.name}: band {band} is tagged as alpha, {reason}. So it is no layer, and its "
            f"{hidden.sum():,} cells of 0 have no data. To keep the band and those cells, give "
            f"{keyword('alpha', 'layer')}. If it is a mask, give {keyword('alpha', 'mask')}."
        )
    return hidden


def _cells(tiff: Any, band: int, hidden: NDArray[np.bool_]) -> Any:
    """GDAL gives a band one mask, the first that it finds. Here each of them counts."""
    cells, nodata = tiff.read(band), tiff.nodatavals[band - 1]
    if not {"alpha", "all_valid"} & {flag.name for flag in tiff.mask_flag_enums[band - 1]}:
        hidden = hidden | (tiff.read_masks(band) == 0)
    if nodata is not None:
        with np.errstate(over="ignore"):
            hidden = hidden | (cells == nodata)
    scale, offset = tiff.scales[band - 1], tiff.offsets[band - 1]
    values = cells if (scale, offset) == (1, 0) else cells * np.float64(scale) + offset
    return np.ma.masked_array(values, hidden)
