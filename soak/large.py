"""The command `python -m soak.large`: the techniques for large fronts, under lowered thresholds.

Each case sets some tiny questions against enumeration, as the main soak does, and one front of up
to some thousand points against a plain search in Python's own integers. Some of those fronts are
also stopped on their way.
"""

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import islice, takewhile
from random import Random
from typing import Annotated

import numpy as np
import typer

import mosp
from soak import thresholds
from soak.cases import Selection, cases
from soak.processes import CORES, in_order
from soak.question import Wrong, require
from soak.stopping import TIME_LIMIT, Stop
from soak.trials import Trial

Point = tuple[int, ...]
Arc = tuple[int, int, Point]

_SIDES = {2: 12, 3: 7, 4: 5, 5: 4}
"""The largest grid for each number of criteria."""

_STOPPED = 0.25
"""The share of the fronts that are stopped too."""
_WORK = 300
"""What a kernel of theirs does between two looks at the clock."""


@dataclass(frozen=True)
class Front:
    """A question for the front from node 0 to `target`."""

    arcs: Sequence[Arc]
    target: int
    epsilon: Fraction

    def right(self) -> list[Point]:
        """Martins' algorithm."""
        count, leaving = len(self.arcs[0][2]), dict[int, list[Arc]]()
        for arc in self.arcs:
            leaving.setdefault(arc[0], []).append(arc)
        queue, settled = [((0,) * count, 0)], dict[int, list[Point]]()
        while queue:
            point, node = heapq.heappop(queue)
            known = settled.setdefault(node, [])
            if not any(all(map(int.__le__, other, point)) for other in reversed(known)):
                known.append(point)
                for _, head, costs in leaving.get(node, []):
                    heapq.heappush(queue, (tuple(map(int.__add__, point, costs)), head))
        return settled.get(self.target, [])

    def network(self) -> mosp.Network:
        rows = [(tail, head, *costs) for tail, head, costs in self.arcs]
        names = [f"c{k}" for k in range(len(rows[0]) - 2)]
        return mosp.Network.from_arcs(rows, names, nodes=range(self.target + 1))

    def solve(self, threads: int, network: mosp.Network | None = None) -> mosp.Result:
        problem = mosp.Pareto(0, self.target, epsilon=float(self.epsilon))  # type: ignore[attr-defined]
        return mosp.solve(
            self.network() if network is None else network,
            problem,
            threads=threads,
            time_limit=TIME_LIMIT,
        )

    def judge(self, stop: Stop | None = None) -> None:
        result, again, right = self.solve(threads=1), self.solve(threads=2), self.right()
        self._check(result, right)
        paths = [[path.arcs for path in each.paths] for each in (result, again)]
        require(paths[0] == paths[1], "threads change the paths", again, result)
        if stop:
            stopped, whole = stop.runs(self.network(), partial(self.solve, 1))
            self._check(stopped, right, is_part=stopped.status == "time_limit")
            self._check(whole, right)

    def _check(self, result: mosp.Result, right: list[Point], is_part: bool = False) -> None:
        found, paths = list(map(tuple, result.costs.tolist())), [p.arcs for p in result.paths]
        status = "infeasible" if not right else "approximate" if self.epsilon else "optimal"
        require(is_part or result.status == status, "unexpected status", result.status, status)
        for path, point in zip(paths, found, strict=True):
            tails, heads, costs = zip(*(self.arcs[arc] for arc in path), strict=True)
            is_path = (*tails, self.target) == (0, *heads) and len({0, *heads}) == len(path) + 1
            require(is_path, "not a simple path", path, "a simple path")
            sums = tuple(map(sum, zip(*costs, strict=True)))
            require(sums == point, "misreported costs", point, sums)
        if is_part:
            is_proved = self.epsilon or found == sorted(set(found) & set(right))
            require(is_proved, "a stopped front's point is wrong", found, "points of the front")
            return
        if not self.epsilon or not right:
            require(found == right, "wrong front", len(found), len(right))
            return
        require(found == sorted(found), "front out of order", found, sorted(found))
        for point in right:
            most = [min(math.floor(cost * (1 + self.epsilon)), 2**62) for cost in point]
            is_covered = bool(np.any(np.all(result.costs <= most, axis=1)))
            require(is_covered, "a point is not within epsilon", found, point)
        for row in result.costs:
            covering = int(np.all(result.costs <= row, axis=1).sum())
            require(covering == 1, "front has a dominated or repeated point", found, row)


