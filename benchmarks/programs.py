"""Time the program side: lp3 against a plain Pyomo script, and how building a model scales.

python benchmarks/programs.py DATA [lp3] [build]
"""

import gc
import math
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import pyomo.environ as pyo

import mosp

ZION_OPTIMUM = 1.4344471576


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


def timed(work: Callable[[], object]) -> tuple[object, float]:
    gc.collect()
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def lp3(data: Path) -> bool:
    files = [data / "terrain" / f"zion_{name}.asc" for name in ("passability", "exposure")]
    zion = mosp.read(*files)
    problem = mosp.WeightedSum((0, 0), (49, 199), criteria=[*zion.columns, "hops"])
    small = mosp.WeightedSum(1, 5, criteria=mosp.example().columns)
    plain_script(mosp.example(), small)
    mosp.solve(mosp.example(), small, "lp3")
    objective, plain = timed(lambda: plain_script(zion, problem))
    assert math.isclose(objective, ZION_OPTIMUM, rel_tol=1e-9), objective
    print(f"Zion, a plain Pyomo script: {plain:.2f} s")
    for threads, words in ((1, "one thread"), (None, "all cores")):
        result, ours = timed(lambda n=threads: mosp.solve(zion, problem, "lp3", threads=n))
        assert result.status == "optimal", result.status
        assert math.isclose(result.objective, ZION_OPTIMUM, rel_tol=1e-9), result.objective
        phases = ", ".join(f"{name} {seconds:.2f}" for name, seconds in result.seconds.items())
        print(f"Zion, lp3 on {words}: {ours / plain:.2f} of the script, at most 0.6 ({phases})")
    return ours / plain <= 0.6


def build(data: Path) -> bool:
    figures = []
    for rows, cols in ((50, 40), (100, 200)):
        grid = mosp.terrain_grid(rows=rows, cols=cols, seed=1)
        # With a scale there is no ideal point to find, so this builds and solves nothing else.
        problem = mosp.WeightedSum((0, 0), (rows - 1, cols - 1), scale=1)
        seconds = min(timed(lambda g=grid, p=problem: mosp.formulate(g, p))[1] for _ in range(3))
        tracemalloc.start()
        model = mosp.formulate(grid, problem)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert model.pyomo.nvariables() == grid.num_arcs
        del model
        print(f"Building on {grid.num_nodes:,} nodes: {seconds:.3f} s, {peak / 1e6:.1f} MB")
        figures.append((seconds, peak))
    slower, larger = (after / before for before, after in zip(*figures, strict=True))
    print(f"Ten times the nodes: {slower:.1f} times the time, {larger:.1f} the memory, at most 15")
    return max(slower, larger) <= 15


if __name__ == "__main__":
    parts = {"lp3": lp3, "build": build}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(parts):
        sys.exit(__doc__)
    held = [parts[name](Path(sys.argv[1])) for name in sys.argv[2:] or parts]
    sys.exit(0 if all(held) else 1)
