"""Large fronts whose criteria conflict, in yardsticks. Every answer is checked.

python benchmarks/conflicts.py DATA [ROW ...]

Each row runs in a process of its own, which measures its own yardstick and peak memory. Times are
through `mosp.solve` on two threads, after two seconds of queries with other ends. The rows `sizes`
and `memory` set ε-fronts and memory against those of release 0.1.0; `memory` needs Linux.
"""

import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from public_data import new_york, queries
from rows import check
from speed import front_times, warm_up
from workloads import WORKLOADS
from yardstick import peak_memory, timed, yardstick

import mosp
from algorithms.label_setting.bands.sets_kernel import scan

EPSILON = 0.05
TARGETS = {
    # The exact front; the ε-front; the points of that in release 0.1.0.
    "roads-2": (2.5, 1.2, 7),
    "roads-3": (4, 1.5, 23),
    "roads-4": (25, 2.5, 26),
    "grid-2": (2.5, 1, 20),
    "grid-3": (12, 5, 88),
    "grid-4": (14, 3.5, 333),
    "grid-5": (18, 3.5, 644),
    "ring-3": (15, 7, 472),
    "ring-4": (4, 3, 960),
    "roadmap-8": (4, 0.7, 274),
}
OTHER_EPSILONS = (0.02, 0.1, 0.2)
OTHER_QUERIES = {
    # For seed 2: the source; the target; the points in release 0.1.0 at each of those ε.
    "roads-2": (4812, 90000, (32, 8, 5)),
    "roads-3": (4812, 10081, (89, 9, 4)),
    "roads-4": (4812, 10081, (135, 12, 4)),
    "grid-2": (8950, 120, (39, 9, 5)),
    "grid-3": (2390, 60, (355, 28, 10)),
    "grid-4": (550, 26, (1122, 61, 15)),
    "grid-5": (16, 241, (3973, 137, 24)),
    "ring-3": (700, 1050, (1242, 147, 51)),
    "ring-4": (1900, 100, (1805, 243, 75)),
    "roadmap-8": (1, 200, (2052, 86, 20)),
}
MEGABYTES = {
    # What `memory.py` finds that the exact front and the ε-front add in release 0.1.0.
    "roads-2": (28.2, 11.6),
    "roads-3": (27.5, 17.3),
    "roads-4": (74.2, 45.4),
    "grid-2": (39.7, 39.6),
    "grid-3": (56.4, 44.2),
    "grid-4": (40.7, 20.7),
    "grid-5": (40.3, 17.4),
    "ring-3": (44.6, 41.9),
    "ring-4": (11.6, 12.6),
    "roadmap-8": (23.2, 4.4),
}
FIRST_HEADER = ["Network", "Exact", "Target", "ε = 0.05", "Target", "Points", "At most", "Peak GB"]
SECOND_HEADER = ["Work", "Measured", "Target"]
Row = list[str]


def against(value: float, target: float, at_least: bool = False) -> Row:
    met = value >= target if at_least else value <= target
    return [f"{value:.3g}", f"{target:g}" + ("" if met else " MISSED")]


def median_of_three(network: mosp.Network, problem: mosp.Problem, threads: int = 2) -> Any:
    runs = [timed(mosp.solve, network, problem, threads=threads) for _ in range(3)]
    return runs[0][0], statistics.median(seconds for _, seconds in runs)


def workload(name: str, data: Path) -> Iterator[Row]:
    work, (exact_target, near_target, points) = WORKLOADS[name], TARGETS[name]
    network, before = work.network(data), yardstick(data)
    warm_up(network, mosp.Pareto)
    front, exact = median_of_three(network, mosp.Pareto(work.source, work.target))
    few, near = median_of_three(network, mosp.Pareto(work.source, work.target, epsilon=EPSILON))
    unit = (before + yardstick(data)) / 2
    check(front.status == "optimal" and work.is_front(front.costs), name)
    covered = np.zeros(len(front.costs), dtype=bool)
    for costs in few.costs:
        covered |= (100 * costs <= round(100 + 100 * EPSILON) * front.costs).all(axis=1)
    check(covered.all(), f"the ε-front of {name}")
    for path in (*few.paths, *front.paths[::100]):
        sums = {column: network.column(column)[list(path.arcs)].sum() for column in path.costs}
        check(sums == path.costs, f"a path of {name}")
    yield [
        name,
        *against(exact / unit, exact_target),
        *against(near / unit, near_target),
        *against(len(few.costs), int(1.25 * points)),
        f"{peak_memory() / 1e9:.2f}",
    ]


