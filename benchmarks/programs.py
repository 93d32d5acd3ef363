"""The programs against their targets. Every answer is checked.

python benchmarks/programs.py DATA [ROW ...]

Each row runs under a cap on memory, and each solve under one on time.
"""

import gc
import math
import resource
import statistics
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import pyomo.environ as pyo
from public_data import NEW_YORK_ENDS, Case, budget_cases, new_york, or_library_cases, zion_cases
from rows import Figure, check, main, memory, named
from yardstick import timed

import mosp

COLUMNS = "column-generation"
MOST_BYTES = 8 * 10**9
"""Of address space, which is far more than a process really holds."""
MOST_SECONDS = 60


def plain_script(network: mosp.Network, problem: mosp.WeightedSum) -> float:
    """The same four solves as a careful user writes them: one model, and HiGHS as it comes."""
    source, target = network.index_of(problem.source), network.index_of(problem.target)
    nodes, arcs = range(network.num_nodes), range(network.num_arcs)
    leaving, entering = [[] for _ in nodes], [[] for _ in nodes]
    for arc, tail, head in zip(arcs, network.tails.tolist(), network.heads.tolist(), strict=True):
        leaving[tail].append(arc)
        entering[head].append(arc)
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(arcs, domain=pyo.NonNegativeReals)
    model.balance = pyo.Constraint(
        nodes,
        rule=lambda _, node: (
            sum(x[arc] for arc in leaving[node]) - sum(x[arc] for arc in entering[node])
            == (node == source) - (node == target)
        ),
    )

    def least(costs: list[float]) -> float:
        model.del_component("objective")
        model.objective = pyo.Objective(expr=sum(costs[arc] * x[arc] for arc in arcs))
        pyo.SolverFactory("highs").solve(model)
        return pyo.value(model.objective)

    columns = [network.column(name) for name in problem.criteria]
    ideal = [least(column.tolist()) for column in columns]
    return least((sum(c / best for c, best in zip(columns, ideal, strict=True)) / 3).tolist())


def warm_up() -> None:
    mosp.solve(mosp.example(), mosp.MinMaxDeviation(1, 5), COLUMNS)


def solved(case: Case, method: str = COLUMNS, **options: object) -> tuple[mosp.Result, float]:
    options.setdefault("time_limit", MOST_SECONDS)
    gc.collect()
    return timed(mosp.solve, case.network, case.problem, method, **options)


def proved(case: Case, method: str = COLUMNS, **options: object) -> tuple[float, str]:
    """The seconds that it takes to prove the case's optimum, and where they go."""
    result, seconds = solved(case, method, **options)
    check(case.is_solved_by(result), f"{method}, {case.problem}")
    return seconds, where(result)


def where(result: mosp.Result) -> str:
    """The phases that took a twentieth of the time or more."""
    shares = {name: spent / result.seconds["total"] for name, spent in result.seconds.items()}
    return ", ".join(
        f"{name} {s:.0%}" for name, s in shares.items() if s >= 0.05 and name != "total"
    )


def lp3(data: Path) -> Iterator[Figure]:
    case = zion_cases(data)["WeightedSum"]
    small = mosp.WeightedSum(1, 5, criteria=mosp.example().columns)
    plain_script(mosp.example(), small)
    mosp.solve(mosp.example(), small, "lp3")
    gc.collect()
    objective, plain = timed(plain_script, case.network, case.problem)
    check(math.isclose(objective, case.optimum), "the plain script")
    yield Figure("Zion, a plain Pyomo script", plain, unit="s")
    for name, threads, target in (("lp3 on one thread", 1, None), ("lp3", None, 0.6)):
        seconds, phases = proved(case, "lp3", threads=threads)
        yield Figure(f"Zion, {name}", seconds / plain, target, "of its time", note=phases)


def build() -> Iterator[Figure]:
    def costs(rows: int, cols: int) -> tuple[float, int]:
        """The least seconds of three, and the peak bytes."""
        grid = mosp.terrain_grid(rows=rows, cols=cols, seed=1)
        # With a scale there is no ideal point to find, so this builds and solves nothing else.
        problem, times = mosp.WeightedSum((0, 0), (rows - 1, cols - 1), scale=1), []
        for _ in range(3):
            gc.collect()
            times.append(timed(mosp.formulate, grid, problem)[1])
        tracemalloc.start()
        model = mosp.formulate(grid, problem)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        check(model.pyomo.nvariables() == grid.num_arcs, problem)
        return min(times), peak

    for name, small, large in zip(("time", "memory"), costs(50, 40), costs(100, 200), strict=True):
        work = "Ten times the nodes, building the model"
        yield Figure(work, large / small, 15, f"times the {name}")


def zion(data: Path) -> Iterator[Figure]:
    """The median of three, each on a newly read network."""
    warm_up()
    readings = [zion_cases(data) for _ in range(3)]
    for name in [name for name in readings[0] if name != "WeightedSum"]:
        for solver, target in (("HiGHS", 100), ("CBC", None)):
            runs = [proved(cases[name], solver=solver.lower()) for cases in readings]
            seconds, phases = statistics.median_low(runs)
            yield Figure(f"Zion, {name}, on {solver}", seconds, target, note=phases)


def budgets(data: Path) -> Iterator[Figure]:
    warm_up()
    proofs, runs = 0, []
    for case in budget_cases(data):
        result, seconds = solved(case)
        check(result.bound <= case.optimum <= result.objective, case.problem)
        proofs += result.status == "optimal"
        runs.append((seconds, where(result)))
    name, (slowest, phases) = f"New York, {len(runs)} time budgets", max(runs)
    yield Figure(name, proofs, 48, "proved", at_least=True)
    yield Figure(f"{name}, median", statistics.median(seconds for seconds, _ in runs), 20)
    yield Figure(f"{name}, slowest", slowest, note=phases)
    yield memory(name, 2)


def front(data: Path) -> Iterator[Figure]:
    warm_up()
    case = Case(new_york(data), mosp.Pareto(*NEW_YORK_ENDS))
    points = mosp.solve(case.network, case.problem).costs.tolist()
    result, seconds = solved(case, time_limit=2 * MOST_SECONDS)
    check((result.status, result.costs.tolist(), len(points)) == ("optimal", points, 45), result)
    yield Figure(f"New York, a front of {len(points)} points", seconds, 1500, note=where(result))


def or_library(data: Path) -> Iterator[Figure]:
    warm_up()
    times = [(proved(case)[0], proved(case, "lp4")[0]) for case in or_library_cases(data)]
    ours, whole = map(sum, zip(*times, strict=True))
    yield Figure("The 24 OR-Library files, by lp4", whole, unit="s")
    yield Figure("The 24 OR-Library files", ours / whole, 0.33, "of lp4's time")


if __name__ == "__main__":
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    if hard == resource.RLIM_INFINITY or hard > MOST_BYTES:
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, hard))
    main(__doc__, named(lp3, build, zion, budgets, front, or_library))
