"""The runs in the columns of the export, and the short names by which users choose among those."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from instances.base.errors import InputError, show
from instances.base.spelling import keyword
from mosp.reports.cases import grouped, swept_defaults
from mosp.studies.exporting import flat
from mosp.studies.gaps import with_gaps
from mosp.studies.store import Row

_MOST_LISTED = 24


@dataclass(frozen=True)
class Run:
    row: Row
    columns: Row
    """As exported, with the fields that are at their defaults."""


def tabulated(rows: Sequence[Row]) -> list[Run]:
    kinds = grouped(rows, lambda row: row["problem"])
    defaults = {kind: swept_defaults(runs) for kind, runs in kinds.items()}
    return [
        Run(row, flat(row | {"problem_options": defaults[row["problem"]] | row["problem_options"]}))
        for row in with_gaps(rows)
    ]


def names_in(argument: str, given: object) -> list[str]:
    """The names in `"a,b"` or in a list."""
    listed = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    texts = [each for each in listed if isinstance(each, str)]
    names = [name.strip() for text in texts for name in text.split(",") if name.strip()]
    if not names or len(texts) < len(listed):
        example = "cols,problem" if argument == "by" else "seconds,nodes"
        raise InputError(f'{keyword(argument)} is {show(given)}. Give names, as in "{example}".')
    return list(dict.fromkeys(names))


def filled(runs: Iterable[Run]) -> list[str]:
    """The columns in which some run has a value."""
    return list({c: None for run in runs for c, value in run.columns.items() if value is not None})


def find_columns(name: str, known: Sequence[str], prefixes: Sequence[str]) -> list[str]:
    """The column of this name, alone or after the first prefix that fits; or a table's columns."""
    for spelling in dict.fromkeys([name, name.replace("-", "_")]):
        for full in (prefix + spelling for prefix in ("", *prefixes)):
            if full in known:
                return [full]
    return []


def short_name(column: str, prefixes: Sequence[str]) -> str:
    return min((column.removeprefix(prefix) for prefix in prefixes), key=len)


def not_found(argument: str, name: str, likely: Sequence[str], others: Iterable[str]) -> InputError:
    near = difflib.get_close_matches(name, [*likely, *others], n=1)
    guess = f" Did you mean {show(near[0])}?" if near else ""
    listed = ", ".join(list(dict.fromkeys(likely))[:_MOST_LISTED])
    return InputError(
        f"{keyword(argument)} names {show(name)}, which no run has.{guess} "
        f"Choose from: {listed}, or any other column of the export."
    )
