"""The gap of the heuristic for disjoint paths, against the MILP's optimum.

python benchmarks/disjoint_gap.py [SEEDS]
"""

import sys
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from rows import check, show_table

import mosp

HEADER = ["Grid", "Pairs", "`disjoint`", "`minimize`", "Floor"]
HEADER += ["Solvable", "Found", "Optimal", "Mean gap", "Worst gap"]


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


def gap_row(setting: Setting, seeds: int) -> list[object]:
    """The heuristic's excess over the MILP's optimum."""
    solvable, gaps = 0, []
    for seed in range(1, seeds + 1):
        grid, problem = instance(setting, seed)
        exact, found = (mosp.solve(grid, problem, method) for method in ("milp", "heuristic"))
        check(exact.status in ("optimal", "infeasible"), f"{setting}, seed {seed}: no proof")
        solvable += bool(exact.paths)
        if found.paths:
            check(exact.paths and exact.objective <= found.objective, f"{setting}, seed {seed}")
            gaps.append(found.objective / exact.objective - 1)
    shares = [f"{gap:.2%}" if gap else "0%" for gap in (np.mean(gaps), max(gaps))] if gaps else []
    size, pairs, disjoint, minimize, floor = setting
    labels = f"C{size}", pairs, disjoint, minimize, "yes" if floor else "no"
    return [*labels, solvable, len(gaps), gaps.count(0), *shares]


def main(seeds: int = 20) -> None:
    show_table(HEADER, (gap_row(setting, seeds) for setting in SETTINGS))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
