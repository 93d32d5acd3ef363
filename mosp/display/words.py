"""Numbers, labels and problems in short, printable words."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from instances.base.errors import printable
from instances.base.status import Status
from instances.network.geometry import Point
from instances.problems.base.picking import Picked
from instances.problems.base.query import PathProblem, Problem
from mosp.display.plain import public_fields

_LONGEST_LABEL = 80


def number(value: float, digits: int = 11) -> str:
    """An integer in full, and any other number to `digits` significant digits."""
    return str(value) if isinstance(value, Integral) else f"{float(value):.{digits}g}"


def in_column(numbers: Sequence[str]) -> list[str]:
    """What `number` gave, with zeros added so that the points stand in line."""
    if any("e" in text for text in numbers):
        return list(numbers)
    places = max((len(text.partition(".")[2].strip(".")) for text in numbers), default=0)
    return [f"{Decimal(text):.{places}f}" if text[-1:].isdigit() else text for text in numbers]


def duration(seconds: float) -> str:
    """A time to three digits, in the unit that suits it."""
    if seconds < 0.9995:
        return f"{seconds * 1000:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:,.0f} s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def label(value: object) -> str:
    """A node or a name, of bounded length, with control characters escaped."""
    if isinstance(value, Point):
        return f"the point ({number(value.x, 15)}, {number(value.y, 15)})"
    return printable(str(value), _LONGEST_LABEL)


def abridged(items: Sequence[Any], word: Callable[[Any], str], most: int) -> list[str]:
    """Each item's word, with "..." for the middle ones if there are over `most`."""
    if len(items) <= most:
        return [word(item) for item in items]
    ends = most // 2
    return [*map(word, items[:ends]), "...", *map(word, items[-ends:])]


def phrase(value: Any, digits: int = 7, *, inner: bool = False) -> str:
    """Any value on one short line."""

    def part(item: Any) -> str:
        return phrase(item, digits, inner=True)

    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return number(value, digits)  # type: ignore[arg-type]
    if dataclasses.is_dataclass(value) and not isinstance(value, Point):
        value = {f.name: getattr(value, f.name) for f in public_fields(value) if f.repr}
    if isinstance(value, Mapping):
        parts = abridged(list(value), lambda key: f"{label(key)}={part(value[key])}", 12)
    elif isinstance(value, Sequence) and not isinstance(value, str | bytes):
        parts = abridged(value, part, 12)
    else:
        return label(value)
    return f"({', '.join(parts)})" if inner else ", ".join(parts) or "none"


def picking(picked: Picked) -> str:
    """How a path was picked, with the status of its result if that was not optimal."""
    by = f"row {picked.row}" if picked.by == "row" else label(picked.by)
    status = "" if picked.among_status == Status.OPTIMAL else f", {picked.among_status}"
    return f"picked as {by} among {counted(picked.among, 'path')}{status}"


def describe(problem: Problem) -> str:
    """A problem with its ends and the fields that are not at their defaults, `criteria` aside."""
    settings = [
        f"{field.name}={phrase(value, 11, inner=True)}"
        for field in public_fields(problem)
        if field.name not in ("source", "target", "criteria")
        and (value := getattr(problem, field.name)) != field.default
    ]
    text = problem.name()
    if isinstance(problem, PathProblem):
        text += f" from {label(problem.source)} to {label(problem.target)}"
    return ", ".join([text, *settings])