def draw_front(rng: Random, count: int, epsilon: Fraction, unit: int) -> Front:
    """A grid with holes, or a ring, whose costs conflict. They are near multiples of `unit`."""
    side = rng.randint(3, _SIDES[count])
    nodes, most, least = side * side, rng.choice([3, 10, 1000]), rng.choice([0, 1, 1])
    if rng.random() < 0.6:
        links = [(v, v + 1) for v in range(nodes) if (v + 1) % side]
        links += [(v, v + side) for v in range(nodes - side)]
        ends = [pair for a, b in links if rng.random() < 0.92 for pair in ((a, b), (b, a))]
    else:
        nodes = min(nodes, 60 // (count - 1))
        ends = [(v, (v + hop) % nodes) for v in range(nodes) for hop in (1, 2, rng.randint(1, 5))]

    def costs() -> Point:
        drawn = [rng.randint(least, most) for _ in range(count)]
        if rng.random() < 0.8:
            drawn[-1] = most + least - drawn[-2]
        return tuple(cost * unit + rng.randrange(min(unit, 3)) for cost in drawn)

    return Front([(tail, head, costs()) for tail, head in ends], nodes - 1, epsilon)


def faults(seed: int, case: int) -> list[str]:
    """What is wrong in one case, which depends on the arguments alone."""
    rng = Random(f"{seed} large {case}")
    epsilon = rng.choice(["0", "0", "0", "0", "0.001", "0.05", "0.5", "3"])
    count, unit = rng.choice([2, 2, 3, 3, 4, 5]), rng.choice([1, 1, 1, 10**5, 10**13])
    found = []
    with thresholds.lowered(thresholds.draw(rng)):
        front = draw_front(rng, count, Fraction(epsilon), unit)
        try:
            front.judge(replace(Stop.draw(rng), work=_WORK) if rng.random() < _STOPPED else None)
        except Wrong as wrong:
            found.append(wrong)
        except Exception as error:
            found.append(Wrong(f"raises {type(error).__name__}", str(error)))
        problems = ["pareto"] if case % 4 else []
        selection = Selection(seed, problems=problems, methods=["labels", "bisection"])
        for tiny in islice(cases(selection, "graph", case), 20):
            for method in tiny.methods:
                if isinstance(outcome := Trial(tiny.question, method).run(), Wrong):
                    found.append(outcome)
    return [f"{wrong.fault}: {wrong.detail[:200]}" for wrong in found]


def soak(
    count: Annotated[int, typer.Option("--cases", min=1, help="The number of cases.")] = 2_000,
    first: Annotated[int, typer.Option(min=0, help="The number of the first case.")] = 0,
    seed: Annotated[int, typer.Option(help="Another seed gives other cases.")] = 1,
    seconds: Annotated[float, typer.Option(min=0, help="Stop after this time.")] = math.inf,
    processes: Annotated[int, typer.Option(min=1, help="Worker processes.")] = CORES,
) -> None:
    """Check the techniques for large fronts on small networks."""
    deadline, wrong, done = time.time() + seconds, 0, 0
    numbers = takewhile(lambda _: time.time() < deadline, range(first, first + count))
    for found in in_order(partial(faults, seed), numbers, processes):
        for fault in found:
            wrong += 1
            print(f"WRONG with --seed {seed} --first {first + done} --cases 1: {fault}", flush=True)
        done += 1
    print(f"{done:,} cases of large fronts: {wrong:,} wrong")
    if wrong:
        raise typer.Exit(1)


if __name__ == "__main__":
    typer.run(soak)
