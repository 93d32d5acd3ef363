"""A raster layer, and the checks that layers pass before they become a network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.columns import as_column
from instances.crs import parsed
from instances.errors import InputError, show
from instances.geometry import Raster

MOST_CELLS = 100_000_000
"""The most cells of a terrain, over all its layers. 2^31 arcs would overflow their numbers."""


@dataclass(frozen=True, eq=False)
class Layer:
    """One value for each cell. The values under `missing` mean nothing."""

    name: str
    values: NDArray[Any]
    missing: NDArray[np.bool_]
    raster: Raster
    file: str | None = None

    @property
    def place(self) -> str:
        """The layer in a message."""
        return self.file or f"Layer {show(self.name)}"

    def numbers(self) -> NDArray[Any]:
        """The values as int64 where all are whole, else as float64; 0 where they are missing."""
        cells = np.where(self.missing, 0, self.values)
        limit = 2**53 if cells.dtype.kind == "f" else 2**63 - 1
        fits = -limit <= cells.min().item() and cells.max().item() <= limit
        if fits and (cells.dtype.kind != "f" or (cells == np.rint(cells)).all()):
            return cells.astype(np.int64, copy=False)
        if cells.dtype.kind != "f":
            raise InputError(f"{self.place} holds {cells.max()}, past 2^63. Use a larger unit.")
        return as_column(self.name, cells.ravel()).reshape(cells.shape)


def check_size(place: str, *shape: int) -> None:
    """Refuse a raster that is too large, before any of its cells is held."""
    if np.prod(shape, dtype=object) > MOST_CELLS:
        size = " × ".join(f"{length:,}" for length in shape)
        raise InputError(
            f"{place} has {size} cells, but the limit is {MOST_CELLS:,}. "
            "Take a smaller area, or larger cells."
        )


def common_raster(layers: Sequence[Layer]) -> Raster:
    """The place that all layers share, or an error that says how two of them differ."""
    first = layers[0]
    known = next((layer for layer in layers if layer.raster.crs), first)
    for layer in layers[1:]:
        crs, known_crs = layer.raster.crs, known.raster.crs
        if crs and known_crs and crs != known_crs and not _same_system(crs, known_crs):
            raise _apart(known, layer, f"their systems are {show(known_crs)} and {show(crs)}")
        if layer.values.shape != first.values.shape:
            sizes = ["{} × {}".format(*each.values.shape) for each in (first, layer)]
            raise _apart(first, layer, f"they have {sizes[0]} and {sizes[1]} cells")
        corners = [each.raster.corners(first.values.shape) for each in (first, layer)]
        a, b, _, d, e, _ = first.raster.transform
        # Headers are often written with few digits, so a hundredth of a cell is no difference.
        if np.abs(corners[0] - corners[1]).max() > min(np.hypot(a, d), np.hypot(b, e)) / 100:
            spans = [
                "({:.10g}, {:.10g}) to ({:.10g}, {:.10g})".format(*c[3], *c[1]) for c in corners
            ]
            raise _apart(first, layer, f"they cover {spans[0]} and {spans[1]}")
    return replace(first.raster, crs=known.raster.crs)


def _same_system(one: str, other: str) -> bool:
    """Whether two spellings, such as a code and a .prj file's text, name one system."""
    first, second = parsed(one), parsed(other)
    return bool(first == second or (first.to_epsg() and first.to_epsg() == second.to_epsg()))


def _apart(one: Layer, other: Layer, fault: str) -> InputError:
    return InputError(
        f"{one.place} and {other.place} do not line up: {fault}. "
        "Resample them to one grid, with gdalwarp for example."
    )
