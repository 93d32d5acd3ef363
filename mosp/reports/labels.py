"""Short labels for a study's methods, which show only the settings that differ between them."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from mosp.harness.entrants import LIMITS
from mosp.harness.sweeps import spelled
from mosp.method_table import SIDES
from mosp.reports.cases import grouped
from mosp.reports.wording import listed, of_option
from mosp.studies.store import Row

COMMAND_KEYS = ("command", "parse", "depends", "heuristic", "first_node")
_PROPER_NAMES = {
    name.lower(): name
    for name in (
        *("HiGHS", "CBC", "GLPK", "Gurobi", "CPLEX", "SCIP"),
        *("Python", "NumPy", "SciPy", "Numba", "NetworkX", "Pyomo", "PuLP"),
    )
}


@dataclass(frozen=True)
class Label:
    name: str
    """With the solver, where that differs."""
    settings: str = ""
    shared: tuple[str, ...] = ()
    """In words, the settings that are left out because the method's peers have them too."""

    def __str__(self) -> str:
        return f"{self.name} {self.settings}".strip()


def proper_name(software: str) -> str:
    """As its makers write it."""
    return _PROPER_NAMES.get(software, software)


def short_labels(rows: Sequence[Row], without: Collection[str] = ()) -> dict[str, Label]:
    """By stored label. The exported columns in `without` are shown elsewhere, and are left out."""
    methods = list({row["method"]: row for row in rows}.values())
    if {"method", "method_name"} & set(without):
        return {row["method"]: Label("") for row in methods}
    whole = [str(_label(row, methods, ())) for row in methods]
    taken = Counter(whole)
    return {
        row["method"]: _label(row, methods, without) if taken[text] == 1 else Label(row["method"])
        for row, text in zip(methods, whole, strict=True)
    }


def _settings(row: Row) -> dict[str, tuple[str, Any]]:
    """Each option's name and value, by its exported column."""
    options = dict(row["method_options"])
    of_solver = options.pop("solver_options", None) if row["side"] == "program" else None
    hidden = COMMAND_KEYS if row["side"] == "command" else ()
    return {
        **{f"option_{key}": (key, value) for key, value in options.items() if key not in hidden},
        **{f"option_solver_options_{key}": (key, v) for key, v in (of_solver or {}).items()},
        **{key: (key, row[key]) for key in LIMITS if row[key] is not None},
    }


def _title(row: Row) -> str | None:
    """The name that the study gave a method. The first stores have it only in the label."""
    marks = [f" ({row['solver']})", *(f" {key}=" for key in (*row["method_options"], *LIMITS))]
    label = row["method"]
    start = label[: min((label.index(mark) for mark in marks if mark in label), default=None)]
    is_plain = label == row["method_name"] or label.startswith(f"{row['method_name']} ")
    return row.get("method_title") or (None if is_plain else start)


def _label(row: Row, methods: Sequence[Row], without: Collection[str]) -> Label:
    title = _title(row)
    if title:
        peers = [other for other in methods if _title(other) == title]
        swept = row["method"].startswith(f"{title} {row['method_name']}")
        name = f"{title} {row['method_name']}" if swept else title
    else:
        key = "side" if row["side"] == "program" else "method_name"
        peers, name = [other for other in methods if other[key] == row[key]], row["method_name"]
    solvers = {other["solver"] for other in (peers if title else methods)} - {None}
    if row["solver"] and len(solvers) > 1 and "solver" not in without:
        name += f" ({row['solver']})"
    shown, shared = [], []
    for column, (key, value) in _settings(row).items():
        others = methods if key in LIMITS and not title else peers
        differs = any(_settings(other).get(column) != (key, value) for other in others)
        # What a method alone has sets it apart from the rest, and so does a relaxation.
        apart = not title and len(methods) > 1 and (len(others) == 1 or key == "relax")
        if column in without:
            continue
        if differs or apart:
            shown += spelled({key: value})
        elif not title and key not in LIMITS:
            is_ours = row["side"] in SIDES and not column.startswith("option_solver_options_")
            shared.append(of_option(key, value, ours=is_ours))
    return Label(name, " ".join(shown), tuple(shared))


def common_ground(rows: Sequence[Row], labels: dict[str, Label]) -> list[str]:
    """In sentences, the settings of these runs that their labels leave out."""
    sentences = []
    if len(solvers := {row["solver"] for row in rows} - {None}) == 1:
        sentences.append(f"The solver is {proper_name(solvers.pop())}.")
    used = dict.fromkeys(labels[row["method"]] for row in rows)
    for shared, alike in grouped(used, lambda label: label.shared).items():
        if shared:
            names = ", ".join(dict.fromkeys(label.name for label in alike))
            sentences.append(f"All runs{f' of {names}' * bool(names)} have {listed(shared)}.")
    if len(limits := {row["time_limit"] for row in rows}) == 1 and (limit := limits.pop()):
        sentences.append(f"The time limit is {limit:,.10g} s.")
    return sentences
