"""Files that can be read as another network than was meant."""

import datetime
import math

import pandas as pd
import pytest

import mosp

pytestmark = pytest.mark.filterwarnings("error::mosp.MospWarning")

ROWS = [(1, 2, 4), (2, 3, 4), (1, 3, 9)]


def test_a_and_b_are_the_ends(table, fault, front):
    network = table(fault("link_a_b.csv"))
    with pytest.warns(mosp.MospWarning, match='"LINK" only counts the rows'):
        assert [costs["time"] for costs in front(network, 1, 3)] == [8]


@pytest.mark.parametrize(
    "ends",
    [
        "A,B",
        "a_node,b_node",
        "FNODE_,TNODE_",
        "from_node_,to_node_id",
        "START_NODE,END_NODE_I",
        "source_nod,target_nod",
        "origin_nod,destinatio",
        "from_stati,to_station",
    ],
)
def test_short_and_cut_names_are_ends_in_any_position(table, arcs, ends):
    tail, head = ends.split(",")
    network = table(f"lanes,time,{head},{tail}\n7,4,2,1\n7,4,3,2\n8,9,3,1\n")
    assert arcs(network, ["time"]) == ROWS


def test_costs_named_a_and_b_stay_costs(table):
    assert table("i,j,a,b\n1,2,5,6\n2,3,6,5\n").columns == ("a", "b")
    with pytest.warns(mosp.MospWarning, match='from "here" to "there"'):
        assert table("here,there,a,b\n1,2,5,7\n2,3,6,5\n3,1,8,9\n").columns == ("a", "b")


@pytest.mark.parametrize(
    "text",
    [
        "k,p,q,time\n7,1,2,4\n8,2,3,4\n9,1,3,9\n",
        "101,1,2,4\n102,2,3,4\n103,1,3,9\n",
        "40,1,2\n40,2,3\n90,1,3\n",
    ],
)
def test_a_guess_among_columns_of_whole_numbers_is_said(table, text):
    with pytest.warns(mosp.MospWarning, match="guess.*whole numbers.*tail"):
        table(text)


@pytest.mark.parametrize("counts", ["3,3,1", "5,3,0", "3,1,3", "3,3,"])
def test_a_line_of_counts_names_the_remedy(table, arcs, counts):
    text = f"{counts}\n1,2,4\n2,3,4\n1,3,9\n"
    with pytest.warns(mosp.MospWarning, match="could be the counts.*skip_rows=1"):
        table(text)
    assert arcs(table(text, skip_rows=1)) == ROWS
    assert table(text, skip_rows=0).num_arcs == 4


def test_skipped_lines_may_hold_anything_and_keep_their_numbers(load, arcs):
    network = load('3 3 1\n"unclosed; a, b\n\n1 2 4\n2 3 4\n1 3 9\n', skip_rows=2)
    assert (arcs(network), network.locate(0, "net").count("line 4")) == (ROWS, 1)
    with pytest.raises(mosp.InputError, match=r"line 1.*skip_rows=1"):
        load("3 7\n1 2 4\n2 3 4\n1 3 9\n")


@pytest.mark.parametrize(("count", "message"), [(-1, "at least 0"), ("1", "a number"), (9, "none")])
def test_a_wrong_number_of_rows_to_skip_is_refused(table, count, message):
    with pytest.raises(mosp.InputError, match=f"skip_rows is .*{message}"):
        table("from,to,km\n1,2,3\n", skip_rows=count)


def test_row_numbers_before_the_ends_are_no_criterion(cases, front):
    network = mosp.read(cases / "faults" / "numbered_rows.txt", tail=2, head=3)
    assert front(network, 1, 3) == [{"numbered_rows_2": 2}]


def test_a_criterion_that_counts_the_rows_draws_a_warning(table, fault, front):
    network = table(fault("link_number.csv"))
    with pytest.warns(mosp.MospWarning, match='"linkNum" only counts the rows'):
        assert len(front(network, 1, 3)) == 2
    assert front(network, 1, 3, criteria=["km"]) == [{"km": 2}]


