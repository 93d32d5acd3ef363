"""Answer one problem, or a batch, with a method from the table."""

import dataclasses
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from instances.base import arguments
from instances.base.errors import InputError, unknown
from instances.base.run import LimitReached, Run, cores
from instances.base.spelling import keyword
from instances.network import Network
from instances.problems.base.query import Problem
from instances.problems.base.results import Result, Status
from instances.problems.posing import Unposed, checked_criteria, pose_within
from mosp.display.progress import progress_line
from mosp.method_table import Method, choose
from mosp.model import Hook, apply_hooks, as_hook

_FOR_PROGRAMS = {"solver_options": None, "proof": True, "formulation": None}
"""The options that are served here for all programs, with their defaults."""


@dataclasses.dataclass(frozen=True)
class _Call:
    """A method, with its checked options."""

    row: Method
    options: dict[str, Any]
    """Those that its function takes."""
    solver_options: Any
    proof: bool
    hooks: list[Hook]


def as_network(network: Any) -> Network:
    """`network` itself, or the one that a NetworkX graph describes."""
    if isinstance(network, Network):
        return network
    if hasattr(network, "is_multigraph"):
        return Network.from_networkx(network)
    raise InputError(
        f"The network is a {type(network).__name__}. Give a NetworkX graph, or a mosp.Network "
        "from mosp.read(path) or one of the Network.from_ methods."
    )


def solve(
    network: Network | Any,
    problem: Problem,
    method: str = "graph",
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Any,
) -> Result:
    """Answer `problem` on a network or a NetworkX graph.

    Args:
        network: A `Network`, or a NetworkX graph.
        problem: What to find, such as `mosp.Pareto(1, 5)`.
        method: A name from `mosp.methods(problem, all=True)`. `"graph"` and `"program"` mean the
            first method of that side, and `"enumerate"` lists every simple path.
        solver: The solver of a program: a name from `mosp.solvers()`.
        time_limit: The most seconds to take, compiling aside. At the limit, the result has the
            status `time_limit` and holds what was found so far.
        memory_limit: The most memory for a graph search, in bytes or as text such as `"2GB"`. The
            default is half of the free memory.
        threads: How many threads to use, by default one for each core. It never changes the answer.
        progress: Show a line of progress, where standard error is a terminal.
        **options: The method's own options, such as `relax=True` or `digits=3`. Programs take three
            more. `solver_options` is a dict under the solver's own names; none of them can bring
            about a wrong `optimal`. `proof=False` solves the stated model once, and puts what the
            solver says into `details.claim` and `details.bound`. `formulation` is a function
            `(model, network, problem)`, or its name as `"module:function"`, that first adds to the
            `Model`.

    Returns:
        The path or front. That there is no path is a status, never an exception.

    Examples:
        >>> network, problem = mosp.example(), mosp.WeightedSum(1, 5)
        >>> mosp.solve(network, problem).path.nodes
        (1, 2, 5)
        >>> mosp.solve(network, problem, method="lp3", solver="cbc").path.nodes
        (1, 2, 5)
        >>> options = {"presolve": "on"}
        >>> once = mosp.solve(network, problem, "lp3", solver_options=options, proof=False)
        >>> print(once.status, once.details.claim)
        feasible optimal
    """
    return solve_variant(
        network,
        problem,
        method,
        None,
        solver=solver,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        progress=progress,
        **options,
    )


def solve_variant(
    network: Network | Any,
    problem: Problem,
    method: str,
    variant: Hook | str | None,
    /,
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Any,
) -> Result:
    """`solve`, on the model as the hook `variant` changes it. A `formulation` comes after it."""
    network, call = as_network(network), _ready(problem, method, solver, options, variant)
    with progress_line(call.row.name, progress) as on_progress:
        run = Run(
            solver=solver,
            solver_options=call.solver_options,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            on_progress=on_progress,
        )
        return _answer(network, problem, call, run)


