"""What `compare` runs, how it times, what it takes from users' functions, and its records."""

import json
import pickle

import networkx as nx
import numpy as np
import pytest

import mosp
from instances.base import clock
from mosp.harness.answers import Answer
from mosp.harness.dominance import covered, covered_by_earlier, dominated
from mosp.harness.trials import trial
from mosp.harness.verdicts import judge

SUM = mosp.WeightedSum(1, 5)


def verdicts(problem, *methods, network=None):
    comparison = mosp.compare(network or mosp.example(), problem, methods)
    return [str(row.verdict) for row in comparison.rows]


def giving(value, heuristic=False):
    def method(network, problem):
        return value

    method.heuristic = heuristic
    return method


def test_by_default_every_method_runs_and_each_program_on_each_solver():
    comparison = mosp.compare(mosp.example(), mosp.Compromise(1, 5), solvers=["highs", "cbc"])
    assert [row.label for row in comparison.rows] == [
        "dijkstra", "labels", "lp1 (highs)", "lp1 (cbc)", "lp2 (highs)", "lp2 (cbc)",
    ]  # fmt: skip
    assert comparison.agree is True
    assert comparison.to_pandas()["verdict"].tolist() == ["agree"] * 6
    assert [result.objective for result in comparison.results] == pytest.approx([1 / 6] * 6)
    assert "All 6 answers agree." in str(comparison)


def test_a_side_without_a_method_is_skipped_with_its_reason():
    comparison = mosp.compare(mosp.example(), mosp.Compromise(1, 5, p=3))
    assert [(row.status, row.verdict) for row in comparison.rows] == [
        ("optimal", "unchecked"),
        ("skipped", "unchecked"),
    ]
    assert not comparison.agree
    assert "np1 needs p=2" in " ".join(str(comparison).split())


def test_a_method_named_twice_does_not_check_itself():
    assert verdicts(SUM, "graph", "dijkstra") == ["unchecked"]


def test_a_refusal_to_enumerate_is_a_skip():
    grid = mosp.terrain_grid(rows=20, cols=20)
    row = mosp.compare(grid, grid.default_problem, ["graph", "enumerate"]).rows[1]
    assert (row.status, "small networks" in row.reason) == ("skipped", True)


def test_an_option_goes_to_the_methods_that_take_it():
    problem = mosp.MinMaxDeviation(1, 5)
    comparison = mosp.compare(mosp.example(), problem, ["labels", "bisection"], digits=1)
    assert comparison.results[1].details.u == 0.2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": ["dijkstr"]}, 'Did you mean "dijkstra"'),
        ({"methods": []}, "methods is empty"),
        ({"methods": [3]}, "Give its name, or a function"),
        ({"methods": ["no_such_module:f"]}, "cannot be imported"),
        ({"methods": ["json:nothing"]}, 'no function "nothing"'),
        ({"repeats": 0}, "repeats is 0"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"digits": 3}, 'no method option "digits"'),
        ({"solver": "cbc"}, "give solvers="),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.compare(mosp.example(), SUM, **arguments)


def test_the_warm_up_is_not_timed_and_the_median_counts(monkeypatch):
    spent, now = iter([9, 3, 1, 2]), [0]
    monkeypatch.setattr(clock, "now", lambda: now[0])

    def slow_at_first(network, problem):
        now[0] += next(spent)
        return [1, 2, 5]

    comparison = mosp.compare(mosp.example(), SUM, [slow_at_first], repeats=3)
    assert (comparison.rows[0].repeat_seconds, comparison.rows[0].seconds) == ((3, 1, 2), 2)
    assert comparison.to_dict()["rows"][0]["repeat_seconds"] == [3, 1, 2]
    assert "1 s to 3 s" in str(comparison)


def test_a_long_preparation_is_finished_before_the_clock_starts(monkeypatch):
    now, prepared = [0], []
    monkeypatch.setattr(clock, "now", lambda: now[0])

    def slow_to_prepare(query, run):
        with run.phase("prepare"):
            for _ in range(0 if prepared else 5):
                now[0] += 1
                run.check()
            prepared.append(True)
        return query.result(mosp.Status.OPTIMAL, [[0, 4]], ideal=(6, 5, 2))

    monkeypatch.setattr("algorithms.dijkstra.weighted_sum", slow_to_prepare)
    assert trial(mosp.example(), SUM, "dijkstra").result.seconds["total"] == 0


def test_the_warm_up_contracts_a_network_that_its_queries_would_not_pay_for():
    network = mosp.Network.from_arcs([(k, k + 1, 1, 2) for k in range(20_000)], ["a", "b"], True)
    mosp.solve(network, mosp.Pareto(0, 2))
    assert ("prepared", ("a", "b")) not in network._derived
    trial(network, mosp.Pareto(0, 2), "labels")
    assert ("prepared", ("a", "b")) in network._derived


def test_each_comparison_has_its_own_warm_up():
    network, calls = mosp.example(), []
    method = [lambda network, problem: calls.append(problem)]
    for _ in range(2):
        mosp.compare(network, SUM, method, repeats=2)
    assert len(calls) == 2 * (1 + 2)


def test_a_method_that_raises_is_reported_in_its_row():
    def broken(network, problem):
        raise KeyError("lost")

    comparison = mosp.compare(mosp.example(), SUM, [broken, "graph", "enumerate"])
    assert [row.verdict for row in comparison.rows] == ["disagree", "agree", "agree"]
    place = f"test_harness.py, line {broken.__code__.co_firstlineno + 1}"
    assert f"broken disagrees: it raised KeyError: 'lost' ({place})." in " ".join(
        str(comparison).split()
    )


