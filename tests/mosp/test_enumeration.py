"""The third opinion, on networks small enough to work out by hand."""

import itertools

import pytest

import mosp
from mosp import enumeration


def enumerated(rows, columns, problem, **settings):
    return mosp.solve(mosp.Network.from_arcs(rows, columns), problem, "enumerate", **settings)


def complete(size):
    pairs = itertools.permutations(range(size), 2)
    return mosp.Network.from_arcs([(a, b, 1 + (a * b) % 7) for a, b in pairs], ["c"])


def test_a_tie_goes_to_the_path_that_is_not_dominated():
    rows = [("s", "t", 1, 9), ("s", "t", 1, 2), ("s", "t", 1, 5)]
    result = enumerated(rows, ["a", "b"], mosp.WeightedSum("s", "t", weights=[1, 0]))
    assert result.path.arcs == (1,)


def test_ranking_is_exact_where_floats_cannot_tell_paths_apart():
    big = 2**58
    rows = [("s", "t", big, big + 2), ("s", "t", big + 1, big)]
    result = enumerated(rows, ["a", "b"], mosp.WeightedSum("s", "t", scale=1))
    assert result.path.arcs == (1,)
    assert result.ideal.tolist() == [big, big]


def test_zones_and_closed_arcs_are_avoided():
    rows = [("s", "z", 1), ("z", "t", 1), ("s", "t", float("inf")), ("s", "t", 7)]
    network = mosp.Network.from_arcs(rows, ["c"], zones=["z"])
    result = mosp.solve(network, mosp.Lexicographic("s", "t"), "enumerate")
    assert (result.path.arcs, result.ideal.tolist()) == ((3,), [7])


def test_more_capacity_is_better(cases):
    front = mosp.solve(mosp.read(cases / "capacity.csv"), mosp.MaxCapacity("O", "D"), "enumerate")
    assert front.costs.tolist() == [[2, 0.2], [5, 0.4], [8, 0.8]]


def test_a_routing_gives_up_the_shortest_path_where_it_blocks_both():
    rows = [(1, 2, 1), (2, 3, 1), (3, 4, 1), (1, 3, 5), (2, 4, 6)]
    result = enumerated(rows, ["t"], mosp.DisjointPaths([(1, 4), (1, 4)], time="t"))
    assert [path.nodes for path in result.paths] == [(1, 3, 4), (1, 2, 4)]


def test_the_longest_path_is_found_where_it_is_asked_for():
    rows = [(1, 2, "normal(mean=4, var=9)"), (1, 2, "normal(mean=5, var=1)")]
    result = enumerated(rows, ["length"], mosp.MeanVariance(1, 2, beta=1, longest=True))
    assert result.objective == 13


def test_a_network_with_too_many_paths_is_refused_before_they_are_listed():
    grid = mosp.terrain_grid(rows=20, cols=20)
    with pytest.raises(mosp.InputError, match=r"small networks.*200,000 paths"):
        mosp.solve(grid, grid.default_problem, "enumerate", time_limit=0)


def test_dead_ends_that_hold_no_path_still_end_in_a_refusal(monkeypatch):
    maze = [(a, b, 1) for a, b in itertools.permutations(range(14), 2)]
    monkeypatch.setattr(enumeration, "MOST_STEPS", 5000)
    with pytest.raises(mosp.InputError, match="5,000 steps"):
        enumerated([*maze, (0, 99, 1)], ["c"], mosp.Lexicographic(0, 99))


@pytest.mark.parametrize("kind", [mosp.Lexicographic, mosp.Pareto])
def test_a_time_limit_stops_the_listing_and_proves_nothing(kind):
    result = mosp.solve(complete(12), kind(0, 11), "enumerate", time_limit=0)
    assert (result.status, len(result.paths)) == ("time_limit", 0)
