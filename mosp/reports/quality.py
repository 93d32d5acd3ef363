"""How good the inexact fronts are, and what each is measured against."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from instances.base.status import Status
from mosp.display.documents import charts
from mosp.display.documents.decimals import aligned, exact_places, fixed
from mosp.display.documents.document import Chart, Section, Table
from mosp.reports.cases import LEAST_SECONDS, by_method, case_of, grouped
from mosp.reports.keys import hashable, word
from mosp.reports.measures import COVERAGE, EPSILON, HYPERVOLUME, IGD_PLUS, mean
from mosp.reports.summaries import Runs, whole
from mosp.studies.records import Outcome
from mosp.studies.store import Row

Lines = Mapping[tuple[str, ...], Sequence[Row]]

_REFERENCES = {
    "exact": "the exact front",
    "union": "the nondominated points of all sound answers, since no front is exact",
}
_MEANING = (
    "Coverage is the share of the reference's points that a front holds. The front is within "
    "1 + ε of each of them. IGD+ is in criteria scaled to the reference, and HV is the share of "
    "its hypervolume."
)


def quality(runs: Runs) -> Iterator[Section]:
    """The means by method, if there are several cases, and then every front."""
    inexact = {p: [row for row in rows if row.get("quality")] for p, rows in runs.problems.items()}
    methods: Lines = {(p, m): alike for p in inexact for m, alike in by_method(inexact[p]).items()}
    if not methods:
        return
    fronts: dict[tuple[str, ...], list[Row]] = {}
    for problem, rows in inexact.items():
        cases = grouped(rows, case_of)
        several = len(cases) > len({instance for instance, _ in cases})
        for number, case in enumerate(cases.values(), start=1):
            name = case[0]["instance"] + f", {_query(case[0]) or number}" * several
            while any((problem, name, row["method"]) in fronts for row in case):
                name += "'"
            fronts |= {(problem, name, m): alike for m, alike in by_method(case).items()}
    tables = [_table(runs, "Quality of each inexact front", fronts, ("Instance", "Method"))]
    if len(fronts) > len(methods):
        tables.insert(0, _table(runs, "Mean quality of the inexact fronts", methods, ("Method",)))
    drawn = [_chart(runs, problem) for problem, rows in inexact.items() if rows]
    yield Section("Front quality", tables=tables, charts=drawn)


def _query(row: Row) -> str:
    ends = (row["problem_options"].get(end) for end in ("source", "target"))
    return " to ".join(
        f"({word(hashable(end))})" if isinstance(end, list) else word(end)
        for end in ends
        if end is not None
    )


def _table(runs: Runs, title: str, lines: Lines, labels: Sequence[str]) -> Table:
    def means(name: str) -> list[float]:
        return [mean([row["quality"][name] for row in alike]) for alike in lines.values()]

    def counts(values: Sequence[float]) -> list[str]:
        places = exact_places(values, 1)
        return [fixed(value, places) for value in values]

    columns: dict[object, list[str]] = {}
    if len(labels) == 1:
        columns["Cases"] = whole(len(grouped(alike, case_of)) for alike in lines.values())
    kinds = [sorted({row["quality"]["reference"] for row in alike}) for alike in lines.values()]
    used = sorted({kind for each in kinds for kind in each})
    reference = f"The reference is {_REFERENCES[used[0]]}."
    if len(used) > 1:
        columns["Reference"] = [each[0] if len(each) == 1 else "both" for each in kinds]
        reference = (
            f"The reference is {_REFERENCES['exact']}, or else a union: {_REFERENCES['union']}."
        )
    columns["Points"] = counts([mean([len(r["costs"]) for r in a]) for a in lines.values()])
    columns[COVERAGE.heading] = [fixed(100 * value, 1) for value in means("coverage")]
    columns[EPSILON.heading] = [fixed(100 * value, 2) for value in means("epsilon")]
    columns[IGD_PLUS.heading] = [fixed(value, 4) for value in means("igd_plus")]
    columns[f"HV ({HYPERVOLUME.unit.name})"] = [fixed(100 * v, 2) for v in means("hypervolume")]
    times = [statistics.fmean(map(_seconds, alike)) for alike in lines.values()]
    columns[f"Time ({runs.time.name})"] = aligned([time * runs.time.factor for time in times])
    return runs.table(title, list(lines), columns, f"{reference} {_MEANING}", labels)


def _seconds(row: Row) -> float:
    return max(row["seconds"].get("total", 0), LEAST_SECONDS)


def _chart(runs: Runs, problem: str) -> Chart:
    """The exact fronts of the same cases are drawn too, as what an inexact one saves on."""
    cases = {case_of(row) for row in runs.problems[problem] if row.get("quality")}
    fronts: dict[str, list[charts.Front]] = {}
    for row in runs.problems[problem]:
        is_exact = row["status"] == Status.OPTIMAL and row["outcome"] != Outcome.WRONG
        if case_of(row) in cases and (row.get("quality") or is_exact):
            shares = ((row["quality"] or {}).get(name, 1) for name in ("coverage", "hypervolume"))
            fronts.setdefault(row["method"], []).append(charts.Front(_seconds(row), *shares))
    caption = (
        f"Quality against time{runs.about(problem)}: the share of the reference's points, and of "
        "its hypervolume. A small mark is a run, and a large one a method's mean."
    )
    draw = partial(charts.quality_against_time, fronts, runs.series, runs.time)
    return Chart(caption, draw, runs.heading(problem))
