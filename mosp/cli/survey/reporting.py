"""What `mosp compare` found, as the table and the figure of a study's report."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from instances.base.errors import InputError
from instances.base.status import FAILED, SKIPPED
from instances.problems.base import comparison
from mosp import catalog
from mosp.display.documents.document import Chart, Document, Section
from mosp.display.documents.drawing import save_chart
from mosp.display.documents.writing import write
from mosp.display.survey import Finding, formulation_notes
from mosp.reports import programs
from mosp.reports.grids import Grid, grids
from mosp.reports.labels import proper_name
from mosp.reports.main_charts import main_charts
from mosp.reports.main_table import main_table
from mosp.reports.quality import quality
from mosp.reports.study import gathered
from mosp.reports.troubles import agreement
from mosp.reports.wording import listed, of_option
from mosp.studies.records import Outcome, storable
from mosp.studies.store import Row

_OF_PROGRAMS = ("relax", "proof", "formulation")


class Report:
    """`settings` are the keywords that each comparison was given."""

    def __init__(
        self, findings: Sequence[Finding], settings: Mapping[str, Any], by: object, show: object
    ) -> None:
        self._findings, self._settings = findings, settings
        self._rows = [
            run
            for number, finding in enumerate(findings)
            for row in finding.comparison.rows
            for run in _repeated(as_stored(finding, row, number, settings), row)
        ]
        self._grids = [self._explained(grid) for grid in grids(self._rows, by, show)]

    def write(self, table: str | None, plot: str | None) -> None:
        if table:
            write(self._document(), [table])
        if plot:
            save_chart(self._chart(), plot)

    def _document(self) -> Document:
        runs = gathered(self._rows)
        results = Section("Results", tables=[main_table(grid) for grid in self._grids])
        others = [*quality(runs), *programs.claims(runs, [])]
        sections = [results, *(dataclasses.replace(section, charts=()) for section in others)]
        return Document("mosp compare", agreement(self._rows), sections)

    def _chart(self) -> Chart:
        """The first figure."""
        for grid in self._grids:
            for chart in main_charts(grid, _graph_side_first(grid), headed=len(self._grids) > 1):
                return chart
        raise InputError("There is nothing to plot: no run has the figure, or there are too many.")

    def _explained(self, grid: Grid) -> Grid:
        sentences = list(grid.settings)
        if self._findings[0].name:
            sentences += formulation_notes(self._findings)
            if options := _program_options(self._settings):
                sentences.append(f"The programs have {listed(options)}.")
        return dataclasses.replace(grid, settings=sentences)


def _graph_side_first(grid: Grid) -> list[str]:
    """The first series has the colour of the graph side in the picture of one comparison."""
    columns = (column for cells in grid.cells.values() for column in cells.items())
    return [str(method) for method, runs in columns if runs[0].row["side"] == "graph"][:1]


def _program_options(settings: Mapping[str, Any]) -> list[str]:
    ours = [of_option(key, settings[key]) for key in _OF_PROGRAMS if key in settings]
    of_solver = settings.get("solver_options", {}).items()
    return ours + [of_option(key, value, ours=False) for key, value in of_solver]


def _outcome(row: comparison.Row) -> Outcome:
    if row.status == SKIPPED:
        return Outcome.SKIPPED
    if row.verdict == comparison.Verdict.DISAGREE:
        return Outcome.CRASHED if row.status == FAILED else Outcome.WRONG
    return Outcome.OVERRAN if row.stopped else Outcome.FINISHED


def _repeated(run: Row, row: comparison.Row) -> Iterator[Row]:
    """A run for each repeat, as in a study. One that was stopped or wrong stands for them all."""
    if run["outcome"] != Outcome.FINISHED or not row._repeats:
        yield run
        return
    for number, repeat in enumerate(row._repeats, start=1):
        yield run | {"repeat": number, "seconds": repeat.seconds, "stats": repeat.stats}


def as_stored(
    finding: Finding, row: comparison.Row, number: int, settings: Mapping[str, Any]
) -> Row:
    """The fields of a study's run that a report reads. The seven share their columns' names."""
    problem, result, title = finding.comparison.problem, row.result, None
    if finding.name:
        title = proper_name(row.solver) if row.solver else "Graph algorithm"
    measured = (
        dataclasses.asdict(row.quality) | {"reference": row.quality_reference}
        if row.quality
        else {}
    )
    limit = settings["time_limit"]
    evidence = result and {
        "size": row.points,
        "longest": getattr(problem, "longest", False),
        "walked": bool(result.paths),
    }
    return {
        "case_key": str(number),
        "instance": finding.instance,
        "instance_options": storable(finding.arguments),
        "num_nodes": finding.network.num_nodes,
        "num_arcs": finding.network.num_arcs,
        "problem": problem.name(),
        "problem_name": finding.name or None,
        "problem_options": storable(catalog.stated_fields(problem)),
        "variant": settings.get("variant"),
        "method": title or row.label,
        "method_name": row.method,
        "method_title": title,
        "method_options": storable(row._options),
        "side": row.side,
        "solver": row.solver,
        "time_limit": limit if limit < float("inf") else None,
        "memory_limit": None,
        "threads": None,
        "repeat": 1,
        "position": number,
        "outcome": _outcome(row),
        "status": row.status,
        "verdict": row.verdict,
        "reason": None,
        "verdict_reason": row.reason,
        "objective": result and result.objective,
        "bound": result and result.bound,
        "costs": storable(result.costs) if result else [],
        "seconds": dict(result.seconds) if result else {},
        "stats": dict(result.stats) if result else {},
        "evidence": evidence,
        "claim": row.claim,
        "claim_bound": row.claim_bound,
        "refutation": row.refutation,
        "quality": measured,
        "versions": {},
        "machine": {},
    }
