"""What `mosp compare` found, as one table and as a file."""

import csv
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from instances.base.files import replacing
from instances.base.status import SKIPPED
from instances.formats.spreadsheets import spreadsheet_text
from instances.network import Network
from instances.problems.base.comparison import Comparison, Verdict
from instances.problems.base.query import PathProblem
from instances.problems.compromise import Compromise
from instances.problems.constrained import Constrained
from mosp.display import comparison as tables
from mosp.display.plain import plain
from mosp.display.summary import Table, table_text
from mosp.display.words import label, phrase


@dataclass(frozen=True)
class Finding:
    """A comparison, where its network comes from, and the command that repeats it."""

    name: str
    network: Network
    instance: str
    arguments: Mapping[str, Any]
    """`files` or `generate`, and their options."""
    comparison: Comparison
    command: str

    @property
    def disagrees(self) -> bool:
        return any(row.verdict == Verdict.DISAGREE for row in self.comparison.rows)


def as_text(findings: Sequence[Finding]) -> str:
    """The seven in one table, or else a table for each network."""
    if findings[0].name:
        return _seven_as_text(findings)
    if len(findings) == 1:
        return tables.as_text(findings[0].comparison)
    return "\n\n".join(f"{label(f.instance)}\n{tables.as_text(f.comparison)}" for f in findings)


def _seven_as_text(findings: Sequence[Finding]) -> str:
    """One line for each formulation, size and solver, with the graph method beside it."""
    ordered = sorted(findings, key=lambda finding: finding.name)
    solvers = {row.solver for f in findings for row in f.comparison.rows if row.solver}
    header = ["method", "problem", "nodes", "objective", "graph", "program", "ratio", "verdict"]
    swept = _swept(findings)
    lines, verdicts = [[*header[:2], *swept, *header[2:]]], []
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
                    *(str(finding.arguments[key]) for key in swept),
                    f"{finding.network.num_nodes:,}",
                    graph.status if outcome == "-" else outcome,
                    tables.time_of(graph),
                    tables.time_of(program),
                    tables.ratio(program, graph),
                    str(verdicts[-1]),
                ]
            )
    table = table_text(Table("", lines, [True, True, *[False] * (5 + len(swept)), True]))
    remarks = [*_notes(ordered), tables.conclusion(verdicts, "comparison")]
    heading = "\n".join(map(tables.wrapped, _heading(findings, sorted(solvers))))
    return "\n\n".join([heading, table, "\n".join(map(tables.wrapped, remarks))])


def _swept(findings: Sequence[Finding]) -> list[str]:
    """The generator's arguments that vary, unless the number of nodes tells the networks apart."""
    if len({f.network.num_nodes for f in findings}) == len({f.instance for f in findings}):
        return []
    first = findings[0].arguments
    return [key for key in first if any(f.arguments[key] != first[key] for f in findings)]


def formulation_notes(findings: Sequence[Finding]) -> list[str]:
    """The problem of each of the seven, in sentences."""
    problems: dict[str, dict[str, None]] = {}
    for finding in findings:
        problems.setdefault(_short(finding), {})[finding.name] = None
    listed = ", ".join(f"{problem} ({', '.join(names)})" for problem, names in problems.items())
    limits = {f"{f.name} {words}" for f in findings if (words := _limits(f))}
    return [f"Tarapata's formulations solve {listed}.", *sorted(limits)]


def _limits(finding: Finding) -> str | None:
    problem = finding.comparison.problem
    if not (isinstance(problem, Constrained) and problem.limits):
        return None
    unit = " times the ideal" if problem.relative else ""
    return f"minimises {label(problem.minimize)} within {phrase(problem.limits)}{unit}."


def _short(finding: Finding) -> str:
    problem = finding.comparison.problem
    return problem.name() + (f" p={problem.p}" if isinstance(problem, Compromise) else "")


def _heading(findings: Sequence[Finding], solvers: list[str]) -> list[str]:
    made = next(finding for finding in findings if finding.comparison.criteria)
    problem = made.comparison.problem
    assert isinstance(problem, PathProblem)
    if "files" in made.arguments:
        place = ", ".join(map(label, made.arguments["files"]))
    else:
        sizes = dict.fromkeys("{rows}x{cols}".format(**f.arguments) for f in findings)
        place = f"Terrain of {', '.join(sizes)} cells"
    targets = {getattr(finding.comparison.problem, "target", None) for finding in findings}
    target = "the far corner" if len(targets) > 1 else label(problem.target)
    return [
        f"Graph algorithms against Tarapata's formulations on {', '.join(map(label, solvers))}",
        f"{place}, from {label(problem.source)} to {target}",
        f"Criteria: {', '.join(map(label, made.comparison.criteria))}",
    ]


def _notes(findings: Sequence[Finding]) -> list[str]:
    notes: dict[str, list[str]] = {}
    several = len({finding.network.num_nodes for finding in findings}) > 1
    for finding in findings:
        rows = finding.comparison.rows
        if limits := _limits(finding):
            notes[limits] = [finding.name]
        if rows[0].status == SKIPPED:
            notes.setdefault(f"skipped: {rows[0].reason}", []).append(finding.name)
            continue
        size = f" on {finding.network.num_nodes:,} nodes" if several else ""
        for note in tables.notes(finding.comparison):
            notes.setdefault(note, []).append(f"{finding.name}{size}")
    return [f"{', '.join(dict.fromkeys(names))}: {note}" for note, names in notes.items()]


def _sizes(finding: Finding) -> dict[str, int]:
    return {"num_nodes": finding.network.num_nodes, "num_arcs": finding.network.num_arcs}


def entry(finding: Finding) -> dict[str, Any]:
    origin = {"command": finding.command, "instance": finding.instance}
    return {**finding.comparison.to_dict(), **_sizes(finding), **origin}


def write(path: str, document: dict[str, Any], findings: Sequence[Finding]) -> None:
    with (
        replacing(path) as draft,
        draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream,
    ):
        if PurePath(path).suffix.lower() == ".json":
            json.dump(plain(document), stream, indent=2, allow_nan=False)
            return
        records = [
            {**_sizes(finding), **record, "command": finding.command, "instance": finding.instance}
            for finding in findings
            for record in tables.flat_records(finding.comparison)
        ]
        lines = [list(records[0]), *(map(_cell, record.values()) for record in records)]
        csv.writer(stream).writerows(lines)


def _cell(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list) else spreadsheet_text(value)
