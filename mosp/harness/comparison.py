"""`compare`: choose the runs, make them, and judge them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from instances.base.errors import InputError, show, unknown
from instances.base.spelling import keyword
from instances.base.status import SKIPPED
from instances.network import Network
from instances.problems.base.comparison import Comparison, Row
from instances.problems.base.query import Problem, pose
from mosp import method_table
from mosp.display.progress import progress_line
from mosp.harness.answers import Answer
from mosp.harness.claims import claim_refutation
from mosp.harness.commands.command import Command
from mosp.harness.entrants import LIMITS, Turn, entrants_of, label, turns
from mosp.harness.own_methods import OwnMethod, Parameters
from mosp.harness.references import is_inexact_front, reference_of
from mosp.harness.sweeps import distinct, varying
from mosp.harness.trials import Trial, identify, trial, warmed
from mosp.harness.verdicts import judge
from mosp.model import Hook, as_hook
from mosp.own_functions import load_function
from mosp.solving import as_network, check_solver_options

_UNNAMED = tuple(["highs"])  # noqa: C409 (no caller's own tuple is this very object)


def compare(
    network: Network | Any,
    problem: Problem,
    methods: Iterable[str | OwnMethod | Mapping[str, Any]] | None = None,
    solvers: Iterable[str] = _UNNAMED,
    repeats: int = 1,
    time_limit: float | None = None,
    *,
    memory_limit: float | str | None = None,
    threads: int | None = None,
    progress: bool = False,
    variant: Hook | str | None = None,
    **options: Any,
) -> Comparison:
    """Answer `problem` by several methods, check each answer against the others, and time them.

    Args:
        network: A `Network`, or a NetworkX graph.
        problem: What to find.
        methods: The methods to run, by default those of `mosp.methods(problem)`. Each is a name
            that `solve` takes; your own function `(network, problem)`, also as the text
            `"module:function"`; or a dict with the keys of a study's table. So
            `{"method": "labels", "epsilon": 0.1}` sets an option, and `{"command": "./solver
            {graph} {source} {target}"}` runs any program.
        solvers: Each program runs on each of these solvers.
        repeats: How often each method is timed, after a warm-up.
        time_limit: The most seconds for each run.
        memory_limit: The most memory for each run, as in `solve`.
        threads: How many threads each run may use, as in `solve`.
        progress: Show a line of progress, where standard error is a terminal.
        variant: A function `(model, network, problem)`, or its name as `"module:function"`, that
            changes each program's model into another problem.
        **options: Each goes to the methods that take it, as `solver_options` does to the programs.

    Returns:
        A row for each method and solver, with its result, time and verdict.

    Examples:
        >>> def direct(network, problem):
        ...     return [1, 3, 5]
        >>> problem = mosp.WeightedSum(1, 5)
        >>> mosp.compare(mosp.example(), problem).agree
        True
        >>> mosp.compare(mosp.example(), problem, methods=["graph", direct]).rows[1].reason
        'it says 1.066... is optimal, but another answer reaches 1.055...'
    """
    network = as_network(network)
    chosen = _default_methods(problem) if methods is None else _listed("methods", methods)
    criteria = pose(network, problem).criteria
    hook = None if variant is None else as_hook("variant", variant)
    shared = {
        "solver": None if solvers is _UNNAMED else _listed("solvers", solvers),
        "solver_options": options.pop("solver_options", None),
        **dict(zip(LIMITS, (time_limit, memory_limit, threads), strict=True)),
    }
    entries = _entries(problem, chosen, shared, options, hook is not None)
    # An earlier comparison's programs have cooled the caches since its warm-ups.
    warmed(network).clear()
    trials = []
    with progress_line(problem.name(), progress) as on_progress:
        for number, entry in enumerate(entries, start=1):
            if on_progress:
                on_progress(f"{entry.turn.name}, {number} of {len(entries)}")
            trials.append(_try(network, problem, entry, repeats, hook))
    return Comparison(problem, criteria, tuple(_rows(entries, trials)))


@dataclass(frozen=True)
class _Entry:
    method: str | OwnMethod | Command
    turn: Turn
    limits: dict[str, Any]
    label: str = field(compare=False)


def _try(
    network: Network, problem: Problem, entry: _Entry, repeats: int, hook: Hook | None
) -> Trial:
    turn, options = entry.turn, dict(entry.turn.options)
    if turn.skip:
        return Trial(*identify(problem, entry.method), turn.solver, Answer(SKIPPED, turn.skip))
    if turn.side == "command" and isinstance(options.get("parse"), str):
        options["parse"] = load_function(options["parse"], "The parser")
    settings = {"solver": turn.solver, "repeats": repeats, "options": options, **entry.limits}
    return trial(network, problem, entry.method, variant=hook, **settings)


def _rows(entries: Sequence[_Entry], trials: Sequence[Trial]) -> Iterator[Row]:
    answers = [each.answer for each in trials]
    judgements = judge(answers)
    reference = reference_of(answers, judgements)
    taken: dict[str, object] = {}
    for number, (entry, done, said) in enumerate(zip(entries, trials, judgements, strict=True)):
        answer = done.answer
        row = Row(
            *(done.method, done.side, done.solver, answer.status),
            *(said.verdict, said.reason, done.result),
            claim=answer.claim,
            claim_bound=answer.claim_bound,
            refutation=claim_refutation(answer, answers),
            _options=entry.turn.stated,
            _repeats=done.repeats,
        )
        # Tables tell methods apart by their labels, and two commands may run one program.
        title = row.label if entry.label == entry.turn.label else entry.label
        if (title := distinct(title, number, taken)) != row.label:
            row = replace(row, _title=title)
        if reference and is_inexact_front(answer, said):
            row = replace(row, quality=reference.quality(answer), quality_reference=reference.kind)
        yield row


def _default_methods(problem: Problem) -> list[str]:
    """A side without a method is listed too, so that its row says why."""
    rows = [method_table.choose(problem, name) for name in method_table.methods(problem)]
    lacking = [side for side in ("graph", "program") if all(row.side != side for row in rows)]
    return [row.name for row in rows] + lacking


def _listed(name: str, given: Any) -> list[Any]:
    is_one = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    listed = [given] if is_one else list(given)
    if not listed:
        raise InputError(f"{name} is empty. Name at least one, or leave it out.")
    return listed


def _loaded(given: Any) -> tuple[Any, Parameters]:
    return given, Parameters.of(load_function(given) if isinstance(given, str) else given)


def _entries(
    problem: Problem,
    methods: Sequence[Any],
    shared: Mapping[str, Any],
    options: Mapping[str, Any],
    variant: bool,
) -> list[_Entry]:
    """The runs to make. Each comes once: a method that agrees with itself proves nothing."""
    entrants = [
        each
        for entry in methods
        for each in entrants_of(entry, shared, Path(), _loaded, strict=isinstance(entry, Mapping))
    ]
    varied = varying([entrant.limits for entrant in entrants])
    entries: list[_Entry] = []
    for entrant in entrants:
        for turn in turns(entrant, problem, variant=variant, offered=options):
            method = entrant.method if turn.side in ("own", "command") else turn.name
            entry = _Entry(method, turn, entrant.limits, label(entrant, turn, varied))
            if entry not in entries:
                entries.append(entry)
    _check_taken(problem, [entry.turn for entry in entries], options, shared["solver_options"])
    return entries


def _check_taken(
    problem: Problem, chosen: Sequence[Turn], options: Mapping[str, Any], solver_options: Any
) -> None:
    """Refuse what would go unused or fail, before the first method has run for minutes."""
    ours = [turn for turn in chosen if turn.side in method_table.SIDES]
    for key in options:
        if key in ("method", "solver"):
            raise InputError(f"compare takes several: give {key}s=[{show(options[key])}].")
        if key == "epsilon":
            table = f'{{"method": "labels", "epsilon": {options[key]}}}'
            raise InputError(f"epsilon belongs to the problem, or to one method, as in {table}.")
        if not any(key in turn.options for turn in ours):
            rows = (
                row for row in method_table.rows_for(problem) if row.name in {t.name for t in ours}
            )
            known = sorted({name for row in rows for name in row.options()})
            raise unknown("method option", keyword(key), map(keyword, known))
    if solver_options and not any("solver_options" in turn.options for turn in chosen):
        raise InputError(
            'None of the methods uses a solver. Add the method "program", or drop '
            f"{keyword('solver_options')}."
        )
    for turn in ours:
        if turn.solver:
            check_solver_options(turn.solver, turn.options.get("solver_options"))
