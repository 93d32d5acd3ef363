"""Graph methods, programs and enumeration agree on seeded random networks."""

import math
import os
import random

import pytest

import mosp

SEEDS = range(int(os.environ.get("MOSP_SEEDS", "10")))

DRAWS = [
    lambda rng: rng.randint(1, 30),
    lambda rng: rng.choice([0, 0, 1, 2, 3]),
    lambda rng: rng.randint(0, 12) / 10,
    lambda rng: rng.randint(1, 9) * 0.1 + 0.2,
    lambda rng: rng.uniform(0.5, 100),
    lambda rng: math.inf if rng.random() < 0.1 else rng.randint(1, 9),
]


def random_network(rng, columns):
    """Nodes 0 to 5 with cycles, loops and parallel arcs. Paths run from 0 to 5."""
    pairs = [(a, rng.randint(a + 1, min(a + 2, 5))) for a in range(5) for _ in range(2)]
    pairs += [(rng.randint(1, 5), rng.randint(0, 4)) for _ in range(rng.randint(0, 7))]
    rows = [(*pair, *(draw(rng) for draw in columns.values())) for pair in pairs]
    zones = [rng.randint(0, 5)] if rng.random() < 0.2 else []
    return mosp.Network.from_arcs(rows, list(columns), rng.random() < 0.2, zones=zones)


def check(network, problem, rng):
    methods = [*mosp.methods(problem), "enumerate"]
    comparison = mosp.compare(network, problem, methods, [rng.choice(["highs", "cbc"])])
    assert comparison.agree, str(comparison)
    for row in comparison.rows:
        is_inexact = row.method in ("bisection", "heuristic") or getattr(problem, "epsilon", 0)
        assert row.verdict == "agree" or (is_inexact and row.verdict == "consistent"), str(
            comparison
        )


def scale(rng, has_zero):
    return rng.choice([1, 2.5] if has_zero else [None, None, 3])


def weights(rng, count):
    return rng.sample([1, *rng.choices([0, 0.3, 1, 7], k=count - 1)], count)


def constrained(rng, names, ideal):
    relative = rng.random() < 0.5
    factors = rng.choices([1, 1.15, 1.5, 2, 3], k=len(names))
    limits = [f if relative else f * best for f, best in zip(factors, ideal, strict=True)]
    by_name = dict(zip(names[1:], limits[1:], strict=True))
    return mosp.Constrained(0, 5, minimize=names[0], limits=by_name, relative=relative)


ADDITIVE = {
    "weighted": lambda rng, names, ideal: mosp.WeightedSum(
        0, 5, weights=weights(rng, len(names)), scale=scale(rng, 0 in ideal)
    ),
    "p=1": lambda rng, names, ideal: mosp.Compromise(0, 5, scale=scale(rng, 0 in ideal)),
    "p=2": lambda rng, names, ideal: mosp.Compromise(0, 5, p=2, scale=scale(rng, 0 in ideal)),
    "p=2.5": lambda rng, names, ideal: mosp.Compromise(0, 5, p=2.5, scale=scale(rng, 0 in ideal)),
    "p=inf": lambda rng, names, ideal: mosp.Compromise(
        0, 5, p=math.inf, scale=scale(rng, 0 in ideal)
    ),
    "min-max": lambda rng, names, ideal: mosp.MinMaxDeviation(
        0, 5, criteria=[name for name, best in zip(names, ideal, strict=True) if best] or ["hops"]
    ),
    "constrained": constrained,
    "lexicographic": lambda rng, names, ideal: mosp.Lexicographic(0, 5),
    "pareto": lambda rng, names, ideal: mosp.Pareto(0, 5),
    "epsilon": lambda rng, names, ideal: mosp.Pareto(0, 5, epsilon=rng.choice([0.05, 0.3])),
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ADDITIVE)
def test_all_methods_agree_on_sums_of_one_to_five_criteria(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    names = [f"c{k}" for k in range(1 + seed % 5)]
    network = random_network(rng, {name: rng.choice(DRAWS) for name in names})
    ideal = mosp.solve(network, mosp.Lexicographic(0, 5), "enumerate").ideal
    best = [1] * len(names) if ideal is None else ideal.tolist()
    check(network, ADDITIVE[kind](rng, names, best), rng)


OTHERS = {
    "max-capacity": lambda rng: mosp.MaxCapacity(0, 5, max_length=rng.choice([None, 4, 40])),
    "quickest": lambda rng: mosp.Quickest(0, 5, sigma=rng.choice([0, 2.5, 40])),
    "reliable": lambda rng: mosp.ReliableFastest(0, 5, time="length", failure_rate="rate"),
    "disjoint": lambda rng: mosp.DisjointPaths(
        rng.choice([[(0, 5), (0, 5)], [(0, 4), (1, 5)]]),
        time="length",
        disjoint=rng.choice(["nodes", "arcs"]),
        minimize=rng.choice(["total", "longest"]),
    ),
    "mean-variance": lambda rng: mosp.MeanVariance(
        0, 5, beta=rng.choice([0, 0.2, 3]), length="law", risk=rng.choice(["variance", "std"])
    ),
}


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
@pytest.mark.parametrize("kind", OTHERS)
def test_all_methods_agree_on_the_other_problems(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    columns = {
        "length": rng.choice(DRAWS),
        "capacity": rng.choice(DRAWS),
        "rate": DRAWS[2],
        "law": lambda rng: f"normal(mean={rng.randint(0, 9)}, var={rng.randint(1, 9)})",
    }
    check(random_network(rng, columns), OTHERS[kind](rng), rng)


def test_the_likely_shortest_path_is_never_shorter_on_average_than_the_least_mean(cases):
    network, problem = mosp.read(cases / "mixed_arcs.csv"), mosp.LikelyShortest(1, 6)
    rows = mosp.compare(network, problem, ["graph", "enumerate"]).rows
    assert (rows[0].status, rows[0].verdict) == ("feasible", "consistent")
