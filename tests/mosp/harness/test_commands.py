"""Any program as a method: what it is given, what its output means, and how it is stopped."""

import os
import time
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import psutil
import pytest

import mosp

pytestmark = pytest.mark.skipif(os.name != "posix", reason="The programs are shell scripts.")

FRONT, LIMITED = mosp.Pareto(1, 5), mosp.Constrained(1, 5, minimize="c1", limits={"c2": 5})
WHOLE = "6 6 2 : 1 3 5\n7 5 2 : 1 2 5"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def program(script, arguments="", name="solver", **keys):
    Path(name).write_text(f"#!/bin/sh\n{script}\n")
    Path(name).chmod(0o755)
    return {"command": f"./{name} {arguments}", **keys}


def printing(text, name="solver", **keys):
    return program(f"cat <<'END'\n{text}\nEND", name=name, **keys)


def rows(*methods, problem=FRONT, network=None, **settings):
    return mosp.compare(network or mosp.example(), problem, methods, **settings).rows


def row_of(method, **settings):
    return rows("enumerate", method, **settings)[1]


@pytest.mark.parametrize(
    ("text", "keys", "status", "verdict"),
    [
        (WHOLE, {}, "optimal", "agree"),
        ("c a remark\n7.0, 5, 2e0\n\n6 6 2\n6 6 2", {}, "optimal", "agree"),
        ("points 2", {}, "optimal", "agree"),
        ("points 3", {}, "optimal", "disagree"),
        ("6 6 2 : 1 3 5", {}, "optimal", "disagree"),
        ("6 6 2", {"heuristic": True}, "feasible", "consistent"),
        ("6 6 2", {"epsilon": 0.2}, "approximate", "consistent"),
        ("6 6 2", {"epsilon": 0.1}, "approximate", "disagree"),
        ("8 8 8\nstatus time_limit", {}, "time_limit", "consistent"),
        ("", {}, "infeasible", "disagree"),
        ("", {"heuristic": True}, "unknown", "unchecked"),
    ],
)
def test_what_it_prints_is_a_claim_that_is_checked(text, keys, status, verdict):
    row = row_of(printing(text, **keys))
    assert (row.side, row.status, row.verdict) == ("command", status, verdict)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("6 6 1 : 1 3 5", "states the costs [6, 6, 1], but its arcs give [6, 6, 2]"),
        ("6 6 2 : 1 5", "from 1 to 5, where there is no open arc"),
        ("6 6 2 : 0 2 4", "holds 0, but the nodes are 1 to 5"),
        ("3 3 1 : 1 2", "not at the target"),
        (f"{WHOLE}\n9 9 9", "holds [9, 9, 9], which is dominated"),
        (f"{WHOLE}\npoints 3", "counts 3 points, but prints 2"),
        ("6 6", "a path has 3 costs here"),
        ("6.5 6 2", "costs are whole numbers"),
        ("1e999999999 6 2", "too large"),
        ("Solving the problem now", 'line 1 of its output is "Solving the problem now"'),
        ("seconds -1", "no time or count is negative"),
        ("status done", "a status is one of optimal"),
    ],
)
def test_a_fault_in_the_output_is_named(text, words):
    row = row_of(printing(text))
    assert (row.verdict, words in row.reason) == ("disagree", True), row.reason


def test_an_answer_of_costs_alone_has_its_rows_in_every_table():
    result, front = row_of(printing("6 6 2\n7 5 2")).result, [[6, 6, 2], [7, 5, 2]]
    assert "1   7   5   2  not given" in str(result)
    result.write("front.csv")
    tables = [result.to_pandas(), pd.read_csv("front.csv")]
    if find_spec("pyarrow"):
        result.write("front.parquet")
        tables.append(pd.read_parquet("front.parquet"))
    for table in tables:
        assert table[["c1", "c2", "c3"]].to_numpy().tolist() == front
        assert table.nodes.isna().all()
    with pytest.raises(mosp.InputError, match="costs alone"):
        result.pick(0)


def test_a_function_that_cannot_be_called_fails_its_row_unless_a_table_gives_its_keys():
    def lacking(network, problem, depth):
        return None

    assert row_of(lacking).status == "failed"
    with pytest.raises(mosp.InputError, match="cannot be called with"):
        row_of({"method": lacking, "dept": 2})


