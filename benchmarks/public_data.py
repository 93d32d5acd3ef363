"""The networks of the data folder, which docs/performance.md describes, and their known answers."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import mosp

NEW_YORK_ENDS = 33502, 163335
ZION_ENDS = (0, 0), (49, 199)
ZION_LAYERS = ["passability", "exposure"]
ZION_CRITERIA = [*ZION_LAYERS, "hops"]
ZION_IDEAL = 4340, 3012, 248
ZION_FRONT_SIZES = {2: 2913, 3: 32_349}
"""By the number of criteria."""
_RCSP_OPTIMA = [131, 131, 2, 2, 100, 100, 6, 14, 420, 420, 6, 6]
_RCSP_OPTIMA += [448, None, 9, 17, 652, 652, 6, 6, 858, 858, 4, 5]


class Case(NamedTuple):
    network: mosp.Network
    problem: mosp.Problem
    optimum: float | None = None
    """`None` where no path is within the limits."""
    costs: list[int] | None = None
    """Those of the best path, where they are known."""

    def is_solved_by(self, result: mosp.Result) -> bool:
        if self.optimum is None:
            return result.status == "infeasible"
        if self.costs and result.costs.tolist() != [self.costs]:
            return False
        return result.status == "optimal" and math.isclose(result.objective, self.optimum)


def new_york_files(data: Path) -> list[Path]:
    return [data / "roads" / f"USA-road-{kind}.NY.gr.gz" for kind in "dt"]


def new_york(data: Path) -> mosp.Network:
    return mosp.read(*new_york_files(data), names=["distance", "time"])


def queries(data: Path, name: str = "ny_queries.csv") -> list[dict[str, int]]:
    with (data / "roads" / name).open() as file:
        return [{key: int(text) for key, text in row.items()} for row in csv.DictReader(file)]


def budget_cases(data: Path) -> list[Case]:
    """The least distance within a time budget, for New York's 50 queries on one network."""
    roads, cases = new_york(data), []
    for row in queries(data):
        limits = {"time": row["time_budget"]}
        problem = mosp.Constrained(row["source"], row["target"], minimize="distance", limits=limits)
        cases.append(Case(roads, problem, row["least_distance_within_budget"]))
    return cases


def or_library_cases(data: Path) -> Iterator[Case]:
    """Each of the 24 files is read when its turn comes."""
    for number, optimum in enumerate(_RCSP_OPTIMA, start=1):
        network = mosp.read(data / "rcsp" / f"rcsp{number}.txt")
        yield Case(network, network.default_problem, optimum)


def zion(data: Path) -> mosp.Network:
    files = [data / "terrain" / f"zion_{name}.asc" for name in ZION_LAYERS]
    return mosp.read(*files, names=ZION_LAYERS)


def zion_cases(data: Path) -> dict[str, Case]:
    """The problems of one best path from corner to corner, on one network."""
    grid = zion(data)

    def pose(kind: type[mosp.Problem], **fields: object) -> mosp.Problem:
        return kind(*ZION_ENDS, criteria=ZION_CRITERIA, **fields)

    def within(share: float) -> mosp.Problem:
        limits = dict.fromkeys(ZION_CRITERIA[1:], share)
        return pose(mosp.Constrained, minimize="passability", limits=limits, relative=True)

    evenest = [6909, 4794, 296]
    known = {
        "WeightedSum": (pose(mosp.WeightedSum), 1.4344471576, [6762, 4941, 274]),
        "Constrained within 1.1 times the ideal": (within(1.1), None),
        "Constrained within 1.25 times the ideal": (within(1.25), 8435, [8435, 3765, 310]),
        "Constrained within 1.5 times the ideal": (within(1.5), 7143, [7143, 4518, 298]),
        "Compromise with p = 2": (pose(mosp.Compromise, p=2), 0.8395703870, [7082, 4572, 296]),
        "Compromise with p = inf": (pose(mosp.Compromise, p=math.inf), 0.5919354839, evenest),
        "MinMaxDeviation": (pose(mosp.MinMaxDeviation), 0.3718338399, evenest),
    }
    return {name: Case(grid, *answer) for name, answer in known.items()}
