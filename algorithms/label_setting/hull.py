"""A large front of two criteria, in pieces between the corners of its convex hull.

This is the two-phase method (Ulungu and Teghem 1995). A piece lies close to the line through its
ends, so a limit on that line's weighted sum drops most labels. Pieces share nothing, which lets
threads take them in any order, and still give the same answer.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.label_setting.corridor import corridor, guided_cheapest
from algorithms.label_setting.cover import Floor, reaches, thinned
from algorithms.label_setting.found import Candidate, Found, joined
from algorithms.label_setting.label_search import LabelSearch
from instances.base.run import LimitReached
from instances.base.status import Status
from instances.network.costs import Costs
from instances.problems.base.query import Totals

LABELS_PER_NODE = 1.5
"""A piece is split if the points below its line take more labels than this."""
LEAST_DEPTH = 2
"""The front is halved so often in any case, to give the threads a piece each."""
GUIDED_SCANS = 1
"""Within ε, the corridor waits until A* has scanned this many times the first trees' nodes."""
_COVERING_PART = 0.9
"""The part of ε within which a piece's ends must cover it. The rest leaves a choice of paths."""
FEW_STEPS = 24
"""A piece that spans no more factors of 1 + ε than this is split until its ends cover it."""
_STAIRS = 24
_POLL_SECONDS = 0.1
_NOISE = 1e-13
"""More than floating point can be off in a weighted sum."""

_Cheapest = Callable[[NDArray[np.float64]], tuple[Candidate, float]]


class _Line(NamedTuple):
    """No path's weighted sum is below `least`."""

    weights: NDArray[np.float64]
    least: float


class _Piece(NamedTuple):
    """The points that cost no more than `right` in the first criterion and `left` in the second."""

    left: Candidate
    right: Candidate
    lines: tuple[_Line, ...]
    """One for each piece that it was split from."""


class _Part(NamedTuple):
    place: tuple[Totals, float]
    """It puts the parts in an order that does not depend on the threads."""
    found: Found
    floor: Floor


def by_pieces(search: LabelSearch, share: float, columns: Sequence[Costs]) -> Found:
    """The front, or paths that cover it within 1 + `share`. When stopped, what is proved."""
    with search.run.phase("search"):
        pieces = _Pieces(search, share)
        pieces.solve_all(_Piece(search.extremes[0], search.extremes[1], ()))
        for helper in pieces.idle:
            search.count(helper.made, helper.settled, helper.scanned)
        parts = sorted(pieces.parts, key=lambda part: part.place)
        if pieces.stopped and not parts:
            raise LimitReached(pieces.stopped)
        found, places = joined([part.found for part in parts], pieces.stopped)
        if not share:
            # All are nondominated, so those with the same first cost are the same point.
            return found.at(np.flatnonzero(np.diff(found.totals[:, 0], prepend=-1)))
        starts = np.cumsum([0, *(len(part.found.totals) for part in parts)])
        rows = [part.floor.covered_by + start for part, start in zip(parts, starts, strict=False)]
        points = np.concatenate([part.floor.points for part in parts])
        floor = Floor(points, places[np.concatenate(rows)])
        return thinned(found, floor, share, columns, search.run)


