import re

import pytest

import mosp
from mosp.display.documents.document import Entry
from mosp.display.documents.markup import markdown_table
from mosp.reports.grids import grids
from mosp.reports.main_table import main_table
from mosp.reports.study import study_report

STOPPED = {"outcome": "overran", "status": "time_limit"}


def table_of(rows, by=None, show=None):
    (grid,) = grids(rows, by, show)
    return main_table(grid)


def lines(table):
    """The header and the rows in Markdown, with the best in stars."""
    header, _, *rows = markdown_table(table).splitlines()[2:]
    return [line.strip("| ").split(" | ") for line in (header, *rows)]


def section(rows, title):
    (found,) = (s for s in study_report("", len(rows), rows, 1).sections if s.title == title)
    return found


def test_seeds_and_repeats_give_a_mean_and_its_spread(on_terrain):
    times = {(1, 1): 1, (1, 2): 3, (2, 1): 3, (2, 2): 9}
    rows = [
        on_terrain(name, factor * cols * time, cols, seed, repeat=repeat)
        for cols in (20, 1)
        for (seed, repeat), time in times.items()
        for name, factor in (("a", 1), ("b", 0.1))
    ]
    table = table_of(rows)
    # The mean is 4, and the sample's deviation is the root of 36 / 3.
    assert lines(table) == [
        ["Columns", "Time (s): a", "Time (s): b"],
        ["1", "4.0 ± 3.5", "**0.40** ± 0.35"],
        ["20", "80.0 ± 69.3", "**8.00** ± 6.93"],
    ]
    assert "4 runs (2 instances × 2 repeats)" in table.note


def test_runs_that_met_a_limit_are_counted_and_count_at_the_limit(on_terrain):
    rows = [on_terrain("a", 2), on_terrain("a", 63, seed=2, **STOPPED)]
    rows += [on_terrain("b", 50, seed=seed) for seed in (1, 2)]
    assert lines(table_of(rows, "cols")) == [
        ["Columns", "Time (s): a", "Time (s): b", "At limit: a"],
        ["10", "31.0 ± 41.0", "**50.0**", "1"],
    ]


@pytest.mark.parametrize(
    "flaw",
    [
        {"outcome": "wrong"},
        {"outcome": "crashed"},
        {"outcome": "skipped"},
        {"claim": "optimal", "refutation": "another answer is better"},
    ],
    ids=str,
)
def test_a_fast_method_that_fails_a_case_is_not_the_best(on_terrain, flaw):
    rows = [on_terrain("fast", 1), on_terrain("fast", 1, seed=2, **flaw)]
    rows += [on_terrain("slow", 5, seed=seed) for seed in (1, 2)]
    assert lines(table_of(rows, "cols"))[1] == ["10", "1.00", "**5.00**", "1"]


def test_a_relaxation_is_not_the_fastest_and_its_gap_is_to_the_optimum(on_terrain):
    relaxed = {"status": "relaxed", "objective": None, "bound": 7.5}
    rows = [
        on_terrain("lp4", 4, solver="highs", objective=10),
        on_terrain("lp4", 1, solver="highs", options={"relax": True}, **relaxed),
    ]
    assert lines(table_of(rows, "cols"))[1] == ["10", "**4.00**", "1.00", "25.00"]


def test_a_method_that_does_not_apply_is_in_no_table(on_terrain):
    rows = [on_terrain("dijkstra", 1), on_terrain("effsol", 0, outcome="skipped", reason="No.")]
    sections = study_report("", 2, rows, 1).sections
    assert "effsol" not in repr([each.tables for each in sections])
    assert section(rows, "Skips and warnings").points == ["effsol was skipped in 1 run: No."]


@pytest.fixture
def solver_study(on_terrain):
    return [
        on_terrain(
            "lp4",
            time,
            solver=solver,
            options={"proof": False, "solver_options": {"presolve": presolve, "seed": 3}},
            stats={"nodes": 10 * time},
        )
        for time, (solver, presolve) in enumerate(
            [("highs", "on"), ("highs", "off"), ("cbc", "on"), ("cbc", "off")], start=1
        )
    ] + [on_terrain("labels", 9)]


