"""What closed cells and cliffs close on a terrain, for every problem and method."""

import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import mosp

NAN, INF = math.nan, math.inf
terrain = mosp.Network.from_rasters
LAKE, FENCE, OPEN = [[1, INF], [1, 1]], [[1, 1], [INF, 1]], [[1, 1], [1, 1]]


@pytest.fixture
def fault(cases):
    return lambda *names, **options: mosp.read(*(cases / "faults" / n for n in names), **options)


@pytest.mark.parametrize("method", ["graph", "program", "enumerate"])
@pytest.mark.parametrize(
    ("files", "options", "target"),
    [
        (["start_closed.asc"], {}, (0, 2)),
        (["lake.asc", "fence.asc"], {"neighbors": 8}, (1, 1)),
        (["wall_dem.asc"], {"neighbors": 8, "elevation": True}, (1, 1)),
    ],
    ids=["start_closed", "lake_and_fence", "wall_dem"],
)
def test_a_closed_way_is_infeasible_both_ways_and_once_saved(
    fault, tmp_path, files, options, target, method
):
    network = fault(*files, **options)
    saved = [tmp_path / f"saved.{suffix}" for suffix in ("graphml", "csv", "tsv")]
    for file in saved:
        network.write(file, lossy=True)
    for each in (network, *map(mosp.read, saved)):
        for ends in (((0, 0), target), (target, (0, 0))):
            assert mosp.solve(each, mosp.Lexicographic(*ends), method).status == "infeasible"


def test_a_negative_cell_is_named_with_its_own_value(fault):
    message = r'negative_cell.asc.* cell \(1, 1\): "negative_cell" is -1, but'
    with pytest.raises(mosp.InputError, match=message):
        mosp.solve(fault("negative_cell.asc", neighbors=8), mosp.Pareto((0, 0), (1, 1)))


def test_a_layer_that_is_not_in_use_closes_nothing(fault):
    both = fault("lake.asc", "fence.asc", neighbors=8)
    for criteria, status in ((["lake", "fence"], "infeasible"), (["lake"], "optimal")):
        assert mosp.solve(both, mosp.Pareto((0, 0), (1, 1), criteria=criteria)).status == status
    steps = mosp.Lexicographic((0, 0), (0, 2), criteria=["hops"])
    assert mosp.solve(fault("start_closed.asc"), steps).objective == 2


def test_pairs_as_labels_do_not_make_a_terrain(tmp_path):
    rows = [((0, 1), (0, 0), INF), ((0, 0), (0, 1), 1)]
    network = mosp.Network.from_arcs(rows, ["cost"])
    network.write(tmp_path / "pairs.csv")
    for each in (network, mosp.read(tmp_path / "pairs.csv")):
        assert mosp.solve(each, mosp.Lexicographic((0, 0), (0, 1))).objective == 1


def test_no_diagonal_spares_the_climb_over_a_wall(fault):
    wall = fault("wall_dem.asc", neighbors=8, elevation=True)
    assert mosp.solve(wall, mosp.Lexicographic((0, 0), (1, 1), criteria=["climb"])).objective == 500


def problems_of_two_layers(*ends):
    for kind in (mosp.Pareto, mosp.WeightedSum, mosp.Lexicographic, mosp.MinMaxDeviation):
        yield kind(*ends, criteria=["a", "b"])
    yield from (mosp.Compromise(*ends, p=p, criteria=["a", "b"]) for p in (1, 2, INF))
    yield mosp.Constrained(*ends, minimize="a", limits={"b": 99})
    yield mosp.ReliableFastest(*ends, time="a", failure_rate="b")
    yield mosp.MaxCapacity(*ends, length="a", capacity="width")
    yield mosp.Quickest(*ends, length="a", capacity="width", sigma=1)


def statuses(network, problem):
    """What the methods say, but for a heuristic's finding nothing."""
    results = (mosp.solve(network, problem, method) for method in mosp.methods(problem))
    return {result.status for result in results} - {"unknown"}


