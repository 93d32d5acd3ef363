import sys

import pytest
from scipy import stats

import mosp
from mosp.cli import main

TERRAIN = {"generate": "terrain", "rows": 3, "cols": 4}


def plan(instances=TERRAIN, problems=({},), methods="graph", **settings):
    return mosp.Study(instances, problems, methods, **settings).plan()


def keys(study):
    with study._planned() as planned:
        return [run.setting.key for run in planned.runs]


def test_the_example_has_72_runs_and_a_dry_run_makes_no_store(cases, tmp_path, capsys):
    store = tmp_path / "runs.sqlite"
    assert (
        main(["study", "run", str(cases / "study.toml"), "--store", str(store), "--dry-run"]) == 0
    )
    lines = capsys.readouterr().out.splitlines()
    assert lines[-1] == "72 runs: 72 to run."
    assert sum("np2 (cbc)" in line for line in lines) == 12
    assert not store.exists()


@pytest.mark.parametrize(
    ("problem", "count"),
    [
        ({"criteria": ["exposure", "distance"]}, 1),
        ({"criteria": [["exposure"], ["exposure", "distance"]]}, 2),
        ({"problem": "weighted-sum", "weights": [1, 2, 3]}, 1),
        ({"problem": "weighted-sum", "weights": [[1, 2, 3], [3, 2, 1]], "scale": [1, 1, 1]}, 2),
        ({"problem": "weighted-sum", "weights": [{"exposure": 1}, {"distance": 1}]}, 2),
        ({"problem": "constrained", "minimize": "distance", "limits": {"exposure": [9, 8, 7]}}, 3),
        ({"problem": ["pareto", "lexicographic"]}, 2),
        ({"source": [0, 1]}, 1),
        ({"from": [[0, 1], [0, 2]], "to": ["2,2", "2,3"]}, 4),
        ({"problem": "disjoint-paths", "time": "distance", "pairs": [[[0, 0], [2, 2]]] * 2}, 1),
    ],
)
def test_lists_sweep_unless_the_value_is_itself_a_list(problem, count):
    assert len(plan(problems=problem)) == count


def test_a_list_of_numbers_sweeps_the_source_where_nodes_are_not_cells():
    assert plan(mosp.example(), {"source": [1, 2]})["source"].tolist() == [1, 2]


def test_solvers_sweep_programs_only_and_a_method_named_twice_runs_once():
    runs = plan(TERRAIN, "weighted-sum", ["graph", "dijkstra", "lp3"], solver=["highs", "cbc"])
    assert runs["method"].tolist() == ["dijkstra", "lp3 (highs)", "lp3 (cbc)"]


def test_methods_that_differ_get_labels_that_differ():
    methods = [{"method": "bisection", "digits": [2, 3]}, {"method": "labels", "time-limit": 5}]
    runs = plan(TERRAIN, "min-max-deviation", [*methods, lambda n, p: 1, lambda n, p: 2])
    assert runs["method"].tolist() == [
        *("bisection digits=2", "bisection digits=3", "labels time_limit=5"),
        *("<lambda>", "<lambda> #2"),
    ]


def test_ends_come_from_a_list_a_table_or_a_draw(tmp_path):
    def ends(queries):
        runs = plan({"network": mosp.example(), "queries": queries})
        return list(zip(runs["source"], runs["target"], strict=True))

    (tmp_path / "queries.csv").write_text("target;note;source\n5;far;1\n4;near;3\n")
    assert ends([[1, 5], ["3", 4]]) == ends(tmp_path / "queries.csv") == [(1, 5), (3, 4)]
    everyone = ends({"random": 20, "seed": 7})
    assert sorted(everyone) == [(a, b) for a in range(1, 6) for b in range(1, 6) if a != b]
    assert ends({"random": 5, "seed": 7}) == everyone[:5] != ends({"random": 5, "seed": 8})


def test_patterns_are_relative_to_the_file_and_inner_lists_are_read_together(tmp_path):
    for name in ("a-km", "b-km", "a-min", "b-min"):
        (tmp_path / f"{name}.csv").write_text(f"from,to,{name[2:]}\n1,2,{ord(name[0])}\n")
    file = tmp_path / "study.toml"
    file.write_text('[[instances]]\nfiles = ["a*", ["*-km.csv", "*-min.csv"]]\nqueries = [[1, 2]]')
    assert mosp.Study.read(file).plan()["instance"].unique().tolist() == [
        *("a-km.csv", "a-min.csv", "a-km.csv + a-min.csv", "b-km.csv + b-min.csv")
    ]


def test_a_folder_means_the_files_in_it(tmp_path):
    folder = tmp_path / "set [1]"
    folder.mkdir()
    for name in ("a.csv", "b.csv", ".hidden"):
        (folder / name).write_text(f"from,to,km\n1,2,{ord(name[0])}\n")
    runs = plan({"files": str(folder), "queries": [[1, 2]]})
    assert runs["instance"].tolist() == [str(folder / "a.csv"), str(folder / "b.csv")]


def test_each_instance_is_made_once(monkeypatch):
    from mosp import catalog

    made, load = [], catalog.Source.load
    monkeypatch.setattr(catalog.Source, "load", lambda source: made.append(1) or load(source))
    assert len(plan({**TERRAIN, "seed": range(3)}, ["pareto", "compromise"], repeats=2)) == 12
    assert len(made) == 3