@pytest.mark.parametrize(("name", "cells"), [("k", "012"), ("OBJECTID", "729")])
def test_a_counter_is_known_by_its_cells_or_name_also_among_reverses(table, name, cells):
    text = "from,to,km,{}\n1,2,5,{}\n2,3,4,{}\n1,3,8,{}\n".format(name, *cells)
    with pytest.warns(mosp.MospWarning, match=f'"{name}" only counts the rows'):
        table(text, undirected=True).default_criteria()


def test_a_column_with_units_is_left_out_aloud(table, fault, front):
    network = table(fault("with_units.csv"))
    with pytest.warns(mosp.MospWarning, match='"length" is left out.*"5 km"'):
        assert front(network, 1, 2) == [{"minutes": 7}]


@pytest.mark.parametrize("cell", ["", "n/a", "1.5km", "30 km/h", "EUR 3", "1 h 20 min", "1:30"])
def test_a_column_that_is_empty_or_has_units_is_named(table, cell):
    with pytest.warns(mosp.MospWarning, match='"x" is left out'):
        assert table(f"from,to,x,km\n1,2,{cell},5\n").default_criteria() == ("km",)


@pytest.mark.parametrize(
    "cells",
    [
        *(["1h30"], ["5 km per h"], ["~5"], ["<5 km"], ["5-7"], ["5-7 min"], ["1/2"], ["5 m^2"]),
        *(["−5 m"], ["5\u202fkm"], ["5 (est.)"], ["PT5M"], ["0:05:00.5"], ["#DIV/0!"], ["=B2*2"]),
        *([pd.NA], [pd.NaT], [datetime.time(1, 30)], ["normal(mean=1, std=2)"]),
        *([5, "n/a", "n/a"], [5, "6 km", "x"], [5, "closed", "closed"]),
    ],
    ids=str,
)
def test_any_column_of_amounts_is_left_out_aloud(cells):
    network = mosp.Network.from_arcs([(1, 2, cell, 5) for cell in cells], ["x", "km"])
    with pytest.warns(mosp.MospWarning, match='"x" is left out'):
        assert network.default_criteria() == ("km",)


def test_the_key_of_a_multigraph_is_taken_in_aloud(table):
    with pytest.warns(mosp.MospWarning, match='"key" seems to tell parallel edges apart'):
        table("u,v,key,km\n1,2,0,3\n2,3,0,1\n2,3,1,4\n").default_criteria()


@pytest.mark.parametrize("header", ["from to km toll", "from to travel time"])
def test_a_header_with_a_name_too_many_is_left_out_aloud(load, arcs, header):
    with pytest.warns(mosp.MospWarning, match="title, since it has 4 cells and the rows have 3"):
        assert arcs(load(f"{header}\n1 2 4\n2 3 4\n1 3 9\n")) == ROWS


@pytest.mark.parametrize("cell", ["A1", "5th", "12 High Street", "2024-01-05"])
def test_text_is_left_out_without_a_word(table, cell):
    assert table(f"from,to,x,km\n1,2,{cell},5\n").default_criteria() == ("km",)


def test_labels_that_look_alike_draw_a_warning(table, fault, front):
    with pytest.warns(mosp.MospWarning, match=r'"Thun" and "Thun\." are read as two'):
        assert front(table(fault("look_alikes.csv")), "Bern", "Spiez") == [{"km": 45}]


@pytest.mark.parametrize(("one", "other"), [("NY", "ny"), ("Biel", "BIEL;"), ("Zug", "\uff3aug?")])
def test_case_and_trailing_punctuation_make_look_alikes(table, one, other):
    with pytest.warns(mosp.MospWarning, match="are read as two nodes"):
        assert table(f"from,to,km\nBern,{one},1\n{other},Chur,1\n").num_nodes == 4


