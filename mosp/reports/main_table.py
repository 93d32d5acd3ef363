"""The table that goes into a paper: each method's figures, row by row."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from mosp.display.documents.decimals import ABSENT, fixed
from mosp.display.documents.document import Cell, Entry, Table
from mosp.display.words import counted
from mosp.reports.cases import case_of, is_relaxation, stated_fields
from mosp.reports.columns import Run
from mosp.reports.grids import Grid
from mosp.reports.keys import hashable, is_number, word, words
from mosp.reports.labels import Label
from mosp.reports.measures import Measure, deviation, mean
from mosp.reports.wording import listed
from mosp.studies.records import Outcome

Cells = dict[Label, list[Run]]

_MOST_WORDS = 3
_OF_THE_CASE = ("objective", "points", "num_nodes", "num_arcs")
_COUNTED = ("Rows", "Columns", "Nodes", "Arcs")
_OF_THE_OBJECTIVE = ("objective", "bound", "stats_root_bound")


@dataclass(frozen=True)
class _Column:
    heading: str
    method: Label
    cells: Sequence[Cell]


def counting(runs: Sequence[Run]) -> list[Run]:
    """The runs whose figures count: not those that crashed or were shown wrong."""
    return [run for run in runs if run.row["outcome"] in (Outcome.FINISHED, Outcome.OVERRAN)]


def limited(runs: Sequence[Run]) -> int:
    return sum(run.row["outcome"] == Outcome.OVERRAN for run in runs)


def values_of(measure: Measure, runs: Sequence[Run]) -> list[float]:
    return [value for value in map(measure.of, counting(runs)) if is_number(value)]


def contenders(grid: Grid, measure: Measure) -> list[Label]:
    """Beside relaxations, the gap is not shown for methods that proved every optimum."""
    runs = {
        m: [run for cells in grid.cells.values() for run in cells.get(m, ())] for m in grid.methods
    }
    if measure.column != "gap" or not any(is_relaxation(alike[0].row) for alike in runs.values()):
        return list(runs)
    return [m for m in runs if is_relaxation(runs[m][0].row) or any(values_of(measure, runs[m]))]


def agreed(grid: Grid, measure: Measure) -> list[list[float]] | None:
    """Each row's values of a figure that belongs to the cases, if the methods agree on it."""
    if measure.column not in _OF_THE_CASE or len(grid.methods) < 2:
        return None
    rows = []
    for cells in grid.cells.values():
        first, *others = (values_of(measure, runs) for runs in cells.values())
        if not first or any(other != first for other in others):
            return None
        rows.append(first)
    return rows


def _not_run(runs: Sequence[Run], cells: Cells) -> int:
    cases = {case_of(run.row) for alike in cells.values() for run in alike}
    return len(cases - {case_of(run.row) for run in runs})


def _ended(outcome: Outcome) -> Callable[[Sequence[Run], Cells], int]:
    return lambda runs, _: sum(run.row["outcome"] == outcome for run in runs)


_AT_LIMIT = "At limit"
_COUNTS: dict[str, tuple[Callable[[Sequence[Run], Cells], int], str]] = {
    _AT_LIMIT: (_ended(Outcome.OVERRAN), "Runs that met a limit count at the time limit."),
    "Wrong": (_ended(Outcome.WRONG), "Wrong runs are left out of the figures."),
    "Crashed": (_ended(Outcome.CRASHED), "Runs that crashed are left out of the figures."),
    "Refuted": (
        lambda runs, _: sum(bool(run.row.get("refutation")) for run in runs),
        "Refuted counts the solver's claims that another answer disproves.",
    ),
    "Not run": (_not_run, "Not run counts the cases of a row that a method did not take."),
}
"""What is counted beside the figures, wherever it is not 0, and the sentence that explains it."""


