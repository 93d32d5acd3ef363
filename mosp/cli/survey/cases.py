"""What `mosp compare` compares: the problem asked, or else Tarapata's seven formulations."""

import dataclasses
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from instances.network import Network
from instances.problems.base.query import Problem
from mosp import catalog
from mosp.cli import hints
from mosp.cli.asking import Asking
from mosp.cli.flags import Adding

FORMULATIONS: dict[str, dict[str, Any]] = {
    "lp1": {"problem": "compromise", "p": 1},
    "lp2": {"problem": "compromise", "p": 1},
    "lp3": {"problem": "weighted-sum"},
    "lp4": {"problem": "constrained"},
    "np1": {"problem": "compromise", "p": 2},
    "np2": {"problem": "compromise", "p": math.inf},
    "np3": {"problem": "min-max-deviation"},
}
SLACK = 1.25
"""Unless told otherwise, LP4 keeps the other criteria within this multiple of their ideal."""

TERRAINS = ((50, 10), (50, 20), (50, 40))
"""Rows and columns, up to the second of Tarapata's grids. All seven end within a minute."""

_SHARED = {"source", "target", "criteria", "scale", "weights", "minimize", "limits", "relative"}
"""The flags that the seven can share out among them."""


@dataclass(frozen=True)
class Case:
    """One comparison to make."""

    source: catalog.Source
    network: Network
    problem: Problem
    methods: Sequence[str] = ()
    """None of them means all that apply."""
    formulation: str | None = None
    """Which of the seven this is."""


def cases_on(
    source: catalog.Source, asking: Asking, methods: Sequence[str], *, seven: bool
) -> list[Case]:
    """The problem that the flags or the network state, or else the `seven`, if they may be run."""
    network, stated = source.load(), asking.stated()
    if asking.is_bare_random(network):
        beta = 1 if asking.beta is None else asking.beta
        asking = dataclasses.replace(asking, problem="mean-variance", beta=beta)
    elif seven and not network.default_problem and stated.keys() <= _SHARED:
        cases = _seven(source, network, stated)
        hints.likely_slips(network, cases[0].problem)
        return cases
    return [Case(source, network, asking.problem_for(network, methods), methods)]


def terrain_cases(
    settings: Sequence[dict[str, Any]],
    asking: Asking,
    adding: Adding,
    methods: Sequence[str],
    *,
    seven: bool,
) -> list[Case]:
    """The seven on growing terrain grids, or else the problem on the least, for each setting."""
    seven = seven and asking.stated().keys() <= _SHARED
    sized = settings[0].keys() & {"rows", "cols"}
    sizes = TERRAINS[:1] if not seven else TERRAINS[-1:] if sized else TERRAINS
    cases = []
    for (rows, cols), setting in itertools.product(sizes, settings):
        options = {"rows": rows, "cols": cols, "seed": 1} | setting
        grid = asking.completed(catalog.Source(generate="terrain", options=options), adding)
        if seven:
            cases += _seven(grid, grid.load(), asking.stated())
        else:
            cases += cases_on(grid, asking, methods, seven=False)
    return cases


def _seven(source: catalog.Source, network: Network, stated: dict[str, Any]) -> list[Case]:
    criteria = stated.get("criteria") or network.default_criteria()
    least = stated.get("minimize", criteria[0])
    limits = {"limits": {name: SLACK for name in criteria if name != least}, "relative": True}
    values = {"minimize": least, **({} if "limits" in stated else limits), **stated}
    cases = []
    for name, fields in FORMULATIONS.items():
        keys = catalog.problem_keys(fields["problem"])
        own = {key: value for key, value in values.items() if key in keys}
        problem = catalog.build_problem(network, fields | own)
        cases.append(Case(source, network, problem, ("graph", name), name))
    return cases
