"""From the values of a terrain's moves back to the cells that gave them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show
from instances.network.rounding import NOISE
from instances.network.steps import is_terrain, steps_of, straight_into

if TYPE_CHECKING:
    from instances.network.network import Network


def unstretched(network: Network, name: str) -> NDArray[Any]:
    """A column that is not added up along a path, such as a capacity or a probability.

    In a layer of a terrain, each move then has the value of the cell that it enters, without a
    diagonal's √2. Any other column is as it stands.
    """
    cells = _by_cell(network, name)
    return network.column(name) if cells is None else cells[network.heads]


def as_given(network: Network, name: str, arc: int) -> tuple[str, Any]:
    """Where an arc's value in column `name` is, in words, and that value as the input has it."""
    cells, head = _by_cell(network, name), int(network.heads[arc])
    if cells is None:
        return network.locate(arc, name), network.column(name)[arc]
    into, value = int(straight_into(network, head)[0]), cells[head].item()
    place = f"{network.locate(into, name)} into cell {show(network.nodes[head])}"
    return place, int(value) if abs(value) < 2**53 and value % 1 == 0 else value


def _by_cell(network: Network, name: str) -> NDArray[Any] | None:
    """Each node's value, if the column is a layer of a terrain as `Moves.costs` makes it."""
    values = network.column(name)
    if values.dtype == object or not is_terrain(network):
        return None
    steps, heads = steps_of(network), network.heads
    straight, cells = steps.is_straight, np.zeros(network.num_nodes, dtype=values.dtype)
    cells[heads[straight]] = values[straight]
    fits = values == cells[heads]
    if not straight.all():
        is_stretched = np.isclose(values, cells[heads] * math.sqrt(2), rtol=NOISE, atol=0)
        is_walled = steps.slips(np.isinf(values)) & (values == np.inf)
        fits = np.where(straight, fits, is_stretched | is_walled)
    return cells if fits.all() else None
