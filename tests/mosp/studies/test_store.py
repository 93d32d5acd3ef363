import csv
import dataclasses
import inspect
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import mosp
from mosp.cli import main
from mosp.studies.records import Outcome, Record, Setting
from mosp.studies.store import opened

FORMAT_1 = Path(__file__).with_name("format-1.sqlite")
"""A study of the paper's weighted sum, written when format 1 was new. It is never made again."""
REQUIRED = [
    name for name, p in inspect.signature(Setting).parameters.items() if p.default is p.empty
]


@pytest.fixture
def old(tmp_path):
    return shutil.copy(FORMAT_1, tmp_path / "old.sqlite")


def setting(method, key=None):
    plain = dict.fromkeys(REQUIRED, 1)
    named = {"key": key or method, "method": method, "method_name": method, "solver": None}
    options = dict.fromkeys(("instance_options", "problem_options", "method_options"), {})  # noqa: RUF024
    return Setting(**plain | named | options)


def optimal(cost):
    evidence = {"tolerances": [0]}
    return Record(Outcome.FINISHED, "optimal", None, cost, cost, ["c"], [[cost]], evidence=evidence)


def after(store, *runs):
    """The outcomes and verdicts once `runs` are the study, each in a session of its own."""
    settings = [asked for asked, _ in runs]
    for position, (asked, record) in enumerate(runs):
        with opened(store, create=True) as runs_so_far:
            if position in runs_so_far.begin("study", settings):
                runs_so_far.add(position, asked, record)
    return mosp.Study.export(store)[["outcome", "verdict"]].to_numpy().tolist()


def test_a_file_of_format_1_opens_whole(old, tmp_path):
    runs = mosp.Study.export(old, earlier=True)
    assert runs[["method", "outcome", "current"]].to_numpy().tolist() == [
        ["dijkstra", "finished", True],
        ["lp3 (highs)", "finished", True],
        ["np2", "skipped", True],
        ["mine:detour", "wrong", True],
        ["mine:raises", "crashed", True],
        ["mine:hangs", "overran", True],
        ["mine:right", "finished", False],
    ]
    program = runs.iloc[1]
    assert (program.status, program.costs, program.paths) == ("optimal", [[7, 5, 2]], [[1, 2, 5]])
    assert program.objective == pytest.approx(19 / 18)
    assert (program.stats_variables, program.machine_host) == (10, "example")
    assert program.seconds > program.seconds_solve > 0
    mosp.Study.report(old, tmp_path / "old.md")
    assert "--method mine:detour --method dijkstra" in (tmp_path / "old.md").read_text()
    assert old.read_bytes() == FORMAT_1.read_bytes()


def test_a_file_of_format_1_is_resumed_and_judged_against_new_runs(old, folder, write_study):
    file = write_study(folder, 'method = "enumerate"')
    runs = mosp.Study.read(file).run(old)
    assert runs["verdict"].tolist() == ["agree"]
    assert len(mosp.Study.export(old, earlier=True)) == 8


def test_the_fronts_in_a_file_of_format_1_are_measured_once_it_is_upgraded(tmp_path):
    released = Path(__file__).parents[2] / "released" / "0.1.0" / "study" / "runs.sqlite"
    store = shutil.copy(released, tmp_path)
    before = mosp.Study.export(store)
    with opened(store, create=True):
        after = mosp.Study.export(store)
    assert after[before.columns].equals(before)
    lacking = after[after.reason.str.contains("lacks the point [6, 6, 2]", regex=False, na=False)]
    assert set(lacking.quality_coverage) == {0.5}


@pytest.mark.parametrize(
    ("statement", "words"),
    [("PRAGMA user_version = 3", "has format 3"), ("PRAGMA application_id = 0", "not a store")],
)
def test_a_newer_or_foreign_database_is_refused_untouched(old, statement, words):
    with closing(sqlite3.connect(old)) as database:
        database.execute(statement)
    before = old.read_bytes()
    for use in (mosp.Study(mosp.example()).run, mosp.Study.export):
        with pytest.raises(mosp.InputError, match=words):
            use(old)
    assert old.read_bytes() == before
    assert list(old.parent.iterdir()) == [old]


def test_files_that_cannot_be_stores_are_refused(old, tmp_path):
    (tmp_path / "notes").write_text("my notes")
    old.write_bytes(old.read_bytes()[:5000])
    faults = {"notes": "not a store", ".": "Cannot read", "none": "no store", old: "file is whole"}
    for name, words in faults.items():
        with pytest.raises(mosp.InputError, match=words):
            mosp.Study.export(tmp_path / name)
    assert (tmp_path / "notes").read_text() == "my notes"
    assert not (tmp_path / "none").exists()