def test_labels_show_what_differs_and_the_caption_what_does_not(solver_study):
    table = table_of(solver_study[:2] + solver_study[4:])
    assert lines(table)[0][1:] == [
        f"Time (s): {label}" for label in ("lp4, presolve on", "lp4, presolve off", "labels")
    ]
    assert "The solver is HiGHS. All runs of lp4 have no proof and seed = 3." in table.note


def test_a_key_of_the_methods_moves_from_the_columns_to_the_rows(solver_study):
    assert lines(table_of(solver_study[:4], "presolve", ["nodes"])) == [
        ["Presolve", "B\\&B nodes: lp4 (highs)", "B\\&B nodes: lp4 (cbc)"],
        ["on", "**10**", "30"],
        ["off", "**20**", "40"],
    ]


def test_a_method_without_the_rows_setting_stands_in_each_row(solver_study):
    rows = lines(table_of(solver_study, "solver,presolve"))[1:]
    assert [(*row[:2], row[-1]) for row in rows] == [
        (solver, presolve, "9.00") for solver in ("highs", "cbc") for presolve in ("on", "off")
    ]


def test_a_figure_that_a_method_lacks_gives_it_no_column(solver_study):
    header = lines(table_of(solver_study, show="seconds,nodes,status"))[0]
    assert [name for name in header if "labels" in name] == ["Time (s): labels", "Status: labels"]


def test_methods_that_differ_only_in_what_is_hidden_keep_their_columns(on_terrain):
    rows = [on_terrain("mine", 1), on_terrain("mine", 2, method="mine #2")]
    for by in (None, "cols"):
        assert len(lines(table_of(rows, by))[0]) == 3


@pytest.fixture
def problems(on_terrain):
    stated = [
        {"problem": "compromise", "problem_options": {}},
        {"problem": "compromise", "problem_options": {"p": 2}},
        {"problem": "compromise", "problem_options": {}, "variant": "mine:visit"},
        {"problem": "compromise", "problem_options": {"p": 3}, "problem_name": "cubes"},
    ]
    return [on_terrain("a", time, **problem) for time, problem in enumerate(stated, start=1)]


def test_variants_and_named_problems_are_never_pooled(problems):
    assert lines(table_of(problems, "cols,problem"))[1:] == [
        ["10", "compromise p=1", "1.00"],
        ["10", "compromise p=2", "2.00"],
        ["10", "compromise variant=mine:visit", "3.00"],
        ["10", "cubes", "4.00"],
    ]
    assert len(grids(problems, "cols")) == 4
    assert [lines(main_table(grid))[1:] for grid in grids(problems, "p")] == [
        [["1", "1.00"], ["2", "2.00"]],
        [["1", "3.00"]],
        [["3", "4.00"]],
    ]


def test_an_optimum_on_which_all_agree_is_given_once(on_terrain):
    rows = [on_terrain(name, 1, cols, objective=2 * cols) for name in "ab" for cols in (1, 2)]
    assert lines(table_of(rows, show="objective")) == [
        ["Columns", "Objective"],
        ["1", "2"],
        ["2", "4"],
    ]


def test_a_longest_path_is_best_where_it_is_longest(on_terrain):
    rows = [
        on_terrain(name, 1, objective=n, evidence={"longest": True})
        for name, n in (("a", 1), ("b", 2))
    ]
    assert lines(table_of(rows, show="objective"))[1][1:] == ["1", "**2**"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"by": "colls"}, 'by names "colls", which no run has. Did you mean "cols"?'),
        ({"show": "secs"}, 'Did you mean "seconds"?'),
        ({"show": "nodes"}, 'show names "nodes", which no run has.'),
        ({"by": ""}, 'Give names, as in "cols,problem".'),
        ({"show": [3]}, 'Give names, as in "seconds,nodes".'),
    ],
)
def test_an_unknown_key_or_figure_is_refused(on_terrain, keywords, message):
    with pytest.raises(mosp.InputError, match=re.escape(message)):
        grids([on_terrain("a", 1, cols) for cols in (10, 20)], **keywords)


