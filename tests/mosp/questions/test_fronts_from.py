"""Fronts to many targets: the search on larger networks, the mapping, and what it writes."""

import csv
import json
import math

import numpy as np
import pandas as pd
import pytest

import mosp
from mosp.cli import main

ROWS = [("s", "=a", 1, 9), ("s", "=a", 9, 1), ("=a", "b", 0.5, 2), ("far", "s", 1, 1)]


@pytest.fixture(scope="module")
def small():
    return mosp.fronts_from(mosp.Network.from_arcs(ROWS, ["time", "toll"]), "s")


@pytest.mark.parametrize(("criteria", "low"), [(1, 0), (2, 0), (2, 1), (3, 1), (4, 0)])
@pytest.mark.parametrize("targets", [None, [70, 5, 33]])
def test_each_front_is_that_of_pareto(random_grid, criteria, low, targets):
    grid = random_grid(9, criteria, low, 9)
    fronts = mosp.fronts_from(grid, 11, targets)
    assert list(fronts) == (targets or list(range(81)))
    for target, size in list(zip(fronts, fronts.points, strict=True))[:: 1 if targets else 8]:
        front, alone = fronts[target], mosp.solve(grid, mosp.Pareto(11, target))
        assert (front.problem, front.status, size) == (alone.problem, "optimal", len(alone.paths))
        assert (front.costs.tolist(), front.ideal.tolist()) == (
            alone.costs.tolist(),
            alone.ideal.tolist(),
        )


@pytest.mark.parametrize(("criteria", "epsilon"), [(2, 0.05), (2, 3), (3, 0.3), (3, 10)])
def test_merged_labels_cover_each_front_with_simple_paths(random_grid, criteria, epsilon):
    grid = random_grid(14, criteria, 0, 30)
    exact, rough = (mosp.fronts_from(grid, 0, epsilon=e) for e in (0, epsilon))
    assert rough.stats["labels_settled"] < exact.stats["labels_settled"]
    assert np.array_equal(rough.least, exact.least)
    table = np.column_stack([grid.column(name) for name in grid.columns])
    for target, front in rough.items():
        reach = (1 + epsilon) * exact[target].costs[:, None]
        assert (front.costs <= reach).all(axis=2).any(axis=1).all()
        assert (front.costs <= front.costs[:, None]).all(axis=2).sum() == len(front.costs)
        for path, costs in zip(front.paths, front.costs.tolist(), strict=True):
            assert (path.nodes[-1], len(set(path.nodes))) == (target, len(path.nodes))
            assert table[list(path.arcs)].sum(axis=0).tolist() == costs


@pytest.mark.parametrize("criteria", [2, 3])
def test_near_targets_spare_most_of_the_network(random_grid, criteria):
    grid = random_grid(100, criteria)
    fronts = mosp.fronts_from(grid, 0, [303, 5], memory_limit="100MB")
    assert (fronts.status, fronts.stats["labels_settled"] < 50_000) == ("optimal", True)
    assert fronts[303].costs.tolist() == mosp.solve(grid, mosp.Pareto(0, 303)).costs.tolist()


def test_a_stopped_search_leaves_the_first_part_of_each_front(random_grid):
    grid = random_grid(30, 2)
    whole, part = (mosp.fronts_from(grid, 0, memory_limit=limit) for limit in (None, "500kB"))
    assert 0 < part.points.sum() < whole.points.sum()
    for target in range(0, 900, 31):
        front = part[target]
        assert (front.status, front.ideal) == ("memory_limit", None)
        assert np.array_equal(front.costs, whole[target].costs[: len(front.costs)])
    nothing = mosp.fronts_from(random_grid(5, 2), 0, [3], time_limit=0)
    assert (nothing[3].status, nothing.points.tolist()) == ("time_limit", [0])


def test_it_is_a_mapping(small):
    assert (len(small), "far" in small, "x" in small, small.get([1])) == (4, True, False, None)
    assert [str(front.status) for front in small.values()].count("infeasible") == 1
    assert small.least[list(small).index("far")].tolist() == [math.inf] * 2
    with pytest.raises(KeyError):
        mosp.fronts_from(small.network, "s", ["b"])["=a"]


def test_targets_are_given_as_anywhere_else():
    grid = mosp.terrain_grid(rows=3, cols=4)
    given = [[2, 3], mosp.Point(x=3, y=2), np.array([0, 1])]
    assert list(mosp.fronts_from(grid, (0, 0), given)) == [(2, 3), (0, 1)]
    assert list(mosp.fronts_from(grid, (0, 0), (2, 3))) == [(2, 3)]
    assert mosp.fronts_from(grid, (0, 0), []).to_pandas().empty
    with pytest.raises(mosp.InputError, match=r"\(9, 9\)"):
        mosp.fronts_from(grid, (0, 0), [(9, 9)])


