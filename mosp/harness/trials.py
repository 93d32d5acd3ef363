"""One method's turn at a problem: an untimed warm-up, timed runs, and the audit."""

import dataclasses
import gc
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from typing import Any

from instances.base import arguments, clock
from instances.base.errors import InputError, unknown
from instances.base.run import Run
from instances.base.status import FAILED, SKIPPED, Status
from instances.generators.examples import example
from instances.network import Network
from instances.problems.base.comparison import Repeat
from instances.problems.base.query import Problem, Query, pose
from instances.problems.base.results import Result
from instances.problems.constrained import Constrained
from instances.problems.pareto import Pareto
from mosp.harness.answers import Answer
from mosp.harness.audit import audit, audit_costs
from mosp.harness.commands.command import Command
from mosp.harness.commands.process import CommandFailed
from mosp.harness.commands.running import command_runs
from mosp.harness.entrants import function_name, with_epsilon
from mosp.harness.own_methods import NoAnswer, OwnMethod, Parameters, as_result
from mosp.harness.verdicts import refutation
from mosp.method_table import SIDES, TABLE, choose, methods
from mosp.model import Hook
from mosp.own_functions import error_line, error_place, load_function
from mosp.solving import solve, solve_many, solve_variant

_WARM_UP_SECONDS = 0.5
"""A graph method's warm-up stops here, once its kernels are loaded and the network prepared."""
_LONG_CALL_SECONDS = 10
"""A user's first call is the warm-up, unless it takes so long that warming up makes no odds."""


@dataclass(frozen=True)
class Trial:
    """What one method answered, and how long it took."""

    method: str
    side: str
    """One of "graph", "program", "enumerate", "own" and "command"."""
    solver: str | None
    answer: Answer
    result: Result | None = None
    """That of the run with the median time; `None` if the method was skipped or failed."""
    repeats: tuple[Repeat, ...] = ()


def identify(problem: Problem, method: str | OwnMethod | Command) -> tuple[str, str]:
    """The name and side of what `method` means for `problem`, whether or not it applies."""
    if isinstance(method, Command):
        return method.name, "command"
    if callable(method):
        return getattr(method, "__name__", type(method).__name__), "own"
    if ":" in method:
        return method, "own"
    sides = {row.name: row.side for row in TABLE} | {side: side for side in SIDES}
    if method not in sides:
        raise unknown("method", method, [*methods(problem, all=True), *SIDES])
    try:
        row = choose(problem, method)
    except InputError:
        return method, sides[method]
    return row.name, row.side


def trial(
    network: Network,
    problem: Problem,
    method: str | OwnMethod | Command,
    *,
    solver: str | None = None,
    repeats: int = 1,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int | None = None,
    options: Mapping[str, Any] | None = None,
    variant: Hook | None = None,
    timed: Callable[[], AbstractContextManager[Any]] = nullcontext,
) -> Trial:
    """Run and audit `method`. Bad input raises; a method's own failure is part of the answer.

    `timed` is entered around each call that may take as long as the problem does.
    """
    limits: dict[str, Any] = {
        "time_limit": time_limit,
        "memory_limit": memory_limit,
        "threads": threads,
    }
    Run(**limits)
    repeats = arguments.whole("repeats", repeats, least=1)
    (name, side), options = identify(problem, method), dict(options or {})
    if isinstance(method, Command):
        problem, solver = with_epsilon(problem, options.get("epsilon")), None
        runs = command_runs(pose(network, problem), method, options, limits, timed)
    elif side == "own":
        function = load_function(method) if isinstance(method, str) else method
        parameters = Parameters.of(function)
        keywords = parameters.keywords(options, solver, variant and function_name(variant))
        ours = {key: value for key, value in options.items() if key not in keywords}
        problem, solver = with_epsilon(problem, ours.get("epsilon")), parameters.solver(solver)
        heuristic = ours.get("heuristic", getattr(function, "heuristic", False))
        runs = _own_runs(pose(network, problem), function, keywords, name, heuristic, timed)
    else:
        problem = with_epsilon(problem, options.pop("epsilon", None))
        query = pose(network, problem)
        try:
            choose(_with_criteria(query), name)
        except InputError as refusal:
            return Trial(name, side, None, Answer(SKIPPED, str(refusal)))
        settings = {"solver": solver or "highs", **limits, **options}
        runs = _table_runs(query, name, side, settings, variant, timed)
        solver = settings["solver"] if side == "program" else None
    entry = partial(Trial, name, side, solver)
    audited = []
    try:
        for result in islice(runs, repeats):
            answer = _audited(network, problem, result, side, variant is not None)
            audited.append((result, answer))
            if answer.stopped or answer.faults:
                break
    except InputError as refusal:
        # The two sides refuse only bad input. The others may just not serve this network.
        if side in ("graph", "program"):
            raise
        return entry(Answer(SKIPPED, str(refusal)))
    except NoAnswer as fault:
        return entry(Answer(FAILED, str(fault), faults=[str(fault)]))
    except CommandFailed as failure:
        return entry(Answer(FAILED, str(failure)))
    except (Exception, SystemExit) as error:
        return entry(Answer(FAILED, f"it raised {error_line(error)} ({error_place(error)})"))
    measured = tuple(Repeat(result.seconds, result.stats) for result, _ in audited)
    result, answer = _telling(audited)
    return entry(answer, result, measured)


