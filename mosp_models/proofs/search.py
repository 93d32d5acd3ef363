"""Turn a solver's optimum, good to its tolerances, into an exact one.

A plain flow model's optimum is proved by its duals. Any other is proved by the solver's bound, if
that leaves no room for a better level, or else by finding the boxes of better vectors empty.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from instances.errors import SolverError
from instances.problems.base import Totals
from instances.results import Status
from instances.run import LimitReached
from mosp_models.backends.matrix import Indices, Mask, Matrix
from mosp_models.proofs import narrowing, potentials
from mosp_models.proofs.best import Best
from mosp_models.proofs.boxes import Box, Region, holds, meet
from mosp_models.proofs.goals import Goal
from mosp_models.proofs.limits import Limit
from mosp_models.proofs.oracle import TOLERANCE, Found, Oracle, Stopped
from mosp_models.proofs.sums import Sum

MOST_ROUNDS = 300
"""The solves that one proof may take, before its path is called approximate."""


@dataclass
class Search:
    """Minimises goals over the `sums` of the paths that `matrix` allows and `accept` takes."""

    oracle: Oracle
    matrix: Matrix
    sums: Sequence[Sum]
    accept: Callable[[list[Indices]], bool] | None = None
    reduced: Sequence[Sum] = ()
    """The same sums on reduced costs, if known. They have lost what all paths share."""

    def minimize(
        self,
        goal: Goal,
        box: Box | None = None,
        *,
        known: Sequence[Found] = (),
        face: Mask | None = None,
        stated: tuple[Matrix, Fraction] | None = None,
    ) -> Best:
        """The paths of least level within `box` and on the columns of `face`. Never raises a limit.

        `known` are paths that the matrix allows. `stated` is the same problem as a formulation
        states it, and by how much its objective exceeds the level; it is solved first.
        """
        box, best = box or (math.inf,) * len(self.sums), Best(goal, face=face)
        matrix = self.matrix if face is None else self.matrix.closing(~face)
        for found in known:
            if holds(box, totals := self.totals(found)):
                best.offer(found, totals)
        try:
            usable = self.oracle.usable(matrix, limits := self._limits(box))
            plain = self.is_plain() and not any(limit.binds(usable) for limit in limits)
            if not (plain and goal.p == 1 and self._by_duals(best, usable, stated)):
                self._by_boxes(best, matrix, box, stated)
        except LimitReached as stop:
            best.status = stop.status
        if best.found and best.bound is not None:
            best.bound = min(best.bound, best.level)
        return best

    def break_ties(self, best: Best) -> None:
        """Replace the path by one that no other dominates, at no higher level."""
        goal, exact = best.goal, best.status == Status.OPTIMAL
        # A path that dominates an exact optimum equals it wherever a gain would lower the level.
        rates = [Fraction(not (exact and rate and goal.p != math.inf)) for rate in goal.rates]
        if best.found is None or best.status == Status.TIME_LIMIT or not any(rates):
            return
        with self.oracle.run.phase("tie_break"):
            origin = tuple(total.offset for total in self.reduced or self.sums)
            box = None if best.reduced and best.face is not None else best.totals
            tied = self.minimize(Goal(1, rates, origin), box, known=[best.found], face=best.face)
        best.found, best.totals = tied.found, tied.totals
        if tied.status != Status.OPTIMAL:
            best.status = tied.status

    def totals(self, found: Found) -> Totals:
        return tuple(total.of(found.columns) for total in self.sums)

    def stats(self) -> dict[str, float]:
        return self.oracle.sizes_and_work(self.matrix)

    def allows(self, found: Found) -> bool:
        """Whether paths that were found on the bare flow model are sure to hold here."""
        return self.is_plain() and bool(self.matrix.upper[found.columns].all())

    def _limits(self, box: Box) -> list[Limit]:
        terms = zip(self.reduced or self.sums, box, strict=True)
        return [Limit(total, int(most)) for total, most in terms if most != math.inf]

    def is_plain(self) -> bool:
        """Whether the matrix is a flow model and no more, so that its vertices are paths."""
        flow, matrix = self.oracle.flow, self.matrix
        return (
            self.accept is None
            and len(matrix.row_lower) == flow.pairs * flow.query.network.num_nodes
            and not matrix.lower[: len(flow.x)].any()
            and bool(np.isin(matrix.upper[: len(flow.x)], (0, 1)).all())
        )

    def _by_duals(self, best: Best, usable: Mask, stated: tuple[Matrix, Fraction] | None) -> bool:
        """Solve an LP exactly. False if the solver gives no duals that serve."""
        oracle, goal = self.oracle, best.goal
        total, found = goal.as_sum(self.sums), None
        if stated:
            model = potentials.with_slack_bounds(stated[0].closing(~usable), len(usable))
            if (found := oracle.find(model.relaxed())) and found.duals is not None:
                total = potentials.reduce(oracle, total, found.duals, 1 / goal.grain)
        found, best.reduced = potentials.shortest(
            oracle, self.matrix.closing(~usable), total, found
        )
        if found is None:
            if best.found:
                raise SolverError("The solver calls the model infeasible, but it has a path.")
            best.status = Status.INFEASIBLE
            return True
        best.offer(found, self.totals(found))
        if best.reduced:
            best.status, best.bound = Status.OPTIMAL, best.level
            best.face = usable & (best.reduced.units == 0)
        return bool(best.reduced)

    def _by_boxes(
        self, best: Best, matrix: Matrix, box: Box, stated: tuple[Matrix, Fraction] | None
    ) -> None:
        goal, region = best.goal, Region(box)
        for count in range(MOST_ROUNDS):
            part, alone = region.open[-1], len(region.open) == 1
            if stated and not count:
                model, limits = stated[0].with_integers(len(self.oracle.flow.x)), self._limits(box)
                found, bound = self._ask(best, model, limits, Fraction(1), stated[1], alone)
                if found is None and best.found:
                    raise SolverError("The solver calls the model infeasible, but it has a path.")
            else:
                limits = self._limits(meet(part, goal.reach(best.level)) if best.found else part)
                model, size = self._posed(best, matrix, limits)
                found, bound = self._ask(best, model, limits, size, Fraction(0), alone)
            if found is None or best.is_proved_by(bound):
                region.close(part)
            elif holds(goal.reach(best.level), totals := self.totals(found)):
                region.exclude(totals, goal.axes)
            if not region.open or best.is_proved_by(best.bound):
                best.status = Status.OPTIMAL if best.found else Status.INFEASIBLE
                best.bound = best.level if best.found else None
                return

    def _posed(
        self, best: Best, matrix: Matrix, limits: Sequence[Limit]
    ) -> tuple[Matrix, Fraction | None]:
        """The goal as an objective, and the level that 1 of it stands for, if it bounds that."""
        goal, sums = best.goal, self.reduced or self.sums
        if best.found is None:
            model, size = replace(goal, p=1).pose(matrix, sums, Fraction(0))
            return model, size if goal.p == 1 else None
        model, size = goal.pose(matrix, sums, best.level, best.seen)
        cutoff, usable = float(goal.below(best.level) / size), self.oracle.usable(matrix, limits)
        if usable.sum() >= narrowing.WORTHWHILE and self.oracle.flow.pairs == 1:
            limited = model.closing(~usable)
            for limit in limits:
                limited = limit.add_row(limited, usable)
            # The goal's own variables are scaled so that a better path keeps them within 1.
            limited.upper[matrix.width :] = 1 + TOLERANCE
            model = model.closing(~narrowing.narrow(self.oracle, limited, usable, cutoff))
        if goal.p != math.inf and len(goal.axes) > 1:
            # The box alone leaves room for worse paths, which the solver need not compare.
            row = np.where(model.cost > 1e-8, model.cost, np.minimum(model.cost, 0))
            model = model.with_rows([row], cutoff - model.offset + 10 * TOLERANCE)
        return model, size

    def _ask(
        self,
        best: Best,
        model: Matrix,
        limits: Sequence[Limit],
        size: Fraction | None,
        shift: Fraction,
        alone: bool,
    ) -> tuple[Found | None, Fraction | None]:
        """One solve, and its bound on the level. That holds for all if the box is `alone`."""

        def record(found: Found | None, objective: float) -> Fraction | None:
            if found:
                best.offer(found, self.totals(found))
            bound = (
                Fraction(objective) * size - shift if size and math.isfinite(objective) else None
            )
            best.raise_bound(bound if alone else None)
            return bound

        try:
            found = self.oracle.find(model, limits, self.accept)
        except Stopped as stop:
            record(stop.found, stop.bound)
            raise
        return found, record(found, found.bound if found else -math.inf)
