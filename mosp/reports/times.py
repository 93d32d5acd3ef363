"""How many runs each method solved, and how its times compare over all cases."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from instances.base.status import Status
from mosp.display.documents import charts
from mosp.display.documents.decimals import aligned
from mosp.display.documents.document import Chart, Section
from mosp.display.words import counted
from mosp.reports.cases import by_method, compared, performance_ratios, shifted_geometric_mean
from mosp.reports.summaries import Runs, whole
from mosp.studies.records import Outcome
from mosp.studies.store import Row

_COUNTED = ("Solved", "Inexact", "Time limit", "Memory limit", "Crashed", "Wrong")


def _counted_as(row: Row) -> str:
    if row["outcome"] == Outcome.FINISHED:
        return "Solved" if row["status"] in (Status.OPTIMAL, Status.INFEASIBLE) else "Inexact"
    if row["outcome"] == Outcome.OVERRAN:
        return "Memory limit" if row["status"] == Status.MEMORY_LIMIT else "Time limit"
    return row["outcome"].capitalize()


def solved(runs: Runs) -> Iterator[Section]:
    counts = {
        (title, method): Counter(map(_counted_as, alike))
        for title, rows in runs.problems.items()
        for method, alike in by_method(rows).items()
    }
    columns = {"Runs": whole(count.total() for count in counts.values())}
    for kind in _COUNTED:
        if kind == "Solved" or any(count[kind] for count in counts.values()):
            columns[kind] = whole(count[kind] for count in counts.values())
    note = "A solved run proved its answer optimal, or the problem infeasible, within the limits."
    if "Inexact" in columns:
        note += " An inexact one is heuristic, approximate, relaxed or without a proof."
    if counts:
        yield Section("Solved", tables=[runs.table("Runs by outcome", list(counts), columns, note)])


def times(runs: Runs, shift: float) -> Iterator[Section]:
    every = [compared(title, rows) for title, rows in runs.problems.items()]
    groups = [group for group in every if group.attempts]
    if not groups:
        return
    lines = {(group.title, m): took for group in groups for m, took in group.attempts.items()}
    means = {
        line: shifted_geometric_mean((attempt.seconds for attempt in attempts), shift)
        for line, attempts in lines.items()
    }
    least = {g.title: min(means[g.title, method] for method in g.attempts) for g in groups}
    columns = {
        "Cases": whole(map(len, lines.values())),
        "Answered": whole(sum(each.answered for each in took) for took in lines.values()),
        f"Time ({runs.time.name})": aligned([each * runs.time.factor for each in means.values()]),
        "Ratio": aligned([mean / least[title] for (title, _), mean in means.items()]),
    }
    note = "A case counts at the median of its repeats, and the ratio is to the fastest method."
    if columns["Cases"] != columns["Answered"]:
        note += (
            " A run without a right answer counts at its time limit, or at the problem's longest "
            "time if it has no limit."
        )
    for group in every:
        if group.left_out:
            cases = counted(group.left_out, "case")
            note += f" Left out of {group.title}: {cases} that not every method ran."
    title = f"Shifted geometric mean times (shift {shift:g} s)"
    yield Section("Times", tables=[runs.table(title, list(lines), columns, note)])

    profiles = [
        Chart(
            f"Performance profile{runs.about(g.title)}: the share of the "
            f"{counted(g.cases, 'case')} that a method answered within a multiple of the fastest "
            "method's time.",
            partial(charts.profile, performance_ratios(g), g.cases, runs.series),
            runs.heading(g.title),
        )
        for g in groups
        if len(g.attempts) > 1
    ]
    if profiles:
        yield Section("Performance profiles", charts=profiles)
    growth = [
        Chart(
            f"Geometric mean time against the number of arcs{runs.about(g.title)}.",
            partial(charts.time_against_size, g.attempts, runs.series, runs.time),
            runs.heading(g.title),
        )
        for g in groups
        if len({attempt.arcs for took in g.attempts.values() for attempt in took}) > 1
    ]
    if growth:
        yield Section("Time against size", charts=growth)
