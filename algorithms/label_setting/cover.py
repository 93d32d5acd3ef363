"""From many paths that cover a front closely to few that cover it within ε."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.label_setting.cover_kernel import Cover, choose, drop_dominated, drop_needless
from algorithms.label_setting.found import Found
from instances.base.run import LimitReached, Run
from instances.network.costs import Costs

WORK_PER_CALL = 5_000_000
ALWAYS_ASKED = 256
_GRACE_SECONDS = 0.4
_PATHS_PER_CHECK = 512


class Floor(NamedTuple):
    """Points such that every path costs at least as much as one of them."""

    points: NDArray[np.int64]
    covered_by: NDArray[np.intp]
    """For each point, the row of a path within ε of it."""


def reaches(points: NDArray[np.int64], share: float) -> NDArray[np.int64]:
    """The most that a path may cost to cover each point."""
    return points + np.minimum(points * share, 2.0**61).astype(np.int64)


def thinned(found: Found, floor: Floor, share: float, columns: Sequence[Costs], run: Run) -> Found:
    """Few of the paths `found`, which cover the `floor` within 1 + `share`."""
    ending = Run(time_limit=(0 if found.stopped else max(run.remaining, 0)) + _GRACE_SECONDS)
    try:
        rows = _few_covering(found.totals, floor, share, ending)
        return _simple(found.at(rows), columns, ending)
    except LimitReached as stop:
        return replace(found.at(floor.covered_by[:0]), stopped=found.stopped or stop.status)


def _few_covering(
    costs: NDArray[np.int64], floor: Floor, share: float, run: Run
) -> NDArray[np.intp]:
    order = np.argsort(floor.points[:, 0], kind="stable")
    points = floor.points[order]
    most = reaches(points, share)
    firsts = costs[:, 0].searchsorted(points[:, 0] - (most[:, 0] - points[:, 0]))
    firsts -= _cheaper_paths_asked(*costs.shape)
    firsts = np.minimum.accumulate(firsts.clip(0, floor.covered_by[order])[::-1])[::-1]
    cover = Cover(
        most.T.copy(),
        costs.T.copy(),
        firsts.copy(),
        lasts=costs[:, 0].searchsorted(most[:, 0], side="right") - 1,
        times_covered=np.zeros(len(points), dtype=np.int64),
        chosen=np.zeros(len(costs), dtype=bool),
        rivals=np.empty(len(costs) + 1, dtype=np.int64),
        nearby=np.empty(len(points) + 1, dtype=np.int64),
        signs=np.empty(max(len(points), len(costs)), dtype=np.int64),
        least=np.empty(costs.shape[1], dtype=np.int64),
    )
    for resume, count in ((choose, len(points)), (drop_needless, len(costs))):
        done = 0
        while (done := resume(cover, done, WORK_PER_CALL)) < count:
            run.check()
    return np.flatnonzero(cover.chosen)


def _cheaper_paths_asked(paths: int, criteria: int) -> int:
    """How many paths are tried for a point, of those over ε cheaper in the first criterion.

    With few criteria, such a path is too dear in another. With many, it often covers the point.
    """
    return max(ALWAYS_ASKED, paths * (criteria - 4) // 4)


def _simple(found: Found, columns: Sequence[Costs], run: Run) -> Found:
    """The same with the true costs of walks that lose a cycle, less the paths that are dominated.

    A merged label can come back to a node and still be new there, for the paths that it hides.
    """
    totals = found.totals.copy()
    for part in run.slices(len(totals), size=_PATHS_PER_CHECK):
        walks = [found.walk(row) for row in range(part.start, part.stop)]
        for row in (found.shortcuts.with_cycles(walks) + part.start).tolist():
            path = found.path(row)
            totals[row] = [column.units[path].sum() for column in columns]
    order = np.lexsort(totals.T[::-1])
    totals, kept, done = totals[order], np.ones(len(totals), dtype=bool), 0
    table, signs = totals.T.copy(), np.empty(len(totals), dtype=np.int64)
    while (done := drop_dominated(table, kept, signs, done, WORK_PER_CALL)) < len(totals):
        run.check()
    return replace(found.at(order), totals=totals).at(np.flatnonzero(kept))
