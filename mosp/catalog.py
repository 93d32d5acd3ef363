"""Problems, generators and nodes as the command line and studies name them, and the way back."""

import csv
import dataclasses
import inspect
import io
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field
from functools import partial
from typing import Any

from instances.base.errors import InputError, show, unknown
from instances.base.spelling import flag_of, keyword
from instances.formats.reading import read
from instances.generators.capacity import capacity_grid
from instances.generators.netmaker import netmaker
from instances.generators.random_criteria import with_random_criteria
from instances.generators.random_grid import random_grid
from instances.generators.roadmap import roadmap
from instances.generators.terrain import terrain_grid
from instances.network.geometry import Point
from instances.network.network import Network, random_columns
from instances.network.nodes import GridNodes, as_label
from instances.network.survival import with_survival
from instances.problems.base.query import PathProblem, Problem
from mosp.method_table import PROBLEMS as PROBLEMS

GENERATORS: dict[str, Callable[..., Network]] = {
    "terrain": terrain_grid,
    "grid": partial(capacity_grid, cross=False),
    "crossgrid": partial(capacity_grid, cross=True),
    "random-grid": random_grid,
    "netmaker": netmaker,
    "roadmap": roadmap,
}

SURVIVAL_KEYS = ("survival", "failure_rate", "time")
"""The options of a source that add the column `neg_log_survival`, as `with_survival` does."""

RANDOM_KEYS = {"random_criteria": "num_criteria"} | {
    f"random_{key}": key for key in ("correlation", "like", "max_cost", "seed")
}
"""Those that add random criteria, each with its name in `with_random_criteria`."""

_FIELDS = {"from": "source", "to": "target"}
_REPEATED: dict[str, Callable[[Any], Iterable[str]]] = {
    "command": list,
    "pairs": lambda pairs: (":".join(map(_text, pair)) for pair in pairs),
    "solver_options": lambda options: (
        name if value is True else f"{name}={value}" for name, value in options.items()
    ),
}
"""The flags that are given once for each item, and how the items are typed."""
_ON_BY_DEFAULT = ("header", "guided", "proof")
_CELL = re.compile(r"\s*[(\[]?\s*(-?\d{1,18})\s*,\s*(-?\d{1,18})\s*[)\]]?\s*")
_COORDINATES = re.compile(r"-?\d+(\.\d+)?,-?\d+(\.\d+)?", re.ASCII)


def problem_type(name: str) -> type[Problem]:
    """The class that a name such as "weighted-sum" means."""
    if name not in list(PROBLEMS):
        raise unknown("problem", name, PROBLEMS)
    return PROBLEMS[name]


def problem_keys(name: str) -> tuple[str, ...]:
    """The fields of a problem type."""
    return tuple(each.name for each in dataclasses.fields(problem_type(name)))


def generator_keys(kind: str) -> tuple[str, ...]:
    """The arguments of a generator, but for those that its name settles."""
    if kind not in list(GENERATORS):
        raise unknown("generator", kind, GENERATORS)
    settled = getattr(GENERATORS[kind], "keywords", ())
    return tuple(k for k in inspect.signature(GENERATORS[kind]).parameters if k not in settled)


@dataclass(frozen=True)
class Source:
    """Where a network comes from: files or a generator, with the arguments of either."""

    files: Sequence[str] = ()
    generate: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)

    def load(self) -> Network:
        added = (*SURVIVAL_KEYS, *RANDOM_KEYS)
        options = {key: value for key, value in self.options.items() if key not in added}
        if self.generate is None:
            network = read(*self.files, **options)
        else:
            known = generator_keys(self.generate)
            for key in options:
                if key not in known:
                    raise unknown(f"{self.generate} argument", key, map(keyword, known))
            network = GENERATORS[self.generate](**options)
        if random := {
            new: self.options[key] for key, new in RANDOM_KEYS.items() if key in self.options
        }:
            try:
                network = with_random_criteria(network, **random)
            except InputError as error:
                # A generator may have an argument of the same name.
                raise InputError(f"Cannot add the random criteria: {error}") from None
        survival = {key: self.options[key] for key in SURVIVAL_KEYS if key in self.options}
        return with_survival(network, **survival) if survival else network


def find_node(network: Network, node: object) -> Any:
    """The label, or the map point, that a typed node means. `007` is not `7`."""
    label = as_label(node)
    if isinstance(label, str) and label not in network.nodes:
        label = _typed_node(network, label)
    network.index_of(label)
    return label


def _typed_node(network: Network, text: str) -> object:
    if re.fullmatch(r"0|-?[1-9]\d{0,99}", text, re.ASCII):
        return int(text)
    if text.startswith("@"):
        try:
            x, y = map(float, text[1:].split(","))
        except ValueError:
            raise InputError(f"{show(text)} is no node, nor a map point such as @3.5,7.") from None
        return Point(x, y)
    if match := _CELL.fullmatch(text):
        cell = (int(match[1]), int(match[2]))
        if cell in network.nodes or isinstance(network.nodes, GridNodes):
            return cell
    if network.geometry is not None and _COORDINATES.fullmatch(text):
        raise InputError(f"Node {show(text)} is not in the network. For a map point, give @{text}.")
    return text


def find_ends(network: Network, source: object = None, target: object = None) -> tuple[Any, Any]:
    """The two ends as typed, or else those of the network's own problem."""
    own = network.default_problem
    if isinstance(own, PathProblem):
        source = own.source if source is None else source
        target = own.target if target is None else target
    missing = [keyword(key) for key, end in (("source", source), ("target", target)) if end is None]
    if missing:
        raise InputError(
            f"This network names no ends of its own, so give {' and '.join(missing)}. "
            f"Its nodes are {network.nodes!r}."
        )
    return find_node(network, source), find_node(network, target)