def test_an_error_inside_a_library_is_placed_at_the_users_call():
    def broken(network, problem):
        return nx.dijkstra_path(network.to_networkx(), "nowhere", problem.target)

    (row,) = mosp.compare(mosp.example(), SUM, [broken]).rows
    assert row.reason.endswith(f"(test_harness.py, line {broken.__code__.co_firstlineno + 1})")


@pytest.mark.parametrize(
    ("returned", "exact", "heuristic"),
    [
        ([1, 2, 5], "agree", "consistent"),
        (np.array([1, 2, 5]), "agree", "consistent"),
        ([1, 3, 5], "disagree", "consistent"),
        (None, "disagree", "unchecked"),
        ([1, 5], "disagree", "disagree"),
        ([2, 5], "disagree", "disagree"),
        ([1, 9, 5], "disagree", "disagree"),
        ([1, 2, 3, 2, 5], "disagree", "disagree"),
        (1.05, "disagree", "disagree"),
        ((7, [1, 2, 5]), "disagree", "disagree"),
    ],
)
def test_a_bare_list_claims_to_be_optimal_unless_it_is_a_heuristics(returned, exact, heuristic):
    assert verdicts(SUM, "graph", giving(returned))[1] == exact
    assert verdicts(SUM, "graph", giving(returned, heuristic=True))[1] == heuristic


@pytest.mark.parametrize(
    ("returned", "verdict"),
    [
        ([[1, 2, 5], [1, 3, 5]], "agree"),
        ([[1, 2, 5]], "disagree"),
        ([[1, 2, 5], [1, 3, 5], [1, 4, 5]], "disagree"),
    ],
)
def test_a_front_is_a_list_of_node_lists(returned, verdict):
    assert verdicts(mosp.Pareto(1, 5), "graph", giving(returned))[1] == verdict


@pytest.mark.parametrize(
    ("problem", "copies"),
    [
        (mosp.Compromise(0, 40, p=2), None),
        (mosp.Constrained(0, 40, minimize="x", limits={"y": 60}), None),
        (mosp.Pareto(0, 40), 1),
    ],
)
def test_a_node_list_means_the_best_of_its_parallel_arcs(problem, copies):
    rows = [(node, node + 1, *costs) for node in range(40) for costs in ((1, 3), (3, 1), (3, 3))]
    nodes = list(range(41))
    method = giving([nodes] * copies if copies else nodes)
    network = mosp.Network.from_arcs(rows, ["x", "y"])
    assert verdicts(problem, "graph", method, network=network) == ["agree", "agree"]


def test_a_parallel_arc_that_breaks_a_limit_is_not_held_against_a_node_list():
    network = mosp.Network.from_arcs([(1, 2, 3, 1), (1, 2, 9, 5)], ["length", "capacity"])
    problem = mosp.MaxCapacity(1, 2, max_length=5)
    assert verdicts(problem, "graph", giving([[1, 2]]), network=network)[1] == "agree"


def test_a_routing_may_need_both_of_two_parallel_arcs():
    network = mosp.Network.from_arcs([(1, 2, 3), (1, 2, 4)], ["t"])
    problem = mosp.DisjointPaths([(1, 2), (1, 2)], time="t", disjoint="arcs")
    assert verdicts(problem, "graph", giving([[1, 2], [1, 2]]), network=network)[1] == "agree"


def test_records_are_judged_alike_after_json_and_pickle():
    methods = ["graph", "enumerate", giving([1, 3, 5]), giving([1, 3, 5], heuristic=True), "np1"]
    answers = [trial(mosp.example(), SUM, method).answer for method in methods]
    stored = [Answer(**json.loads(json.dumps(vars(answer)))) for answer in answers]
    assert stored == answers == pickle.loads(pickle.dumps(answers))
    expected = ["agree", "agree", "disagree", "consistent", "unchecked"]
    assert [judgement.verdict for judgement in judge(stored)] == expected


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_dominance_between_tables_matches_its_definition(width):
    points, rivals = np.random.default_rng(width).integers(0, 6, (2, 40, width))
    weakly = (rivals[None] <= points[:, None]).all(axis=2)
    strictly = weakly & (rivals[None] < points[:, None]).any(axis=2)
    assert (covered(points, rivals) == weakly.any(axis=1)).all()
    for kind in (int, float):
        found = dominated(points.astype(kind), rivals.astype(kind), [0] * width)
        assert (found == strictly.any(axis=1)).all()
    rows = set(map(tuple, points.tolist()))
    front = [row for row in rows if sum(np.less_equal(r, row).all() for r in rows) == 1]
    assert sorted(map(tuple, points[~covered_by_earlier(points)].tolist())) == sorted(front)


def test_one_point_missing_from_a_large_front_is_found():
    plane = [[x, y, 400 - x - y] for x in range(180) for y in range(180)]
    rules = {"agreement": "front", "tolerances": [0, 0, 0]}
    whole = Answer("optimal", costs=plane, **rules)
    holed = Answer("optimal", costs=plane[:20_000] + plane[20_001:], **rules)
    assert judge([whole, holed])[1].reason == f"its front lacks the point {plane[20_000]}"


@pytest.mark.parametrize(
    ("key", "place"),
    [("presolve", "solver_options = { presolve = "), ("repeats", "above the first table")],
)
def test_a_misplaced_key_of_a_method_is_told_its_place(key, place):
    with pytest.raises(mosp.InputError, match=place):
        mosp.compare(mosp.example(), SUM, [{"method": "lp3", key: 3}])
