"""`mosp study run`, `export` and `report`."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Annotated, Any

import typer

from instances.base.errors import InputError
from instances.base.files import replacing
from instances.base.spelling import spelling_for
from mosp.cli.flags import switch
from mosp.cli.terminal import Exit, say, standard_output, tell
from mosp.display.documents.document import Table, visible
from mosp.display.documents.markup import text_table
from mosp.display.words import counted
from mosp.studies import Study

app = typer.Typer(
    help="Run an experiment from a file, and make its tables and figures.", no_args_is_help=True
)

Store = Annotated[str, typer.Argument(metavar="STORE", help="The SQLite file of a study's runs.")]

_MOST_TOLD = 10


@app.command()
def run(
    file: Annotated[str, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    store: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Where the runs are kept; by default STUDY.sqlite."),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Runs at once on this machine; 1 gives clean timings."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    retry: Annotated[bool, switch("--retry", "Also do again what crashed or was skipped.")] = False,
    dry_run: Annotated[
        bool, switch("--dry-run", "Check the study and list its runs, but do none.")
    ] = False,
) -> None:
    """Do the study's runs that are not yet stored, or that have changed.

    Example: mosp study run small.toml, and then mosp study report small.sqlite
    """
    from mosp.studies import running

    store = store or _beside(file, ".sqlite")
    with spelling_for("study file"):
        study = Study.read(file)
        if dry_run:
            _list(study, store, here=scheduler is None, retry=retry)
            return
        try:
            done = running.run(
                study, store, workers=workers, scheduler=scheduler, retry=retry, progress=True
            )
        except KeyboardInterrupt:
            tell(f"The runs that ended are in {store}. The same command resumes the study.")
            raise
    _sum_up(store, done)


def _beside(file: str, suffix: str) -> str:
    return file.removesuffix(PurePath(file).suffix) + suffix


def _list(study: Study, store: str, *, here: bool, retry: bool) -> None:
    from mosp.reports.cases import problem_label
    from mosp.studies.store import stored_keys

    stored = stored_keys(store, retry=retry)
    with study._planned(here=here) as plan:
        states = [
            "stored" if run.setting.key in stored else "to skip" if run.skip else "to run"
            for run in plan.runs
        ]
        rows = [
            [
                run.setting.instance,
                problem_label(vars(run.setting), ends=True),
                run.setting.method,
                str(run.setting.repeat),
                f"{state}: {run.skip}" if run.skip else state,
            ]
            for run, state in zip(plan.runs, states, strict=True)
        ]
    header = ["Instance", "Problem", "Method", "Repeat", "State"]
    say(text_table(Table(study.name, header, rows, labels=3, remarks=1)))
    counts = ", ".join(f"{states.count(state):,} {state}" for state in dict.fromkeys(states))
    say(f"\n{counted(len(rows), 'run')}: {counts}.")


def _sum_up(store: str, done: int) -> None:
    from mosp.reports.troubles import agreement, summary
    from mosp.studies.store import opened

    with opened(store) as runs:
        (name, planned), rows, earlier = runs.study(), runs.rows(), runs.count_earlier()
    troubled = tell_troubles(rows)
    say(f"{visible(name)}: {summary(rows, planned)} {agreement(rows)}")
    say(f"They are in {visible(store)}: {done:,} new, {planned - done:,} from before.")
    if earlier:
        say(f"It also keeps {counted(earlier, 'earlier run')}, which `export --earlier` lists.")
    if troubled:
        raise typer.Exit(Exit.WRONG)


def tell_troubles(rows: Sequence[dict[str, Any]]) -> bool:
    """Print the first wrong answers and crashes among stored runs, and say if there are any."""
    from mosp.reports.troubles import findings
    from mosp.studies.records import Outcome

    found = [(kind, f) for kind in (Outcome.WRONG, Outcome.CRASHED) for f in findings(rows, kind)]
    for kind, finding in found[:_MOST_TOLD]:
        lines = [f"{kind.capitalize()}: {finding.title}", *finding.lines, finding.command]
        say("\n  ".join(visible(line) for line in lines if line))
    if len(found) > _MOST_TOLD:
        say(f"The report lists {len(found) - _MOST_TOLD:,} more.")
    return bool(found)


@app.command()
def export(
    store: Store,
    out: Annotated[
        str | None,
        typer.Option("--out", "-o", metavar="FILE", help="By default, standard output."),
    ] = None,
    earlier: Annotated[
        bool, switch("--earlier", "Add the runs that are no longer part of the study.")
    ] = False,
) -> None:
    """Write one row of CSV for each run."""
    from mosp.studies.exporting import write_csv
    from mosp.studies.store import check_apart, opened

    with opened(store) as runs:
        rows = runs.rows(earlier=earlier)
    if out is None:
        with standard_output() as stream:
            write_csv(rows, stream)
        return
    check_apart(store, [out])
    if PurePath(out).suffix.lower() not in (".csv", ""):
        raise InputError(f"An export is CSV, so end the name {out} in .csv.")
    with (
        replacing(out) as draft,
        draft.open("w", newline="", encoding="utf-8", errors="backslashreplace") as stream,
    ):
        write_csv(rows, stream)
    tell(f"Wrote {counted(len(rows), 'run')} to {out}.")


Outputs = Annotated[
    list[str] | None,
    typer.Option(
        "--out",
        "-o",
        metavar="FILE",
        help=".html for the page, .tex or .md for the tables, .pdf for the figures, or .png or "
        ".svg for the first figure. Repeat it for several.",
    ),
]


@app.command()
def report(
    store: Store,
    out: Outputs = None,
    shift: Annotated[
        float,
        typer.Option(
            metavar="SECONDS",
            help="Added to each time in a geometric mean, so that short runs do not decide it.",
        ),
    ] = 0.01,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="The main table's rows: swept keys, as in cols,problem."),
    ] = None,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="Its figures: exported columns, as in seconds,nodes,gap."),
    ] = None,
) -> None:
    """Write the report: by default the page, as STORE.html."""
    paths = out or [_beside(store, ".html")]
    Study.report(store, *paths, shift=shift, by=by or None, show=show or None)
    tell(f"Wrote {', '.join(paths)}.")
