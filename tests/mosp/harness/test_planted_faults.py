"""The harness catches a wrong method of each kind, and blames that one alone."""

import dataclasses
import math
import re

import numpy as np
import pytest

import mosp
from instances.problems.base.query import pose

NETWORK = mosp.Network.from_arcs(
    [
        ("s", "t", 1, 9),
        ("s", "t", 4, 4),
        ("s", "t", 9, 1),
        ("s", "t", 4, 5),
        ("s", "a", 3, 3),
        ("a", "s", 0, 0),
        ("a", "t", 3, 3),
        ("s", "t", math.inf, 0),
        ("s", "t", 1, 10),
    ],
    ["x", "y"],
)
SUM = mosp.WeightedSum("s", "t")
LIMITED = mosp.Constrained("s", "t", minimize="x", limits={"y": 5})
FRONT = mosp.Pareto("s", "t")
ROUGH = mosp.Pareto("s", "t", epsilon=1.25)
KEYS = mosp.Lexicographic("s", "t")
WIDEST = mosp.MaxCapacity("s", "t", length="x", capacity="y")
ROUTING = mosp.DisjointPaths([("s", "t")] * 2, time="x", disjoint="arcs")
LONGEST = mosp.MeanVariance("s", "t", beta=1, length="y", longest=True)


def planted(status, *paths, ideal=(1, 1), **changes):
    """A method that gives these arcs, and then changes the result's fields."""

    def method(network, problem):
        best = ideal if isinstance(problem, mosp.WeightedSum) else None
        result = pose(network, problem).result(mosp.Status(status), paths, ideal=best)
        return dataclasses.replace(result, **changes)

    return method


def judged(problem, method, network=NETWORK):
    return mosp.compare(network, problem, ["enumerate", "graph", method])


def path(nodes, arcs, x, y):
    return [mosp.Path(tuple(nodes), tuple(arcs), {"x": x, "y": y})]


WRONG = {
    "a worse path": (SUM, planted("optimal", [0]), "5.0 is optimal, but another.*4.0"),
    "a dominated tie": (LIMITED, planted("optimal", [3]), r"\[4, 4\] dominates"),
    "a later key": (KEYS, planted("optimal", [8]), r"\[1, 9\] dominates"),
    "a broken limit": (LIMITED, planted("optimal", [0]), "over its limit of 5"),
    "a gap": (SUM, planted("feasible", [4, 1]), "arc 1 does not leave"),
    "a path that stops short": (SUM, planted("feasible", [4]), "not at the target"),
    "a cycle": (SUM, planted("feasible", [4, 5, 1]), "visits a node twice"),
    "a closed arc": (SUM, planted("optimal", [7]), "closed"),
    "no such arc": (SUM, planted("optimal", [1], paths=path("st", [99], 4, 4)), "not in the net"),
    "other nodes": (SUM, planted("optimal", [1], paths=path("sat", [1], 4, 4)), "its nodes"),
    "a path's costs": (SUM, planted("optimal", [1], paths=path("st", [1], 4, 3)), "arcs give"),
    "a row's costs": (SUM, planted("optimal", [3], costs=np.array([[4, 4]])), "arcs give"),
    "a false objective": (SUM, planted("optimal", [0], objective=4.0, bound=4.0), "gives 5.0"),
    "a NaN objective": (SUM, planted("optimal", [1], objective=math.nan), "is nan"),
    "a false ideal": (SUM, planted("optimal", [1], ideal=(2, 1)), r"network's is \[1, 1\]"),
    "a hidden false ideal": (SUM, planted("optimal", [1], objective=3.0, bound=3.0), "gives 4.0"),
    "other criteria": (SUM, planted("optimal", [1], criteria=("y", "x")), "its criteria"),
    "a false infeasible": (SUM, planted("infeasible"), "says infeasible"),
    "optimal with no path": (SUM, planted("optimal"), "no path"),
    "infeasible with a path": (SUM, planted("infeasible", [1]), "has a path"),
    "two paths for one": (SUM, planted("optimal", [1], [2]), "asks for 1"),
    "optimal with a gap": (SUM, planted("optimal", [1], bound=3.0), "falls short"),
    "a high bound": (SUM, planted("approximate", [0], bound=4.5), "its bound is 4.5"),
    "a bound past its path": (SUM, planted("approximate", [1], bound=4.5), "its own objective"),
    "a high relaxation": (SUM, planted("relaxed", bound=4.001), "its bound is 4.001"),
    "a stopped high bound": (SUM, planted("time_limit", bound=4.5), "its bound is 4.5"),
    "a missing point": (FRONT, planted("optimal", [0], [2]), r"lacks the point \[4, 4\]"),
    "a dominated point": (FRONT, planted("optimal", [0], [3], [2]), r"its point \[4, 5\]"),
    "an extra point": (FRONT, planted("optimal", [0], [1], [3], [2]), "repeated or dominated"),
    "a repeated point": (FRONT, planted("optimal", [0], [1], [1], [2]), "repeated or dominated"),
    "a stopped front's point": (FRONT, planted("time_limit", [0], [3]), r"its point \[4, 5\]"),
    "a poor cover": (ROUGH, planted("approximate", [0], [1]), r"\[9, 1\], or one within"),
    "a narrower path": (WIDEST, planted("optimal", [0]), r"its point \[1, 9\]"),
    "a shared arc": (ROUTING, planted("feasible", [0], [0]), "two paths use arc 0"),
    "a slower routing": (ROUTING, planted("optimal", [0], [1]), "5 is optimal.*reaches 2"),
    "a missing pair": (ROUTING, lambda network, problem: [["s", "t"]], "1 path for 2 pairs"),
}


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_method_disagrees_and_the_right_ones_do_not(fault):
    problem, method, reason = WRONG[fault]
    comparison = judged(problem, method)
    assert [row.verdict == "disagree" for row in comparison.rows] == [False, False, True]
    assert not comparison.agree
    assert re.search(reason, comparison.rows[2].reason)


