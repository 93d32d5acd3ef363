"""A table of methods, as `compare` and studies take it, and what each entry runs on a problem."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from instances.base import arguments
from instances.base.errors import InputError, show, unknown
from instances.base.spelling import keyword
from instances.problems.base.query import Problem
from instances.problems.families.additive import AdditiveProblem
from instances.problems.pareto import Pareto
from mosp import method_table
from mosp.harness.commands.command import KEYS, LISTS, Command, command_of
from mosp.harness.own_methods import Parameters
from mosp.harness.sweeps import keyed, spelled, sweep, varying
from mosp.method_table import SIDES, Method, choose
from mosp.solving import why_no_model

LIMITS = ("time_limit", "memory_limit", "threads")
PROGRAMS = "programs"
"""The name for each program that `mosp.methods` lists."""

_ONLY_IN_MODEL = "A variant is stated in a program's model"


@dataclass(frozen=True)
class Entrant:
    """A method with one value for each of its keys."""

    method: Any
    """A name, a `Command`, or a user's function in any form."""
    name: str
    """What the method is called: for "graph" and "program", the problem decides."""
    title: str | None
    """The name that its table gives it."""
    swept: tuple[str, ...]
    solver: str | None
    """`None` unless one is named."""
    limits: dict[str, Any]
    options: dict[str, Any]
    parameters: Parameters | None = None
    """Those of a user's function."""


@dataclass(frozen=True)
class Turn:
    """What an entrant runs on one problem."""

    name: str
    side: str | None
    solver: str | None
    options: dict[str, Any]
    skip: str | None = None
    """Why it does not run."""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.solver})" if self.solver else self.name

    @property
    def stated(self) -> dict[str, Any]:
        """The options, with a hook or a parser as its name."""
        if self.side == "own":
            return self.options
        return {key: function_name(v) if callable(v) else v for key, v in self.options.items()}


Loader = Callable[[Any], tuple[Any, Parameters]]
"""Makes a user's function, or its name, ready to run."""


def entrants_of(
    entry: Any, shared: Mapping[str, Any], folder: Path, load: Loader, *, strict: bool = True
) -> list[Entrant]:
    """The entrants that a table sweeps, or that a bare method does with the `shared` keys.

    A function that cannot be called with its keys is refused if `strict`, and else fails its run.
    """
    own = keyed(entry) if isinstance(entry, Mapping) else {"method": entry}
    table = {**shared, **own}
    title = table.pop("name", None)
    if "method" not in table and "command" not in table:
        raise InputError('it names no method. Give one, such as method = "graph", or a command.')
    whole = {key: table.pop(key) for key in LISTS if key in own and "method" not in own}
    settings = sweep(table)
    swept = tuple(varying(settings))
    loaded: dict[int, tuple[Any, Parameters]] = {}
    entrants = []
    for options in settings:
        solver, limits = _solver(options), {key: options.pop(key, None) for key in LIMITS}
        inherited = None if "solver_options" in own else options.pop("solver_options", None)
        method, parameters = options.pop("method", None), None
        if "method" not in own:
            options |= whole
            method = _command(options, limits, folder)
            name = method.name
            # It decides where the command runs, and makes no run another one.
            options.pop("problems", None)
        elif _is_function(method):
            if id(method) not in loaded:
                loaded[id(method)] = load(method)
            name, (method, parameters) = function_name(method), loaded[id(method)]
            if inherited and parameters.has("solver_options"):
                options["solver_options"] = inherited
            if strict:
                parameters.check(name, options)
        else:
            name = _our_name(method, options)
            options |= _solver_options(options.pop("solver_options", inherited))
        if "epsilon" in options and not (parameters and parameters.accepts("epsilon")):
            options["epsilon"] = arguments.number("epsilon", options["epsilon"])
        entrants.append(
            Entrant(method, name, title and str(title), swept, solver, limits, options, parameters)
        )
    return entrants


def _solver(options: dict[str, Any]) -> str | None:
    """Take the solver out of `options`."""
    solver = options.pop("solver", None)
    if not (solver is None or isinstance(solver, str)):
        raise InputError(f'solver is {show(solver)}, but it must be a name such as "highs".')
    return solver


def _solver_options(given: object) -> dict[str, Any]:
    """An empty table is none, so that it can stand for the solver's defaults in a sweep."""
    if not (given is None or isinstance(given, Mapping)):
        raise InputError(
            f'solver_options is {show(given)}. Give a table, as {{ presolve = "on" }}.'
        )
    return {"solver_options": given} if given else {}


def _is_function(given: Any) -> bool:
    return callable(given) or (isinstance(given, str) and ":" in given)


def function_name(given: Any) -> str:
    """What a function is called, also where it is given as text."""
    inner = getattr(given, "func", given)
    return given if isinstance(given, str) else getattr(inner, "__name__", type(inner).__name__)


def _our_name(method: Any, options: Mapping[str, Any]) -> str:
    """Refuse a name that no method has, and an option that no method of this name has."""
    if not isinstance(method, str):
        raise InputError(f"method is {show(method)}. Give its name, or a function.")
    names = dict.fromkeys([*SIDES, PROGRAMS, *(row.name for row in method_table.TABLE)])
    if method not in names:
        raise InputError(f'{unknown("method", method, names)} Your own is "module:function".')
    if strays := [key for key in options if key not in ("epsilon", "solver_options")]:
        rows = (row for row in method_table.TABLE if row.answers_to(_singular(method)))
        known = [option for row in rows for option in row.options()]
        for key in strays:
            if key not in known:
                keys = dict.fromkeys([*known, "epsilon", "name", "solver", *LIMITS])
                refusal = unknown(f"{method} key", key, keys)
                raise InputError(f"{refusal}{_likely_place(key, known)}")
    if "formulation" in options:
        check_hook("formulation", options["formulation"])
    return method


