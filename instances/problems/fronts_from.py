"""The fronts from one source to many targets."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from instances.base.doors import door
from instances.base.errors import InputError
from instances.base.run import Run
from instances.network import Network
from instances.network.nodes import as_label
from instances.network.ties import can_tie
from instances.problems.base.paths import Arcs
from instances.problems.base.results import Result, Status
from instances.problems.pareto import Pareto, ParetoQuery

_ROWS_PER_BLOCK = 2**19


class Rows(NamedTuple):
    """The fronts of some targets, one after another, each in lexicographic order."""

    sizes: NDArray[np.intp]
    totals: NDArray[np.int64]
    labels: NDArray[np.int32]
    least: NDArray[np.int64]
    """For each target that has a front, the least of each criterion over the paths it covers."""


class Found(Protocol):
    """What a search has found, for targets that it knows by their positions."""

    @property
    def stopped(self) -> Status | None: ...
    @property
    def stats(self) -> dict[str, float]: ...

    def counts(self) -> NDArray[np.intp]:
        """Each target's number of labels, of which its front has at least one."""

    def rows(self, part: slice) -> Rows: ...
    def path(self, label: int) -> Arcs: ...


@dataclass(frozen=True)
class Nothing:
    """What a search has found that was stopped before it began."""

    stopped: Status
    targets: int
    criteria: int

    @property
    def stats(self) -> dict[str, float]:
        return {}

    def counts(self) -> NDArray[np.intp]:
        return np.zeros(self.targets, dtype=np.intp)

    def rows(self, part: slice) -> Rows:
        sizes = self.counts()[part]
        least = np.zeros((len(sizes), self.criteria), dtype=np.int64)
        return Rows(sizes, least[:0], np.empty(0, dtype=np.int32), least)

    def path(self, label: int) -> Arcs:
        raise IndexError(label)


class FrontsQuery(ParetoQuery):
    """A `Pareto` problem from its source to each of `targets`. Its own target plays no part."""

    def __init__(self, network: Network, problem: Pareto, targets: NDArray[np.intp]) -> None:
        super().__init__(network, problem)
        self._targets = targets

    @property
    def targets(self) -> NDArray[np.intp]:
        return self._targets

    def usable(self, pair: int = 0) -> NDArray[np.bool_]:
        return ~self._off_walks

    def toward(self, target: int) -> ParetoQuery:
        """The query that builds the result for one of the targets."""
        query = copy.copy(self)
        query.problem = replace(self.problem, target=self.network.nodes[target])  # type: ignore[call-arg]
        query.ends, query.target = [(self.source, target)], target
        return query


def front_of(query: ParetoQuery, found: Found, position: int, run: Run | None = None) -> Result:
    """The result for the target of `query`, which has this position in `found`."""
    rows = found.rows(slice(position, position + 1))
    is_whole = len(rows.totals) and not found.stopped
    return query.front(
        _status(query, found, bool(len(rows.totals))),
        rows.totals,
        partial(_trace, found, rows.labels),
        run=run,
        ideal=tuple(rows.least[0].tolist()) if is_whole else None,
        stats=found.stats,
    )


def _status(query: ParetoQuery, found: Found, has_paths: bool) -> Status:
    answered = Status.APPROXIMATE if query.epsilon else Status.OPTIMAL
    return found.stopped or (answered if has_paths else Status.INFEASIBLE)


def _trace(found: Found, labels: NDArray[np.int32], row: int) -> Arcs:
    return found.path(int(labels[row]))


