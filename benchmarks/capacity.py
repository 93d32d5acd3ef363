"""EFFSOL against SciPy's Dijkstra, and the disjoint-path heuristic against the MILP.

python benchmarks/capacity.py effsol
python benchmarks/capacity.py gap
"""

import argparse
import statistics
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import mosp

TARGET = 4
"""How many times faster than SciPy EFFSOL must be."""


def scipy_seconds(grid: mosp.Network, front: mosp.Result) -> tuple[float, float]:
    """The time of one search for each of EFFSOL's floors; and that with building the matrices."""
    source, target = grid.index_of(front.problem.source), grid.index_of(front.problem.target)
    lengths, capacities = grid.column("length"), grid.column("capacity")
    floors = zip([0, *front.costs[:, 1]], [*front.costs[:, 0], np.inf], strict=True)
    searching, begun = 0.0, time.perf_counter()
    for too_narrow, length in floors:
        wide = capacities > too_narrow
        ends = grid.tails[wide], grid.heads[wide]
        matrix = csr_array((lengths[wide], ends), shape=(grid.num_nodes,) * 2)
        start = time.perf_counter()
        distances = dijkstra(matrix, indices=source)
        searching += time.perf_counter() - start
        if not np.isclose(distances[target], length, rtol=1e-9):
            raise SystemExit(f"Above {too_narrow}: SciPy has {distances[target]}, EFFSOL {length}.")
    return searching, time.perf_counter() - begun


def effsol() -> None:
    """C500(50), type B. A network's first solve also checks it and builds its adjacency."""
    small = mosp.capacity_grid()
    mosp.solve(small, small.default_problem)
    print("             searches alone, seconds   with each side's set-up")
    print("seed  paths   SciPy  EFFSOL  ratio      SciPy  EFFSOL  ratio")
    ratios = []
    for seed in (1, 2, 3):
        grid = mosp.capacity_grid(500, 50, cross=True, ends="B", seed=seed)
        fronts = [mosp.solve(grid, grid.default_problem) for _ in range(4)]
        first, *later = (front.seconds["total"] for front in fronts)
        ours, (theirs, their_first) = statistics.median(later), scipy_seconds(grid, fronts[0])
        ratios.append(theirs / ours)
        print(
            f"{seed:4}  {len(fronts[0].paths):5}  {theirs:6.2f}  {ours:6.2f}  {theirs / ours:5.1f}"
            f"     {their_first:6.2f}  {first:6.2f}  {their_first / first:5.1f}"
        )
    if min(ratios) < TARGET:
        raise SystemExit(f"EFFSOL is less than {TARGET} times as fast as SciPy.")


class Setting(NamedTuple):
    """Random pairs with distinct ends on a crossgrid."""

    size: int
    pairs: int
    disjoint: str
    minimize: str
    floor: bool


SETTINGS = [
    Setting(size, 3, disjoint, minimize, floor)
    # The MILP is much slower to prove a longest time, so that gets the smaller grid.
    for minimize, size in (("total", 8), ("longest", 6))
    for disjoint in ("nodes", "arcs")
    for floor in (False, True)
] + [Setting(12, 10, "arcs", "total", False)]


def instance(setting: Setting, seed: int) -> tuple[mosp.Network, mosp.DisjointPaths]:
    """A floor allows 90% of the risk that the best routing without it takes, so it binds."""
    random = np.random.default_rng(seed)
    grid = mosp.capacity_grid(setting.size, cross=True, seed=seed)
    # Ends on the rim can make node-disjoint paths impossible, which a MILP is very slow to prove.
    inner = np.reshape(grid.nodes, (setting.size, setting.size))[1:-1, 1:-1]
    pairs = random.choice(inner.ravel(), (setting.pairs, 2), replace=False)
    problem = mosp.DisjointPaths(
        pairs, time="length", disjoint=setting.disjoint, minimize=setting.minimize
    )
    if not setting.floor:
        return grid, problem
    grid = grid.with_columns({"q": random.integers(950, 1001, grid.num_arcs // 2) / 1000})
    free = mosp.solve(grid, replace(problem, survival="q"), method="milp")
    return grid, replace(free.problem, min_survival=free.details.survival**0.9 if free.paths else 0)


def gap_row(setting: Setting) -> str:
    """The heuristic's excess over the MILP's optimum."""
    solvable, gaps = 0, []
    for seed in range(1, 21):
        grid, problem = instance(setting, seed)
        exact, found = (mosp.solve(grid, problem, method) for method in ("milp", "heuristic"))
        solvable += bool(exact.paths)
        if found.paths:
            if not exact.paths or found.objective < exact.objective:
                raise SystemExit(f"The heuristic beats the MILP on {problem}, seed {seed}.")
            gaps.append(found.objective / exact.objective - 1)
    figures = solvable, len(gaps), gaps.count(0), f"{np.mean(gaps):.2%}", f"{max(gaps):.2%}"
    return "".join(f"{cell!s:>10}" for cell in (*setting, *figures))


def gap() -> None:
    figures = "solvable", "found", "optimal", "mean gap", "worst gap"
    print("".join(f"{name:>10}" for name in (*Setting._fields, *figures)))
    for setting in SETTINGS:
        print(gap_row(setting), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["effsol", "gap"])
    {"effsol": effsol, "gap": gap}[parser.parse_args().part]()
