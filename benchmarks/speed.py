"""The graph algorithms against their targets, in yardsticks. Every answer is checked.

python benchmarks/speed.py DATA [ROW ...]

`conflicts.py` has the large fronts whose criteria conflict.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from public_data import (
    ZION_CRITERIA,
    ZION_ENDS,
    ZION_FRONT_SIZES,
    ZION_IDEAL,
    Case,
    budget_cases,
    new_york,
    or_library_cases,
    queries,
    zion,
    zion_cases,
)
from rows import Figure, check, main, memory, named
from scipy.sparse.csgraph import dijkstra
from yardstick import matrix, median_seconds, timed

import mosp

REPEATS = 5
"""Work of a few milliseconds is done so many times, and the median counts."""
EXAMPLE = Path(__file__).parents[1] / "tests" / "cases" / "three_criteria.csv"
SMALL_SOLVE = ["-m", "mosp", "solve", str(EXAMPLE), "--from", "1", "--to", "5"]


def warm_up(network: mosp.Network, pose: Callable[[Any, Any], mosp.Problem]) -> None:
    """Two seconds of queries between random nodes, without the time that compiling takes."""
    rng, spent = np.random.default_rng(7), 0.0
    while spent < 2:
        source, target = (
            network.nodes[int(node)] for node in rng.integers(network.num_nodes, size=2)
        )
        spent += mosp.solve(network, pose(source, target), time_limit=1.5).seconds["total"]


def front_times(network: mosp.Network, rows: list[dict[str, int]], **fields: Any) -> list[float]:
    warm_up(network, partial(mosp.Pareto, **fields))
    times = []
    for row in rows:
        problem = mosp.Pareto(row["source"], row["target"], **fields)
        front, seconds = timed(mosp.solve, network, problem)
        check(front.status == "optimal" and len(front.costs) == row["front_size"], problem)
        times.append(seconds)
    return times


def solving_time(case: Case) -> float:
    result, seconds = timed(mosp.solve, case.network, case.problem)
    check(case.is_solved_by(result), case.problem)
    return seconds


def fronts(data: Path) -> Iterator[Figure]:
    roads = new_york(data)
    whole = statistics.mean(front_times(roads, queries(data)))
    yield Figure("New York, two-criteria fronts, mean of 50", whole, 1.1)
    for line in (data / "roads" / "ny_fronts.jsonl").read_text().splitlines():
        known = json.loads(line)
        front = mosp.solve(roads, mosp.Pareto(known["source"], known["target"]))
        check(front.costs.tolist() == known["front"], front.problem)
    labels = np.array(list(roads.nodes))
    columns = {name: roads.column(name) / 7.3 for name in roads.columns}
    divided = mosp.Network.from_arrays(labels[roads.tails], labels[roads.heads], columns)
    prepared = mosp.solve_many(divided, [mosp.Pareto(1, 2)])[0].seconds["total"]
    real = statistics.mean(front_times(divided, queries(data)))
    yield Figure("The same with costs divided by 7.3", real / whole, 1.3, "of the time")
    yield Figure("Preparing New York", prepared, 30)


def constrained(data: Path) -> Iterator[Figure]:
    cases = budget_cases(data)
    warm_up(
        cases[0].network, partial(mosp.Constrained, minimize="distance", limits={"time": 10**6})
    )
    seconds = statistics.mean(map(solving_time, cases))
    yield Figure("New York, least distance within a time budget, mean of 50", seconds, 1.1)


def three_criteria(data: Path) -> Iterator[Figure]:
    rows = queries(data, "ny_three_criteria.csv")
    times = front_times(new_york(data), rows, criteria=["distance", "time", "hops"])
    yield Figure("New York, fronts of distance, time and hops, sum of 9", sum(times), 320)
    yield memory("The same", 3)


def neighbours(data: Path) -> Iterator[Figure]:
    """Each repeat takes other arcs, so that none finds its nodes in the processor's cache."""
    roads = new_york(data)

    def across(arc: int) -> float:
        problem = mosp.Pareto(roads.nodes[roads.tails[arc]], roads.nodes[roads.heads[arc]])
        front, seconds = timed(mosp.solve, roads, problem)
        direct = [roads.column(name)[arc] for name in roads.columns]
        check((front.costs <= direct).all(axis=1).any(), problem)
        return seconds

    warm_up(roads, mosp.Pareto)
    samples = np.random.default_rng(1).integers(roads.num_arcs, size=(REPEATS, 200))
    seconds = statistics.median(statistics.mean(map(across, arcs)) for arcs in samples)
    yield Figure("New York, a front between neighbours, mean of 200", seconds, 0.05)


