"""GLPK, Gurobi and CPLEX themselves, under each of Pyomo's names for them."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

import mosp
from instances.base.run import Run
from mosp_models.solvers import others
from mosp_models.solvers.matrix import Matrix

NAMES = [
    "glpk",
    *("gurobi", "gurobi_direct", "gurobi_persistent", "appsi_gurobi"),
    *("gurobi_direct_v2", "gurobi_persistent_v2", "gurobi_direct_minlp"),
    *("cplex_direct", "cplex_persistent", "appsi_cplex"),
]


def is_there(name):
    return name in others.names() and others.is_installed(name)


@pytest.fixture(params=NAMES)
def solver(request):
    if not is_there(request.param):
        pytest.skip(f"the solver {request.param} is not installed")
    return request.param


def market_split(slack):
    """Halve six sums of 50 numbers at once. That takes hours, and only slack gives an incumbent."""
    numbers = np.random.default_rng(0).integers(0, 100, (6, 50)).astype(float)
    halves = numbers.sum(axis=1) // 2
    rows = np.hstack([numbers, np.eye(6), -np.eye(6)]) if slack else numbers
    whole = np.arange(rows.shape[1]) < 50
    lower, upper = np.zeros(len(whole)), np.where(whole, 1, 1e4)
    cost = 1.0 * (~whole if slack else whole)
    return Matrix(sparse.csr_array(rows), halves, halves, lower, upper, whole, cost)


def test_the_papers_front_is_found_within_a_time_limit(solver):
    front = mosp.solve(mosp.example(), mosp.Pareto(1, 5), "program", solver=solver, time_limit=60)
    assert (front.status, front.costs.tolist()) == ("optimal", [[6, 6, 2], [7, 5, 2]])


@pytest.mark.parametrize("problem", [mosp.WeightedSum(0, 3), mosp.Pareto(0, 3)])
def test_an_unreachable_target_is_infeasible(solver, problem):
    rows = [(0, 1, 1, 1), (1, 0, 1, 1), (2, 3, 1, 1), (3, 2, 1, 1)]
    network = mosp.Network.from_arcs(rows, ["a", "b"])
    assert mosp.solve(network, problem, "program", solver=solver).status == "infeasible"


@pytest.mark.parametrize("limit", [1, 3], ids=["nor a mix of paths", "though a mix does"])
def test_limits_that_no_path_meets_are_infeasible(solver, limit):
    network = mosp.Network.from_arcs([(0, 1, 1, 0, 4), (0, 1, 1, 4, 0)], ["a", "b", "c"])
    problem = mosp.Constrained(0, 1, minimize="a", limits={"b": limit, "c": limit})
    assert mosp.solve(network, problem, "lp4", solver=solver).status == "infeasible"


@pytest.mark.parametrize("slack", [False, True], ids=["no incumbent", "an incumbent"])
def test_a_time_limit_stops_the_solver_with_what_it_has(solver, slack):
    matrix = market_split(slack)
    solution = others.solve(solver, matrix, Run(time_limit=0.1))
    assert solution.stop == "time_limit"
    if slack:
        assert matrix.is_met_by(solution.values, 1e-6)
        assert solution.bound <= matrix.cost @ solution.values
    else:
        assert solution.values is None


@pytest.mark.skipif(os.name != "posix", reason="it sends a POSIX signal")
def test_ctrl_c_is_no_failure_of_the_solver(solver):
    sender = subprocess.Popen(["sh", "-c", f"sleep 0.3; kill -INT {os.getpid()}"])
    try:
        with pytest.raises(KeyboardInterrupt):
            others.solve(solver, market_split(slack=True), Run(time_limit=1.9))
    finally:
        sender.kill()
        sender.wait()


def test_glpk_stopped_before_a_feasible_point_has_not_proved_that_none_exists():
    glpk = SimpleNamespace(_log="TIME LIMIT EXCEEDED; SEARCH TERMINATED")
    results = SimpleNamespace(solver=SimpleNamespace(termination_condition="infeasible"))
    assert others._condition("glpk", glpk, results) == "maxTimeLimit"


def test_json_is_all_that_is_printed(cases):
    """In a process of its own, since libraries print on first use, and as they are freed."""
    if not (names := [name for name in NAMES if is_there(name)]):
        pytest.skip("none of GLPK, Gurobi and CPLEX is installed")
    words = ["compare", cases / "three_criteria.csv", "--source", "1", "--target", "5", "--json"]
    words += [
        "--problem",
        "constrained",
        "--minimize",
        "c1",
        "--limits",
        "c2=5",
        "--method",
        "lp4",
        "--solver",
        ",".join(names),
    ]
    done = subprocess.run([sys.executable, "-m", "mosp", *words], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)
    assert all(f'"{name}"' in done.stdout for name in names)


def test_listing_the_solvers_prints_no_licence_text():
    if not any(is_there(name) for name in NAMES if name != "glpk"):
        pytest.skip("neither Gurobi nor CPLEX is installed")
    command = [sys.executable, "-c", "import mosp; mosp.solvers()"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_a_model_too_large_for_the_licence_is_a_solver_error_and_prints_nothing(solver, capfd):
    steps = np.arange(2500)
    network = mosp.Network.from_arrays(steps, steps + 1, {"a": np.ones(2500)})
    try:
        result = mosp.solve(network, mosp.WeightedSum(0, 2500), "program", solver=solver)
    except mosp.SolverError as error:
        assert "size" in str(error)
    else:
        assert result.costs.tolist() == [[2500]]
    assert capfd.readouterr().out == ""
