"""Node labels, and the way from a label to its index. Large networks store no label objects."""

import difflib
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show
from instances.network.columns import PANDAS_GAPS

_MOST_LABELS_SEARCHED = 20_000


class Nodes(Sequence[Any]):
    """The labels of a network's nodes, by index."""

    @abstractmethod
    def find(self, label: object) -> int | None:
        """The index of `label`, or `None`."""

    @abstractmethod
    def take(self, indices: NDArray[np.integer]) -> list[Any]:
        """The labels at `indices`."""

    def require(self, label: object) -> int:
        """The index of `label`, or an `InputError` that offers near matches."""
        index = self.find(label)
        if index is None:
            raise InputError(f"Node {show(label)} is not in the network. {self._hint(label)}")
        return index

    def _hint(self, label: object) -> str:
        text = str(label).strip()
        respelled = [text, *([int(text)] if text.isdecimal() else [])]
        near = [other for other in respelled if other in self]
        if not near:
            known = {str(other).lower(): other for other in islice(self, _MOST_LABELS_SEARCHED)}
            near = [known[key] for key in difflib.get_close_matches(text.lower(), known)]
        if near:
            return f"Did you mean {' or '.join(map(show, near))}?"
        return f"Its nodes are {self._sample()}." if len(self) else "It has no nodes."

    def _sample(self) -> str:
        if len(self) <= 6:
            return ", ".join(map(show, self))
        return f"{', '.join(map(show, self[:3]))}, ..., {show(self[-1])}"

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return self.take(np.arange(chosen.start, chosen.stop, chosen.step))
        return self.take(np.array([chosen]))[0]

    def __iter__(self) -> Iterator[Any]:
        for start in range(0, len(self), 4096):
            yield from self[start : start + 4096]

    def __contains__(self, label: object) -> bool:
        return self.find(label) is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"[{self._sample()}]"


