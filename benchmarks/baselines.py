"""The baselines beside `labels`, in yardsticks. Every answer is checked.

python benchmarks/baselines.py DATA [ROW ...]

A row is a network of `workloads.py`, `or-library` or `new-york`.
"""

import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from public_data import Case, budget_cases, or_library_cases
from rows import Figure, check, main, named
from workloads import WORKLOADS
from yardstick import timed, yardstick

import mosp

FRONTS = ["labels", "martins", "namoa", "mda", "two-phase"]
PATHS = ["labels", "pulse", "lagrangian"]
TARGETS = {("grid-2", "namoa"): 22, ("grid-3", "mda"): 256}
"""Twice the time of the authors' C++."""
PATIENCE = 300
"""The yardsticks that a method may take for a row, shared evenly among its cases."""
USUAL = ["grid-2", "grid-3", "ring-4", "roadmap-8", "roads-2", "or-library", "new-york"]


def warm_up(case: Case, method: str) -> None:
    """Load the kernels and prepare the network, by a query that needs next to no search."""
    node, columns = case.problem.source, case.network.columns
    if isinstance(case.problem, mosp.Pareto):
        problem = mosp.Pareto(node, node)
    else:
        problem = mosp.Constrained(
            node, node, minimize=columns[0], limits=dict.fromkeys(columns[1:], 1)
        )
    mosp.solve(case.network, problem, method)
    small = mosp.random_grid(8, 8, num_criteria=len(columns))
    limits = dict.fromkeys(small.columns[1:], 1.4)
    limited = mosp.Constrained(1, 64, minimize="c1", limits=limits, relative=True)
    mosp.solve(small, small.default_problem if type(problem) is mosp.Pareto else limited, method)


def mean_time(
    data: Path,
    cases: list[Case],
    method: str,
    is_right: Callable[[Case, mosp.Result], bool] = Case.is_solved_by,
    target: float | None = None,
) -> Figure:
    for case in {id(case.network): case for case in cases}.values():
        warm_up(case, method)
    unit, results, times = yardstick(data), [], []
    for case in cases:
        limit = PATIENCE * unit / len(cases)
        result, seconds = timed(mosp.solve, case.network, case.problem, method, time_limit=limit)
        check(result.status == "time_limit" or is_right(case, result), f"{method}, {case.problem}")
        results.append(result)
        times.append(seconds / unit)
    notes = []
    if stopped := sum(result.status == "time_limit" for result in results):
        notes.append(f"{stopped} of {len(cases)} stopped at {PATIENCE / len(cases):g}")
    if method != "labels":
        for key in results[0].stats:
            notes.append(f"{statistics.mean(r.stats[key] for r in results):,.0f} {key}")
    return Figure(method, statistics.mean(times), target, "yardsticks", note=", ".join(notes))


def fronts(name: str, data: Path) -> Iterator[Figure]:
    work = WORKLOADS[name]
    case = Case(work.network(data), mosp.Pareto(work.source, work.target))
    for method in FRONTS:
        if method != "two-phase" or len(case.network.columns) == 2:
            target = TARGETS.get((name, method))
            yield mean_time(data, [case], method, lambda _, r: work.is_front(r.costs), target)


def or_library(data: Path) -> Iterator[Figure]:
    cases = list(or_library_cases(data))
    return (mean_time(data, cases, method) for method in PATHS)


def new_york(data: Path) -> Iterator[Figure]:
    cases = budget_cases(data)[:10]
    return (mean_time(data, cases, method) for method in PATHS)


ROWS = {name: partial(fronts, name) for name in WORKLOADS} | named(or_library, new_york)

if __name__ == "__main__":
    main(__doc__, ROWS, USUAL)
