"""Dominance among rows of costs, all minimised."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.run import LimitReached, Run
from instances.base.status import Status

_GRACE = 0.3
"""Seconds past the time limit in which a front that was found may still be put in order."""


def check_grace(run: Run | None) -> None:
    """`Run.check` for the last work on a front, which may run a little over the time limit."""
    if run is not None and run.remaining < -_GRACE:
        raise LimitReached(Status.TIME_LIMIT)


def nondominated(costs: NDArray[Any]) -> NDArray[np.intp]:
    """One row number for each nondominated vector, in lexicographic order."""
    order = np.lexsort(costs.T[::-1])
    kept, count = np.empty_like(costs), 0
    rows = []
    for row in order:
        if not (kept[:count] <= costs[row]).all(axis=1).any():
            kept[count], count = costs[row], count + 1
            rows.append(row)
    return np.array(rows, dtype=np.intp)


def without_near_ties(
    front: NDArray[np.int64],
    reach: NDArray[np.int64],
    check: Callable[[], None] = lambda: None,
) -> NDArray[np.intp]:
    """The rows of a sorted front that no other kept row dominates, where ties count as equal.

    Rounding turns some ties into differences in the last digit, and so dominated points into
    nondominated ones. `reach` holds the most that ties with each entry. Of two rows that are alike
    throughout, the earlier stays. `check` is called often, and may raise to stop the work.
    """
    # On a front, a row can only be covered by one that is a little worse in some criterion.
    windows = []
    suspect = np.zeros(len(front), dtype=bool)
    for column in np.flatnonzero((reach > front).any(axis=0)):
        order = np.argsort(front[:, column], kind="stable")
        ranked = front[order, column]
        starts = ranked.searchsorted(front[:, column], side="right")
        stops = ranked.searchsorted(reach[:, column], side="right")
        windows.append((order, starts, stops))
        suspect |= starts < stops
    kept = np.ones(len(front), dtype=bool)
    suspects = np.flatnonzero(suspect)
    for rows, precedes in ((suspects, np.less), (suspects[::-1], np.greater)):
        for row in rows[kept[rows]]:
            check()
            near = np.concatenate([order[lo[row] : hi[row]] for order, lo, hi in windows])
            rivals = near[kept[near] & precedes(near, row)]
            kept[row] = not (front[rivals] <= reach[row]).all(axis=1).any()
    return np.flatnonzero(kept)
