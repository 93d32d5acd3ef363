"""A formulation in its user's hands: to extend, to write, to solve, and to change by a hook."""

from __future__ import annotations

import dataclasses
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.base.run import LimitReached, Run
from instances.network import Network
from instances.problems.base.query import Problem
from instances.problems.base.results import Result
from mosp.display.progress import progress_line
from mosp.own_functions import load_function

if TYPE_CHECKING:
    from mosp_models.program_types.program import Program

Hook: TypeAlias = Callable[["Model", Network, Problem], object]
"""A user's function that changes a model in place."""


class Model:
    """A problem's formulation on one network. `mosp.formulate` makes it.

    Examples:
        >>> model = mosp.formulate(mosp.example(), mosp.WeightedSum(1, 5))
        >>> model
        <Model lp3: 10 variables, 5 constraints>
        >>> model.pyomo.x[0].fix(0)
        >>> model.solve().path.nodes
        (1, 3, 5)
    """

    def __init__(self, program: Program, method: str, seconds: dict[str, float]) -> None:
        from mosp_models.program_types.extension import Seal

        self._program = program
        self._method = method
        self._seconds = seconds
        self._seal = Seal(self.pyomo)

    @property
    def pyomo(self) -> Any:
        """The `ConcreteModel`, in which `x[arc]` is an arc's flow, and to which you may add."""
        return self._program.flow.pyomo

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model as it stands, for any solver to read.

        Args:
            path: The file, whose name ends in `.lp` or `.mps`.

        Examples:
            >>> import pathlib, tempfile
            >>> model = mosp.formulate(mosp.example(), mosp.WeightedSum(1, 5))
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     model.write(file := pathlib.Path(folder, "lp3.mps"))
            ...     file.read_text().split()[-1]
            'ENDATA'
        """
        from mosp_models.flow_model.writing import write

        write(self.pyomo, path)

    def solve(
        self,
        solver: str = "highs",
        *,
        time_limit: float | None = None,
        progress: bool = False,
        relax: bool = False,
        solver_options: Mapping[str, object] | None = None,
        proof: bool = True,
    ) -> Result:
        """Find the best simple path that meets all constraints, and set the variables to it.

        The ideal point stays that of the network without the added constraints. The result's
        `seconds` include the time that `formulate` took; `time_limit` does not.

        Args:
            solver: A name from `mosp.solvers()`.
            time_limit: The most seconds to take.
            progress: Show a line of progress, where standard error is a terminal.
            relax: Solve the relaxation, in which an arc's flow may be a fraction.
            solver_options: The solver's options, under its own names.
            proof: With `False`, solve the model once, and put what the solver says into
                `details.claim` and `details.bound`.

        Examples:
            >>> model = mosp.formulate(mosp.example(), mosp.WeightedSum(1, 5))
            >>> model.solve(solver_options={"presolve": "off"}).path.nodes
            (1, 2, 5)
            >>> model.pyomo.x[0].value
            1.0
        """
        from mosp_models.program_types.extension import load_values

        self._seal.check()
        program = self._program
        solve = program.solve if arguments.switch("proof", proof) else program.solve_once
        with progress_line(self._method, progress) as on_progress:
            run = Run(
                solver=solver,
                solver_options=solver_options,
                time_limit=time_limit,
                on_progress=on_progress,
            )
            try:
                result = solve(run, relax)
            except LimitReached as stop:
                result = self._program.flow.query.result(stop.status)
        seconds = Counter(self._seconds)
        seconds.update(run.seconds())
        load_values(self._program.flow, result, run)
        return dataclasses.replace(
            result, method=self._method, solver=solver, seconds=dict(seconds)
        )

    def __repr__(self) -> str:
        sizes = f"{self.pyomo.nvariables():,} variables, {self.pyomo.nconstraints():,} constraints"
        return f"<Model {self._method}: {sizes}>"


def as_hook(name: str, given: object) -> Hook:
    """The function that the argument called `name` is, or names as `module:function`."""
    if isinstance(given, str) and ":" in given:
        return load_function(given, f"The {name}")
    if not callable(given):
        raise InputError(
            f"{name} is {show(given)}. Give a function (model, network, problem), or its name "
            "as module:function."
        )
    return given


def apply_hooks(program: Program, method: str, hooks: Sequence[Hook], run: Run) -> None:
    """Let each hook change the program's model, as users may change one from `formulate`."""
    if not hooks or program.unreachable:
        return
    query = program.flow.query
    with run.phase("build"):
        model = Model(program, method, {})
        for hook in hooks:
            hook(model, query.network, query.problem)
        model._seal.check()
