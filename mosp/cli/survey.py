"""Make the comparisons of `mosp compare`, and set out those of the seven in one table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from instances.errors import InputError
from instances.output.summary import Table, table_text
from instances.output.words import label, phrase
from instances.problems.base import PathProblem
from instances.problems.compromise import Compromise
from instances.problems.constrained import Constrained
from mosp import catalog
from mosp.cli.cases import Case
from mosp.harness import Comparison, compare, tables
from mosp.harness.answers import SKIPPED
from mosp.harness.comparison import Row
from mosp.harness.verdicts import Verdict
from mosp.progress import progress_line


@dataclass(frozen=True)
class Finding:
    """A case, how it came out, and the command that makes the same comparison."""

    case: Case
    comparison: Comparison
    command: str

    @property
    def name(self) -> str:
        return (self.case.formulation or "").upper()

    @property
    def disagrees(self) -> bool:
        return any(row.verdict == Verdict.DISAGREE for row in self.comparison.rows)


def survey(
    cases: Sequence[Case], solvers: Sequence[str], settings: dict[str, Any], progress: bool
) -> list[Finding]:
    """Compare each case. One that the network does not allow is skipped, unless all are."""
    findings, refusals = [], []
    with progress_line("comparing", progress and len(cases) > 1) as on_progress:
        for number, case in enumerate(cases, start=1):
            if on_progress:
                size = f"{case.network.num_nodes:,} nodes"
                on_progress(f"{case.formulation} on {size}, {number} of {len(cases)}")
            try:
                comparison = compare(
                    case.network,
                    case.problem,
                    case.methods or None,
                    solvers or ["highs"],
                    progress=progress and len(cases) == 1,
                    **settings,
                )
            except InputError as refusal:
                refusals.append(refusal)
                comparison = _skipped(case, str(refusal))
            command = catalog.compare_command(
                case.source, case.problem, case.methods, solvers, **settings
            )
            findings.append(Finding(case, comparison, command))
    if len(refusals) == len(cases):
        raise refusals[0]
    return findings


def _skipped(case: Case, reason: str) -> Comparison:
    rows = (
        Row(method, side, None, SKIPPED, Verdict.UNCHECKED, reason, None)
        for method, side in zip(case.methods, ("graph", "program"), strict=False)
    )
    return Comparison(case.problem, (), tuple(rows))


def as_text(findings: Sequence[Finding]) -> str:
    """One line for each formulation, size and solver, with the graph method beside it."""
    ordered = sorted(findings, key=lambda finding: finding.name)
    solvers = {row.solver for f in findings for row in f.comparison.rows if row.solver}
    header = ["model", "problem", "nodes", "objective", "graph", "program", "ratio", "verdict"]
    lines, verdicts = [header], []
    for finding in ordered:
        graph, *programs = finding.comparison.rows
        outcome = tables.outcome(graph.result)
        for program in programs:
            both = (graph.verdict, program.verdict)
            verdicts.append(Verdict.DISAGREE if Verdict.DISAGREE in both else program.verdict)
            solver = f" {label(program.solver)}" if program.solver and len(solvers) > 1 else ""
            lines.append(
                [
                    finding.name + solver,
                    _short(finding),
                    f"{finding.case.network.num_nodes:,}",
                    graph.status if outcome == "-" else outcome,
                    tables.time_of(graph),
                    tables.time_of(program),
                    tables.ratio(program, graph),
                    str(verdicts[-1]),
                ]
            )
    table = table_text(Table("", lines, [True, True, False, False, False, False, False, True]))
    remarks = [*_notes(ordered), tables.conclusion(verdicts, "comparison")]
    heading = "\n".join(map(tables.wrapped, _heading(findings, sorted(solvers))))
    return "\n\n".join([heading, table, "\n".join(map(tables.wrapped, remarks))])


def _short(finding: Finding) -> str:
    problem = finding.case.problem
    return problem.name() + (f" p={problem.p}" if isinstance(problem, Compromise) else "")


def _heading(findings: Sequence[Finding], solvers: list[str]) -> list[str]:
    made = next(finding for finding in findings if finding.comparison.criteria)
    source, problem = made.case.source, made.case.problem
    assert isinstance(problem, PathProblem)
    sizes = dict.fromkeys(
        "{rows}x{cols}".format(**f.case.source.options) for f in findings if not source.files
    )
    place = ", ".join(map(label, source.files)) or f"Terrain of {', '.join(sizes)} cells"
    targets = {getattr(finding.case.problem, "target", None) for finding in findings}
    target = "the far corner" if len(targets) > 1 else label(problem.target)
    return [
        f"Graph algorithms against Tarapata's formulations on {', '.join(map(label, solvers))}",
        f"{place}, from {label(problem.source)} to {target}",
        f"Criteria: {', '.join(map(label, made.comparison.criteria))}",
    ]


def _notes(findings: Sequence[Finding]) -> list[str]:
    notes: dict[str, list[str]] = {}
    several = len({finding.case.network.num_nodes for finding in findings}) > 1
    for finding in findings:
        problem, rows = finding.case.problem, finding.comparison.rows
        if isinstance(problem, Constrained) and problem.limits:
            unit = " times the ideal" if problem.relative else ""
            limits = f"minimises {label(problem.minimize)} within {phrase(problem.limits)}{unit}."
            notes[limits] = [finding.name]
        if rows[0].status == SKIPPED:
            notes.setdefault(f"skipped: {rows[0].reason}", []).append(finding.name)
            continue
        size = f" on {finding.case.network.num_nodes:,} nodes" if several else ""
        for note in tables.notes(finding.comparison):
            notes.setdefault(note, []).append(f"{finding.name}{size}")
    return [f"{', '.join(dict.fromkeys(names))}: {note}" for note, names in notes.items()]