class ListedNodes(Nodes):
    """Any hashable labels."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        self._labels = tuple(labels)

    @cached_property
    def _indices(self) -> dict[object, int]:
        return {label: index for index, label in enumerate(self._labels)}

    def __len__(self) -> int:
        return len(self._labels)

    def find(self, label: object) -> int | None:
        try:
            return self._indices.get(label)
        except TypeError:
            return None

    def take(self, indices: NDArray[np.integer]) -> list[Any]:
        return [self._labels[index] for index in indices.tolist()]


class CountedNodes(Nodes):
    """Consecutive integer labels, which take no memory."""

    def __init__(self, numbers: range) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def find(self, label: object) -> int | None:
        number = _as_integer(label)
        return None if number is None or number not in self.numbers else self.numbers.index(number)

    def take(self, indices: NDArray[np.integer]) -> list[Any]:
        return (indices.astype(np.int64) + self.numbers.start).tolist()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, CountedNodes):
            return self.numbers == other.numbers
        return super().__eq__(other)


class NumberedNodes(Nodes):
    """Integer labels, given in rising order."""

    def __init__(self, numbers: NDArray[np.int64]) -> None:
        self._numbers = numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def find(self, label: object) -> int | None:
        number = _as_integer(label)
        if number is None or abs(number) >= 2**63:
            return None
        index = int(self._numbers.searchsorted(number))
        return index if index < len(self) and self._numbers[index] == number else None

    def take(self, indices: NDArray[np.integer]) -> list[Any]:
        return self._numbers[indices].tolist()


class GridNodes(Nodes):
    """The `(row, col)` cells of a raster that hold data, row by row."""

    def __init__(self, has_data: NDArray[np.bool_]) -> None:
        self.shape: tuple[int, int] = (has_data.shape[0], has_data.shape[1])
        self.cells = np.flatnonzero(has_data)
        self._numbered = NumberedNodes(self.cells)

    def __len__(self) -> int:
        return len(self.cells)

    def _cell(self, label: object) -> int | None:
        match label:
            case (Integral() as row, Integral() as col):
                if 0 <= int(row) < self.shape[0] and 0 <= int(col) < self.shape[1]:
                    return int(row) * self.shape[1] + int(col)
        return None

    def find(self, label: object) -> int | None:
        return self._numbered.find(self._cell(label))

    def take(self, indices: NDArray[np.integer]) -> list[Any]:
        rows, cols = np.divmod(self.cells[indices], self.shape[1])
        return list(zip(rows.tolist(), cols.tolist(), strict=True))

    def _hint(self, label: object) -> str:
        if self._cell(label) is not None:
            return "It is a no-data cell: choose a cell that has data."
        return f"Its nodes are cells from (0, 0) to ({self.shape[0] - 1}, {self.shape[1] - 1})."


def listed_nodes(labels: list[Any]) -> Nodes:
    """The nodes with these distinct labels, in this order."""
    numbers = _as_labels(labels)
    if isinstance(numbers, np.ndarray) and (numbers[1:] > numbers[:-1]).all():
        return NumberedNodes(numbers)
    return ListedNodes(labels)


def index_ends(
    tails: Iterable[Any], heads: Iterable[Any], extra: Iterable[Any] = ()
) -> tuple[Nodes, NDArray[np.int32], NDArray[np.int32]]:
    """The nodes that the labels name, and the tails and heads as indices into them.

    Integer labels are put in rising order; others keep the order in which they first appear.
    """
    parts = [_as_labels(part) for part in (tails, heads, extra)]
    count = len(parts[0])
    if count != len(parts[1]):
        raise InputError(f"There are {count} tails but {len(parts[1])} heads: give one of each.")
    if all(isinstance(part, np.ndarray) for part in parts):
        joined = np.concatenate(parts)
        numbers, indices = _number(joined)
        return NumberedNodes(numbers), indices[:count], indices[count : 2 * count]
    tail_labels, head_labels, extra_labels = (
        part.tolist() if isinstance(part, np.ndarray) else part for part in parts
    )
    seen: dict[Hashable, int] = {}
    try:
        for label in extra_labels:
            seen.setdefault(label, len(seen))
        ends = [
            (seen.setdefault(tail, len(seen)), seen.setdefault(head, len(seen)))
            for tail, head in zip(tail_labels, head_labels, strict=True)
        ]
    except TypeError as error:
        raise InputError(f"A node's label must be a number, text or a tuple ({error}).") from None
    if any(map(_is_missing, seen)):
        raise InputError("A node's label is missing (None or NaN). Give each arc both its ends.")
    pairs = np.array(ends, dtype=np.int32).reshape(-1, 2)
    return ListedNodes(seen), pairs[:, 0].copy(), pairs[:, 1].copy()


def _as_integer(label: object) -> int | None:
    if isinstance(label, Integral) or (isinstance(label, float) and label.is_integer()):
        return int(label)
    return None


def _is_missing(label: object) -> bool:
    is_nan = isinstance(label, float) and label != label
    return label is None or is_nan or type(label).__name__ in PANDAS_GAPS


def _as_labels(given: Iterable[Any]) -> NDArray[np.int64] | list[Any]:
    """An array if all labels are integers that fit one; else a list of plain Python values."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"Nodes are given as {show(given)}, but must be a list of labels.")
    array = np.asarray(given) if hasattr(given, "dtype") else None
    if array is not None and array.ndim == 1 and np.can_cast(array.dtype, np.int64):
        return array.tolist() if array.dtype == bool else array.astype(np.int64, copy=False)
    labels = list(given)
    kinds = set(map(type, labels))
    if any(issubclass(kind, np.generic) for kind in kinds):
        labels = [label.item() if isinstance(label, np.generic) else label for label in labels]
        kinds = set(map(type, labels))
    if kinds <= {int} and max(map(abs, labels), default=0) < 2**63:
        return np.array(labels, dtype=np.int64)
    return labels


def _number(labels: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """The distinct labels and each one's rank. Dense labels need no sorting."""
    if len(labels) and labels.min() >= 0 and labels.max() <= 4 * len(labels):
        used = np.zeros(labels.max() + 1, dtype=bool)
        used[labels] = True
        return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1)[labels]
    numbers, indices = np.unique(labels, return_inverse=True)
    return numbers, indices.astype(np.int32)


def as_label(node: object) -> object:
    """A node's label in plain Python, with a cell from JSON or TOML as a tuple."""
    plain = node.tolist() if isinstance(node, np.generic | np.ndarray) else node
    return tuple(map(as_label, plain)) if isinstance(plain, list) else plain
