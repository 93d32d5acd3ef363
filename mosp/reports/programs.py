"""What a study says of its programs: their phases, their relaxations and their solvers' claims."""

import statistics
from collections.abc import Iterator
from functools import partial

from instances.base.run import PROGRAM_PHASES
from instances.base.status import Status
from mosp.display.documents import charts
from mosp.display.documents.decimals import aligned, fixed
from mosp.display.documents.document import Chart, Finding, Section
from mosp.reports.cases import by_method, case_of, grouped, is_relaxation
from mosp.reports.summaries import Runs, whole
from mosp.studies.gaps import with_gaps
from mosp.studies.records import Outcome

_PHASE_NAMES = {"ideal": "Ideal point", "tie_break": "Tie-break"}
_TIGHT = 1e-6


def phases(runs: Runs) -> Iterator[Section]:
    totals, shares, drawn = {}, {}, []
    for problem, rows in runs.problems.items():
        timed = [row for row in rows if row["side"] == "program" and row["seconds"].get("total")]
        for method, alike in by_method(timed).items():
            total = totals[problem, method] = sum(row["seconds"]["total"] for row in alike)
            share = {
                _PHASE_NAMES.get(phase, phase.capitalize()): 100
                * sum(row["seconds"].get(phase, 0) for row in alike)
                / total
                for phase in PROGRAM_PHASES
            }
            shares[problem, method] = share | {"Other": max(0, 100 - sum(share.values()))}
        if bars := {method: share for (of, method), share in shares.items() if of == problem}:
            caption = f"The programs' time by phase{runs.about(problem)}."
            drawn.append(Chart(caption, partial(charts.phases, bars), runs.heading(problem)))
    if not shares:
        return
    columns: dict[object, list[str]] = {"Total (s)": aligned(list(totals.values()))}
    for name in next(iter(shares.values())):
        if max(column := [share[name] for share in shares.values()]) >= charts.LEAST_SHARE:
            columns["Share of the time (%)", name] = [fixed(value, 1) for value in column]
    note = "The sum of all runs of each program."
    if any(row["outcome"] == Outcome.OVERRAN for rows in runs.problems.values() for row in rows):
        note += " The time of a run that was killed counts as other."
    table = runs.table("Time by phase", list(shares), columns, note)
    yield Section("Where the programs' time goes", tables=[table], charts=drawn)


def relaxations(runs: Runs) -> Iterator[Section]:
    cases, gaps = {}, {}
    for problem, rows in runs.problems.items():
        for method, alike in by_method(filter(is_relaxation, with_gaps(rows))).items():
            ended = [row for row in alike if row["outcome"] == Outcome.FINISHED]
            found = {case_of(row): row["gap"] for row in ended}
            cases[problem, method] = len(grouped(alike, case_of))
            gaps[problem, method] = [each for each in found.values() if each is not None]
    if not gaps:
        return
    columns: dict[object, list[str]] = {
        "Cases": whole(cases.values()),
        "Measured": whole(map(len, gaps.values())),
        "Tight": whole(sum(each < _TIGHT for each in found) for found in gaps.values()),
    }
    for name, of in (("Mean", statistics.fmean), ("Largest", max)):
        columns["Gap (%)", name] = [fixed(100 * of(f) if f else None, 2) for f in gaps.values()]
    note = (
        "The distance from the linear relaxation's bound to the optimum, as a share of the "
        "optimum. It is measured where both are known, and tight where it is under 0.0001%."
    )
    table = runs.table("LP relaxation gaps", list(gaps), columns, note)
    yield Section("Relaxation gaps", tables=[table])


def claims(runs: Runs, refuted: list[Finding]) -> Iterator[Section]:
    lines = {
        (problem, method): alike
        for problem, rows in runs.problems.items()
        for method, alike in by_method(row for row in rows if row.get("claim")).items()
    }
    if not lines:
        return
    ends = (Status.OPTIMAL, Status.INFEASIBLE)
    said = [[row["claim"] for row in alike] for alike in lines.values()]
    columns: dict[object, list[str]] = {
        "Runs": whole(map(len, said)),
        **{
            ("The solver said", end.capitalize()): whole(s.count(end) for s in said) for end in ends
        },
        ("The solver said", "Stopped"): whole(sum(each not in ends for each in s) for s in said),
        "Refuted": whole(sum(bool(r["refutation"]) for r in alike) for alike in lines.values()),
    }
    note = (
        "These runs solved the model once, with no proof. A claim is refuted where another "
        "answer's path beats the solver's optimum or bound, or shows that the problem is feasible."
    )
    table = runs.table("Solvers' claims", list(lines), columns, note)
    yield Section("Claims without a proof", findings=refuted, tables=[table])
