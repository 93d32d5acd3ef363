"""A problem is what users state. A query is a problem checked against one network."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import Field, dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show
from instances.base.run import Run
from instances.network import Network
from instances.network.nodes import as_label
from instances.problems.base.paths import Arcs, Paths
from instances.problems.base.results import Result, Status
from instances.terrain.closing import close_around, is_closed_cell

Totals: TypeAlias = tuple[int, ...]
"""A cost vector, each entry in its column's exact units."""


@dataclass(frozen=True)
class Problem(ABC):
    """The base of all problems.

    Examples:
        >>> isinstance(mosp.Pareto(1, 5), mosp.Problem), mosp.WeightedSum.name()
        (True, 'weighted-sum')
    """

    _has_random_length: ClassVar[bool] = False
    """Whether its field `length` names a column of distributions."""

    @classmethod
    def name(cls) -> str:
        """The problem's name on the command line and in studies.

        Examples:
            >>> mosp.KBest.name()
            'k-best'
        """
        return re.sub(r"(?<!^)(?=[A-Z])", "-", cls.__name__).lower()

    @abstractmethod
    def _pose(self, network: Network) -> Query:
        """See `pose`."""

    def _settle(self, **checked: object) -> None:
        """Replace fields by their checked forms, while the frozen instance is being made."""
        for field, value in checked.items():
            object.__setattr__(self, field, value)


@dataclass(frozen=True)
class PathProblem(Problem):
    """A problem about paths from one node to another."""

    source: Any
    target: Any

    def __post_init__(self) -> None:
        self._settle(source=as_label(self.source), target=as_label(self.target))


def recorded_fields(record: Any) -> list[Field[Any]]:
    """The fields of a dataclass that files, JSON and fingerprints hold.

    One that is marked `added` came after its class was released. It is left out while it has its
    default, so that what the earlier release wrote and reads stays the same.
    """
    return [
        field
        for field in fields(record)
        if not (field.metadata.get("added") and getattr(record, field.name) == field.default)
    ]


def pose(network: Network, problem: Problem) -> Query:
    """Check `problem` against `network`, once, and give the query that methods answer."""
    query = problem._pose(network)
    query.examine(None)
    return query


