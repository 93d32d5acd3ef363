"""pandas frames."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from instances.base import arguments
from instances.base.errors import InputError, show, unknown, warn
from instances.formats import losses
from instances.formats.joining import both_ways
from instances.formats.tables.direction import gives_direction, orient
from instances.formats.tables.doubts import counts_rows, doubt_counts, doubt_look_alikes
from instances.formats.tables.ends import choose_ends, end_names, named_ends
from instances.formats.tables.rows import skipped
from instances.network.columns import whole_if_possible
from instances.network.network import Layout, Network, altered
from instances.network.nodes import ListedNodes

_PLACE = "The frame"


def from_pandas(
    frame: Any,
    columns: Sequence[str] | None,
    undirected: bool,
    nodes: Iterable[Any],
    tail: Any,
    head: Any,
    two_way: str | None,
    one_way: str | None,
    skip_rows: int | None,
) -> Network:
    """See `Network.from_pandas`."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame is a {type(frame).__name__}, but it must be a pandas DataFrame.")
    undirected = arguments.switch("undirected", undirected)
    frame = frame.iloc[skipped(_PLACE, skip_rows, len(frame)) :]
    levels = [str(name) for name in frame.index.names]
    names = [str(name) for name in frame.columns]
    series = [frame.iloc[:, position] for position in range(len(names))]
    given = [None if end is None else str(end) for end in (tail, head)]
    # OSMnx and `groupby` keep the ends in the index.
    hidden = 0
    if set(levels) & set(given) - set(names) or (tail is None and named_ends(levels)):
        hidden = len(levels)
        names = [*levels, *names]
        series = [*map(frame.index.get_level_values, range(hidden)), *series]
    for name in filter(None, given):
        if name not in names:
            raise unknown("column", name, names)
    is_headless = list(frame.columns) == list(range(len(names))) and not hidden
    searched = names[:hidden] if hidden and tail is None else names

    def text(position: int) -> list[str]:
        return list(map(str, series[position]))

    shown = [""] * len(names) if is_headless and tail is None else searched
    ends = choose_ends(_PLACE, shown, given[0], given[1], text)
    is_wide = is_headless and columns is None and len(names) > 3 and len(frame) > 1
    if is_wide and 0 not in ends and counts_rows([[cell] for cell in text(0)]):
        # Under this name the rows' numbers are no criterion.
        names[0] = "id"
    others = [(names[k], series[k]) for k in range(hidden, len(names)) if k not in ends]
    listed = [name for name, _ in others]
    wanted = arguments.names("columns", listed if columns is None else columns, empty=True)
    for name in wanted:
        if name not in listed:
            raise unknown("column", name, listed)
        if listed.count(name) > 1:
            raise InputError(f"The frame has two columns {show(name)}. Rename one.")
    tails, heads = (_labels(frame, names[end], series[end]) for end in ends)
    # A column that gives the directions counts also where it is not wanted as a column.
    named = str(two_way or one_way).strip().lower()
    telling = [name for name in listed if name.lower() == named or gives_direction(name)]
    cells = {name: _cells(dict(others)[name]) for name in (*wanted, *telling)}
    network = Network.from_arrays(tails, heads, cells, nodes=nodes)
    if is_headless and skip_rows is None and len(frame):
        first = [str(cell) for cell in frame.iloc[0].dropna()]
        doubt_counts(f"{_PLACE}, row {show(frame.index[0])}", first, tails, heads, 1)
    if isinstance(network.nodes, ListedNodes):
        doubt_look_alikes(_PLACE, network.nodes)
    network = altered(network, _table=Layout((names[ends[0]], names[ends[1]]), len(frame)))
    [network] = orient([network], [_PLACE], two_way, one_way, undirected)
    kept = {name: network.column(name) for name in wanted if name in network.columns}
    network = altered(network, _columns=kept)
    return both_ways(network) if undirected else network


def _labels(frame: Any, name: str, series: Any) -> Any:
    if (missing := np.flatnonzero(series.isna())).size:
        row = show(frame.index[missing[0]])
        raise InputError(
            f"Row {row} of the frame has no {show(name)}. Fill it in, or drop the row."
        )
    labels = whole_if_possible(series.to_numpy())
    return labels if labels.dtype.kind in "iu" else series.tolist()


def _cells(series: Any) -> Any:
    if series.dtype.kind == "f":
        return series.to_numpy(getattr(series.dtype, "numpy_dtype", None), na_value=np.nan)
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iub":
        return series.to_numpy()
    return [None if gap else cell for cell, gap in zip(series, series.isna(), strict=True)]


def to_pandas(network: Network) -> Any:
    """See `Network.to_pandas`."""
    kinds = losses.stations, losses.zones, losses.lone_nodes, losses.terrain_rules
    if lost := [each for kind in kinds for each in kind(network)]:
        warn(f"The frame holds the network's arcs, but not {' or '.join(lost)}.")
    labels = (network.nodes.take(end) for end in (network.tails, network.heads))
    ends = dict(zip(end_names(network.columns), labels, strict=True))
    columns = {name: network.column(name) for name in network.columns}
    return pd.DataFrame(ends | columns, copy=True).rename_axis("arc")
