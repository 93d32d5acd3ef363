"""A layer's features, as each format's reader gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show
from instances.base.spelling import keyword
from instances.formats.sources.source import Source
from instances.formats.tables.ends import CUT, position_of
from instances.network.extras import package_for


@dataclass(frozen=True)
class Features:
    """One entry of `shapes`, `numbers` and each column for each feature."""

    place: str
    """The file and its layer, to begin a message with."""
    shapes: NDArray[Any]
    """Shapely's objects, or `None`."""
    columns: dict[str, NDArray[Any]]
    numbers: NDArray[np.int64]
    """What a GIS calls each feature."""
    crs: str | None

    def take(self, rows: NDArray[Any]) -> Self:
        columns = {name: values[rows] for name, values in self.columns.items()}
        return replace(self, shapes=self.shapes[rows], columns=columns, numbers=self.numbers[rows])

    def locate(self, row: int) -> str:
        """One feature, to begin a message with."""
        return f"{self.place}, feature {self.numbers[row]}"

    def some(self, rows: NDArray[np.integer]) -> str:
        """The first of `rows` with the count of the others, to begin a message with."""
        return self.locate(rows[0]) + f" and {len(rows) - 1:,} more" * (len(rows) > 1)

    def stored(self, name: Any) -> Any:
        """A column's name as the layer has it: in its letter case, and cut if it was cut."""
        if not isinstance(name, str) or name in self.columns:
            return name
        names = {stored.lower(): stored for stored in self.columns}
        wanted = name.strip().lower()
        return names.get(wanted, names.get(wanted[:CUT], name))


def gis(module: str) -> Any:
    """A package of the `gis` extra."""
    return package_for("Reading a layer of lines", module, "gis")


def choose_layer(
    source: Source, names: Sequence[str], with_lines: Sequence[str], layer: str | int | None
) -> str:
    """The layer that the user names, or else the only one that holds lines."""
    if layer is not None:
        return names[position_of("layer", layer, "layer", names)]
    if len(with_lines) == 1:
        return with_lines[0]
    listed = ", ".join(map(show, (with_lines or names)[:20]))
    if with_lines:
        raise source.error(
            f"several layers hold lines: {listed}. Name one with {keyword('layer')}."
        )
    others = f", only {listed}" * bool(names)
    raise source.error(f"it has no layer of lines{others}. Give a line for each arc.")
