import networkx as nx
import numpy as np
import pytest
from scipy.stats import spearmanr

import mosp
from instances.generators.netmaker import netmaker
from instances.generators.random_criteria import with_random_criteria
from instances.generators.random_grid import random_grid
from instances.generators.roadmap import roadmap


def table(network):
    return np.column_stack([network.column(name) for name in network.columns])


@pytest.mark.parametrize("generate", [random_grid, netmaker, roadmap])
def test_a_seed_names_one_network(generate):
    assert generate(seed=3) == generate(seed=3) != generate(seed=4)


@pytest.mark.parametrize("correlation", [-1, -0.8, 0, 0.3, 1])
def test_a_grids_later_criteria_are_uniform_and_correlate_with_the_first(correlation):
    costs = table(random_grid(60, 70, num_criteria=3, correlation=correlation, max_cost=5))
    assert np.corrcoef(costs.T)[0, 1:] == pytest.approx([correlation] * 2, abs=0.03)
    assert np.bincount(costs[:, 2]) / len(costs) == pytest.approx([0] + [0.2] * 5, abs=0.02)


def test_a_grid_joins_neighbours_both_ways():
    grid = random_grid(3, 4)
    expected = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4), 1, "sorted")
    assert sorted(grid.to_networkx().edges()) == sorted(expected.to_directed().edges)
    assert grid.default_problem == mosp.Pareto(1, 12)


def test_a_netmaker_arc_has_one_cost_in_each_band_and_stays_within_reach():
    ring = netmaker(50, num_criteria=4, degree=3, reach=7, max_cost=40)
    assert (np.sort((table(ring) - 1) // 10) == np.arange(4)).all()
    steps = ((ring.heads - ring.tails) % 50).reshape(50, 3)
    assert set(steps[:, 0]) == {1}
    assert set(steps[:, 1:].ravel()) == set(range(2, 8))


@pytest.mark.parametrize(("size", "degree"), [(2, 6), (80, 1), (80, 6)])
def test_a_roadmap_is_connected_and_its_costs_are_positive(size, degree):
    network = roadmap(size, degree=degree)
    assert nx.is_strongly_connected(network.to_networkx())
    assert table(network).min() > 0


@pytest.mark.parametrize("correlation", [-1, -0.5, 0, 0.9])
def test_further_criteria_have_the_rank_correlation_with_a_skewed_column(correlation):
    network = with_random_criteria(roadmap(1500), 2, correlation=correlation, like="c2")
    for name in ("r1", "r2"):
        found = spearmanr(network.column("c2"), network.column(name)).statistic
        assert found == pytest.approx(correlation, abs=0.04)
        assert set(network.column(name)) == set(range(1, 101))


def test_further_criteria_do_not_repeat_the_draws_of_a_generator_with_the_same_seed():
    network = with_random_criteria(random_grid(num_criteria=1), max_cost=10)
    assert abs(np.corrcoef(table(network).T)[0, 1]) < 0.06


def test_further_criteria_keep_links_two_way_and_earlier_columns_whole():
    grid = mosp.capacity_grid(5)
    once = with_random_criteria(grid, correlation=0.5)
    twice = with_random_criteria(once, seed=2)
    assert twice.columns == ("length", "capacity", "r1", "r2")
    assert (twice.column("r1") == once.column("r1")).all()
    assert np.array_equal(*twice.column("r2").reshape(2, -1))
    assert twice.default_problem == grid.default_problem


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: random_grid(correlation=1.5), "from -1 to 1"),
        (lambda: random_grid(10**6, 10**6), "the limit is"),
        (lambda: netmaker(num_criteria=5, max_cost=4), "at least 5"),
        (lambda: roadmap(seed=2**32), "at most"),
        (lambda: with_random_criteria(mosp.example(), correlation=1, like="c3"), "the same on"),
        (lambda: with_random_criteria(mosp.example(), like="c9"), "c9"),
    ],
)
def test_bad_arguments_are_refused(make, words):
    with pytest.raises(mosp.InputError, match=words):
        make()


def test_a_random_criterion_can_follow_a_column_with_negative_costs():
    network = mosp.Network.from_arcs([(1, 2, -7.5), (2, 3, 4), (1, 3, -1)], ["energy"])
    added = mosp.with_random_criteria(network, correlation=1)
    assert added.column("r1").argsort().tolist() == [0, 2, 1]
