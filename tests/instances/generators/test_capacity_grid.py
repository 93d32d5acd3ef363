import numpy as np
import pytest

import mosp


@pytest.mark.parametrize(
    ("size", "pairs"),
    [
        (5, [(1, 25), (1, 23), (11, 15), (7, 19)]),
        (25, [(1, 625), (1, 613), (301, 325), (287, 339)]),
    ],
)
def test_the_ends_are_those_of_the_papers_figure_5_and_table_2(size, pairs):
    problems = [mosp.capacity_grid(size, ends=kind).default_problem for kind in "ABCD"]
    assert problems == [mosp.MaxCapacity(*pair) for pair in pairs]


def test_a_crossgrid_has_one_longer_diagonal_in_each_square():
    grid = mosp.capacity_grid(60, 7, cross=True)
    rows, cols = np.divmod([grid.tails, grid.heads], 60)
    down, right = rows[1] - rows[0], cols[1] - cols[0]
    diagonal, lengths = down * right != 0, grid.column("length")
    assert (np.maximum(abs(down), abs(right)) == 1).all()
    assert (~diagonal).sum() == mosp.capacity_grid(60).num_arcs == 4 * 60 * 59
    squares = (60 * rows.min(axis=0) + cols.min(axis=0))[diagonal & (down > 0)]
    assert len(squares) == len(set(squares)) == 59 * 59
    assert np.mean((down * right)[diagonal] > 0) == pytest.approx(0.5, abs=0.03)
    assert (lengths[~diagonal].min(), lengths[~diagonal].max()) == (10, 100)
    assert lengths[diagonal].mean() == pytest.approx(1.4 * 55, rel=0.02)
    assert set(grid.column("capacity")) == set(range(1, 8))


def test_the_seed_decides_the_grid():
    first, same, other = (mosp.capacity_grid(seed=s).column("length").tolist() for s in (3, 3, 4))
    assert first == same != other


@pytest.mark.parametrize(
    "fields", [{"size": 2}, {"size": 10**6}, {"capacities": 0}, {"ends": "E"}, {"cross": "no"}]
)
def test_a_bad_argument_is_named(fields):
    with pytest.raises(mosp.InputError, match=f"^{next(iter(fields))} is"):
        mosp.capacity_grid(**fields)
