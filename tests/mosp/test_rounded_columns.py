"""Ties and limits in the user's own numbers, on columns that are not whole."""

import dataclasses
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import mosp
from instances.problems.base.query import pose
from mosp.harness.audit import audit
from mosp.harness.ideal import true_ideal
from mosp.harness.verdicts import refutation

SIDES = ["graph", "program", "enumerate"]
ROOTS = [math.sqrt(prime) for prime in (2, 3, 5, 7, 11, 13)]


def network_of(rows, names, rounded=False):
    """With `rounded`, arcs out of the way leave the first column without a common unit."""
    aside = [("x", "y", root, *[1] * (len(names) - 1)) for root in ROOTS if rounded]
    network = mosp.Network.from_arcs([*rows, *aside], names)
    assert network.costs(names[0]).rounded == rounded
    return network


def column_of(values):
    count = len(values)
    return mosp.Network.from_arrays(range(count), range(1, count + 1), {"c": values}).costs("c")


@pytest.mark.parametrize(
    ("values", "units", "unit"),
    [
        ([2 / 3, 1000.5], [4, 6003], Fraction(1, 6)),
        ([1 / 3, 1 / 7, 2.0], [7, 3, 42], Fraction(1, 21)),
        ([k / 7.3 for k in (15, 4, 99991)], [15, 4, 99991], Fraction(10, 73)),
        ([k * math.sqrt(2) for k in (1, 3, 70)], [1, 3, 70], Fraction(math.sqrt(2))),
        ([0.1 + 0.2, 0.3, 42.01199999999999], [25, 25, 3501], Fraction(3, 250)),
        ([1000.3 - 1000.1, 0.5, 0.7], [2, 5, 7], Fraction(1, 10)),
        ([1.00000000000001, 1.0], [10**14 + 1, 10**14], Fraction(1, 10**14)),
        ([1e9 + 0.5, 1e-7], [10**16 + 5 * 10**6, 1], Fraction(1, 10**7)),
    ],
)
def test_multiples_of_one_unit_are_not_rounded(values, units, unit):
    costs = column_of(values)
    assert (costs.units.tolist(), costs.unit, costs.rounded) == (units, unit, False)


@pytest.mark.filterwarnings("ignore::mosp.MospWarning")
@pytest.mark.parametrize("seed", range(20))
def test_no_set_of_arcs_carries_more_error_than_the_rule_allows(seed):
    draw = random.Random(seed)
    values = [draw.random() * 10.0 ** draw.randint(-seed, 3) for _ in range(40)]
    costs = column_of(values)
    errors = [
        Fraction(value) / costs.unit - units
        for value, units in zip(values, costs.units.tolist(), strict=True)
    ]
    for sign in (1, -1):
        alike = sorted((k for k in range(40) if sign * errors[k] > 0), key=values.__getitem__)
        for count in range(len(alike) + 1):
            total = float(costs.units[alike[:count]].sum())
            assert abs(sum(errors[k] for k in alike[:count])) <= costs.rounding.error(total)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("rounded", [False, True])
class TestOnEverySide:
    def test_a_limit_met_exactly_is_met(self, side, rounded):
        network = network_of([(1, 2, 2 / 3, 1), (2, 3, 1000.5, 1)], ["t", "c"], rounded)
        for limit, status in ((2 / 3, "optimal"), (2 / 3 - 1e-10, "infeasible")):
            problem = mosp.Constrained(1, 2, minimize="c", limits={"t": limit})
            assert mosp.solve(network, problem, side).status == status
            problem = mosp.MaxCapacity(1, 2, length="t", capacity="c", max_length=limit)
            assert mosp.solve(network, problem, side).status == status

    def test_a_relative_limit_met_exactly_is_met(self, side, rounded):
        rows = [(1, 2, 1 / 3, 9), (1, 2, 200 / 3, 1), (2, 3, 1000.5, 1)]
        problem = mosp.Constrained(1, 2, minimize="c", limits={"t": 200}, relative=True)
        assert mosp.solve(network_of(rows, ["t", "c"], rounded), problem, side).objective == 1

    def test_lengths_a_cent_apart_do_not_tie(self, side, rounded):
        rows = [(1, 2, 20000000.01, 5), (1, 2, 20000000.02, 6)]
        network = network_of(rows, ["length", "capacity"], rounded)
        assert mosp.solve(network, mosp.MaxCapacity(1, 2), side).costs[:, 1].tolist() == [5, 6]

    def test_thirds_tie_with_a_whole(self, side, rounded):
        rows = [(1, 2, 1 / 3, 5), (2, 3, 1 / 3, 5), (3, 4, 1 / 3, 5), (1, 4, 1.0, 1)]
        network = network_of(rows, ["t", "c"], rounded)
        for problem in (mosp.Lexicographic(1, 4), mosp.Pareto(1, 4)):
            assert mosp.solve(network, problem, side).costs.tolist() == [[1, 1]]


@pytest.mark.parametrize("side", ["graph", "enumerate"])
@pytest.mark.parametrize(
    "problem",
    [
        mosp.WeightedSum(1, 4, weights=[1, 0]),
        mosp.Constrained(1, 4, minimize="t", limits={"c": 20}),
        mosp.Quickest(1, 4, length="t", capacity="w", sigma=0),
        mosp.ReliableFastest(1, 4, time="t", failure_rate="c"),
        mosp.DisjointPaths([(1, 4)], time="t", survival="q"),
    ],
    ids=lambda problem: problem.name(),
)
def test_a_tie_that_rounding_hides_is_broken(problem, side):
    rows = [*((k, k + 1, 1 / 3, 5, 1, 0.5) for k in (1, 2, 3)), (1, 4, 1.0, 1, 2, 0.5)]
    if hasattr(problem, "criteria"):
        problem = dataclasses.replace(problem, criteria=["t", "c"])
    network = network_of(rows, ["t", "c", "w", "q"], rounded=True)
    assert mosp.solve(network, problem, side).path.nodes == (1, 4)