def batch(data: Path) -> Iterator[Figure]:
    roads, rows = new_york(data), queries(data) * 2
    problems = [mosp.Pareto(row["source"], row["target"]) for row in rows]
    sizes = [len(front.costs) for front in mosp.solve_many(roads, problems)]
    check(sizes == [row["front_size"] for row in rows], "solve_many")
    ratio = statistics.median(
        timed(mosp.solve_many, roads, problems, threads=1)[1]
        / timed(mosp.solve_many, roads, problems, threads=2)[1]
        for _ in range(3)
    )
    yield Figure(
        "solve_many on two threads, against one", ratio, 1.6, "times the rate", at_least=True
    )


def or_library(data: Path) -> Iterator[Figure]:
    """Each repeat reads the files anew, so that nothing is prepared."""
    for number in (1, 5):
        # One warm-up for each kernel: the one for two criteria, and the one for many.
        network = mosp.read(data / "rcsp" / f"rcsp{number}.txt")
        mosp.solve(network, replace(network.default_problem, source=2, target=90))
    sums = [sum(map(solving_time, or_library_cases(data))) for _ in range(REPEATS)]
    yield Figure("The 24 OR-Library files, each newly read, sum", statistics.median(sums), 3)


def zion_paths(data: Path) -> Iterator[Figure]:
    def seconds(case: Case, repeats: int) -> float:
        mosp.solve(case.network, replace(case.problem, source=(40, 10), target=(5, 90)))
        solving_time(case)
        return statistics.median(solving_time(case) for _ in range(repeats))

    cases = zion_cases(data)
    weighted = cases.pop("WeightedSum")
    grid = weighted.network
    columns = [grid.column(name) for name in ZION_CRITERIA]
    columns.append(sum(column / best for column, best in zip(columns, ZION_IDEAL, strict=True)))
    matrices = [matrix(grid.tails, grid.heads, column) for column in columns]
    scipy = median_seconds(lambda: [dijkstra(each, indices=0) for each in matrices], 51)
    share = seconds(weighted, 51) / scipy
    yield Figure("Zion, WeightedSum against four SciPy runs", share, 0.6, "of their time")
    for name, case in cases.items():
        yield Figure(f"Zion, {name}", seconds(case, REPEATS), 4)


def zion_front(data: Path) -> Iterator[Figure]:
    grid = zion(data)
    # A batch prepares the network, so this small warm-up loads the kernels of the large front.
    mosp.solve_many(grid, [mosp.Pareto((0, 0), (9, 9), criteria=ZION_CRITERIA)])
    front, seconds = timed(mosp.solve, grid, mosp.Pareto(*ZION_ENDS, criteria=ZION_CRITERIA))
    check(len(front.costs) == ZION_FRONT_SIZES[3], front.problem)
    yield Figure(f"Zion, the front of {len(front.costs):,} points", seconds, 200)
    yield memory("The same", 3)


def random_costs(count: int, side: int) -> mosp.Network:
    """A square grid with `count` independent costs, whose nodes are numbered from 0."""
    shape, rng = mosp.terrain_grid(rows=side, cols=side, seed=1), np.random.default_rng(count)
    columns = {f"c{k}": rng.uniform(1, 10, shape.num_arcs) for k in range(count)}
    return mosp.Network.from_arrays(shape.tails, shape.heads, columns)