def prepared(data: Path) -> Iterator[Row]:
    before, seconds = yardstick(data), statistics.mean(front_times(new_york(data), queries(data)))
    yield ["New York, 50 fronts, mean", *against(2 * seconds / (before + yardstick(data)), 1.1)]


def newly_read(data: Path) -> Iterator[Row]:
    before, times = yardstick(data), []
    warm_up(new_york(data), mosp.Pareto)
    for row in queries(data):
        problem = mosp.Pareto(row["source"], row["target"])
        front, seconds = timed(mosp.solve, new_york(data), problem, threads=2)
        check(front.status == "optimal" and len(front.costs) == row["front_size"], problem)
        times.append(seconds)
    mean = 2 * statistics.mean(times) / (before + yardstick(data))
    yield ["The same queries, each on a newly read network, mean", *against(mean, 4)]


def threads(_: Path) -> Iterator[Row]:
    for name in ("grid-3", "grid-4", "grid-5"):
        work = WORKLOADS[name]
        network, problem = work.network(), mosp.Pareto(work.source, work.target)
        (one, slow), (two, fast) = (median_of_three(network, problem, count) for count in (1, 2))
        check(work.is_front(one.costs) and one.paths[::100] == two.paths[::100], name)
        yield [f"{name} on two threads, against one", *against(slow / fast, 1.6, at_least=True)]


def sizes(data: Path) -> Iterator[Row]:
    for name, (source, target, released) in OTHER_QUERIES.items():
        network = WORKLOADS[name].network(data, seed=2)
        fronts = (
            mosp.solve(network, mosp.Pareto(source, target, epsilon=e)) for e in OTHER_EPSILONS
        )
        most = max(len(few.costs) / points for few, points in zip(fronts, released, strict=True))
        yield [f"{name}, other ε-fronts' points against release 0.1.0", *against(most, 1.25)]


def memory(data: Path) -> Iterator[Row]:
    script = Path(__file__).with_name("memory.py")
    for name, released in MEGABYTES.items():
        for epsilon, most in zip((0, EPSILON), released, strict=True):
            command = [sys.executable, str(script), str(data), name, str(epsilon)]
            added, whole = map(float, subprocess.check_output(command).split())
            work = f"{name}, ε = {epsilon}: MB added, in a process of {whole:.0f}"
            yield [work, *against(added, most)]


def assembly(_: Path) -> Iterator[Row]:
    """The loop that every dominance check of a large front inlines, for four criteria."""
    loop = numba.njit(lambda blocks, keys: scan(blocks, 0, len(blocks), keys, False))
    loop(np.zeros((1, 4, 16), dtype=np.int32), (np.int32(0),) * 4)
    found = re.findall(r"psubd|sub(?:\.4s|\s+v\d+\.4s)", loop.inspect_asm(loop.signatures[0]))
    yield ["Vector subtractions in the dominance loop", *against(len(found), 4, at_least=True)]


FIRST = {name: partial(workload, name) for name in WORKLOADS}
SECOND = {
    "prepared": prepared,
    "newly-read": newly_read,
    "threads": threads,
    "sizes": sizes,
    "memory": memory,
    "assembly": assembly,
}


def show(row: Row) -> None:
    print("|", " | ".join(row), "|", flush=True)


def main(folder: str, chosen: list[str]) -> bool:
    """Print both tables, and say whether every target is met."""
    all_met = True
    for header, rows in ((FIRST_HEADER, FIRST), (SECOND_HEADER, SECOND)):
        if names := [name for name in rows if name in (chosen or rows)]:
            print()
            show(header)
            show(["---"] * len(header))
        for name in names:
            all_met &= not subprocess.run(
                [sys.executable, __file__, "--row", folder, name]
            ).returncode
    return all_met


if __name__ == "__main__":
    if sys.argv[1:2] == ["--row"]:
        lines = list((FIRST | SECOND)[sys.argv[3]](Path(sys.argv[2])))
        for line in lines:
            show(line)
        raise SystemExit(any("MISSED" in cell for line in lines for cell in line))
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= {*FIRST, *SECOND}:
        raise SystemExit(f"{__doc__}\nRows: {', '.join([*FIRST, *SECOND])}")
    raise SystemExit(not main(sys.argv[1], sys.argv[2:]))