def test_costs_alone_never_refute_an_answer():
    exact, boaster = rows("enumerate", printing("1 1 1"))
    assert (exact.verdict, boaster.verdict) == ("unchecked", "disagree")
    one, other = rows(printing("6 6 2\n7 5 2"), printing("1 1 1", name="other"))
    assert (one.verdict, other.verdict) == ("unchecked", "unchecked")
    assert "contradicts" in one.reason
    short, whole = rows(printing("6 6 2"), printing(WHOLE, name="other"))
    assert (short.verdict, whole.verdict) == ("disagree", "unchecked")


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("7 5", "agree"),
        ("9 5\n7 5", "agree"),
        ("8 5", "disagree"),
        ("6 5", "disagree"),
        ("6 6", "disagree"),
        ("6 6 : 1 3 5", "disagree"),
        ("7 5 : 1 2 5", "agree"),
    ],
)
def test_of_one_best_path_the_best_line_counts_and_must_keep_the_limits(text, verdict):
    exact, row = rows("enumerate", printing(text), problem=LIMITED)
    assert (row.verdict, exact.verdict == "disagree") == (verdict, False)


def test_it_reads_whole_numbers_and_nodes_from_1_and_its_answer_is_mapped_back():
    arcs = [("a", "b", 0.1, 3), ("b", "c", 0.2, 3), ("a", "c", 0.7, 1), ("c", "a", 1, float("inf"))]
    network = mosp.Network.from_arcs(arcs, ["km", "toll"])
    problem = mosp.Constrained("a", "c", minimize="toll", limits={"km": 0.45})
    script = 'cat "$1" "$2" "$3" > files; shift 3; printf "%s|" "$@" > words; echo 6 3 : 1 2 3'
    fields = "{graph} {graphs} {source} {target} -l{limits} {epsilon} {time_limit} {note} {{x}}"
    method = program(script, fields, note="two words; $HOME")
    row = row_of(method, problem=problem, network=network, time_limit=30.0)
    assert Path("words").read_text() == "1|3|-l4|0|30|two words; $HOME|{x}|"
    assert Path("files").read_text().split("p sp 3 3\n")[1:] == [
        "a 1 2 3 1\na 2 3 3 2\na 1 3 1 7\n",
        "a 1 2 3\na 2 3 3\na 1 3 1\n",
        "a 1 2 1\na 2 3 2\na 1 3 7\n",
    ]
    assert (row.verdict, row.result.path.nodes) == ("agree", ("a", "b", "c"))
    assert row.result.path.costs == {"toll": 6, "km": 0.3}


def test_nodes_may_count_from_0():
    method = program('echo 7 5 : "$1" 1 "$2"', "{source} {target}", first_node=0)
    assert row_of(method, problem=LIMITED).result.path.nodes == (1, 2, 5)


def test_the_printed_costs_choose_among_parallel_arcs():
    arcs = [(k, k + 1, *costs) for k in (1, 2, 3) for costs in ((1, 4), (4, 1), (5, 5))]
    network, problem = mosp.Network.from_arcs(arcs, ["x", "y"]), mosp.Pareto(1, 4)
    method = printing("6 9 : 1 2 3 4\n14 11 : 1 2 3 4\n13 7 : 1 2 3 4", heuristic=True)
    row = row_of(method, network=network, problem=problem)
    assert (row.verdict, row.result.costs.tolist()) == ("consistent", [[6, 9], [13, 7]])
    assert (
        "its arcs give"
        in row_of(printing("7 7 : 1 2 3 4"), network=network, problem=problem).reason
    )


def test_the_files_are_written_once_for_a_network():
    network, method = mosp.example(), program('ls -i "$1" >> seen', "{graph}")
    for source in (1, 2):
        rows(method, network=network, problem=mosp.Pareto(source, 5), repeats=2)
    seen = Path("seen").read_text().splitlines()
    assert (len(seen), len(set(seen))) == (4, 1)


