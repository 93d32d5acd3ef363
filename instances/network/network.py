"""The network: nodes, arcs and their named columns, held in arrays."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.doors import door
from instances.base.errors import InputError, show, unknown, warn
from instances.base.run import Run
from instances.network.columns import as_columns, by_arc
from instances.network.costs import Costs, exact_costs
from instances.network.criteria import cost_columns, doubts
from instances.network.equality import same_network
from instances.network.geometry import Geometry, Point
from instances.network.nodes import Nodes, index_ends

if TYPE_CHECKING:
    from instances.problems.base.query import Problem

T = TypeVar("T")
N = TypeVar("N", bound="Network")


@dataclass(frozen=True)
class Origin:
    """Where a column was read, for error messages: the file, and each input row's line."""

    file: str
    lines: NDArray[np.integer] | None = None
    counted: str = "line"
    """What `lines` count: a file's lines, or its rows or features."""


@dataclass(frozen=True)
class Layout:
    """The table that a network was read from."""

    ends: tuple[str, str]
    """The names of the columns that held the tails and the heads; empty without a header."""
    rows: int
    """How many of the first arcs stand for a row each. Any others are reverses."""


class Network:
    """A directed network whose arcs carry named columns. Immutable, and safe between threads.

    Build one with `mosp.read` or a `from_` method. Nodes keep their labels. An arc's number is
    its position in the input; with `undirected=True`, row i of m gives arcs i and m + i.

    Examples:
        >>> rows = [("a", "b", 1, 9), ("a", "b", 9, 1), ("b", "c", 2, 2)]
        >>> network = mosp.Network.from_arcs(rows, ["time", "toll"])
        >>> network.num_nodes, network.num_arcs, network.columns
        (3, 3, ('time', 'toll'))
    """

    nodes: Nodes
    """The nodes' labels, as a sequence by index."""
    tails: NDArray[np.int32]
    """Each arc's first node, as an index into `nodes`."""
    heads: NDArray[np.int32]
    """Each arc's last node, likewise."""
    undirected: bool
    """Whether each input row gave an arc each way."""
    zones: frozenset[Any]
    """The nodes where a path may start or end, but which it may not pass."""
    default_problem: Problem | None
    """What the file or generator itself asks."""
    has_default_criteria: bool
    """False for formats that carry more than costs, where a problem must name its criteria."""
    geometry: Geometry | None
    """Where the nodes lie, if the input says."""
    format: str | None = None
    """The format of the files that it was read from."""
    _keys: NDArray[Any] | None = None
    """Each input row's key in its NetworkX graph; cells of `None` if that was no multigraph."""
    _lines: NDArray[Any] | None = None
    """Each arc's line on the map, where that is not among the columns."""
    _table: Layout | None = None
    _was_table: bool = False
    """Whether it is a terrain that came to a GraphML file by way of a table."""
    _columns: dict[str, NDArray[Any]]
    _origins: dict[str, Origin]
    _derived: dict[Hashable, Any]
    _locks: dict[Hashable, threading.RLock]

    def __init__(
        self,
        nodes: Nodes,
        tails: NDArray[np.integer],
        heads: NDArray[np.integer],
        columns: Mapping[str, NDArray[Any]],
        *,
        undirected: bool = False,
        zones: Iterable[Any] = (),
        default_problem: Problem | None = None,
        has_default_criteria: bool = True,
        geometry: Geometry | None = None,
        origins: Mapping[str, Origin] | None = None,
        keys: NDArray[Any] | None = None,
        lines: NDArray[Any] | None = None,
    ) -> None:
        """Take over arrays that nobody else will write to, with one entry for each input row."""
        for name, values in columns.items():
            if len(values) != len(tails):
                raise InputError(
                    f"Column {show(name)} has {len(values)} values for {len(tails)} arcs."
                )
        if undirected:
            tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
            columns = {name: np.concatenate([values, values]) for name, values in columns.items()}
            lines = None if lines is None else np.tile(lines, 2)
        self.__setstate__(
            {
                "nodes": nodes,
                "tails": np.ascontiguousarray(tails, dtype=np.int32),
                "heads": np.ascontiguousarray(heads, dtype=np.int32),
                "undirected": undirected,
                "zones": frozenset(nodes[nodes.require(zone)] for zone in zones),
                "default_problem": default_problem,
                "has_default_criteria": has_default_criteria,
                "geometry": geometry,
                "_keys": keys,
                "_lines": lines,
                "_columns": dict(columns),
                "_origins": dict(origins or {}),
            }
        )

    @classmethod
    def from_arcs(
        cls,
        rows: Iterable[Sequence[Any]],
        columns: Sequence[str],
        undirected: bool = False,
        nodes: Iterable[Any] = (),
        *,
        zones: Iterable[Any] = (),
    ) -> Self:
        """A network with one arc for each row.

        Args:
            rows: Each is `(tail, head, value, ...)`, with one value for each column.
            columns: The names of the columns.
            undirected: Add the reverse of each arc. Row i of m then gives the arcs i and m + i.
            nodes: The labels of further nodes, which need have no arc.
            zones: The nodes where a path may start or end, but which it may not pass.

        Examples:
            >>> mosp.Network.from_arcs([(1, 2, 0.5)], ["time"], undirected=True).num_arcs
            2
        """
        names = arguments.names("columns", columns, empty=True)
        table = [arguments.ordered(row) or (row,) for row in rows]
        for arc, row in enumerate(table):
            if len(row) != 2 + len(names):
                expected = ", ".join(("tail", "head", *names))
                given = show(row[0] if len(row) == 1 else row)
                raise InputError(
                    f"Row {arc} is {given}, but each row must be ({expected}). For a frame or "
                    "for dicts, use Network.from_pandas."
                )
        tails, heads, *values = ([row[k] for row in table] for k in range(2 + len(names)))
        named = dict(zip(names, values, strict=True))
        return cls.from_arrays(tails, heads, named, undirected, nodes, zones=zones)

    @classmethod
    def from_arrays(
        cls,
        tails: Iterable[Any],
        heads: Iterable[Any],
        columns: Mapping[str, Iterable[Any]],
        undirected: bool = False,
        nodes: Iterable[Any] = (),
        *,
        zones: Iterable[Any] = (),
    ) -> Self:
        """A network from one array for each column. The arrays are copied.

        Args:
            tails: The label of each arc's first node.
            heads: The label of each arc's last node.
            columns: Each column's values, by its name.
            undirected: Add the reverse of each arc. Row i of m then gives the arcs i and m + i.
            nodes: The labels of further nodes, which need have no arc.
            zones: The nodes where a path may start or end, but which it may not pass.

        Examples:
            >>> mosp.Network.from_arrays([1, 2], [2, 3], {"time": [4, 5]}).nodes
            [1, 2, 3]
        """
        return cls(
            *index_ends(tails, heads, nodes),
            as_columns(columns),
            undirected=arguments.switch("undirected", undirected),
            zones=zones,
        )

    @staticmethod
    def from_pandas(
        frame: Any,
        columns: Sequence[str] | None = None,
        undirected: bool = False,
        nodes: Iterable[Any] = (),
        *,
        tail: Hashable = None,
        head: Hashable = None,
        two_way: str | None = None,
        one_way: str | None = None,
        skip_rows: int | None = None,
    ) -> Network:
        """A network with one arc for each row. The ends are found by name, as in a file.

        Args:
            frame: The DataFrame.
            columns: The columns to keep. The default is all but the two ends.
            undirected: Add the reverse of each arc. Row i of m then gives the arcs i and m + i.
            nodes: The labels of further nodes, which need have no arc.
            tail: The column of each arc's first node, where the names do not tell.
            head: The column of each arc's last node.
            two_way: The column that is true where a row runs both ways.
            one_way: The column that is true where a row runs one way only. Give this or `two_way`.
            skip_rows: How many rows to pass over at the top.

        Examples:
            >>> import pandas as pd
            >>> mosp.Network.from_pandas(pd.DataFrame({"km": [4], "from": ["a"], "to": ["b"]}))
            <Network: 2 nodes, 1 arcs; km>
        """
        return door("Network.from_pandas")(
            frame, columns, undirected, nodes, tail, head, two_way, one_way, skip_rows
        )

    @staticmethod
    def from_networkx(graph: Any, columns: Sequence[str] | None = None) -> Network:
        """A network from any NetworkX graph.

        A list of numbers, such as `res_cost`, also gives `res_cost_1`, `res_cost_2` and so on.
        Routes follow the edges' `geometry`, named or not.

        Args:
            graph: The graph, which may be directed or not, and may have parallel edges.
            columns: The edge attributes to keep. The default is all.

        Examples:
            >>> import networkx as nx
            >>> mosp.Network.from_networkx(nx.Graph([("a", "b", {"km": 4})]))
            <Network: 2 nodes, 2 arcs; km>
        """
        return door("Network.from_networkx")(graph, columns)

    @staticmethod
    def from_scipy(matrices: Any) -> Network:
        """A network on the nodes 0, 1, ... from sparse matrices.

        Args:
            matrices: A dict with a matrix for each column, or one matrix for the column `weight`.
                Each stored entry is an arc, also an explicit zero.

        Examples:
            >>> from scipy.sparse import csr_array
            >>> mosp.Network.from_scipy({"km": csr_array([[0, 4], [5, 0]])})
            <Network: 2 nodes, 2 arcs; km>
        """
        return door("Network.from_scipy")(matrices)

    @staticmethod
    def from_rasters(
        layers: Mapping[str, Any],
        *,
        neighbors: int = 4,
        elevation: bool | str = False,
        cell_size: float | None = None,
        transform: Sequence[float] | None = None,
        crs: Any = None,
    ) -> Network:
        """A terrain whose nodes are `(row, col)` cells. A move costs the cell that it enters.

        Args:
            layers: A 2-D array for each column, by its name. NaN and masked cells have no data.
            neighbors: 4, or 8 to add diagonal moves, which cost √2 times the cell's value.
            elevation: The name of the layer of heights in metres, or `True` for the first layer.
            cell_size: The side of a square cell, which puts the top left corner at (0, 0).
            transform: In place of `cell_size`, rasterio's affine transform.
            crs: The coordinate system, such as `"EPSG:32612"`.

        Examples:
            >>> mosp.Network.from_rasters({"cost": [[1, 2], [3, 4]]})
            <Network: 4 nodes, 8 arcs; cost>
        """
        place = {"cell_size": cell_size, "transform": transform, "crs": crs}
        return door("Network.from_rasters")(
            layers, neighbors=neighbors, elevation=elevation, **place
        )

    def to_pandas(self) -> Any:
        """A frame with one row for each arc, indexed by its number.

        Examples:
            >>> mosp.example().to_pandas().loc[7].to_dict()
            {'from': 3, 'to': 5, 'c1': 2, 'c2': 2, 'c3': 1}
        """
        return door("Network.to_pandas")(self)

    def to_networkx(self) -> Any:
        """A graph of the kind that the network came from; else a multigraph keyed by arc number.

        Examples:
            >>> mosp.example().to_networkx().edges[3, 5, 7]
            {'c1': 2, 'c2': 2, 'c3': 1}
        """
        return door("Network.to_networkx")(self)

    def edge(self, arc: int) -> tuple[Any, ...]:
        """An arc's edge in the NetworkX graph: `(u, v, key)`, or `(u, v)` if that has no keys.

        Args:
            arc: The arc's number, as in `Path.arcs`.

        Examples:
            >>> mosp.example().edge(7)
            (3, 5, 7)
        """
        return door("Network.edge")(self, arc)

    def write(
        self, path: str | os.PathLike[str], *, format: str | None = None, lossy: bool = False
    ) -> None:
        """Save the network. GraphML reads back equal.

        A format that would change the network refuses, and one that would drop its coordinates or
        default problem warns.

        Args:
            path: A file that ends in `.graphml`, `.csv`, `.tsv`, `.parquet` or `.gr`. It is
                compressed if `.gz`, `.bz2` or `.xz` follows.
            format: The format, where the suffix does not tell.
            lossy: Write what the format can hold, without a refusal or a warning.

        Examples:
            >>> mosp.capacity_grid().write("grid.csv")
            Traceback (most recent call last):
            mosp.InputError: Cannot write grid.csv: csv would lose that it is undirected...
        """
        door("Network.write")(self, path, format, lossy)

    def with_columns(self, columns: Mapping[str, Iterable[Any]]) -> Self:
        """A copy with some columns added or replaced.

        Args:
            columns: By each column's name, one value for each arc.

        Examples:
            >>> network = mosp.example()
            >>> network.with_columns({"both": network.column("c1") + network.column("c2")}).columns
            ('c1', 'c2', 'c3', 'both')
        """
        added = {
            name: by_arc(name, values, self.num_arcs, self.undirected)
            for name, values in as_columns(columns).items()
        }
        origins = {name: origin for name, origin in self._origins.items() if name not in added}
        return altered(self, _columns=self._columns | added, _origins=origins)

    @property
    def num_nodes(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    @property
    def num_arcs(self) -> int:
        """The number of arcs. An undirected link counts twice."""
        return len(self.tails)

    @property
    def _num_rows(self) -> int:
        """The number of input rows: an undirected one gives two arcs."""
        return self.num_arcs // 2 if self.undirected else self.num_arcs

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns' names. `hops` is always there, without being listed."""
        return tuple(self._columns)

    def column(self, name: str) -> NDArray[Any]:
        """A column's cells by arc, as they were given, in a read-only array.

        Args:
            name: The column's name, in any letter case.

        Examples:
            >>> mosp.example().column("c1")[7].item()
            2
        """
        if (stored := self._stored_name(name)) is not None:
            return self._columns[stored]
        if name == "hops":
            return np.broadcast_to(np.int64(1), self.num_arcs)
        raise unknown("column", name, dict.fromkeys([*self._columns, "hops"]))

    def _stored_name(self, name: str | None) -> str | None:
        if name in self._columns:
            return name
        alike = [other for other in self._columns if other.lower() == str(name).lower()]
        return alike[0] if len(alike) == 1 and name != "hops" else None

    def costs(self, name: str) -> Costs:
        """A column as the exact costs that every method works on."""
        return self.derived(("costs", name), lambda: exact_costs(self, name))

    def default_criteria(self) -> tuple[str, ...]:
        """The criteria of a problem that names none: the numeric columns, except identifiers.

        It warns of a column that seems to be wrongly left out or taken in.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, 7, "A1", 0.5)], ["id", "road", "km"])
            >>> network.default_criteria()
            ('km',)
        """
        names = self.derived("default criteria", lambda: cost_columns(self._columns))

        def find_doubts() -> list[tuple[str, str]]:
            rows = self._table.rows if self._table else None
            return [*doubts(self._columns, names, random_columns(self), rows)]

        if self.has_default_criteria:
            for name, doubt in self.derived("doubts", find_doubts):
                warn(f"{self._origins[name].file}: {doubt}" if name in self._origins else doubt)
        if not (names and self.has_default_criteria) and (random := random_columns(self)):
            raise InputError(
                f"Column {show(random[0])} holds random lengths. Solve a mean-variance or "
                "likely-shortest problem, or find the length's distribution. For any other "
                f"problem, name the criteria. Choose from: {', '.join([*names, 'hops'])}."
            )
        if not (names and self.has_default_criteria):
            listed = ", ".join(dict.fromkeys([*(names or self.columns), "hops"]))
            reason = "holds more than costs" if names else "has no numeric column"
            raise InputError(f"This network {reason}, so name the criteria. Choose from: {listed}.")
        return names

    @property
    def zone_mask(self) -> NDArray[np.bool_]:
        """Whether each node, by index, is a zone."""

        def mark() -> NDArray[np.bool_]:
            mask = np.zeros(self.num_nodes, dtype=bool)
            mask[[self.nodes.require(zone) for zone in self.zones]] = True
            mask.flags.writeable = False
            return mask

        return self.derived("zones", mark)

    def index_of(self, node: object) -> int:
        """A node's index, as `tails` and `heads` hold it.

        Args:
            node: The node's label, or a `Point` on the map.

        Examples:
            >>> mosp.terrain_grid(rows=3, cols=5).index_of((1, 0))
            5
        """
        if not isinstance(node, Point):
            return self.nodes.require(node)
        if self.geometry is None:
            raise InputError("This network has no map coordinates, so give its nodes by label.")
        return self.geometry.node_at(self.nodes, node)

    def locate(self, arc: int, column: str | None = None) -> str:
        """An arc in words, with the file and line of its cell in `column` where they are known."""
        tail, head = self.nodes[int(self.tails[arc])], self.nodes[int(self.heads[arc])]
        words = f"{arc} ({show(tail)} -> {show(head)})"
        origin = self._origins.get(self._stored_name(column) or "")
        if origin is None:
            return f"Arc {words}"
        if origin.lines is None:
            return f"{origin.file}, arc {words}"
        line = origin.lines[arc % len(origin.lines)]
        return f"{origin.file}, {origin.counted} {line}, arc {words}"

    def derived(self, key: Hashable, build: Callable[[], T], run: Run | None = None) -> T:
        """What `build` makes of this network, made once and kept with it under `key`.

        If `build` raises, nothing is kept. `run` limits the wait for another thread's `build`.
        """
        if key not in self._derived:
            lock = self._locks.setdefault(key, threading.RLock())
            with run.holding(lock) if run else lock:
                if key not in self._derived:
                    self._derived[key] = build()
        return self._derived[key]

    def __eq__(self, other: object) -> bool:
        """Networks are equal by content. A subclass holds more, and so equals only itself."""
        if type(self) is Network and type(other) is Network and self is not other:
            return same_network(self, other)
        return self is other

    def __hash__(self) -> int:
        return hash((self.num_nodes, self.num_arcs, self.columns))

    def __getstate__(self) -> dict[str, Any]:
        return {key: kept for key, kept in vars(self).items() if key not in ("_derived", "_locks")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _derived={}, _locks={})
        for array in (self.tails, self.heads, *self._columns.values()):
            array.flags.writeable = False

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Network is immutable: build a new one.")

    def __repr__(self) -> str:
        columns = ", ".join(self.columns) or "no columns"
        return f"<Network: {self.num_nodes:,} nodes, {self.num_arcs:,} arcs; {columns}>"


def altered(network: N, **fields: Any) -> N:
    """A copy of `network`, of the same class, with these attributes replaced."""
    copy = object.__new__(type(network))
    copy.__setstate__(network.__getstate__() | fields)
    return copy


def random_columns(network: Network) -> tuple[str, ...]:
    """The names of the columns in which some cell is a distribution."""
    return door("Network.random_columns")(network)
