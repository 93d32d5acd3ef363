"""What import-linter's contracts cannot say."""

import pickle
import re
import subprocess
import sys
from pathlib import Path

import grimp
import networkx as nx
import pytest

import mosp
from instances.base.doors import DOORS, door
from mosp import catalog, method_table

ROOT = Path(__file__).parents[1]
PACKAGES = ["instances", "algorithms", "mosp_models", "mosp"]


def test_no_imports_form_a_circle():
    graph = grimp.build_graph(*PACKAGES, exclude_type_checking_imports=True, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert list(nx.simple_cycles(nx.DiGraph(imports), 8)) == []
    assert nx.is_directed_acyclic_graph(nx.DiGraph(imports))


@pytest.mark.parametrize("method", DOORS)
def test_a_door_opens(method):
    assert callable(door(method))


def test_the_doors_in_use_are_those_listed():
    sources = (file.read_text("utf-8") for name in PACKAGES for file in (ROOT / name).rglob("*.py"))
    assert {name for text in sources for name in re.findall(r'door\("(.*?)"', text)} == set(DOORS)


def test_a_traceback_names_the_public_class():
    script = "import mosp; mosp.Compromise(1, 5, p=0)"
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stderr.splitlines()[-1].startswith("mosp.InputError: p is 0")


def test_public_classes_are_shown_and_pickled_by_their_public_names():
    classes = [each for name in mosp.__all__ if isinstance(each := getattr(mosp, name), type)]
    assert {*catalog.PROBLEMS.values(), mosp.Result} < set(classes)
    for each in classes:
        assert f"{each.__module__}.{each.__name__}" == f"mosp.{each.__name__}"
        assert pickle.loads(pickle.dumps(each)) is each


def test_a_method_that_joins_a_problem_runs_only_when_named(monkeypatch):
    row = method_table.Method(mosp.Pareto, "new", "algorithms.labels:pareto", when_named=True)
    monkeypatch.setattr(method_table, "TABLE", [row, *method_table.TABLE])
    network, problem = mosp.example(), mosp.Pareto(1, 5)
    assert mosp.methods(problem) == ["labels", "epsilon-constraint"]
    assert mosp.methods(problem, all=True)[:3] == ["labels", "epsilon-constraint", "new"]
    assert mosp.solve(network, problem).method == "labels"
    assert mosp.solve(network, problem, "new").method == "new"
    assert [row.method for row in mosp.compare(network, problem).rows] == mosp.methods(problem)
