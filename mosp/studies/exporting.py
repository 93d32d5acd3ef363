"""Runs as a table with one row for each: a pandas frame, or CSV."""

import csv
import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TextIO

import pandas as pd

from instances.formats.spreadsheets import spreadsheet_text
from mosp.studies.gaps import with_gaps
from mosp.studies.store import Row

if TYPE_CHECKING:
    from mosp.studies.planning import Planned

_GROUPS = (
    *("instance", "problem", "option", "seconds", "stats", "version", "machine"),
    *("known", "quality"),
)
_COLUMNS = (
    *("instance", "num_nodes", "num_arcs", "problem", "source", "target", "method", "solver"),
    *("repeat", "outcome", "verdict", "status", "objective", "bound", "seconds", "reason"),
    *("criteria", "points", "costs", "paths", "warnings", "method_name", "side"),
    *("time_limit", "memory_limit", "threads", "instance_hash", "method_hash"),
    *("ended_at", "current", "problem_name", "variant", "variant_hash", "method_title"),
    *("claim", "claim_bound", "refuted", "refutation", "gap", "root_gap"),
)


def frame(rows: Sequence[Row]) -> pd.DataFrame:
    """The columns of `_COLUMNS`, and then one for each option, phase, counter and version."""
    return _frame([flat(row) for row in with_gaps(rows)], _COLUMNS)


def plan_frame(runs: Sequence["Planned"]) -> pd.DataFrame:
    rows = [_asked(vars(run.setting)) | {"skip": run.skip} for run in runs]
    return _frame(rows, (*_COLUMNS[: _COLUMNS.index("outcome")], "skip", "problem_name", "variant"))


def write_csv(rows: Sequence[Row], stream: TextIO) -> None:
    """Lists are written as JSON."""
    lines = [flat(row) for row in with_gaps(rows)]
    columns = _all_columns(lines, _COLUMNS)
    table = csv.writer(stream)
    table.writerow(columns)
    table.writerows([_cell(row.get(column)) for column in columns] for row in lines)


def reason(row: Row) -> str | None:
    """Why a run has its outcome or its verdict."""
    reasons = (row["reason"], row["verdict_reason"] if row["outcome"] == "wrong" else None)
    return "; ".join(filter(None, reasons)) or row["verdict_reason"]


def _asked(row: Row) -> Row:
    fields, known = dict(row["problem_options"]), row.get("known", {})
    ends = {end: _label(fields.pop(end, None)) for end in ("source", "target")}
    return {
        **_prefixed("instance", row["instance_options"]),
        **_prefixed("problem", fields),
        **_prefixed("option", row["method_options"]),
        **_prefixed("known", {key: known[key] for key in ("objective", "points") if key in known}),
        **{column: row[column] for column in _COLUMNS if column in row},
        **ends,
    }


def flat(row: Row) -> Row:
    """A stored run under the export's column names."""
    phases = dict(row["seconds"])
    return {
        **_asked(row),
        "seconds": phases.pop("total", None),
        "reason": reason(row),
        "points": len(row["costs"]) or (row.get("evidence") or {}).get("size") or 0,
        "refuted": bool(row["refutation"]) if row.get("claim") else None,
        **_prefixed("quality", row.get("quality", {})),
        "current": row["position"] is not None,
        **_prefixed("seconds", phases),
        **_prefixed("stats", row["stats"]),
        **_prefixed("version", row["versions"]),
        **_prefixed("machine", row["machine"]),
    }


def _label(node: Any) -> Any:
    """A cell as a tuple, by which pandas can group."""
    return tuple(map(_label, node)) if isinstance(node, list) else node


def _prefixed(prefix: str, values: Mapping[str, Any]) -> Row:
    cells: Row = {}
    for key, value in values.items():
        name = f"{prefix}_{key}"
        cells |= _prefixed(name, value) if isinstance(value, dict) else {name: _label(value)}
    return cells


def _all_columns(rows: Sequence[Row], first: Sequence[str]) -> list[str]:
    found = dict.fromkeys(column for row in rows for column in row if column not in _COLUMNS)
    more = [column for group in _GROUPS for column in found if column.startswith(f"{group}_")]
    return [*first, *more]


def _frame(rows: Sequence[Row], first: Sequence[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=_all_columns(rows, first))
    for column in {"objective", "bound"}.intersection(first):
        values = [row[column] for row in rows]
        if any(isinstance(value, int) and abs(value) > 2**53 for value in values):
            table[column] = pd.Series(values, dtype=object)
    return table


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return json.dumps(value, ensure_ascii=False) if value else None
    return spreadsheet_text(value)