def _with_criteria(query: Query) -> Problem:
    """Whether a method finds a front may depend on how many criteria the network has by default."""
    if isinstance(query.problem, Pareto):
        return dataclasses.replace(query.problem, criteria=query.criteria)
    return query.problem


def _audited(
    network: Network, problem: Problem, result: Result, side: str, variant: bool
) -> Answer:
    if side == "command":
        answer = (audit if result.paths else audit_costs)(network, problem, result)
        return dataclasses.replace(answer, efficient=False)
    answer = audit(network, problem, result)
    # Only the model knows whether a path keeps a variant's constraints.
    return dataclasses.replace(answer, walked=False) if variant and side == "own" else answer


def _table_runs(
    query: Query,
    name: str,
    side: str,
    settings: dict[str, Any],
    variant: Hook | None,
    timed: Callable[[], AbstractContextManager[Any]],
) -> Iterator[Result]:
    """Timed runs of one of our methods, for as long as they are asked for."""
    if side == "program":
        _start_solver(settings["solver"])
    elif side == "graph" and _is_cold(query, name):
        _warm_up(query, name, settings)
    while True:
        with timed(), _without_collection() if side == "graph" else nullcontext():
            result = solve_variant(query.network, query.problem, name, variant, **settings)
        yield result


def _own_runs(
    query: Query,
    function: Callable[..., Any],
    keywords: dict[str, Any],
    name: str,
    heuristic: bool,
    timed: Callable[[], AbstractContextManager[Any]],
) -> Iterator[Result]:
    """Timed runs of a user's function. Nothing in this process can hold it to a limit."""
    cold = _is_cold(query, (name, id(function), repr(keywords)))
    while True:
        with timed():
            start = clock.now()
            returned = function(query.network, query.problem, **keywords)
            if isinstance(returned, Iterator):
                returned = list(returned)
            seconds = clock.now() - start
        if not cold or seconds > _LONG_CALL_SECONDS:
            result = as_result(query, returned, heuristic)
            phases = {**result.seconds, "total": seconds}
            yield dataclasses.replace(result, method=name, seconds=phases)
        cold = False


def _warm_up(query: Query, name: str, settings: dict[str, Any]) -> None:
    """Prepare the network, however long that takes; two more runs settle a short search."""

    def within(limit: float) -> dict[str, Any]:
        return {**settings, "time_limit": limit}

    limit, end = _WARM_UP_SECONDS, clock.now() + _WARM_UP_SECONDS
    # A batch prepares at once. Single queries would put that off, until some timed run.
    while _stopped_preparing(*solve_many(query.network, [query.problem], name, **within(limit))):
        limit *= 4
    for _ in range(2):
        if (left := end - clock.now()) > 0:
            solve(query.network, query.problem, name, **within(left))


def _stopped_preparing(result: Result) -> bool:
    preparing = result.seconds.get("prepare", 0) > 0.9 * result.seconds["total"]
    return preparing and result.status == Status.TIME_LIMIT


@contextmanager
def _without_collection() -> Iterator[None]:
    """Collecting a program's garbage can take longer than a whole search, and is not its cost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def warmed(network: Network) -> set[Hashable]:
    """What has had its warm-up on `network`, so that a study's many short trials share one."""
    return network.derived("warmed methods", set)


def _is_cold(query: Query, method: Hashable) -> bool:
    """Whether this is the method's first turn at this problem on this network, the ends aside."""
    warm = warmed(query.network)
    fields = vars(query.problem).items()
    key = (method, type(query), *(v for k, v in fields if k not in ("source", "target", "pairs")))
    cold = key not in warm
    warm.add(key)
    return cold


@cache
def _start_solver(solver: str) -> None:
    """Load Pyomo and the solver on a tiny integer program: the real one may take minutes."""
    solve(example(), Constrained(1, 5, minimize="c1", limits={"c2": 5}), "lp4", solver=solver)


def _telling(audited: list[tuple[Result, Answer]]) -> tuple[Result, Answer]:
    """The run that stands for all: one that is wrong or was stopped, else the median."""
    if not audited[-1][1].faults:
        for result, answer in audited:
            for _, other in audited:
                if reason := refutation(answer, other):
                    fault = f"its repeats contradict each other: {reason}"
                    return result, dataclasses.replace(answer, faults=[fault])
        if not audited[-1][1].stopped:
            return sorted(audited, key=lambda run: run[0].seconds["total"])[len(audited) // 2]
    return audited[-1]
