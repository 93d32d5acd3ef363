"""Make the comparisons of `mosp compare`."""

from collections.abc import Sequence
from typing import Any

from instances.base.errors import InputError
from instances.base.status import SKIPPED
from instances.problems.base.comparison import Row, Verdict
from mosp import catalog
from mosp.cli.survey.cases import Case
from mosp.display.progress import progress_line
from mosp.display.survey import Finding
from mosp.harness import Comparison, compare
from mosp.harness.sweeps import spelled


def survey(
    cases: Sequence[Case],
    solvers: Sequence[str],
    settings: dict[str, Any],
    commands: dict[str, Any],
    progress: bool,
) -> list[Finding]:
    """Compare each case. A formulation that the network does not allow is skipped, unless all are.

    `commands` holds the flag --command, and those that go with it.
    """
    findings, refusals = [], []
    own = [commands | {"command": line} for line in commands.get("command", ())]
    named: dict[str, Any] = {"solvers": solvers} if solvers else {}

    def entry(method: str) -> str | dict[str, Any]:
        is_heuristic = commands.get("heuristic") and is_function(method)
        return {"method": method, "heuristic": True} if is_heuristic else method

    with progress_line("comparing", progress and len(cases) > 1) as on_progress:
        for number, case in enumerate(cases, start=1):
            if on_progress:
                size = f"{case.network.num_nodes:,} nodes"
                on_progress(
                    f"{case.formulation or case.problem.name()} on {size}, {number} of {len(cases)}"
                )
            try:
                comparison = compare(
                    case.network,
                    case.problem,
                    [*map(entry, case.methods), *own] or None,
                    progress=progress and len(cases) == 1,
                    **named,
                    **settings,
                )
            except InputError as refusal:
                if not case.formulation:
                    raise
                refusals.append(refusal)
                comparison = _skipped(case, str(refusal))
            command = catalog.compare_command(
                case.source, case.problem, case.methods, solvers, **settings, **commands
            )
            findings.append(finding_of(case, comparison, command))
    if len(refusals) == len(cases):
        raise refusals[0]
    return findings


def is_function(method: str) -> bool:
    return ":" in method


def finding_of(case: Case, comparison: Comparison, command: str) -> Finding:
    name = (case.formulation or "").upper()
    return Finding(name, case.network, *_place(case.source), comparison, command)


def _place(source: catalog.Source) -> tuple[str, dict[str, Any]]:
    """A network's name and keys, as a study gives them."""
    if source.generate is None:
        return " + ".join(source.files), {"files": list(source.files), **source.options}
    name = " ".join([source.generate, *spelled(source.options)])
    return name, {"generate": source.generate, **source.options}


def _skipped(case: Case, reason: str) -> Comparison:
    rows = (
        Row(method, side, None, SKIPPED, Verdict.UNCHECKED, reason, None)
        for method, side in zip(case.methods, ("graph", "program"), strict=False)
    )
    return Comparison(case.problem, (), tuple(rows))
