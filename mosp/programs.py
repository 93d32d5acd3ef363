"""Formulations as Pyomo models that users extend, write and solve."""

from collections.abc import Mapping
from typing import Any

from instances.base.errors import InputError, show
from instances.base.run import Run
from instances.base.spelling import keyword
from instances.network import Network
from instances.problems.base.query import Problem, pose
from mosp.method_table import choose
from mosp.model import Model as Model
from mosp.solving import as_network, check_solver_options


def formulate(
    network: Network | Any,
    problem: Problem,
    method: str = "program",
    *,
    solver: str = "highs",
    solver_options: Mapping[str, object] | None = None,
) -> Model:
    """State a problem as a Pyomo model, to read, extend, write or solve.

    Args:
        network: A `Network`, or a NetworkX graph.
        problem: What to find.
        method: The formulation, such as `"lp3"`. The default is the problem's first.
        solver: The solver that finds the ideal point, where the formulation needs that.
            `Model.solve` takes its own.
        solver_options: That solver's options, under its own names.

    Returns:
        The model, not yet solved.

    Examples:
        >>> model = mosp.formulate(mosp.example(), mosp.WeightedSum(1, 5), method="lp3")
        >>> x = model.pyomo.x
        >>> import pyomo.environ as pyo
        >>> model.pyomo.not_both = pyo.Constraint(expr=x[0] + x[4] <= 1)
        >>> model.solve(solver="highs").path.nodes
        (1, 3, 5)

    References:
        Tarapata (2007), *Selected multicriteria shortest path problems: an analysis of complexity,
        models and adaptation of standard algorithms*, section 4.6.
    """
    network, row = as_network(network), choose(problem, method)
    if row.side != "program":
        raise InputError(
            f"Method {show(method)} is no formulation, so it has no model. "
            f"Give {keyword('method', 'program')}, or the name of a formulation."
        )
    if (build := row.statement()) is None:
        raise InputError(
            f"{row.name} solves a series of models, so there is no one model to extend or write. "
            "Run it with solve, or formulate one of its steps as a Constrained problem."
        )
    check_solver_options(solver, solver_options)
    run = Run(solver=solver, solver_options=solver_options)
    return Model(build(pose(network, problem), run), row.name, run.seconds())


def solvers() -> list[str]:
    """The names of the installed solvers.

    Examples:
        >>> mosp.solvers()[:2]
        ['highs', 'cbc']
    """
    from mosp_models.solvers import installed

    return installed()
