"""A network's arcs as steps between cells, if it is a terrain."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from instances.network.nodes import GridNodes

if TYPE_CHECKING:
    from instances.network.network import Network

STEPS = ((-1, 0), (0, 1), (1, 0), (0, -1), (-1, 1), (1, 1), (1, -1), (-1, -1))
"""(row, col) steps: north, east, south and west, then the diagonals."""
Mask: TypeAlias = NDArray[np.bool_]
Places: TypeAlias = NDArray[np.int32]
"""Two rows: each node's row in the raster, and its column."""

_TABLES = ("csv", "excel", "parquet")


class Steps:
    """The arcs between a raster's cells, each with its step in rows and in columns."""

    def __init__(self, places: Places, tails: NDArray[np.int32], heads: NDArray[np.int32]) -> None:
        self._count, self._tails, self._heads = places.shape[1], tails, heads
        self._downs, self._rights = (
            np.clip(axis[heads] - axis[tails], -2, 2).astype(np.int8) for axis in places
        )
        self.is_straight: Mask = np.abs(self._downs) + np.abs(self._rights) == 1

    def closed_cells(self, closed: Mask) -> Mask:
        """By node: whether it has straight moves into it, and all of them are `closed`."""
        cells = self._marks(self._heads[self.is_straight])
        return cells & ~self._marks(self._heads[self.is_straight & ~closed])

    def slips(self, closed: Mask) -> Mask:
        """By arc: whether it is a diagonal, and both ways round it lack a move or close one."""
        slips = np.zeros(len(closed), dtype=bool)
        if self.is_straight.all():
            return slips
        leaves, arrives = {}, {}
        for step in STEPS[:4]:
            arcs = self.taking(step) & ~closed
            leaves[step], arrives[step] = map(self._marks, (self._tails[arcs], self._heads[arcs]))
        for down, right in STEPS[4:]:
            arcs = self.taking((down, right))
            tails, heads = self._tails[arcs], self._heads[arcs]
            row_first = leaves[down, 0][tails] & arrives[0, right][heads]
            column_first = leaves[0, right][tails] & arrives[down, 0][heads]
            slips[arcs] = ~(row_first | column_first)
        return slips

    def taking(self, step: tuple[int, int]) -> Mask:
        """By arc: whether it makes this step."""
        return (self._downs == step[0]) & (self._rights == step[1])

    def _marks(self, nodes: NDArray[np.int32]) -> Mask:
        marks = np.zeros(self._count, dtype=bool)
        marks[nodes] = True
        return marks


def grid_places(nodes: GridNodes) -> Places:
    return np.array(np.divmod(nodes.cells, nodes.shape[1]), dtype=np.int32)


def is_terrain(network: Network) -> bool:
    return isinstance(network.nodes, GridNodes) or _places(network) is not None


def steps_of(network: Network, arcs: NDArray[np.intp] | slice = slice(None)) -> Steps:
    """The steps of a terrain's arcs."""
    places = _places(network)
    assert places is not None
    return Steps(places, network.tails[arcs], network.heads[arcs])


def straight_into(network: Network, node: int) -> NDArray[np.intp]:
    """A terrain's arcs into `node` from the north, east, south and west."""
    arcs = np.flatnonzero(network.heads == node)
    return arcs[steps_of(network, arcs).is_straight]


def _places(network: Network) -> Places | None:
    if isinstance(network.nodes, GridNodes):
        return grid_places(network.nodes)
    if network.format in _TABLES or network._was_table:
        return network.derived("places of cells", lambda: listed_places(network))
    return None


def listed_places(network: Network) -> Places | None:
    """The cells of a terrain as a table holds it, which has no mark to say that it is one.

    It is known by its arcs: those between all neighbouring cells, in the order of `Moves`.
    """
    if not network.num_arcs or not all(map(_is_cell, network.nodes)):
        return None
    places = np.array(list(network.nodes), dtype=np.int32).T
    steps = Steps(places, network.tails, network.heads)
    kinds = np.select([steps.taking(step) for step in STEPS], range(len(STEPS)), -1)
    width = int(places[1].max()) + 2
    cells = places[0].astype(np.int64) * width + places[1]
    is_ordered = (np.diff(cells[network.tails] * len(STEPS) + kinds) > 0).all()
    neighbours = sum(np.isin(cells + gap, cells).sum() for gap in (1, width))
    is_whole = kinds.min() >= 0 and steps.is_straight.sum() == 2 * neighbours
    return places if is_ordered and is_whole else None


def _is_cell(label: object) -> bool:
    match label:
        case (int(row), int(col)):
            return 0 <= row < 2**28 and 0 <= col < 2**28
    return False
