"""The network: nodes, arcs and their named columns, held in arrays."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from instances import arguments
from instances.columns import as_columns, by_arc, is_numeric
from instances.costs import Costs, exact_costs
from instances.errors import InputError, show, unknown
from instances.geometry import Geometry, Point
from instances.nodes import Nodes, index_ends

if TYPE_CHECKING:
    from instances.problems.base import Problem

T = TypeVar("T")
N = TypeVar("N", bound="Network")


@dataclass(frozen=True)
class Origin:
    """Where a column was read, for error messages: the file, and each input row's line."""

    file: str
    lines: NDArray[np.integer] | None = None


class Network:
    """A directed network whose arcs carry named columns. Immutable, and safe between threads.

    Build one with `mosp.read` or a `from_` method. Nodes keep their labels. An arc's number is
    its position in the input; with `undirected=True`, row i of m gives arcs i and m + i.

    >>> rows = [("a", "b", 1, 9), ("a", "b", 9, 1), ("b", "c", 2, 2)]
    >>> network = mosp.Network.from_arcs(rows, ["time", "toll"])
    >>> network.num_nodes, network.num_arcs, network.columns
    (3, 3, ('time', 'toll'))
    """

    nodes: Nodes
    """The labels, by index."""
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    """Each arc's two ends, as indices into `nodes`."""
    undirected: bool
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
    _columns: dict[str, NDArray[Any]]
    _origins: dict[str, Origin]
    _derived: dict[Hashable, Any]
    _lock: threading.RLock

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
        """A network from rows `(tail, head, value, ...)`; `nodes` adds nodes without arcs.

        >>> mosp.Network.from_arcs([(1, 2, 0.5)], ["time"], undirected=True).num_arcs
        2
        """
        names = arguments.names("columns", columns) if len(columns) else ()
        table = [tuple(row) for row in rows]
        for arc, row in enumerate(table):
            if len(row) != 2 + len(names):
                expected = ", ".join(("tail", "head", *names))
                raise InputError(f"Row {arc} is {row}, but each row must be ({expected}).")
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
        """A network from the arcs' end labels and a dict of columns. The arrays are copied.

        >>> mosp.Network.from_arrays([1, 2], [2, 3], {"time": [4, 5]}).nodes
        [1, 2, 3]
        """
        return cls(
            *index_ends(tails, heads, nodes),
            as_columns(columns),
            undirected=arguments.switch("undirected", undirected),
            zones=zones,
        )

    def with_columns(self, columns: Mapping[str, Iterable[Any]]) -> Self:
        """A copy with these columns added or replaced, each with one value for each arc.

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
        return len(self.nodes)

    @property
    def num_arcs(self) -> int:
        return len(self.tails)

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns' names. `hops` is always there, without being listed."""
        return tuple(self._columns)

    def column(self, name: str) -> NDArray[Any]:
        """A column's cells by arc, as they were given; read-only."""
        if name in self._columns:
            return self._columns[name]
        if name == "hops":
            return np.broadcast_to(np.int64(1), self.num_arcs)
        raise unknown("column", name, dict.fromkeys([*self._columns, "hops"]))

    def costs(self, name: str) -> Costs:
        """A column as the exact costs that every method works on."""
        return self.derived(("costs", name), lambda: exact_costs(self, name))

    def default_criteria(self) -> tuple[str, ...]:
        """The criteria of a problem that names none: the numeric columns, except identifiers."""
        names = self.derived("default criteria", self._cost_columns)
        if not (names and self.has_default_criteria):
            listed = ", ".join(dict.fromkeys([*(names or self.columns), "hops"]))
            reason = "holds more than costs" if names else "has no numeric column"
            raise InputError(f"This network {reason}, so name the criteria. Choose from: {listed}.")
        return names

    def _cost_columns(self) -> tuple[str, ...]:
        return tuple(
            name
            for name, values in self._columns.items()
            if name.lower() not in ("", "id", "index")
            and not name.lower().endswith("_id")
            and not name.startswith("Unnamed: ")
            and is_numeric(values)
        )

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
        """The index of the node with this label, or at this `Point`."""
        if not isinstance(node, Point):
            return self.nodes.require(node)
        if self.geometry is None:
            raise InputError("This network has no map coordinates, so give its nodes by label.")
        return self.geometry.node_at(self.nodes, node)

    def locate(self, arc: int, column: str | None = None) -> str:
        """An arc in words, with the file and line of its cell in `column` where they are known."""
        tail, head = self.nodes[int(self.tails[arc])], self.nodes[int(self.heads[arc])]
        words = f"{arc} ({show(tail)} -> {show(head)})"
        origin = self._origins.get(column or "")
        if origin is None:
            return f"Arc {words}"
        line = "" if origin.lines is None else f", line {origin.lines[arc % len(origin.lines)]}"
        return f"{origin.file}{line}, arc {words}"

    def derived(self, key: Hashable, build: Callable[[], T]) -> T:
        """What `build` makes of this network, made once and kept with it under `key`."""
        if key not in self._derived:
            with self._lock:
                if key not in self._derived:
                    self._derived[key] = build()
        return self._derived[key]

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_derived", "_lock")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _derived={}, _lock=threading.RLock())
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
