"""The figures that the main table shows: what each is called, and which end of it is best."""

import dataclasses
import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from mosp.display.documents.decimals import Unit, exact_places, places_for
from mosp.reports.columns import Run, filled, find_columns, names_in, not_found, short_name
from mosp.reports.keys import is_number
from mosp.studies.records import Outcome
from mosp.studies.store import Row

LEAST, GREATEST = 1, -1
NO_UNIT = Unit("", 1)

_PREFIXES = ("stats_", "quality_", "seconds_", "num_")


@dataclass(frozen=True)
class Measure:
    column: str
    name: str
    unit: Unit = NO_UNIT
    best: int = 0
    """`LEAST`, `GREATEST`, or 0 where neither is better."""
    is_effort: bool = False
    """Whether a run that was stopped would have needed more of it."""
    meaning: str = ""

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit.name})" if self.unit.name else self.name

    def of(self, run: Run) -> Any:
        """A run that met a limit counts at its time limit."""
        value = run.columns.get(self.column)
        if self.column == "seconds" and run.row["outcome"] == Outcome.OVERRAN:
            value = run.row["time_limit"] or value
        return value * self.unit.factor if is_number(value) else value

    def places(self, means: Sequence[float], values: Iterable[float]) -> int:
        """The decimals of a column of `means`, of which `values` are the runs."""
        if self.unit is PERCENT:
            return 2
        if self.unit.name:
            return places_for(means)
        if all(value == math.inf or value % 1 == 0 for value in values):
            return exact_places(means, min(1, places_for(means)))
        return exact_places(means, places_for(means, 3 if self.is_effort else 5))


PERCENT = Unit("%", 100)
MULTIPLES = (Unit("millions", 1e-6), Unit("thousands", 1e-3))
COVERAGE = Measure("quality_coverage", "Coverage", PERCENT, GREATEST)
EPSILON = Measure("quality_epsilon", "ε", PERCENT, LEAST)
IGD_PLUS = Measure("quality_igd_plus", "IGD+", best=LEAST)
HYPERVOLUME = Measure("quality_hypervolume", "Hypervolume", PERCENT, GREATEST)

_KNOWN = (
    Measure(
        "gap",
        "Gap",
        PERCENT,
        LEAST,
        meaning="The gap is between a run's bound and its objective, or between either and the "
        "optimum.",
    ),
    Measure(
        "root_gap",
        "Root gap",
        PERCENT,
        LEAST,
        meaning="The root gap lies between the bound at the root node and the optimum.",
    ),
    *(COVERAGE, EPSILON, IGD_PLUS, HYPERVOLUME),
    Measure("stats_nodes", "B&B nodes", best=LEAST, is_effort=True),
)
_NO_EFFORT = (
    *("root_bound", "raw_objective", "extreme", "front", "nonzeros", "variables", "constraints"),
    *("solver_variables", "solver_constraints"),
)


def time_unit(rows: Iterable[Row]) -> Unit:
    """Milliseconds where some runs are very short and none is long."""
    times = [
        row["time_limit"] or seconds if row["outcome"] == Outcome.OVERRAN else seconds
        for row in rows
        if (seconds := row["seconds"].get("total"))
    ]
    return Unit("ms", 1000) if times and min(times) < 0.01 and max(times) < 30 else Unit("s", 1)


def chosen_measures(show: object, runs: Sequence[Run]) -> list[Measure]:
    known, columns = filled(runs), []
    for name in names_in("show", show):
        wanted = "seconds" if name == "time" else name
        # The network's nodes are `num_nodes`, also where no solver counted any.
        prefixes = _PREFIXES[:1] if name == "nodes" else _PREFIXES
        if not (found := find_columns(wanted, known, prefixes)):
            figures = ("seconds", "gap", "root_gap", "objective", "bound", "points", *_PREFIXES[:3])
            likely = [short_name(c, _PREFIXES) for c in known if c.startswith(figures)]
            raise not_found("show", name, likely, known)
        columns += found
    unit = time_unit(run.row for run in runs)
    return [_scaled(measure_of(column, unit), runs) for column in dict.fromkeys(columns)]


def _scaled(measure: Measure, runs: Sequence[Run]) -> Measure:
    """A counter that reaches millions goes in thousands or millions, if no run has fewer."""
    counts = [count for run in runs if is_number(count := measure.of(run))]
    if measure.is_effort and not measure.unit.name and max(counts, default=0) >= 1e6:
        for unit in MULTIPLES:
            if min(counts) * unit.factor >= 1:
                return dataclasses.replace(measure, unit=unit)
    return measure


def measure_of(column: str, time: Unit) -> Measure:
    if known := [measure for measure in _KNOWN if measure.column == column]:
        return known[0]
    name = short_name(column, _PREFIXES)
    if "seconds" in column.split("_"):
        words = [word for word in name.split("_") if word != "seconds"]
        return Measure(column, " ".join([*words, "time"]).capitalize(), time, LEAST, True)
    is_effort = column.startswith("stats_") and name not in _NO_EFFORT
    best = {"objective": LEAST, "bound": GREATEST, "stats_root_bound": GREATEST}.get(column, 0)
    return Measure(
        column, name.replace("_", " ").capitalize(), best=best or is_effort, is_effort=is_effort
    )


def mean(values: Sequence[float]) -> float:
    """Equal values keep every digit, however large they are."""
    return values[0] if len(set(values)) == 1 else statistics.fmean(values)


def deviation(values: Sequence[float]) -> float | None:
    """The sample's standard deviation, where it has one."""
    return statistics.stdev(values) if values[1:] and all(map(math.isfinite, values)) else None
