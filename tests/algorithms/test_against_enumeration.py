"""Every graph method against plain enumeration, with each of its fast paths forced on."""

import math
import random
from fractions import Fraction

import pytest

import mosp
from algorithms.label_setting import contraction, multipliers, preparation

COSTS = {
    "ties": lambda rng: rng.choice([0, 0, 1, 1, 2, 3]),
    "steps": lambda rng: rng.choice([5, 5, 5, 10, 20, math.inf]),
    "integers": lambda rng: rng.randint(1, 60),
    "decimals": lambda rng: rng.randint(0, 12) / 10,
    "floats": lambda rng: rng.random(),
    "huge beside tiny": lambda rng: rng.choice([0, 10**15]) + rng.randint(0, 3),
    "closed": lambda rng: rng.choice([math.inf, *range(12)]),
}


@pytest.fixture(params=["plain", "contracted and priced"])
def _fast_paths(request, monkeypatch):
    if request.param != "plain":
        monkeypatch.setattr(contraction, "LEAST_NODES", 0)
        monkeypatch.setattr(preparation, "WORK_PER_ARC", 0)
        monkeypatch.setattr(multipliers, "break_even", lambda search: 1)


def random_case(seed):
    rng = random.Random(seed)
    nodes, count = rng.randint(2, 11), rng.randint(1, 5)
    cost = COSTS[rng.choice(sorted(COSTS))]
    undirected = rng.random() < 0.4
    ends = [(v, v + 1) for v in range(nodes - 1) if rng.random() < 0.95]
    extra = rng.randint(0, nodes * (1 if undirected else 3))
    ends += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(extra)]
    costs = [cost] * count
    if count == 3 and rng.random() < 0.6:
        costs[rng.randrange(3)] = COSTS["steps"]
    network = mosp.Network.from_arcs(
        [(*pair, *(draw(rng) for draw in costs)) for pair in ends],
        [f"c{k}" for k in range(count)],
        undirected,
        range(nodes),
        zones=rng.sample(range(nodes), rng.choice([0, 0, 2])),
    )
    return rng, network, rng.randrange(2), rng.randrange(nodes // 2, nodes)


def simple_paths(network, source, target):
    """Each simple path's arcs, with its totals in each column's units."""
    ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    units = [network.costs(c).units.tolist() for c in network.columns]
    open_arcs = [
        (arc, *pair)
        for arc, pair in enumerate(ends)
        if all(network.column(c)[arc] < math.inf for c in network.columns)
    ]

    def extend(nodes, arcs):
        if nodes[-1] == target:
            yield arcs, tuple(sum(column[arc] for arc in arcs) for column in units)
        elif not (arcs and nodes[-1] in network.zones):
            for arc, tail, head in open_arcs:
                if tail == nodes[-1] and head not in nodes:
                    yield from extend((*nodes, head), (*arcs, arc))

    return dict(extend((source,), ()))


def covers(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True))


def check_all_problems(seed):
    rng, network, source, target = random_case(seed)
    paths = simple_paths(network, source, target)
    front = []
    for vector in sorted(set(paths.values())):
        if not any(covers(other, vector) for other in front):
            front.append(vector)
    names = network.columns

    def answer(kind, method="graph", **fields):
        result = mosp.solve(network, kind(source, target, **fields), method)
        return result, [paths[path.arcs] for path in result.paths]

    def assert_best(key, among, kind, method="graph", **fields):
        result, found = answer(kind, method, **fields)
        assert result.status == ("optimal" if among else "infeasible")
        if among:
            assert found[0] in among
            assert key(found[0]) == min(map(key, among))

    result, found = answer(mosp.Pareto)
    assert found == front
    assert result.costs.tolist() == [
        [network.costs(c).value(n) for c, n in zip(names, v, strict=True)] for v in front
    ]
    assert_best(lambda v: v, front, mosp.Lexicographic)
    if not front:
        assert_best(sum, front, mosp.Compromise, "labels")
        return
    _, near = answer(mosp.Pareto, epsilon=0.25)
    assert all(any(covers([4 * x for x in n], [5 * x for x in v]) for n in near) for v in front)

    ideal = [min(column) for column in zip(*front, strict=True)]
    shares = {name: rng.choice([1, 1.1, 1.5, 2.5]) for name in names if rng.random() < 0.7}
    most = [Fraction(str(shares.get(name, 1e30))) for name in names]
    bounds = [
        b * m if n in shares else math.inf for n, b, m in zip(names, ideal, most, strict=True)
    ]
    within = [v for v in front if covers(v, bounds)]
    fields = {"minimize": "c0", "limits": shares, "relative": True, "criteria": names}
    assert_best(lambda v: v, within, mosp.Constrained, **fields)

    scale = None if all(ideal) else 1
    scales = ideal if all(ideal) else [1 / network.costs(name).unit for name in names]
    weights = [rng.choice([0, 1, 3]) for _ in names[1:]] + [1]

    def deviations(vector):
        return [Fraction(v - b) / s for v, b, s in zip(vector, ideal, scales, strict=True)]

    def weighted(vector):
        return sum(w * d for w, d in zip(weights, deviations(vector), strict=True))

    assert_best(weighted, front, mosp.WeightedSum, weights=weights, scale=scale)
    assert_best(lambda v: sum(deviations(v)), front, mosp.Compromise, scale=scale)
    for p in (1, 2, 3, math.inf):

        def norm(vector, p=p):
            return max(deviations(vector)) if p > 3 else sum(d**p for d in deviations(vector))

        assert_best(norm, front, mosp.Compromise, "labels", p=p, scale=scale)
    if all(ideal):

        def u(vector):
            return max(1 - Fraction(b, v) for v, b in zip(vector, ideal, strict=True))

        assert_best(u, front, mosp.MinMaxDeviation)
        result, found = answer(mosp.MinMaxDeviation, "bisection")
        rounded_up = Fraction(math.ceil(min(map(u, front)) * 10**6), 10**6)
        assert result.details.u == float(rounded_up)
        assert found[0] in front
        assert u(found[0]) <= rounded_up


@pytest.mark.usefixtures("_fast_paths")
@pytest.mark.parametrize("block", range(4))
def test_graph_methods_find_exactly_what_enumeration_finds(block):
    for seed in range(100 * block, 100 * block + 100):
        check_all_problems(seed)
