"""EFFSOL against SciPy's Dijkstra on the same floors, which also checks its answers.

python benchmarks/capacity.py
"""

import statistics
from collections.abc import Iterator

import numpy as np
from rows import Figure, check, main, named
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from yardstick import timed

import mosp


def scipy_searches(grid: mosp.Network, front: mosp.Result) -> float:
    """The seconds of one search for each of EFFSOL's floors, without building the matrices."""
    source, target = grid.index_of(front.problem.source), grid.index_of(front.problem.target)
    lengths, capacities = grid.column("length"), grid.column("capacity")
    floors = zip([0, *front.costs[:, 1]], [*front.costs[:, 0], np.inf], strict=True)
    searching = 0.0
    for too_narrow, length in floors:
        wide = capacities > too_narrow
        ends = grid.tails[wide], grid.heads[wide]
        matrix = csr_array((lengths[wide], ends), shape=(grid.num_nodes,) * 2)
        distances, seconds = timed(dijkstra, matrix, indices=source)
        check(np.isclose(distances[target], length, rtol=1e-9), f"the path above {too_narrow}")
        searching += seconds
    return searching


def effsol() -> Iterator[Figure]:
    """C500(50), type B. A network's first solve also checks it and builds its adjacency."""
    small = mosp.capacity_grid()
    mosp.solve(small, small.default_problem)
    for seed in (1, 2, 3):
        grid = mosp.capacity_grid(500, 50, cross=True, ends="B", seed=seed)
        fronts = [mosp.solve(grid, grid.default_problem) for _ in range(4)]
        first, *later = (front.seconds["total"] for front in fronts)
        searching, with_matrices = timed(scipy_searches, grid, fronts[0])
        name = f"Seed {seed}, {len(fronts[0].paths)} paths"
        yield Figure(name, searching / statistics.median(later), 4, "times as fast", at_least=True)
        yield Figure("With each side's set-up", with_matrices / first, unit="times as fast")


if __name__ == "__main__":
    main(__doc__, named(effsol))