def test_a_source_on_a_closed_cell_reaches_nothing():
    fronts = mosp.fronts_from(mosp.Network.from_rasters({"a": [[math.inf, 1], [1, 1]]}), (0, 0))
    assert (fronts.status, fronts[0, 0].status, fronts.points.sum()) == ("infeasible",) * 2 + (0,)


def test_the_table_and_its_files_hold_the_same_rows(small, tmp_path):
    frame = small.to_pandas(paths=True)
    rows = [[*row[:4], list(row[6])] for row in frame.to_numpy().tolist()]
    assert sorted(rows) == [
        ["=a", 0, 1, 9, [0]],
        ["=a", 1, 9, 1, [1]],
        ["b", 0, 1.5, 11, [0, 2]],
        ["b", 1, 9.5, 3, [1, 2]],
        ["s", 0, 0, 0, []],
    ]
    for name in ("f.csv", "f.json"):
        small.write(tmp_path / name, paths=True)
    header, *lines = csv.reader((tmp_path / "f.csv").read_text().splitlines())
    assert header == list(frame.columns)
    assert [line[0] for line in lines] == [target.replace("=", "'=") for target in frame.target]
    assert [json.loads(line[-1]) for line in lines] == [row[-1] for row in rows]
    document = json.loads((tmp_path / "f.json").read_text())
    assert document == small.to_dict(paths=True)
    for front in document["fronts"]:
        alone = small[front.pop("target")].to_dict()
        assert front == {key: alone[key] for key in front}


def test_parquet_and_map_layers_read_back(tmp_path):
    pyogrio, _ = pytest.importorskip("pyogrio"), pytest.importorskip("pyarrow")
    grid = mosp.Network.from_rasters({"a": [[1, 2], [3, math.inf]]}, cell_size=1)
    fronts = mosp.fronts_from(grid, (0, 0))
    for suffix in ("parquet", "geojson", "gpkg"):
        fronts.write(tmp_path / f"f.{suffix}", paths=True)
    table = pd.read_parquet(tmp_path / "f.parquet")
    assert (table.a.tolist(), table.nodes[2][-1].tolist()) == ([0, 2, 3], [1, 0])
    features = json.loads((tmp_path / "f.geojson").read_text())["features"]
    assert [feature["properties"]["least_a"] for feature in features] == [0, 2, 3, None]
    about, _, _, fields = pyogrio.raw.read(tmp_path / "f.gpkg")
    assert dict(zip(about["fields"], fields, strict=True))["points"].tolist() == [1, 1, 1, 0]


def test_the_map_shows_the_least_cost_or_the_size():
    from matplotlib.figure import Figure

    fronts = mosp.fronts_from(mosp.terrain_grid(rows=4, cols=6), (0, 0))
    for kind, values in ((None, fronts.least[:, 0]), ("points", fronts.points)):
        [image] = fronts.plot(Figure().subplots(), kind).images
        assert np.array_equal(image.get_array(), values.reshape(4, 6))
    with pytest.raises(mosp.InputError, match="points"):
        fronts.plot(kind="sise")


def test_labels_stay_text_in_a_notebook():
    network = mosp.Network.from_arcs([("<b>", "<script>", 1)], ["<i>"])
    page = mosp.fronts_from(network, "<b>")._repr_html_()
    assert not any(tag in page for tag in ("<b>", "<script>", "<i>"))


def test_the_command_line_takes_several_targets_or_all(cases, capsys):
    def solve(flags):
        status = main(["solve", str(cases / "three_criteria.csv"), "--from", "1", *flags.split()])
        return status, *capsys.readouterr()

    named = json.loads(solve("--to 5 --to 4 --json")[1])["fronts"]
    assert [front["target"] for front in named] == [5, 4]
    assert [path["nodes"] for path in named[0]["paths"]] == [[1, 3, 5], [1, 2, 5]]
    assert len(json.loads(solve("--to-all --criteria c1 --json")[1])["fronts"]) == 5
    assert solve("--to-all --time-limit 0")[0] == 3
    for flags in ("--problem lexicographic", "--method program", "--weights 1,1,1"):
        status, _, message = solve(f"--to-all {flags}")
        assert (status, flags.split()[0] in message) == (2, True)
