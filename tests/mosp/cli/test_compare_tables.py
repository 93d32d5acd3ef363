"""`mosp compare` with lists, tables, variants and commands."""

import json
import shlex
import shutil
import sys
from pathlib import Path
from statistics import fmean, stdev

import pytest
from matplotlib.colors import same_color
from matplotlib.figure import Figure

import mosp
from mosp.catalog import Source
from mosp.cli import main
from mosp.cli.survey.cases import Case
from mosp.cli.survey.foresight import check_names

EXAMPLE = "three_criteria.csv --from 1 --to 5 --problem weighted-sum"


@pytest.fixture
def run(cases, tmp_path, monkeypatch, capsys):
    shutil.copy(cases / "three_criteria.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return lambda line: (main(shlex.split(line.removeprefix("mosp "))), *capsys.readouterr())


def table(file):
    lines = [
        line for line in Path(file).read_text(encoding="utf-8").splitlines() if line[:1] == "|"
    ]
    return [line.strip("| ").split(" | ") for line in (lines[0], *lines[2:])]


def test_the_seven_have_a_row_for_each_size_and_a_column_for_each_solver(run):
    status, *_ = run("compare --rows 2 --cols 2,3 --solver highs,cbc --out t.md --plot t.svg")
    header, *rows = table("t.md")
    assert status == 0
    assert [name.rpartition(": ")[2] for name in header] == [
        *("Problem", "Columns", "Graph algorithm", "HiGHS", "CBC")
    ]
    assert [row[:2] for row in rows[:3]] == [["LP1", "2"], ["LP1", "3"], ["LP2", "2"]]
    assert len(rows) == 14
    assert all(word in Path("t.svg").read_text(encoding="utf-8") for word in ("NP3", "CBC"))


def test_lists_give_every_combination_and_seeds_share_a_row(run):
    line = "compare --generate random-grid --rows 2 --cols 2,3 --seed 1,2 --method labels,enumerate"
    _, out, _ = run(f"{line} --json --out t.tex --show seconds,points")
    sizes = [
        (each["num_nodes"], each["command"].split("--seed ")[1][0])
        for each in json.loads(out)["comparisons"]
    ]
    assert [seed for _, seed in sizes] == ["1", "2", "1", "2"]
    assert sizes[0][0] == sizes[1][0] == sizes[2][0] - 2
    tex = Path("t.tex").read_text(encoding="utf-8")
    assert [line[:3] for line in tex.splitlines() if line[:1].isdigit()] == ["2 &", "3 &"]
    assert "over 2 instances" in tex


def test_a_variant_is_solved_by_the_programs_alone(run):
    Path("detours.py").write_text(
        "def via_4(model, network, problem):\n    model.pyomo.x[2].fix(1)\n"
    )
    status, out, _ = run(f"compare {EXAMPLE} --variant detours:via_4 --solver highs,cbc --json")
    (comparison,) = json.loads(out)["comparisons"]
    graph, *programs = comparison["rows"]
    assert (status, graph["status"]) == (0, "skipped")
    assert [row["paths"][0]["nodes"] for row in programs] == [[1, 4, 5]] * 2
    assert "--variant detours:via_4" in comparison["command"]


def test_a_command_is_checked_against_the_graph_method(run):
    Path("ends.py").write_text("print('6 6 2 : 1 3 5')\n")
    command = shlex.quote(f"{shlex.quote(sys.executable)} ends.py {{graph}} {{source}} {{target}}")
    line = f"compare three_criteria.csv --from 1 --to 5 --problem pareto --command {command}"
    status, out, _ = run(line)
    assert (status, run(out.splitlines()[-1])[0]) == (1, 1)
    # As a heuristic, its one point of the two is no fault.
    assert run(f"{line} --heuristic --out t.md")[0] == 0
    assert "| 1 | 50.0 |" in Path("t.md").read_text(encoding="utf-8")


def test_a_function_may_be_a_heuristic(run):
    Path("guesses.py").write_text("def first(network, problem):\n    return [1, 3, 5]\n")
    line = f"compare {EXAMPLE} --method graph,guesses:first"
    assert run(line)[0] == 1
    status, out, _ = run(f"{line} --heuristic --json")
    (comparison,) = json.loads(out)["comparisons"]
    assert (status, comparison["rows"][1]["status"]) == (0, "feasible")
    assert run(comparison["command"])[0] == 0


def test_a_sweep_ends_with_one_verdict_on_all_its_comparisons(run):
    out = run("compare --generate random-grid --rows 2 --cols 2,3 --method labels,enumerate")[1]
    assert out.endswith("Over all 2 comparisons: All 4 answers agree.\n")


def test_a_command_may_count_nodes_from_0(run):
    Path("ends.py").write_text("print('6 6 2 : 0 2 4')\nprint('7 5 2 : 0 1 4')\n")
    command = shlex.quote(f"{shlex.quote(sys.executable)} ends.py {{graph}} {{source}} {{target}}")
    line = f"compare three_criteria.csv --from 1 --to 5 --problem pareto --command {command}"
    assert run(line)[0] == 1
    status, out, _ = run(f"{line} --first-node 0 --json")
    assert (status, "--first-node 0" in json.loads(out)["comparisons"][0]["command"]) == (0, True)


def test_the_table_has_the_spread_of_the_repeats(run):
    _, out, _ = run(f"compare {EXAMPLE} --method graph --repeats 3 --json --out t.md")
    times = [1000 * s for s in json.loads(out)["comparisons"][0]["rows"][0]["repeat_seconds"]]
    mean, spread = table("t.md")[1][-1].split(" ± ")
    places = len(mean.partition(".")[2])
    assert [mean, spread] == [f"{of(times):.{places}f}" for of in (fmean, stdev)]
    assert "over 3 repeats" in Path("t.md").read_text(encoding="utf-8")


def test_two_commands_of_one_program_have_a_column_and_a_bar_each(run):
    for name in ("a", "b"):
        Path(name).write_text("7 5 2 : 1 2 5")
    line = f"compare {EXAMPLE} --command 'cat a' --command 'cat b' --out t.md --plot t.svg"
    assert run(line)[0] == 0
    assert [name.rpartition(": ")[2] for name in table("t.md")[0][2:]] == ["cat", "cat \\#2"]
    assert "cat #2" in Path("t.svg").read_text(encoding="utf-8")


def test_the_graph_side_has_one_colour_in_both_charts(run, monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    for flags in ("", "--show seconds"):
        run(f"compare {EXAMPLE} --method enumerate,graph --plot t.svg {flags}")
    bar, mark = figures[0].axes[-1].patches[1], figures[1].legends[0].legend_handles[1]
    assert same_color(bar.get_facecolor(), mark.get_color())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--cols 3,x", '"x" is not a whole number'),
        ("--cols ''", '"" is not a whole number'),
        ("--by cols", "Add --out table.tex"),
        ("--rows 2 --cols 2,3 --out t.md --by colls", 'Did you mean "cols"'),
        ("--heuristic", "Give --command too"),
        ("--first-node 0", "--first-node is for a command"),
        ("--out t.docx", ".tex, .md"),
        (f"{EXAMPLE} --method graph --out t.md --show secs", 'Did you mean "seconds"'),
    ],
)
def test_a_bad_flag_is_refused_before_any_run(run, flags, message):
    status, out, err = run(f"compare {flags}")
    assert (status, out, message in err) == (2, "", True)


@pytest.mark.parametrize("method", ["labels", "lp4", "column-generation"])
def test_no_figure_that_a_method_has_is_taken_for_a_misspelling(method):
    network, problem = mosp.example(), mosp.Constrained(1, 5, minimize="c1", limits={"c2": 5})
    result = mosp.solve(network, problem, method)
    figures = [*result.stats, *result.seconds.keys() - {"total"}]
    settings = {"time_limit": 1, "solver_options": {"presolve": "on"}}
    cases = [Case(Source(["example.csv"]), network, problem)]
    check_names(cases, settings, "solver,presolve,c2,nodes,status,stats_nodes", ",".join(figures))
    with pytest.raises(mosp.InputError, match="Did you mean"):
        check_names(cases, settings, None, "label_made")
