"""Several paths that share no node, or no arc."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.base.spelling import keyword
from instances.network import Network
from instances.network.nodes import as_label
from instances.network.survival import RISK, Survival, most_risk, probability_of, risk_costs
from instances.problems.base.paths import Arcs
from instances.problems.base.query import Problem, Query, Totals
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import check_fit, closed_by


@dataclass(frozen=True)
class DisjointPaths(Problem):
    """Join each (source, target) of `pairs` by a path, with no node or no arc used twice.

    Paths may share a node that is an end of each. The result's rows follow `pairs`.

    Args:
        pairs: The `(source, target)` of each path. A pair may be repeated.
        time: The column of the arcs' times, or one column for each pair.
        disjoint: Whether the paths may share no `"nodes"`, or only no `"arcs"`.
        minimize: The paths' `"total"` time, or the `"longest"` of their times.
        survival: The column of the probabilities that each arc survives, which breaks ties.
        min_survival: A floor on the probability that all paths survive.

    Examples:
        >>> result = mosp.solve(mosp.example(), mosp.DisjointPaths([(1, 5), (1, 5)], time="c1"))
        >>> result.objective, result.costs.tolist(), result.path.nodes
        (13, [[6], [7]], (1, 3, 5))

    References:
        Tarapata (2007), *Selected multicriteria shortest path problems: an analysis of complexity,
        models and adaptation of standard algorithms*, section 3.1.2.
    """

    pairs: Sequence[tuple[Any, Any]]
    _: KW_ONLY
    time: str | Sequence[str]
    disjoint: Literal["nodes", "arcs"] = "nodes"
    minimize: Literal["total", "longest"] = "total"
    survival: str | None = None
    min_survival: float | None = None

    def __post_init__(self) -> None:
        self._settle(pairs=_check_pairs(self.pairs))
        self._settle(time=_check_times(self.time, len(self.pairs)))
        for name, choices in (("disjoint", ("nodes", "arcs")), ("minimize", ("total", "longest"))):
            if (choice := getattr(self, name)) not in choices:
                allowed = " or ".join(map(show, choices))
                raise InputError(f"{name} is {show(choice)}, but it must be {allowed}.")
        if self.survival is not None:
            arguments.column("survival", self.survival)
        if self.min_survival is not None:
            floor = arguments.number("min_survival", self.min_survival)
            if floor > 1:
                raise InputError(f"min_survival is {floor}, but a probability is at most 1.")
            if self.survival is None:
                needs = f"{keyword('min_survival')} needs {keyword('survival')}"
                raise InputError(f"{needs}, the column of arcs' probabilities.")
            self._settle(min_survival=floor)

    @property
    def _times(self) -> tuple[str, ...]:
        return (self.time,) * len(self.pairs) if isinstance(self.time, str) else tuple(self.time)

    @property
    def is_one_flow(self) -> bool:
        """Whether the problem is a minimum-cost flow."""
        tasks = list(zip(self.pairs, self._times, strict=True))
        alike = all(task == tasks[0] for task in tasks)
        return alike and self.minimize == "total" and not self.min_survival

    def _pose(self, network: Network) -> DisjointPathsQuery:
        return DisjointPathsQuery(network, self)


def _check_pairs(pairs: object) -> tuple[tuple[Any, ...], ...]:
    example = "Give a list of (source, target) pairs, such as [(1, 5), (2, 4)]."
    if not (listed := arguments.ordered(pairs)):
        raise InputError(f"pairs is {show(pairs)}. {example}")
    checked = []
    for position, pair in enumerate(listed):
        if len(ends := arguments.ordered(pair) or ()) != 2:
            raise InputError(f"pairs[{position}] is {show(pair)}. {example}")
        checked.append(tuple(map(as_label, ends)))
    return tuple(checked)


def _check_times(time: object, count: int) -> str | tuple[str, ...]:
    names = tuple(arguments.column("time", name) for name in arguments.ordered(time) or [time])
    if RISK in names:
        raise InputError(f"time is {show(RISK)}, which is no time. Give it as survival.")
    if len(names) not in (1, count):
        raise InputError(
            f"time names {len(names)} columns for {count} pairs. Name one, or one for each pair."
        )
    return names[0] if len(names) == 1 else names


class DisjointPathsQuery(Query):
    agreement = "routing"

    def __init__(self, network: Network, problem: DisjointPaths) -> None:
        names = problem._times
        criteria = (
            names[0] if len(set(names)) == 1 else "time",
            *[RISK] * (problem.survival is not None),
        )
        super().__init__(network, problem, criteria, problem.pairs)
        self.by_nodes = problem.disjoint == "nodes"
        self.by_total = problem.minimize == "total"
        self.times = [network.costs(name) for name in names]
        self.risks = risk_costs(network, problem.survival) if problem.survival is not None else None
        self.most_risk: int | None = None
        """The most exact units of risk that all paths together may take."""
        if self.risks is not None and problem.min_survival:
            self.most_risk = most_risk(self.risks, problem.min_survival, len(self.ends))

    @cached_property
    def links(self) -> NDArray[np.intp]:
        """What each arc uses up: itself, which in an undirected network it shares with its twin."""
        return np.arange(self.network.num_arcs) % (self.network._num_rows or 1)

    @cached_property
    def alike(self) -> list[list[int]]:
        """The pairs in groups that have the same ends and times, and so may swap their paths."""
        groups = defaultdict(list)
        for pair, (ends, time) in enumerate(zip(self.ends, self.times, strict=True)):
            groups[ends, time.name].append(pair)
        return list(groups.values())

    def closed_by_columns(self, pair: int = 0) -> NDArray[np.bool_] | None:
        return closed_by(column for column in (self.times[pair], self.risks) if column is not None)

    def usable(self, pair: int = 0) -> NDArray[np.bool_]:
        """Where nodes are not shared, the other pairs' ends are out of bounds too."""
        mask = super().usable(pair)
        if self.by_nodes:
            taken = np.zeros(self.network.num_nodes, dtype=bool)
            taken[np.ravel(self.ends)] = True
            taken[list(self.ends[pair])] = False
            mask &= ~(taken[self.network.tails] | taken[self.network.heads])
        return mask

    def time(self, arcs: Arcs, pair: int) -> Fraction:
        """The exact time of a pair's path, in the column's own terms."""
        column = self.times[pair]
        return int(column.units[np.asarray(arcs, dtype=np.int64)].sum()) * column.unit

    def risk(self, paths: Iterable[Arcs]) -> int:
        """The paths' -ln(survival) in exact units; 0 without a survival column."""
        if self.risks is None:
            return 0
        return sum(int(self.risks.units[np.asarray(arcs, dtype=np.int64)].sum()) for arcs in paths)

    def preference(self, paths: Sequence[Arcs]) -> tuple[Fraction, int, Fraction]:
        """A key that orders routings exactly: by objective, then survival, then total time."""
        times = [self.time(arcs, pair) for pair, arcs in enumerate(paths)]
        total = sum(times, Fraction(0))
        return total if self.by_total else max(times), self.risk(paths), total

    def reach(self, paths: Sequence[Arcs]) -> Fraction:
        """The highest objective that ties with that of `paths`."""
        reaches = [
            column.reach(int(self.time(paths[pair], pair) / column.unit)) * column.unit
            for pair, column in enumerate(self.times)
        ]
        return sum(reaches, Fraction(0)) if self.by_total else max(reaches)

    def best_of(self, answers: Sequence[Sequence[Arcs]]) -> Sequence[Arcs]:
        """The first by `preference`, where objectives that tie count as equal."""
        keys = [self.preference(paths) for paths in answers]
        reach = self.reach(answers[keys.index(min(keys))])
        tied = (key for key in keys if key[0] <= reach)
        return answers[keys.index(min(tied, key=lambda key: key[1:]))]

    def value(self, time: Fraction) -> float:
        """An exact time as it is reported."""
        return int(time) if all(column.integer for column in self.times) else float(time)

    def measure(self, arcs: Arcs, pair: int = 0) -> tuple[float, ...]:
        time = self.time(arcs, pair)
        if self.risks is not None or not all(column.integer for column in self.times):
            check_fit(self.times[pair], int(time))
        if self.risks is None:
            return (self.value(time),)
        return self.value(time), float(self.risk([arcs]) * self.risks.unit)

    def objective(self, paths: Sequence[Arcs], ideal: Totals | None) -> float:
        return self.value(self.preference(paths)[0])

    def violation(self, paths: Sequence[Arcs], ideal: Totals | None) -> str | None:
        """Also serves the paths of the first few pairs alone."""
        steps = [np.asarray(arcs, dtype=np.int64) for arcs in paths]
        if (link := _repeated([self.links[arcs] for arcs in steps])) is not None:
            return f"two paths use arc {link}"
        if self.by_nodes:
            passed = [self.network.heads[arcs[:-1]] for arcs in steps]
            if (node := _repeated([*passed, np.unique(self.ends)])) is not None:
                return f"two paths meet at {show(self.network.nodes[node])}"
        if self.most_risk is not None and self.risk(paths) > self.most_risk:
            return f"all paths survive with probability {self._survival(paths)}, under min_survival"
        return None

    def result(self, status: Status, paths: Sequence[Arcs] = (), **fields: Any) -> Result:
        """The result, in which pairs that are alike have their paths by rising costs."""
        ordered = list(paths)
        for group in self.alike if ordered else ():
            ranked = sorted(group, key=lambda pair: self.measure(paths[pair], pair))
            for pair, other in zip(group, ranked, strict=True):
                ordered[pair] = paths[other]
        result = super().result(status, ordered, **fields)
        if self.risks is None or not ordered:
            return result
        return dataclasses.replace(result, details=Survival(self._survival(ordered)))

    def _survival(self, paths: Sequence[Arcs]) -> float:
        assert self.risks is not None
        return probability_of(float(self.risk(paths) * self.risks.unit))


def _repeated(parts: Sequence[NDArray[np.integer]]) -> int | None:
    values = np.sort(np.concatenate(parts))
    twice = values[1:][values[1:] == values[:-1]]
    return int(twice[0]) if len(twice) else None
