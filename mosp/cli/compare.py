"""`mosp compare`."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Annotated, Any

import typer

from instances.base.errors import InputError
from instances.base.spelling import flag_of
from instances.problems.base.comparison import Verdict, all_agree
from instances.problems.likely_shortest import LikelyShortest
from instances.problems.mean_variance import MeanVariance
from mosp import catalog
from mosp.cli import flags, values
from mosp.cli.asking import METHODS, Asking
from mosp.cli.flags import flag, given, with_groups
from mosp.cli.survey import lists
from mosp.cli.survey.cases import Case, cases_on, terrain_cases
from mosp.cli.survey.running import is_function, survey
from mosp.cli.targets import PICTURES, check_target
from mosp.cli.terminal import Exit, say, say_json, tell
from mosp.display.comparison import conclusion
from mosp.display.survey import as_text, entry, write
from mosp.harness.sweeps import sweep

EPILOG = METHODS

TIME_LIMIT = 60

_TABLES = ("tex", "md")

_own = functools.partial(flag, "Any executable as a method")


@dataclass(frozen=True)
class Commands:
    """Executables to run as methods. The other flags hold for each of them."""

    command: Annotated[
        list[str] | None,
        _own("TEXT", 'Its command, such as "./solver {graph} {source} {target}". Repeat it.'),
    ] = None
    parse: Annotated[
        str | None,
        _own(
            "MODULE:FUNCTION",
            "Your function that reads its output, unless that is a line of costs for each path.",
        ),
    ] = None
    heuristic: Annotated[
        bool | None,
        _own(
            None,
            "Its answers, and those of your own functions, need not be optimal.",
            "--heuristic",
        ),
    ] = None
    depends: Annotated[Any, _own("A,B", "Files that it needs.", parser=values.names)] = None
    first_node: Annotated[int | None, _own("N", "0 if it counts nodes from 0, not 1.")] = None

    def checked(self, methods: Sequence[str]) -> dict[str, Any]:
        """The flags that were typed, each of which must have something to hold for."""
        typed, has_function = given(self), any(map(is_function, methods))
        for key in () if self.command else typed:
            if key != "heuristic":
                raise InputError(f"{flag_of(key)} is for a command. Give --command too.")
            if not has_function:
                raise InputError(
                    "--heuristic is for your own methods. Give --command too, or --method "
                    "module:function."
                )
        return typed


@with_groups
def compare(
    *,
    asking: Asking,
    method: Annotated[
        list[str] | None,
        flag(
            "Running",
            "NAME",
            "graph, program, programs, enumerate, a method below, or your own module:function. "
            "Repeat it, or give a list.",
            "--method",
            "--methods",
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        flag(
            "Running",
            "NAME",
            "For programs; by default highs. Repeat it, or give a list.",
            "--solver",
            "--solvers",
        ),
    ] = None,
    variant: Annotated[
        str | None,
        flag(
            "Options of single methods",
            "MODULE:FUNCTION",
            "Programs: your function that changes the model into another problem.",
        ),
    ] = None,
    repeats: Annotated[int | None, flag("Running", "N", "Timed runs; the median counts.")] = None,
    limits: flags.Limits,
    progress: flags.Progress = True,
    tuning: flags.Tuning,
    commands: Commands,
    json: flags.Json = False,
    out: Annotated[
        str | None,
        flag("Output", "FILE", "The runs as .csv or .json; a table as .tex or .md.", "--out", "-o"),
    ] = None,
    by: Annotated[
        str | None,
        flag("Output", "A,B", "The rows of the .tex or .md table, such as cols,problem."),
    ] = None,
    show: Annotated[
        str | None,
        flag("Output", "A,B", "The figures of that table and of the plot, such as seconds,nodes."),
    ] = None,
    plot: flags.Plot = None,
    reading: flags.Reading,
    generate: Annotated[
        str | None,
        flag("Generating", "KIND", f"In place of a file: {', '.join(catalog.GENERATORS)}."),
    ] = None,
    generating: lists.Generating,
    adding: flags.Adding,
) -> None:
    """Solve with programs and with graph algorithms, check each by the other, and time them.

    With no file: the seven formulations, LP1 to NP3, on terrain grids.

    With a file and no --problem: the file's own problem, or else the seven.

    Example: mosp compare roads.csv --from Bern --to Chur --problem compromise --p 2

    Example: mosp compare --rows 6 --cols 10,20,40 --solver highs,cbc --out table.tex
    """
    check_target(out, reading.files or (), ("csv", "json", *_TABLES))
    check_target(plot, reading.files or (), PICTURES)
    is_table = bool(out) and PurePath(out or "").suffix.lower()[1:] in _TABLES
    if (by or show) and not (is_table or plot):
        raise InputError("--by and --show shape a table or a plot. Add --out table.tex or --plot.")
    methods = _split(method) or ["graph"] * bool(commands.command)
    networks = sweep(given(generating))
    seven = not (methods or variant)
    if reading.files or reading.options() or generate:
        sources = [asking.completed(each, adding) for each in _sources(reading, generate, networks)]
        cases = [case for each in sources for case in cases_on(each, asking, methods, seven=seven)]
    else:
        cases = terrain_cases(networks, asking, adding, methods, seven=seven)
    settings = {"time_limit": TIME_LIMIT, **given(limits, tuning)}
    settings |= {k: v for k, v in (("repeats", repeats), ("variant", variant)) if v is not None}
    if by or show:
        from mosp.cli.survey.foresight import check_names

        check_names(cases, settings | given(commands), by, show)
    findings = survey(cases, _split(solver), settings, commands.checked(methods), progress)
    verdicts = [row.verdict for finding in findings for row in finding.comparison.rows]
    again = [finding.command for finding in findings if finding.disagrees]
    check = _simulation_check(cases[0])
    if check is not None and check.agree is not None:
        verdicts.append(Verdict.AGREE if check.agree else Verdict.DISAGREE)
        if not (check.agree or again):
            again.append(findings[0].command)
    document = {
        "agree": all_agree(verdicts),
        "comparisons": [entry(finding) for finding in findings],
        "distribution": check and check.to_dict(),
    }
    if json:
        say_json(document)
    else:
        say(as_text(findings))
        if len(findings) > 1 and not findings[0].name:
            say(f"\nOver all {len(findings):,} comparisons: {conclusion(verdicts)}")
        if check is not None:
            say(f"\n{check}")
    if again:
        (tell if json else say)("\n".join(["\nTo reproduce:", *again]))
    if out and not is_table:
        write(out, document, findings)
    is_chart = bool(plot and (by or show or len(networks) > 1))
    if is_table or is_chart:
        from mosp.cli.survey.reporting import Report

        report = Report(findings, settings, by, show)
        report.write(out if is_table else None, plot if is_chart else None)
    if plot and not is_chart:
        from mosp.display.pictures.survey import save_picture

        save_picture(findings, plot)
    if not json and (written := [path for path in (out, plot) if path]):
        tell(f"Wrote {', '.join(written)}.")
    if again:
        raise typer.Exit(Exit.WRONG)
    if any(row.stopped for finding in findings for row in finding.comparison.rows):
        raise typer.Exit(Exit.STOPPED)


def _split(typed: list[str] | None) -> list[str]:
    """The names from a flag that may be repeated, and may hold commas."""
    return [name.strip() for names in typed or () for name in names.split(",")]


def _sources(
    reading: flags.Reading, generate: str | None, networks: Sequence[dict[str, Any]]
) -> list[catalog.Source]:
    if reading.files:
        if generate or networks[0]:
            unused = flag_of("generate" if generate else next(iter(networks[0])))
            raise InputError(f"{unused} is for generated networks. Give it or a file, not both.")
        return [reading.source()]
    if reading.options():
        raise InputError(
            f"{flag_of(next(iter(reading.options())))} is for files, but none is named."
        )
    return [catalog.Source(generate=generate, options=options) for options in networks]


def _simulation_check(case: Case) -> Any:
    """For random lengths, the exact results against a simulation, unless methods are named."""
    problem = case.problem
    if case.methods or not isinstance(problem, MeanVariance | LikelyShortest):
        return None
    from mosp.harness.sampling import check_by_sampling

    return check_by_sampling(case.network, problem.source, problem.target, problem.length)
