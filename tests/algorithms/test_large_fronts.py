"""The techniques for large fronts: bands, pieces of the hull, merging, and late preparation."""

import copy
import re
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import mosp
from algorithms.label_setting import contraction, cover
from algorithms.label_setting.bands import search as bands
from algorithms.label_setting.label_search import label_search
from instances.base.run import LimitReached, Run
from instances.problems.base.query import pose
from soak import large, thresholds

ALWAYS_NARROW = {"algorithms.label_setting.bands.search.MOST_KEY": bands.MOST_KEY}


@pytest.fixture(autouse=True)
def short_first_try(monkeypatch):
    """So that grids which are solved in a moment count as large."""
    monkeypatch.setattr("algorithms.labels.FIRST_TRY_LABELS", 1_000)


def grid(side, count, most=100, seed=1):
    shape, rng = mosp.terrain_grid(rows=side, cols=side, seed=1), np.random.default_rng(seed)
    columns = {f"c{k}": rng.integers(1, most + 1, shape.num_arcs) for k in range(count)}
    return mosp.Network.from_arrays(shape.tails, shape.heads, columns), side * side - 1


def by_single_labels(network, problem):
    with thresholds.lowered({"algorithms.labels.FIRST_TRY_LABELS": 10**12}):
        return mosp.solve(network, problem)


@pytest.mark.parametrize(
    ("count", "epsilon", "unit"),
    [(2, 0, 1), (2, 0, 10**13), (2, "1/20", 1), (3, 0, 1), (3, 0, 10**5), (3, "1/5", 1), (4, 0, 1)],
)
def test_each_technique_gives_the_front_of_martins_algorithm(count, epsilon, unit):
    for seed in range(12):
        rng = Random(f"{count} {epsilon} {unit} {seed}")
        # Each type of key costs a compilation, so only one row tries both.
        with thresholds.lowered(thresholds.draw(rng) | (ALWAYS_NARROW if unit == 1 else {})):
            large.draw_front(rng, count, Fraction(epsilon), unit).judge()


def test_a_key_that_outgrows_32_bits_midway_stays_exact():
    """No extreme path takes the arcs of 2^32, so the search begins with narrow keys."""
    rows = [(0, 1, 1, 9, 9), (0, 1, 9, 1, 9), (0, 1, 9, 9, 1), (0, 1, 2**32, 2, 2)]
    rows += [(1, 2, 0, 1, 0), (1, 2, 0, 0, 1), (1, 2, 1, 0, 0)]
    front = large.Front([(a, b, tuple(costs)) for a, b, *costs in rows], 2, Fraction(0))
    with thresholds.lowered({"algorithms.labels.FIRST_TRY_LABELS": 0}):
        assert [2**32 + 1, 2, 2] in front.solve(threads=1).costs.tolist()
        front.judge()


@pytest.mark.parametrize(("side", "count"), [(45, 2), (22, 3)])
def test_a_large_front_is_that_of_single_labels_on_any_number_of_threads(side, count):
    network, last = grid(side, count)
    problem = mosp.Pareto(0, last)
    one, two = (mosp.solve(network, problem, threads=threads) for threads in (1, 2))
    plain = by_single_labels(network, problem)
    assert one.costs.tolist() == plain.costs.tolist()
    assert one.stats != plain.stats
    assert [path.arcs for path in one.paths[::7]] == [path.arcs for path in two.paths[::7]]


@pytest.mark.parametrize(("side", "count"), [(45, 2), (22, 3)])
def test_a_large_epsilon_front_is_hardly_larger_than_that_of_single_labels(side, count):
    network, last = grid(side, count)
    problem = mosp.Pareto(0, last, epsilon=0.05)
    few, plain = mosp.solve(network, problem), by_single_labels(network, problem)
    assert len(few.costs) <= 1.25 * len(plain.costs)
    assert few.stats["labels_settled"] < plain.stats["labels_settled"]
    for point in mosp.solve(network, mosp.Pareto(0, last)).costs:
        assert (20 * few.costs <= 21 * point).all(axis=1).any()


def test_among_many_criteria_a_path_covers_points_far_dearer_in_the_first():
    """Each point is nearly matched by one that comes 1,000 places earlier, and by no other."""
    rest = 10**6 * np.random.default_rng(0).dirichlet(np.ones(7), 1_000) + 10_000
    points = np.c_[1.001 ** np.arange(2_000) * 10**6, np.r_[rest, rest - 1]].astype(np.int64)
    floor = cover.Floor(points, np.arange(len(points)))
    assert cover._few_covering(points, floor, 0.0005, Run()).tolist() == list(range(1_000))


