"""The flags that state a problem, and the problem that they state."""

import dataclasses
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from instances.base.errors import InputError
from instances.network.network import Network, random_columns
from instances.problems.base.query import Problem
from instances.queues import QueueNetwork
from mosp import catalog
from mosp.cli import hints, values
from mosp.cli.flags import Adding, Ends, flag, given
from mosp.method_table import TABLE

_any = functools.partial(flag, "Problem")
_additive = functools.partial(flag, "Problems over sums of criteria")
_capacity = functools.partial(flag, "Capacity, reliability and disjoint paths")
_random = functools.partial(flag, "Random lengths")

_NORMS = {"np1": 2, "np2": math.inf}

METHODS = "\n".join(
    [
        "The methods of each problem:",
        *(
            f"{name}: {', '.join(row.name for row in TABLE if row.problem == name)}."
            for name in catalog.PROBLEMS
        ),
    ]
)
"""The end of the help of each command that takes a method."""


@dataclass(frozen=True)
class Asking(Ends):
    """Every field of every problem."""

    problem: Annotated[str | None, _any("NAME", f"One of {', '.join(catalog.PROBLEMS)}.")] = None
    criteria: Annotated[
        Any,
        _additive(
            "A,B", "The columns to minimise, in order; hops counts the arcs.", parser=values.names
        ),
    ] = None
    weights: Annotated[
        Any,
        _additive(
            "LIST",
            "weighted-sum, k-best: as 2,1 or time=2,toll=1. By default they are equal.",
            parser=values.by_criterion,
        ),
    ] = None
    scale: Annotated[
        Any,
        _additive(
            "LIST",
            "weighted-sum, k-best, compromise: divide each criterion by this, not by its own "
            "optimum. 1 leaves the costs as they are.",
            parser=values.scale,
        ),
    ] = None
    p: Annotated[
        float | None,
        _additive(
            "NUMBER",
            "compromise: the norm of the distance to the ideal point, from 1 to inf.",
            "--p",
            parser=values.number,
        ),
    ] = None
    minimize: Annotated[
        str | None,
        _additive("NAME", "constrained: the column to minimise. disjoint-paths: total or longest."),
    ] = None
    limits: Annotated[
        Any,
        _additive("A=9,B=5", "constrained: upper limits on other columns.", parser=values.by_name),
    ] = None
    relative: Annotated[
        bool | None,
        _additive(None, "constrained: limits are multiples of each optimum.", "--relative"),
    ] = None
    epsilon: Annotated[
        float | None,
        _additive(
            "NUMBER",
            "pareto: fewer paths, within a factor of 1 + epsilon of the front. 0.05 is 5%.",
            parser=values.number,
        ),
    ] = None
    k: Annotated[int | None, _additive("N", "k-best: how many paths.", "--k")] = None
    allow_negative: Annotated[
        bool | None,
        _additive(None, "Arcs may cost less than 0, but cycles may not.", "--allow-negative"),
    ] = None
    length: Annotated[
        str | None, _any("COLUMN", "The arcs' lengths, for capacities or random lengths.")
    ] = None
    capacity: Annotated[
        str | None, _capacity("COLUMN", "max-capacity, quickest: the arcs' capacities.")
    ] = None
    max_length: Annotated[
        float | None, _capacity("NUMBER", "max-capacity: no longer paths.", parser=values.number)
    ] = None
    min_capacity: Annotated[
        float | None, _capacity("NUMBER", "max-capacity: no narrower paths.", parser=values.number)
    ] = None
    sigma: Annotated[
        float | None, _capacity("NUMBER", "quickest: the amount sent.", parser=values.number)
    ] = None
    time: Annotated[
        Any,
        _capacity(
            "COLUMN",
            "The arcs' times. disjoint-paths also takes one column for each pair.",
            parser=values.name_or_names,
        ),
    ] = None
    failure_rate: Annotated[
        str | None, _capacity("COLUMN", "The arcs' failures per unit of time.")
    ] = None
    pairs: Annotated[
        list[str] | None, _capacity("S:T", "disjoint-paths: one path's ends. Repeat it.")
    ] = None
    disjoint: Annotated[
        str | None, _capacity("nodes|arcs", "disjoint-paths: what the paths may not share.")
    ] = None
    survival: Annotated[
        str | None, _capacity("COLUMN", "The probability that each arc survives.")
    ] = None
    min_survival: Annotated[
        float | None,
        _capacity(
            "NUMBER",
            "disjoint-paths: the least probability that all paths survive.",
            parser=values.number,
        ),
    ] = None
    beta: Annotated[
        float | None,
        _random("NUMBER", "mean-variance: minimise mean + beta * risk.", parser=values.number),
    ] = None
    risk: Annotated[str | None, _random("variance|std", "mean-variance: what beta multiplies.")] = (
        None
    )
    longest: Annotated[
        bool | None, _random(None, "Maximise, as in a project network.", "--longest")
    ] = None

    def stated(self) -> dict[str, Any]:
        """The flags that belong to the problem."""
        derived = self._survival()
        return {key: value for key, value in given(self).items() if key not in derived}

    def completed(self, source: catalog.Source, adding: Adding) -> catalog.Source:
        """`source` with the columns that these flags and those of `adding` ask for, if any."""
        options = {**source.options, **given(adding), **self._survival()}
        return dataclasses.replace(source, options=options)

    def _survival(self) -> dict[str, Any]:
        """The flags that derive a criterion, on a problem that has no such fields itself."""
        if self.problem and "criteria" not in catalog.problem_keys(self.problem):
            return {}
        return {key: value for key, value in given(self).items() if key in catalog.SURVIVAL_KEYS}

    def is_bare_random(self, network: Network) -> bool:
        """Whether the network has random lengths, and nothing says what to make of them."""
        if self.problem or self.criteria or network.default_problem:
            return False
        return isinstance(network, QueueNetwork) or bool(random_columns(network))

    def problem_for(self, network: Network, methods: Sequence[str] = ()) -> Problem:
        """The problem asked. Where it is not named, a method that solves only one names it."""
        asked = self.stated()
        usual = network.default_problem.name() if network.default_problem else "pareto"
        solved = [{row.problem for row in TABLE if row.name == method} for method in methods]
        common = set(catalog.PROBLEMS).intersection(*filter(None, solved))
        if usual not in common and len(common) == 1:
            asked.setdefault("problem", common.pop())
        if "problem" not in asked and self.is_bare_random(network):
            raise InputError(
                "This network's lengths are random. Give --problem mean-variance with --beta, or "
                "--problem likely-shortest; or run mosp distribution."
            )
        if asked.get("problem") == "compromise":
            for method in set(methods) & set(_NORMS):
                asked.setdefault("p", _NORMS[method])
        problem = catalog.build_problem(network, asked)
        hints.likely_slips(network, problem)
        return problem
