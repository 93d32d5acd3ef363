"""Tarapata's example, with its values recomputed by enumeration, and awkward networks."""

from math import inf

import pytest

import mosp

both_solvers = pytest.mark.parametrize("solver", ["highs", "cbc"])


def within(factor):
    limits = {"c2": factor, "c3": factor}
    return mosp.Constrained(1, 5, minimize="c1", limits=limits, relative=True)


def problems(source, target):
    return {
        "lp1": mosp.Compromise(source, target),
        "lp2": mosp.Compromise(source, target),
        "lp3": mosp.WeightedSum(source, target),
        "lp4": mosp.Constrained(source, target, minimize="a", limits={"b": 2}, relative=True),
        "np1": mosp.Compromise(source, target, p=2),
        "np2": mosp.Compromise(source, target, p=inf),
        "np3": mosp.MinMaxDeviation(source, target),
        "sequential": mosp.Lexicographic(source, target),
        "epsilon-constraint": mosp.Pareto(source, target),
    }


every_method = pytest.mark.parametrize("method", problems(0, 0))


@both_solvers
@pytest.mark.parametrize(
    ("method", "problem", "nodes", "objective", "raw", "size"),
    [
        ("lp3", mosp.WeightedSum(1, 5), (1, 2, 5), 19 / 18, 19 / 18, (10, 5)),
        (
            "lp3",
            mosp.WeightedSum(1, 5, weights=[0.66, 0.17, 0.17]),
            (1, 3, 5),
            1.034,
            1.034,
            (10, 5),
        ),
        ("lp1", mosp.Compromise(1, 5), (1, 2, 5), 1 / 6, 1 / 6, (16, 8)),
        ("lp2", mosp.Compromise(1, 5), (1, 2, 5), 1 / 6, 19 / 6, (10, 5)),
        ("np1", mosp.Compromise(1, 5, p=2), (1, 2, 5), 1 / 6, 1 / 36, (10, 5)),
        ("np2", mosp.Compromise(1, 5, p=inf), (1, 2, 5), 1 / 6, 1 / 6, (10, 5)),
        ("np3", mosp.MinMaxDeviation(1, 5), (1, 2, 5), 1 / 7, 1 / 6, (11, 8)),
        ("lp4", within(1.2), (1, 3, 5), 6, 6, (10, 7)),
        ("lp4", within(1.1), (1, 2, 5), 7, 7, (10, 7)),
        ("lp4", within(1.0), (1, 2, 5), 7, 7, (10, 7)),
    ],
)
def test_the_papers_example_has_its_optima_and_sizes(
    solver, method, problem, nodes, objective, raw, size
):
    result = mosp.solve(mosp.example(), problem, method, solver=solver)
    assert (result.status, result.path.nodes) == ("optimal", nodes)
    assert result.objective == result.bound == pytest.approx(objective, rel=1e-12)
    assert result.ideal.tolist() == [6, 5, 2]
    assert result.stats["raw_objective"] == pytest.approx(raw, rel=1e-12)
    assert (result.stats["variables"], result.stats["constraints"]) == size
    assert set(result.seconds) == {"ideal", "build", "transfer", "solve", "tie_break", "total"}


@both_solvers
def test_the_papers_example_has_its_front_and_lexicographic_optimum(solver):
    front = mosp.solve(mosp.example(), mosp.Pareto(1, 5), "program", solver=solver)
    assert [path.nodes for path in front.paths] == [(1, 3, 5), (1, 2, 5)]
    problem = mosp.Lexicographic(1, 5, criteria=["c3", "c2", "c1"])
    assert mosp.solve(mosp.example(), problem, "program", solver=solver).path.nodes == (1, 2, 5)


