"""Which columns are the criteria of a problem that names none, and what is doubtful about that."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import time, timedelta
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import show
from instances.network.columns import as_number, direction_option, is_empty, is_missing, is_numeric
from instances.network.elements import list_behind

_IDENTIFIER = re.compile(r"|#|index|level_\d|(.*[_ ])?id|unnamed: .*", re.IGNORECASE)
_COUNTER = re.compile(
    r"(link|arc|edge|row|line|seg(ment)?|object|osm|seq|[fgo])?[\W_]*(id|no|nr|num|number|idx)?\.?",
    re.IGNORECASE,
)
_NUMBER = r"[~≈<>≤≥]? ?[-+−]?[.,]?\d[\d.,'\s]*+"
_UNIT = r"(?!(?:st|nd|rd|th)\b)(?:[^\W\d_]|[$€£¥₹%°/²³^.'\"]){1,12}+"
_MEASURE = re.compile(
    "|".join(
        [
            rf"{_NUMBER}(?:[-–/] ?{_NUMBER})?",  # Also a range or a fraction.
            rf"(?:{_NUMBER}[-–] ?)?(?:{_NUMBER}{_UNIT} ?)+\d*(?:per \w+)?",
            rf"{_NUMBER}(?:{_UNIT} ?)?\(.*\)",
            rf"(?:[$€£¥₹]|CHF|EUR|USD|GBP|Fr\.|Rs\.?) ?{_NUMBER}",
            r"(?:\d+ days?,? )?\d+(?::\d\d){1,2}(?:\.\d+)?",
            r"PT(?:[\d.]+[HMS])+",  # ISO 8601's durations.
            r"#[A-Z/0]+[!?]|=.+",  # A spreadsheet's failed or unevaluated formula.
        ]
    )
)
_SAMPLE = 1000
_RANDOM = "it holds random lengths. Solve a mean-variance problem, or name the criteria"


def cost_columns(columns: Mapping[str, NDArray[Any]]) -> tuple[str, ...]:
    """The names of the numeric columns, except those that only identify the arcs.

    The elements of lists count only where there is nothing else.
    """
    names = tuple(
        name
        for name, values in columns.items()
        if not _IDENTIFIER.fullmatch(name) and is_numeric(values)
    )
    return tuple(name for name in names if list_behind(name, columns) is None) or names


def doubts(
    columns: Mapping[str, NDArray[Any]],
    criteria: Sequence[str],
    random: Sequence[str],
    rows: int | None,
) -> Iterator[tuple[str, str]]:
    """The columns that may be wrongly in or out of `criteria`, each with the reason in words.

    The `random` columns hold distributions. The first `rows` arcs are the rows of a table, and only
    there can a column have slipped in.
    """
    for name, values in columns.items():
        if name in criteria:
            if rows and (fault := _why_no_cost(name, values[:rows], len(criteria) == 1)):
                remedy = "Name the criteria to drop it."
                yield name, f"{show(name)} {fault}, but is a criterion. {remedy}"
        elif not _IDENTIFIER.fullmatch(name) and list_behind(name, columns) is None:
            reason = _RANDOM if name in random else _why_left_out(values)
            # Where random lengths are all there is, the caller's error says so.
            if reason and (criteria or name not in random):
                yield name, f"{show(name)} is left out of the criteria, since {reason}."


def _why_left_out(values: NDArray[Any]) -> str | None:
    cells = (x for x in values if not (is_empty(x) or (isinstance(x, str) and is_missing(x))))
    filled = list(islice(cells, _SAMPLE))
    if not filled:
        return "it is empty. Fill it in, or name the criteria"
    others = [cell for cell in filled if isinstance(cell, bool) or as_number(cell) is None]
    if not others:
        return "most of its cells have no value. Fill them in, or name the criteria"
    measures = [cell for cell in others if _is_measure(cell)]
    words, numbers = len(others) - len(measures), len(filled) - len(others)
    # Among numbers, one word in many cells stands for a value, as "closed" or "free" does.
    has_code = numbers > 0 and len(set(map(str, others))) == 1
    if 2 * words > len(filled) and not has_code:
        return None
    return (
        f"it has cells such as {show((measures or others)[0])}. Write plain numbers, with any unit "
        "in the header, or name the criteria"
    )


def _is_measure(cell: object) -> bool:
    """Whether a cell is an amount, but no plain number: `5 km`, `EUR 3` or `1:30`."""
    if isinstance(cell, str):
        return len(cell) < 40 and bool(_MEASURE.fullmatch(cell.strip()))
    return isinstance(cell, timedelta | time)


def _why_no_cost(name: str, values: NDArray[Any], is_alone: bool) -> str | None:
    if direction_option(name):
        return "seems to give directions"
    if values.dtype == object or len(values) < 2 or not np.isfinite(values).all():
        return None
    if name.lower() == "key" and values.min() == 0 and not (values % 1).any():
        return "seems to tell parallel edges apart, as in NetworkX"
    if _COUNTER.fullmatch(name):
        is_counter = len(np.unique(values)) == len(values) and not (values % 1).any()
    else:
        # A few costs count up by chance, above all where there are no others.
        is_long = len(values) >= (3 if values[0] in (0, 1) and not is_alone else 6)
        is_counter = is_long and bool((np.diff(values) == 1).all())
    return "only counts the rows" if is_counter else None