def test_the_numbers_of_every_column_have_the_same_decimals(on_terrain):
    rows = [
        on_terrain(name, factor * cols**3, cols, solver="highs")
        for cols in (1, 7, 90)
        for name, factor in (("a", 0.0013), ("b", 0.71))
    ]
    tables = [table for each in study_report("", 6, rows, 1).sections for table in each.tables]
    for table in tables:
        for column in list(zip(*table.rows, strict=True))[
            table.labels : len(table.header) - table.remarks
        ]:
            texts = [cell.text if isinstance(cell, Entry) else cell for cell in column]
            assert len({len(text.partition(".")[2]) for text in texts}) == 1, table.title


def test_claims_that_another_answer_refutes_are_counted_and_listed(on_terrain):
    claims = [("optimal", None), ("optimal", "7 beats its 8"), ("infeasible", "there is a path")]
    rows = [
        on_terrain("lp3", 1, seed=seed, solver="cbc", claim=claim, refutation=refutation)
        for seed, (claim, refutation) in enumerate(claims)
    ]
    found = section(rows, "Claims without a proof")
    assert found.tables[0].rows == [["lp3", "3", "2", "1", "0", "2"]]
    assert [finding.lines[0] for finding in found.findings] == [
        "lp3 (cbc): 7 beats its 8 (1 run).",
        "lp3 (cbc): there is a path (1 run).",
    ]


def test_each_inexact_front_has_its_quality_and_its_reference(on_terrain):
    def front(seed, coverage, reference):
        quality = {"epsilon": 2 / 3, "igd_plus": 0.125, "hypervolume": 0.70489}
        quality |= {"coverage": coverage, "reference": reference}
        return on_terrain("mine", seed, seed=seed, status="feasible", quality=quality)

    rows = [front(1, 0.5, "exact"), front(2, 1, "union"), on_terrain("labels", 9)]
    found = section(rows, "Front quality")
    means, each = found.tables
    assert [row[2:-1] for row in each.rows] == [
        ["exact", "1", "50.0", "66.67", "0.1250", "70.49"],
        ["union", "1", "100.0", "66.67", "0.1250", "70.49"],
    ]
    assert means.rows[0][:5] == ["mine", "2", "both", "1", "75.0"]
    (chart,) = found.charts
    assert list(chart.draw.args[0]) == ["mine", "labels"]


@pytest.mark.parametrize(
    ("problem", "fields", "words"),
    [
        ("compromise", {"p": float("inf")}, "the compromise, with p = ∞"),
        ("pareto", {"criteria": ["time"]}, "the Pareto front, with the criterion time"),
        (
            "constrained",
            {"minimize": "time", "limits": {"toll": 1.5}, "relative": True},
            "the constrained shortest path, with time minimised and toll at most 1.5 times its "
            "ideal",
        ),
        (
            "weighted-sum",
            {"criteria": ["a", "b"], "weights": [1.0, 2000]},
            "the weighted sum, with the criteria a and b; and the weights 1 and 2,000",
        ),
    ],
)
def test_the_caption_states_the_settings_in_words(on_terrain, problem, fields, words):
    rows = [on_terrain("a", 1, cols, problem=problem, problem_options=fields) for cols in (2, 3)]
    networks = "The networks come from the generator terrain, with 6 rows and the seed 1."
    assert f"{networks} The problem is {words}." in table_of(rows).note


def test_the_folder_that_all_files_share_is_left_out_of_their_labels(on_terrain):
    files = ["/data/sets/a/1.txt", "/data/sets/a/2.txt", "/data/sets/ab/1.txt"]
    rows = [on_terrain("a", 1, instance=f, instance_options={"files": [f]}) for f in files]
    (table,) = section(rows, "Results").tables
    assert [row[0] for row in table.rows] == ["a/1.txt", "a/2.txt", "ab/1.txt"]