def solve_many(
    network: Network | Any,
    problems: Iterable[Problem],
    method: str = "graph",
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Any,
) -> list[Result]:
    """Answer a batch of problems on one network, several at a time.

    Programs take turns, since Pyomo is not safe between threads.

    Args:
        network: A `Network`, or a NetworkX graph.
        problems: What to find. They may be of different kinds.
        method: The method for each problem, as in `solve`.
        solver: The solver of a program.
        time_limit: The most seconds for each problem.
        memory_limit: The most memory for each problem, as in `solve`.
        threads: How many problems to answer at once, by default one for each core.
        progress: Show a line of progress, where standard error is a terminal.
        **options: The method's own options, as in `solve`.

    Returns:
        One result for each problem, in their order.

    Examples:
        >>> results = mosp.solve_many(mosp.example(), [mosp.Pareto(1, 5), mosp.Pareto(2, 5)])
        >>> [len(result.paths) for result in results]
        [2, 1]
    """
    network, batch = as_network(network), list(problems)
    calls = [_ready(problem, method, solver, options) for problem in batch]
    for problem in batch:
        checked_criteria(network, problem)
    workers = cores() if threads is None else arguments.whole("threads", threads, least=1)
    if any(call.row.side != "graph" for call in calls):
        workers = 1
    runs: list[Run] = []
    abandoned = threading.Event()

    def answer(problem: Problem, call: _Call) -> Result:
        run = Run(
            solver=solver,
            solver_options=call.solver_options,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=1,
            in_batch=True,
        )
        runs.append(run)
        if abandoned.is_set():
            run.cancel()
        return _answer(network, problem, call, run)

    results: list[Result] = []
    with progress_line("solving", progress) as on_progress, ThreadPoolExecutor(workers) as pool:
        spread: Callable[..., Iterable[Result]] = map if workers == 1 else pool.map
        try:
            for result in spread(answer, batch, calls):
                results.append(result)
                if on_progress:
                    on_progress(f"{len(results):,} of {len(batch):,}")
        except BaseException:
            abandoned.set()
            pool.shutdown(wait=False, cancel_futures=True)
            for run in runs:
                run.cancel()
            raise
    return results


def why_no_model(row: Method) -> str | None:
    """Why a method has no one model to change by a hook or to solve once, or `None` if it has."""
    if row.side != "program":
        return f"{row.name} is no program, so it has no model"
    return None if row.statement() else f"{row.name} solves a series of models, not one"


def check_solver_options(solver: str, options: object) -> None:
    """Refuse options that the solver does not take, before any model is built."""
    if options is not None:
        from mosp_models.solvers import check_options

        check_options(solver, options)


def _ready(
    problem: Problem,
    method: str,
    solver: str,
    given: dict[str, Any],
    variant: Hook | str | None = None,
) -> _Call:
    """The method's row, imported before any clock starts, and with its options checked."""
    row, options = choose(problem, method), dict(given)
    solver_options, proof, formulation = (options.pop(*item) for item in _FOR_PROGRAMS.items())
    known = row.options()
    for name in options:
        if name not in known:
            raise unknown(f"{row.name} option", name, map(keyword, known))
    proof = arguments.switch("proof", proof)
    named = {"variant": variant, "formulation": formulation}
    hooks = {name: hook for name, hook in named.items() if hook is not None}
    needs = [*(f"a {name}" for name in hooks), *([] if proof else [keyword("proof", False)])]
    if needs and (reason := why_no_model(row)):
        raise InputError(
            f"{reason}, and {needs[0]} needs one stated model. Leave that out, or choose a "
            "program that has one."
        )
    if row.side == "program":
        check_solver_options(solver, solver_options)
    elif solver_options:
        raise InputError(
            f"{row.name} uses no solver, so it takes no {keyword('solver_options')}. "
            f"Give {keyword('method', 'program')}."
        )
    return _Call(row, options, solver_options, proof, [as_hook(*item) for item in hooks.items()])


def _answer(network: Network, problem: Problem, call: _Call, run: Run) -> Result:
    row, query = call.row, pose_within(network, problem, run)
    try:
        if isinstance(query, Unposed):
            raise LimitReached(Status.TIME_LIMIT)
        if (call.hooks or not call.proof) and (state := row.statement()):
            program = state(query, run)
            apply_hooks(program, row.name, call.hooks, run)
            result = (program.solve if call.proof else program.solve_once)(run, **call.options)
        else:
            result = row.load()(query, run, **call.options)
    except LimitReached as stop:
        result = query.result(stop.status)
    solver = run.solver if row.side == "program" else None
    return dataclasses.replace(result, method=row.name, solver=solver, seconds=run.seconds())
