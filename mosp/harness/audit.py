"""Check one result against the network and the problem, before it meets any other."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from instances.network import Network
from instances.problems.base.paths import Arcs, Path
from instances.problems.base.query import Problem, Query, pose
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import AdditiveQuery
from mosp.display.words import counted
from mosp.harness.answers import TOLERANCE, Answer
from mosp.harness.corners import missed_point
from mosp.harness.dominance import covered_by_earlier
from mosp.harness.ideal import true_ideal
from mosp.harness.ties import cost_margins, cost_ties, objective_tie

_WITH_PATHS = (Status.OPTIMAL, Status.APPROXIMATE, Status.FEASIBLE)
_WITHOUT_PATHS = (Status.INFEASIBLE, Status.UNKNOWN, Status.RELAXED)


def audit(network: Network, problem: Problem, result: Result) -> Answer:
    """Walk each path of `result`, recompute all that it states, and keep what judging needs."""
    query = pose(network, problem)
    if fault := next(_faults(query, result), None):
        return _answer(query, result, faults=[fault])
    if not result.paths:
        return _answer(query, result)
    routing, paths = query.agreement == "routing", [path.arcs for path in result.paths]
    ideal = true_ideal(query) if isinstance(query, AdditiveQuery) and query.needs_ideal else None
    # A user's method may have summed floats, so the paths' own numbers are kept.
    costs = np.array([query.measure(arcs, k * routing) for k, arcs in enumerate(paths)])
    result = dataclasses.replace(result, costs=costs, objective=query.objective(paths, ideal))
    found = _ties(query, result)
    found["objective_tie"] = objective_tie(query, result, found["tolerances"])
    if query.agreement == "ranking":
        found["objectives"] = [query.objective([arcs], ideal) for arcs in paths]
    return _answer(query, result, **found)


def audit_costs(network: Network, problem: Problem, result: Result) -> Answer:
    """The answer of a command that prints no nodes, and so has nothing to be walked."""
    query = pose(network, problem)
    if len(result.costs):
        return _answer(query, result, walked=False, **_ties(query, result))
    return _answer(query, result, walked=False, size=int(result.stats.get("points", 0)) or None)


def _ties(query: Query, result: Result) -> dict[str, Any]:
    costs = result.costs.tolist()
    return {"tolerances": cost_ties(query, costs), "margins": cost_margins(query, costs)}


def _answer(query: Query, result: Result, **found: Any) -> Answer:
    claim = getattr(result.details, "claim", None)
    if isinstance(claim, str):
        found |= {"claim": claim, "claim_bound": _plain(getattr(result.details, "bound", None))}
    return Answer(
        status=str(result.status),
        objective=_plain(result.objective),
        bound=_plain(result.bound),
        costs=np.asarray(result.costs).tolist(),
        agreement=query.agreement,
        longest=query.longest,
        maximised=list(query.maximised),
        epsilon=getattr(query, "epsilon", 0),
        convex=query.convex,
        **found,
    )


def below(value: float, other: float) -> bool:
    """Whether `value` is less than `other` by more than `TOLERANCE`. Integers are exact."""
    if isinstance(value, Integral) and isinstance(other, Integral):
        return value < other
    return value < other and not math.isclose(value, other, rel_tol=TOLERANCE)


def _differ(stated: float | None, true: float | None) -> bool:
    if stated is None or true is None:
        return stated is not true
    if isinstance(true, Integral):
        return stated != true
    return not math.isclose(stated, true, rel_tol=TOLERANCE)


def _plain(number: Any) -> float | None:
    if number is None:
        return None
    return int(number) if isinstance(number, Integral) else float(number)


def _faults(query: Query, result: Result) -> Iterator[str]:
    """Only the first is to be taken: each check relies on those before it."""
    yield from _shape_faults(query, result)
    ideal = None
    if isinstance(query, AdditiveQuery) and (query.needs_ideal or result.ideal is not None):
        ideal = true_ideal(query)
        if result.ideal is not None:
            stated = np.asarray(result.ideal).tolist()
            true = [] if ideal is None else list(query.values(ideal))
            if _rows_differ(stated, true):
                yield f"its ideal point is {stated}, but the network's is {true or 'undefined'}"
    if not result.paths:
        if result.objective is not None:
            yield f"it has the objective {result.objective}, but no path"
        return
    routing = query.agreement == "routing"
    walked: list[Arcs] = []
    for row, (path, costs) in enumerate(zip(result.paths, result.costs.tolist(), strict=True)):
        arcs = np.asarray(path.arcs, dtype=np.int64)
        fault = _path_fault(query, path, arcs, costs, row if routing else 0)
        if fault := fault or (None if routing else query.violation([arcs], ideal)):
            yield f"{f'path {row}' if len(result.paths) > 1 else 'its path'} is wrong: {fault}"
        walked.append(arcs)
    if routing and (fault := query.violation(walked, ideal)):
        yield fault
    objective = query.objective(walked if routing else walked[:1], ideal)
    if _differ(result.objective, objective):
        yield f"its objective is {result.objective}, but its path gives {objective}"
    if objective is not None and result.bound is not None:
        yield from _bound_faults(query, result.status, objective, result.bound)
    if query.agreement == "front":
        yield from _front_faults(query, result)
    if fault := query.joint_flaw(walked, ideal):
        yield fault
    if query.convex and result.status == Status.OPTIMAL and len(query.criteria) > 2:
        assert isinstance(query, AdditiveQuery)
        if point := missed_point(query, [query.totals(arcs) for arcs in walked]):
            costs = list(query.values(point))
            yield f"it lacks a corner: no mix of its points covers a path that costs {costs}"


def _shape_faults(query: Query, result: Result) -> Iterator[str]:
    count = len(result.paths)
    if result.status not in list(Status):
        yield f"its status is {result.status!r}, which is none of {', '.join(Status)}"
    if tuple(result.criteria) != query.criteria:
        yield f"its criteria are {list(result.criteria)}, not {list(query.criteria)}"
    if not isinstance(result.costs, np.ndarray) or (
        result.costs.shape != (count, len(query.criteria))
    ):
        yield f"its costs are not an array of {count} rows and {len(query.criteria)} columns"
    if result.status in (_WITHOUT_PATHS if count else _WITH_PATHS):
        yield f"it is {result.status}, yet it has {'a' if count else 'no'} path"
    if count and query.agreement not in ("front", "ranking") and count != len(query.ends):
        yield f"it has {counted(count, 'path')}, where the problem asks for {len(query.ends)}"
    if result.bound is not None and math.isnan(result.bound):
        yield "its bound is NaN"


def _path_fault(
    query: Query, path: Path, arcs: Arcs, costs: Sequence[float], pair: int
) -> str | None:
    if flaw := query.flaw(arcs, pair):
        return flaw
    network = query.network
    visited = np.append(query.ends[pair][0], network.heads[arcs])
    if list(path.nodes) != network.nodes.take(visited):
        return "its nodes are not those that its arcs visit"
    true = query.measure(arcs, pair)
    for stated in (costs, [path.costs.get(name) for name in query.criteria]):
        if _rows_differ(stated, true):
            return f"it states the costs {list(stated)}, but its arcs give {list(true)}"
    return None


def _rows_differ(stated: Sequence[float | None], true: Sequence[float]) -> bool:
    if tuple(stated) == tuple(true):
        return False
    return len(stated) != len(true) or any(map(_differ, stated, true))


def _bound_faults(query: Query, status: Status, objective: float, bound: float) -> Iterator[str]:
    low, high = (objective, bound) if query.longest else (bound, objective)
    if below(high, low):
        yield f"its own objective, {objective}, is better than its bound, {bound}"
    if status == Status.OPTIMAL and below(low, high):
        yield f"it is optimal, yet its bound, {bound}, falls short of its objective, {objective}"


def _front_faults(query: Query, result: Result) -> Iterator[str]:
    costs = result.costs.copy()
    costs[:, list(query.maximised)] *= -1
    if costs.dtype.kind == "f" and covered_by_earlier(costs).any():
        from mosp.enumeration import minimised_costs

        # Totals that differ only past their 16th digit are reported as one float.
        costs = np.array([minimised_costs(query, path.arcs) for path in result.paths])
    stated = costs.copy()
    stated[:, list(query.maximised)] *= -1
    if (np.lexsort(stated.T[::-1]) != np.arange(len(costs))).any():
        yield "its front is not in lexicographic order"
    if (rows := np.flatnonzero(covered_by_earlier(costs))).size:
        yield f"its front holds {result.costs[rows[0]].tolist()}, which is repeated or dominated"
