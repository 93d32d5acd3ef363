"""A query's network as a command reads it: DIMACS files of whole numbers, and the way back."""

import itertools
import tempfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show
from instances.base.spelling import keyword
from instances.problems.base.query import Totals
from instances.problems.families.additive import AdditiveQuery
from mosp.harness.own_methods import NoAnswer

_BLOCK = 2**16
_MOST_SUMS = 200_000
"""The most sums of parallel arcs that are tried for one path."""


class Graph:
    """The arcs that a query may use. Each file is written once, and goes with this object."""

    def __init__(self, query: AdditiveQuery, usable: NDArray[np.bool_], first: int) -> None:
        network = query.network
        self.usable = usable
        self.first = first
        """The number of the first node."""
        self._nodes, self._size = network.nodes, network.num_nodes
        self._arcs = np.flatnonzero(usable)
        self._tails, self._heads = network.tails[self._arcs], network.heads[self._arcs]
        self._units = [column.units for column in query.columns]
        self._folder = tempfile.TemporaryDirectory(prefix="mosp-graph-")

    @cached_property
    def whole(self) -> Path:
        """The file with all criteria on each arc's line."""
        return self._write("graph.gr", self._units)

    @cached_property
    def by_criterion(self) -> list[Path]:
        return [self._write(f"graph-{k}.gr", [units]) for k, units in enumerate(self._units, 1)]

    def _write(self, name: str, columns: Sequence[NDArray[np.int64]]) -> Path:
        """There are no comments, since not every program's reader expects any."""
        ends = self._tails + self.first, self._heads + self.first
        table = np.column_stack([*ends, *(units[self._arcs] for units in columns)])
        file, line = Path(self._folder.name, name), "a" + " %d" * table.shape[1] + "\n"
        with file.open("w", encoding="ascii", newline="\n") as stream:
            stream.write(f"p sp {self._size} {len(table)}\n")
            for start in range(0, len(table), _BLOCK):
                block = table[start : start + _BLOCK]
                stream.write(line * len(block) % tuple(block.ravel().tolist()))
        return file

    @cached_property
    def _by_ends(self) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
        keys = self._tails.astype(np.int64) * self._size + self._heads
        order = keys.argsort(kind="stable")
        return self._arcs[order], keys[order]

    def arcs_along(self, numbers: Sequence[int], source: int, costs: Totals) -> NDArray[np.intp]:
        """The arcs that visit these nodes. Of parallel ones, those that give `costs`, if any do."""
        if strays := [
            n for n in (min(numbers), max(numbers)) if not 0 <= n - self.first < self._size
        ]:
            last = self._size - 1 + self.first
            fault = f"its path holds {strays[0]}, but the nodes are {self.first} to {last}"
            remedy = f". If it counts them from 0, give {keyword('first_node', 0)}"
            raise NoAnswer(fault + remedy * (strays[0] == 0))
        nodes = np.array(numbers, dtype=np.int64) - self.first
        if nodes[0] != source:
            raise NoAnswer(f"its path starts at {self._named(nodes[0])}, not at the source")
        arcs, keys = self._by_ends
        wanted = nodes[:-1] * self._size + nodes[1:]
        starts, stops = keys.searchsorted(wanted), keys.searchsorted(wanted, side="right")
        if (gaps := np.flatnonzero(starts == stops)).size:
            tail, head = map(self._named, nodes[gaps[0] : gaps[0] + 2])
            raise NoAnswer(f"its path goes from {tail} to {head}, where there is no open arc")
        path = arcs[starts]
        if (steps := np.flatnonzero(stops - starts > 1)).size:
            fixed = np.delete(path, steps)
            left = [
                c - int(units[fixed].sum()) for c, units in zip(costs, self._units, strict=True)
            ]
            bundles = [arcs[starts[step] : stops[step]] for step in steps]
            path[steps] = self._adding_up(bundles, left) or path[steps]
        return path

    def _adding_up(self, bundles: list[NDArray[np.intp]], total: list[int]) -> tuple[int, ...]:
        """An arc from each bundle, such that they cost `total` together; or none."""
        tables = [np.column_stack([units[bundle] for units in self._units]) for bundle in bundles]
        least, most = sum(t.min(axis=0) for t in tables), sum(t.max(axis=0) for t in tables)
        owed: dict[Totals, tuple[int, ...]] = {tuple(total): ()}
        for bundle, table in zip(bundles, tables, strict=True):
            least, most = least - table.min(axis=0), most - table.max(axis=0)
            choices = itertools.product(owed.items(), zip(bundle.tolist(), table, strict=True))
            owed = {
                tuple(rest.tolist()): (*chosen, arc)
                for (before, chosen), (arc, costs) in choices
                if ((least <= (rest := before - costs)) & (rest <= most)).all()
            }
            if len(owed) > _MOST_SUMS:
                raise NoAnswer(
                    "its nodes leave too many choices of parallel arcs; print costs alone"
                )
        return next(iter(owed.values()), ())

    def _named(self, index: Any) -> str:
        """A node's number in the file, with its label where that is another."""
        number, label = int(index) + self.first, self._nodes[int(index)]
        return str(number) if label == number else f"{number} (node {show(label)})"


def graph_of(query: AdditiveQuery, first: int) -> Graph:
    """The graph that all queries over the same criteria share, unless zones close other arcs."""
    kept: dict[object, Graph] = query.network.derived("graphs of commands", dict)
    key, usable = (query.criteria, first), query.usable()
    if key not in kept or not np.array_equal(kept[key].usable, usable):
        kept[key] = Graph(query, usable, first)
    return kept[key]