def test_the_store_is_never_overwritten_by_its_own_export(old, capsys):
    assert main(["study", "export", str(old), "-o", str(old)]) == 2
    assert "the store itself" in capsys.readouterr().err
    assert old.read_bytes() == FORMAT_1.read_bytes()


@pytest.mark.parametrize("order", [1, -1])
def test_the_refuted_answer_is_the_wrong_one_whichever_came_first(tmp_path, order):
    runs = [(setting("a"), optimal(9)), (setting("b"), optimal(9)), (setting("c"), optimal(8))]
    expected = [["wrong", "disagree"], ["wrong", "disagree"], ["finished", "unchecked"]]
    assert after(tmp_path / "runs", *runs[::order]) == expected[::order]


def test_an_answer_stays_wrong_when_its_refuter_leaves_the_study(tmp_path):
    after(tmp_path / "runs", (setting("a"), optimal(9)), (setting("b"), optimal(8)))
    assert after(tmp_path / "runs", (setting("a"), None)) == [["wrong", "disagree"]]


def test_a_mended_method_is_cleared_and_its_old_run_is_kept(tmp_path):
    right = (setting("b"), optimal(8))
    after(tmp_path / "runs", (setting("a"), optimal(9)), right)
    mended = after(tmp_path / "runs", (setting("a", "new source"), optimal(8)), right)
    assert mended == [["finished", "agree"]] * 2
    assert mosp.Study.export(tmp_path / "runs", earlier=True)["objective"].tolist() == [8, 8, 9]


def test_a_method_does_not_vouch_for_itself(tmp_path):
    other_path = dataclasses.replace(optimal(8), bound=8.0 - 1e-12)
    runs = [(setting("a", "1"), optimal(8)), (setting("a", "2"), other_path)]
    assert after(tmp_path / "runs", *runs) == [["finished", "unchecked"]] * 2


def test_a_crashed_run_is_done_again_only_on_retry(tmp_path):
    after(tmp_path / "runs", (setting("a"), Record(Outcome.CRASHED)), (setting("b"), optimal(1)))
    with opened(tmp_path / "runs") as store:
        assert store.begin("study", [setting("a"), setting("b")]) == []
        assert store.begin("study", [setting("a"), setting("b")], retry=True) == [0]


def test_labels_and_large_integers_survive_the_store_and_the_export(tmp_path):
    label, large = "=1+1'); DROP TABLE runs; --", 2**60 + 1
    store, out = tmp_path / "runs", tmp_path / "runs.csv"
    after(store, (setting(label), optimal(large)), (setting("b"), Record(Outcome.CRASHED)))
    assert mosp.Study.export(store).loc[0, ["method", "objective"]].tolist() == [label, large]
    assert main(["study", "export", str(store), "-o", str(out)]) == 0
    first, _ = csv.DictReader(out.read_text().splitlines())
    assert (first["method"], first["objective"]) == (f"'{label}", str(large))


def test_the_export_has_each_runs_gaps_to_the_optimum(tmp_path):
    proved = dataclasses.replace(optimal(8), stats={"root_bound": 6})
    heuristic = dataclasses.replace(optimal(10), status="feasible", bound=None)
    stopped = dataclasses.replace(optimal(10), status="time_limit", bound=5)
    relaxed = Record(Outcome.FINISHED, "relaxed", bound=7, evidence={})
    records = (proved, heuristic, stopped, relaxed, optimal(9))
    after(tmp_path / "runs", *zip(map(setting, "abcde"), records, strict=True))
    table = mosp.Study.export(tmp_path / "runs")[["gap", "root_gap"]].fillna(-1)
    assert table["gap"].tolist() == [0, 2 / 8, 5 / 10, 1 / 8, -1]
    assert table["root_gap"].tolist() == [2 / 8, -1, -1, -1, -1]


def test_costs_without_a_path_are_no_optimum_to_measure_a_gap_by(tmp_path):
    bare = dataclasses.replace(optimal(8), evidence={"tolerances": [0], "walked": False})
    heuristic = dataclasses.replace(optimal(10), status="feasible", bound=None)
    after(tmp_path / "runs", (setting("a"), bare), (setting("b"), heuristic))
    assert mosp.Study.export(tmp_path / "runs")["gap"].isna().tolist() == [False, True]


def test_format_2_adds_exactly_its_columns_to_those_of_format_1(old, tmp_path):
    """A store with any other column needs a new format, which this release then refuses."""

    def columns(file):
        with closing(sqlite3.connect(file)) as store:
            return {name for _, name, *_ in store.execute("PRAGMA table_info(runs)")}

    added = {
        *("problem_name", "method_title", "variant", "variant_hash", "known", "query_fields"),
        *("claim", "claim_bound", "refutation", "quality", "reference_hash"),
    }
    for file in (old, tmp_path / "new"):
        with opened(file, create=True):
            assert columns(file) == columns(shutil.copy(FORMAT_1, tmp_path / "first")) | added
