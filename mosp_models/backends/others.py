"""Any other solver of linear and integer programs that Pyomo finds."""

import logging
import math
from functools import cache
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.opt import SolverFactory, TerminationCondition

from instances.errors import SolverError
from instances.run import Run
from mosp_models.backends.base import Solution
from mosp_models.backends.matrix import Floats, Matrix

# Local nonlinear solvers ignore integrality, and the rest only drive another solver.
_UNFIT = ("ipopt", "conopt", "scipy", "gdp", "mindtpy", "mpec", "multistart", "trustregion")
_NOT_SOLVERS = ("asl", "py", "path", "cp_optimizer", "contrib.gjh", "highs", "cbc")

_INFEASIBLE = (TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded)

# Options for no gap, and the name of the time limit. A gap elsewhere only costs further solves.
_OPTIONS: dict[str, tuple[dict[str, float], str]] = {
    "glpk": ({}, "tmlim"),
    "gurobi": ({"MIPGap": 0}, "TimeLimit"),
    "highs": ({"mip_rel_gap": 0}, "time_limit"),
    "scip": ({}, "limits/time"),
}


@cache
def names() -> list[str]:
    """The names that Pyomo has for such solvers. It would run any other name as a program."""
    import pyomo.environ  # noqa: F401 (registers the solvers)

    fit = (name for name in SolverFactory if not any(word in name for word in _UNFIT))
    return sorted(name for name in fit if name not in _NOT_SOLVERS and not name.startswith("_"))


def is_installed(name: str) -> bool:
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        try:
            return bool(SolverFactory(name).available(exception_flag=False))
        except Exception:  # Each interface has its own way to miss a library or a licence.
            return False


def installed() -> list[str]:
    """Those that are there, less Pyomo's other names for the two built-in solvers."""
    rest = (name for name in names() if not name.endswith(("highs", "cbc")))
    return [name for name in rest if is_installed(name)]


def solve(name: str, matrix: Matrix, run: Run) -> Solution:
    mixed = bool(matrix.integer.any())
    empty = np.diff(matrix.rows.indptr) == 0
    if not matrix.only_rows(empty).is_met_by(matrix.lower.clip(0, matrix.upper), 0):
        return Solution("infeasible")
    with run.phase("transfer"):
        model = _as_pyomo(matrix, run)
        model.dual = pyo.Suffix(direction=pyo.Suffix.LOCAL if mixed else pyo.Suffix.IMPORT)
    with run.phase("solve"), LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        try:
            try:
                results = _call(name, model, run)
            except NotImplementedError:  # The interface gives no duals.
                model.dual.direction = pyo.Suffix.LOCAL
                results = _call(name, model, run)
            condition = results.solver.termination_condition
            if condition in _INFEASIBLE:
                return Solution("infeasible")
            values = _load(model, results, matrix)
        except Exception as error:  # Pyomo passes on whatever the solver's library raises.
            raise SolverError(f"{name} failed: {error}") from error
    bound = results.problem.lower_bound
    bound = float(bound) if isinstance(bound, int | float) and bound < math.inf else -math.inf
    if condition == TerminationCondition.maxTimeLimit or run.remaining <= 0:
        return Solution("time_limit", values if mixed else None, bound if mixed else -math.inf)
    if condition != TerminationCondition.optimal or values is None:
        raise SolverError(f"{name} failed: it stopped with {condition}.")
    if mixed:
        return Solution("optimal", values, bound)
    duals = np.zeros(len(empty))
    duals[~empty] = [model.dual.get(row, 0) for row in model.row.values()]
    return Solution("optimal", values, float(matrix.cost @ values), duals if model.dual else None)


def _call(name: str, model: Any, run: Run) -> Any:
    solver, arguments = SolverFactory(name), dict[str, int]()
    options, clock = next((row for key, row in _OPTIONS.items() if key in name), ({}, ""))
    solver.options.update(options)
    if run.remaining < math.inf:
        seconds = max(math.ceil(min(run.remaining, 1e6)), 1)
        (solver.options if clock else arguments)[clock or "timelimit"] = seconds
    if hasattr(solver, "set_instance"):
        solver.set_instance(model)
    return solver.solve(model, load_solutions=False, **arguments)


def _load(model: Any, results: Any, matrix: Matrix) -> Floats | None:
    if not len(results.solution):
        return None
    model.solutions.load_from(results)
    # Pyomo leaves out a variable that no row or cost mentions.
    values = np.array([variable.value or 0 for variable in model.x.values()], dtype=np.float64)
    return values.clip(matrix.lower, matrix.upper)


def _as_pyomo(matrix: Matrix, run: Run) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(matrix.width),
        domain=lambda _, k: pyo.Integers if matrix.integer[k] else pyo.Reals,
        bounds=lambda _, k: (matrix.lower[k].item(), matrix.upper[k].item()),
    )
    x, rows = list(model.x.values()), matrix.rows

    def linear(columns: Any, values: Any) -> Any:
        terms = zip(values.tolist(), columns.tolist(), strict=True)
        return LinearExpression([MonomialTermExpression((value, x[k])) for value, k in terms])

    model.objective = pyo.Objective(expr=linear(np.arange(matrix.width), matrix.cost))
    model.row = pyo.Constraint(range(rows.shape[0]))
    for row in np.flatnonzero(np.diff(rows.indptr)).tolist():
        run.check()
        entries = slice(rows.indptr[row], rows.indptr[row + 1])
        body = linear(rows.indices[entries], rows.data[entries])
        least, most = matrix.row_lower[row].item(), matrix.row_upper[row].item()
        model.row[row] = (body, most) if least == most else (least, body, most)
    return model