@pytest.mark.parametrize(
    "text",
    [
        "from,to,km,note\n1,2,3,5,\n2,3,4,\n",
        "from,to,km,note\n1,2,3,5\n2,3,4,flat\n",
        "from,to,km,street\n1,2,3,5\n2,3,4,High St\n",
        "from,to,km,toll\n1,2,3,5,\n2,3,4,1\n",
        "from,to,km,toll\n1,2,3,5,\n2,3,4,5,\n",
        "from,to,km,\n1,2,3,5\n2,3,4,\n",
        "from,to,km,toll,\n1,2,3,5,7\n2,3,4,1,\n",
        "here,there,km\n1,2,3,5\n2,3,4,5\n",
        "1, 2, 3,5\n2, 3, 4,5\n",
        "1,2,3,05\n2,3,4,50\n",
    ],
)
def test_a_decimal_comma_that_seems_to_fit_draws_a_warning(load, text):
    with pytest.warns(mosp.MospWarning, match='"3,0?5".*decimal comma'):
        load(text)


@pytest.mark.parametrize(
    "text", ["a,b,3,5\nb,c,4\nc,d,5\n", "A,B,km\n1,2,3,5\n2,3,4,5\n", "1,2,3,5\n2,3,4,5\n3,4,5\n"]
)
def test_a_decimal_comma_that_makes_rows_uneven_is_refused(load, text):
    with pytest.raises(mosp.InputError, match="decimal comma"):
        load(text)


def test_nothing_between_tabs_is_an_empty_cell(cases, front):
    with pytest.warns(mosp.MospWarning, match="FIRST THRU NODE"):
        network = mosp.read(cases / "faults" / "empty_cell.tntp")
    assert front(network, 1, 3, criteria=["length"]) == [{"length": 4}]
    assert network.column("b").tolist() == [0.15] * 3
    with pytest.raises(mosp.InputError, match=r'line 9.*"free_flow_time" is empty'):
        network.costs("free_flow_time")


@pytest.mark.parametrize("gaps", [[(0, 2)], [(0, 4)], [(0, 2), (1, 2)], [(0, 3), (1, 2), (1, 4)]])
def test_an_empty_tntp_cell_may_stand_in_any_row_and_column(load, arcs, gaps):
    rows = [[1, 2, 900, 5, 3], [2, 3, 800, 6, 4]]
    for row, column in gaps:
        rows[row][column] = ""
    links = "".join("\t".join(["", *map(str, row), ";\n"]) for row in rows)
    network = load("~\tinit_node\tterm_node\tcapacity\tlength\ttoll\t;\n" + links, "net.tntp")
    assert [["" if math.isnan(cell) else cell for cell in arc] for arc in arcs(network)] == rows


def test_tabs_that_only_line_up_a_tntp_file_are_no_cells(load, arcs):
    network = load("<NUMBER OF LINKS> 2\n\t1\t2\t\t900\t5\t;\n\t2\t3\t\t800\t6\t;\n", "net.tntp")
    assert arcs(network) == [(1, 2, 900, 5), (2, 3, 800, 6)]


def test_graphml_spells_infinity_as_java_does(tmp_path, load):
    network = mosp.Network.from_arcs([(1, 2, math.inf), (2, 3, -math.inf), (1, 3, 0.5)], ["km"])
    network.write(tmp_path / "out.graphml")
    text = (tmp_path / "out.graphml").read_text()
    assert ">Infinity<" in text
    assert ">-Infinity<" in text
    assert load(text) == load(text.replace("Infinity", "INF")) == network
    foreign = load(text.replace('attr.name="mosp"', 'attr.name="other"'))
    assert foreign.column("km").tolist() == [math.inf, -math.inf, 0.5]


def test_a_choice_of_columns_quotes_names_with_spaces_or_commas(load):
    with pytest.raises(mosp.InputError, match=r'Choose from: "Time, \(min\)", km, hops\.'):
        load("from;to;Time, (min);km\n1;2;3;4\n").column("minutes")


def test_a_point_in_degrees_on_a_projected_map_is_told_so():
    place = {"transform": (10, 0, 2_600_000, 0, -10, 1_200_000), "crs": "EPSG:2056"}
    network = mosp.Network.from_rasters({"cost": [[1, 1]]}, **place)
    with pytest.raises(mosp.InputError, match=r'seems to be in degrees.* in "EPSG:2056"'):
        network.index_of(mosp.Point(7.44, 46.95))
