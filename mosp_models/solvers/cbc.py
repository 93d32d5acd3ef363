"""The CBC that comes with PuLP 3 or PuLP 4.

The program is started here, since PuLP's own call cannot be interrupted, lets CBC overrun its
time limit, and reads solutions to eight digits only.
"""

import math
import re
import shutil
import subprocess
import tempfile
import threading
from functools import cache
from pathlib import Path

import numpy as np

from instances.base.errors import SolverError
from instances.base.run import Run
from mosp_models.solvers import highs
from mosp_models.solvers.base import GRACE, POLL, Effort, Settings, Solution, Stop, Value, capped
from mosp_models.solvers.matrix import Matrix

_LP: Settings = {"presolve": "off"}
# Preprocessing calls some feasible models infeasible, and returns broken solutions for others.
_MILP: Settings = {"preprocess": "off", "ratioGap": 0, "allowableGap": 0}

_OPTIMAL = re.compile(r"^(Result - Optimal solution found|Optimal objective)", re.MULTILINE)
_STOPPED = re.compile(r"^(Result - Stopped|Stopped objective)", re.MULTILINE)
_INFEASIBLE = re.compile(
    r"^(Result - .*infeasible|Problem is infeasible|PrimalInfeasible objective"
    r"|Pre-processing says infeasible)",
    re.MULTILINE,
)
_OTHER_LIMIT = re.compile(r"^Result - Stopped on (node|solution|iteration)", re.MULTILINE)


@cache
def executable() -> str | None:
    """Where PuLP's CBC is, or `None`."""
    try:
        import pulp
    except ImportError:
        return None
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    return (bundled and shutil.which(bundled)) or shutil.which(pulp.COIN_CMD().path)


def solve(matrix: Matrix, run: Run, options: Settings | None = None) -> Solution:
    mixed = bool(matrix.integer.any())
    settings: dict[str, Value] = {"timeMode": "elapsed"}
    settings |= {**(_MILP if mixed else _LP), **(options or {})}
    with tempfile.TemporaryDirectory(prefix="mosp-") as name:
        folder = Path(name)
        with run.phase("transfer"):
            highs.load(matrix).writeModel(str(folder / "model.mps"))
        with run.phase("solve"):
            own = settings.get("seconds", -1)  # CBC takes -1 for no limit.
            settings["seconds"] = min(
                max(capped(run.remaining, None if own == -1 else own), 0.01), 1e8
            )
            words = [word for name, value in settings.items() for word in (f"-{name}", str(value))]
            words += ["-solve" if mixed else "-dualSimplex", "-saveSolution", "values.bin"]
            if not _finishes(["model.mps", *words], folder, run):
                return Solution("time_limit")
            return _read(folder, mixed, run, "maxIterations" in settings)


def _finishes(arguments: list[str], folder: Path, run: Run) -> bool:
    """Whether CBC ends in time. It never outlives this call."""
    with (folder / "log.txt").open("w") as log:
        command = [str(executable()), *arguments]
        try:
            process = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        except OSError as error:
            raise SolverError(f"CBC does not start: {error}. Try the solver highs.") from error
    try:
        # A wait with a timeout would poll, and so add up to 50 ms to the solver's time.
        waiter = threading.Thread(target=process.wait, daemon=True)
        waiter.start()
        while run.remaining > 0 and waiter.is_alive():
            waiter.join(POLL)
        waiter.join(GRACE)
        return not waiter.is_alive()
    finally:
        process.kill()
        process.wait()


def _read(folder: Path, mixed: bool, run: Run, counting: bool) -> Solution:
    """The verdict comes from the log: CBC 2.10 crashes on writing some in its own text format."""
    log, saved = (folder / "log.txt").read_text(errors="replace"), folder / "values.bin"
    effort = _effort(log, mixed)
    # Cut short by its clock, CBC may call a model infeasible or its incumbent optimal.
    late = run.remaining <= 0 or _STOPPED.search(log)
    if not late and _INFEASIBLE.search(log):
        return Solution("infeasible", effort=effort)
    if not (saved.exists() and (late or _OPTIMAL.search(log))):
        words = " ".join(log.split())[-200:] or "it ended without a word"
        raise SolverError(f"CBC failed: {words}. Try the solver highs.")
    # The file holds two counts, the objective, and primal and dual values of rows and columns.
    height, width = np.fromfile(saved, dtype=np.int32, count=2)
    numbers = np.fromfile(saved, offset=8)
    objective, _, duals, values, _ = np.split(numbers, np.cumsum([1, height, height, width]))
    if not (late or mixed):
        return Solution("optimal", values, objective.item(), duals, effort)
    # CBC prints this to three decimals, and only where it ends with a gap.
    said = _last(r"^Lower bound:\s+(\S+)", log)
    root = _last(r"^Cuts at root node changed objective from \S+ to (\S+)", log)
    if not late:
        bound = objective.item() if said is None else min(objective.item(), said - 5e-4)
        root = bound if effort.nodes == 0 else root
        return Solution("optimal", values, bound, effort=effort, root_bound=root)
    limited = _OTHER_LIMIT.search(log) if mixed else counting
    stop: Stop = "stopped" if limited and run.remaining > 0 else "time_limit"
    # Out of time, CBC's "Lower bound" can exceed the optimum. The root LP's holds, to six digits.
    least = _last(r"^Continuous objective value is (\S+) ", log)
    bound = -math.inf if least is None else least - 1e-5 * abs(least)
    if stop == "stopped" and said is not None:
        bound = max(bound, said - 5e-4)
    whole = mixed and "Objective value:" in log
    return Solution(stop, values if whole else None, bound, effort=effort, root_bound=root)


def _effort(log: str, mixed: bool) -> Effort:
    iterations = _last(r"^Total iterations:\s+(\d+)" if mixed else r"(\d+) iterations time", log)
    nodes = _last(r"^Enumerated nodes:\s+(\d+)", log) if mixed else None
    return Effort(
        _last(r"^Total time .*\(Wallclock seconds\):\s+(\S+)", log),
        None if iterations is None else int(iterations),
        None if nodes is None else int(nodes),
    )


def _last(pattern: str, log: str) -> float | None:
    """The last number that `pattern` finds in the log."""
    found = re.findall(pattern, log, re.MULTILINE)
    return float(found[-1]) if found else None
