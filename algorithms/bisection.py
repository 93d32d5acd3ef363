"""MF_2_half (Tarapata 2007, section 4.3): bisect the largest deviation u to some decimal places.

Each step asks for a path within (1 + ε) times the ideal point, where ε = u / (1 - u). Unlike the
printed algorithm, this one also tries u = 0, and answers where u rounds up to 1.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from algorithms.label_setting import multipliers
from algorithms.label_setting.deepening import first_of_tied
from algorithms.label_setting.found import Candidate
from algorithms.label_setting.label_search import LabelSearch, on_label_search
from algorithms.labels import deviation_goal
from instances.base import arguments
from instances.base.run import LimitReached, Run
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import units_within_multiple
from instances.problems.min_max_deviation import MinMaxDeviationQuery


@dataclass(frozen=True)
class Bisection:
    """The details of `MinMaxDeviation` by the method `bisection`.

    Examples:
        >>> mosp.solve(mosp.example(), mosp.MinMaxDeviation(1, 5), "bisection", digits=3).details.u
        0.143
    """

    u: float
    """The optimum, rounded up to `digits` places."""
    survival: float | None = None
    """The path's probability of survival, where that is a criterion."""


def solve(query: MinMaxDeviationQuery, run: Run, *, digits: int = 6) -> Result:
    """A nondominated path whose u is at most the optimum rounded up to `digits` places."""
    return _bisect(query, run, steps=10 ** arguments.whole("digits", digits, least=0, most=15))


@on_label_search
def _bisect(query: MinMaxDeviationQuery, search: LabelSearch, steps: int) -> Result:
    oracle = _Oracle(query, search)
    # u = too_low / steps admits no path, and u = enough / steps admits one.
    too_low, enough = -1, steps
    try:
        while enough - too_low > 1:
            middle = (too_low + enough + 1) // 2
            u = Fraction(middle, steps)
            if query.rank(oracle.best().totals, search.ideal) <= u or oracle.meets(u):
                enough = middle
            else:
                too_low = middle
        best = oracle.nondominated()
        status = Status.OPTIMAL if query.source == query.target else Status.APPROXIMATE
    except LimitReached as stop:
        best, status = oracle.best(), stop.status
    return query.result(
        status,
        [search.shortcuts.unpack(best.arcs)],
        ideal=search.ideal,
        bound=max(too_low, 0) / steps,
        details=Bisection(enough / steps),
        stats=search.stats(),
    )


class _Oracle:
    """Finds (1 + ε)-shortest paths, and remembers all that it has seen."""

    def __init__(self, query: MinMaxDeviationQuery, search: LabelSearch) -> None:
        self._query, self._search = query, search
        self._goal = deviation_goal(query, search, math.inf)
        self._known = list(search.extremes)
        self._weights = np.empty((0, len(query.criteria)))

    def best(self) -> Candidate:
        return min(self._known, key=lambda path: self._query.rank(path.totals, self._search.ideal))

    def meets(self, u: Fraction) -> bool:
        """Whether a path deviates by at most `u`, which is below 1, but for rounding."""
        terms = zip(self._query.columns, self._search.ideal, self._box(u), strict=True)
        box = [
            units_within_multiple(column, best, 1 / (1 - u)) if column.rounded else most
            for column, best, most in terms
        ]
        return self._path_within(box) is not None

    def nondominated(self) -> Candidate:
        """A point of the front that is as good as `best`, which may come from a tree."""
        query, search = self._query, self._search
        path = self._path_within(self._box(query.rank(self.best().totals, search.ideal)))
        assert path is not None
        return first_of_tied(path, query, search, self._weights)

    def _box(self, u: Fraction) -> list[int]:
        return [math.floor(best / (1 - u)) for best in self._search.ideal]

    def _path_within(self, box: list[int]) -> Candidate | None:
        """A path within `box` that none dominates in the integers held."""
        terms = zip(box, self._goal.base, self._goal.pace, strict=True)
        level = max((most - best) / pace for most, best, pace in terms)
        sums = self._goal.limits(level, self._weights)[len(box) :]
        patience = math.inf if len(self._weights) else multipliers.break_even(self._search)
        found = self._search.find([*box, *sums], wanted=1, patience=patience)
        if found is None:
            self._weights, _ = multipliers.price(self._search, self._goal, self._known)
            # Pricing finds paths too, and one within the box allows a smaller box.
            smaller = self._box(self._query.rank(self.best().totals, self._search.ideal))
            return self._path_within(smaller if all(map(int.__le__, smaller, box)) else box)
        if found.stopped:
            raise LimitReached(found.stopped)
        if not len(found.totals):
            return None
        self._known.append(found.candidate(0))
        return self._known[-1]