INEXACT = {
    "a heuristic's worse path": (SUM, planted("feasible", [0])),
    "a heuristic's optimal path": (SUM, planted("feasible", [1])),
    "true bounds": (SUM, planted("approximate", [0], bound=3.5)),
    "a relaxation": (SUM, planted("relaxed", bound=3.5)),
    "the best so far": (SUM, planted("memory_limit", [0])),
    "part of a front": (FRONT, planted("time_limit", [0], [2])),
    "a cover met exactly": (ROUGH, planted("approximate", [1], [0], [2])),
}


@pytest.mark.parametrize("claim", INEXACT)
def test_an_inexact_answer_within_its_claims_is_consistent_and_never_agrees(claim):
    comparison = judged(*INEXACT[claim])
    assert comparison.rows[2].verdict == "consistent"
    assert comparison.agree


def test_an_unsorted_front_disagrees():
    def backwards(network, problem):
        front = mosp.solve(network, problem)
        return dataclasses.replace(front, costs=front.costs[::-1], paths=front.paths[::-1])

    assert "lexicographic order" in judged(FRONT, backwards).rows[2].reason


def test_a_later_key_disagrees_even_if_nothing_dominates_it():
    network = mosp.Network.from_arcs([("s", "t", 1, 2, 9), ("s", "t", 1, 3, 1)], ["x", "y", "z"])
    assert "comes before" in judged(KEYS, planted("optimal", [1]), network).rows[2].reason


def test_a_shorter_path_disagrees_where_the_longest_is_asked():
    network = mosp.Network.from_arcs([("s", "t", 2), ("s", "t", 5)], ["y"])
    assert "reaches 5.0" in judged(LONGEST, planted("optimal", [0]), network).rows[2].reason


def test_two_different_optimal_paths_agree():
    network = mosp.Network.from_arcs([("s", "t", 1, 2), ("s", "t", 2, 1)], ["x", "y"])
    rows = mosp.compare(network, SUM, [planted("optimal", [0]), planted("optimal", [1])]).rows
    assert [row.verdict for row in rows] == ["agree", "agree"]


@pytest.mark.parametrize("problem", [LIMITED, KEYS, FRONT])
def test_integer_costs_that_differ_by_one_part_in_two_to_the_58_disagree(problem):
    network = mosp.Network.from_arcs([("s", "t", 2**58, 5), ("s", "t", 2**58 + 1, 4)], ["x", "y"])
    assert judged(problem, planted("optimal", [1]), network).rows[2].verdict == "disagree"


def test_a_heuristic_that_beats_an_optimum_puts_the_blame_on_the_optimum():
    rows = mosp.compare(NETWORK, SUM, [planted("optimal", [0]), planted("feasible", [1])]).rows
    assert [row.verdict for row in rows] == ["disagree", "unchecked"]


def test_a_broken_path_refutes_nobody():
    rows = mosp.compare(NETWORK, LIMITED, ["graph", planted("optimal", [0])]).rows
    assert [row.verdict for row in rows] == ["unchecked", "disagree"]


def test_one_of_our_own_methods_is_trusted_no_more(monkeypatch):
    from algorithms import dijkstra

    def wrong(query, run):
        return query.result(mosp.Status.OPTIMAL, [[0]], ideal=(1, 1))

    monkeypatch.setattr(dijkstra, "weighted_sum", wrong)
    rows = mosp.compare(NETWORK, SUM, solvers=["highs", "cbc"]).rows
    assert [row.verdict for row in rows] == ["disagree", "agree", "agree"]


def test_a_method_that_is_wrong_in_only_one_repeat_disagrees():
    turns = iter([[1], [1], [0], [1]])

    def flaky(network, problem):
        return planted("optimal", next(turns))(network, problem)

    row = mosp.compare(NETWORK, SUM, ["graph", flaky], repeats=3).rows[1]
    assert row.verdict == "disagree"


@pytest.mark.parametrize(
    ("middle", "words"),
    [("zone", 'passes through "zone", which is a zone'), ("shut", "whose arc is closed")],
)
def test_a_path_over_an_arc_that_may_not_be_used_is_told_why(middle, words):
    arcs = [(1, "zone", 1), ("zone", 2, 1), (1, "shut", float("inf")), ("shut", 2, 1), (1, 2, 5)]
    network = mosp.Network.from_arcs(arcs, ["a"], zones=["zone"])
    (row,) = mosp.compare(network, mosp.Lexicographic(1, 2), [lambda *_: [1, middle, 2]]).rows
    assert words in row.reason