@pytest.mark.parametrize(
    ("a", "b", "target"),
    [(LAKE, FENCE, (1, 1)), (OPEN, [[INF, 1], [1, 1]], (1, 1)), ([[INF, 1], [1, 1]], OPEN, (0, 0))],
    ids=["diagonal", "start", "stay"],
)
def test_every_method_obeys_closed_cells(a, b, target):
    layers = {"a": a, "b": b, "width": np.isfinite(b) * 5}
    network = terrain(layers, neighbors=8)
    for problem in problems_of_two_layers((0, 0), target):
        assert statuses(network, problem) == {"infeasible"}, problem


@pytest.mark.parametrize("target", [(0, 2), (0, 0)])
def test_problems_of_one_layer_do_not_start_on_a_closed_cell(target):
    network = terrain({"length": [[INF, 1, 1]]})
    routing = mosp.DisjointPaths([((0, 0), target)], time="length")
    for problem in (routing, mosp.MeanVariance((0, 0), target, beta=1)):
        assert statuses(network, problem) == {"infeasible"}, problem


def test_a_path_may_stay_on_an_open_cell_that_it_cannot_leave():
    island = terrain({"cost": [[INF, 1, INF]]})
    ledge = terrain({"z": [[0, 900, 0]]}, elevation=True, cell_size=1)
    for network in (island, ledge):
        assert mosp.solve(network, mosp.Lexicographic((0, 1), (0, 1))).objective == 0


def test_a_capacity_of_inf_or_below_the_floor_closes_no_cell():
    network = terrain({"length": [[1, 1, 1, 1]], "capacity": [[2, INF, 7, INF]]})
    problem = mosp.MaxCapacity((0, 0), (0, 3), min_capacity=5)
    assert mosp.solve(network, problem).costs.tolist() == [[3, 7]]


@pytest.mark.parametrize("seed", range(12))
def test_the_fewest_steps_match_a_cell_by_cell_listing(seed, tmp_path):
    random, shape = np.random.default_rng(seed), (4, 5)
    heights = random.choice([0, 20, 40, NAN], shape, p=[0.5, 0.2, 0.2, 0.1])
    layers = {name: random.choice([1, INF], shape, p=[0.85, 0.15]) for name in ("a", "b", "idle")}
    network = terrain({"z": heights, **layers}, elevation="z", cell_size=10, neighbors=8)
    is_open = np.isfinite(heights + layers["a"] + layers["b"])

    def passes(*cells):
        rises = ((abs(heights[u] - heights[v]), math.dist(u, v)) for u, v in pairwise(cells))
        return all(is_open[cell] for cell in cells) and all(up <= 30 * run for up, run in rises)

    graph = nx.DiGraph()
    graph.add_nodes_from(cell for cell in np.ndindex(shape) if is_open[cell])
    for u in network.nodes:
        for v in network.nodes:
            corners = (u[0], v[1]), (v[0], u[1])
            if 0 < math.dist(u, v) < 2 and passes(u, v) and any(passes(u, c, v) for c in corners):
                graph.add_edge(u, v)
    if seed % 2:
        network.write(tmp_path / "saved.csv", lossy=True)
        network = mosp.read(tmp_path / "saved.csv")
    steps = dict(nx.all_pairs_shortest_path_length(graph))
    for u in network.nodes:
        for v in (cell for cell in list(network.nodes)[seed % 3 :: 3] if cell != u):
            problem = mosp.Lexicographic(u, v, criteria=["hops", "time", "a", "b"])
            assert mosp.solve(network, problem).objective == steps.get(u, {}).get(v)


def test_a_closed_cell_has_no_shortest_length_to_itself():
    network = terrain({"length": LAKE})
    assert not mosp.length_distribution(network, (0, 1), (0, 1)).reachable
    assert mosp.length_distribution(network, (0, 0), (0, 0)).mean() == 0


def test_a_negative_capacity_is_shown_as_its_cell_has_it():
    network = terrain({"length": OPEN, "capacity": [[1, 1], [1, -3]]}, neighbors=8)
    with pytest.raises(mosp.InputError, match=r'into cell \(1, 1\): "capacity" is -3,'):
        mosp.solve(network, mosp.MaxCapacity((0, 0), (1, 1)))


