"""What a command prints: a line for each path, and lines that name a figure or its status."""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from instances.base import arguments
from instances.base.errors import show
from instances.base.spelling import keyword
from instances.base.status import Status
from instances.network.costs import MOST_UNITS
from instances.problems.base.query import Totals
from mosp.harness.commands.process import CommandFailed
from mosp.own_functions import error_line

_NAMED = re.compile(r"([A-Za-z]\w*)\s+(\S+)", re.ASCII)
_STATUSES = [str(status) for status in Status if status != Status.RELAXED]


@dataclass
class Printed:
    """Costs are in their columns' units, and nodes are numbered as in the graph's file."""

    costs: list[Totals] = field(default_factory=list)
    nodes: list[tuple[int, ...]] = field(default_factory=list)
    """For each row of `costs`. They are empty where none were printed."""
    figures: dict[str, float] = field(default_factory=dict)
    status: Status | None = None


def read_output(text: str, width: int, parse: Callable[..., Any] | None, scratch: Path) -> Printed:
    """The answer in `text`, for `width` criteria. `parse` first turns it into our lines."""
    printed = Printed()
    lines = text.splitlines() if parse is None else _parsed(parse, text, scratch)
    for number, line in enumerate(map(str.strip, lines), start=1):
        try:
            _take(printed, line, width)
        except ValueError as fault:
            place = "its output" if parse is None else "what parse returned"
            parser = keyword("parse", "module:function")
            remedy = f". To read other output, give {parser}" * (parse is None)
            raise CommandFailed(
                f"line {number} of {place} is {show(line)}, {fault}{remedy}"
            ) from None
    return printed


def _take(printed: Printed, line: str, width: int) -> None:
    if not line or line.startswith("#") or line.split(None, 1)[0] == "c":
        return
    if named := _NAMED.fullmatch(line):
        _take_named(printed, *named.groups())
        return
    first, _, second = line.partition(":")
    costs, nodes = _whole_numbers(first), _whole_numbers(second)
    if len(costs) != width:
        raise ValueError(f"but a path has {width} cost{'s' * (width > 1)} here")
    printed.costs.append(costs)
    printed.nodes.append(nodes)


def _take_named(printed: Printed, name: str, word: str) -> None:
    if name == "status":
        if word not in _STATUSES:
            raise ValueError(f"but a status is one of {', '.join(_STATUSES)}")
        printed.status = Status(word)
        return
    try:
        value = int(word) if word.isdecimal() and len(word) < 19 else float(word)
    except ValueError:
        raise ValueError("which is neither a path nor a name with a number") from None
    if not math.isfinite(value) or (name in ("seconds", "points") and value < 0):
        raise ValueError(f"but {name} must be a finite number, and no time or count is negative")
    printed.figures[name] = value


def _whole_numbers(text: str) -> tuple[int, ...]:
    """A program that counts in floats may print 7.0 or 1e+06."""
    words = text.replace(",", " ").split()
    try:
        numbers: tuple[Any, ...] = tuple(map(int, words))
    except ValueError:
        try:
            numbers = tuple(map(Decimal, words))
        except ArithmeticError:
            raise ValueError("which is neither a path nor a name with a number") from None
        if not all(number.is_finite() and number == number.to_integral() for number in numbers):
            raise ValueError(
                "but costs are whole numbers, as they are in the graph's file"
            ) from None
    if numbers and not -MOST_UNITS < min(numbers) <= max(numbers) < MOST_UNITS:
        raise ValueError("which holds a number that is too large for any path")
    return tuple(map(int, numbers))


def _parsed(parse: Callable[..., Any], text: str, scratch: Path) -> list[str]:
    try:
        wants_folder = "scratch" in inspect.signature(parse).parameters
        return list(_lines(parse(text, scratch=scratch) if wants_folder else parse(text)))
    except (Exception, SystemExit) as error:
        raise CommandFailed(f"parse raised {error_line(error)}") from error


def _lines(returned: Any) -> Iterator[str]:
    """Text, or items that are each a line, a dict of figures, costs, or costs and nodes."""
    is_one = isinstance(returned, str | Mapping) or not isinstance(returned, Iterable)
    for item in [] if returned is None else [returned] if is_one else returned:
        if isinstance(item, str):
            yield from item.splitlines()
        elif isinstance(item, Mapping):
            yield from (f"{name} {value}" for name, value in item.items())
        elif (parts := arguments.ordered(item)) is None:
            yield repr(item)
        elif len(parts) == 2 and arguments.ordered(parts[0]) is not None:
            yield " : ".join(" ".join(map(str, () if part is None else part)) for part in parts)
        else:
            yield " ".join(map(str, parts))
