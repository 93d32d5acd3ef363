"""Graph methods, programs and enumeration against the definitions, worked out here in fractions."""

import itertools
import math
import random
from fractions import Fraction
from functools import cache

import pytest

import mosp
from algorithms.capacity_floors import floor_search
from algorithms.trees import tie_search

LENGTHS = {
    "ties and zeros": lambda rng: rng.choice([0, 0, 1, 1, 2, 3]),
    "integers": lambda rng: rng.randint(1, 60),
    "decimals": lambda rng: rng.randint(0, 12) / 10,
    "tiny": lambda rng: float(f"{rng.randint(1, 9)}e-9"),
    "huge beside small": lambda rng: rng.choice([0, 10**9]) + rng.randint(0, 3),
    "closed": lambda rng: rng.choice([math.inf, *range(8)]),
}
CAPACITIES = {
    "few": lambda rng: rng.randint(0, 4),
    "many": lambda rng: rng.random(),
    "wide apart": lambda rng: rng.choice([0, 1e-9, 2e-9, 0.5, 1, 1e9, math.inf]),
}


def random_network(rng, columns, nodes, extra):
    """A chain with `extra` random arcs, among them loops and parallel ones."""
    undirected = rng.random() < 0.3
    ends = [(v, v + 1) for v in range(nodes - 1) if rng.random() < 0.9]
    ends += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(extra // (1 + undirected))]
    rows = [(*pair, *(draw(rng) for draw in columns.values())) for pair in ends]
    zones = rng.sample(range(nodes), rng.choice([0, 0, 0, 2]))
    return mosp.Network.from_arcs(rows, list(columns), undirected, range(nodes), zones=zones)


def any_of(rng, kinds):
    return kinds[rng.choice(sorted(kinds))]


def simple_paths(network, source, target):
    ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))

    def extend(nodes, arcs):
        if nodes[-1] == target:
            yield nodes, arcs
        elif not arcs or nodes[-1] not in network.zones:
            for arc, (tail, head) in enumerate(ends):
                if tail == nodes[-1] and head not in nodes:
                    yield from extend((*nodes, head), (*arcs, arc))

    return list(extend((source,), ()))


@cache
def as_written(value):
    return value if value == math.inf else Fraction(repr(value))


def cells(network, column, arcs):
    return list(map(as_written, network.column(column)[list(arcs)].tolist()))


def length_and_capacity(network, arcs):
    capacities = cells(network, "capacity", arcs)
    return sum(cells(network, "length", arcs)), min(capacities, default=math.inf)


