"""The one table of problems and methods, from which every other list of them is made."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from math import inf
from pkgutil import resolve_name
from typing import Any, Literal, get_args

from instances.base import arguments
from instances.base.errors import InputError, show, unknown
from instances.problems.base.query import Problem
from instances.problems.base.results import Result
from instances.problems.compromise import Compromise
from instances.problems.constrained import Constrained
from instances.problems.disjoint_paths import DisjointPaths
from instances.problems.k_best import KBest
from instances.problems.lexicographic import Lexicographic
from instances.problems.likely_shortest import LikelyShortest
from instances.problems.max_capacity import MaxCapacity
from instances.problems.mean_variance import MeanVariance
from instances.problems.min_max_deviation import MinMaxDeviation
from instances.problems.pareto import Pareto
from instances.problems.quickest import Quickest
from instances.problems.reliable_fastest import ReliableFastest
from instances.problems.supported_front import SupportedFront
from instances.problems.weighted_sum import WeightedSum

Side = Literal["graph", "program", "enumerate"]
SIDES: tuple[Side, ...] = get_args(Side)


@dataclass(frozen=True)
class Only:
    """The part of a problem type that a method serves."""

    words: str
    holds: Callable[[Any], bool]


@dataclass(frozen=True)
class Method:
    """A row of the table. `function` takes `(query, run, *, options...)` and gives a `Result`.

    It is named by text, so that Numba and Pyomo are imported only once they are needed.
    """

    kind: type[Problem]
    name: str
    function: str
    only: Only | None = None
    when_named: bool = False
    """Whether it is left out of every default, as all that join a released problem are."""

    @property
    def problem(self) -> str:
        return self.kind.name()

    @property
    def side(self) -> Side:
        if self.name == "enumerate":
            return "enumerate"
        return "program" if self.function.startswith("mosp_models.") else "graph"

    def answers_to(self, method: str) -> bool:
        return method == self.name or (method == self.side and not self.when_named)

    def applies(self, problem: Problem) -> bool:
        return self.only is None or self.only.holds(problem)

    def load(self) -> Callable[..., Result]:
        module, name = self.function.split(":")
        function = getattr(_imported(module), name)
        return _with_potentials(function) if self.side == "graph" else function

    def options(self) -> tuple[str, ...]:
        """The names of the method's own options, and of those that `solve` serves for programs."""
        own = _keywords(self.load())
        if self.side != "program":
            return own
        return (*own, "solver_options", "proof", *(["formulation"] if self.statement() else []))

    def statement(self) -> Callable[..., Any] | None:
        """A program's `formulate(query, run)`, if it has one model."""
        return getattr(_imported(self.load().__module__), "formulate", None)


_imported = cache(import_module)


@cache
def _with_potentials(function: Callable[..., Result]) -> Callable[..., Result]:
    """Graph methods know no negative costs, so each is given them reduced by potentials."""
    return resolve_name("algorithms.negative_costs:with_potentials")(function)


@cache
def _keywords(function: Callable[..., Result]) -> tuple[str, ...]:
    parameters = inspect.signature(function).parameters.values()
    return tuple(p.name for p in parameters if p.kind is p.KEYWORD_ONLY)


_P1 = Only("p=1", lambda problem: problem.p == 1)
_P2 = Only("p=2", lambda problem: problem.p == 2)
_P_INF = Only("p=inf", lambda problem: problem.p == inf)
_P2_INF = Only("p=2 or p=inf", lambda problem: problem.p in (2, inf))
_VARIANCE = Only('risk="variance"', lambda problem: problem.risk == "variance")
_STD = Only('risk="std"', lambda problem: problem.risk == "std")
_TWO = Only("two criteria", lambda problem: problem.criteria is None or len(problem.criteria) == 2)
_ONE_FLOW = Only(
    "one repeated pair, one time column, total time and no min_survival",
    lambda problem: problem.is_one_flow,
)
_COLUMNS = "mosp_models.column_generation"

