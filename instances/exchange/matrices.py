"""SciPy sparse matrices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from instances.columns import as_columns
from instances.errors import InputError, show
from instances.formats.limits import check_size
from instances.network import Network
from instances.nodes import CountedNodes


def from_scipy(matrices: Any) -> Network:
    """See `Network.from_scipy`."""
    named = matrices if isinstance(matrices, Mapping) else {"weight": matrices}
    if not named:
        raise InputError('matrices is empty. Give at least one, as in {"time": matrix}.')
    entries = {name: _entries(name, matrix) for name, matrix in named.items()}
    first = next(iter(named))
    size, cells = named[first].shape[0], entries[first][0]
    for name, (others, _) in entries.items():
        if named[name].shape != (size, size):
            shapes = f"{named[name].shape}, but {show(first)} has {named[first].shape}"
            raise InputError(f"Matrix {show(name)} has shape {shapes}. Give both the same nodes.")
        if not np.array_equal(cells, others):
            cell = divmod(int(np.setxor1d(cells, others)[0]), size)
            raise InputError(
                f"Only one of the matrices {show(first)} and {show(name)} stores entry {cell}. "
                "All must store the same entries: a cost of 0 as an explicit zero."
            )
    tails, heads = np.divmod(cells, max(size, 1))
    columns = as_columns({name: values for name, (_, values) in entries.items()})
    return Network(CountedNodes(range(size)), tails, heads, columns)


def _entries(name: str, matrix: Any) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """The stored entries, row by row: their flat positions and their values."""
    if not sparse.issparse(matrix):
        raise InputError(
            f"Matrix {show(name)} is a {type(matrix).__name__}, in which 0 could be a cost or no "
            "arc. Give a sparse one: scipy.sparse.csr_array(matrix) takes 0 as no arc."
        )
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"Matrix {show(name)} has shape {matrix.shape}, but it must be square.")
    check_size(f"Matrix {show(name)}", nodes=matrix.shape[0], arcs=matrix.nnz)
    stored = matrix.tocoo(copy=True)
    if matrix.format == "bsr":
        stored.eliminate_zeros()  # They only fill the blocks.
    cells = stored.row.astype(np.int64) * matrix.shape[0] + stored.col
    order = np.argsort(cells, kind="stable")
    cells = cells[order]
    if (repeats := np.flatnonzero(np.diff(cells) == 0)).size:
        raise InputError(
            f"Matrix {show(name)} stores entry {divmod(int(cells[repeats[0]]), matrix.shape[0])} "
            "twice. Call sum_duplicates() to add them, or Network.from_arrays for parallel arcs."
        )
    return cells, stored.data[order]
