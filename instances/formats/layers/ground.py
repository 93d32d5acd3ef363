"""Distances on the ground, in metres, whatever the map's units and projection."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show, warn
from instances.base.spelling import keyword
from instances.formats.layers.features import Features, gis
from instances.network.crs import LONLAT, in_degrees, is_local, is_lonlat, parsed, to_lonlat
from instances.network.lines import Points
from instances.terrain.units import map_unit

_EQUATOR, _FLATTENING = 6_378_137.0, 1 / 298.257223563
"""WGS 84."""
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)
_MEAN_RADIUS = _EQUATOR * (1 - _FLATTENING / 3)

_MOST_DEGREES = 0.1
"""A usual line is shorter than this in degrees, and longer in any unit of length."""
_BATCH = 2**18
"""The points that are converted at once. rasterio gives them as lists."""


def _remedy() -> str:
    return f"Give its system, as in {keyword('crs', 'EPSG:32612')}."


@dataclass(frozen=True)
class Ground:
    """A layer's coordinate system. Without one, the ground is flat and its unit is a metre."""

    place: str
    crs: str | None

    @property
    def is_flat(self) -> bool:
        return self.crs is None or is_local(self.crs)

    def spots(self, xy: Points) -> NDArray[np.float64]:
        """The points in a space whose straight distances are metres."""
        if self.crs is None or self.is_flat:
            return xy * (map_unit(self.crs) if self.crs else 1)
        try:
            parts = [to_lonlat(xy[k : k + _BATCH], self.crs) for k in range(0, len(xy), _BATCH)]
        except InputError as error:
            raise InputError(f"{self.place}: {error}") from None
        lonlat = np.concatenate([xy[:0], *parts])
        if (off := ~(np.abs(lonlat) <= (360, 90)).all(axis=1)).any():
            x, y = xy[off.argmax()]
            hint = " Longitude must come first." if in_degrees(self.crs) and abs(x) <= 90 else ""
            raise InputError(
                f"{self.place}: ({x:.9g}, {y:.9g}) is not on the earth in {show(self.crs)}.{hint} "
                + _remedy()
            )
        lon, lat = np.radians(lonlat).T
        normal = _EQUATOR / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
        across, up = normal * np.cos(lat), normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)
        return np.column_stack([across * np.cos(lon), across * np.sin(lon), up])

    def apart(self, one: NDArray[np.float64], other: NDArray[np.float64]) -> NDArray[np.float64]:
        """The metres between `spots`. Up to 100 km, that is the geodesic to 1 part in 10^6."""
        chords = np.linalg.norm(one - other, axis=-1)
        if self.is_flat:
            return chords
        return 2 * _MEAN_RADIUS * np.arcsin(np.minimum(chords / (2 * _MEAN_RADIUS), 1))

    def lengths(self, lines: NDArray[Any]) -> NDArray[np.float64]:
        """Each line's metres, or NaN for `None`. On the earth, whole millimetres add up exactly."""
        shapely = gis("shapely")
        xy, owners = shapely.get_coordinates(lines, return_index=True)
        spots = self.spots(xy)
        steps = self.apart(spots[1:], spots[:-1]) * (owners[1:] == owners[:-1])
        metres = np.bincount(owners[1:], steps, len(lines)).astype(np.float64)
        metres[shapely.is_missing(lines)] = np.nan
        return metres if self.is_flat else metres.round(3)


def ground_of(features: Features, given: object) -> Ground:
    """The system that the user gives, or else the layer's own, or else a guess."""
    if given is not None:
        text = f"EPSG:{given}" if str(given).isdecimal() else str(given).strip()
        return Ground(features.place, _code(text))
    if features.crs is not None:
        try:
            return Ground(features.place, _code(features.crs))
        except InputError as error:
            raise InputError(f"{features.place}: {error} The option is {keyword('crs')}.") from None
    shapely = gis("shapely")
    xy, usual = (
        shapely.get_coordinates(features.shapes),
        np.nanmedian(shapely.length(features.shapes)),
    )
    is_lonlat = (np.abs(xy) <= (180, 90)).all() and usual < _MOST_DEGREES
    guess = "longitude and latitude" if is_lonlat else "metres"
    warn(
        f"{features.place} names no coordinate system, so x and y are taken as {guess}. {_remedy()}"
    )
    return Ground(features.place, LONLAT if is_lonlat else None)


def _code(crs: str) -> str:
    """The system's code where it has one, and else its text."""
    if is_lonlat(crs):
        return LONLAT
    if is_local(crs):
        return crs
    system = parsed(crs)
    code = system.to_authority(confidence_threshold=100)
    return ":".join(code) if code else crs
