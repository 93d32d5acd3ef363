"""The front by the epsilon-constraint method, for any number of criteria.

Invariant: every nondominated vector that no found path covers lies in an open box. Each round
minimises the first criterion within one box's limits, and breaks the tie. With two criteria there
is only ever one box, and this is the classic sweep.
"""

import math
from collections.abc import Callable

import numpy as np

from instances.base import arguments
from instances.base.run import LimitReached, Run
from instances.problems.base.query import Totals
from instances.problems.base.results import Result, Status
from instances.problems.pareto import ParetoQuery
from mosp_models.optimum_search.best import Best, warn_if_unproved
from mosp_models.optimum_search.boxes import Box, Region, holds
from mosp_models.optimum_search.goals import Goal
from mosp_models.optimum_search.ideal import find_ideal, plain_search
from mosp_models.solvers.matrix import Indices


def solve(query: ParetoQuery, run: Run) -> Result:
    search = plain_search(query, run)
    ideal = tuple(best.totals[k] for k, best in enumerate(find_ideal(search)))

    def least(box: Box) -> Best:
        best = search.minimize(Goal.single(0, len(query.criteria)), box)
        search.break_ties(best)
        return best

    return front(query, run, ideal, least, search.stats)


def front(
    query: ParetoQuery,
    run: Run,
    ideal: Totals,
    least: Callable[[Box], Best],
    stats: Callable[[], dict[str, float]],
) -> Result:
    """The front, from `least`: a nondominated path of least first criterion within a box.

    An empty `ideal` means that there is no path.
    """
    if ideal:
        query.check_signs(ideal)
    found: dict[Totals, Indices] = {}
    try:
        status = _sweep(query, run, least, found) if ideal else Status.INFEASIBLE
    except LimitReached as stop:
        status = stop.status
    warn_if_unproved(status, run.solver)
    if status == Status.OPTIMAL and query.epsilon and query.source != query.target:
        status = Status.APPROXIMATE
    rows = sorted(found)
    totals = np.array(rows, dtype=np.int64).reshape(len(rows), len(query.criteria))
    paths = [found[row] for row in rows]
    return query.front(
        status, totals, paths.__getitem__, run=run, ideal=ideal or None, stats=stats()
    )


def _sweep(
    query: ParetoQuery, run: Run, least: Callable[[Box], Best], front: dict[Totals, Indices]
) -> Status:
    """Fill `front` with paths that are proved nondominated, and say how that ended."""
    count, factor = len(query.criteria), 1 + arguments.as_typed(query.epsilon)
    region, status = Region((math.inf,) * count), Status.OPTIMAL
    while region.open:
        run.check(f"{len(front):,} paths, {len(region.open):,} boxes to search")
        box = max(region.open)
        best = least(box)
        if best.status == Status.TIME_LIMIT:
            return best.status
        if best.found is None:
            region.close(box)
            continue
        if best.status == Status.APPROXIMATE:
            status = best.status
            for totals in [totals for totals in front if holds(totals, best.totals)]:
                del front[totals]
        front[best.totals] = best.paths[0]
        region.close((best.totals[0] - 1, *box[1:]))
        # A total of 0 may be held just below that, where dividing would raise it.
        corner = [min(total, math.ceil(total / factor)) for total in best.totals]
        region.exclude(corner, range(count))
    return status
