"""The k best paths, on networks too large for the soak."""

from itertools import islice

import networkx as nx
import pytest

import mosp


@pytest.mark.parametrize(("low", "high"), [(1, 30), (1, 1), (0, 2)])
def test_the_sums_are_those_of_networkx(random_grid, low, high):
    grid = random_grid(7, 1, low, high)
    graph = nx.DiGraph(grid.to_networkx())
    paths = islice(nx.shortest_simple_paths(graph, 8, 40, "a"), 90)
    result = mosp.solve(grid, mosp.KBest(8, 40, k=90, scale=1))
    assert list(result.details.objectives) == [nx.path_weight(graph, p, "a") for p in paths]
    assert len({path.nodes for path in result.paths}) == 90
    assert all(nx.is_simple_path(graph, path.nodes) for path in result.paths)


def test_sums_of_several_words_are_ranked_exactly(random_grid):
    grid = random_grid(4, 3, 10**15, 10**15 + 3)
    problem = mosp.KBest(0, 15, k=1000, weights=[0.1, 1e-30, 7])
    result, listed = (mosp.solve(grid, problem, method) for method in ("yen", "enumerate"))
    assert len(result.paths) == 184, "the self-avoiding walks across a grid of 4 by 4"
    assert result.costs.tolist() == listed.costs.tolist()


def test_a_search_that_gives_up_is_tried_again(random_grid):
    """Each detour seems cheap, but leads into a large grid whose only other way out is dear."""
    grid = random_grid(40, 1, 0, 0).to_pandas().to_numpy().tolist()
    rows = [*grid, ("s", "t", 1), ("s", 0, 0), (0, "s", 0), (1599, "t", 50), ("s", "t", 20)]
    result = mosp.solve(mosp.Network.from_arcs(rows, ["a"]), mosp.KBest("s", "t", k=4, scale=1))
    assert result.details.objectives == (1, 20, 50, 50)


@pytest.mark.parametrize("method", ["yen", "milp", "enumerate"])
def test_parallel_arcs_make_different_paths_and_all_are_given(method):
    network = mosp.Network.from_arcs([(1, 2, 5), (1, 2, 3), (1, 2, 3), (2, 1, 0)], ["a"])
    result = mosp.solve(network, mosp.KBest(1, 2, k=9, scale=1), method)
    assert (result.status, result.objective, result.bound) == ("optimal", 3, 3)
    assert result.details.objectives == (3, 3, 5)
    assert result.to_pandas()["objective"].tolist() == [3, 3, 5]
    assert sorted(path.arcs for path in result.paths) == [(0,), (1,), (2,)]


def test_a_stopped_search_gives_the_first_rows(random_grid, stop_after):
    grid, problem = random_grid(6, 2), mosp.KBest(0, 35, k=50)
    whole = mosp.solve(grid, problem)
    stop_after(lambda progress: progress == "7 paths")
    part = mosp.solve(grid, problem)
    assert (part.status, part.costs.tolist()) == ("time_limit", whole.costs[:7].tolist())


def test_the_memory_limit_binds(random_grid):
    result = mosp.solve(random_grid(9, 1), mosp.KBest(0, 80, k=10**9), memory_limit="300kB")
    assert (result.status, len(result.paths) > 10) == ("memory_limit", True)


@pytest.mark.parametrize("k", [0, 2.5, "3", None, True])
def test_k_is_a_whole_number_from_one(k):
    with pytest.raises(mosp.InputError, match="k is"):
        mosp.KBest(1, 5, k=k)


def test_each_row_has_its_survival():
    rows = [(1, 2, 1, 0.5), (1, 2, 2, 0.9)]
    network = mosp.with_survival(mosp.Network.from_arcs(rows, ["time", "q"]), "q")
    problem = mosp.KBest(1, 2, k=2, criteria=["time", "neg_log_survival"], weights=[1, 0])
    assert mosp.solve(network, problem).details.survival == pytest.approx((0.5, 0.9))


def lacking_second(network, problem):
    paths = mosp.solve(network, mosp.KBest(1, 5, k=4)).paths
    return [paths[row].nodes for row in (0, 2, 3)]


def too_few(network, problem):
    return [path.nodes for path in mosp.solve(network, problem).paths[:2]]


def repeating(network, problem):
    return [mosp.solve(network, problem).path.nodes] * 3


def right(network, problem):
    return [path.nodes for path in mosp.solve(network, problem).paths]


def test_compare_blames_a_ranking_that_skips_or_repeats_a_path():
    methods = ["yen", right, lacking_second, too_few, repeating]
    rows = mosp.compare(mosp.example(), mosp.KBest(1, 5, k=3), methods).rows
    assert [row.verdict for row in rows] == ["agree"] * 2 + ["disagree"] * 3