GRID = '[[instances]]\ngenerate = "terrain"\nrows = 3\ncols = 3\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("repeats = = 2", "not TOML.*line 1"),
        ("", "no instances"),
        (f"repeat = 2\n{GRID}", 'Did you mean "repeats"'),
        (f"repeats = 0\n{GRID}", "repeats is 0"),
        (f"repeats = 2000000\n{GRID}", "over 1,000,000 runs"),
        (f'time_limit = "1h"\n{GRID}', "time_limit is"),
        (f"time_limit = 1\ntime-limit = 2\n{GRID}", "given twice"),
        (f'solver = "simplex"\n{GRID}', "Installed: highs"),
        (f"{GRID}seed = []", "seed is an empty list"),
        (f"{GRID}seeds = 1", r'instances\]\] table 1.*Did you mean "seed"'),
        (f'{GRID}files = "a.csv"', "not both"),
        (f"{GRID}queries = [[0, 0], [2, 2]]", "Node 0 is not in the network"),
        (f"{GRID}queries = {{ random = 73 }}", "at most 72"),
        ('[[instances]]\nfiles = "*.csv"', "no ends of its own. Give it queries"),
        ('[[instances]]\nfiles = "*.gr"', r'No file matches "\*.gr"'),
        (f'{GRID}[[problems]]\n[[problems]]\ncriteria = ["toll"]', 'table 2, on "terrain.*"toll"'),
        (f'{GRID}[[methods]]\nmethod = "dijkstar"', 'Did you mean "dijkstra"'),
        (f'{GRID}[[methods]]\nmethod = "graph"\ntimelimit = 1', 'Did you mean "time_limit"'),
        (f'{GRID}[[methods]]\nmethod = "mine:rihgt"', 'no function "rihgt"'),
        (f'{GRID}[[methods]]\nmethod = "nowhere:f"', "cannot be imported"),
        (f'{GRID}[[methods]]\nmethod = "mine:right"\ndepth = 2', "cannot be called with"),
        (
            f'{GRID}[[problems]]\nproblem = "min-max-deviation"\n'
            '[[methods]]\nmethod = "bisection"\ndigits = [1, -1]',
            "digits is -1",
        ),
    ],
)
def test_a_faulty_study_is_refused_before_anything_runs(folder, text, words):
    (folder / "study.toml").write_text(text)
    with pytest.raises(mosp.InputError, match=f"study.toml: .*{words}"):
        mosp.Study.read(folder / "study.toml").run(folder / "runs.sqlite")
    assert not (folder / "runs.sqlite").exists()


@pytest.mark.parametrize(
    ("file", "old", "new", "changed"),
    [
        ("three_criteria.csv", "1,2,3,3,1", "1,2,3,3,2", [True, True]),
        ("three_criteria.csv", "1,2,3,3,1", "1,2,3,3,1\n", [False, False]),
        ("mine.py", "return BEST", "return BEST[:]", [False, True]),
        ("routes/known.py", "1, 2, 5", "1, 3, 5", [False, True]),
        ("study.toml", "time_limit = 60", "time_limit = 61", [True, True]),
        ("study.toml", "time_limit = 60", 'time_limit = 60.0\nname = "other"', [False, False]),
        ("study.toml", '"weighted-sum"', '"weighted-sum"\nscale = 1', [True, True]),
        ("study.toml", '"graph"', '"dijkstra"\nname = "ours"', [False, False]),
    ],
)
def test_a_run_changes_with_its_content_not_its_names(folder, write_study, file, old, new, changed):
    study = write_study(folder, 'method = "graph"', 'method = "mine:right"', head="time_limit = 60")
    before = keys(mosp.Study.read(study))
    (folder / file).write_text((folder / file).read_text().replace(old, new))
    after = keys(mosp.Study.read(study))
    assert [a != b for a, b in zip(before, after, strict=True)] == changed
    assert "mine" not in sys.modules


def test_a_function_changes_with_its_code_and_with_what_it_captures():
    def key(source, step):
        space = {"__name__": "__main__", "STEP": step}
        exec(
            f"def inner():\n    return {source}\ndef f(network, problem):\n    return inner()",
            space,
        )
        return keys(mosp.Study(mosp.example(), methods=space["f"]))

    assert key("[1, STEP, 5]", 2) == key("[1, STEP, 5]", 2)
    assert key("[1, STEP, 5]", 2) != key("[1, STEP, 5]", 3)
    assert key("[1, STEP, 5]", 2) != key("[1, STEP, 4]", 2)


def test_random_lengths_and_stations_are_part_of_an_instance():
    def key(law, rate):
        dock = mosp.Station("a", "exponential(rate=1)", arrival_rate=rate)
        network = mosp.QueueNetwork([dock], [("a", "b", law)])
        return keys(mosp.Study(network, mosp.MeanVariance("a", "b", beta=1), "graph"))

    assert key(stats.gamma(2), 0.5) == key(stats.gamma(2), 0.5)
    assert key(stats.gamma(2), 0.5) != key(stats.gamma(3), 0.5)
    assert key(stats.gamma(2), 0.5) != key(stats.gamma(2), 0.6)
