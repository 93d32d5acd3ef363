"""Negative costs. The soak tries every method on small cases; these are the promises around it."""

import math
import re

import networkx as nx
import numpy as np
import pytest

import mosp
from instances.network.costs import signed_costs

ALLOW = {"allow_negative": True}
SIDES = ["graph", "program", "enumerate"]
HILL = [(1, 2, 4, 1), (2, 3, -9, 5), (1, 3, -2, 2)]


def network(rows, **more):
    return mosp.Network.from_arcs(rows, ["e", "t"], **more)


def test_without_the_option_the_error_names_it():
    with pytest.raises(mosp.InputError, match=r"Arc 1 .* is -9.*allow_negative=True"):
        mosp.solve(network(HILL), mosp.Pareto(1, 3))


@pytest.mark.parametrize("cell", [-math.inf, math.nan, "x", -(2**60), -(2**70)])
def test_the_option_allows_nothing_else(cell):
    with pytest.raises(mosp.InputError, match="Arc 3"):
        mosp.solve(network([*HILL, (1, 3, cell, 1)]), mosp.Pareto(1, 3, **ALLOW))


@pytest.mark.parametrize("method", SIDES)
def test_a_negative_cycle_is_listed_with_its_cost(method):
    looped = network([*HILL, (3, 1, 4.5, 1)])
    with pytest.raises(mosp.InputError, match=r"1 -> 2 -> 3 -> 1 \(arcs 0, 1, 3\) costs -0.5 in"):
        mosp.solve(looped, mosp.Pareto(1, 3, **ALLOW), method)


@pytest.mark.parametrize("method", SIDES)
def test_a_negative_cycle_off_the_way_does_no_harm(method):
    aside = network(
        [*HILL, (2, 4, 0, 0), (4, 5, -1, 0), (5, 4, -1, 0), (6, 6, -1, 0), (6, 1, 0, 0)]
    )
    front = mosp.solve(aside, mosp.Pareto(1, 3, **ALLOW), method)
    assert (front.costs.tolist(), front.ideal.tolist()) == ([[-5, 6], [-2, 2]], [-5, 2])
    assert front.network is aside


@pytest.mark.parametrize(
    ("problem", "remedy"),
    [
        (mosp.WeightedSum(1, 3, **ALLOW), "scale=1"),
        (mosp.KBest(1, 3, k=2, **ALLOW), "scale=1"),
        (mosp.Compromise(1, 3, p=2, **ALLOW), "scale=1"),
        (mosp.MinMaxDeviation(1, 3, **ALLOW), "Leave it out"),
        (mosp.Pareto(1, 3, epsilon=0.1, **ALLOW), "Leave epsilon out"),
        (mosp.Constrained(1, 3, minimize="t", limits={"e": 2}, relative=True, **ALLOW), "without"),
    ],
)
def test_a_negative_best_value_is_refused_with_a_remedy(problem, remedy):
    for method in SIDES:
        with pytest.raises(mosp.InputError, match=f'best "e" is -5.*{remedy}'):
            mosp.solve(network(HILL), problem, method)


def test_a_negative_limit_in_floats_is_met_exactly():
    rows = [(1, 2, -115, 9), (1, 2, -114, 1)]
    problem = mosp.Constrained(1, 2, minimize="t", limits={"e": -1.1500000000000001 * 100}, **ALLOW)
    assert [mosp.solve(network(rows), problem, side).objective for side in SIDES] == [9, 9, 9]


def test_differences_of_heights_in_floats_make_no_negative_cycle(random_grid):
    grid = random_grid(12, 1)
    heights = np.random.default_rng(1).random(grid.num_nodes) * 100
    hills = grid.with_columns({"e": heights[grid.heads] - heights[grid.tails]})
    best = mosp.solve(hills, mosp.Lexicographic(0, 143, criteria=["e", "a"], **ALLOW))
    level = mosp.solve(grid, mosp.Lexicographic(0, 143))
    assert best.objective == pytest.approx(heights[143] - heights[0], abs=1e-9)
    assert best.path.costs["a"] == level.objective, "all paths tie in e"


