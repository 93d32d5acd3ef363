"""Time, climb and distance on foot over an elevation model.

Reference: Tobler (1993), Three presentations on geographical analysis and modeling.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show, warn
from instances.network.crs import in_degrees, is_local, parsed, to_lonlat
from instances.network.geometry import UNPLACED, Raster
from instances.network.steps import Steps, grid_places
from instances.terrain.layers import Layer
from instances.terrain.moves import Moves
from instances.terrain.units import height_unit, map_unit, metres_in

WALKING_COLUMNS = {"time": "s", "climb": "m", "distance": "m"}
"""The columns that an elevation model gives, and their units."""

STEEPEST = 3
"""A steeper move (72°) is a cliff. Its time, 40,000 times the flat's, would cost others digits."""

_TOP_SPEED = 6 / 3.6
_EQUATOR_RADIUS = 6_378_137.0
_ECCENTRICITY_SQUARED = 0.00669437999014
_HEIGHTS = (-12_000, 30_000)


def heights_in_metres(model: Layer, raster: Raster) -> NDArray[Any]:
    """The model's cells, from the unit that its band or else its coordinate system states."""
    metres = metres_in(model.unit) if isinstance(model.unit, str) else model.unit
    metres = metres or height_unit(model.raster.crs)
    if metres is None and model.unit:
        warn(
            f"{model.place}: its unit, {show(model.unit)}, is no known length, so heights are "
            'taken as metres. To settle it, set the unit to "m" or "ft".'
        )
    elif metres is None and raster.crs and (size := map_unit(raster.crs)) != 1:
        warn(
            f"{model.place}: the map's unit is {size:.6g} m, but heights are taken as metres. "
            "If they are not, state their unit in the file, or convert them."
        )
    cells = model.numbers()
    heights = cells if metres in (None, 1) else cells * metres
    absurd = (heights < _HEIGHTS[0]) | (heights > _HEIGHTS[1]) | np.isin(cells, (-9999, -32768))
    if absurd.any():
        row, col = np.unravel_index(absurd.argmax(), absurd.shape)
        raise InputError(
            f"{model.place}: cell ({row}, {col}) is {cells[row, col]}, which is no height"
            f"{' in metres' if heights is cells else ''}. If it stands for no data, declare it as "
            "the no-data value, or mask it."
        )
    return heights


def walking_costs(
    model: Layer, heights: NDArray[Any], raster: Raster, moves: Moves
) -> dict[str, NDArray[Any]]:
    """Each move's time by Tobler's hiking function, its rise, and its length on the map."""
    lengths = _step_lengths(model, raster, np.array(moves.steps))[:, None, :]
    # A column of integers is its own exact costs, which spares a copy.
    distance = moves.spread(lengths if (lengths % 1).any() else lengths.astype(np.int64))
    rise = moves.entering(heights)
    rise -= moves.spread(heights[..., None])
    if rise.dtype.kind == "f":
        # 1000.3 - 1000.2 is not quite 0.1, and such noise would break ties between paths.
        np.round(rise, 6, out=rise)
    # One array is reused from slope to time, since each is as large as a column.
    time = rise / distance
    cliffs = (time > STEEPEST) | (time < -STEEPEST)
    time[cliffs] = np.inf
    time += 0.05
    np.abs(time, out=time)
    time *= 3.5
    np.exp(time, out=time)
    time *= distance
    time /= _TOP_SPEED
    columns = [time, np.maximum(rise, 0, out=rise), distance]
    # A diagonal through a wall of cliffs would show no climb, so it is closed in every column.
    if len(moves.steps) > 4 and cliffs.any():
        slips = Steps(grid_places(moves.nodes), moves.tails, moves.heads).slips(cliffs)
        for k, column in enumerate(columns if slips.any() else []):
            columns[k] = column.astype(np.float64, copy=False)
            columns[k][slips] = np.inf
    return dict(zip(WALKING_COLUMNS, columns, strict=True))


def _step_lengths(model: Layer, raster: Raster, steps: NDArray[np.int64]) -> NDArray[np.float64]:
    """Metres on the ground, by the row that a move leaves and by its step."""
    if raster.transform == UNPLACED:
        raise InputError(
            f"{model.place} has no cell size, and slopes need one. "
            "Give Network.from_rasters a cell_size in metres."
        )
    rows, cols = model.values.shape
    downs, rights = np.tile(steps, (rows, 1)).T
    row, col = np.arange(rows).repeat(len(steps)) + 0.5, np.full(len(downs), cols / 2)
    starts, stops = raster.place(col, row), raster.place(col + rights, row + downs)
    if _is_in_degrees(model, raster):
        return _on_the_ground(starts, stops).reshape(rows, -1)
    a, b, _, d, e, _ = raster.transform
    lengths = np.hypot(a * rights + b * downs, d * rights + e * downs)
    if raster.crs is not None:
        lengths *= map_unit(raster.crs)
    if raster.crs is not None and not is_local(raster.crs) and parsed(raster.crs).is_projected:
        # A survey's projection is true to a thousandth, but Web Mercator stretches by far more.
        true = _on_the_ground(to_lonlat(starts, raster.crs), to_lonlat(stops, raster.crs))
        if np.abs(true / lengths - 1).max() > 0.01:
            lengths = true
    return lengths.reshape(rows, -1)


def _is_in_degrees(model: Layer, raster: Raster) -> bool:
    x, y = np.abs(raster.corners(model.values.shape)).max(axis=0)
    a, _, c, d, _, f = raster.transform
    fits = x <= 361 and y <= 90.001
    if in_degrees(raster.crs):
        if not fits:
            raise InputError(
                f"{model.place}: its system is in degrees, but it reaches x = {x:.9g} and "
                f"y = {y:.9g}. Correct its coordinate system."
            )
        return True
    # A corner at (0, 0) is that of a raster with a cell size and no place.
    if raster.crs is None and fits and np.hypot(a, d) < 0.05 and (c, f) != (0, 0):
        warn(
            f"{model.place} names no coordinate system, and its cells of {np.hypot(a, d):.6g} are "
            "taken to be in degrees. To settle it, give it a .prj file or a crs."
        )
        return True
    return False


def _on_the_ground(starts: NDArray[np.float64], stops: NDArray[np.float64]) -> NDArray[np.float64]:
    """Metres between nearby longitudes and latitudes, by the radii of the WGS 84 ellipsoid."""
    east, north = np.radians((stops - starts + 180) % 360 - 180).T
    latitude = np.radians(starts[:, 1] + stops[:, 1]) / 2
    squeeze = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    across = _EQUATOR_RADIUS / np.sqrt(squeeze)
    along = across * (1 - _ECCENTRICITY_SQUARED) / squeeze
    return np.hypot(east * across * np.cos(latitude), north * along)