@pytest.mark.parametrize("beside", [9, INF])
def test_a_diagonal_has_the_capacity_of_the_cell_that_it_enters(beside):
    network = terrain({"length": OPEN, "capacity": [[9, beside], [beside, 4]]}, neighbors=8)
    for method in ("graph", "program", "enumerate"):
        front = mosp.solve(network, mosp.MaxCapacity((0, 0), (1, 1)), method)
        assert front.costs.tolist() == [[pytest.approx(math.sqrt(2)), 4]]


def test_capacities_that_are_given_by_arc_stay_as_they_are():
    network = terrain({"length": OPEN}, neighbors=8)
    by_arc = network.with_columns({"capacity": np.where(network.column("length") > 1, INF, 4)})
    assert mosp.solve(by_arc, mosp.MaxCapacity((0, 0), (1, 1))).costs[:, 1].tolist() == [INF]


def test_a_diagonal_stretches_the_time_but_no_probability_or_rate():
    layers = {"time": OPEN, "q": np.full((2, 2), 0.9), "rate": np.full((2, 2), 0.25)}
    network, ends = terrain(layers, neighbors=8), ((0, 0), (1, 1))
    safest = mosp.Lexicographic(*ends, criteria=["neg_log_survival"])
    results = [
        mosp.solve(mosp.with_survival(network, "q"), safest),
        mosp.solve(network, mosp.DisjointPaths([ends], time="time", survival="q"), "enumerate"),
        mosp.solve(mosp.with_survival(network, failure_rate="rate", time="time"), safest),
        mosp.solve(network, mosp.ReliableFastest(*ends, time="time", failure_rate="rate")),
    ]
    aged = math.exp(-0.25 * math.sqrt(2))
    assert [each.details.survival for each in results] == pytest.approx([0.9, 0.9, aged, aged])


@pytest.mark.parametrize("suffixes", [["parquet"], ["csv", "graphml"]])
def test_a_terrain_keeps_its_rules_from_file_to_file(tmp_path, suffixes):
    if "parquet" in suffixes:
        pytest.importorskip("pyarrow")
    network = terrain({"lake": LAKE, "fence": FENCE}, neighbors=8)
    for suffix in suffixes:
        network.write(tmp_path / f"saved.{suffix}", lossy=True)
        network = mosp.read(tmp_path / f"saved.{suffix}")
    assert mosp.solve(network, mosp.Lexicographic((0, 0), (1, 1))).status == "infeasible"


@pytest.mark.parametrize(
    ("layers", "rule"),
    [
        ({"a": LAKE}, "no path starts on a closed cell"),
        ({"capacity": [[0, 0], [0, 1]]}, "no path starts on a closed cell"),
        ({"capacity": OPEN}, '"capacity" has no factor'),
    ],
)
def test_an_export_says_which_rule_it_loses(tmp_path, layers, rule):
    network = terrain(layers, neighbors=8)
    for export in (network.to_pandas, network.to_networkx):
        with pytest.warns(mosp.MospWarning, match=rule):
            export()
    with pytest.raises(mosp.InputError, match=rule):
        network.write(tmp_path / "saved.gr")


@pytest.mark.filterwarnings("error::mosp.MospWarning")
def test_an_export_is_quiet_where_the_costs_say_it_all(fault):
    for network in (terrain({"a": OPEN}, neighbors=8), fault("wall_dem.asc", elevation=True)):
        assert len(network.to_pandas()) == len(network.to_networkx().edges) == network.num_arcs


def test_a_table_refuses_a_terrain_that_it_would_not_give_back(tmp_path):
    (tmp_path / "water.map").write_text("type octile\nheight 2\nwidth 2\nmap\n..\nWW\n")
    shore = mosp.read(tmp_path / "water.map")
    flooded = shore.with_columns({"wet": np.where(shore.heads == 0, INF, 1)})
    with pytest.raises(mosp.InputError, match="csv would lose the rule that no path starts"):
        flooded.write(tmp_path / "saved.csv")