@pytest.mark.parametrize(("side", "count"), [(45, 2), (22, 3)])
def test_a_stop_at_any_point_gives_only_points_of_the_front(side, count, monkeypatch):
    network, last = grid(side, count)
    whole = set(map(tuple, mosp.solve(network, mosp.Pareto(0, last)).costs.tolist()))
    sizes, looks = [], []

    def check(run, progress=None):
        looks.append(progress)
        if len(looks) > 3 * len(sizes):
            raise LimitReached(mosp.Status.TIME_LIMIT)

    monkeypatch.setattr(Run, "check", check)
    while (part := mosp.solve(network, mosp.Pareto(0, last), threads=1)).status != "optimal":
        assert set(map(tuple, part.costs.tolist())) <= whole
        sizes.append(len(part.costs))
        looks.clear()
    assert sizes == sorted(sizes)
    assert any(len(whole) / 4 < size < len(whole) for size in sizes)


def test_a_search_that_ends_just_past_its_patience_gives_up():
    """Else the answer would depend on its pauses, and so on the arrays that a thread had grown."""
    network, last = grid(6, 3)
    query = pose(network, mosp.Pareto(0, last))
    with label_search(query, Run()) as search:
        search.find(search.ceilings, wanted=1)
        made = search.made
        assert search.find(search.ceilings, wanted=1, patience=made) is not None
        assert search.find(search.ceilings, wanted=1, patience=made - 1) is None


def test_a_few_corners_of_the_hull_need_no_corridor(monkeypatch):
    network, last = grid(45, 2)
    monkeypatch.setattr("algorithms.label_setting.hull.corridor", None)
    few = mosp.solve(network, mosp.Pareto(0, last, epsilon=0.5))
    whole = by_single_labels(network, mosp.Pareto(0, last))
    assert all((2 * few.costs <= 3 * point).all(axis=1).any() for point in whole.costs)


@pytest.fixture
def contractions(monkeypatch):
    done, contracted = [], contraction.contracted
    monkeypatch.setattr(contraction, "contracted", lambda *a: done.append(1) or contracted(*a))
    return done


@pytest.fixture(scope="module")
def road():
    steps, rng = np.arange(20_000), np.random.default_rng(0)
    columns = {name: rng.integers(1, 9, 2 * len(steps)) for name in "ab"}
    return mosp.Network.from_arrays(np.r_[steps, steps + 1], np.r_[steps + 1, steps], columns)


def test_a_network_is_contracted_once_and_only_after_many_queries(road, contractions):
    network, seen = copy.copy(road), []
    for target in range(1, 60):
        front = mosp.solve(network, mosp.Pareto(0, target))
        assert front.costs.tolist() == [[road.column(name)[:target].sum() for name in "ab"]]
        seen.append(len(contractions))
    assert (seen[10], seen[-1]) == (0, 1)


def test_a_batch_contracts_first(road, contractions):
    mosp.solve_many(copy.copy(road), [mosp.Pareto(0, 1), mosp.Pareto(0, 2)])
    assert contractions == [1]


def test_one_query_that_pays_for_contraction_begins_anew_with_it(contractions, monkeypatch):
    monkeypatch.setattr(contraction, "would_gain", lambda network: True)
    network, last = grid(18, 3)
    front = mosp.solve(network, mosp.Pareto(0, last))
    assert contractions == [1]
    assert front.costs.tolist() == by_single_labels(network, front.problem).costs.tolist()


def test_the_dominance_check_is_compiled_to_vector_instructions():
    import numba

    from algorithms.label_setting.bands.sets_kernel import scan

    check = numba.njit(lambda blocks, keys: scan(blocks, 0, len(blocks), keys, False))
    blocks = np.full((2, 3, 16), 9, dtype=np.int32)
    blocks[1, :, 11] = 4
    covered = [check(blocks, tuple(np.int32(keys))) for keys in ([4, 5, 4], [5, 3, 5])]
    assert covered == [True, False]
    assert re.search(r"psubd|sub(\.4s|\s+v\d+\.4s)", check.inspect_asm(check.signatures[0]))
