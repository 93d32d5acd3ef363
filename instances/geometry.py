"""Where nodes lie on a map."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from instances.nodes import Nodes


@dataclass(frozen=True)
class Point:
    """A source or target given by its map coordinates, in the network's own system."""

    x: float
    y: float


class Geometry(ABC):
    """The places of a network's nodes."""

    crs: str | None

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
        return int(np.nanargmin(((self.xy - (point.x, point.y)) ** 2).sum(axis=1)))
