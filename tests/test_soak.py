"""A few seconds of the soak, and proof that it notices wrong answers."""

import dataclasses
import math
import subprocess
import sys
from fractions import Fraction
from itertools import chain, islice
from pathlib import Path

import pytest
from typer.testing import CliRunner

import mosp
from mosp.method_table import TABLE
from soak.cases import Selection, cases
from soak.cli import app
from soak.net import Net
from soak.problems.constrained import Constrained
from soak.question import Constraint, Method
from soak.running import Batch, run_batch
from soak.trials import Trial

SOLVE = mosp.solve
QUICK_METHODS = ["dijkstra", "labels", "effsol", "bisection", "heuristic"]


def soak(flags):
    return CliRunner().invoke(app, ["--processes", "1", *flags.split()])


def plant(monkeypatch, spoil):
    """Have every solve give `spoil(network, problem, its right result)`."""

    def solve(network, problem, *arguments, **keywords):
        return spoil(network, problem, SOLVE(network, problem, *arguments, **keywords))

    monkeypatch.setattr(mosp, "solve", solve)


def test_every_method_agrees_with_exact_enumeration():
    run = soak("--programs 40 --graphs 400")
    assert run.exit_code == 0, run.output
    assert "40 program cases, 400 graph cases and 11 stopped cases" in run.output


def test_every_row_of_the_method_table_is_tried():
    untried = {(row.problem, name) for row in TABLE for name in (row.name, "enumerate")}
    pairs = zip(*(cases(Selection(), side, 0) for side in ("program", "graph")), strict=True)
    for case in islice(chain.from_iterable(pairs), 6000):
        untried -= {(case.question.pose().name(), method.name) for method in case.methods}
        if not untried:
            break
    assert not untried


def test_a_seed_fixes_the_cases():
    def drawn(seed):
        return list(islice(cases(Selection(seed), "graph", 0), 30))

    assert drawn(1) == drawn(1) != drawn(2)


def other_limits(change):
    def spoil(network, problem, result):
        limits = {name: change(limit) for name, limit in problem.limits.items()}
        return SOLVE(network, dataclasses.replace(problem, limits=limits))

    return spoil


def altered(**changes):
    def spoil(network, problem, result):
        if not result.paths:
            return result
        return dataclasses.replace(result, **{name: f(result) for name, f in changes.items()})

    return spoil


def without_ties(network, problem, result):
    """The best path in the first criterion, with the others in reverse order."""
    first, *rest = problem.criteria
    other = SOLVE(network, dataclasses.replace(problem, criteria=[first, *rest[::-1]]))
    return dataclasses.replace(other, ideal=None)


def without_floor(network, problem, result):
    return SOLVE(network, dataclasses.replace(problem, min_survival=None), "enumerate")


def broken(network, problem, result):
    raise mosp.SolverError("planted")


PLANTED = [
    ("constrained", other_limits(lambda limit: limit * (1 - 1e-9)), "wrong optimal"),
    ("constrained", other_limits(lambda limit: limit * (1 - 1e-9)), "wrong infeasible"),
    ("constrained", other_limits(lambda limit: limit * (1 + 1e-6)), "over a limit"),
    ("lexicographic", without_ties, "wrong tie-break"),
    ("pareto", altered(paths=lambda r: r.paths[1:]), "front lacks a point"),
    ("pareto", altered(paths=lambda r: r.paths[:1]), "a point is not within epsilon"),
    ("max-capacity", altered(paths=lambda r: [*r.paths, r.path]), "front has a dominated or"),
    ("quickest", altered(objective=lambda r: r.objective * (1 + 1e-9)), "misreported objective"),
    ("quickest", altered(status=lambda r: mosp.Status.FEASIBLE), "unexpected status"),
    ("min-max-deviation", altered(bound=lambda r: r.objective + 1e-3), "bound beyond the optimum"),
    ("disjoint-paths", without_floor, "under the floor"),
    ("weighted-sum", broken, "raises SolverError"),
]


@pytest.mark.parametrize(("problem", "spoil", "fault"), PLANTED, ids=[row[2] for row in PLANTED])
def test_a_planted_wrong_answer_is_caught(monkeypatch, problem, spoil, fault):
    selection = Selection(problems=[problem], methods=QUICK_METHODS)
    # The methods' sides are learnt from right answers.
    assert list(islice(cases(selection, "graph", 0), 20))
    plant(monkeypatch, spoil)
    tallies = (run_batch(selection, Batch("graph", n, 20), math.inf) for n in range(100))
    assert any(found.fault.startswith(fault) for tally in tallies for found in tally.examples)


def stopped_as(**changes):
    def spoil(network, problem, result):
        return dataclasses.replace(result, **changes) if result.status == "time_limit" else result

    return spoil


@pytest.mark.parametrize(
    ("problem", "spoil", "fault"),
    [
        ("pareto", stopped_as(status=mosp.Status.OPTIMAL), "front lacks a point"),
        ("just-missed", stopped_as(bound=1e18), "bound beyond the optimum"),
    ],
)
def test_a_stopped_run_that_claims_too_much_is_caught(monkeypatch, problem, spoil, fault):
    selection = Selection(problems=[problem], methods=["labels"], kinds=["near-miss"])
    assert next(cases(selection, "stopped", 0))
    plant(monkeypatch, spoil)
    examples = run_batch(selection, Batch("stopped", 0, 12), math.inf).examples
    trial = next(trial for found, (trial, _) in examples.items() if found.fault == fault)
    monkeypatch.undo()
    names = {}
    exec(trial.script(), names)
    assert names["stopped"].status == "time_limit" != names["result"].status


def test_a_failure_ends_with_an_error_and_a_small_script(monkeypatch, capsys):
    plant(monkeypatch, altered(paths=lambda r: r.paths[:1]))
    run = soak("--programs 0 --graphs 5 --problem pareto --kind near-miss --method labels")
    assert run.exit_code == 1
    script = run.output[run.output.index("# front lacks a point") :].partition("\n\n")[0]
    monkeypatch.undo()
    names = {}
    exec(script, names)
    assert len(names["result"].paths) == 2
    assert len(names["rows"]) == names["network"].num_nodes, "a chain with one choice is left"
    assert "pareto" in capsys.readouterr().out


def test_a_script_keeps_thirds_and_the_users_constraint():
    third = Fraction(1, 3)
    columns = {"a": [1, 2, 3], "b": [third, third, third], "mark": [1, 1, 0]}
    net = Net(2, [(0, 1)] * 3, columns, ("a", "b"), (0, 1))
    keywords = {"minimize": "a", "limits": {"b": third}}
    question = Constrained(net, ("a", "b"), keywords, Constraint("mark", "<=", 0))
    trial = Trial(question, Method("lp4", {}, "highs"))
    script, names = trial.script(), {}
    exec(script, names)
    assert "limits={'b': 1/3}" in script
    assert (names["result"].objective, trial.run()) == (3, "optimal")


@pytest.mark.parametrize("flags", ["--problem paretto", "--problem pareto --method lp4"])
def test_filters_that_leave_no_case_are_an_error(flags):
    assert soak(f"--programs 0 {flags}").exit_code == 2


def test_worker_processes_run_the_cases():
    flags = "--processes 2 --programs 0 --graphs 20 --problem lexicographic --method enumerate"
    command = [sys.executable, "-m", "soak", *flags.split()]
    run = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "20 graph cases and 0 stopped cases: 20 answers, 0 wrong" in run.stdout
