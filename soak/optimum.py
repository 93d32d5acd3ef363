"""The judge of every problem that has one objective."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import ClassVar, Generic, Self, TypeVar

import mosp
from soak.exact import NOISE, Cell, Vector, dominates
from soak.net import Arcs
from soak.question import Constraint, Method, Question, require

Answer = TypeVar("Answer")

_SOLVER_TOLERANCE = 1e-6


class Optimum(Question, Generic[Answer]):
    """An answer is judged by its exact numbers, and never by those that are reported with it."""

    heuristics: ClassVar[tuple[str, ...]] = ()
    """The methods that may say `feasible` and `unknown`."""

    @abstractmethod
    def candidates(self) -> Sequence[Answer]:
        """All answers within the problem's limits. Dominated ones may be left out."""

    @abstractmethod
    def read(self, result: mosp.Result) -> Answer:
        """The result's answer, once its paths, costs and limits are checked."""

    @abstractmethod
    def arcs_of(self, answer: Answer) -> Arcs:
        """All arcs that an answer uses."""

    @abstractmethod
    def rank(self, answer: Answer, lean: int = 0) -> Cell:
        """What is minimised; or the least (`lean` is -1) or most (+1) that rounding makes of it."""

    @abstractmethod
    def vector(self, answer: Answer) -> Vector:
        """The criteria, each turned so that less is better."""

    def objective(self, rank: Cell) -> Cell:
        """The objective that is reported for a rank."""
        return rank

    def wins_tie(self, other: Answer, answer: Answer, method: Method) -> bool:
        """Whether the method must prefer `other`, which ranks no worse than `answer`."""
        return dominates(self.vector(other), self.vector(answer))

    def constrained(self, rng: Random) -> Self | None:
        if not self.ranked:
            return None
        _, near = rng.choice(self.ranked[: rng.choice([1, 3, 30])])
        return replace(self, constraint=Constraint.draw(rng, self.net, self.arcs_of(near)))

    def allows(self, answer: Answer) -> bool:
        return not self.constraint or self.constraint.holds(self.net, self.arcs_of(answer))

    @cached_property
    def ranked(self) -> list[tuple[Cell, Answer]]:
        """The candidates that the user's constraint allows, best first."""
        ranked = [
            (self.rank(answer), answer) for answer in self.candidates() if self.allows(answer)
        ]
        return sorted(ranked, key=lambda entry: entry[0])

    def judge(self, result: mosp.Result, method: Method) -> None:
        status = str(result.status)
        claims = ["optimal", "infeasible", "approximate"]
        claims += ["feasible", "unknown"] * (method.name in self.heuristics)
        claims += ["relaxed"] * bool(method.options.get("relax"))
        claims += ["time_limit"] * method.is_stopped(result)
        require(status in claims, "unexpected status", status, claims)
        if status in ("infeasible", "unknown", "relaxed"):
            require(not result.paths, f"{status} with a path", len(result.paths), 0)
            if status == "infeasible" and self.ranked:
                require(False, "wrong infeasible", status, self._shown(self.ranked[0][1]))
        elif result.paths or status != "time_limit":
            answer = self.read(result)
            require(self.allows(answer), "breaks the user's constraint", answer, self.constraint)
            self._check_reported("misreported objective", result.objective, answer)
            if status == "optimal":
                self._check_reported("bound differs from the optimum", result.bound, answer)
                self._check_best(answer, method)
        if status in ("approximate", "relaxed") or result.bound is not None:
            self._check_bound(result.bound, _SOLVER_TOLERANCE if status == "relaxed" else 0)

    def _check_reported(self, fault: str, got: float | None, answer: Answer) -> None:
        low, high = sorted(self.objective(self.rank(answer, lean)) for lean in (-1, 1))
        noise = 0 if isinstance(got, int) and low == high else NOISE * math.fabs(high)
        within = got is not None and low - noise <= got <= high + noise
        require(within, fault, got, self.objective(self.rank(answer)))

    def _check_best(self, answer: Answer, method: Method) -> None:
        if self.ranked:
            best = self.ranked[0][1]
            if self.rank(answer, -1) > self.rank(best, 1):
                require(False, "wrong optimal", self._shown(answer), self._shown(best))
        self.check_ties(answer, method)

    def check_ties(self, answer: Answer, method: Method) -> None:
        own = self.rank(answer)
        for rank, other in self.ranked:
            if rank > own:
                break
            if self.wins_tie(other, answer, method):
                require(False, "wrong tie-break", self._shown(answer), self._shown(other))

    def _check_bound(self, bound: float | None, tolerance: float) -> None:
        require(bound is not None, "no bound", bound, "a number")
        if bound is not None and self.ranked:
            optimum = self.objective(self.rank(self.ranked[0][1], 1))
            excess = (bound - optimum) * (1 if self.objective(1) > 0 else -1)
            allowed = (NOISE + tolerance) * math.fabs(optimum) + tolerance
            require(excess <= allowed, "bound beyond the optimum", bound, optimum)

    def _shown(self, answer: Answer) -> dict[str, object]:
        objective = self.objective(self.rank(answer))
        return {"objective": objective, "criteria": self.vector(answer), "arcs": answer}


class BestPath(Optimum[Arcs]):
    """The answer is one path."""

    def candidates(self) -> Sequence[Arcs]:
        return self.net.paths(self.net.ends, self.names)

    def arcs_of(self, answer: Arcs) -> Arcs:
        return answer

    def read(self, result: mosp.Result) -> Arcs:
        require(len(result.paths) == 1, "wrong number of paths", len(result.paths), 1)
        arcs = self.walk(result.paths[0], self.net.ends, self.names)
        self.check_path(result.paths[0], result)
        return arcs

    @abstractmethod
    def check_path(self, path: mosp.Path, result: mosp.Result) -> None:
        """Check a path's reported costs, and that it keeps to the problem's limits."""
