"""Fronts to every cell, k best paths, hull corners and negative costs. Every answer is checked.

python benchmarks/questions.py DATA [ROW ...]
"""

import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from public_data import (
    NEW_YORK_ENDS,
    ZION_CRITERIA,
    ZION_ENDS,
    ZION_FRONT_SIZES,
    ZION_LAYERS,
    new_york,
    zion,
)
from rows import Figure, check, main, named
from scipy.sparse.csgraph import dijkstra
from yardstick import apart, matrix, median_seconds, peak_memory

import mosp


def first_query(
    read: Callable[[], mosp.Network], problem: mosp.Problem
) -> tuple[mosp.Result, float]:
    """The answer, and the median of its own times on three newly read networks."""
    results = [mosp.solve(read(), problem) for _ in range(3)]
    return results[0], statistics.median(result.seconds["total"] for result in results)


def search_all(data: Path, epsilon: float) -> tuple[float, int, int]:
    """The seconds, labels and peak memory of one search, whose fronts are then checked."""
    corner, far_corner = ZION_ENDS
    mosp.fronts_from(mosp.terrain_grid(rows=3, cols=3), corner, epsilon=epsilon)
    grid = zion(data)
    found = mosp.fronts_from(grid, corner, epsilon=epsilon)
    peak = peak_memory()
    for k, name in enumerate(found.criteria):
        least = dijkstra(matrix(grid.tails, grid.heads, grid.column(name)), indices=0)
        check(np.array_equal(found.least[:, k], least), name)
    for target in [far_corner, *list(found)[::997]]:
        front, exact = found[target], mosp.solve(grid, mosp.Pareto(corner, target)).costs
        if epsilon:
            covers = (front.costs <= (1 + epsilon) * exact[:, None]).all(axis=2)
            check(covers.any(axis=1).all(), target)
        else:
            check(np.array_equal(front.costs, exact), target)
        path = front.paths[len(front.paths) // 2]
        sums = {name: grid.column(name)[list(path.arcs)].sum() for name in path.costs}
        check(path.costs == sums, path)
    check(epsilon or len(found[far_corner].paths) == ZION_FRONT_SIZES[2], far_corner)
    return found.seconds["total"], found.stats["labels_settled"], peak


def fronts(data: Path) -> Iterator[Figure]:
    for epsilon in (0, 0.05):
        seconds, labels, peak = apart(search_all, data, epsilon)
        name = f"Fronts to every cell of Zion, ε = {epsilon}"
        yield Figure(name, seconds, 100, note=f"{labels / 1e6:.3g} million labels")
        yield Figure(f"{name}, peak memory", peak / 1e9, 1.5, "GB")


def sums_up_to(network: mosp.Network, lengths: np.ndarray, most: int) -> list[int]:
    """The lengths of all simple paths up to `most`, by a depth-first search of our own."""
    source, target = map(network.index_of, NEW_YORK_ENDS)
    roads = matrix(network.tails, network.heads, lengths)
    before, after = dijkstra(roads, indices=source), dijkstra(roads.T, indices=target)
    leaving = {}
    for arc in np.flatnonzero(before[network.tails] + lengths + after[network.heads] <= most):
        step = int(network.heads[arc]), int(lengths[arc])
        leaving.setdefault(int(network.tails[arc]), []).append(step)
    sums, visited, stack = [], {source}, [(source, 0, iter(leaving[source]))]
    while stack:
        _, spent, steps = stack[-1]
        head, length = next(steps, (None, None))
        if head is None:
            visited.remove(stack.pop()[0])
        elif head not in visited and spent + length + after[head] <= most:
            if head == target:
                sums.append(spent + length)
            else:
                visited.add(head)
                stack.append((head, spent + length, iter(leaving.get(head, ()))))
    return sorted(sums)


def k_best(data: Path) -> Iterator[Figure]:
    roads = new_york(data)
    mosp.solve(mosp.example(), mosp.KBest(1, 5, k=3))
    for criteria in (["distance", "time"], ["distance"]):
        problem = mosp.KBest(*NEW_YORK_ENDS, k=100, criteria=criteria)
        result, first = first_query(partial(new_york, data), problem)
        weights = result.ideal.prod() // result.ideal
        lengths = sum(w * roads.column(name) for w, name in zip(weights, criteria, strict=True))
        sums = [lengths[list(path.arcs)].sum() for path in result.paths]
        check(len({path.arcs for path in result.paths}) == 100, problem)
        check(all(len(set(path.nodes)) == len(path.nodes) for path in result.paths), problem)
        check(sums == sums_up_to(roads, lengths, sums[-1])[:100], problem)
        name = f"The 100 best paths across New York, by {' and '.join(criteria)}"
        yield Figure(name, median_seconds(partial(mosp.solve, roads, problem), 3), 10)
        yield Figure("The same as the first query", first)


def corners(data: Path) -> Iterator[Figure]:
    mosp.solve(mosp.example(), mosp.SupportedFront(1, 5))
    for criteria in (ZION_LAYERS, ZION_CRITERIA):
        problem = mosp.SupportedFront(*ZION_ENDS, criteria=criteria)
        found, seconds = first_query(partial(zion, data), problem)
        front = mosp.solve(zion(data), mosp.Pareto(*ZION_ENDS, criteria=criteria)).costs
        best = front[(front @ np.transpose(found.details.weights)).argmin(axis=0)]
        check(np.array_equal(best, found.costs), problem)
        tried = np.random.default_rng(1).integers(1, 1000, (len(criteria), 500))
        check(np.array_equal((front @ tried).min(0), (found.costs @ tried).min(0)), problem)
        check(len(criteria) == 3 or len(found.paths) == 84, problem)
        yield Figure(f"Zion, the {len(found.paths)} corners among {len(front):,} points", seconds)


def negative(data: Path) -> Iterator[Figure]:
    """Random heights change each path's cost by one amount, and make many arcs negative."""
    roads = new_york(data)
    heights = np.random.default_rng(1).integers(0, 10_000, roads.num_nodes)
    energy = roads.column("distance") + heights[roads.heads] - heights[roads.tails]
    small = mosp.Network.from_arcs([(1, 2, -1, 1)], ["energy", "time"])
    mosp.solve(small, mosp.Pareto(1, 2, allow_negative=True))
    problem = mosp.Pareto(*NEW_YORK_ENDS, criteria=["energy", "time"], allow_negative=True)
    front, seconds = first_query(lambda: new_york(data).with_columns({"energy": energy}), problem)
    level, without = first_query(partial(new_york, data), mosp.Pareto(*NEW_YORK_ENDS))
    source, target = map(roads.index_of, NEW_YORK_ENDS)
    rise = np.array([heights[target] - heights[source], 0])
    check(np.array_equal(front.costs, level.costs + rise), problem)
    share = (energy < 0).mean()
    yield Figure(f"A New York front where {share:.0%} of the arcs are negative", seconds)
    yield Figure("The same without those", without)


if __name__ == "__main__":
    main(__doc__, named(fronts, k_best, corners, negative))