def test_its_own_time_and_counters_are_kept_beside_the_wall_time():
    result = row_of(printing(f"{WHOLE}\nseconds 0.0001\nlabels_made 12")).result
    assert result.seconds["wall"] > result.seconds["total"] == 0.0001
    assert result.stats == {"labels_made": 12}
    with pytest.warns(mosp.MospWarning, match="more seconds than it ran for"):
        row_of(printing(f"{WHOLE}\nseconds 250"))


def test_a_program_that_used_all_of_its_time_claims_nothing():
    method = program("echo 6 6 2; echo seconds 0.01", "{time_limit}", time_limit=0.01)
    row = row_of(method)
    assert (row.status, row.verdict, row.quality.coverage) == ("time_limit", "consistent", 0.5)


@pytest.mark.parametrize(
    "returned",
    [
        WHOLE,
        [(6, 6, 2), (7, 5, 2)],
        [((6, 6, 2), [1, 3, 5]), "7 5 2 : 1 2 5", {"seconds": 0}],
        {"points": 2},
    ],
)
def test_parse_turns_any_output_into_an_answer(returned):
    def read(output, scratch):
        assert (output, (scratch / "log").read_text()) == ("Hello\n", "in a file\n")
        return returned

    method = program('echo Hello; echo in a file >> "$1"', "{scratch}/log", parse=read)
    assert row_of(method, repeats=2).verdict == "agree"


def test_a_failure_comes_with_the_end_of_the_standard_error():
    row = row_of(program("echo 6 6 2; seq 1000 >&2; echo out of labels >&2; exit 3"))
    assert (row.status, row.reason[:36]) == ("failed", "its process exited with status 3: ..")
    assert row.reason.endswith("1000 out of labels")
    assert "SIGTERM" in row_of(program("kill $$")).reason
    assert "parse raised ValueError" in row_of(printing("x", parse=lambda text: int(text))).reason


@pytest.mark.parametrize(
    ("ending", "limits", "status"),
    [
        ("wait", {"time_limit": 0.01}, "time_limit"),
        ("wait", {"memory_limit": 1000}, "memory_limit"),
        ("exit", {}, "infeasible"),
    ],
)
def test_the_limits_bind_it_and_none_of_its_processes_outlives_it(ending, limits, status):
    (row,) = rows(program(f"sleep 100 & echo $! > child; {ending}"), **limits)
    assert row.status == status

    def lives():
        try:
            return psutil.Process(int(Path("child").read_text())).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert not all(lives() and not time.sleep(0.05) for _ in range(200))


def test_a_problem_that_is_no_sum_of_criteria_skips_it():
    problem = mosp.MaxCapacity(1, 5, length="c1", capacity="c2")
    assert row_of(printing(WHOLE), problem=problem).status == "skipped"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"command": "./missing"}, 'no program "./missing"'),
        ({"command": "./notes"}, "not executable"),
        ({"command": "./solver {grahp}"}, 'Did you mean "graph"'),
        ({"command": "./solver {source.real}"}, "no command field"),
        ({"command": "./solver {"}, "braces"),
        ({"command": "./solver 'a"}, "no closing quotation"),
        ({"command": "{graph}"}, "begin with a program"),
        ({"command": 3}, "must be text"),
        ({"command": "./solver {time_limit}"}, "give it a time_limit"),
        ({"command": "./solver", "heuristc": True}, 'Did you mean "heuristic"'),
        ({"command": "./solver", "heuristic": "no"}, "true or false"),
        ({"command": "./solver {source}", "source": 3}, "fills in"),
        ({"command": "./solver", "depends": ["notes", "gone"]}, 'depends names "gone"'),
        ({"command": "./solver", "parse": "read"}, "module:function"),
        ({"command": "./solver", "epsilon": -1}, "epsilon is -1"),
    ],
)
def test_a_faulty_table_is_refused(table, words):
    printing(WHOLE)
    Path("notes").touch()
    with pytest.raises(mosp.InputError, match=words):
        rows(table)


def test_a_node_0_suggests_that_it_counts_from_there():
    assert "give first_node=0" in row_of(printing("6 6 2 : 0 2 4")).reason


def test_a_method_for_two_criteria_is_skipped_where_the_network_has_three():
    assert row_of("two-phase").status == "skipped"
