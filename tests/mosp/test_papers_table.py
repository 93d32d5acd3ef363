"""Tarapata's worked example, by every method that applies, on both solvers."""

import math

import pytest

import mosp
from mosp.method_table import choose


def within(factor):
    limits = {"c2": factor, "c3": factor}
    return mosp.Constrained(1, 5, minimize="c1", limits=limits, relative=True)


TABLE = [
    (mosp.WeightedSum(1, 5), [(1, 2, 5)], 19 / 18),
    (mosp.WeightedSum(1, 5, weights=[0.66, 0.17, 0.17]), [(1, 3, 5)], 1.034),
    (mosp.Compromise(1, 5, p=1), [(1, 2, 5)], 1 / 6),
    (mosp.Compromise(1, 5, p=2), [(1, 2, 5)], 1 / 6),
    (mosp.Compromise(1, 5, p=math.inf), [(1, 2, 5)], 1 / 6),
    (mosp.MinMaxDeviation(1, 5), [(1, 2, 5)], 1 / 7),
    (within(1.2), [(1, 3, 5)], 6),
    (within(1.1), [(1, 2, 5)], 7),
    (within(1.0), [(1, 2, 5)], 7),
    (mosp.Lexicographic(1, 5), [(1, 3, 5)], 6),
    (mosp.Pareto(1, 5), [(1, 3, 5), (1, 2, 5)], None),
]
RUNS = [
    pytest.param(problem, method, solver, paths, objective, id=f"{row}-{method}-{solver}")
    for row, (problem, paths, objective) in enumerate(TABLE)
    for method in [*mosp.methods(problem), "enumerate"]
    for solver in ["highs", "cbc"][: 1 + (choose(problem, method).side == "program")]
]


@pytest.fixture(scope="module")
def network(cases):
    return mosp.read(cases / "three_criteria.csv")


@pytest.mark.parametrize(("problem", "method", "solver", "paths", "objective"), RUNS)
def test_each_method_gives_the_right_value(network, problem, method, solver, paths, objective):
    result = mosp.solve(network, problem, method, solver=solver)
    assert result.status == ("approximate" if method == "bisection" else "optimal")
    assert [path.nodes for path in result.paths] == paths
    assert result.objective == (objective and pytest.approx(objective, rel=1e-12))
    if not isinstance(problem, mosp.Lexicographic | mosp.Pareto):
        assert result.ideal.tolist() == [6, 5, 2]


def test_bisection_to_one_digit_rounds_the_optimum_up(network):
    result = mosp.solve(network, mosp.MinMaxDeviation(1, 5), "bisection", digits=1)
    assert result.details.u == 0.2
    assert result.path.nodes in [(1, 2, 5), (1, 3, 5)]
