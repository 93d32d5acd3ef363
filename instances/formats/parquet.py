"""Parquet tables, through PyArrow."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show
from instances.base.limits import check_bytes, check_memory, check_size
from instances.formats import losses
from instances.formats.literals import savable
from instances.formats.sources.source import Source
from instances.formats.tables.ends import choose_ends, end_names
from instances.formats.typed import typed_ends
from instances.network.columns import as_column, as_objects, is_empty
from instances.network.criteria import cost_columns
from instances.network.extras import package_for
from instances.network.network import Layout, Network, Origin, altered

_PANDAS_INDEX = re.compile(r"__index_level_\d+__")
_BYTES_A_CELL = 32


def arrow_for(job: str) -> Any:
    """The pyarrow package, or an error that says how to install it for `job`."""
    return package_for(job, "pyarrow.parquet", "parquet")


def read_parquet(
    source: Source, *, tail: str | int | None = None, head: str | int | None = None
) -> Network:
    """The network with one arc for each row."""
    columns, notes = parquet_columns(source)
    names = list(columns)
    if not names or not len(columns[names[0]]):
        raise source.error("it holds no arcs. Give one row for each: from, to, costs.")
    chosen = choose_ends(source.name, names, tail, head, lambda k: map(str, columns[names[k]]))
    ends = names[chosen[0]], names[chosen[1]]
    nodes, tails, heads = typed_ends(
        source.name, columns, ends, lambda row: f"{source.name}, row {row + 1}"
    )
    others = {name: values for name, values in columns.items() if name not in ends}
    kept = _with_index_as_ids(others, notes)
    origin = Origin(source.name, np.arange(1, len(tails) + 1), "row")
    network = Network(nodes, tails, heads, kept, origins=dict.fromkeys(kept, origin))
    return altered(network, _table=Layout(ends, len(tails)))


def parquet_columns(source: Source) -> tuple[dict[str, NDArray[Any]], dict[bytes, bytes]]:
    """The columns without an unnamed pandas index, and the file's notes by key."""
    arrow = arrow_for(f"{source.name} is a Parquet file, which")
    try:
        file = arrow.parquet.ParquetFile(arrow.BufferReader(source.data))
        _check_extent(source, file)
        about, notes = file.metadata, file.metadata.metadata or {}
        # Text is read as a dictionary, so that a long cell is held once however often it stands.
        texts = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]
        file = arrow.parquet.ParquetFile(arrow.BufferReader(source.data), read_dictionary=texts)
        table = file.read()
        table.validate(full=True)
        columns = {}
        for name, column in zip(table.column_names, table.columns, strict=True):
            if name in columns:
                raise source.error(f"two columns are named {show(name)}. Rename one.")
            if not _PANDAS_INDEX.fullmatch(name):
                columns[name] = as_column(name, _cells(arrow, column))
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise source.error(
            f"it cannot be read as Parquet ({show(str(error))}). Check that it is whole."
        ) from None
    return columns, notes


def _with_index_as_ids(
    columns: dict[str, NDArray[Any]], notes: dict[bytes, bytes]
) -> dict[str, NDArray[Any]]:
    """`columns`, where a level of pandas's index that would pass for a cost ends in `_id`."""
    try:
        index = list(json.loads(notes[b"pandas"])["index_columns"])
    except (LookupError, TypeError, ValueError, RecursionError):
        return columns
    names = {name: name for name in columns}
    for level in cost_columns({name: columns[name] for name in columns if name in index}):
        while names[level] in columns:
            names[level] += "_id"
    return {names[name]: values for name, values in columns.items()}


def _check_extent(source: Source, file: Any) -> None:
    about = file.metadata
    check_size(source.name, arcs=about.num_rows, columns=about.num_columns)
    groups = [about.row_group(k) for k in range(about.num_row_groups)]
    check_bytes(source.name, sum(group.total_byte_size for group in groups), len(source.data))
    rows = sum(group.num_rows for group in groups)
    row_bytes = sum(_BYTES_A_CELL + max(column.length, 0) for column in about.schema)
    check_memory(source.name, rows * row_bytes)
    if lists := [k for k, column in enumerate(about.schema) if column.max_repetition_level]:
        # PyArrow ends the process if it is asked about a damaged column. A scan raises instead.
        file.scan_contents()
        values = sum(group.column(k).num_values for group in groups for k in lists)
        check_memory(source.name, _BYTES_A_CELL * values)


def _cells(arrow: Any, column: Any) -> Any:
    kind, types = column.type, arrow.types
    if types.is_floating(kind) or (types.is_integer(kind) and not column.null_count):
        return column.to_numpy()
    if not (types.is_dictionary(kind) and column.num_chunks):
        return column.to_pylist()
    parts = []
    for chunk in column.chunks:
        known = as_objects([*chunk.dictionary.to_pylist(), None])
        parts.append(known[chunk.indices.cast("int64").fill_null(-1).to_numpy()])
    return np.concatenate(parts)


def arrow_array(cells: Sequence[Any] | NDArray[Any]) -> tuple[Any, bool]:
    """`cells` as one Parquet type, and whether that holds them. If not, they become text."""
    arrow = arrow_for("Writing Parquet")
    if isinstance(cells, np.ndarray) and cells.dtype != object:
        return arrow.array(cells, from_pandas=True), True
    plain = [_plain(cell) for cell in cells]
    try:
        array = arrow.array(plain)
        if "struct<>" not in str(array.type) and array.to_pylist() == plain:
            return array, True
    except (arrow.ArrowException, ValueError, TypeError, OverflowError):
        pass
    texts = (x if x is None else str(x).encode(errors="backslashreplace").decode() for x in plain)
    return arrow.array(texts, arrow.string()), False


def _plain(cell: Any) -> Any:
    if isinstance(cell, tuple | list):
        return list(map(_plain, cell))
    return None if is_empty(cell) and not isinstance(cell, str) else savable(cell)


def parquet_losses(network: Network) -> Iterator[str]:
    """What of `network` would not read back."""
    yield from losses.in_table(network)
    labels = list(network.nodes)
    if not arrow_array(labels)[1] or any(map(is_empty, labels)):
        yield "its node labels, which are blank or not all of one type"
    for name in network.columns:
        if _PANDAS_INDEX.fullmatch(name):
            yield f"the name of column {show(name)}"
        elif not arrow_array(network.column(name))[1]:
            yield f"the cells of column {show(name)}, which are not all of one plain type"


def parquet_bytes(network: Network) -> Iterator[bytes]:
    """The file, with one row for each arc."""
    arrow = arrow_for("Writing Parquet")
    labels = arrow_array(list(network.nodes))[0]
    ends = (labels.take(end) for end in (network.tails, network.heads))
    columns = (arrow_array(network.column(name))[0] for name in network.columns)
    names = [*end_names(network.columns), *network.columns]
    file = arrow.BufferOutputStream()
    arrow.parquet.write_table(arrow.table([*ends, *columns], names=names), file)
    yield file.getvalue().to_pybytes()
