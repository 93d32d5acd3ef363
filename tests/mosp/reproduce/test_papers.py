import pytest

from mosp.cli import main
from mosp.reproduce.bench import Bench
from mosp.reproduce.beside import Quantity, as_printed, beside
from mosp.reproduce.papers import PARTS


@pytest.mark.parametrize(
    ("name", "corrected"),
    [
        ("azaron", [f"{0.303193:.4f}", f"{1.435117:.2f}", f"{2.059561:.2f}"]),
        ("kulkarni", ["19", "0.999995"]),
        ("olya", [f"{0.84687909:.4f}", f"{0.82526031:.4f}", "1-2-5-6"]),
    ],
)
def test_we_differ_from_a_paper_only_where_it_is_known_to_be_wrong(name, corrected, tmp_path):
    tables = PARTS[name](Bench(tmp_path, full=False)).tables
    assert "DIFFERS" not in repr(tables)
    ((_, ours, notes),) = (table.rows for table in tables if table.rows[-1][0] == "Note")
    assert [
        text for text, note in zip(ours, notes, strict=True) if note == "Corrected"
    ] == corrected


def test_table_5_is_corrected_where_it_is_known_to_be_wrong(tmp_path):
    (table,) = PARTS["tarapata-table-5"](Bench(tmp_path, full=False)).tables
    marked = [row for row in table.rows if row[-1]]
    assert all(row[-1].startswith("Corrected") and row[2] == "1-2-5" for row in marked)
    assert [row[4] for row in marked] == [
        f"{x:.3f}" for x in (19 / 18, 1 / 6, 7, 1 / 6, 1 / 6, 1 / 7)
    ]


def test_a_difference_without_a_known_cause_is_marked():
    table = beside("", [Quantity("a", "0.35", 0.3504), Quantity("b", "0.35", 0.356)])
    assert table.rows[1:] == [["mosp", "0.35", "0.36"], ["Note", "", "DIFFERS"]]
    assert [as_printed("0.35", ours) for ours in (0.3504, 0.356)] == ["0.35", "0.36 DIFFERS"]


def test_the_linear_models_have_the_printed_sizes(tmp_path):
    (table,) = PARTS["tarapata-table-3"](Bench(tmp_path, full=False)).tables
    sizes = [(int(row[2]), int(row[4])) for row in table.rows[:4]]
    assert sizes == [(16, 8), (10, 5), (10, 5), (10, 7)]


def test_an_experiment_is_run_as_a_study_and_written_out(tmp_path, capsys):
    words = ["reproduce", "boffey-table-4", "--stores", str(tmp_path), "-o", str(tmp_path / "t.md")]
    assert main(words) == 0
    assert (tmp_path / "boffey-table-4.sqlite").exists()
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    times, scans = (line for line in lines if line[:1] == ["5"])
    # In the paper, refreshing every fifth search about halves the effort on the last network.
    assert times[-2] == "47.0"
    assert 20 < float(scans[-1]) < 70
    assert "| 5 | 63.3 |" in (tmp_path / "t.md").read_text(encoding="utf-8")


def test_an_unknown_name_lists_the_known_ones(capsys):
    assert main(["reproduce", "kulkarny"]) == 2
    assert 'Did you mean "kulkarni"' in capsys.readouterr().err
