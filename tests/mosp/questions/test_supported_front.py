"""The corners of the hull, against Qhull on whole fronts."""

import dataclasses
import math

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import mosp
from mosp.harness.audit import audit


def corners_by_qhull(front):
    """The hull's vertices, once each point has copies far up each axis."""
    far = [front + 10**4 * axis for axis in np.eye(front.shape[1])]
    vertices = ConvexHull(np.vstack([front, *far])).vertices
    return front[np.sort(vertices[vertices < len(front)])].tolist()


@pytest.mark.parametrize(
    ("side", "criteria", "high"),
    [(20, 2, 30), (9, 3, 30), (9, 3, 2), (6, 4, 30), (6, 4, 2), (4, 5, 3)],
)
def test_the_corners_are_the_vertices_of_the_fronts_hull(random_grid, side, criteria, high):
    grid, ends = random_grid(side, criteria, 1, high), (0, side * side - 1)
    front = mosp.solve(grid, mosp.Pareto(*ends)).costs
    found = mosp.solve(grid, mosp.SupportedFront(*ends))
    assert found.costs.tolist() == corners_by_qhull(front)
    sums = front @ np.transpose(found.details.weights)
    assert front[sums.argmin(axis=0)].tolist() == found.costs.tolist()
    assert (np.sort(sums, axis=0)[1] > sums.min(axis=0)).all(), "each is the only best"


def test_the_program_and_enumeration_find_the_same_corners(random_grid):
    grid = random_grid(4, 3, 1, 4)
    right = corners_by_qhull(mosp.solve(grid, mosp.Pareto(0, 15)).costs)
    for method in ("program", "enumerate"):
        assert mosp.solve(grid, mosp.SupportedFront(0, 15), method).costs.tolist() == right


@pytest.mark.parametrize("method", ["graph", "program", "enumerate"])
def test_a_corner_by_one_unit_in_a_billion_counts_and_a_point_on_an_edge_does_not(method):
    big = 10**9
    costs = [(0, 4 * big), (big, 3 * big - 1), (2 * big, 2 * big - 2), (4 * big, 0)]
    network = mosp.Network.from_arcs([(1, 2, *row) for row in costs], ["a", "b"])
    found = mosp.solve(network, mosp.SupportedFront(1, 2), method)
    assert [path.arcs for path in found.paths] == [(0,), (2,), (3,)]


def test_rounding_makes_no_corner():
    left, right = np.sqrt([2, 3]), np.sqrt([7, 0.3])
    rows = [(node, node + 1, *costs) for node in range(2) for costs in (left, right)]
    rows += [(0, 2, *(left + right + math.ulp(4) * np.array([k, -2 * k]))) for k in range(-3, 4)]
    found = mosp.solve(mosp.Network.from_arcs(rows, ["a", "b"]), mosp.SupportedFront(0, 2))
    assert found.costs == pytest.approx(np.array([2 * left, 2 * right]))


def test_a_stopped_search_gives_true_corners(random_grid, stop_after):
    grid, problem = random_grid(9, 3), mosp.SupportedFront(0, 80)
    whole = mosp.solve(grid, problem).costs.tolist()
    stop_after(lambda progress: progress == "5 corners")
    part = mosp.solve(grid, problem)
    assert (part.status, len(part.paths), part.details) == ("time_limit", 5, None)
    assert all(row in whole for row in part.costs.tolist())


@pytest.mark.parametrize(("criteria", "heights"), [(3, 0), (4, 0), (3, 1000)])
def test_the_audit_alone_finds_each_corner_that_is_left_out(random_grid, criteria, heights):
    grid = random_grid(4, criteria, 1, 9)
    # Heights make arcs negative, and change all paths alike.
    height = np.random.default_rng(1).integers(0, heights + 1, grid.num_nodes)
    grid = grid.with_columns({"a": grid.column("a") + height[grid.heads] - height[grid.tails]})
    problem = mosp.SupportedFront(0, 15, allow_negative=True)
    whole = mosp.solve(grid, problem)
    assert len(whole.paths) > 3
    assert not audit(grid, problem, whole).faults
    for row in range(len(whole.paths)):
        paths = [path for other, path in enumerate(whole.paths) if other != row]
        part = dataclasses.replace(whole, paths=paths, costs=np.delete(whole.costs, row, axis=0))
        [fault] = audit(grid, problem, part).faults
        assert "lacks a corner" in fault


def test_compare_blames_only_the_answers_that_are_wrong():
    costs = {"a": (1, 9), "b": (3, 3), "c": (8, 2), "d": (9, 1), "e": (4, 3)}
    rows = [row for via, c in costs.items() for row in ((1, via, *c), (via, 2, 0, 0))]

    def choosing(vias):
        def method(network, problem):
            return [[1, via, 2] for via in vias]

        method.__name__ = method.__qualname__ = vias
        return method

    methods = ["dichotomic", *map(choosing, ["abd", "abcd", "ad", "acd"])]
    network = mosp.Network.from_arcs(rows, ["time", "toll"])
    verdicts = [
        row.verdict for row in mosp.compare(network, mosp.SupportedFront(1, 2), methods).rows
    ]
    assert verdicts == ["agree"] * 2 + ["disagree"] * 3


def test_zion_has_84_corners(data):
    layers = [data / "terrain" / f"zion_{name}.asc" for name in ("passability", "exposure")]
    assert len(mosp.solve(mosp.read(*layers), mosp.SupportedFront((0, 0), (49, 199))).paths) == 84
