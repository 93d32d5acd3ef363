"""A result as a Parquet table."""

from collections.abc import Sequence
from typing import Any, BinaryIO

from instances.formats.parquet import arrow_array, arrow_for
from instances.network import Network
from instances.problems.base.results import Result
from mosp.display import table

_BATCH = 2000
"""The paths that are held at once."""


def write_parquet(result: Result, stream: BinaryIO) -> None:
    """The result's table, with `nodes` and `arcs` as lists. Labels of mixed types become text."""
    arrow, network = arrow_for("Writing Parquet"), result.network
    labels = arrow_array(list(network.nodes))[0]
    columns = [arrow_array(cells)[0] for cells in table.columns(result).values()]
    lists = arrow.large_list(labels.type), arrow.large_list(arrow.int64())
    types = [*(column.type for column in columns), *lists]
    schema = arrow.schema(zip(table.header(result), types, strict=True))
    with arrow.parquet.ParquetWriter(stream, schema) as writer:
        if len(result.costs) and not result.paths:
            blanks = [arrow.nulls(len(result.costs), kind) for kind in lists]
            writer.write_table(arrow.table([*columns, *blanks], schema=schema))
        for start in range(0, len(result.paths), _BATCH):
            paths = result.paths[start : start + _BATCH]
            routes = route_columns(network, labels, [(path.nodes, path.arcs) for path in paths])
            cells = [column.slice(start, _BATCH) for column in columns]
            writer.write_table(arrow.table([*cells, *routes], schema=schema))


def route_columns(
    network: Network, labels: Any, routes: Sequence[tuple[Sequence[Any], Sequence[int]]]
) -> list[Any]:
    """The columns `nodes` and `arcs`. `labels` is the Arrow array of all the network's nodes."""
    arrow = arrow_for("Writing Parquet")
    numbers = arrow.large_list(arrow.int64())
    visits = arrow.array(
        [
            [network.index_of(nodes[0]), *network.heads[list(arcs)].tolist()]
            for nodes, arcs in routes
        ],
        numbers,
    )
    visited = arrow.LargeListArray.from_arrays(visits.offsets, labels.take(visits.values))
    return [visited, arrow.array([arcs for _, arcs in routes], numbers)]