def find_pairs(network: Network, pairs: object) -> object:
    """Pairs of ends from lists, or from text such as `1:5`, `1:5,2:6` or `0,0:4,4;0,4:4,0`."""
    if not isinstance(pairs, Iterable):
        return pairs
    found: list[object] = []
    for pair in [pairs] if isinstance(pairs, str) else pairs:
        if isinstance(pair, str):
            found += _typed_pairs(network, pair)
        else:
            is_list = isinstance(pair, Iterable)
            found.append(tuple(find_node(network, end) for end in pair) if is_list else pair)
    return found


def _typed_pairs(network: Network, text: str) -> list[tuple[Any, Any]]:
    """Labels may hold colons and commas themselves, so one pair of them is tried first."""
    fault = InputError(f"The pair {show(text)} is not two nodes with a colon between, as in 1:5.")
    for colon in re.finditer(":", text):
        try:
            ends = text[: colon.start()], text[colon.end() :]
            return [(find_node(network, ends[0]), find_node(network, ends[1]))]
        except InputError as error:
            fault = error
    parts = text.split(";" if ";" in text else ",")
    if len(parts) > 1 and all(":" in part for part in parts):
        return [pair for part in parts for pair in _typed_pairs(network, part)]
    raise fault


def build_problem(network: Network, values: Mapping[str, Any]) -> Problem:
    """The problem that plain `values` state: its name under "problem", and its fields.

    What they leave out comes from the network's own problem. Failing that, it is "pareto", and
    a random length is the network's one random column.
    """
    given = {_FIELDS.get(key, key): value for key, value in values.items() if value is not None}
    own = network.default_problem
    name = given.pop("problem", own.name() if own else "pareto")
    kind, keys = problem_type(name), problem_keys(name)
    fields = {key: getattr(own, key) for key in keys} if type(own) is kind else {}
    ends = given.pop("source", None), given.pop("target", None)
    if strays := [key for key in given if key not in keys]:
        raise _not_fields(name, strays)
    if issubclass(kind, PathProblem):
        given["source"], given["target"] = find_ends(network, *ends)
    elif ends != (None, None):
        raise InputError(
            f"A {name} problem has pairs in place of two ends. Give {keyword('pairs', 'S:T')}."
        )
    if kind._has_random_length and len(columns := random_columns(network)) == 1:
        fields.setdefault("length", columns[0])
    if "pairs" in given:
        given["pairs"] = find_pairs(network, given["pairs"])
    fields |= given
    required = [each.name for each in dataclasses.fields(kind) if each.default is MISSING]
    if missing := [keyword(key) for key in required if key not in fields]:
        raise InputError(f"A {name} problem needs {' and '.join(missing)}.")
    return kind(**fields)


def _not_fields(name: str, keys: list[str]) -> InputError:
    if others := [other for other in PROBLEMS if set(keys) <= set(problem_keys(other))]:
        listed = " or ".join(filter(None, [", ".join(others[:-1]), others[-1]]))
        return InputError(
            f"A {name} problem has no {' or '.join(keys)}. Leave that out, or make the problem "
            f"{listed}, as with {keyword('problem', others[0])}."
        )
    if keys[1:]:
        return _not_fields(name, keys[:1])
    return unknown(f"{name} field", keys[0], map(keyword, problem_keys(name)))


def stated_fields(problem: Problem) -> dict[str, Any]:
    """A problem's fields that differ from their defaults."""
    fields = dataclasses.fields(problem)
    return {f.name: value for f in fields if (value := getattr(problem, f.name)) != f.default}


def compare_command(
    source: Source,
    problem: Problem,
    methods: Iterable[str] = (),
    solvers: Iterable[str] = (),
    **settings: Any,
) -> str:
    """The shell command that compares `methods` on `problem`. `settings` are flags by keyword."""
    words = ["mosp", "compare", *(f"./{f}" if f[:1] == "-" else f for f in map(str, source.files))]
    # Left out, a random length would be the network's one random column.
    length = {"length": vars(problem)["length"]} if problem._has_random_length else {}
    stated = [
        ("generate", source.generate),
        *source.options.items(),
        ("problem", problem.name()),
        *(stated_fields(problem) | length).items(),
        *(("method", method) for method in dict.fromkeys(methods)),
        *(("solver", solver) for solver in dict.fromkeys(solvers) if solver),
        *settings.items(),
    ]
    for key, value in stated:
        words += _flag_words(key, value)
    return shlex.join(words)


def _flag_words(key: str, value: Any) -> list[str]:
    if value is None:
        return [flag_of(key), "inf"] if key == "restart" else []
    if isinstance(value, bool):
        if key == "elevation":
            return [flag_of(key), str(value).lower()]
        return [flag_of(key)] if value else [flag_of(f"no_{key}")] * (key in _ON_BY_DEFAULT)
    if key in _REPEATED:
        return [word for item in _REPEATED[key](value) for word in (flag_of(key), item)]
    if key in ("names", "time") and isinstance(value, str):
        value = [value]
    return [flag_of(key), _text(value)]


def _text(value: Any) -> str:
    """A value as it is typed after a flag."""
    if isinstance(value, Point):
        return f"@{value.x},{value.y}"
    if isinstance(value, Mapping):
        value = [f"{name}={number}" for name, number in value.items()]
    if not isinstance(value, list | tuple):
        return str(value)
    line = io.StringIO()
    csv.writer(line).writerow(value)
    return line.getvalue().removesuffix("\r\n")
