"""A column of random lengths, parsed on first use and kept with its network."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show
from instances.base.run import PREPARING, Run
from instances.lengths.law import Family, Law
from instances.lengths.parsing import is_distribution, parse_law
from instances.network import Network

_CLOSED = Law(Family.CONSTANT, math.inf)

LAWS_PER_CHECK = 256


@dataclass(frozen=True, eq=False)
class Lengths:
    """Arc `a` has the law `laws[which[a]]`. An arc whose cell is `inf` is `closed`."""

    network: Network
    name: str
    laws: list[Law]
    which: NDArray[np.int32]
    closed: NDArray[np.bool_]

    def law(self, arc: int) -> Law:
        return self.laws[self.which[arc]]

    def place(self, arc: int) -> str:
        """An arc's cell in words, for a message."""
        return _place(self.network, self.name, arc)

    @cached_property
    def moments(self) -> NDArray[np.float64]:
        """A row for each arc: its mean and variance. Those of a closed arc are 0."""
        return np.where(self.closed[:, None], 0.0, self.moments_by_law(Run())[self.which])

    def moments_by_law(self, run: Run) -> NDArray[np.float64]:
        """The same, with a row for each of `laws`."""

        def compute() -> NDArray[np.float64]:
            rows = np.empty((len(self.laws), 2))
            for part in run.slices(len(rows), PREPARING, LAWS_PER_CHECK):
                rows[part] = [law.mean_and_variance() for law in self.laws[part]]
            return rows

        return self.network.derived(("moments by law", self.name), compute, run)

    def require_finite(self, moment: int) -> None:
        """Refuse a law that has no mean (`moment` 0) or no variance (1)."""
        if (bad := np.flatnonzero(~np.isfinite(self.moments[:, moment]))).size:
            raise InputError(
                f"{self.place(int(bad[0]))} has no finite {('mean', 'variance')[moment]}, which "
                "this problem needs. Give it a distribution with a lighter tail."
            )

    @cached_property
    def arc_on_cycle(self) -> int | None:
        """An open arc that lies on a cycle of open arcs, or `None` in an acyclic network."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        arcs, size = np.flatnonzero(~self.closed), self.network.num_nodes
        tails, heads = self.network.tails[arcs], self.network.heads[arcs]
        matrix = coo_array((np.ones(len(arcs)), (tails, heads)), shape=(size, size))
        _, component = connected_components(matrix, connection="strong")
        inside = arcs[component[tails] == component[heads]]
        return int(inside[0]) if len(inside) else None

    def require_acyclic(self, needs: str, remedy: str) -> None:
        """Refuse a network with a cycle, on behalf of what `needs` one without."""
        if self.arc_on_cycle is not None:
            both_ways = ", as every undirected arc does" if self.network.undirected else ""
            raise InputError(
                f"{self.network.locate(self.arc_on_cycle, self.name)} lies on a cycle{both_ways}, "
                f"but {needs} needs an acyclic network. Remove the cycle, or {remedy}."
            )


def random_lengths(network: Network, name: str, run: Run | None = None) -> Lengths:
    """Column `name` as laws, each distinct cell parsed once."""
    return network.derived(
        ("lengths", name), lambda: _parse_column(network, name, run or Run()), run
    )


def columns_with_laws(network: Network) -> tuple[str, ...]:
    """See `instances.network.network.random_columns`."""
    return tuple(
        name
        for name, cells in network._columns.items()
        if cells.dtype == object and any(map(is_distribution, cells))
    )


def _place(network: Network, name: str, arc: int) -> str:
    return f"{network.locate(arc, name)}: {show(name)}"


def _parse_column(network: Network, name: str, run: Run) -> Lengths:
    laws: list[Law] = []
    seen: dict[Hashable, int] = {}

    def index(arc: int, cell: object) -> int:
        key = cell if type(cell) in (str, int, float) else ("object", id(cell))
        if key not in seen:
            seen[key] = len(laws)
            laws.append(parse_law(cell, lambda: _place(network, name, arc)))
        return seen[key]

    cells, which = network.column(name), np.empty(network.num_arcs, dtype=np.int32)
    for part in run.slices(len(cells), PREPARING, LAWS_PER_CHECK):
        which[part] = [index(*row) for row in enumerate(cells[part].tolist(), part.start)]
    closed = np.array([law == _CLOSED for law in laws], dtype=bool)[which]
    return Lengths(network, name, laws, which, closed)
