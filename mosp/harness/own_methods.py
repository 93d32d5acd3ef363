"""Users' own methods: functions `(network, problem)` that give a `Result` or lists of nodes.

A bare list claims to be optimal, and `None` claims that there is no path. A function whose
attribute `heuristic` is true claims neither.
"""

import inspect
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.network import Network
from instances.network.nodes import as_label
from instances.problems.base.paths import Arcs, Path
from instances.problems.base.query import Problem, Query, Totals
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import AdditiveQuery
from instances.problems.families.hull import corners_of
from instances.problems.k_best import KBestQuery
from mosp.display.words import counted
from mosp.harness.ideal import true_ideal

OwnMethod: TypeAlias = Callable[[Network, Problem], Any]

_OUR_KEYS = ("epsilon", "heuristic")
"""The keys of its table that mosp serves for a function which does not accept them."""
_TOO_MANY_ARCS = "its nodes leave too many choices of parallel arcs; return mosp.Path objects"


class NoAnswer(Exception):
    """What a function returned is no answer to the problem."""


@dataclass(frozen=True)
class Parameters:
    """What a user's function takes. A key that it accepts is its own, whatever it means to us."""

    signature: inspect.Signature | None
    """A compiled function may not tell its arguments. It is then taken to accept any."""

    @classmethod
    def of(cls, function: Callable[..., Any]) -> Self:
        try:
            return cls(inspect.signature(function))
        except ValueError:
            return cls(None)

    def has(self, name: str) -> bool:
        """Whether a keyword of this name may follow the network and the problem."""
        listed = list(self.signature.parameters.values()) if self.signature else []
        positions = [p for p in listed if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
        keywords = (p for p in listed if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY))
        return any(p.name == name and p not in positions[:2] for p in keywords)

    def accepts(self, name: str) -> bool:
        if self.signature is None or self.has(name):
            return True
        return any(p.kind is p.VAR_KEYWORD for p in self.signature.parameters.values())

    def solver(self, named: str | None) -> str | None:
        """The solver that it gets. Where none is named, a default of its own stands."""
        if not self.has("solver"):
            return None
        return named or ("highs" if self._requires("solver") else None)

    def keywords(
        self, options: Mapping[str, Any], solver: str | None = None, variant: str | None = None
    ) -> dict[str, Any]:
        """What it is called with, beside the network and the problem."""
        given = {k: v for k, v in options.items() if k not in _OUR_KEYS or self.accepts(k)}
        if solver := self.solver(solver):
            given["solver"] = solver
        if self.has("variant") and (variant or self._requires("variant")):
            given.setdefault("variant", variant)
        return given

    def check(self, name: str, options: Mapping[str, Any]) -> None:
        """Refuse `options` with which it cannot be called."""
        if not self.accepts("heuristic"):
            arguments.switch("heuristic", options.get("heuristic", False))
        keywords = self.keywords(options)
        try:
            if self.signature:
                self.signature.bind("network", "problem", **keywords)
        except TypeError as error:
            call = ", ".join(["network", "problem", *(f"{key}=..." for key in keywords)])
            raise InputError(
                f"Method {show(name)} cannot be called with ({call}): {error}."
            ) from None

    def _requires(self, name: str) -> bool:
        assert self.signature
        return self.signature.parameters[name].default is inspect.Parameter.empty


def as_result(query: Query, returned: object, heuristic: bool) -> Result:
    """What an own method returned, as a `Result`. Among parallel arcs, a list means the best."""
    from mosp import enumeration

    if isinstance(returned, Result):
        return returned
    listed = [] if returned is None else _listed(query, returned)
    if not listed:
        return query.result(Status.UNKNOWN if heuristic else Status.INFEASIBLE)
    routing = query.agreement == "routing"
    if routing and len(listed) != len(query.ends):
        raise NoAnswer(f"it returned {counted(len(listed), 'path')} for {len(query.ends)} pairs")
    ideal = true_ideal(query) if isinstance(query, AdditiveQuery) and query.needs_ideal else None
    status = Status.APPROXIMATE if getattr(query, "epsilon", 0) else Status.OPTIMAL
    if heuristic:
        status = Status.FEASIBLE
    if isinstance(query, KBestQuery):
        return query.result(status, _ranked(query, listed, ideal), ideal=ideal)
    choices = [_arc_choices(query, path, k * routing) for k, path in enumerate(listed)]
    if not routing:
        answers = [answer for paths in choices for answer in _allowed(query, zip(paths), ideal)]
    elif math.prod(map(len, choices)) <= enumeration.MOST_PATHS:
        answers = _allowed(query, itertools.product(*choices), ideal)
    else:
        raise NoAnswer(_TOO_MANY_ARCS)
    if query.agreement == "front" and status == Status.OPTIMAL:
        _check_efficient(query, choices)
    return enumeration.best_of(query, answers, ideal, status)


