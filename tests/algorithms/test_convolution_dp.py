import math

import pytest
from scipy import special, stats

import mosp
from mosp import LikelyShortest


def gamma(shape, rate=1):
    return f"gamma(shape={shape}, rate={rate})"


def duel(*ways):
    """The decision between two chains of arcs."""
    rows = [
        ((k, j) if j else "s", (k, j + 1) if j + 1 < len(way) else "t", cell)
        for k, way in enumerate(ways)
        for j, cell in enumerate(way)
    ]
    network = mosp.Network.from_arcs(rows, ["length"])
    return mosp.solve(network, LikelyShortest("s", "t")).details.decisions[-1]


@pytest.mark.parametrize(("independent", "last"), [(False, 0.84687909), (True, 0.82526031)])
def test_olyas_example(cases, independent, last):
    network = mosp.read(cases / "mixed_arcs.csv")
    result = mosp.solve(network, LikelyShortest(1, 6), independent=independent)
    assert (result.status, result.path.nodes) == ("feasible", (1, 2, 5, 6))
    assert result.objective == pytest.approx(4 + 1 / 3 + 5 / 4)
    found = {(d.node, d.holder, d.challenger): d.holder_shorter for d in result.details.decisions}
    expected = {(3, 4, 5): 0.00660259, (2, 4, 5): 0.39529387, (1, 2, 3): last}
    assert found == pytest.approx(expected, abs=5e-9)


CHAIN = [cell for k in range(25) for cell in (gamma(0.02 * (k + 1), 2), 0.1)]
"""Fifty arcs that add up to 2.5 plus a gamma with the shape 6.5."""


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (CHAIN, [5], special.gammainc(6.5, 5)),
        (CHAIN, [2.5, gamma(0.4, 0.1)], special.betainc(6.5, 0.4, 2 / 2.1)),
        ([gamma(0.01)] * 50, [gamma(0.004, 3)] * 50, special.betainc(0.5, 0.2, 1 / 4)),
        ([gamma(0.3), 0.1, 0.2], [0.3, gamma(0.2)], special.betainc(0.3, 0.2, 0.5)),
        ([gamma(0.1)], [1e-9], special.gammainc(0.1, 1e-9)),
        ([1e9, gamma(1)], [1e9 + 1], 1 - math.exp(-1)),
        ([gamma(1, 1e-3)], [gamma(1, 1e2)], 1e-3 / (1e2 + 1e-3)),
        (["normal(mean=1, var=1)"] * 50, [45], stats.norm.cdf(-5 / 50**0.5)),
        (["uniform(low=0, high=1)"] * 50, [24], stats.irwinhall(50).cdf(24)),
        (["triangular(low=0, mode=1, high=3)"], [2], 5 / 6),
        (["triangular(low=0, mode=0, high=2)"], [1], 3 / 4),
        (["lognormal(mu=0, sigma=3)"], ["lognormal(mu=1, sigma=4)"], stats.norm.cdf(0.2)),
        (["lognormal(mu=0, sigma=0.01)"], [1.01], stats.lognorm(0.01).cdf(1.01)),
        ([stats.weibull_min(0.7)], [stats.weibull_min(0.7, scale=4)], 1 / (1 + 4**-0.7)),
        ([stats.pareto(1.5)], [3], 1 - 3**-1.5),
        ([stats.poisson(1), stats.poisson(2)], [stats.poisson(4)], stats.skellam(3, 4).cdf(-1)),
        ([stats.bernoulli(0.3)], [gamma(1)], 0.7 + 0.3 / math.e),
    ],
)
def test_probabilities_match_closed_forms(first, second, expected):
    assert duel(first, second).holder_shorter == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("first", "second", "chance"), [([0.1, 0.2], [0.3], 0), ([gamma(1)] * 2, [gamma(2)], 0.5)]
)
def test_the_holder_stays_in_a_tie(first, second, chance):
    decision = duel(first, second)
    assert (decision.holder_shorter, decision.challenger_shorter) == pytest.approx((chance, chance))
    assert decision.chosen == decision.holder


def test_a_probability_beyond_floating_point_comes_with_a_warning():
    with pytest.warns(mosp.MospWarning, match='At node "s" the probabilities may be off'):
        duel([gamma(0.001)], [gamma(0.002)])


def test_arc_order_decides_among_intransitive_dice():
    faces = [(2, 4, 9), (1, 6, 8), (3, 5, 7)]
    dice = [stats.rv_discrete(values=(values, [1 / 3] * 3)) for values in faces]
    for shift in range(3):
        rows = [(1, 2, dice[(k + shift) % 3]) for k in range(3)]
        result = mosp.solve(mosp.Network.from_arcs(rows, ["length"]), LikelyShortest(1, 2))
        assert result.path.arcs == (2,)
        assert [d.challenger_shorter for d in result.details.decisions] == pytest.approx(
            [5 / 9] * 2
        )


def test_closed_arcs_zones_and_trivial_ends():
    rows = [(1, 2, 1), (2, 4, 1), (1, 4, math.inf), (1, 3, 5), (3, 4, gamma(2)), (4, 1, math.inf)]
    network = mosp.Network.from_arcs(rows, ["length"], zones=[2])
    assert mosp.solve(network, LikelyShortest(1, 4)).path.nodes == (1, 3, 4)
    assert mosp.solve(network, LikelyShortest(4, 1)).status == "infeasible"
    alone = mosp.solve(network, LikelyShortest(3, 3))
    assert (alone.status, alone.objective, alone.path.nodes) == ("optimal", 0, (3,))


def test_a_cycle_is_refused_with_its_line(cases):
    network = mosp.read(cases / "mixed_arcs.csv", undirected=True)
    with pytest.raises(mosp.InputError, match=r"line 2.*lies on a cycle.*Remove the cycle"):
        mosp.solve(network, LikelyShortest(1, 6))
