"""The report on a study's runs."""

import os
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from instances.base import arguments
from instances.base.errors import InputError
from mosp.display.documents.document import Document, Section, Table
from mosp.display.documents.writing import write
from mosp.display.words import counted
from mosp.reports import programs, times
from mosp.reports.cases import by_method, by_problem
from mosp.reports.grids import Grid, grids
from mosp.reports.labels import proper_name, short_labels
from mosp.reports.main_charts import main_charts
from mosp.reports.main_table import main_table
from mosp.reports.measures import time_unit
from mosp.reports.quality import quality
from mosp.reports.summaries import Runs
from mosp.reports.troubles import agreement, findings, refuted_claims, summary
from mosp.studies.records import Outcome
from mosp.studies.store import Row, check_apart, opened
from mosp.studies.study import File


def write_report(
    store: File, paths: Sequence[File], shift: float, by: object = None, show: object = None
) -> None:
    """See `Study.report`."""
    if not paths:
        raise InputError('Name a file to write, as in report("runs.sqlite", "report.html").')
    shift = arguments.number("shift", shift)
    with opened(store) as runs:
        check_apart(store, paths)
        document = study_report(*runs.study(), runs.rows(), shift, by, show)
    write(document, paths)


def study_report(
    name: str,
    planned: int,
    rows: Sequence[Row],
    shift: float,
    by: object = None,
    show: object = None,
) -> Document:
    rows = _without_folder(rows)
    found = grids(rows, by, show)
    # A sweep that the main table lays out row by row is summed up in the other sections.
    runs = gathered(rows, [key.column for grid in found for key in grid.keys])
    sections = [
        *_troubles(rows),
        *_results(found, runs.series),
        *quality(runs),
        *programs.claims(runs, refuted_claims(rows)),
        *times.solved(runs),
        *times.times(runs, shift),
        *programs.phases(runs),
        *programs.relaxations(runs),
        *_remarks(rows),
        *_machines(rows),
    ]
    return Document(name, summary(rows, planned), sections)


def _without_folder(rows: Sequence[Row]) -> Sequence[Row]:
    """The instances' labels, less the folder that all their files share."""
    files = {file for row in rows for file in row["instance_options"].get("files", ())}
    shared = os.path.commonprefix(list(files))  # noqa: RUF071 (it is cut at a separator next)
    folder = shared[: max(shared.rfind("/"), shared.rfind(os.sep)) + 1]

    def short(row: Row) -> str:
        label = row["instance"]
        for file in row["instance_options"].get("files", ()):
            label = label.replace(file, file.removeprefix(folder))
        return label

    return [row | {"instance": short(row)} for row in rows] if folder else rows


def gathered(rows: Sequence[Row], without: Collection[str] = ()) -> Runs:
    """Problems that differ only in the exported columns `without` are taken together."""
    ran = [row for row in rows if row["outcome"] != Outcome.SKIPPED]
    labels = short_labels(ran)
    short = [row | {"method": str(labels[row["method"]])} for row in ran]
    return Runs(by_problem(short, without), list(by_method(short)), time_unit(ran))


def _troubles(rows: Sequence[Row]) -> Iterator[Section]:
    wrong, where = findings(rows, Outcome.WRONG), " Run the commands in the study file's folder."
    text = agreement(rows) + where if wrong else f"There are none. {agreement(rows)}"
    yield Section("Disagreements", text, findings=wrong)
    if crashes := findings(rows, Outcome.CRASHED):
        text = "These runs raised an error, or their process died." + where
        yield Section("Crashes", text, findings=crashes)


def _results(found: Sequence[Grid], series: Sequence[str]) -> Iterator[Section]:
    if found:
        charts = [c for grid in found for c in main_charts(grid, series, headed=len(found) > 1)]
        yield Section("Results", tables=[main_table(grid) for grid in found], charts=charts)


def _remarks(rows: Sequence[Row]) -> Iterator[Section]:
    remarks = Counter(
        (row["method"], "was skipped in", row["reason"])
        for row in rows
        if row["outcome"] == Outcome.SKIPPED
    )
    remarks.update((r["method"], "warned in", warning) for r in rows for warning in r["warnings"])
    points = [f"{m} {did} {counted(n, 'run')}: {words}" for (m, did, words), n in remarks.items()]
    if points:
        yield Section("Skips and warnings", points=points)


def _machines(rows: Sequence[Row]) -> Iterator[Section]:
    ran = [row for row in rows if row["machine"]]
    machines = Counter(
        (
            *(row["machine"][key] for key in ("host", "processor", "system")),
            str(row["machine"]["cores"]),
            f"{row['machine']['memory'] / 2**30:.0f}",
        )
        for row in ran
    )
    versions: dict[str, dict[str, None]] = {}
    for row in ran:
        for name, version in row["versions"].items():
            versions.setdefault(row["solver"] if name == "solver" else name, {})[version] = None
    header = ["Host", "Processor", "System", "Cores", "Memory (GiB)", "Runs"]
    lines = [[*cells, f"{count:,}"] for cells, count in machines.items()]
    differ = len({cells[1] for cells in machines}) > 1
    note = "The processors differ, so take care in comparing times." * differ
    software = [[proper_name(name), ", ".join(found)] for name, found in versions.items()]
    tables = [
        Table("Machines", header, lines, labels=3, note=note),
        Table("Versions", ["Software", "Version"], software, remarks=1),
    ]
    if ran:
        yield Section("Machines and versions", tables=tables)