def capacity_case(seed):
    rng = random.Random(seed)
    columns = {"length": any_of(rng, LENGTHS), "capacity": any_of(rng, CAPACITIES)}
    nodes = rng.randint(2, 8)
    network = random_network(rng, columns, nodes, rng.randint(0, 5 * nodes))
    if rng.random() < 0.6:
        # Fronts are longer where the wider arcs tend to be the longer.
        rows = network.num_arcs // (1 + network.undirected)
        network = network.with_columns({c: sorted(network.column(c)[:rows])[::-1] for c in columns})
    ends = rng.randrange(2), rng.randrange(nodes // 2, nodes)
    points = {length_and_capacity(network, arcs) for _, arcs in simple_paths(network, *ends)}
    return rng, network, ends, [(a, c) for a, c in points if a < math.inf and c > 0]


def programs(seed, name, every):
    """Solvers are slow beside the rest, so they take turns on some of the seeds."""
    turn, skip = divmod(seed, every)
    return [] if skip else [{"method": name, "solver": ("highs", "cbc")[turn % 2]}]


@pytest.fixture(autouse=True)
def _kernels_pause_at_every_node(monkeypatch):
    monkeypatch.setattr(floor_search, "_WORK", 1)
    monkeypatch.setattr(tie_search, "_WORK", 1)


EFFSOL = [{"restart": m} for m in (1, 2, 3, 5, None)] + [{"guided": False}]


@pytest.mark.parametrize("seed", range(150))
def test_every_method_and_restart_gives_the_efficient_set(seed):
    rng, network, ends, points = capacity_case(seed)
    limits = {}
    if points and rng.random() < 0.4:
        longest, least = rng.choice(sorted(points))[0], rng.choice(sorted(points))[1]
        limits = {"max_length": float(longest), "min_capacity": float(least)}
        points = [(a, c) for a, c in points if a <= longest and c >= least]
    front = sorted((a, c) for a, c in points if sum(b <= a and d >= c for b, d in points) == 1)
    problem = mosp.MaxCapacity(*ends, **limits)
    ways = [*EFFSOL, {"method": "enumerate"}, *programs(seed, "epsilon-constraint", 2)]
    results = [mosp.solve(network, problem, **way) for way in ways]
    simple = set(simple_paths(network, *ends))
    for result in results:
        assert result.status == ("optimal" if front else "infeasible")
        assert result.costs.tolist() == [[float(a), float(c)] for a, c in front]
        assert [length_and_capacity(network, path.arcs) for path in result.paths] == front
        assert {(p.nodes, p.arcs) for p in result.paths} <= simple
        assert result.details == results[0].details


@pytest.mark.parametrize("seed", range(1000, 1120))
def test_every_method_gives_the_quickest_path_and_the_wider_of_a_tie(seed):
    rng, network, ends, points = capacity_case(seed)
    sigma = rng.choice([0, 0.5, 1, 2, 6, 12, 100, 1e-9, 10**9])

    def time(length, capacity):
        return length + (0 if capacity == math.inf else Fraction(repr(sigma)) / capacity)

    best = min(points, key=lambda point: (time(*point), -point[1]), default=None)
    for way in [*EFFSOL, {"method": "enumerate"}, *programs(seed, "milp", 2)]:
        result = mosp.solve(network, mosp.Quickest(*ends, sigma=sigma), **way)
        assert result.status == ("optimal" if points else "infeasible")
        if points:
            assert length_and_capacity(network, result.path.arcs) == best
            assert result.objective == result.bound == float(time(*best))
    if points:
        ranges = mosp.solve(network, mosp.MaxCapacity(*ends)).details.sigma_ranges
        span = next(span for span in ranges if span.low <= sigma < span.high)
        assert span.length + sigma / span.capacity == pytest.approx(result.objective, rel=1e-12)


@pytest.mark.parametrize("seed", range(150))
def test_lex2_gives_the_likeliest_survivor_of_the_fastest_paths(seed):
    rng = random.Random(seed)
    time = rng.choice([LENGTHS["ties and zeros"], lambda rng: rng.choice([0, 10**14]), None])
    rate = rng.choice([lambda rng: 10**15 + rng.randint(0, 3), any_of(rng, LENGTHS)])
    network = random_network(rng, {"time": time or any_of(rng, LENGTHS), "rate": rate}, 7, 25)

    def keys(arcs):
        times, rates = cells(network, "time", arcs), cells(network, "rate", arcs)
        if math.inf in times + rates:
            return None
        arrivals = itertools.accumulate(times)
        return sum(times), sum(r * t for r, t in zip(rates, arrivals, strict=True))

    best = min(filter(None, (keys(arcs) for _, arcs in simple_paths(network, 0, 6))), default=None)
    problem = mosp.ReliableFastest(0, 6, time="time", failure_rate="rate")
    for method in ("lex2", "enumerate"):
        result = mosp.solve(network, problem, method)
        assert result.status == ("optimal" if best else "infeasible")
        if best:
            assert keys(result.path.arcs) == best
            assert result.objective == float(best[0])
            assert result.details.survival == pytest.approx(math.exp(-best[1]))


def disjoint_case(seed):
    rng = random.Random(seed)
    columns = {"t": any_of(rng, LENGTHS), "u": any_of(rng, LENGTHS)}
    columns["q"] = lambda rng: rng.choice([1, 1, 0.9, 0.9, 0.8, 0.5, 0.99] * 3 + [0])
    nodes, count = rng.randint(4, 6), rng.choice([1, 2, 2, 2, 3])
    network = random_network(rng, columns, nodes, rng.randint(2 * nodes, 3 * nodes))
    fields = {"time": "t", "disjoint": rng.choice(["nodes", "arcs"])}
    fields["survival"] = rng.choice([None, "q"])
    if rng.random() < 0.4:
        return network, mosp.DisjointPaths([(0, nodes - 1)] * count, **fields)
    pairs = [(rng.randrange(3), rng.randrange(2, nodes)) for _ in range(count)]
    fields["minimize"] = rng.choice(["total", "longest"])
    fields["time"] = rng.choice(["t", rng.choices("tu", k=count)])
    if fields["survival"]:
        fields["min_survival"] = rng.choice([None, 0.9, 0.81, 0.72, 0.5, 1])
    return network, mosp.DisjointPaths(pairs, **fields)


def judge(network, problem, routing):
    """The objective and the survival of a routing, or None if it breaks a rule."""
    names = [problem.time] * len(routing) if isinstance(problem.time, str) else problem.time
    times = [sum(cells(network, n, arcs)) for n, (_, arcs) in zip(names, routing, strict=True)]
    used = [arc for _, arcs in routing for arc in arcs]
    survival = math.prod(cells(network, "q", used)) if problem.survival else 1
    links = {arc % (network.num_arcs // 2) if network.undirected else arc for arc in used}
    meet = any({*a[1:-1]} & {*b} for (a, _), (b, _) in itertools.permutations(routing, 2))
    if len(links) < len(used) or (meet and problem.disjoint == "nodes"):
        return None
    if math.inf in times or not survival or survival < Fraction(str(problem.min_survival or 0)):
        return None
    return (sum if problem.minimize == "total" else max)(times), -survival


@pytest.mark.parametrize("seed", range(160))
def test_exact_methods_give_the_best_routing_and_the_heuristic_a_valid_one(seed):
    network, problem = disjoint_case(seed)
    choices = [simple_paths(network, *pair) for pair in problem.pairs]
    verdicts = (judge(network, problem, routing) for routing in itertools.product(*choices))
    best = min(filter(None, verdicts), default=None)

    def verdict(result):
        routing = [(path.nodes, path.arcs) for path in result.paths]
        assert all(path in paths for path, paths in zip(routing, choices, strict=True))
        objective, survival = judge(network, problem, routing)
        assert result.objective == float(objective)
        assert not problem.survival or result.details.survival == pytest.approx(-survival)
        return objective, survival

    ways = [{"method": "enumerate"}, {"method": "milp", "solver": ("highs", "cbc")[seed % 2]}]
    for way in ways + [{"method": "min-cost-flow"}] * ("min-cost-flow" in mosp.methods(problem)):
        exact = mosp.solve(network, problem, **way)
        assert exact.status == ("optimal" if best else "infeasible")
        assert best is None or verdict(exact) == best
    found = mosp.solve(network, problem, "heuristic")
    assert found.status == ("feasible" if found.paths else "unknown")
    if found.paths:
        assert verdict(found) >= best
        assert found.bound <= exact.objective <= found.objective


@pytest.mark.parametrize("disjoint", ["nodes", "arcs"])
@pytest.mark.parametrize("seed", range(3))
def test_min_cost_flow_matches_the_milp_on_grids(seed, disjoint):
    grid = mosp.capacity_grid(7, cross=True, seed=seed)
    problem = mosp.DisjointPaths([(9, 41)] * 4, time="length", disjoint=disjoint)
    flow, milp = (mosp.solve(grid, problem, method) for method in ("min-cost-flow", "milp"))
    assert (flow.status, flow.objective) == (milp.status, milp.objective)