class Query(ABC):
    """What a method needs to answer a problem, and what the harness needs to judge the answer."""

    agreement: ClassVar[Literal["objective", "keys", "front", "routing", "ranking"]] = "objective"
    """What two exact answers must share.

    "objective": its value, and neither cost vector dominates the other. "keys": every cost.
    "front": all rows. "routing": the objective alone, with one path for each of `ends`.
    "ranking": the number of rows, and the objective of each.
    """

    convex: ClassVar[bool] = False
    """Whether a front holds only its hull's corners, and so covers all that a mix of them does."""

    maximised: ClassVar[tuple[int, ...]] = ()
    """The positions of the criteria of which more is better."""

    longest = False
    """Whether the objective is maximised."""

    needs_ideal = False
    """Whether `objective` or `violation` depends on the ideal point."""

    def __init__(
        self,
        network: Network,
        problem: Problem,
        criteria: tuple[str, ...],
        ends: Sequence[tuple[Any, Any]],
    ) -> None:
        self.network = network
        self.problem = problem
        self.criteria = criteria
        self.ends = [(network.index_of(a), network.index_of(b)) for a, b in ends]
        """The source and target as node indices: one pair, or one for each path of a routing."""
        self.source, self.target = self.ends[0]

    def examine(self, run: Run | None) -> None:
        """Make the checks that can take long, within the time of `run`."""
        return

    @abstractmethod
    def measure(self, arcs: Arcs, pair: int = 0) -> tuple[float, ...]:
        """A path's costs by criterion, as a row of `Result.costs`."""

    @abstractmethod
    def objective(self, paths: Sequence[Arcs], ideal: Totals | None) -> float | None:
        """The objective of an answer that has paths; `None` for a front."""

    def violation(self, paths: Sequence[Arcs], ideal: Totals | None) -> str | None:
        """Which of the problem's own limits an answer breaks, in words, or `None`."""
        return None

    def joint_flaw(self, paths: Sequence[Arcs], ideal: Totals | None) -> str | None:
        """Why rows that are each a sound path are no answer together, in words, or `None`."""
        return None

    def closed_by_columns(self, pair: int = 0) -> NDArray[np.bool_] | None:
        """The arcs that the columns in use close, or `None` if they close none."""
        return None

    def closed(self, pair: int = 0) -> NDArray[np.bool_] | None:
        """Those arcs, and on a terrain the moves that they close in turn."""
        return close_around(self.network, self.closed_by_columns(pair))

    def stays_on_closed_cell(self, pair: int = 0) -> bool:
        """Whether both ends are one closed cell. That path has no arc, so no method sees it."""
        start, end = self.ends[pair]
        return start == end and is_closed_cell(self.network, self.closed_by_columns(pair), start)

    def usable(self, pair: int = 0) -> NDArray[np.bool_]:
        """The arcs that a path may take: not closed, and not through a zone."""
        network, (source, target) = self.network, self.ends[pair]
        closed = self.closed(pair)
        mask = np.ones(network.num_arcs, dtype=bool) if closed is None else ~closed
        if network.zones:
            mask &= ~network.zone_mask[network.tails] | (network.tails == source)
            mask &= ~network.zone_mask[network.heads] | (network.heads == target)
        return mask

    @cached_property
    def _usable(self) -> list[NDArray[np.bool_]]:
        return [self.usable(pair) for pair in range(len(self.ends))]

    def flaw(self, arcs: Arcs, pair: int = 0) -> str | None:
        """Why `arcs` is no simple path between the ends, in words, or `None`."""
        network, (source, target) = self.network, self.ends[pair]
        steps = np.asarray(arcs, dtype=np.int64)
        if ((steps < 0) | (steps >= network.num_arcs)).any():
            return "it uses an arc that is not in the network"
        visited = np.append(source, network.heads[steps])
        if (gaps := np.flatnonzero(network.tails[steps] != visited[:-1])).size:
            return f"arc {steps[gaps[0]]} does not leave {show(network.nodes[visited[gaps[0]]])}"
        if visited[-1] != target:
            return f"it ends at {show(network.nodes[visited[-1]])}, not at the target"
        if len(np.unique(visited)) < len(visited):
            return "it visits a node twice"
        if (barred := steps[~self._usable[pair][steps]]).size:
            return f"arc {barred[0]} is closed, or passes through a zone"
        return None

    def result(
        self,
        status: Status,
        paths: Sequence[Arcs] = (),
        *,
        ideal: Totals | None = None,
        bound: float | None = None,
        details: object = None,
        stats: dict[str, float] | None = None,
    ) -> Result:
        """The result with these paths. Costs and objective are computed here, from the arcs."""
        routing = self.agreement == "routing"
        rows = [self.measure(arcs, k if routing else 0) for k, arcs in enumerate(paths)]
        order = list(range(len(rows)))
        if not routing:
            order.sort(key=rows.__getitem__)
        objective = self.objective(paths, ideal) if rows else None
        if status == Status.OPTIMAL:
            bound = objective
        return self.assemble(
            status,
            self._table([rows[k] for k in order]),
            [paths[k] for k in order].__getitem__,
            objective=objective,
            bound=bound,
            ideal=ideal,
            details=details,
            stats=stats,
        )

    def assemble(
        self,
        status: Status,
        costs: NDArray[Any],
        trace: Callable[[int], Arcs],
        *,
        objective: float | None = None,
        bound: float | None = None,
        ideal: Totals | None = None,
        details: object = None,
        stats: dict[str, float] | None = None,
    ) -> Result:
        """The result with these rows of costs, whose paths `trace` gives on demand."""
        if any(map(self.stays_on_closed_cell, range(len(self.ends)))):
            status, costs = Status.INFEASIBLE, costs[:0]
            objective = bound = ideal = details = None
        costs.flags.writeable = False
        sources = [source for source, _ in self.ends]
        return Result(
            status=status,
            objective=objective,
            bound=bound,
            criteria=self.criteria,
            costs=costs,
            paths=Paths(self.network, self.criteria, costs, sources, trace),
            problem=self.problem,
            network=self.network,
            ideal=None if ideal is None else self._table([self.values(ideal)])[0],
            details=details,
            stats=stats or {},
            _maximised=self.maximised,
        )

    def values(self, totals: Totals) -> tuple[float, ...]:
        """A vector of exact units in the columns' own terms."""
        return totals

    def _table(self, rows: Sequence[tuple[float, ...]]) -> NDArray[Any]:
        return np.array(rows).reshape(len(rows), len(self.criteria))
