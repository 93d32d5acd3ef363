"""`mosp export`."""

from typing import Annotated

from instances.base.errors import InputError
from instances.problems.posing import checked_criteria
from mosp.cli import values
from mosp.cli.asking import Asking
from mosp.cli.flags import Adding, Reading, flag, with_groups
from mosp.cli.targets import check_target
from mosp.cli.terminal import say
from mosp.display.words import describe, label
from mosp.method_table import choose
from mosp.programs import formulate


@with_groups
def export(
    *,
    out: Annotated[str, flag("Output", "FILE", "The model: .lp or .mps.", "--out", "-o")],
    method: Annotated[
        str, flag("Output", "NAME", "A formulation, such as lp4; by default the problem's first.")
    ] = "program",
    solver: Annotated[
        str, flag("Output", "NAME", "The solver that finds the ideal point; by default highs.")
    ] = "highs",
    solver_options: Annotated[
        list[str] | None,
        flag("Output", "NAME=VALUE", "An option of that solver. Repeat it.", "--solver-option"),
    ] = None,
    asking: Asking,
    adding: Adding,
    reading: Reading,
) -> None:
    """Write a formulation as an LP or MPS file, for any solver.

    Example: mosp export roads.csv --from Bern --to Chur --method lp3 -o model.mps
    """
    source = asking.completed(reading.source(), adding)
    check_target(out, source.files)
    network = source.load()
    problem = asking.problem_for(network, [method])
    if method == "program" and not asking.problem and problem.name() == "pareto":
        raise InputError("Name what to write: a --method such as lp3, or a --problem.")
    options = values.settings(solver_options) if solver_options else None
    formulate(network, problem, method, solver=solver, solver_options=options).write(out)
    criteria = ", ".join(map(label, checked_criteria(network, problem)))
    say(
        f"Wrote {out}: {choose(problem, method).name} for {describe(problem)}; criteria {criteria}."
    )
