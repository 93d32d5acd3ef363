"""EFFSOL against SciPy's Dijkstra, and the disjoint-path heuristic against the MILP.

python benchmarks/capacity.py effsol
python benchmarks/capacity.py gap
"""

import argparse
import itertools
import statistics
import time

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import mosp

TARGET = 4
"""How many times faster than SciPy EFFSOL must be."""


def scipy_seconds(grid: mosp.Network, front: mosp.Result) -> float:
    """The time of one search for each of EFFSOL's floors. Building the matrices is not counted."""
    source, target = grid.index_of(front.problem.source), grid.index_of(front.problem.target)
    lengths, capacities = grid.column("length"), grid.column("capacity")
    seconds = 0.0
    for too_narrow, length in zip(
        [0, *front.costs[:, 1]], [*front.costs[:, 0], np.inf], strict=True
    ):
        wide = capacities > too_narrow
        ends = grid.tails[wide], grid.heads[wide]
        matrix = csr_array((lengths[wide], ends), shape=(grid.num_nodes,) * 2)
        start = time.perf_counter()
        distances = dijkstra(matrix, indices=source)
        seconds += time.perf_counter() - start
        if not np.isclose(distances[target], length, rtol=1e-9):
            raise SystemExit(f"Above {too_narrow}: SciPy has {distances[target]}, EFFSOL {length}.")
    return seconds


def effsol() -> None:
    """C500(50), type B. The first solve also ranks the capacities and builds the adjacency."""
    small = mosp.capacity_grid()
    mosp.solve(small, small.default_problem)
    print("seed  paths  SciPy s  first s  again s  ratio, first  ratio, again")
    ratios = []
    for seed in (1, 2, 3):
        grid = mosp.capacity_grid(500, 50, cross=True, ends="B", seed=seed)
        fronts = [mosp.solve(grid, grid.default_problem) for _ in range(4)]
        first, *later = (front.seconds["total"] for front in fronts)
        again, theirs = statistics.median(later), scipy_seconds(grid, fronts[0])
        ratios.append(theirs / again)
        print(
            f"{seed:4}  {len(fronts[0].paths):5}  {theirs:7.2f}  {first:7.2f}  {again:7.2f}"
            f"  {theirs / first:12.1f}  {theirs / again:12.1f}"
        )
    if min(ratios) < TARGET:
        raise SystemExit(f"EFFSOL is less than {TARGET} times as fast as SciPy.")


def instance(
    seed: int, count: int, floor: bool, **fields: str
) -> tuple[mosp.Network, mosp.DisjointPaths]:
    """`count` random pairs on C8. A floor is the survival of the routing that is safest in all."""
    random = np.random.default_rng(seed)
    grid = mosp.capacity_grid(8, cross=True, seed=seed)
    pairs = (random.choice(grid.num_nodes, (count, 2), replace=False) + 1).tolist()
    if not floor:
        return grid, mosp.DisjointPaths(pairs, time="length", **fields)
    survival = random.integers(950, 1000, grid.num_arcs // 2, endpoint=True) / 1000
    grid = grid.with_columns({"q": survival})
    free = mosp.DisjointPaths(pairs, time="length", survival="q", **fields)
    fastest = mosp.solve(grid, free, method="milp")
    least = fastest.details.survival**0.9 if fastest.paths else 0
    return grid, mosp.DisjointPaths(
        pairs, time="length", survival="q", min_survival=least, **fields
    )


def gap(seeds: int = 20) -> None:
    """The heuristic's excess over the optimum, where the MILP finds that there is one."""
    print("disjoint  minimize  floor  solvable  found  optimal  mean gap  worst gap")
    for disjoint, minimize, floor in itertools.product(
        ("nodes", "arcs"), ("total", "longest"), (False, True)
    ):
        solvable, gaps = 0, []
        for seed in range(seeds):
            grid, problem = instance(seed, 4, floor, disjoint=disjoint, minimize=minimize)
            exact, found = (mosp.solve(grid, problem, method=m) for m in ("milp", "heuristic"))
            solvable += bool(exact.paths)
            if found.paths:
                if not exact.paths or found.objective < exact.objective:
                    raise SystemExit(f"The heuristic beats the MILP on {problem}, seed {seed}.")
                gaps.append(found.objective / exact.objective - 1)
        print(
            f"{disjoint:8}  {minimize:8}  {'yes' if floor else 'no':5}  {solvable:8}  {len(gaps):5}"
            f"  {gaps.count(0):7}  {statistics.mean(gaps):8.2%}  {max(gaps):9.2%}",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["effsol", "gap"])
    {"effsol": effsol, "gap": gap}[parser.parse_args().part]()