@both_solvers
@pytest.mark.parametrize(
    ("method", "problem", "bound"),
    [
        # The relaxation mixes 1-2-5 (7, 5, 2) with a share s of 1-3-5 (6, 6, 2).
        ("lp4", within(1.1), 6.5),
        ("np2", mosp.Compromise(1, 5, p=inf), 1 / 11),
        ("np3", mosp.MinMaxDeviation(1, 5), 1 / 12),
        ("np1", mosp.Compromise(1, 5, p=2), 61**-0.5),
    ],
)
def test_a_fractional_relaxation_gives_only_its_bound(solver, method, problem, bound):
    result = mosp.solve(mosp.example(), problem, method, solver=solver, relax=True)
    assert (result.status, result.path, result.objective) == ("relaxed", None, None)
    assert bound * (1 - 1e-6) <= result.bound <= bound * (1 + 1e-12)


def test_a_whole_relaxation_gives_its_path():
    result = mosp.solve(mosp.example(), within(1.2), "lp4", relax=True)
    assert (result.status, result.objective) == ("optimal", 6)


def test_whole_limits_do_not_keep_lp4_whole():
    network = mosp.Network.from_arcs([(0, 1, 1, 9), (0, 1, 9, 1)], ["a", "b"])
    problem = mosp.Constrained(0, 1, minimize="a", limits={"b": 5})
    assert mosp.solve(network, problem, "lp4", relax=True).bound == pytest.approx(5)
    assert mosp.solve(network, problem, "lp4").objective == 9


@every_method
def test_a_source_that_is_the_target_has_the_one_node_path(method):
    network = mosp.Network.from_arcs([(0, 1, 0, 0), (1, 0, 0, 0), (0, 0, 1, 1)], ["a", "b"])
    result = mosp.solve(network, problems(0, 0)[method], method)
    assert (result.status, result.path.nodes, result.costs.tolist()) == ("optimal", (0,), [[0, 0]])


@both_solvers
@every_method
def test_an_unreachable_target_is_infeasible(solver, method):
    network = mosp.Network.from_arcs([(0, 1, 1, 1), (2, 1, 1, 1)], ["a", "b"])
    result = mosp.solve(network, problems(0, 2)[method], method, solver=solver)
    assert (result.status, result.path, result.bound) == ("infeasible", None, None)


@every_method
def test_paths_avoid_zones_closed_arcs_and_free_cycles(method):
    rows = [(0, 9, 1, 1), (9, 3, 1, 1), (0, 3, inf, 1), (0, 1, 5, 5), (1, 2, 0, 0), (2, 1, 0, 0)]
    rows += [(1, 1, 0, 0), (1, 3, 5, 5)]
    network = mosp.Network.from_arcs(rows, ["a", "b"], zones=[0, 9, 3])
    result = mosp.solve(network, problems(0, 3)[method], method)
    assert [path.nodes for path in result.paths] == [(0, 1, 3)]


@both_solvers
@pytest.mark.parametrize(
    "problem",
    [
        mosp.WeightedSum(0, 1, weights=[1, 0, 0]),
        mosp.Constrained(0, 1, minimize="a", limits={"b": 9, "c": 10}),
        mosp.Compromise(0, 1, p=inf),
        mosp.MinMaxDeviation(0, 1),
    ],
)
def test_no_optimum_is_dominated(solver, problem):
    tied = [(0, 1, 2, 4, c) for c in (9, 7, 5, 8, 6)]
    network = mosp.Network.from_arcs([*tied, (0, 1, 90, 1, 5)], ["a", "b", "c"])
    assert mosp.solve(network, problem, "program", solver=solver).costs.tolist() == [[2, 4, 5]]


@both_solvers
def test_a_limit_may_be_met_exactly(solver):
    network = mosp.Network.from_arcs([(0, 1, 9, 100), (0, 1, 2, 115), (0, 1, 1, 116)], ["a", "b"])
    problem = mosp.Constrained(0, 1, minimize="a", limits={"b": 1.15}, relative=True)
    assert mosp.solve(network, problem, "lp4", solver=solver).objective == 2


def test_an_ideal_of_zero_cannot_be_a_scale():
    network = mosp.Network.from_arcs([(0, 1, 1, 0)], ["time", "toll"])
    with pytest.raises(mosp.InputError, match=r'"toll" is 0.*scale'):
        mosp.solve(network, mosp.WeightedSum(0, 1), "lp3")
