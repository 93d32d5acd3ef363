"""The commands, run as a user types them."""

import csv
import dataclasses
import inspect
import json
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import mosp
from instances.formats.reading import FORMATS
from mosp import catalog, method_table
from mosp.cli import main
from mosp.cli.app import COMMANDS
from mosp.cli.compare import compare
from mosp.cli.export import export
from mosp.cli.solve import solve
from mosp.cli.survey import cases as compared

EXAMPLE = "three_criteria.csv --from 1 --to 5"


@dataclasses.dataclass
class Ending:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(cases, tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds the worked examples."""
    shutil.copytree(cases, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return lambda line: Ending(main(shlex.split(line.removeprefix("mosp "))), *capsys.readouterr())


@pytest.mark.parametrize("command", [solve, compare])
def test_every_field_and_argument_is_a_flag(command):
    wanted = {key for name in catalog.PROBLEMS for key in catalog.problem_keys(name)}
    wanted |= {option for row in method_table.TABLE for option in row.options()}
    wanted |= {option for kind in FORMATS.values() for option in kind.options}
    wanted |= {*inspect.signature(mosp.solve).parameters, *inspect.signature(mosp.read).parameters}
    if command is compare:
        wanted |= {key for kind in catalog.GENERATORS for key in catalog.generator_keys(kind)}
    assert wanted - set(inspect.signature(command).parameters) == {"network", "paths", "options"}


@pytest.mark.parametrize(
    ("function", "command", "others"),
    [
        (mosp.fronts_from, solve, {"targets"}),
        (mosp.compare, compare, {"methods", "solvers", "options"}),
        (mosp.formulate, export, set()),
    ],
)
def test_each_keyword_of_a_function_is_a_flag_of_its_command(function, command, others):
    keywords, flags = (set(inspect.signature(each).parameters) for each in (function, command))
    assert keywords - flags == {"network", *others}


@pytest.mark.parametrize(
    ("line", "costs"),
    [
        (EXAMPLE, [[6, 6, 2], [7, 5, 2]]),
        (f"{EXAMPLE} --criteria c2,hops", [[5, 2]]),
        (f"{EXAMPLE} --problem weighted-sum --weights 0.66,0.17,0.17", [[6, 6, 2]]),
        (f"{EXAMPLE} --problem weighted-sum --weights c2=1 --scale 1", [[5]]),
        (f"{EXAMPLE} --problem constrained --minimize c1 --limits c2=1.1 --relative", [[7, 5]]),
        (f"{EXAMPLE} --method np2 --solver cbc", [[7, 5, 2]]),
        ("three_criteria.csv --problem disjoint-paths --pairs 1:5,1:5 --time c1", [[6], [7]]),
        ("capacity.csv --from D --to O --undirected --problem quickest --sigma 2", [[5, 0.4]]),
        ("capacity.csv --from O --to O --problem max-capacity --restart inf", [[0, None]]),
        ("queues.toml --from 1 --to 5 --problem mean-variance --beta 0.2", [[19, 28]]),
    ],
)
def test_solve_prints_the_papers_values_as_strict_json(run, line, costs):
    ending = run(f"solve {line} --json")
    assert (ending.status, ending.json["costs"]) == (0, costs)


def test_a_survival_column_becomes_a_criterion(run):
    Path("q.csv").write_text("from,to,t,q\na,b,1,0.9\nb,c,1,0.9\na,c,1,0.8\n")
    line = "solve q.csv --from a --to c --survival q --criteria t,neg_log_survival --json"
    assert run(line).json["details"]["survival"] == pytest.approx([0.8, 0.81])


def test_typed_nodes_are_matched_against_the_labels(run):
    Path("text.csv").write_text('from,to,c\n007,7,1\n7,"1,2",2\n"1,2",@x,4\n')
    ends = [("007", "7", 1), ("7", "1,2", 2), ("007", "@x", 7)]
    for source, target, cost in ends:
        assert run(f"solve text.csv --from {source} --to {target} --json").json["costs"] == [[cost]]
    ending = run("solve three_criteria.csv --from 001 --to 5")
    assert (ending.status, "Did you mean 1?" in ending.err) == (2, True)


def test_cells_and_map_points_are_ends(run):
    Path("c.asc").write_text(
        "ncols 2\nnrows 2\nxllcorner -20\nyllcorner 0\ncellsize 10\n1 2\n3 4\n"
    )
    nodes = run("solve c.asc --from 0,0 --to @-5,5 --json").json["path"]["nodes"]
    assert nodes == [[0, 0], [0, 1], [1, 1]]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.csv", "missing.csv"),
        ("solve", "Name a file"),
        ("solve queues.toml --from 1 --to 5", "--problem mean-variance"),
        ("solve three_criteria.csv --from 1", "give --to"),
        (f"solve {EXAMPLE} --problem parteo", 'Did you mean "pareto"?'),
        (f"solve {EXAMPLE} --p 2", "make the problem compromise"),
        (f"solve {EXAMPLE} --minimize c1 --limits c2=5", "constrained, as with --problem"),
        (f"solve {EXAMPLE} --method mine:best", "runs in compare or in a study"),
        (f"distribution {EXAMPLE}", "No column holds random lengths"),
        ("compare .", 'a study with files = "."'),
        (f"export {EXAMPLE} -o m.lp", "a --method such as lp3"),
        (f"solve {EXAMPLE} --problem constrained", "needs --minimize and --limits"),
        (f"solve {EXAMPLE} --limits c2", "names no column"),
        (f"solve {EXAMPLE} --weights 1,x", "is not a number"),
        (f"solve {EXAMPLE} --digits 2", 'no labels option "digits"'),
        (f"solve {EXAMPLE} --criteria [red]", '"[red]"'),
        (f"solve {EXAMPLE} --out three_criteria.csv", "it is an input"),
        (f"solve {EXAMPLE} --out nowhere/front.csv", "there is no folder"),
        (f"solve {EXAMPLE} --plot front.csv", ".png"),
        ("solve three_criteria.csv --from @1 --to 5", "nor a map point"),
        (f"compare {EXAMPLE} --solver glpkk", "highs"),
        (f"compare {EXAMPLE} --rows 3", "--rows is for generated networks"),
        (f"export {EXAMPLE} --method epsilon-constraint -o m.lp", "series of models"),
        ("generate terrain --size 5 -o t.graphml", 'no terrain argument "size"'),
        ("generate netmaker --random-criteria 0 -o t.csv", "Cannot add the random criteria"),
        ("compare --num-nodes 8", "Choose from: --rows, --cols, --seed."),
        ("compare --skip-rows 1", "--skip-rows is for files"),
        (f"solve {EXAMPLE} --no-proof", "--no-proof needs one stated model"),
        (f"solve {EXAMPLE} --solver-option a=b", "no --solver-option. Give --method program."),
        (f"solve {EXAMPLE} --to 4 --no-proof", "takes no --no-proof"),
        (f"solve {EXAMPLE} --to 4 --pick 0", "takes no --pick"),
        (f"solve {EXAMPLE} --no-paths", "--no-paths is for several targets"),
        (f"export {EXAMPLE} --method lp1 --solver-option presolv=on -o m.lp", '"presolve"?'),
    ],
)
def test_bad_input_exits_2_with_a_remedy_and_no_answer(run, line, message):
    ending = run(line)
    assert (ending.status, ending.out) == (2, "")
    assert message in " ".join(ending.err.replace("│", "").split())


def test_elevation_alone_means_the_first_raster(run):
    Path("h.asc").write_text("ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 10\n1 2\n")
    names = [column["name"] for column in run("info h.asc --elevation --json").json["columns"]]
    assert names == list(mosp.read("h.asc", elevation=True).columns) != ["h"]
    assert run("info --elevation h.asc").out == run("info h.asc --elevation").out != ""


@pytest.mark.parametrize(
    ("line", "hint", "heeded"),
    [
        ("solve capacity.csv --from O --to D", "--problem max-capacity", "--problem max-capacity"),
        ("compare capacity.csv --from O --to D", "--criteria", "--criteria length,hops"),
        (f"solve {EXAMPLE} --solver cbc", "--method program", "--method program"),
        ("solve three_criteria.csv --from 5 --to 1", "--undirected", "--undirected"),
        (f"solve {EXAMPLE} --epsilon 5", "For 5%, give --epsilon 0.05", "--epsilon 0.05"),
    ],
)
def test_a_likely_slip_is_answered_with_a_hint_that_mends_it(run, line, hint, heeded):
    ending, mended = run(line), run(f"{line} {heeded}")
    assert (ending.status, hint in ending.err) == (0, True)
    assert (mended.status, "Warning" in mended.err) == (0, False)


@pytest.mark.parametrize(
    ("rows", "remedy"),
    [
        ("from,to,cost\n1,2,-3\n", "--allow-negative"),
        ("from,to,cost\n1,2,0\n", "--scale 1"),
        ("from;to;cost\n1;2;1,234\n2;3;1.234\n", "--decimal ','"),
        ("from,to,cost,one way\n1,2,3,yes\n2,3,4,\n", "--one-way 'one way'"),
    ],
)
def test_a_remedy_is_spelled_as_flags_that_mend_the_command(run, rows, remedy):
    Path("arcs.csv").write_text(rows)
    line = "solve arcs.csv --from 1 --to 2 --criteria cost --problem weighted-sum"
    line += " --scale 1" * (remedy != "--scale 1")
    assert remedy in run(line).err
    mended = run(f"{line} {remedy}")
    assert (mended.status, mended.err) == (0, "")


def test_the_users_own_text_keeps_its_spelling_beside_a_remedy(run):
    Path("skip_rows=1.csv").write_text("from,to,allow_negative=True\n1,2,-3\n")
    err = run("solve skip_rows=1.csv --from 1 --to 2").err
    assert err.startswith('Error: skip_rows=1.csv, line 2, arc 0 (1 -> 2): "allow_negative=True" ')
    assert err.endswith("with --allow-negative.\n")


def test_a_study_gets_its_remedies_as_keys_and_python_as_keywords(run):
    Path("arcs.csv").write_text("from,to,cost\n1,2,-3\n")
    Path("s.toml").write_text('[[instances]]\nfiles = "arcs.csv"\nqueries = [[1, 2]]\n')
    assert "with allow_negative = true." in run("study run s.toml --dry-run").err
    with pytest.raises(mosp.InputError, match="with allow_negative=True"):
        mosp.solve(mosp.read("arcs.csv"), mosp.Pareto(1, 2))


def test_no_message_spells_a_remedy_for_python_alone():
    flags = "|".join(inspect.signature(solve).parameters)
    literal = re.compile(rf"""^[^`#>]*["'][^`]*\b([Gg]ive|[Ss]et|as|or|with) ({flags})=""")
    root = Path(mosp.__file__).parents[1]
    packages = ("instances", "algorithms", "mosp_models")
    files = [file for name in packages for file in (root / name).rglob("*.py")]
    lines = [line for file in files for line in file.read_text(encoding="utf-8").splitlines()]
    assert literal.search('    f"{place}: it holds counts. Give skip_rows={line}."')
    assert [line for line in lines if "=" in line and literal.search(line)] == []


def test_a_formulation_that_raises_ends_alike_in_solve_and_compare(run):
    Path("faulty_cuts.py").write_text("def cut(model, network, problem):\n    {}['x']\n")
    for command in ("solve", "compare"):
        ending = run(f"{command} {EXAMPLE} --method lp3 --formulation faulty_cuts:cut")
        said = " ".join((ending.out + ending.err).split())
        assert ending.status == 1
        assert "raised KeyError: 'x' (faulty_cuts.py, line 2)" in said


@pytest.mark.parametrize(
    ("flags", "has_paths"),
    [("--to-all", False), ("--to-all --paths", True), ("--to 4 --to 5 --no-paths", False)],
)
def test_the_paths_to_many_targets_are_written_on_request(run, flags, has_paths):
    fronts = run(f"solve three_criteria.csv --from 1 {flags} --json").json["fronts"]
    assert {"paths" in front for front in fronts} == {has_paths}


def test_solve_names_the_files_that_it_wrote(run):
    assert run(f"solve {EXAMPLE} --out front.csv").err == "Wrote front.csv.\n"
    ending = run("solve three_criteria.csv --from 5 --to 1 --to 2 --out a.csv --plot a.png")
    assert ending.err.endswith("a.png is not written.\nWrote a.csv.\n")
    assert (Path("a.csv").exists(), Path("a.png").exists()) == (True, False)


def test_the_help_names_each_method(run):
    words = set(run("solve --help").out.replace(",", " ").replace(".", " ").split())
    assert {row.name for row in method_table.TABLE} <= words


def test_cycles_are_looked_for_only_while_the_clock_runs(run, monkeypatch):
    from instances.problems.families import walks

    left, search = [], walks.negative_cycle

    def watched(network, units, usable, clock):
        left.append(clock.remaining)
        return search(network, units, usable, clock)

    monkeypatch.setattr(walks, "negative_cycle", watched)
    Path("hills.csv").write_text("from,to,energy,capacity\n1,2,-3,1\n2,1,4,1\n")
    line = "solve hills.csv --from 1 --to 2 --allow-negative --method enumerate --time-limit 9"
    assert run(f"{line} --pick 0").status == 0
    problem = mosp.Pareto(1, 2, allow_negative=True)
    mosp.solve_many(mosp.read("hills.csv"), [problem], "enumerate", time_limit=9)
    assert len(left) >= 2
    assert max(left) <= 9


def test_heights_that_are_summed_like_a_cost_draw_a_hint(run):
    grid = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 50\n500 510\n"
    for name in ("park_dem.asc", "demand.asc"):
        Path(name).write_text(grid)
    ends = "--from 0,0 --to 0,1"
    assert "--elevation" in run(f"solve park_dem.asc {ends}").err
    for meant in ("park_dem.asc --elevation", "park_dem.asc --criteria park_dem", "demand.asc"):
        ending = run(f"solve {meant} {ends}")
        assert (ending.status, "Warning" in ending.err) == (0, False)


def test_coordinates_without_their_mark_are_refused_with_it(run):
    mosp.terrain_grid(rows=2, cols=2).write("map.graphml")
    ending = run("solve map.graphml --from 0.5,0.25 --to 1,1")
    assert (ending.status, "give @0.5,0.25" in ending.err) == (2, True)
    assert "@" not in run("solve three_criteria.csv --from 0.5,0.25 --to 5").err


def test_a_limit_that_no_path_meets_is_not_blamed_on_one_way_arcs(run):
    ending = run(f"solve {EXAMPLE} --problem constrained --minimize c1 --limits c2=1")
    assert ("infeasible" in ending.out, "Warning" in ending.err) == (True, False)


@pytest.mark.parametrize("problem", ["mean-variance --beta 1", "likely-shortest"])
def test_the_one_random_column_is_the_length_whatever_its_name(run, problem):
    Path("d.csv").write_text("from,to,length,delay\na,b,7,exponential(mean=2)\n")
    assert run(f"solve d.csv --from a --to b --problem {problem} --json").json["costs"][0][0] == 2
    fixed = run(f"compare d.csv --from a --to b --problem {problem} --length length --json")
    again = run(fixed.json["comparisons"][0]["command"] + " --json")
    assert again.json["comparisons"][0]["rows"][0]["objective"] == 7


def test_a_terrain_saved_as_a_table_gives_the_same_front(run):
    run("generate terrain --rows 3 --cols 4 -o t.csv")
    front = mosp.solve(mosp.terrain_grid(3, 4), mosp.Pareto((0, 0), (2, 3)))
    assert run("solve t.csv --from 0,0 --to 2,3 --json").json["costs"] == front.costs.tolist()


@pytest.mark.parametrize("file", ["t.csv", "t.gr", "t.gr.gz"])
def test_generate_gives_the_command_for_a_problem_that_the_file_cannot_keep(run, file):
    command = run(f"generate terrain --rows 3 --cols 4 -o {file}").out.splitlines()[-1]
    grid = mosp.terrain_grid(3, 4)
    (comparison,) = run(f"{command} --json").json["comparisons"]
    assert comparison["rows"][0]["costs"] == mosp.solve(grid, grid.default_problem).costs.tolist()


def test_infeasible_is_an_answer_even_with_nothing_to_plot(run):
    ending = run("solve three_criteria.csv --from 5 --to 1 --plot none.png")
    assert (ending.status, "infeasible" in ending.out) == (0, True)
    assert not Path("none.png").exists()


@pytest.mark.parametrize("command", ["solve --method lp3", "compare --problem weighted-sum"])
def test_a_limit_exits_3(run, command):
    assert run(f"{command} {EXAMPLE} --time-limit 0").status == 3


def test_a_solvers_failure_exits_1(run, monkeypatch):
    def fail(query, run):
        raise mosp.SolverError("It broke.")

    monkeypatch.setattr("mosp_models.lp3.solve", fail)
    assert run(f"solve {EXAMPLE} --method lp3") == Ending(1, "", "Error: It broke.\n")
    assert run(f"compare {EXAMPLE} --problem weighted-sum").status == 1


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_is_listed_and_has_its_own_help(run, command):
    assert f"\n  {command} " in run("--help").out
    ending = run(f"{command} --help")
    assert (ending.status, f"Usage: mosp {command} [OPTIONS] " in ending.out) == (0, True)


def test_ctrl_c_ends_quietly(run, monkeypatch):
    def interrupted(query, run):
        raise KeyboardInterrupt

    monkeypatch.setattr("algorithms.labels.pareto", interrupted)
    assert run(f"compare {EXAMPLE} --problem pareto") == Ending(130, "", "Interrupted.\n")


def test_a_warning_is_one_plain_line_on_standard_error(run):
    Path("wide.csv").write_text("from,to,c\na,b,1e12\na,b,0.123456\n")
    ending = run("solve wide.csv --from a --to b --method enumerate --json")
    assert ending.json["status"] == "optimal"
    assert [line[:17] for line in ending.err.splitlines()] == ["Warning: wide.csv"]


def test_with_no_arguments_all_seven_run_on_each_terrain(run, monkeypatch):
    monkeypatch.setattr(compared, "TERRAINS", ((3, 4), (5, 4)))
    ending = run("compare --plot seven.svg --out seven.csv")
    lines = [line.split() for line in ending.out.splitlines() if line.endswith("  agree")]
    assert [line[0] for line in lines] == sorted(
        ["LP1", "LP2", "LP3", "LP4", "NP1", "NP2", "NP3"] * 2
    )
    assert max(map(len, ending.out.splitlines())) <= 100
    assert "Time against size" in Path("seven.svg").read_text()
    rows = list(csv.DictReader(Path("seven.csv").read_text().splitlines()))
    assert (ending.status, [row["verdict"] for row in rows]) == (0, ["agree"] * 28)


def test_formulations_that_a_file_does_not_allow_are_skipped(run):
    Path("free.csv").write_text("from,to,time,toll\na,b,5,0\na,b,1,2\n")
    document = run("compare free.csv --from a --to b --json").json
    ran = [each["problem"]["name"] for each in document["comparisons"] if each["agree"]]
    assert (document["agree"], ran) == (True, ["constrained"])


def test_a_files_own_problem_is_the_default(run):
    assert run("generate grid --size 4 --ends A -o grid.graphml").status == 0
    (comparison,) = run("compare grid.graphml --json").json["comparisons"]
    assert (comparison["agree"], comparison["problem"]["name"]) == (True, "max-capacity")


def test_random_arcs_get_the_dp_against_the_lp_and_exact_against_simulated(run):
    document = run("compare exponential_arcs.csv --from 1 --to 5 --json").json
    assert [row["method"] for row in document["comparisons"][0]["rows"]] == ["utility-dp", "lp"]
    assert document["agree"] is document["distribution"]["agree"] is True


def test_a_disagreement_exits_1_with_a_command_that_reproduces_it(run):
    Path("my roads.txt").write_text("it's;b;1;1\nb;x y;1;1\nx y;it's;3,5;3\n")
    Path("straight.py").write_text("def go(network, problem):\n    return [\"it's\", 'x y']\n")
    first = run(
        "compare 'my roads.txt' --no-header --names '\"a,b\",$c' --undirected --from \"it's\" "
        "--to 'x y' --problem compromise --p inf --scale '$c=2' --method graph,straight:go --json"
    )
    again = run(first.err.splitlines()[-1] + " --json")
    assert (first.status, again.status, first.json["agree"]) == (1, 1, False)
    before, after = (ending.json["comparisons"][0] for ending in (first, again))
    assert (before["problem"], before["command"]) == (after["problem"], after["command"])
    assert [row["verdict"] for row in after["rows"]] == ["unchecked", "disagree"]


def test_a_disagreement_on_generated_terrain_is_reproduced_too(run, monkeypatch):
    monkeypatch.setattr("mosp_models.np3.solve", lambda query, run: query.result("infeasible"))
    first = run("compare --rows 3 --cols 4 --seed 5")
    command = first.out.splitlines()[-1]
    assert "--generate terrain --rows 3 --cols 4 --seed 5" in command
    again = run(command)
    assert (first.status, again.status) == (1, 1)
    assert "np3 (highs) disagrees: it says infeasible" in again.out


@pytest.mark.parametrize(
    "problem",
    [
        mosp.WeightedSum(1, 5, weights=[2, 1e-7], criteria=["c2", "c1"], scale=[3, 4]),
        mosp.Constrained(1, 5, minimize="c1", limits={"c2": 2**60 + 1}),
        mosp.Constrained(1, 5, minimize="c1", limits={}),
        mosp.Pareto(1, 5, epsilon=0.1),
        mosp.MaxCapacity(1, 5, length="c1", capacity="c2", max_length=9),
        mosp.DisjointPaths([(1, 5), (2, 4)], time=["c1", "c2"], minimize="longest"),
    ],
)
def test_a_problem_survives_the_trip_through_its_command(run, problem):
    source = catalog.Source(["three_criteria.csv"])
    command = catalog.compare_command(source, problem, ["enumerate"], time_limit=5)
    (comparison,) = run(f"{command} --json").json["comparisons"]
    assert comparison["problem"] == mosp.solve(source.load(), problem).to_dict()["problem"]


def test_export_takes_the_problem_from_the_method(run):
    import highspy

    assert run(f"export {EXAMPLE} --method lp4 --minimize c1 --limits c2=5 -o m.mps").status == 0
    solver = highspy.Highs()
    solver.readModel("m.mps")
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(7)


def test_info_gives_ranges_oddities_and_stations(run):
    Path("odd.csv").write_text("from,to,c,note\na,b,2,x\nb,c,inf,y\nc,d,,z\nd,e,0.5,\n")
    numbers, text = run("info odd.csv --json").json["columns"]
    assert [numbers[key] for key in ("least", "most", "empty", "infinite")] == [0.5, 2, 1, 1]
    assert text["kind"] == "text"
    assert "M/G/1" in run("info queues.toml").out


def test_info_calls_a_column_of_geometry_lines(run):
    Path("drawn.csv").write_text('from,to,c,geometry\na,b,2,"LINESTRING (0 0, 1 1)"\nb,c,1,\n')
    _, drawn = run("info drawn.csv --json").json["columns"]
    assert (drawn["kind"], drawn["empty"]) == ("lines", 1)
