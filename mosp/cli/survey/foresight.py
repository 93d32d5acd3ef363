"""Refuse a misspelt `--by` or `--show` before the runs, from the columns that they can have."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any

from instances.base.errors import InputError, show
from instances.base.status import Status
from instances.problems.base.comparison import Comparison, Row, Verdict
from mosp.cli.survey.cases import Case
from mosp.cli.survey.reporting import as_stored
from mosp.cli.survey.running import finding_of
from mosp.reports.columns import Run, names_in, tabulated
from mosp.reports.keys import chosen_keys

_MEASURED = ("stats_", "seconds_", "quality_")
"""Only the runs tell which columns begin so."""

_FIGURES = (
    *("seconds", "time", "gap", "root_gap", "objective", "bound", "points"),
    *("coverage", "epsilon", "igd_plus", "hypervolume", "reference"),
    *("ideal", "build", "transfer", "solve", "tie_break", "search", "bounds", "wall"),
    *("nodes", "arcs", "nonzeros", "variables", "constraints", "solves", "iterations"),
    *("solver_variables", "solver_constraints", "solver_seconds", "root_bound", "raw_objective"),
    *("paths_generated", "arcs_kept", "rounds", "plain_solves", "searches", "scanned", "front"),
    *("labels_made", "labels_settled", "labels_expanded", "nodes_scanned", "dominance_checks"),
)
"""The usual ones, by their short names. A method may have others."""


def check_names(
    cases: Sequence[Case], settings: Mapping[str, Any], by: str | None, figures: str | None
) -> None:
    """`settings` are the keywords of each comparison. A column that stays empty is told later."""
    runs = _foreseen(cases, settings)
    if by and (keys := [name for name in names_in("by", by) if not name.startswith(_MEASURED)]):
        chosen_keys(keys, runs)
    known = {*_FIGURES, *(column for run in runs for column in run.columns)}
    for name in names_in("show", figures) if figures else ():
        if name.replace("-", "_") in known or name.startswith(_MEASURED):
            continue
        if near := difflib.get_close_matches(name, _FIGURES, n=1, cutoff=0.7):
            raise InputError(
                f"--show names {show(name)}. Did you mean {show(near[0])}? If it is a method's "
                "own counter, put stats_ before it."
            )


def _foreseen(cases: Sequence[Case], settings: Mapping[str, Any]) -> list[Run]:
    """A run of each case, with something in every column."""
    row = Row("", "program", "", Status.UNKNOWN, Verdict.UNCHECKED, "", None, _options=settings)
    findings = (finding_of(case, Comparison(case.problem, (), (row,)), "") for case in cases)
    runs = tabulated([as_stored(each, row, k, settings) for k, each in enumerate(findings)])
    return [
        Run(run.row, {name: "" if cell is None else cell for name, cell in run.columns.items()})
        for run in runs
    ]
