"""The runs laid out for the main table: a row for each value of its keys, a column for a method."""

import dataclasses
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mosp.harness.sweeps import varying
from mosp.reports import wording
from mosp.reports.cases import by_problem, grouped, is_relaxation, stated_fields
from mosp.reports.columns import Run, tabulated
from mosp.reports.keys import PROBLEM, Key, chosen_keys, instance_keys, is_number, unseeded
from mosp.reports.labels import Label, common_ground, short_labels
from mosp.reports.measures import Measure, chosen_measures, measure_of, time_unit
from mosp.studies.records import Outcome
from mosp.studies.store import Row

Place: TypeAlias = tuple[Hashable, ...]


@dataclass(frozen=True)
class Grid:
    """What one main table holds."""

    subject: str
    """Its problem, if its rows do not tell that."""
    keys: Sequence[Key]
    measures: Sequence[Measure]
    methods: Sequence[Label]
    cells: dict[Place, dict[Label, list[Run]]]
    """The runs by row, in order, and then by method."""
    settings: Sequence[str]
    """Sentences on what the runs have in common."""


def grids(rows: Sequence[Row], by: object = None, show: object = None) -> list[Grid]:
    """Problems share a table only where they are rows of it. Skipped runs have no part in it."""
    runs = tabulated([row for row in rows if row["outcome"] != Outcome.SKIPPED])
    if not runs:
        return []
    ran = [run.row for run in runs]
    keys = None if by is None else chosen_keys(by, runs)
    columns = [key.column for key in keys or ()]
    measures = _default_measures(runs) if show is None else chosen_measures(show, runs)
    labels = short_labels(ran, columns)
    in_rows = keys is None or {PROBLEM, "problem_name", "variant"} & set(columns)
    problems = by_problem(ran, columns, math.inf) if in_rows else by_problem(ran, columns)
    title = {id(row): name for name, alike in problems.items() for row in alike}
    problem = Key(PROBLEM, "Problem", lambda run: title[id(run.row)])

    def table_of(name: str) -> Hashable:
        if keys is None:
            return frozenset(row["method"] for row in problems[name])
        return None if PROBLEM in columns else name

    tables = {name: table_of(name) for name in problems}
    found = []
    for alike in grouped(runs, lambda run: tables[title[id(run.row)]]).values():
        names = list(dict.fromkeys(title[id(run.row)] for run in alike))
        chosen = [problem if key.column == PROBLEM else key for key in keys or ()]
        if not chosen:
            alone = len(grouped(alike, unseeded)) == 1 and len(names) > 1
            chosen = [*[problem] * (len(names) > 1), *([] if alone else instance_keys(alike))]
        is_told = problem in chosen or not (len(problems) > 1 or alike[0].row.get("problem_name"))
        subject = "" if is_told else names[0]
        settings = [*_about(alike, chosen, subject), *common_ground([r.row for r in alike], labels)]
        found.append(_arranged(alike, chosen, measures, labels, subject, settings))
    return found


def _about(runs: Sequence[Run], keys: Sequence[Key], subject: str) -> Iterator[str]:
    """The instances and the problem, where the rows and the title leave something of them out."""
    common = _common([run.row["instance_options"] for run in runs])
    if all(key.column != "instance" for key in keys):
        if kind := common.pop("generate", None):
            yield wording.of_networks(kind, common)
        elif len(names := {run.row["instance"] for run in runs}) == 1:
            yield f"The network is {names.pop()}."
    if len(kinds := {run.row["problem"] for run in runs}) == 1:
        stated = _common([stated_fields(r.row) | {"variant": r.row.get("variant")} for r in runs])
        if (kind := kinds.pop()) != subject or stated:
            yield wording.of_problem(kind, stated)


def _common(settings: list[Row]) -> Row:
    differing = varying(settings)
    return {k: v for k, v in settings[0].items() if k not in differing and v is not None}


def _arranged(
    runs: Sequence[Run],
    keys: Sequence[Key],
    measures: Sequence[Measure],
    labels: dict[str, Label],
    subject: str,
    settings: Sequence[str],
) -> Grid:
    """Numbers rise from row to row, and other values keep the study's order."""

    def label_of(run: Run) -> Label:
        return dataclasses.replace(labels[run.row["method"]], shared=())

    places = grouped(runs, lambda run: tuple(key.of(run) for key in keys))
    of_methods = [k for k, key in enumerate(keys) if key.column.startswith(("solver", "option_"))]
    for alike in grouped(runs, label_of).values():
        _share_out(
            places, alike, [k for k in of_methods if all(keys[k].of(r) is None for r in alike)]
        )
    ranks = []
    for values in zip(*places, strict=True):
        ordered = sorted(dict.fromkeys(values), key=lambda v: (0, v) if is_number(v) else (1, 0))
        ranks.append({value: rank for rank, value in enumerate(ordered)})
    order = sorted(places, key=lambda place: [r[v] for r, v in zip(ranks, place, strict=True)])
    cells = {place: grouped(places[place], label_of) for place in order}
    names = grouped(dict.fromkeys(map(label_of, runs)), lambda label: label.name)
    methods = [label for alike in names.values() for label in alike]
    return Grid(subject, keys, measures, methods, cells, settings)


def _share_out(places: dict[Place, list[Run]], runs: Sequence[Run], lacking: Sequence[int]) -> None:
    """The `runs` of a method without the keys at `lacking` stand in the row of each value."""
    moving = set(map(id, runs))

    def rest(place: Place) -> Place:
        return tuple(value for key, value in enumerate(place) if key not in lacking)

    for alike in grouped(places, rest).values():
        valued = [place for place in alike if any(place[key] is not None for key in lacking)]
        for unset in [place for place in alike if valued and place not in valued]:
            there = places.pop(unset)
            if staying := [run for run in there if id(run) not in moving]:
                places[unset] = staying
            for place in [*valued, *[unset] * bool(staying)]:
                places[place] += [run for run in there if id(run) in moving]


def _default_measures(runs: Sequence[Run]) -> list[Measure]:
    """The time, and the gap if a relaxation or a stopped run has left one."""
    open_runs = (r for r in runs if is_relaxation(r.row) or r.row["outcome"] == Outcome.OVERRAN)
    columns = ["seconds", *["gap"] * any(run.columns["gap"] for run in open_runs)]
    return [measure_of(column, time_unit(run.row for run in runs)) for column in columns]