def _ranked(query: KBestQuery, listed: list[Any], ideal: Totals | None) -> list[Arcs]:
    """Nodes that are listed n times mean the n best choices among their parallel arcs."""
    routes = Counter(tuple(map(tuple, _sound_bundles(query, path, 0))) for path in listed)
    paths: list[Arcs] = []
    for bundles, count in routes.items():
        best: list[tuple[int, ...]] = [()]
        for bundle in bundles:
            best = [(*start, arc) for start in best for arc in bundle]
            if len(best) > count:
                best = sorted(best, key=lambda arcs: query.rank(query.totals(arcs), ideal))[:count]
        # The audit reports a path that is then still repeated.
        paths += itertools.islice(itertools.cycle(best), count)
    return paths


def _allowed(
    query: Query, readings: Iterable[Sequence[Arcs]], ideal: Totals | None
) -> list[Sequence[Arcs]]:
    """Those readings of one answer that keep the problem's limits. There must be one."""
    judged = [(reading, query.violation(reading, ideal)) for reading in readings]
    if all(fault for _, fault in judged):
        raise NoAnswer(f"its answer breaks a limit: {judged[0][1]}")
    return [reading for reading, fault in judged if not fault]


def _check_efficient(query: Query, choices: list[list[Arcs]]) -> None:
    """Each list of nodes on an exact front must be nondominated by way of some of its arcs."""
    from mosp.enumeration import efficient, minimised_costs

    front = {minimised_costs(query, arcs) for arcs in efficient(query, itertools.chain(*choices))}
    fault = "is dominated"
    if query.convex:
        vectors: list[Any] = sorted(front)
        front, fault = set(corners_of(vectors)), "is no corner"
    for paths in choices:
        if front.isdisjoint(minimised_costs(query, arcs) for arcs in paths):
            raise NoAnswer(f"its front holds {list(query.measure(paths[0]))}, which {fault}")


def _listed(query: Query, returned: object) -> list[Any]:
    """The paths in what a function returned: fronts and routings come as lists of them."""
    if isinstance(returned, Path):
        return [returned]
    items = _items(returned)
    if not items:
        return []
    several = query.agreement in ("front", "routing", "ranking")
    return items if several and as_label(items[0]) not in query.network.nodes else [items]


def _items(returned: object) -> list[Any]:
    if not isinstance(returned, Iterable) or isinstance(returned, str | Mapping | set):
        raise NoAnswer(
            f"it returned {show(repr(returned))}, where a list of nodes, a Result or None is due"
        )
    return list(returned)


def _arc_choices(query: Query, path: object, pair: int) -> list[Arcs]:
    """The paths along a list of nodes that are worth a look. They differ in parallel arcs."""
    from mosp import enumeration

    choices: list[Arcs] = [()]
    for bundle in _sound_bundles(query, path, pair):
        choices = [(*start, arc) for start in choices for arc in bundle]
        # Where paths must avoid each other, the dearer of two parallel arcs may be needed.
        if len(bundle) > 1 and query.agreement != "routing":
            choices = enumeration.efficient(query, choices)
        if len(choices) > enumeration.MOST_PATHS:
            raise NoAnswer(_TOO_MANY_ARCS)
    return choices


def _sound_bundles(query: Query, path: object, pair: int) -> list[list[int]]:
    bundles = (
        [[arc] for arc in path.arcs] if isinstance(path, Path) else _bundles(query, path, pair)
    )
    if flaw := query.flaw([bundle[0] for bundle in bundles], pair):
        raise NoAnswer(f"its path is wrong: {flaw}")
    return bundles


def _bundles(query: Query, path: object, pair: int) -> list[list[int]]:
    """For each step of a list of nodes, the usable arcs that make it."""
    network, labels = query.network, [as_label(node) for node in _items(path)]
    nodes = [network.nodes.find(label) for label in labels]
    if None in nodes:
        raise NoAnswer(f"its path holds {show(labels[nodes.index(None)])}, which is not a node")
    if nodes[:1] != [query.ends[pair][0]]:
        raise NoAnswer("its path does not start at the source")
    order, keys = network.derived("arcs by their ends", lambda: _by_ends(network))
    visited = np.array(nodes, dtype=np.int64)
    wanted = visited[:-1] * network.num_nodes + visited[1:]
    starts, stops = keys.searchsorted(wanted), keys.searchsorted(wanted, side="right")
    usable, bundles = query.usable(pair), []
    for step, (start, stop) in enumerate(zip(starts.tolist(), stops.tolist(), strict=True)):
        bundles.append([arc for arc in order[start:stop].tolist() if usable[arc]])
        if not bundles[-1]:
            tail, head = map(show, labels[step : step + 2])
            if zones := [node for node in labels[1:-1] if node in network.zones]:
                raise NoAnswer(f"its path passes through {show(zones[0])}, which is a zone")
            why = "whose arc is closed" if start < stop else "where there is no open arc"
            raise NoAnswer(f"its path goes from {tail} to {head}, {why}")
    return bundles


def _by_ends(network: Network) -> tuple[Any, Any]:
    keys = network.tails.astype(np.int64) * network.num_nodes + network.heads
    order = keys.argsort(kind="stable")
    return order, keys[order]
