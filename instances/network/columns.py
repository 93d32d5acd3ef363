"""A column's cells: integers, floats, or any objects."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show

PANDAS_GAPS = ("NAType", "NaTType")
"""The names of the types of pandas's missing values, which tell them without importing it."""

_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "–", "?", "."}
_DIRECTIONS = {
    "one_way": re.compile(r"(is)?((one|1)way|directed|unidirectional)(flag|yn)?"),
    "two_way": re.compile(
        r"(is)?((two|2|both)ways?|bothdirections|bidir(ected|ectional)?|undirected)(flag|yn)?"
    ),
}


def as_columns(columns: Mapping[str, Iterable[Any]]) -> dict[str, NDArray[Any]]:
    """`as_column` for each of a user's columns."""
    if not isinstance(columns, Mapping):
        raise InputError('columns must be a dict by name, such as {"time": [4, 5]}.')
    names = arguments.names("columns", list(columns), empty=True)
    return {name: as_column(name, columns[name]) for name in names}


def by_arc(name: str, values: NDArray[Any], num_arcs: int, undirected: bool) -> NDArray[Any]:
    """A column with a value for each arc. An undirected network's may have one for each row."""
    if undirected and 2 * len(values) == num_arcs:
        return np.tile(values, 2)
    if len(values) != num_arcs:
        raise InputError(f"Column {show(name)} has {len(values)} values for {num_arcs} arcs.")
    if undirected:
        forth, back = np.split(values, 2)
        if ((forth != back) & (forth == forth)).any():
            raise InputError(
                f"Column {show(name)} differs between an arc and its reverse, but the network is "
                "undirected. Give both the same value, or build a directed network."
            )
    return values


def as_column(name: str, values: Iterable[Any]) -> NDArray[Any]:
    """A copy of `values` as int64 or float64 where that loses nothing, else as objects."""
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"Column {show(name)} must be a list or array, with one value an arc.")
    if np.ma.is_masked(values):
        values = np.ma.asarray(values).ravel().tolist()
    if hasattr(values, "dtype"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise InputError(f"Column {show(name)} has shape {array.shape}, not one value an arc.")
        if array.dtype.kind == "i":
            return array.astype(np.int64)
        if array.dtype == np.float64:
            return array.copy()
        if array.dtype.kind == "f":
            # By way of text, a float32 0.1 becomes 0.1 and not 0.10000000149.
            distinct, positions = np.unique(array, return_inverse=True)
            return distinct.astype(str).astype(np.float64)[positions]
        # A date or duration would otherwise become a count of whatever unit it is stored in.
        values = (array.astype(str) if array.dtype.kind in "mM" else array).tolist()
    cells = list(values)
    kinds = set(map(type, cells))
    if gaps := {kind for kind in kinds if kind.__name__ in PANDAS_GAPS}:
        return as_column(name, [None if type(cell) in gaps else cell for cell in cells])
    if np.float32 in kinds:
        return as_column(name, [float(str(x)) if type(x) is np.float32 else x for x in cells])
    if NoneType in kinds and kinds != {NoneType}:
        numbers = as_column(name, [math.nan if cell is None else cell for cell in cells])
        if numbers.dtype != object:
            return numbers
    if kinds.isdisjoint((bool, np.timedelta64)) and all(
        issubclass(kind, Real | Decimal) for kind in kinds
    ):
        integral = {kind for kind in kinds if issubclass(kind, Integral)}
        largest = max((abs(int(cell)) for cell in cells if type(cell) in integral), default=0)
        if integral == kinds and largest < 2**63:
            return np.array(cells, dtype=np.int64)
        if largest <= 2**53:
            return np.array(cells, dtype=np.float64)
    return as_objects(cells)


def as_objects(cells: Sequence[Any]) -> NDArray[Any]:
    """`cells` as they are. `np.array` would make rows of tuples and lists."""
    return np.fromiter(cells, dtype=object, count=len(cells))


def as_number(cell: object) -> float | None:
    """The number that a cell holds, also as text, or `None`. Integers stay exact."""
    if isinstance(cell, Integral | np.bool_):
        return int(cell)
    if isinstance(cell, Real | Decimal):
        return None if math.isnan(cell) else float(cell)
    if isinstance(cell, str) and "_" not in cell:
        for parse in (int, float):
            try:
                number = as_number(parse(cell))
            except ValueError:
                continue
            # 1e999 is not the inf that closes an arc.
            return None if number in (math.inf, -math.inf) and "n" not in cell.lower() else number
    return None


def as_floats(cells: NDArray[Any]) -> NDArray[np.float64]:
    """A column's numbers, with NaN for each cell that holds none that a float can."""
    if cells.dtype != object:
        return cells.astype(np.float64)
    numbers = map(as_number, cells)
    fitting = (None if isinstance(x, int) and x.bit_length() > 1023 else x for x in numbers)
    return np.array([*fitting], dtype=np.float64)


def whole_if_possible(values: NDArray[Any]) -> NDArray[Any]:
    """Floats as integers if all are whole: a GIS keeps ids so, as does pandas after a blank."""
    if values.dtype.kind == "f" and ((values == values.round()) & (abs(values) < 2**53)).all():
        return values.astype(np.int64)
    return values


def is_empty(cell: object) -> bool:
    """Whether a cell holds nothing: `None`, NaN or blank text."""
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def is_missing(cell: str) -> bool:
    """Whether a cell says, in one of the usual ways, that it has no value."""
    return cell.lower() in _MISSING


def letters(name: str) -> str:
    """A column's name without what varies between its spellings."""
    return re.sub(r"[\W_]", "", name.lower())


def direction_option(name: str) -> str | None:
    """The option, `one_way` or `two_way`, that a column of this name seems to be made for."""
    return next((key for key, names in _DIRECTIONS.items() if names.fullmatch(letters(name))), None)


def is_numeric(values: NDArray[Any]) -> bool:
    """Whether a column is meant to hold numbers: at least half of its filled cells do.

    A cost column with a stray word must count, so that it is reported and not passed over.
    """
    if values.dtype != object:
        return not len(values) or not np.isnan(values).all()
    filled = [cell for cell in values if not is_empty(cell)]
    numbers = sum(not isinstance(cell, bool) and as_number(cell) is not None for cell in filled)
    return numbers > 0 and 2 * numbers >= len(filled)
