"""What a result shows of itself, in a terminal and in a notebook alike."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from rich.cells import cell_len

from instances.problems.base.paths import Path
from instances.problems.base.picking import Picked, per_path
from instances.problems.base.results import Result, Status
from mosp.display.plain import public_fields
from mosp.display.table import per_path_names
from mosp.display.words import (
    abridged,
    counted,
    describe,
    duration,
    in_column,
    label,
    number,
    phrase,
    picking,
)

_MOST_ROWS = 20
_MEANINGS = {
    Status.INFEASIBLE: "there is no path",
    Status.APPROXIMATE: "not proved optimal",
    Status.FEASIBLE: "a heuristic's answer, not proved optimal",
    Status.UNKNOWN: "a heuristic found no path, but there may be one",
    Status.RELAXED: "the relaxation is fractional, so there is only a bound",
    Status.TIME_LIMIT: "stopped early, with the best found so far",
    Status.MEMORY_LIMIT: "stopped early, with the best found so far",
}
_WITHOUT_PROOF = {
    Status.FEASIBLE: "one solve without proof; the path is checked",
    Status.UNKNOWN: "one solve without proof gave no path",
}
_LIMITS = ("limits", "max_length", "min_capacity", "min_survival")
"""The fields by which a problem rules paths out."""
_DECOMPOSED = ("lp4", "np1", "np2", "np3")
"""The programs whose problems column generation solves too."""


@dataclass(frozen=True)
class Table:
    """Cells in words. The first row is the header."""

    title: str
    rows: list[list[str]]
    is_text: list[bool]
    """For each column, whether it is set flush left."""


def one_line(result: Result) -> str:
    parts = [f"{result.problem.name()}: {result.status}"]
    if result.objective is not None:
        parts.append(f"objective {number(result.objective)}")
    parts.append(counted(len(result.costs), "path"))
    is_single = len(result.costs) == 1
    costs = dict(zip(result.criteria, result.costs[0], strict=True)) if is_single else None
    return f"<Result of {', '.join(parts)}; {phrase(costs or result.criteria, 11)}>"


def as_text(result: Result) -> str:
    facts, tables = _contents(result)
    blocks = [Table("", [list(fact) for fact in facts], [True, True]), *tables]
    return "\n\n".join(map(table_text, blocks))


def as_html(result: Result) -> str:
    facts, tables = _contents(result)
    listed = "".join(
        f"<tr>{_cell('th', name, True)}{_cell('td', text, True)}</tr>" for name, text in facts
    )
    return f"<div><table>{listed}</table>{''.join(map(table_html, tables))}</div>"


def _meaning(result: Result) -> str | None:
    """What the status means for this result."""
    if isinstance(result.details, Picked):
        return picking(result.details)
    if hasattr(result.details, "claim") and result.status in _WITHOUT_PROOF:
        return _WITHOUT_PROOF[result.status]
    if result.status == Status.INFEASIBLE and any(getattr(result.problem, k, 0) for k in _LIMITS):
        return "there is no path within the limits"
    is_front_program = (result.method, result.problem.name()) == ("epsilon-constraint", "pareto")
    if result.status == Status.TIME_LIMIT and (result.method in _DECOMPOSED or is_front_program):
        advice = "the method column-generation proves this on far larger networks"
        return f"{_MEANINGS[result.status]}; {advice}"
    return _MEANINGS.get(result.status)


def _contents(result: Result) -> tuple[list[tuple[str, str]], list[Table]]:
    meaning = f" ({words})" if (words := _meaning(result)) else ""
    facts = [("problem", describe(result.problem)), ("status", f"{result.status}{meaning}")]
    if result.objective is not None:
        facts.append(("objective", number(result.objective)))
    if result.bound is not None and result.status != Status.OPTIMAL:
        facts.append(("bound", number(result.bound)))
    facts.append(("criteria", ", ".join(map(label, result.criteria))))
    if result.ideal is not None:
        facts.append(("ideal", ", ".join(map(number, result.ideal.tolist()))))
    tables = [_paths_table(result)] if len(result.costs) else []
    if dataclasses.is_dataclass(result.details) and not isinstance(result.details, Picked):
        for field in public_fields(result.details):
            name, value = field.name, getattr(result.details, field.name)
            if not field.repr or value is None or name in per_path(result):
                continue
            if _are_records(value):
                tables.append(_records_table(name, value))
            else:
                facts.append((name, phrase(value)))
    if result.method:
        solver = f" on {label(result.solver)}" if result.solver else ""
        spent = f", in {duration(result.seconds['total'])}" if "total" in result.seconds else ""
        facts.append(("method", f"{label(result.method)}{solver}{spent}"))
    return facts, tables


def _paths_table(result: Result) -> Table:
    extras, count = per_path(result), len(result.costs)

    def route(path: Path) -> str:
        # Labels as long as a raster's cells leave room for few of them.
        most = max(2, (80 if count == 1 else 50) // (len(label(path.nodes[-1])) + 4))
        nodes = " -> ".join(abridged(path.nodes, label, most))
        return f"{nodes} ({counted(len(path.arcs), 'arc')})" if len(path.nodes) > most else nodes

    def cells(row: int) -> list[str]:
        path = result.paths[row] if result.paths else None
        costs = result.costs[row].tolist() if path is None else path.costs.values()
        entries = (phrase(values[row], inner=True) for values in extras.values())
        shown = result.details.row if isinstance(result.details, Picked) else row
        return [
            str(shown),
            *map(number, costs),
            *entries,
            "not given" if path is None else route(path),
        ]

    header = ["", *map(label, result.criteria), *per_path_names(result), "nodes"]
    title = counted(count, "path") if count > 1 or result.objective is None else ""
    rows = with_points_in_line(_rows(header, count, cells), range(1, 1 + len(result.criteria)))
    return Table(title, rows, [False] * (len(header) - 1) + [True])


def with_points_in_line(rows: list[list[str]], columns: range) -> list[list[str]]:
    """A header and its rows, with the same decimals throughout each of `columns`."""
    header, *body = rows
    cells = [in_column(c) if k in columns else c for k, c in enumerate(zip(*body, strict=True))]
    return [header, *map(list, zip(*cells, strict=True))]


def _are_records(value: Any) -> bool:
    if isinstance(value, Mapping):
        value = list(value.values())
    return isinstance(value, Sequence) and bool(value) and dataclasses.is_dataclass(value[0])


def _records_table(title: str, records: Sequence[Any] | Mapping[Any, Any]) -> Table:
    keys = list(records) if isinstance(records, Mapping) else []
    listed = list(records.values()) if isinstance(records, Mapping) else records
    names = [field.name for field in public_fields(listed[0]) if field.repr]

    def values(row: int) -> list[Any]:
        return [*keys[row : row + 1], *(getattr(listed[row], name) for name in names)]

    header = ["", *names] if keys else names
    rows = _rows(header, len(listed), lambda row: [phrase(v, inner=True) for v in values(row)])
    return Table(title, rows, [isinstance(value, str | tuple) for value in values(0)])


def _rows(header: list[str], count: int, cells: Callable[[int], list[str]]) -> list[list[str]]:
    """The header and all rows, or the first and last few of many."""
    if count <= _MOST_ROWS:
        return [header, *map(cells, range(count))]
    gap = ["..."] * len(header)
    return [header, *map(cells, range(5)), gap, *map(cells, range(count - 5, count))]


def table_text(table: Table) -> str:
    """The table in aligned columns."""
    widths = [max(map(cell_len, column)) for column in zip(*table.rows, strict=True)]
    lines = [table.title] if table.title else []
    for row in table.rows:
        padded = []
        for text, width, is_text in zip(row, widths, table.is_text, strict=True):
            padding = " " * (width - cell_len(text))
            padded.append(text + padding if is_text else padding + text)
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


def table_html(table: Table) -> str:
    """The table as HTML, with all its text escaped."""
    lines = []
    for position, row in enumerate(table.rows):
        cells = zip(row, table.is_text, strict=True)
        lines.append("".join(_cell("td" if position else "th", *cell) for cell in cells))
    caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    return f"<table>{caption}{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _cell(tag: str, text: str, is_text: bool) -> str:
    # The classes keep a notebook's MathJax from taking "$" for the start of a formula.
    classes = ' class="tex2jax_ignore mathjax_ignore"' if "$" in text else ""
    side = "left" if is_text else "right"
    return f'<{tag} style="text-align:{side}"{classes}>{escape(text)}</{tag}>'
