"""Exact label setting: the front, and the problems whose optimum lies on it.

The search is multi-objective A* in lexicographic order, after BOA* (Hernández et al. 2020). The
front can be exponential in the number of nodes, and so can the time.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from algorithms.label_setting import hull, preparation
from algorithms.label_setting.bands.front import in_bands
from algorithms.label_setting.deepening import limited_goal, minimise
from algorithms.label_setting.found import Found
from algorithms.label_setting.goal import Goal
from algorithms.label_setting.label_search import LabelSearch, on_label_search
from algorithms.label_setting.labels import counts_steps
from instances.base.run import LimitReached
from instances.problems.base.results import Result, Status
from instances.problems.compromise import CompromiseQuery
from instances.problems.constrained import ConstrainedQuery
from instances.problems.families.additive import AdditiveQuery, ScaledQuery
from instances.problems.min_max_deviation import MinMaxDeviationQuery
from instances.problems.pareto import ParetoQuery

FIRST_TRY_LABELS = 8_000
"""With three criteria, a search with more labels than this waiting at once will be long."""
_MADE_PER_WAITING = 16


@on_label_search
def pareto(query: ParetoQuery, search: LabelSearch) -> Result:
    """One path for each nondominated vector. When stopped, the part that is proved."""
    found = _in_layers(query, search) or _front(query, search)
    status = found.stopped or (Status.APPROXIMATE if query.epsilon else Status.OPTIMAL)
    return query.front(
        status, found.totals, found.path, ideal=search.ideal, stats=search.stats(), run=search.run
    )


@on_label_search
def constrained(query: ConstrainedQuery, search: LabelSearch) -> Result:
    """The least first criterion within the limits."""
    if (goal := limited_goal(query, search)) is None:
        return query.result(Status.INFEASIBLE, ideal=search.ideal, stats=search.stats())
    least, column = search.ideal[0], query.columns[0]
    return _optimum(query, search, goal, lambda level: column.value(least + int(level)))


@on_label_search
def compromise(query: CompromiseQuery, search: LabelSearch) -> Result:
    """The least p-norm of the scaled deviations from the ideal point."""
    return _optimum(query, search, deviation_goal(query, search, query.p), lambda level: level)


@on_label_search
def min_max_deviation(query: MinMaxDeviationQuery, search: LabelSearch) -> Result:
    """MF_2. Its u rises with ε = u / (1 - u), the largest deviation relative to the ideal point."""
    goal = deviation_goal(query, search, np.inf)
    return _optimum(query, search, goal, lambda epsilon: epsilon / (1 + epsilon))


def deviation_goal(query: ScaledQuery, search: LabelSearch, p: float) -> Goal:
    """The goal whose level is the p-norm of the scaled deviations from the ideal point."""
    return Goal(search.ideal, tuple(map(float, query.scales(search.ideal))), p)


def _first_try(search: LabelSearch, share: float) -> int:
    """The most labels waiting at once in a search that ends sooner than a method for large ones."""
    count = len(search.ideal)
    if count == 2:
        return FIRST_TRY_LABELS // 2 + search.scanned // 32
    return int(FIRST_TRY_LABELS * (1.4 if share else 1)) // (count - 2)


def _front(query: ParetoQuery, search: LabelSearch) -> Found:
    """The front by single labels, or, once that proves slow, by a method for large ones."""
    count, share = len(query.criteria), query.epsilon * (1 - 1e-12)
    # With two criteria, the extremes bound the whole front.
    limits, slack = search.worst if count <= 2 else search.ceilings, np.full(count, share)
    is_simple = count == 1 or search.source == search.target
    waiting = math.inf if is_simple else _first_try(search, share)
    start, finished = search.begin(limits, -1, slack, _MADE_PER_WAITING * waiting, waiting)
    if finished:
        return start
    try:
        found: Found | None
        if count == 2:
            found = hull.by_pieces(search, share, query.columns)
        else:
            patience = math.inf if search.is_final else preparation.price(query)
            found = in_bands(search, limits, share, query.columns, patience)
            if found is None and not search.is_final:
                raise preparation.WorthPreparing
    except LimitReached as stop:
        return replace(start, stopped=stop.status)
    found = found or search.begin(limits, -1, slack, math.inf)[0]
    if found.stopped and len(found.totals) < len(start.totals):
        return replace(start, stopped=found.stopped)
    return found


def _in_layers(query: ParetoQuery, search: LabelSearch) -> Found | None:
    """The front by whole layers of labels, where one of three criteria counts steps.

    `None` where single labels serve better, since they reach the first paths in less memory.
    """
    if query.epsilon or len(query.criteria) != 3:
        return None
    counting = (k for k, column in enumerate(query.columns) if counts_steps(column))
    counter = query.network.derived(("counter", query.criteria), lambda: next(counting, None))
    if counter is None or not search.is_final:
        return None
    found = search.find_in_layers(counter)
    if found and found.stopped == Status.MEMORY_LIMIT and not len(found.totals):
        return None
    return found


def _optimum(
    query: AdditiveQuery, search: LabelSearch, goal: Goal, objective_at: Callable[[float], float]
) -> Result:
    outcome = minimise(query, search, goal)
    paths = [search.shortcuts.unpack(outcome.best.arcs)] if outcome.best else []
    bound = None if outcome.status == Status.INFEASIBLE else objective_at(outcome.floor)
    return query.result(
        outcome.status, paths, ideal=search.ideal, bound=bound, stats=search.stats()
    )
