"""`mosp solve`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Annotated

import typer

from instances.base.errors import InputError, SolverError, show
from instances.base.spelling import keyword
from instances.base.status import STOPPED
from instances.problems.base.picking import check_pick
from instances.problems.posing import checked_criteria
from mosp import solving
from mosp.cli import flags, hints
from mosp.cli.asking import METHODS, Asking
from mosp.cli.flags import flag, given, with_groups
from mosp.cli.targets import PICTURES, check_target, save_answer
from mosp.cli.terminal import Exit, say, standard_output, tell
from mosp.display import writing
from mosp.own_functions import error_line, error_place

EPILOG = METHODS

Targets = Annotated[
    list[str] | None,
    flag("Problem", "NODE", "The last node. Repeat it for a front to each.", "--to", "--target"),
]


@dataclass(frozen=True)
class AskingAny(Asking):
    """The same flags, but that there may be several targets."""

    target: Targets = None  # type: ignore[assignment]


@with_groups
def solve(
    *,
    asking: AskingAny,
    to_all: Annotated[bool, flag("Problem", None, "The front to every node.", "--to-all")] = False,
    method: Annotated[
        str, flag("Running", "NAME", "graph (the default), program, enumerate, or a method below.")
    ] = "graph",
    solver: Annotated[
        str | None, flag("Running", "NAME", "For programs; by default highs.")
    ] = None,
    limits: flags.Limits,
    progress: flags.Progress = True,
    tuning: flags.Tuning,
    pick: Annotated[
        str | None,
        flag(
            "Output",
            "WHICH",
            "Keep one path of a front: its row from 0, balanced, or the criterion to be best in.",
        ),
    ] = None,
    with_paths: Annotated[
        bool | None,
        flag(
            "Output",
            None,
            "With several targets, also write the nodes and arcs. By default, unless --to-all.",
            "--paths/--no-paths",
        ),
    ] = None,
    json: flags.Json = False,
    out: flags.Out = None,
    plot: flags.Plot = None,
    reading: flags.Reading,
    adding: flags.Adding,
) -> None:
    """Answer one problem: the file's own, or else the Pareto front.

    Example: mosp solve roads.csv --from Bern --to Chur --criteria time,toll
    """
    source = asking.completed(reading.source(), adding)
    check_target(out, source.files, writing.FORMATS)
    check_target(plot, source.files, PICTURES)
    network = source.load()
    targets = asking.target or []
    if to_all and targets:
        raise InputError("--to-all means every node. Give it or --to, not both.")
    one = replace(Asking(**vars(asking)), target=targets[0] if len(targets) == 1 else None)
    if to_all or len(targets) > 1:
        from mosp.cli.fronts import solve_to_many

        typed = {"method": method, "solver": solver, "pick": pick, "progress": progress}
        typed |= one.stated() | given(limits, tuning)
        # The paths to all nodes can take gigabytes.
        paths = not to_all if with_paths is None else with_paths
        solve_to_many(network, targets or None, typed, json=json, files=(out, plot), paths=paths)
        return
    if with_paths is not None:
        raise InputError(f"{keyword('paths', with_paths)} is for several targets. Leave it out.")
    problem = one.problem_for(network, [method])
    if out:
        writing.check_writable(out, network)
    if pick is not None:
        check_pick(pick, checked_criteria(network, problem))
    settings = {"solver": solver or "highs", "progress": progress, **given(limits, tuning)}
    with _failures_told(tuning.formulation):
        result = solving.solve(network, problem, method, **settings)
    is_stopped = result.status in STOPPED
    if pick is not None and result.paths:
        result = result.pick(pick)
    if json:
        with standard_output() as stream:
            writing.write_json(result, stream)
    else:
        say(result)
    if solver:
        hints.unused_solver(result, solver)
    hints.one_way_rows(result)
    save_answer(result.write, (out, plot), is_empty=not result.paths, quiet=json)
    if is_stopped:
        raise typer.Exit(Exit.STOPPED)


@contextmanager
def _failures_told(formulation: str | None) -> Iterator[None]:
    """An error of the user's own code ends as in `compare`: one line with its place, and exit 1."""
    try:
        yield
    except (InputError, SolverError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        if formulation is None:
            raise
        cause = f"{error_line(error)} ({error_place(error)})"
        tell(f"Error: The formulation {show(formulation)} raised {cause}.")
        raise typer.Exit(Exit.WRONG) from None