def many_criteria(_: Path) -> Iterator[Figure]:
    """The front and the compromise check each other and Dijkstra."""
    for count, side in ((4, 20), (5, 14)):
        grid, ends = random_costs(count, side), (0, side**2 - 1)
        whole = partial(mosp.solve, grid, mosp.Pareto(*ends))
        nearest = partial(mosp.solve, grid, mosp.Compromise(*ends, p=2))
        front, weighted = whole(), mosp.solve(grid, mosp.WeightedSum(*ends))
        shares = front.costs / front.ideal
        name = f"{count} random criteria on {side} × {side} nodes"
        check(math.isclose(shares.mean(axis=1).min(), weighted.objective), name)
        check(math.isclose(np.linalg.norm(shares - 1, axis=1).min(), nearest().objective), name)
        yield Figure(f"{name}, the front of {len(shares):,} points", median_seconds(whole, 3))
        yield Figure(f"{name}, p = 2", median_seconds(nearest, REPEATS))


def scaling() -> Iterator[Figure]:
    def build(rows: int, cols: int) -> mosp.Network:
        return mosp.terrain_grid(rows=rows, cols=cols, seed=1)

    def costs(rows: int, cols: int) -> np.ndarray:
        """Seconds and peak bytes of building a grid, and of the first WeightedSum on it."""
        problem, runs = mosp.WeightedSum((0, 0), (rows - 1, cols - 1)), []
        for _ in range(REPEATS):
            grid, building = timed(build, rows, cols)
            runs.append((building, timed(mosp.solve, grid, problem)[1]))
        tracemalloc.start()
        grid = build(rows, cols)
        held, built = tracemalloc.get_traced_memory()
        tracemalloc.reset_peak()
        check(mosp.solve(grid, problem).status == "optimal", problem)
        solved = tracemalloc.get_traced_memory()[1] - held
        tracemalloc.stop()
        return np.array([*np.median(runs, axis=0), built, solved])

    names = ["building time", "WeightedSum time", "building memory", "WeightedSum memory"]
    for name, ratio in zip(names, costs(316, 633) / costs(100, 200), strict=True):
        yield Figure(f"Ten times the nodes, {name}", ratio, 15, "times")


def python(arguments: list[str], prints: str, **variables: str) -> float:
    """The seconds of a new Python process, whose output must hold `prints`."""
    command, environment = [sys.executable, *arguments], os.environ | variables
    done, seconds = timed(subprocess.run, command, env=environment, capture_output=True, text=True)
    check(done.returncode == 0 and prints in done.stdout, done)
    return seconds


def start_up() -> Iterator[Figure]:
    for name, arguments, prints, target in (
        ("import mosp", ["-c", "import mosp"], "", 0.5),
        ("mosp --help", ["-m", "mosp", "--help"], "solve", 0.5),
        ("A small mosp solve", SMALL_SOLVE, "2 paths", 2),
    ):
        yield Figure(name, median_seconds(partial(python, arguments, prints), REPEATS), target, "s")


def compiling() -> Iterator[Figure]:
    """With an empty folder for the compiled kernels."""
    with tempfile.TemporaryDirectory() as folder:
        first = python(SMALL_SOLVE, "2 paths", NUMBA_CACHE_DIR=folder)
        yield Figure("The very first mosp solve", first, 11, "s")
        random_costs(4, 20).write(file := Path(folder, "grid.csv"))
        solve = ["-m", "mosp", "solve", str(file), "--from", "0", "--to", "399"]
        cold, warm = (python(solve, "14,496 paths", NUMBA_CACHE_DIR=folder) for _ in range(2))
        yield Figure("The first large front of four criteria compiles for", cold - warm, unit="s")


ROWS = named(
    *(fronts, constrained, three_criteria, neighbours, batch, or_library),
    *(zion_paths, zion_front, many_criteria, scaling, start_up, compiling),
)

if __name__ == "__main__":
    main(__doc__, ROWS)