def main_table(grid: Grid) -> Table:
    rows = list(grid.cells.values())
    figures = [column for measure in grid.measures for column in _figures(grid, measure)]
    counts = list(_counts(grid))
    sizes = [max(map(len, cells.values())) for cells in rows]
    columns: list[Sequence[Cell]] = [words(values) for values in zip(*grid.cells, strict=True)]
    header = [key.heading for key in grid.keys]
    if len(set(sizes)) > 1:
        columns.append([f"{size:,}" for size in sizes])
        header.append("Runs")
    over: list[tuple[str, ...]] = [()] * len(header)
    # The counts qualify the first figure most, which is the time as a rule.
    first = sum(column.heading == grid.measures[0].heading for column in figures)
    for column in (shown := [*figures[:first], *counts, *figures[first:]]):
        *above, name = _headings(column, shown)
        header.append(name)
        over.append(tuple(above))
        columns.append(column.cells)
    return Table(
        title_of(grid, grid.measures),
        header,
        list(zip(*columns, strict=True)),
        labels=len(grid.keys),
        over=over,
        note=" ".join([*_explanation(grid, figures, counts, sizes), *grid.settings]),
    )


def title_of(grid: Grid, measures: Sequence[Measure]) -> str:
    first, *others = (measure.name for measure in measures)
    figures = listed([first, *map(_in_sentence, others)])
    keys = listed(
        ["number of " * (k.heading in _COUNTED) + _in_sentence(k.heading) for k in grid.keys]
    )
    return f"{figures} by {keys}" + f", for {grid.subject}" * bool(grid.subject)


def _in_sentence(heading: str) -> str:
    return heading[0].lower() + heading[1:] if heading[1:2].islower() else heading


def _headings(column: _Column, columns: Sequence[_Column]) -> list[str]:
    """From the top. Methods of one name share it as a heading, with the one key that they sweep."""
    method = column.method
    alike = [
        c.method for c in columns if (c.heading, c.method.name) == (column.heading, method.name)
    ]
    swept = [each.settings for each in alike if each.settings]
    if not method.settings or len(swept) < 2:
        return [column.heading, str(method)] if str(method) else [column.heading]
    key, _, value = method.settings.partition("=")
    if all(each.startswith(f"{key}=") and each.count("=") == 1 for each in swept):
        return [column.heading, f"{method.name}, {key}", value]
    return [column.heading, method.name, method.settings]


def _figures(grid: Grid, measure: Measure) -> Iterator[_Column]:
    """A column for each method that has this figure."""
    rows = list(grid.cells.values())
    methods = contenders(grid, measure)
    values = {m: [values_of(measure, cells.get(m, ())) for cells in rows] for m in methods}
    if same := agreed(grid, measure):
        methods, values = [Label("")], {Label(""): same}
    means = {m: [mean(each) if each else None for each in values[m]] for m in methods}
    places = {
        m: measure.places([v for v in means[m] if v is not None], (v for r in values[m] for v in r))
        for m in methods
    }
    best = [
        _best(
            measure,
            cells,
            {m: round(v, places[m]) for m in methods if (v := means[m][k]) is not None},
        )
        for k, cells in enumerate(rows)
    ]
    for method in methods:
        if any(values[method]):
            spreads = [deviation(each) for each in values[method]]
            entries = [
                _entry(value, spread if any(spreads) else None, places[method], method in winners)
                for value, spread, winners in zip(means[method], spreads, best, strict=True)
            ]
            yield _Column(measure.heading, method, entries)
        else:
            texts = [_in_words(measure, cells.get(method, ())) for cells in rows]
            if set(texts) != {ABSENT}:
                yield _Column(measure.heading, method, texts)


def _entry(value: float | None, spread: float | None, places: int, best: bool) -> Entry:
    text = fixed(value, places)
    if value and value > 0 and not round(value, places):
        text = f"<{fixed(10.0**-places, places)}"
    return Entry(text, "" if spread is None else fixed(spread, places), best)