@pytest.mark.parametrize("side", ["graph", "enumerate"])
def test_of_means_that_tie_the_one_with_less_variance_wins(side):
    rows = [*((k, k + 1, 1 / 3, 5) for k in (1, 2, 3)), (1, 4, 1.0, 1)]
    rows += [(5, 6, root, 1) for root in ROOTS]
    laws = [(a, b, f"normal(mean={mean}, var={variance})") for a, b, mean, variance in rows]
    problem = mosp.MeanVariance(1, 4, beta=0, risk="std")
    assert mosp.solve(mosp.Network.from_arcs(laws, ["length"]), problem, side).path.nodes == (1, 4)


@pytest.mark.parametrize("seed", range(40))
def test_sums_of_roots_tie_as_their_whole_coefficients_do(seed):
    draw = random.Random(seed)
    ends = [(a, b) for a in range(6) for b in range(6) if b == a + 1 or draw.random() < 0.3]
    times = [abs(b - a) * ROOTS[0] + draw.choice([0, 0, 0, ROOTS[1]]) for a, b in ends]
    rest = [(draw.randint(0, 4), draw.randint(0, 4)) for _ in ends]

    def network(values, rounded):
        rows = [(*arc, value, *more) for arc, value, more in zip(ends, values, rest, strict=True)]
        return network_of(rows, ["t", "b", "c"], rounded)

    # Whole numbers this near to the roots order such short sums alike.
    whole = [
        abs(b - a) * 141421 + 173205 * (t != abs(b - a) * ROOTS[0])
        for (a, b), t in zip(ends, times, strict=True)
    ]
    for problem in (
        mosp.Lexicographic(0, 5),
        mosp.Lexicographic(0, 5, criteria=["b", "t", "c"]),
        mosp.Pareto(0, 5),
    ):
        others = [k for k, name in enumerate(problem.criteria or "tbc") if name != "t"]
        expected = mosp.solve(network(whole, False), problem, "enumerate").costs[:, others]
        for side in SIDES if seed < 6 else ["graph"]:
            found = mosp.solve(network(times, True), problem, side).costs[:, others]
            assert sorted(found.tolist()) == sorted(expected.tolist())


@pytest.mark.parametrize(("miss", "status"), [(0, "optimal"), (1e-4, "infeasible")])
def test_a_long_path_beside_a_huge_arc_meets_only_the_limit_that_it_meets(miss, status):
    times = [150_000.0, *np.random.default_rng(1).random(5000).tolist()]
    network = mosp.Network.from_arrays(range(5001), range(1, 5002), {"t": times})
    for source, total in ((0, sum(times)), (1, sum(times[1:]))):
        problem = mosp.Constrained(source, 5001, minimize="hops", limits={"t": total - miss})
        assert mosp.solve(network, problem).status == status


@pytest.mark.parametrize("side", ["program", "enumerate"])
@pytest.mark.parametrize("chance", [0.9, 0.999999, 0.01])
def test_a_floor_on_survival_may_be_met_exactly(chance, side):
    rows = [(1, 2, 1, chance), (2, 3, 1, chance), *((4, 5, 1, q) for q in (1e-30, 0.7, 0.3, 0.11))]
    network = mosp.Network.from_arcs(rows, ["t", "q"])
    for floor, status in ((chance**2, "optimal"), (chance**2 * (1 + 1e-11), "infeasible")):
        problem = mosp.DisjointPaths([(1, 3)], time="t", survival="q", min_survival=floor)
        assert mosp.solve(network, problem, side).status == status


def test_the_harness_refutes_an_optimum_that_is_a_cent_too_dear():
    network = network_of([(1, 2, 20000000.01), (1, 2, 20000000.02)], ["t"])
    problem = mosp.Lexicographic(1, 2)
    best, worse = (
        audit(network, problem, pose(network, problem).result(mosp.Status.OPTIMAL, [[arc]]))
        for arc in (0, 1)
    )
    assert refutation(best, worse) is None
    assert "another answer reaches 20000000.01" in refutation(worse, best)


def test_the_harness_holds_totals_that_floats_cannot():
    rows = [(1, 2, 1e9, 1), (2, 3, 1e-8, 2), (2, 3, 2e-8, 1)]
    network, problem = network_of(rows, ["t", "c"]), mosp.Pareto(1, 3)
    assert true_ideal(pose(network, problem)) == (10**17 + 1, 2)
    answer = audit(network, problem, mosp.solve(network, problem))
    assert (len(answer.costs), answer.faults) == (2, [])


@pytest.mark.parametrize("longest", [False, True])
def test_means_that_cancel_tie_with_their_sum(longest):
    means = [492.36150032733616, 99.97421469778433, -592.1489537647527]
    sign = -1 if longest else 1
    steps = [(k, k + 1, f"normal(mean={sign * mean!r}, var=1)") for k, mean in enumerate(means)]
    total, variance = float(sign * sum(map(Fraction, means))), 5 if longest else 1
    direct = (0, 3, f"normal(mean={total!r}, var={variance})")
    network = mosp.Network.from_arcs([*steps, direct], ["length"])
    comparison = mosp.compare(network, mosp.MeanVariance(0, 3, beta=0, longest=longest), SIDES)
    assert comparison.agree
    assert [result.path.arcs for result in comparison.results] == [(3,)] * 3