TABLE = [
    Method(WeightedSum, "dijkstra", "algorithms.dijkstra:weighted_sum"),
    Method(WeightedSum, "lp3", "mosp_models.lp3:solve"),
    Method(Compromise, "dijkstra", "algorithms.dijkstra:compromise", _P1),
    Method(Compromise, "labels", "algorithms.labels:compromise"),
    Method(Compromise, "lp1", "mosp_models.lp1:solve", _P1),
    Method(Compromise, "lp2", "mosp_models.lp2:solve", _P1),
    Method(Compromise, "np1", "mosp_models.np1:solve", _P2),
    Method(Compromise, "np2", "mosp_models.np2:solve", _P_INF),
    Method(Compromise, "column-generation", f"{_COLUMNS}:compromise", _P2_INF, when_named=True),
    Method(MinMaxDeviation, "labels", "algorithms.labels:min_max_deviation"),
    Method(MinMaxDeviation, "bisection", "algorithms.bisection:solve"),
    Method(MinMaxDeviation, "np3", "mosp_models.np3:solve"),
    Method(MinMaxDeviation, "column-generation", f"{_COLUMNS}:min_max_deviation", when_named=True),
    Method(Constrained, "labels", "algorithms.labels:constrained"),
    Method(Constrained, "lp4", "mosp_models.lp4:solve"),
    Method(Constrained, "pulse", "algorithms.pulse:solve", when_named=True),
    Method(Constrained, "lagrangian", "algorithms.lagrangian:solve", when_named=True),
    Method(Constrained, "column-generation", f"{_COLUMNS}:constrained", when_named=True),
    Method(Lexicographic, "dijkstra", "algorithms.dijkstra:lexicographic"),
    Method(Lexicographic, "sequential", "mosp_models.sequential:solve"),
    Method(Pareto, "labels", "algorithms.labels:pareto"),
    Method(Pareto, "epsilon-constraint", "mosp_models.epsilon_constraint:solve"),
    Method(Pareto, "martins", "algorithms.martins:solve", when_named=True),
    Method(Pareto, "namoa", "algorithms.namoa:solve", when_named=True),
    Method(Pareto, "mda", "algorithms.mda:solve", when_named=True),
    Method(Pareto, "two-phase", "algorithms.two_phase:solve", _TWO, when_named=True),
    Method(Pareto, "column-generation", f"{_COLUMNS}:pareto", when_named=True),
    Method(Pareto, "one-to-all", "algorithms.fronts_from:pareto", when_named=True),
    Method(KBest, "yen", "algorithms.yen:solve"),
    Method(KBest, "milp", "mosp_models.k_best:solve"),
    Method(SupportedFront, "dichotomic", "algorithms.dichotomic:solve"),
    Method(SupportedFront, "weighted-lps", "mosp_models.supported_front:solve"),
    Method(MaxCapacity, "effsol", "algorithms.effsol:max_capacity"),
    Method(MaxCapacity, "epsilon-constraint", "mosp_models.capacity_front:solve"),
    Method(Quickest, "effsol", "algorithms.effsol:quickest"),
    Method(Quickest, "milp", "mosp_models.quickest:solve"),
    Method(ReliableFastest, "lex2", "algorithms.lex2:solve"),
    Method(DisjointPaths, "min-cost-flow", "algorithms.min_cost_flow:solve", _ONE_FLOW),
    Method(DisjointPaths, "heuristic", "algorithms.disjoint_heuristic:solve"),
    Method(DisjointPaths, "milp", "mosp_models.disjoint_paths:solve"),
    Method(MeanVariance, "utility-dp", "algorithms.utility_dp:solve", _VARIANCE),
    Method(MeanVariance, "labels", "algorithms.mean_std:solve", _STD),
    Method(MeanVariance, "lp", "mosp_models.mean_variance:solve", _VARIANCE),
    Method(LikelyShortest, "convolution-dp", "algorithms.convolution_dp:solve"),
]

PROBLEMS = {row.problem: row.kind for row in TABLE}


def rows_for(problem: Problem) -> list[Method]:
    """The rows for a problem's type, whether or not they apply to this one."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"The problem is {problem!r}. Give one such as mosp.Pareto(source, target)."
        )
    kinds = set(type(problem).__mro__)
    return [row for row in TABLE if row.kind in kinds]


def methods(problem: Problem, *, all: bool = False) -> list[str]:
    """The names of the methods that apply to `problem`: graph algorithms, then programs.

    Args:
        problem: The problem, whose fields may decide which methods apply.
        all: Also list, at the end, the methods that run only when they are named. Only a network
            tells how many its default criteria are, so `two-phase` is listed unless the problem
            names other than two. `compare` and studies skip it where there are not two.

    Examples:
        >>> mosp.methods(mosp.Compromise(1, 5, p=2))
        ['labels', 'np1']
    """
    rows = sorted(rows_for(problem), key=lambda row: row.when_named)
    wanted = rows if arguments.switch("all", all) else [row for row in rows if not row.when_named]
    return [row.name for row in wanted if row.applies(problem)]


def choose(problem: Problem, method: str) -> Method:
    """The row that `method` means for `problem`, or an `InputError` that says why none does."""
    rows = rows_for(problem)
    if method == "enumerate":
        return Method(type(problem), method, "mosp.enumeration:solve")
    named = [row for row in rows if row.answers_to(method)]
    for row in named:
        if row.applies(problem):
            return row
    choices = [*methods(problem, all=True), "enumerate"]
    if named:
        fault = ", ".join(f"{row.name} needs {row.only.words}" for row in named if row.only)
    elif method == "program":
        raise InputError(
            f"A {problem.name()} problem has no formulation. Its methods are {', '.join(choices)}."
        )
    elif callable(method) or ":" in str(method):
        raise InputError("Your own method runs in compare or in a study, where it is checked.")
    elif others := [row.problem for row in TABLE if row.name == method]:
        fault = f"it solves {', '.join(dict.fromkeys(others))}"
    else:
        raise unknown("method", method, ["graph", "program", *choices])
    raise InputError(
        f"Method {show(method)} does not apply to this {problem.name()} problem: {fault}. "
        f"Choose from: {', '.join(choices)}."
    )
