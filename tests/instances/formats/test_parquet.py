import math
import sys
from decimal import Decimal

import pandas as pd
import pytest

import mosp
from instances.base import limits

arrow = pytest.importorskip("pyarrow")
parquet = pytest.importorskip("pyarrow.parquet")

pytestmark = pytest.mark.filterwarnings("error::mosp.MospWarning")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "net.parquet"


@pytest.mark.parametrize("labels", [(1, 2**62, 3), ("7", "007", "=x"), ((0, 1), (0, 2), (1, 2))])
def test_a_written_network_reads_back_equal(file, labels):
    a, b, c = labels
    rows = [(a, b, 2**60 + 1, 0.1, "x", True), (b, c, 2, math.inf, None, False)]
    rows += [(a, b, 3, math.nan, "", None)]
    network = mosp.Network.from_arcs(rows, ["to", "toll", "name", "lit"])
    for path in (file, file.with_suffix(".parquet.gz")):
        network.write(path)
        assert mosp.read(path) == network
    assert pd.read_parquet(file)["to"].tolist() == [2**60 + 1, 2, 3]


def test_a_table_of_other_tools_keeps_its_numbers(file, arcs):
    columns = {
        "km": arrow.array([0.1, None], arrow.float32()),
        "toll": [Decimal("1.10"), Decimal("2.25")],
        "Target": arrow.array(["b", "c"]).dictionary_encode(),
        "Source": ["a", "b"],
        "oneway": [True, False],
    }
    parquet.write_table(arrow.table(columns), file, row_group_size=1)
    network = mosp.read(file, one_way="oneway")
    assert arcs(network, ["toll"]) == [("a", "b", 1.1), ("b", "c", 2.25), ("c", "b", 2.25)]
    assert (network.format, network.column("km")[0]) == ("parquet", 0.1)
    with pytest.raises(mosp.InputError, match=r'net\.parquet, row 2, arc 1 .* "km" is empty'):
        network.costs("km")


def test_a_pandas_index_gives_the_ends_or_is_dropped(file, arcs):
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "km": [4, 5]}, index=[9, 4])
    for saved in (frame, frame.set_index(["u", "v"])):
        saved.to_parquet(file)
        assert arcs(mosp.read(file)) == [(1, 2, 4), (2, 3, 5)]


@pytest.mark.parametrize(
    ("rows", "undirected", "lost"),
    [
        ([(1, "a", 1)], False, "its node labels"),
        ([(1, 2, 1), (2, 3, "x")], False, 'the cells of column "c"'),
        ([(1, 2, 1)], True, "that it is undirected"),
    ],
)
def test_a_loss_is_refused_unless_it_is_allowed(file, rows, undirected, lost):
    network = mosp.Network.from_arcs(rows, ["c"], undirected)
    with pytest.raises(mosp.InputError, match=f"parquet would lose {lost}"):
        network.write(file)
    network.write(file, lossy=True)
    assert mosp.read(file).num_arcs == network.num_arcs


def test_bad_tables_are_refused(file, monkeypatch):
    parquet.write_table(arrow.table({"from": [1, 2], "to": [2, None]}), file)
    with pytest.raises(mosp.InputError, match="row 2: the arc has no head"):
        mosp.read(file)
    monkeypatch.setattr(limits, "MOST_ARCS", 1)
    with pytest.raises(mosp.InputError, match="2 arcs, but the limit is 1"):
        mosp.read(file)
    file.write_bytes(file.read_bytes()[:-9])
    with pytest.raises(mosp.InputError, match="Check that it is whole"):
        mosp.read(file)


def test_a_damaged_footer_never_ends_the_process(file):
    parquet.write_table(arrow.table({"from": [1], "to": [2], "ways": [[3, 4]]}), file)
    whole, refused = file.read_bytes(), 0
    start = len(whole) - 8 - int.from_bytes(whole[-8:-4], "little")
    for position in range(start, start + 100):
        file.write_bytes(whole[:position] + b"\x04" + whole[position + 1 :])
        try:
            mosp.read(file, tail=1, head=2)
        except mosp.InputError:
            refused += 1
    assert refused > 20


def test_a_result_is_its_frame(file, monkeypatch):
    monkeypatch.setattr("mosp.display.parquet._BATCH", 1)
    mosp.solve(mosp.example(), mosp.Pareto(1, 5), "enumerate").write(file)
    assert parquet.read_table(file).to_pydict() == {
        **{"c1": [6, 7], "c2": [6, 5], "c3": [2, 2], "status": ["optimal"] * 2},
        **{"nodes": [[1, 3, 5], [1, 2, 5]], "arcs": [[1, 7], [0, 4]]},
    }
    mosp.solve(mosp.example(), mosp.Pareto(5, 1), "enumerate").write(file)
    assert parquet.read_table(file).shape == (0, 6)


def test_a_missing_extra_is_named(file, monkeypatch):
    mosp.example().write(file, lossy=True)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    for job in (mosp.read, mosp.example().write):
        with pytest.raises(mosp.InputError, match=r'pip install "\.\[parquet\]"'):
            job(file)


@pytest.mark.parametrize("index", [["u", "v", "key"], ["key"]])
def test_a_named_index_is_kept_but_is_no_criterion(file, index):
    frame = pd.DataFrame({"u": [1, 1], "v": [2, 2], "key": [3, 3], "km": [4, 5]})
    frame.set_index(index).to_parquet(file)
    network = mosp.read(file)
    assert (network.default_criteria(), network.column("key_id").tolist()) == (("km",), [3, 3])