class Fronts(Mapping[Any, Result]):
    """What `fronts_from` returns: for each target, the `Result` that `Pareto` would give.

    A result is built whenever it is asked for. One for a target out of reach is `infeasible`.

    Examples:
        >>> fronts = mosp.fronts_from(mosp.example(), 1, [3, 5])
        >>> fronts[5].costs.tolist()
        [[6, 6, 2], [7, 5, 2]]
        >>> fronts.points.tolist(), fronts.least[1].tolist()
        ([1, 2], [6.0, 5.0, 2.0])
    """

    method = "one-to-all"
    """The name of the method that ran."""

    def __init__(self, query: FrontsQuery, found: Found, seconds: dict[str, float]) -> None:
        self._query, self._found = query, found
        self._positions = np.full(query.network.num_nodes, -1, dtype=np.int32)
        self._positions[query.targets] = np.arange(len(query.targets))
        self.network = query.network
        """The network that was searched."""
        self.source: Any = query.network.nodes[query.source]
        """The label of the node where all paths begin."""
        self.criteria = query.criteria
        """The names of the columns in use, in order."""
        self.epsilon = query.epsilon
        """Each front is within 1 + `epsilon` of the exact one."""
        self.status = _status(query, found, not len(self) or bool(self._counts().any()))
        """The status of every target that has a path; `infeasible` if none has."""
        self.seconds = seconds
        """Time by phase, with `total`."""
        self.stats = found.stats
        """Diagnostics, whose keys may change."""

    def __len__(self) -> int:
        return len(self._query.targets)

    def __iter__(self) -> Iterator[Any]:
        for start in range(0, len(self), 4096):
            yield from self.network.nodes.take(self._query.targets[start : start + 4096])

    def __contains__(self, target: object) -> bool:
        return self._position(target) >= 0

    def __getitem__(self, target: object) -> Result:
        if (position := self._position(target)) < 0:
            raise KeyError(target)
        query = self._query.toward(int(self._query.targets[position]))
        result = front_of(query, self._found, position)
        return replace(result, method=self.method, seconds=dict(self.seconds))

    __eq__, __hash__ = object.__eq__, object.__hash__

    @property
    def points(self) -> NDArray[np.intp]:
        """The number of paths in each target's front, in the order of the targets."""
        return self._summary[0]

    @property
    def least(self) -> NDArray[np.float64]:
        """For each target, each criterion's least cost as a float; `inf` where it has no path.

        That is its ideal point, unless a limit stopped the search.
        """
        return self._summary[1]

    def to_pandas(self, *, paths: bool = False) -> Any:
        """A DataFrame with a row for each target and point.

        Args:
            paths: Add each path's nodes and arcs.

        Examples:
            >>> mosp.fronts_from(mosp.example(), 1, [2, 5]).to_pandas()
               target  point  c1  c2  c3   status
            0       2      0   3   3   1  optimal
            1       5      0   6   6   2  optimal
            2       5      1   7   5   2  optimal
        """
        return door("Fronts.to_pandas")(self, paths)

    def to_dict(self, *, paths: bool = False) -> dict[str, Any]:
        """The fields as strict JSON values, with each target's costs under "fronts".

        Args:
            paths: Add each path's nodes and arcs.

        Examples:
            >>> mosp.fronts_from(mosp.example(), 1, [5]).to_dict()["fronts"]
            [{'target': 5, 'status': 'optimal', 'costs': [[6, 6, 2], [7, 5, 2]]}]
        """
        return door("Fronts.to_dict")(self, paths)

    def write(
        self, path: str | os.PathLike[str], format: str | None = None, *, paths: bool = False
    ) -> None:
        """Save the fronts, or their picture. A failed write leaves an existing file whole.

        Args:
            path: The file.
            format: `"csv"` or `"parquet"` for the table, `"json"` for `to_dict`, or `"png"`,
                `"pdf"` or `"svg"` for `plot`. `"geojson"` and `"gpkg"` give a point for each
                target, with its front's size and least costs. The default is the file's suffix.
            paths: Add each path's nodes and arcs to the table or the JSON.

        Examples:
            >>> from pathlib import Path
            >>> mosp.fronts_from(mosp.example(), 1, [2, 3]).write("fronts.csv")
            >>> print(Path("fronts.csv").read_text())
            target,point,c1,c2,c3,status
            2,0,3,3,1,optimal
            3,0,4,4,1,optimal
        """
        door("Fronts.write")(self, path, format, paths)

    def plot(self, ax: Any = None, kind: str | None = None) -> Any:
        """Map a value for each target, and return the axes.

        A network without coordinates gets a chart of the same values.

        Args:
            ax: The Matplotlib axes to draw on. By default, a new figure is made.
            kind: A criterion, for its least cost, or `"points"` for the front's size. The default
                is the first criterion.

        Examples:
            >>> mosp.fronts_from(mosp.example(), 1).plot(kind="c2").get_xlabel()
            'least c2'
        """
        return door("Fronts.plot")(self, ax, kind)

    def __str__(self) -> str:
        return door("Fronts.__str__")(self)

    def __repr__(self) -> str:
        return door("Fronts.__repr__")(self)

    def _repr_html_(self) -> str:
        return door("Fronts._repr_html_")(self)

    def _position(self, target: object) -> int:
        try:
            return int(self._positions[self.network.index_of(as_label(target))])
        except InputError:
            return -1

    def _counts(self) -> NDArray[np.intp]:
        counts = self._found.counts()
        # The query's own target is its source.
        counts[self._query.targets == self._query.source] *= not self._query.stays_on_closed_cell()
        return counts

    @cached_property
    def _summary(self) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        sizes, least = np.empty(len(self), np.intp), np.empty((len(self), len(self.criteria)))
        for block in blocks(self):
            sizes[block.part], least[block.part] = block.sizes, block.least
        sizes.flags.writeable = least.flags.writeable = False
        return sizes, least


class Block(NamedTuple):
    """The fronts of some consecutive targets, in the columns' own terms."""

    part: slice
    targets: NDArray[np.intp]
    sizes: NDArray[np.intp]
    costs: list[NDArray[Any]]
    """A column for each criterion."""
    least: NDArray[np.float64]


def blocks(fronts: Fronts) -> Iterator[Block]:
    """The costs of all fronts, a part at a time, which is far quicker than a result for each."""
    query, found, counts = fronts._query, fronts._found, fronts._counts()
    cuts = np.flatnonzero(np.diff(counts.cumsum() // _ROWS_PER_BLOCK)) + 1
    for start, stop in zip([0, *cuts.tolist()], [*cuts.tolist(), len(counts)], strict=True):
        part = slice(start, stop)
        sizes, totals, _, least = found.rows(part)
        owners, kept = np.arange(len(sizes)).repeat(sizes), (counts[part] > 0).repeat(sizes)
        if can_tie(query.columns) and not query.epsilon:
            for size, end in zip(sizes.tolist(), sizes.cumsum().tolist(), strict=True):
                if size > 1:
                    kept[end - size : end] = False
                    kept[end - size + query.clear_rows(totals[end - size : end])] = True
        if not kept.all():
            sizes, totals = np.bincount(owners[kept], minlength=len(sizes)), totals[kept]
        lowest = np.where(sizes[:, None] > 0, np.column_stack(query.value_columns(least)), np.inf)
        yield Block(part, query.targets[part], sizes, query.value_columns(totals), lowest)


def target_indices(fronts: Fronts) -> NDArray[np.intp]:
    """The targets as node indices."""
    return fronts._query.targets
