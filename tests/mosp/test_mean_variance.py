import math
import random

import pytest
from scipy import stats

import mosp
from mosp import MeanVariance


def normal(mean, variance):
    return f"normal(mean={mean}, var={variance})"


def network_of(rows, **options):
    return mosp.Network.from_arcs(rows, ["length"], **options)


@pytest.mark.parametrize("method", ["utility-dp", "lp", "enumerate"])
def test_azarons_example(cases, method):
    result = mosp.solve(mosp.read(cases / "queues.toml"), MeanVariance(1, 5, beta=0.2), method)
    assert (result.status, result.path.nodes, result.objective) == ("optimal", (1, 3, 5), 24.6)
    assert result.path.costs == {"mean": 19, "variance": 28}


def test_the_stages_are_azarons_table_1(cases):
    result = mosp.solve(mosp.read(cases / "queues.toml"), MeanVariance(1, 5, beta=0.2))
    rows = {s.node: (s.mean, s.variance, s.utility, s.previous) for s in result.details.stages}
    assert [rows[node] for node in (1, 3, 2, 5)] == [
        (10, 1, 10.2, None),
        (15, 26, 20.2, 1),
        (18, 55, 29, 1),
        (19, 28, 24.6, 3),
    ]


@pytest.mark.parametrize("risk", ["variance", "std"])
def test_a_path_pays_at_both_ends_and_once_where_they_are_one(cases, risk):
    network = mosp.read(cases / "queues.toml")
    for target, costs in ((3, [15, 26]), (1, [10, 1])):
        problem = MeanVariance(1, target, beta=1, risk=risk)
        for method in mosp.methods(problem):
            assert mosp.solve(network, problem, method).costs.tolist() == [costs]


@pytest.mark.parametrize("seed", range(60))
def test_every_method_matches_enumeration(seed):
    draw, acyclic = random.Random(seed), seed % 2 == 0
    rows = []
    for _ in range(18):
        ends = sorted(draw.sample(range(7), 2)) if acyclic else draw.choices(range(7), k=2)
        cell = normal(draw.randint(-3 * acyclic, 5) / 10, draw.choice([0.01, 0.04, 0.3, 2]))
        rows.append((*ends, draw.choices([cell, 0, math.inf], [8, 2, 1])[0]))
    network = network_of(rows, nodes=range(7), zones=[0, 3], undirected=seed % 6 == 1)
    for risk in ("variance", "std"):
        beta, longest = draw.choice([0, 0.3, 2]), acyclic and draw.random() < 0.5
        problem = MeanVariance(0, 6, beta=beta, risk=risk, longest=longest)
        expected = mosp.solve(network, problem, "enumerate")
        for method in mosp.methods(problem):
            result = mosp.solve(network, problem, method)
            assert result.status == expected.status
            assert result.objective == pytest.approx(expected.objective, abs=1e-12)
            if beta == 0:
                assert result.costs.tolist() == expected.costs.tolist()


def test_the_best_way_to_a_node_need_not_start_the_best_path_by_std():
    rows = [(1, 2, normal(1, 9)), (1, 2, 3), (2, 3, normal(0, 1600))]
    network = network_of(rows)
    assert mosp.solve(network, MeanVariance(1, 2, beta=1, risk="std")).path.arcs == (1,)
    assert mosp.solve(network, MeanVariance(1, 3, beta=1, risk="std")).path.arcs == (0, 2)


def test_a_users_constraint_binds_the_lp(cases):
    model = mosp.formulate(mosp.read(cases / "queues.toml"), MeanVariance(1, 5, beta=0.2), "lp")
    model.pyomo.x[1].setub(0.5)
    assert model.solve().path.nodes == (1, 2, 4, 5)
    relaxed = model.solve(relax=True)
    assert relaxed.status == "relaxed"
    assert relaxed.bound == pytest.approx((24.6 + 30.847029) / 2, rel=1e-5)


@pytest.mark.parametrize(
    ("cell", "options", "words"),
    [
        (1, {"longest": True}, r"Arc 0 \(1 -> 2\) lies on a cycle.*longest=True.*Remove"),
        (normal(-1, 1), {}, r"negative mean \(Arc 2 \(2 -> 3\)\)"),
        (stats.pareto(1.5), {}, "Arc 2.*no finite variance"),
        (1, {"risk": "sd"}, 'Did you mean "std"'),
    ],
)
def test_what_has_no_answer_is_refused(cell, options, words):
    network = network_of([(1, 2, 1), (2, 1, 1), (2, 3, cell)])
    with pytest.raises(mosp.InputError, match=words):
        mosp.solve(network, MeanVariance(1, 3, beta=1, **options))
