"""`mosp solve` with `--to-all`, or with `--to` repeated."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import typer

from instances.base.errors import InputError
from instances.base.spelling import keyword
from instances.base.status import STOPPED
from instances.network import Network
from instances.problems.base.query import PathProblem
from instances.problems.pareto import Pareto
from mosp import catalog
from mosp.cli import hints
from mosp.cli.targets import save_answer
from mosp.cli.terminal import Exit, say, standard_output
from mosp.display.fronts.writing import write_json
from mosp.display.writing import check_writable
from mosp.fronts import fronts_from

_FIELDS = ("source", "criteria", "epsilon", "allow_negative")
_SETTINGS = ("time_limit", "memory_limit", "threads", "progress")
_HARMLESS = {"problem": ("pareto",), "method": ("graph", "one-to-all")}


def solve_to_many(
    network: Network,
    targets: Sequence[str] | None,
    flags: Mapping[str, Any],
    *,
    json: bool,
    files: Sequence[str | None],
    paths: bool,
) -> None:
    """Print and save the fronts to `targets`, or to all nodes if that is `None`.

    `flags` holds the others that were typed, by keyword.
    """
    for key, value in flags.items():
        if value is not None and key not in (*_FIELDS, *_SETTINGS):
            _refuse_unless_harmless(key, value)
    asked = {key: flags[key] for key in _FIELDS if key in flags}
    asked["source"] = asked["target"] = _source(network, flags)
    problem = catalog.build_problem(network, asked | {"problem": "pareto"})
    assert isinstance(problem, Pareto)
    hints.likely_slips(network, problem)
    for path in filter(None, files):
        check_writable(path, network)
    fronts = fronts_from(
        network,
        problem.source,
        targets and [catalog.find_node(network, target) for target in targets],
        criteria=problem.criteria,
        epsilon=problem.epsilon,
        allow_negative=problem.allow_negative,
        **{key: flags[key] for key in _SETTINGS if key in flags},
    )
    if json:
        with standard_output() as stream:
            write_json(fronts, stream, paths=paths)
    else:
        say(fronts)
    is_empty = any(files) and not fronts.points.any()
    save_answer(partial(fronts.write, paths=paths), files, is_empty=is_empty, quiet=json)
    if fronts.status in STOPPED:
        raise typer.Exit(Exit.STOPPED)


def _source(network: Network, flags: Mapping[str, Any]) -> Any:
    if flags.get("source") is not None:
        return flags["source"]
    if not isinstance(network.default_problem, PathProblem):
        raise InputError("This network names no source of its own, so give --from.")
    return network.default_problem.source


def _refuse_unless_harmless(key: str, value: Any) -> None:
    if value not in _HARMLESS.get(key, ()):
        typed = keyword(key, value if key in _HARMLESS or isinstance(value, bool) else None)
        raise InputError(
            f"Several targets get their Pareto fronts from one search, which takes no {typed}. "
            "Leave that out, or give one --to."
        )
