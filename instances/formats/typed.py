"""The ends of a table whose columns have types of their own, as in Parquet and in GIS layers."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show
from instances.formats.tables import cells
from instances.formats.tables.doubts import doubt_look_alikes
from instances.network.columns import is_empty, whole_if_possible
from instances.network.nodes import ListedNodes, Nodes, as_label, index_ends


def empty_cells(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each cell of a column holds nothing."""
    if values.dtype == object:
        return np.fromiter(map(is_empty, values), dtype=bool, count=len(values))
    return np.isnan(values)


def typed_ends(
    place: str,
    columns: Mapping[str, NDArray[Any]],
    ends: Sequence[str],
    row_place: Callable[[int], str],
    remedy: str = "Fill it in, or delete the row",
) -> tuple[Nodes, NDArray[np.int32], NDArray[np.int32]]:
    """The nodes, tails and heads that the two columns `ends` give."""
    sides = []
    for name, word in zip(ends, ("tail", "head"), strict=True):
        if (gaps := empty_cells(columns[name])).any():
            fault = f"the arc has no {word} ({show(name)} is empty)"
            raise InputError(f"{row_place(int(gaps.argmax()))}: {fault}. {remedy}.")
        sides.append(_labels(columns[name]))
    if len({isinstance(side[0], str) for side in sides if len(side)}) > 1:
        # Where one column is text and the other is not, 7 and "7" are one node.
        both = cells.labels([str(label) for side in sides for label in side])
        sides = [both[: len(sides[0])], both[len(sides[0]) :]]
    nodes, tails, heads = index_ends(*sides)
    if isinstance(nodes, ListedNodes):
        doubt_look_alikes(place, nodes)
    return nodes, tails, heads


def _labels(values: NDArray[Any]) -> Any:
    return list(map(as_label, values)) if values.dtype == object else whole_if_possible(values)
