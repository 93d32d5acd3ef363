import csv
import datetime
import sys
import zipfile
from pathlib import Path

import pytest

import mosp

openpyxl = pytest.importorskip("openpyxl")
pytest.importorskip("python_calamine")
pytestmark = pytest.mark.filterwarnings("error::mosp.MospWarning")

ROADS = [["from", "to", "km"], [1, 2, 1.234], [2, 3, 4]]


@pytest.fixture
def book(tmp_path):
    def write(**sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "net.xlsx")
        return tmp_path / "net.xlsx"

    return write


@pytest.mark.parametrize("name", ["three_criteria", "capacity", "exponential_arcs", "mixed_arcs"])
def test_a_workbook_of_text_cells_equals_its_csv(book, cases, name):
    path = cases / f"{name}.csv"
    rows = [[None, *row] for row in csv.reader(path.read_text().splitlines())]
    assert mosp.read(book(arcs=[["A title"], [], *rows])) == mosp.read(path)


def test_a_stored_number_has_one_reading_whatever_the_text_beside_it(book, arcs):
    network = mosp.read(book(arcs=[*ROADS, ["3", 1.0, "2,5"]]))
    assert arcs(network) == [(1, 2, 1.234), (2, 3, 4), (3, 1, 2.5)]


def test_a_stored_number_does_not_settle_a_typed_one(book):
    with pytest.raises(mosp.InputError, match="two readings"):
        mosp.read(book(arcs=[ROADS[0], [1, 2, 0.5], [2, 3, "1,234"]]))


def test_a_cost_turned_into_a_date_is_reported_with_its_sheet_and_row(book):
    network = mosp.read(book(arcs=[[], *ROADS, [3, 4, datetime.date(2024, 5, 1)]]))
    with pytest.raises(mosp.InputError, match=r'sheet "arcs", line 5.*2024-05-01.*not a number'):
        network.costs("km")


def test_the_sheet_with_the_arcs_is_found_or_named(book):
    assert mosp.read(book(notes=[["Made by", "us"]], arcs=ROADS)).num_arcs == 2
    path = book(old=ROADS, new=ROADS[:2])
    with pytest.raises(mosp.InputError, match=r'"old", "new"\. Name one with sheet'):
        mosp.read(path)
    assert [mosp.read(path, sheet=sheet).num_arcs for sheet in ("NEW", 1, "2")] == [1, 2, 1]
    with pytest.raises(mosp.InputError, match='no sheet "nwe"'):
        mosp.read(path, sheet="nwe")


def test_csv_lines_pasted_into_one_column_are_split(book, arcs):
    assert arcs(mosp.read(book(arcs=[["from;to;km"], ["a;b;1,5"]]))) == [("a", "b", 1.5)]


def test_an_old_excel_file_is_read(arcs):
    # A title, an empty row and ROADS, with the last head stored as text; written by xlwt.
    network = mosp.read(Path(__file__).with_name("roads.xls.xz"))
    assert (network.format, arcs(network)) == ("excel", [(1, 2, 1.234), (2, 3, 4)])


def open_document(path, foot):
    """ROADS as LibreOffice saves it: padded to the sheet's edges, and then the cell `foot`."""

    def cell(value):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}">{text}</table:table-cell>'

    gap = '<table:table-cell table:number-columns-repeated="1000"/>'
    rows = [f"<table:table-row>{''.join(map(cell, row))}{gap}</table:table-row>" for row in ROADS]
    rows.append(f'<table:table-row table:number-rows-repeated="60000">{gap}</table:table-row>')
    rows += [f"<table:table-row>{gap}{cell(value)}</table:table-row>" for value in foot]
    sheet = f'<table:table table:name="arcs">{"".join(rows)}</table:table>'
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f"<office:spreadsheet>{sheet}</office:spreadsheet>")
    return path


def test_an_open_document_is_read_unless_a_stray_cell_makes_it_huge(tmp_path, arcs):
    assert arcs(mosp.read(open_document(tmp_path / "n.ods", []))) == [(1, 2, 1.234), (2, 3, 4)]
    with pytest.raises(mosp.InputError, match=r"which is the limit\. Delete stray cells"):
        mosp.read(open_document(tmp_path / "n.ods", [1]))


def test_a_missing_extra_gives_the_command_that_installs_it(book, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(mosp.InputError, match=r"pip install .*\[excel\]"):
        mosp.read(book(arcs=ROADS))
