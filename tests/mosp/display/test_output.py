"""Results as text, HTML, dicts, frames and files."""

import csv
import json
import math
from dataclasses import dataclass, field, replace

import numpy as np
import pytest

import mosp


def strict(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@dataclass(frozen=True)
class Stage:
    node: object
    share: float


@dataclass(frozen=True)
class Details:
    limit: float = math.inf
    stages: tuple = (Stage((0, 1), np.float64(0.25)), Stage("b", math.nan))
    extreme: tuple = field(default=(True, False), metadata={"per_path": True})
    bulk: np.ndarray = field(default_factory=lambda: np.arange(2), repr=False)
    _private: object = print


@pytest.fixture(scope="module")
def front():
    return mosp.solve(mosp.example(), mosp.Pareto(1, 5))


@pytest.fixture(scope="module")
def awkward():
    ends = "<script>", "=1+1\x1b[2J"
    network = mosp.Network.from_arcs([(*ends, 1, 2)], ["=<b>$x$", "nodes"])
    return mosp.solve(network, mosp.Pareto(*ends))


def test_text_gives_the_problem_the_criteria_and_the_paths():
    result = mosp.solve(mosp.example(), mosp.WeightedSum(1, 5, weights={"c2": 1, "c1": 2}))
    assert str(replace(result, seconds={"total": 0.002})).splitlines() == [
        "problem    weighted-sum from 1 to 5, weights=(c2=1, c1=2)",
        "status     optimal",
        "objective  3.2",
        "criteria   c2, c1",
        "ideal      5, 6",
        "method     dijkstra, in 2 ms",
        "",
        "   c2  c1  nodes",
        "0   6   6  1 -> 3 -> 5",
    ]
    assert repr(result) == "<Result of weighted-sum: optimal, objective 3.2, 1 path; c2=6, c1=6>"


@pytest.mark.parametrize("status", sorted(set(mosp.Status) - {mosp.Status.OPTIMAL}), ids=str)
def test_a_status_short_of_optimal_shows_everywhere(front, status):
    result = replace(front, status=status, bound=3.5)
    for text in (str(result), repr(result), result._repr_html_()):
        assert status in text
    assert "bound     3.5" in str(result)
    assert set(result.to_pandas()["status"]) == {status}


def test_a_large_front_prints_briefly_and_traces_few_paths():
    rows = [(k, k + 1, *costs) for k in range(15) for costs in ((2**k, 0), (0, 2**k))]
    result = mosp.solve(mosp.Network.from_arcs(rows, ["a", "b"]), mosp.Pareto(0, 15))
    traced, trace = [], result.paths._trace
    result.paths._trace = lambda row: traced.append(row) or trace(row)
    text = str(result)
    assert "32,768 paths" in text
    assert len(text.splitlines()) < 25
    assert max(map(len, text.splitlines())) <= 100
    assert len(result._repr_html_()) < 5000
    assert len(traced) <= 20


def test_labels_stay_text(awkward, tmp_path):
    assert "\x1b" not in str(awkward) + repr(awkward)
    page = awkward._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "<b>" not in page
    awkward.write(tmp_path / "out.csv")
    header, row = csv.reader((tmp_path / "out.csv").read_text().splitlines())
    assert header == ["'=<b>$x$", "nodes", "status", "path_nodes", "arcs"]
    assert json.loads(row[3]) == ["<script>", "=1+1\x1b[2J"]


def test_a_dict_is_strict_json_with_the_results_fields(tmp_path):
    grid = mosp.Network.from_rasters({"a": [[1, 2]], "b": [[0.5, 0.25]]})
    result = mosp.solve(grid, mosp.Compromise((0, 0), mosp.Point(1, 0), p=math.inf))
    result.write(tmp_path / "out.json")
    plain = result.to_dict()
    assert plain == strict(json.dumps(plain)) == strict((tmp_path / "out.json").read_text())
    fields = "status objective bound criteria costs paths path problem ideal method solver details"
    assert set(plain) == {*fields.split(), "seconds", "stats"}
    assert plain["problem"] == {
        **{"name": "compromise", "source": [0, 0], "target": {"x": 1, "y": 0}},
        **{"criteria": None, "p": None, "scale": None},
    }
    path = {"nodes": [[0, 0], [0, 1]], "arcs": [0], "costs": {"a": 2, "b": 0.25}}
    assert (plain["paths"], plain["path"], plain["costs"]) == ([path], path, [[2, 0.25]])


def test_any_details_are_printed_and_serialised(front):
    result = replace(front, details=Details())
    assert result.to_dict()["details"] == {
        "limit": None,
        "stages": [{"node": [0, 1], "share": 0.25}, {"node": "b", "share": None}],
        "extreme": [True, False],
        "bulk": [0, 1],
    }
    lines = [" ".join(line.split()) for line in str(result).splitlines()]
    assert {"limit inf", "node share", "(0, 1) 0.25", "1 7 5 2 no 1 -> 2 -> 5"} <= set(lines)
    assert "bulk" not in str(result)
    assert result.to_pandas()["extreme"].tolist() == [True, False]


def test_csv_has_a_row_for_each_path(front, tmp_path):
    front.write(tmp_path / "front.txt", format="csv")
    assert (tmp_path / "front.txt").read_text().splitlines() == [
        "c1,c2,c3,status,nodes,arcs",
        '6,6,2,optimal,"[1, 3, 5]","[1, 7]"',
        '7,5,2,optimal,"[1, 2, 5]","[0, 4]"',
    ]


def test_a_result_without_paths_has_every_form_but_a_plot(tmp_path):
    result = mosp.solve(
        mosp.Network.from_rasters({"a": [[1, np.nan, 1]]}), mosp.Pareto((0, 0), (0, 2))
    )
    assert "there is no path" in str(result)
    assert result.to_pandas().shape == (0, 4)
    for name, member in (("out.json", "paths"), ("out.geojson", "features")):
        result.write(tmp_path / name)
        document = strict((tmp_path / name).read_text())
        assert (document["status"], document[member]) == ("infeasible", [])
    with pytest.raises(mosp.InputError, match="no path to plot"):
        result.plot()


def line_in(file, target=(0, 1), **place):
    grid = mosp.Network.from_rasters({"cost": [[1, 2]]}, **place)
    mosp.solve(grid, mosp.Pareto((0, 0), target)).write(file)
    (feature,) = strict(file.read_text())["features"]
    assert feature["properties"] == {"cost": 2 * target[1], "status": "optimal"}
    assert feature["geometry"]["type"] == "LineString"
    return feature["geometry"]["coordinates"]


def test_geojson_runs_through_cell_centres(tmp_path):
    place = {"transform": (1, 0, 10, 0, -1, 60), "crs": "EPSG:4326"}
    assert line_in(tmp_path / "a.geojson", **place) == [[10.5, 59.5], [11.5, 59.5]]
    assert line_in(tmp_path / "a.geojson", (0, 0), **place) == [[10.5, 59.5]] * 2


def test_geojson_is_in_longitude_and_latitude(tmp_path):
    pytest.importorskip("rasterio")
    # UTM zone 12 has its 500 km line on 111° west, and its 0 on the equator.
    place = {"transform": (10, 0, 499_995, 0, -10, 5), "crs": "EPSG:32612"}
    assert line_in(tmp_path / "a.geojson", **place)[0] == pytest.approx([-111, 0])


def test_geojson_warns_of_an_unknown_system(tmp_path):
    with pytest.warns(mosp.MospWarning, match="not longitude and latitude"):
        assert line_in(tmp_path / "a.geojson", cell_size=1000) == [[500, -500], [1500, -500]]


@pytest.mark.parametrize(
    ("name", "format", "message"),
    [
        ("a.geojson", None, "needs map coordinates"),
        ("a.xls", None, r"\.csv"),
        ("a", "cvs", '"csv"'),
    ],
)
def test_a_refused_write_leaves_the_file_alone(front, tmp_path, name, format, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(mosp.InputError, match=message):
        front.write(tmp_path / name, format)
    assert (tmp_path / name).read_text() == "old"


def test_the_printed_costs_of_a_column_have_the_same_decimals():
    network = mosp.Network.from_arcs([(1, 2, 2, 1.25), (1, 2, 3.5, 1)], ["a", "b"])
    lines = str(mosp.solve(network, mosp.Pareto(1, 2), "enumerate")).splitlines()
    assert [line.split()[1:3] for line in lines[-2:]] == [["2.0", "1.25"], ["3.5", "1.00"]]


def test_an_infeasible_result_blames_the_limits_where_there_are_any():
    problem = mosp.Constrained(1, 5, minimize="c1", limits={"c2": 1})
    assert "no path within the limits" in str(mosp.solve(mosp.example(), problem, "enumerate"))
