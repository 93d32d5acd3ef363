"""A comparison as text, as HTML and as records."""

import textwrap
from html import escape
from typing import Any

from instances.problems.base.comparison import Comparison, Row, Verdict
from instances.problems.base.results import Result
from mosp.display.documents.document import visible
from mosp.display.plain import plain, public_fields
from mosp.display.summary import Table, table_html, table_text
from mosp.display.words import counted, describe, duration, label, number, phrase

WIDTH = 100
_FIGURES = ("coverage", "epsilon", "igd_plus", "hypervolume")


def as_text(comparison: Comparison) -> str:
    remarks = [*notes(comparison), conclusion([row.verdict for row in comparison.rows])]
    heading, tables = wrapped(_heading(comparison)), map(table_text, _tables(comparison))
    return "\n\n".join([heading, *tables, "\n".join(map(wrapped, remarks))])


def as_html(comparison: Comparison) -> str:
    remarks = [*notes(comparison), conclusion([row.verdict for row in comparison.rows])]
    heading, *ending = (f"<p>{escape(text)}</p>" for text in (_heading(comparison), *remarks))
    body = f"{heading}{''.join(map(table_html, _tables(comparison)))}{''.join(ending)}"
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def wrapped(text: str) -> str:
    """A remark in lines that fit, with no control characters from a user's exception."""
    return textwrap.fill(visible(text), WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def notes(comparison: Comparison) -> list[str]:
    """Why rows disagree or were skipped, and where stopped ones got to."""
    found = []
    for row in comparison.rows:
        if row.verdict == Verdict.DISAGREE:
            found.append(f"{row.label} disagrees: {row.reason.removesuffix('.')}.")
        elif row.result is None:
            found.append(f"{row.label} is skipped. {row.reason}")
        elif row.stopped or row.result.bound not in (None, row.result.objective):
            state = f"stopped at its {row.status}" if row.stopped else f"is {row.status}"
            bound = row.result.bound
            proved = "" if bound is None else f", with the bound {number(bound)}"
            found.append(f"{row.label} {state.replace('_', ' ')}{proved}.")
        if row.refutation:
            found.append(f"The claim of {row.label} is refuted: {row.refutation}.")
        elif row.claim:
            found.append(
                f"{row.label} has no proof; its solver says {row.claim.replace('_', ' ')}."
            )
        if row.result is not None and row.points and not row.result.paths:
            found.append(f"{row.label} prints no nodes, so no path of it was checked.")
    if all(row.verdict == Verdict.UNCHECKED and row.side != "enumerate" for row in comparison.rows):
        found.append('On a small network, the method "enumerate" gives a second opinion.')
    return found


def conclusion(verdicts: list[Verdict], noun: str = "answer") -> str:
    """One sentence on all rows."""
    if wrong := verdicts.count(Verdict.DISAGREE):
        return f"{counted(wrong, noun)} of {len(verdicts)} disagree{'s' * (wrong == 1)}."
    if set(verdicts) == {Verdict.AGREE}:
        return f"{'Both' if len(verdicts) == 2 else f'All {len(verdicts)}'} {noun}s agree."
    if set(verdicts) == {Verdict.UNCHECKED}:
        return "No answer could be checked against another."
    counts = (f"{count} {verdict}" for verdict in Verdict if (count := verdicts.count(verdict)))
    return f"No {noun} disagrees: {', '.join(counts)}."


def outcome(result: Result | None) -> str:
    """A result's objective, or the size of its front."""
    count = 0 if result is None else len(result.costs) or int(result.stats.get("points", 0))
    if result is None or not count:
        return "-"
    if result.objective is None:
        return counted(count, "path")
    return number(result.objective)


def time_of(row: Row) -> str:
    return "-" if row.seconds is None else duration(row.seconds)


def ratio(row: Row, base: Row) -> str:
    """How many times as long as `base` a row took. A stopped run would have taken longer."""
    if row.seconds is None or not base.seconds or base.stopped:
        return "-"
    times = row.seconds / base.seconds
    return f"{'>' * row.stopped}{f'{times:,.0f}' if times >= 10 else f'{times:.2g}'}x"


def _heading(comparison: Comparison) -> str:
    return f"{describe(comparison.problem)}; criteria {', '.join(map(label, comparison.criteria))}"


def _tables(comparison: Comparison) -> list[Table]:
    """The answers, and then the quality of the inexact fronts, if there are any."""
    rows = [row for row in comparison.rows if row.quality]
    if not rows:
        return [_table(comparison)]
    is_exact = rows[0].quality_reference == "exact"
    title = f"Quality beside {'the exact front' if is_exact else 'the best points of all answers'}"
    cells = [
        [label(row.label), f"{row.points:,}", *(f"{getattr(row.quality, f):.4g}" for f in _FIGURES)]
        for row in rows
    ]
    header = ["method", "points", *_FIGURES]
    return [
        _table(comparison),
        Table(title, [header, *cells], [name == "method" for name in header]),
    ]


def _table(comparison: Comparison) -> Table:
    rows = comparison.rows
    base = next((row for row in rows if row.result is not None), rows[0])
    columns = {
        "method": [label(row.label) for row in rows],
        "status": [label(row.status) for row in rows],
        "objective": [outcome(row.result) for row in rows],
        "costs": [_costs(row.result) for row in rows],
        "time": [time_of(row) for row in rows],
        "range": [_range(row) for row in rows],
        "ratio": [ratio(row, base) for row in rows],
        "verdict": [str(row.verdict) for row in rows],
    }
    if not any(columns["range"]):
        del columns["range"]
    width = sum(max(map(len, [name, *cells])) + 2 for name, cells in columns.items()) - 2
    if width > WIDTH or not any(columns["costs"]):
        del columns["costs"]
    is_text = [name not in ("objective", "time", "range", "ratio") for name in columns]
    return Table("", [list(columns), *map(list, zip(*columns.values(), strict=True))], is_text)


def _range(row: Row) -> str:
    """From the quickest repeat to the slowest."""
    times = row.repeat_seconds
    return f"{duration(min(times))} to {duration(max(times))}" if times[1:] else ""


def _costs(result: Result | None) -> str:
    is_single = result is not None and result.objective is not None and len(result.costs) == 1
    return phrase(result.costs[0], 11) if result and is_single else ""


def as_dict(comparison: Comparison) -> dict[str, Any]:
    about = {name: getattr(comparison, name) for name in ("agree", "problem", "criteria")}
    return plain({**about, "rows": map(_record, comparison.rows)})


def to_pandas(comparison: Comparison) -> Any:
    import pandas as pd

    return pd.DataFrame(flat_records(comparison))


def _record(row: Row) -> dict[str, Any]:
    """A row's own fields, and those of its result."""
    names = ("objective", "bound", "ideal", "costs", "paths", "seconds", "stats")
    fields = {name: getattr(row.result, name, None) for name in names}
    if fields["objective"] is None:
        fields["paths"] = None
    own = [field.name for field in public_fields(row) if field.name != "result"]
    derived = ("label", "points", "repeat_seconds")
    return {name: getattr(row, name) for name in (*own, *derived)} | fields


def flat_records(comparison: Comparison) -> list[dict[str, Any]]:
    """Rows with one number or word in each cell."""
    return [
        {
            "problem": comparison.problem.name(),
            "criteria": ", ".join(comparison.criteria),
            "method": row.method,
            "side": row.side,
            "solver": row.solver,
            "status": row.status,
            "objective": row.result and row.result.objective,
            "bound": row.result and row.result.bound,
            "points": row.points,
            "seconds": row.seconds,
            "verdict": str(row.verdict),
            "reason": row.reason,
            "label": row.label,
            "claim": row.claim,
            "claim_bound": row.claim_bound,
            "refutation": row.refutation,
            **{f"quality_{name}": getattr(row.quality, name, None) for name in _FIGURES},
            "quality_reference": row.quality_reference,
            "repeat_seconds": list(row.repeat_seconds),
        }
        for row in comparison.rows
    ]