def _likely_place(key: str, options: list[str]) -> str:
    """Where a key belongs that is no option of the method."""
    if key == "repeats":
        return " repeats holds for all methods: in a study file, put it above the first table."
    if "solver_options" in options:
        return f" An option of the solver is given as solver_options = {{ {key} = ... }}."
    return ""


def _singular(method: str) -> str:
    return "program" if method == PROGRAMS else method


def _command(options: Mapping[str, Any], limits: Mapping[str, Any], folder: Path) -> Command:
    command = command_of(options, folder)
    if "time_limit" in command.fields and limits["time_limit"] in (None, math.inf):
        limit = keyword("time_limit")
        raise InputError(f"The command has the field {{time_limit}}, so give it a {limit}.")
    if "parse" in options:
        check_hook("parse", options["parse"], "that takes the output")
    return command


def check_hook(kind: str, given: Any, call: str = "(model, network, problem)") -> None:
    """Refuse what is neither a function nor the name of one."""
    if not _is_function(given):
        raise InputError(
            f"{kind} is {show(given)}. Give a function {call}, or its name as module:function."
        )


def with_epsilon(problem: Problem, epsilon: float | None) -> Problem:
    """The problem that a method with an `epsilon` of its own answers."""
    if epsilon is None or not isinstance(problem, Pareto):
        return problem
    return dataclasses.replace(problem, epsilon=epsilon)


def turns(
    entrant: Entrant, problem: Problem, *, variant: bool, offered: Mapping[str, Any] | None = None
) -> Iterator[Turn]:
    """One turn, or one for each of "programs". Our methods take what they can of `offered`."""
    options = entrant.options
    if isinstance(entrant.method, Command):
        skip = _command_skip(entrant.method, problem, variant)
        yield Turn(entrant.name, "command", None, options, skip)
    elif entrant.parameters:
        solver = entrant.parameters.solver(entrant.solver)
        skip = _own_skip(entrant.parameters, problem, options, variant)
        yield Turn(entrant.name, "own", solver, options, skip)
    else:
        problem, names = with_epsilon(problem, options.get("epsilon")), [entrant.method]
        if entrant.method == PROGRAMS:
            listed = method_table.methods(problem)
            names = [name for name in listed if choose(problem, name).side == "program"]
        for name in names or ["program"]:
            yield _our_turn(entrant, name, problem, variant, offered or {})


def _command_skip(command: Command, problem: Problem, variant: bool) -> str | None:
    if variant:
        return f"{_ONLY_IN_MODEL}, which a command does not read."
    if not isinstance(problem, AdditiveProblem):
        return f"A command gets sums of criteria to minimise, and {problem.name()} asks for more."
    if command.problems and problem.name() not in command.problems:
        return f"It solves {' and '.join(command.problems)}, not {problem.name()}."
    return None


def _own_skip(
    parameters: Parameters, problem: Problem, options: Mapping[str, Any], variant: bool
) -> str | None:
    if variant and not parameters.has("variant"):
        return f"{_ONLY_IN_MODEL}. A function that answers it too has a parameter called variant."
    if options.get("epsilon") and not (
        parameters.accepts("epsilon") or isinstance(problem, Pareto)
    ):
        return f"A {problem.name()} problem has no epsilon."
    return None


def _our_turn(
    entrant: Entrant, name: str, problem: Problem, variant: bool, offered: Mapping[str, Any]
) -> Turn:
    options = dict(entrant.options)
    try:
        row = choose(problem, name)
    except InputError as refusal:
        options.pop("solver_options", None)
        return Turn(name, None, None, options, str(refusal))
    if row.side != "program":
        options.pop("solver_options", None)
    options = {key: offered[key] for key in offered if key in row.options()} | options
    solver = (entrant.solver or "highs") if row.side == "program" else None
    return Turn(row.name, row.side, solver, options, _our_skip(row, problem, options, variant))


def _our_skip(
    row: Method, problem: Problem, options: Mapping[str, Any], variant: bool
) -> str | None:
    if variant and (reason := why_no_model(row)):
        return f"{_ONLY_IN_MODEL}, and {reason}."
    for key, value in options.items():
        serves = key == "epsilon" and (isinstance(problem, Pareto) or not value)
        if not (serves or key in row.options()):
            return f"For {problem.name()}, {row.name} has no option {key}."
    if options.get("proof") is False and (reason := why_no_model(row)):
        return f"{keyword('proof', False)} solves one stated model, and {reason}."
    return None


def label(entrant: Entrant, turn: Turn, shown_limits: Iterable[str] = ()) -> str:
    """A method's name and all that sets it apart. A name from its table says most of that."""
    stated = {key: value for key, value in turn.stated.items() if key in entrant.options}
    stated |= {key: entrant.limits[key] for key in shown_limits}
    solver, swept = [f"({turn.solver})"] if turn.solver else [], entrant.swept
    words = [turn.label]
    if entrant.title:
        stated = {key: value for key, value in stated.items() if key in swept}
        several = "method" in swept or entrant.method == PROGRAMS
        words = [entrant.title, *[turn.name] * several, *solver * ("solver" in swept)]
    elif turn.side == "command":
        stated = {k: v for k, v in stated.items() if k in (*swept, "epsilon") or k not in KEYS}
    if turn.side == "program":
        stated |= stated.pop("solver_options", {})
    shown = {key: value for key, value in stated.items() if value is not None}
    return " ".join([*words, *spelled(shown)])
