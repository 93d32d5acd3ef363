import numpy as np
import pytest
from scipy import ndimage

import mosp


def layer(grid, name):
    cells = np.zeros(grid.num_nodes, dtype=int)
    cells[grid.heads] = grid.column(name)
    assert (cells[grid.heads] == grid.column(name)).all(), "a move costs the cell that it enters"
    return cells.reshape(grid.nodes.shape)


def test_moves_go_to_the_four_neighbours():
    grid = mosp.terrain_grid(3, 4)
    moves = [(grid.nodes[a], grid.nodes[b]) for a, b in zip(grid.tails, grid.heads, strict=True)]
    cells = list(np.ndindex(3, 4))
    beside = [(a, b) for a in cells for b in cells if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]
    assert sorted(moves) == beside
    assert (grid.default_problem.source, grid.default_problem.target) == ((0, 0), (2, 3))


def test_costs_are_positive_integers_and_distance_is_one():
    grid = mosp.terrain_grid()
    assert grid.columns == ("passability", "exposure", "distance")
    assert all(grid.column(c).dtype == np.int64 and grid.column(c).min() >= 1 for c in grid.columns)
    assert (grid.column("distance") == 1).all()


@pytest.mark.parametrize("shape", [(50, 20), (50, 180), (7, 33), (1, 2)])
def test_a_smaller_grid_is_a_cut_of_the_larger(shape):
    wide, cut = mosp.terrain_grid(50, 200, seed=5), mosp.terrain_grid(*shape, seed=5)
    for name in wide.columns:
        assert (layer(cut, name) == layer(wide, name)[: shape[0], : shape[1]]).all()


def test_a_large_map_has_no_seams():
    wide, cut = mosp.terrain_grid(120, 1000), mosp.terrain_grid(120, 30)
    assert (layer(cut, "passability") == layer(wide, "passability")[:, :30]).all()


def test_another_seed_gives_another_map():
    maps = {layer(mosp.terrain_grid(9, 9, s), "exposure").tobytes() for s in (0, 1, 2, 2**70)}
    assert len(maps) == 4


@pytest.mark.parametrize("seed", range(5))
def test_terrain_is_correlated_and_has_woods_lakes_and_rivers(seed):
    grid = mosp.terrain_grid(100, 200, seed)
    passability, exposure = layer(grid, "passability"), layer(grid, "exposure")
    for cells in (passability, exposure):
        assert np.corrcoef(cells[:, 1:].ravel(), cells[:, :-1].ravel())[0, 1] > 0.6
    woods, lakes, rivers = exposure < 15, passability == 100, passability == 70
    assert 0.1 < woods.mean() < 0.6
    assert passability[woods].mean() > 1.5 * passability[~(woods | lakes | rivers)].mean()
    assert ndimage.binary_erosion(lakes).any()
    reaches = ndimage.find_objects(ndimage.label(rivers)[0])
    assert max(max(rivers[box].shape) for box in reaches) > 20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rows": 0}, "rows is 0"),
        ({"cols": 2.5}, "whole number"),
        ({"seed": "a"}, "seed"),
        ({"rows": 10**6, "cols": 10**6}, "limit is 100,000,000"),
    ],
)
def test_bad_sizes_and_seeds_are_refused(arguments, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.terrain_grid(**arguments)