def _in_words(measure: Measure, runs: Sequence[Run]) -> str:
    """A column that holds no numbers, such as the status."""
    found = Counter(hashable(measure.of(run)) for run in runs)
    texts = [word(value) for value in found if value not in (None, ())]
    return "; ".join(texts[:_MOST_WORDS] + ["…"] * (len(texts) > _MOST_WORDS)) or ABSENT


def _best(measure: Measure, cells: Cells, means: dict[Label, float]) -> set[Label]:
    """The best of those that did the row's whole work, and did it right. If all tie, none is."""
    ranks = {}
    for method, value in means.items():
        runs = cells.get(method, [])
        is_whole = runs and len(values_of(measure, runs)) == len(runs)
        if not is_whole or any(n(runs, cells) for k, (n, _) in _COUNTS.items() if k != _AT_LIMIT):
            continue
        if measure.is_effort and (limited(runs) == len(runs) or is_relaxation(runs[0].row)):
            continue
        longest = (runs[0].row["evidence"] or {}).get("longest")
        sign = -measure.best if longest and measure.column in _OF_THE_OBJECTIVE else measure.best
        ranks[method] = (limited(runs) / len(runs) * measure.is_effort, sign * value)
    best = {method for method, rank in ranks.items() if rank == min(ranks.values())}
    return best if measure.best and len(best) < len(means) else set()


def _counts(grid: Grid) -> Iterator[_Column]:
    for heading, (count, _) in _COUNTS.items():
        for method in grid.methods:
            found = [count(c[method], c) if method in c else None for c in grid.cells.values()]
            if any(found):
                yield _Column(heading, method, [fixed(each, 0) for each in found])


def _explanation(
    grid: Grid, figures: Sequence[_Column], counts: Sequence[_Column], sizes: Sequence[int]
) -> Iterator[str]:
    entries = [cell for column in figures for cell in column.cells if isinstance(cell, Entry)]
    if max(sizes) > 1:
        spread = " ± standard deviation" * any(entry.spread for entry in entries)
        yield f"Mean{spread} over {_sample(grid)}."
    headings = dict.fromkeys(column.heading for column in counts)
    if any(entry.best for entry in entries):
        among = ", among those that met the fewest limits" * (_AT_LIMIT in headings)
        yield f"The best of each row is in bold{among}."
        if any(_is_relaxed(grid, c.method) for c in figures if c.heading in _efforts(grid)):
            yield "Relaxations do not compete for speed."
    yield from (_COUNTS[heading][1] for heading in headings)
    shown = {column.heading for column in figures}
    yield from (each.meaning for each in grid.measures if each.meaning and each.heading in shown)
    if any(method not in cells for cells in grid.cells.values() for method in grid.methods):
        yield "A dash marks a method that did not run."


def _efforts(grid: Grid) -> list[str]:
    return [measure.heading for measure in grid.measures if measure.is_effort]


def _is_relaxed(grid: Grid, method: Label) -> bool:
    return any(is_relaxation(c[method][0].row) for c in grid.cells.values() if method in c)


def _sample(grid: Grid) -> str:
    """What a cell holds, such as "6 runs (3 instances × 2 repeats)"."""
    cells = [runs for cells in grid.cells.values() for runs in cells.values()]
    shapes = {
        (len(runs), len({r.row["instance"] for r in runs}), len({case_of(r.row) for r in runs}))
        for runs in cells
    }
    if len({total for total, _, _ in shapes}) > 1:
        return "each row's runs"
    total, instances, cases = shapes.pop()
    repeats = max(run.row["repeat"] for runs in cells for run in runs)
    if shapes or cases % instances or cases * repeats != total:
        return counted(total, "run")
    factors = {"instances": instances, "queries": cases // instances, "repeats": repeats}
    if any(len({repr(stated_fields(run.row)) for run in runs}) > 1 for runs in cells):
        factors = {"cases": cases, "repeats": repeats}
    parts = [f"{count:,} {noun}" for noun, count in factors.items() if count > 1]
    return f"{total:,} runs ({' × '.join(parts)})" if parts[1:] else parts[0]
