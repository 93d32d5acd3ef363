"""The figures that go with a main table, one for each of its measures."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from mosp.display.documents import trends
from mosp.display.documents.document import Chart
from mosp.reports.cases import grouped
from mosp.reports.grids import Grid, Place
from mosp.reports.keys import PROBLEM, is_number, word
from mosp.reports.main_table import agreed, contenders, limited, title_of, values_of
from mosp.reports.measures import MULTIPLES, NO_UNIT, Measure, mean

T = TypeVar("T")

_ALL = "all methods"
_MOST_PAGES = 4


def main_charts(grid: Grid, series: Sequence[str], *, headed: bool) -> Iterator[Chart]:
    """Against the key that takes the most numbers, with a panel for each value of the others."""
    counts = [
        len(set(values)) * all(is_number(value) and math.isfinite(value) for value in values)
        for values in zip(*grid.cells, strict=True)
    ]
    axis = counts.index(max(counts)) if max(counts) > 1 else None
    series = list(dict.fromkeys([*series, *map(str, grid.methods), _ALL]))
    heading = grid.subject * headed
    for shown in grid.measures:
        # An axis shortens large numbers by itself.
        measure = replace(shown, unit=NO_UNIT) if shown.unit in MULTIPLES else shown
        caption = f"{title_of(grid, [measure])}."
        cells = (runs for row in grid.cells.values() for runs in row.values())
        if any(len(set(values_of(measure, runs))) > 1 for runs in cells):
            caption += " A mark is the mean of the runs, and a bar their range."
        if axis is None:
            for places in _pages(list(grid.cells), trends.MOST_ROWS):
                names = {place: _name(grid, place, None) for place in places}
                if curves := _curves(grid, measure, names):
                    rows = list(names.values())
                    draw = partial(trends.by_row, curves, rows, measure.heading, series)
                    yield Chart(caption, draw, heading)
            continue
        parts = grouped(grid.cells, partial(_name, grid, without=axis))
        for titles in _pages(list(parts), trends.MOST_PANELS):
            panels = {t: _curves(grid, measure, {p: p[axis] for p in parts[t]}) for t in titles}
            if panels := {title: curves for title, curves in panels.items() if curves}:
                x = grid.keys[axis].heading
                draw = partial(trends.against_key, panels, x, measure.heading, series)
                yield Chart(caption, draw, heading)


def _pages(items: list[T], most: int) -> list[list[T]]:
    """Even shares of `items`. A table that would take many pages has no figure."""
    count = math.ceil(len(items) / most)
    size = math.ceil(len(items) / count)
    return [items[k : k + size] for k in range(0, len(items), size)] if count <= _MOST_PAGES else []


def _name(grid: Grid, place: Place, without: int | None) -> str:
    return ", ".join(
        word(value) if key.column in (PROBLEM, "instance") else f"{key.heading} {word(value)}"
        for number, (key, value) in enumerate(zip(grid.keys, place, strict=True))
        if number != without
    )


def _curves(grid: Grid, measure: Measure, places: Mapping[Place, Hashable]) -> trends.Curves:
    curves: dict[str, list[trends.Mark]] = {}
    for method in contenders(grid, measure):
        for place, position in places.items():
            runs = grid.cells[place].get(method, ())
            if (values := values_of(measure, runs)) and all(map(math.isfinite, values)):
                centre, least, most = (float(of(values)) for of in (mean, min, max))
                mark = trends.Mark(position, centre, least, most, bool(limited(runs)))
                curves.setdefault(str(method), []).append(mark)
    if agreed(grid, measure):
        marks = {mark.place: mark for curve in curves.values() for mark in curve}
        return {_ALL: [marks[position] for position in places.values()]}
    return curves