@pytest.mark.parametrize("seed", range(12))
def test_cycles_and_distances_are_those_of_networkx(random_grid, seed):
    grid = random_grid(14, 1, low=-2, high=60, seed=seed)
    heights = np.random.default_rng(seed).integers(0, 200, grid.num_nodes)
    costs = grid.column("a") + heights[grid.heads] - heights[grid.tails]
    hills, problem = grid.with_columns({"a": costs}), mosp.Lexicographic(3, 190, **ALLOW)
    graph = nx.DiGraph(hills.to_networkx())
    if not nx.negative_edge_cycle(graph, "a"):
        assert mosp.solve(hills, problem).objective == nx.bellman_ford_path_length(
            graph, 3, 190, "a"
        )
        return
    with pytest.raises(mosp.InputError) as refusal:
        mosp.solve(hills, problem)
    listed, cost = re.search(r"arcs (.*)\) costs (-\d+)", str(refusal.value)).groups()
    arcs = list(map(int, listed.split(", ")))
    assert costs[arcs].sum() == int(cost)
    assert np.array_equal(hills.heads[arcs], np.roll(hills.tails[arcs], -1))


def test_queries_with_other_ends_share_no_reduced_costs(random_grid):
    grid = random_grid(6, 2)
    hills = grid.with_columns({"a": grid.column("a") + 40 * (grid.tails - grid.heads)})
    for source, target in [(0, 35), (35, 0), (7, 20), (0, 35)]:
        level = mosp.solve(grid, mosp.Pareto(source, target)).costs
        front = mosp.solve(hills, mosp.Pareto(source, target, **ALLOW)).costs
        assert np.array_equal(front, level + np.array([40 * (source - target), 0]))


def test_the_search_for_a_cycle_keeps_to_the_time_limit(random_grid):
    grid = random_grid(200, 1)
    hills = grid.with_columns({"a": grid.column("a") + 40 * (grid.tails - grid.heads)})
    assert mosp.solve(hills, mosp.Pareto(0, 9, **ALLOW), time_limit=0).status == "time_limit"


def test_the_field_is_recorded_only_where_it_is_set():
    plain = mosp.solve(mosp.example(), mosp.Pareto(1, 5)).to_dict()["problem"]
    signed = mosp.solve(mosp.example(), mosp.Pareto(1, 5, **ALLOW)).to_dict()["problem"]
    assert "allow_negative" not in plain
    assert signed == plain | ALLOW


@pytest.fixture
def level():
    """A way over a hill that costs 0 in "e", but which rounding holds a step below 0."""
    up, on = 721.4844075832684, 0.7111917696952796
    rows = [(1, 2, up, 1), (2, 3, on, 1), (3, 4, -(up + on), 1), (1, 4, math.pi, 1)]
    hill = network(rows)
    assert signed_costs(hill, "e").units[:3].sum() < 0
    return hill


@pytest.mark.parametrize("factor", [1, 1.5, 1000])
def test_a_best_value_of_0_that_is_held_below_0_has_its_multiples(level, factor):
    problem = mosp.Constrained(1, 4, minimize="t", limits={"e": factor}, relative=True, **ALLOW)
    assert [mosp.solve(level, problem, side).objective for side in SIDES] == [3, 3, 3]


@pytest.mark.parametrize("epsilon", [0.1, 5])
def test_a_best_value_of_0_that_is_held_below_0_allows_epsilon(level, epsilon):
    comparison = mosp.compare(level, mosp.Pareto(1, 4, epsilon=epsilon, **ALLOW), SIDES)
    assert comparison.agree
    for front in (*comparison.results, mosp.fronts_from(level, 1, epsilon=epsilon, **ALLOW)[4]):
        assert front.costs[0].tolist() == pytest.approx([0, 3], abs=1e-9)
        assert front.costs[:, 1].min() <= 1 + epsilon
