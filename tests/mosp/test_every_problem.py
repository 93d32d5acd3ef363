"""Each problem type through each door: the commands, their files, and a study."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import mosp
from mosp import catalog
from mosp.cli import main

EXAMPLE = {"files": "three_criteria.csv", "source": 1, "target": 5}
WIDTHS = {"files": "capacity.csv", "source": "O", "target": "D"}
ASKED = {
    "weighted-sum": EXAMPLE,
    "compromise": EXAMPLE | {"p": 2},
    "min-max-deviation": EXAMPLE,
    "constrained": EXAMPLE | {"minimize": "c1", "limits": {"c2": 5}},
    "lexicographic": EXAMPLE,
    "pareto": EXAMPLE,
    "k-best": EXAMPLE | {"k": 3},
    "supported-front": EXAMPLE,
    "max-capacity": WIDTHS,
    "quickest": WIDTHS | {"sigma": 3},
    "reliable-fastest": EXAMPLE | {"time": "c1", "failure_rate": "c2"},
    "disjoint-paths": {"files": "three_criteria.csv", "pairs": [[1, 5], [1, 5]], "time": "c1"},
    "mean-variance": {"files": "queues.toml", "source": 1, "target": 5, "beta": 1},
    "likely-shortest": {"files": "mixed_arcs.csv", "source": 1, "target": 6},
}
NO_MODEL = {
    **dict.fromkeys(["lexicographic", "pareto", "max-capacity"], "series of models"),
    **dict.fromkeys(["k-best", "supported-front"], "series of models"),
    **dict.fromkeys(["reliable-fastest", "likely-shortest"], "no formulation"),
}


@pytest.fixture(autouse=True)
def folder(cases, tmp_path, monkeypatch):
    shutil.copytree(cases, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def stated(name):
    fields = {"problem": name, **ASKED[name]}
    return fields.pop("files"), fields


def flags(name):
    file, fields = stated(name)
    problem = catalog.build_problem(mosp.read(file), fields)
    return catalog.compare_command(catalog.Source([file]), problem).split()[2:]


@pytest.mark.parametrize("name", catalog.PROBLEMS)
def test_solve_and_compare_print_save_and_draw_the_same_answer(name, capsys):
    def printed(command, *more):
        out, plot = Path(f"{command}.csv"), Path(f"{command}.svg")
        words = [command, *flags(name), *more, "--json", "--out", str(out), "--plot", str(plot)]
        assert main(words) == 0
        assert name in plot.read_text()
        return json.loads(capsys.readouterr().out), list(csv.reader(out.read_text().splitlines()))

    result, saved = printed("solve")
    assert len(saved) - 1 == len(result["costs"]) > 0
    document, saved = printed("compare", "--method", "graph,program,enumerate")
    assert (document["agree"], len(saved) - 1) == (True, 3)
    assert document["comparisons"][0]["rows"][2]["costs"] == result["costs"]


@pytest.mark.parametrize("name", catalog.PROBLEMS)
def test_export_writes_the_model_or_says_why_not(name, capsys):
    status = main(["export", *flags(name), "-o", "model.mps"])
    if name in NO_MODEL:
        assert (status, NO_MODEL[name] in capsys.readouterr().err) == (2, True)
    else:
        assert (status, "ENDATA" in Path("model.mps").read_text()) == (0, True)


@pytest.mark.filterwarnings("ignore:.*left out of the criteria")
def test_a_study_runs_and_checks_them_all():
    costs = {"c1": [3, 1, 2, 5, 4, 1, 2, 6], "c2": [1, 4, 3, 1, 1, 5, 3, 1]}
    network = mosp.read("mixed_arcs.csv").with_columns(costs)
    ends, widths = {"source": 1, "target": 6}, {"length": "c1", "capacity": "c2"}
    fields = {
        "constrained": ends | {"minimize": "c1", "limits": {"c2": 9}},
        "k-best": ends | {"k": 3},
        "max-capacity": ends | widths,
        "quickest": ends | widths | {"sigma": 3},
        "reliable-fastest": ends | {"time": "c1", "failure_rate": "c2"},
        "disjoint-paths": {"pairs": [[1, 6], [1, 6]], "time": "c1"},
        "mean-variance": ends | {"beta": 1},
    }
    problems = [{"problem": name, **fields.get(name, ends)} for name in catalog.PROBLEMS]
    runs = mosp.Study(network, problems, ["graph", "enumerate"]).run("runs.sqlite")
    assert runs["problem"].unique().tolist() == list(catalog.PROBLEMS)
    assert set(runs["verdict"]) == {"agree", "consistent"}