class _Pieces:
    def __init__(self, search: LabelSearch, share: float) -> None:
        self._search, self._run, self._share = search, search.run, share
        self._bounds = search.bounds(search.worst)
        self.idle: list[LabelSearch] = []
        self.parts: list[_Part] = []
        self.stopped: Status | None = None

    def solve_all(self, whole: _Piece) -> None:
        try:
            if not (waiting := self._left_by_a_star(whole) if self._share else [whole]):
                return
            self._corridor, self._nodes = corridor(self._search, self._bounds)
        except LimitReached as stop:
            self.stopped = stop.status
            return
        if self._run.threads == 1:
            while waiting:
                waiting += reversed(self._solve(waiting.pop()))
            return
        with ThreadPoolExecutor(self._run.threads) as pool:
            try:
                running = {pool.submit(self._solve, piece) for piece in waiting}
                while running:
                    done, running = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
                    halves = [half for future in done for half in future.result()]
                    running |= {pool.submit(self._solve, half) for half in halves}
            except BaseException:
                self._run.cancel()
                raise

    def _left_by_a_star(self, whole: _Piece) -> list[_Piece]:
        """Split pieces without a corridor while that is cheaper, and give those not yet covered."""
        search, waiting, left = self._search, deque([whole]), []
        cheapest = partial(guided_cheapest, search, self._bounds)
        most = (1 + GUIDED_SCANS) * search.scanned
        while waiting:
            if self._is_covered(piece := waiting.popleft()):
                continue
            if search.scanned >= most or self._is_for_labels(piece):
                left.append(piece)
                continue
            lined, halves = self._halved(piece, cheapest)
            waiting += halves
            if not halves and not self._is_covered(lined):
                left.append(piece)
        return left

    def _solve(self, piece: _Piece) -> list[_Piece]:
        """Find a piece's points, or give its halves."""
        if self.stopped:
            return []
        helper = None
        try:
            try:
                helper = self.idle.pop()
            except IndexError:
                helper = self._search.within(self._corridor, self._nodes)
            return self._solve_with(helper, piece)
        except LimitReached as stop:
            self.stopped = self.stopped or stop.status
            return []
        finally:
            if helper:
                self.idle.append(helper)

    def _solve_with(self, helper: LabelSearch, piece: _Piece) -> list[_Piece]:
        if self._is_covered(piece):
            return []
        is_tried = self._is_for_labels(piece)
        piece, halves = self._halved(piece, partial(_cheapest, helper))
        if not halves:
            if not self._is_covered(piece):
                self._set_labels(helper, piece, math.inf)
            return []
        patience = LABELS_PER_NODE * len(self._nodes)
        return [] if is_tried and self._set_labels(helper, piece, patience) else halves

    def _halved(self, piece: _Piece, cheapest: _Cheapest) -> tuple[_Piece, list[_Piece]]:
        """The piece with a line of its own, and its halves if the hull has a corner inside it."""
        left, right = piece.left.totals, piece.right.totals
        weights = np.maximum([left[1] - right[1], right[0] - left[0]], 1).astype(np.float64)
        weights *= 2.0**59 / (weights @ np.maximum(self._search.ceilings, 1))
        path, least = cheapest(weights)
        piece, middle = piece._replace(lines=(*piece.lines, _Line(weights, least))), path.totals
        is_inside = left[0] < middle[0] < right[0] and right[1] < middle[1] < left[1]
        if is_inside and weights @ middle < weights @ left * (1 - _NOISE):
            return piece, [piece._replace(right=path), piece._replace(left=path)]
        return piece, []

    def _is_for_labels(self, piece: _Piece) -> bool:
        """Where a few more corners of the hull may cover a piece, no label need be set."""
        span = (1 + min(self._share, 1)) ** FEW_STEPS
        return (
            len(piece.lines) >= LEAST_DEPTH and piece.left.totals[1] > piece.right.totals[1] * span
        )

    def _is_covered(self, piece: _Piece) -> bool:
        """Whether its ends cover all that its lines allow within ε. If so, they are noted."""
        if not self._share:
            return False
        ends = Found.of([piece.left, piece.right], self._search.shortcuts)
        points = _steps_below(piece, self._search.ideal[0])
        most = reaches(points, _COVERING_PART * self._share)
        covers = (ends.totals[:, np.newaxis] <= most).all(axis=2)
        if is_covered := bool(covers.any(axis=0).all()):
            floor = Floor(points, covers.argmax(axis=0))
            self.parts.append(_Part((piece.left.totals, 0), ends, floor))
        return is_covered

    def _set_labels(self, helper: LabelSearch, piece: _Piece, patience: float) -> bool:
        """Find all points of a piece, unless those below its ends' line outlast the patience."""
        (weights, least), points = (
            piece.lines[-1],
            np.array([piece.left.totals, piece.right.totals]),
        )
        level, box = (points @ weights).max(), points.max(axis=0).tolist()
        while found := helper.find([*box, int(level * (1 + 10 * _NOISE)) + 2], patience=patience):
            # Closer to the limit, rounding could have dropped a point's better.
            found = found.at(np.flatnonzero(found.totals @ weights <= level * (1 + _NOISE)))
            floor = Floor(found.totals, np.arange(len(found.totals)))
            self.parts.append(_Part((piece.left.totals, level), found, floor))
            if found.stopped:
                raise LimitReached(found.stopped)
            points, patience = np.concatenate([points, found.totals]), math.inf
            corners = _corners(points)
            needed = ((corners - 1) @ weights * (1 - _NOISE / 2)).max(initial=0)
            if needed <= level:
                return True
            box = corners[(corners - 1) @ weights > level].max(axis=0).tolist()
            needed *= 1 + _NOISE
            gap = max(2 * (level - least), (needed - least) / 8)
            level = least + gap if level < least + gap < needed - gap / 2 else needed
        return False


def _cheapest(helper: LabelSearch, weights: NDArray[np.float64]) -> tuple[Candidate, float]:
    """By a tree towards the target, which then bounds the piece's labels too."""
    return helper.cheapest(weights), helper.trees[-1].distance(helper.source)


def _corners(points: NDArray[np.int64]) -> NDArray[np.int64]:
    """The outer corners of these points' staircase. Each point yet unknown is below one."""
    points = points[np.lexsort(points.T[::-1])]
    points = points[np.diff(np.minimum.accumulate(points[:, 1]), prepend=2**62) < 0]
    return np.column_stack([points[1:, 0], points[:-1, 1]])


def _steps_below(piece: _Piece, least_first: int) -> NDArray[np.int64]:
    """A staircase under the piece's lines, from the second cost of one end to that of the other."""
    high, low = piece.left.totals[1], piece.right.totals[1] - 1
    edges = np.array(sorted({low + (high - low) * k // _STAIRS for k in range(_STAIRS + 1)}))
    firsts = np.zeros(len(edges) - 1)
    for weights, least in piece.lines:
        firsts = np.maximum(firsts, (least * (1 - _NOISE) - weights[1] * edges[1:]) / weights[0])
    firsts = np.ceil(np.minimum(firsts, 2.0**61)).astype(np.int64)
    return np.column_stack([np.maximum(firsts, least_first), edges[:-1] + 1])
