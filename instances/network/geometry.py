"""Where nodes lie on a map."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.network.crs import in_degrees
from instances.network.nodes import GridNodes, Nodes

Transform: TypeAlias = tuple[float, ...]
"""(a, b, c, d, e, f): a cell's first corner is at x = a·col + b·row + c, y = d·col + e·row + f."""

UNPLACED: Transform = (1.0, 0.0, -0.5, 0.0, 1.0, -0.5)
"""The transform of a raster that is on no map: x is the column and y the row."""


@dataclass(frozen=True)
class Point:
    """A source or target given by its map coordinates, in the network's own system.

    It means the raster cell that holds it, or else the nearest node.

    Args:
        x: The easting, or the longitude.
        y: The northing, or the latitude.

    Examples:
        >>> grid = mosp.terrain_grid(rows=3, cols=5)
        >>> mosp.solve(grid, mosp.WeightedSum((0, 0), mosp.Point(x=4.2, y=0.9))).path.nodes[-1]
        (1, 4)
    """

    x: float
    y: float

    def __post_init__(self) -> None:
        for name in ("x", "y"):
            plain = arguments.number(name, getattr(self, name), least=-math.inf)
            object.__setattr__(self, name, plain)


class Geometry(ABC):
    """The places of a network's nodes."""

    crs: str | None
    """The coordinate system, as an authority's code ("EPSG:4326") or as WKT, where it is known."""

    @abstractmethod
    def positions(self, nodes: Nodes, indices: NDArray[np.integer]) -> NDArray[np.float64]:
        """One row of (x, y) for each node index."""

    @abstractmethod
    def node_at(self, nodes: Nodes, point: Point) -> int:
        """The index of the node that `point` means."""


@dataclass(frozen=True, eq=False)
class Coordinates(Geometry):
    """One (x, y) row for each node, by index; NaN where a node has no place."""

    xy: NDArray[np.float64]
    crs: str | None = None

    def positions(self, nodes: Nodes, indices: NDArray[np.integer]) -> NDArray[np.float64]:
        return self.xy[indices]

    def node_at(self, nodes: Nodes, point: Point) -> int:
        placed = np.flatnonzero(np.isfinite(self.xy).all(axis=1))
        if not len(placed):
            raise InputError("No node has map coordinates, so give the nodes by label.")
        xy, spot = self.xy[placed], np.array([point.x, point.y])
        # Swapped or foreign coordinates have a nearest node too, but it is not what was meant.
        low, high = xy.min(axis=0), xy.max(axis=0)
        margin = (high - low).max()
        if ((spot < low - margin) | (spot > high + margin)).any():
            raise _off_the_map(point, xy, self.crs)
        offsets = xy - spot
        if in_degrees(self.crs):
            offsets[:, 0] *= math.cos(math.radians(point.y))
        return int(placed[np.hypot(*offsets.T).argmin()])


@dataclass(frozen=True)
class Raster(Geometry):
    """The places of `GridNodes`, each at the centre of its cell."""

    transform: Transform = UNPLACED
    crs: str | None = None
    heights: NDArray[np.float32] | None = field(default=None, compare=False, repr=False)
    """The elevation model, if there is one, to draw paths on."""

    def place(self, cols: NDArray[np.floating], rows: NDArray[np.floating]) -> NDArray[np.float64]:
        """One row of (x, y) for each spot, counted in cells from the raster's first corner."""
        a, b, c, d, e, f = self.transform
        return np.column_stack([a * cols + b * rows + c, d * cols + e * rows + f])

    def corners(self, shape: tuple[int, ...]) -> NDArray[np.float64]:
        """The four outer corners of a raster of this shape."""
        rows, cols = map(float, shape)
        return self.place(np.array([0, cols, cols, 0]), np.array([0, 0, rows, rows]))

    def positions(self, nodes: Nodes, indices: NDArray[np.integer]) -> NDArray[np.float64]:
        assert isinstance(nodes, GridNodes)
        rows, cols = np.divmod(nodes.cells[indices], nodes.shape[1])
        return self.place(cols + 0.5, rows + 0.5)

    def node_at(self, nodes: Nodes, point: Point) -> int:
        assert isinstance(nodes, GridNodes)
        a, b, c, d, e, f = self.transform
        col, row = np.linalg.solve([[a, b], [d, e]], [point.x - c, point.y - f])
        rows, cols = nodes.shape
        # The outer edge belongs to the raster, also when rounding puts it a hair beyond.
        if not (-1e-6 <= row <= rows + 1e-6 and -1e-6 <= col <= cols + 1e-6):
            raise _off_the_map(point, self.corners(nodes.shape), self.crs)
        cell = min(int(row), rows - 1), min(int(col), cols - 1)
        index = nodes.find(cell)
        if index is None:
            raise InputError(f"{point} is on {cell}, a no-data cell: choose a cell that has data.")
        return index


def _off_the_map(point: Point, xy: NDArray[np.float64], crs: str | None) -> InputError:
    (west, south), (east, north) = xy.min(axis=0), xy.max(axis=0)
    system = f" in {show(crs)}" if crs else ""
    if in_degrees(crs):
        remedy = "Give x as longitude and y as latitude"
    elif crs and abs(point.x) <= 180 and abs(point.y) <= 90:
        remedy = f"The point seems to be in degrees, but the map is not. Give it{system}"
    else:
        remedy = f"Use the map's units{system}"
    return InputError(
        f"{point} is off the map, where x runs from {west:.9g} to {east:.9g} and y from "
        f"{south:.9g} to {north:.9g}. {remedy}."
    )
