import math
import subprocess
import sys

import pytest

import mosp

pytestmark = pytest.mark.filterwarnings("error::mosp.MospWarning")

ARCS = [(1, 2, 3.5, 10), (2, 3, 4.0, 20), (1, 3, 9.25, 1)]
CLEAN = "from,to,km,toll\n1,2,3.5,10\n2,3,4,20\n1,3,9.25,1\n"
BODY = CLEAN.partition("\n")[2]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

SAVED = {
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "tabs and spaces": "from to\tkm toll\n1\t\t2 3.5\t10\n2 3 4 20\n 1\t3\t9.25  1\n",
    "semicolons and decimal commas": GERMAN,
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "quoted decimal commas": 'from,to,km,toll\n1,2,"3,5",10\n2,3,4,20\n1,3,"9,25",1\n',
    "a declared separator": "sep=;\n" + GERMAN,
    "padding": CLEAN.replace(",", " , ").replace("\n", " \n "),
    "all quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled carriage returns": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "capitals": CLEAN.upper(),
    "titles": "Roads from A to B, 2024\nSurvey;draft\n\n" + CLEAN,
    "padded titles": "Roads,,,\nYear,2024,,\n,,,\n" + CLEAN + ",,,\n",
    "a title above spaces": "Roads from A to B\n" + CLEAN.replace(",", " "),
    "a title as wide as the table": "Road network of 2024\n" + CLEAN.replace(",", " "),
    "decimal commas before the ends": "km toll u v\n3,5 10 1 2\n4,0 20 2 3\n9,25 1 1 3\n",
    "commas in quotes between spaces": 'u v km toll x\n1 2 3.5 10 "a, b"\n2 3 4 20 "c, d"\n'
    '1 3 9.25 1 "e, f"\n',
    "comments": '# a,"b\n% c\n' + CLEAN.replace("2,3,4", "# so far, so, good, yes\n\n2,3,4"),
    "a commented header": "# from to km toll\n" + BODY.replace(",", " "),
    "a commented header below a title": "# Roads\n#from,to,km,toll\n" + BODY,
    "remarks after spaces": CLEAN.replace(",", " ").replace("10", "10 # slow"),
    "units": CLEAN.replace("toll\n", "toll\n-,-,km,EUR\n"),
    "a repeated header": CLEAN.replace("1,3,9", "from,to,km,toll\n1,3,9"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "a margin": "".join(f",,{line}\n" for line in CLEAN.split()),
    "ends last": "km,toll,Target,Source\n3.5,10,2,1\n4,20,3,2\n9.25,1,3,1\n",
    "a pandas index": ",u,v,km,toll\n0,1,2,3.5,10\n1,2,3,4,20\n2,1,3,9.25,1\n",
    "a pandas index, twice": "Unnamed: 0,u,v,km,toll\n0,1,2,3.5,10\n1,2,3,4,20\n2,1,3,9.25,1\n",
    "R's row names": '"u" "v" "km" "toll"\n"1" 1 2 3.5 10\n"2" 2 3 4 20\n"3" 1 3 9.25 1\n',
    "ends as floats": "from,to,km,toll\n1.0,2,3.5,10\n2.0,3,4,20\n1.0,3,9.25,1\n",
    "ends as savetxt": CLEAN.replace("\n1,", "\n1.000000e+00,"),
    "money": "from,to,km,toll\n1,2,3.5,$10\n2,3,4,20 €\n1,3,9.25,£1\n",
    "wide digits": CLEAN.replace("1", "\uff11"),
    "a NetworkX edge list": "".join(f"{u} {v} { {'km': k, 'toll': t} }\n" for u, v, k, t in ARCS),
}
SAVED |= {
    encoding: CLEAN.encode(encoding)
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(load, arcs, way):
    network = load(SAVED[way])
    assert [name.lower() for name in network.default_criteria()] == ["km", "toll"]
    assert arcs(network, ["km", "toll"]) == ARCS
    assert network.format == "csv"


@pytest.mark.parametrize(
    "ends",
    [
        "tail,head",
        "Origin,Destination",
        "src,dst",
        "from_node,to_node",
        "FromNodeId,ToNodeId",
        "Start Node,End Node",
        "from,destination",
    ],
)
def test_the_ends_are_known_by_their_usual_names_in_any_position(load, arcs, ends):
    tail, head = ends.split(",")
    assert arcs(load(f"cost,{head},{tail}\n5,b,a\n")) == [("a", "b", 5)]


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        BODY.replace(",", " "),
        BODY.replace(",", ", "),
        GERMAN.partition("\n")[2],
        GERMAN.partition("\n")[2].replace(";", " "),
        "# my four word note\n" + BODY.replace(",", "\t"),
        "Road network\n" + BODY,
        "Road network 2024\n" + BODY,
        "Report,2024-01-05,,\n" + BODY,
        "# from here to there\n" + BODY.replace(",", " "),
        "3 3\n" + BODY.replace(",", " "),
    ],
)
def test_a_table_without_a_header_keeps_its_first_arc(load, arcs, text):
    network = load(text, "roads.txt")
    assert (network.columns, arcs(network)) == (("roads_1", "roads_2"), ARCS)


@pytest.mark.parametrize(
    "rows",
    [
        [("u", "v", 5), ("v", "w", 6)],
        [("s", "u", 1), ("u", "v", 2), ("v", "t", 3)],
        [("source", "target", 5), ("source", "mid", 1), ("mid", "target", 1)],
        [("a", "b", 5)],
        [("source", "sink", 5)],
        [(1, 2, 3), (2, 3, 4), (3, 4, 5)],
        [("New York", "Los Angeles", 5), ("Los Angeles", "San Jose", 6)],
        [("Gate 1", "Gate 2", 5), ("Gate 2", "Gate 3", 6)],
    ],
)
@pytest.mark.parametrize("mark", ",;\t")
def test_nodes_named_like_columns_are_still_nodes(load, arcs, rows, mark):
    network = load("".join(mark.join(map(str, row)) + "\n" for row in rows), "time.csv")
    assert (network.columns, arcs(network)) == (("time",), rows)


def test_a_first_arc_without_its_cost_is_not_taken_for_a_header(load):
    for gap in ("", "NA"):
        network = load(f"a,b,{gap}\nb,c,1\na,c,2\n")
        assert network.num_arcs == 3
        assert math.isnan(network.column("net")[0])


def test_a_unit_in_brackets_is_part_of_a_columns_name(load, arcs):
    network = load("source,target,time (min)\nBern (Hbf),Thun,25\n")
    assert arcs(network, ["time (min)"]) == [("Bern (Hbf)", "Thun", 25)]


def test_labels_survive(load):
    network = load('from,to,c\n007,7,1\nNA,null,1\n"#1","a ""b"", c",1\n1.10,1.1,1\n')
    assert list(network.nodes) == ["007", "7", "NA", "null", "#1", 'a "b", c', "1.10", "1.1"]


def test_a_label_is_one_node_however_its_accents_and_spaces_are_stored(load):
    network = load("from,to,c\nSa\u0303o\u00a0Paulo,x,1\nx,São Paulo\u200b,1\n")
    assert list(network.nodes) == ["São Paulo", "x"]


def test_labels_that_begin_like_comments_are_kept(load, arcs):
    assert arcs(load("from,to,c\n#1,#2,5\n#2,#3,6\n")) == [("#1", "#2", 5), ("#2", "#3", 6)]


def test_text_and_identifiers_are_kept_but_are_no_default_criteria(load):
    network = load('id,from,to,name,way_id,km\n1,a,b,"High St,\nnorth",7,2\n2,b,c,A1,8,3\n')
    assert network.column("name").tolist() == ["High St,\nnorth", "A1"]
    assert network.default_criteria() == ("km",)


@pytest.mark.parametrize("mark", ", ;")
def test_a_distribution_stays_text_even_without_its_quotes(load, mark):
    network = load(mark.join(["from", "to", "length\n1", "2", "gamma(shape=2, rate=1)\n"]))
    assert network.column("length").tolist() == ["gamma(shape=2, rate=1)"]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234,5", "1 234,5", "1\u202f234"], [1234.5, 1234.5, 1234]),
        (["1'234.5", "12,34,567"], [1234.5, 1234567]),
        (["1e3", "+2", "−3", "inf", "∞"], [1000, 2, -3, math.inf, math.inf]),
        (["7%", "0,5 %"], [0.07, 0.005]),
        (["9007199254740993", "1"], [2**53 + 1, 1]),
        (["9007199254740993", "0.5"], [2**53 + 1, 0.5]),
    ],
)
def test_numbers_follow_the_convention_that_their_column_shows(load, cells, values):
    network = load("from;to;c\n" + "".join(f"1;2;{cell}\n" for cell in cells))
    assert network.column("c").tolist() == values


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [('from,to,c\n1,2,"1,234"\n', 1234, 1.234), ("from;to;c\n1;2;1.234\n", 1.234, 1234)],
)
def test_a_number_with_two_readings_names_the_option_that_settles_it(load, text, point, comma):
    with pytest.raises(mosp.InputError, match=r'line 2: "c" is "1.234".*two readings.*decimal='):
        load(text)
    assert [load(text, decimal=mark).column("c")[0] for mark in ".,"] == [point, comma]


def test_another_column_can_show_the_convention(load):
    assert load("from;to;a;b\n1;2;1,234;0,5\n").column("a")[0] == 1.234
    assert load('from,to,a,b\n1,2,"1,234",0.5\n').column("a")[0] == 1234


@pytest.mark.parametrize("cell", ["", "n/a", "abc", "-3", "1_000", "1e999", "#DIV/0!", "1,5,"])
def test_a_bad_cost_is_reported_with_its_line_when_it_is_used(load, cell):
    network = load(f"Title\n\nfrom;to;a;b\n1;2;1;1\n# note\n2;3;{cell};1\n")
    assert network.default_criteria() == ("a", "b")
    assert network.costs("b").integer
    with pytest.raises(mosp.InputError, match=r'net.csv, line 6, arc 1 \(2 -> 3\): "a" is'):
        network.costs("a")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("from,to,c\n", "no arcs"),
        ("a\nb\nc\n", "one column"),
        (CLEAN + "3,4", "line 5: the table has 4 columns, but this row has 2.*cut short"),
        (CLEAN + "3", "line 5.*cut short"),
        ("from,to,c\nBern,Thun,1\nThun,Bern,2\nBe", "line 4.*cut short"),
        ("Bern Thun 1\nThun Bern 2\nBiel Thun", "line 3.*cut short"),
        ("from,to,c\nBern,Thun,1\nThun,Bern,2\nBiel,", "line 4.*cut short"),
        ('from,to,c\n1,2,1.234\n2,3,"1,234"\n', "line 3.*two readings"),
        ("from,to,c\n1,2,3,5\n2,3,4,5\n", "line 2.*decimal comma"),
        ("1 2\n2 3 4\n3 4 5\n4 5 6\n", "line 1"),
        ("from,to,c\n1,2,3\n,3,4\n", 'line 3: the arc has no tail \\("from" is empty'),
        ("from,to,c\n1,2,3\n#N/A,3,4\n", "line 3: the arc has no tail"),
        ('from,to,c\n1,2,"3\n2', "line 2: a double quote is not closed"),
        ("from,to,km\n1,2,5\n\nFrom,To,min\n1,2,7\n", "line 4: it is a header unlike the first"),
        ("from,to,c,c\n1,2,3,4\n", 'two columns are named "c"'),
        ("from,to,u,v\n1,2,3,4\n", "the ends could be.*tail and head"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n", "matrix"),
        ("0 4 2\n4 0 1\n2 1 0\n", "matrix"),
        ("0,1,2,5\n1,1,3,4\n2,2,3,1\n3,3,4,1\n", "number the rows.*tail=2"),
        ('{"nodes": []}', "JSON"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not text"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(load, text, message):
    with pytest.raises(mosp.InputError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("text", "message", "count"),
    [
        (CLEAN + "Total,,16.75,31\n", "line 5: the table ends above", 3),
        (CLEAN + "\nSource: a survey\n", "line 6: the table ends above", 3),
        (CLEAN.replace("\n2,3", "\n#2,3"), "line 3: it begins like a comment", 2),
        ("a,b,1\nfrom,to,c\nx,y,2\n", "line 1: it is left out, since the header", 1),
        ("here,there,km\n1,2,3\n", 'from "here" to "there"', 1),
        ("0,1,2\n1,2,5\n2,3,5\n", "header=True", 3),
        ("Road network 2024\na b 5\n", "line 1.*is read as an arc.*title", 2),
        ("Road network 2024\na b 5\nc d 4\n", "line 1.*is read as an arc.*title", 3),
        ("Instance 3 2024\n1 2 5\n2 3 4\n", "line 1.*is read as an arc.*title", 3),
        ("New York Boston 5\nBoston Troy 4\nTroy Rome 1\nRome Utica 3\n", "left out as a title", 3),
        ("Oslo,Bergen,\na,b,4\nb,c,3\n", 'line 1: "Oslo Bergen" is left out as a title', 2),
        (CLEAN + "Total,all,16.75,31\n", 'line 5: "Total" is read as a node', 4),
        (CLEAN.replace("\n1,2", "\nl,2"), 'line 2: "l" is read as a node', 3),
        ("Source,Target,Type\n1,2,Undirected\n", "one-way arc. Give undirected=True", 1),
        ("here,there\nx,y\ny,z\n", "header=True", 3),
        ("from,to,c\nBern,Thun,1\nthun,Biel,1\n", '"Thun" and "thun" are read as two', 2),
        ("from,to,c\n1,2,1\nNaN,2,1\n", '"NaN" is read as a node', 2),
        ('from,to,c,x\n1,2,1,"5 in\n2,3,1,6 in"\n', "line 2: a quoted cell takes in", 1),
    ],
)
def test_a_guess_is_announced(load, text, message, count):
    with pytest.warns(mosp.MospWarning, match=message):
        assert load(text).num_arcs == count


def test_options_settle_the_layout(load, arcs):
    assert arcs(load("c:p:q\n5:a:b\n", delimiter=":", tail="Q", head="p")) == [("b", "a", 5)]
    assert arcs(load("5,1,2\n6,2,3\n", tail=2, head="3")) == [(1, 2, 5), (2, 3, 6)]
    assert arcs(load("from,to,7\n1,2,3\n", header=False))[0] == ("from", "to", 7)
    assert arcs(load("0,1,2\n1,2,5\n", header=True, tail=1, head=2)) == [(1, 2, 5)]
    assert arcs(load("0,1,2\n1,2,5\n", header=False)) == [(0, 1, 2), (1, 2, 5)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tail": "from"}, "both tail and head"),
        ({"tail": "form", "head": "to"}, 'Did you mean "from"'),
        ({"tail": 0, "head": 1}, "counted from 1 to 4"),
        ({"tail": 1, "head": "from"}, "Name two columns"),
        ({"decimal": ";"}, "decimal is"),
        ({"delimiter": ",,"}, "one character"),
        ({"encoding": "klingon"}, "no encoding"),
        ({"header": "no"}, "true or false"),
        ({"delimeter": ","}, 'Did you mean "delimiter"'),
        ({"format": "cvs"}, 'Did you mean "csv"'),
        ({"names": ["a"]}, "2 columns"),
    ],
)
def test_a_wrong_option_is_refused(load, options, message):
    with pytest.raises(mosp.InputError, match=message):
        load(CLEAN, **options)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("Zürich", "cp1252"), ("Lië Märâ", "cp1252"), ("Москва", "cp1251"), ("Łódź", "cp1250")],
)
def test_a_code_page_is_guessed_aloud_or_given(load, label, encoding):
    data = f"from,to,c\n{label},b,1\n".encode(encoding)
    with pytest.warns(mosp.MospWarning, match=f"read as {encoding}.*give its encoding"):
        assert load(data).nodes[0] == label
    assert load(data, encoding=encoding).nodes[0] == label


def test_one_stray_byte_does_not_spoil_the_other_labels(load):
    with pytest.warns(mosp.MospWarning, match="line 3: a byte"):
        network = load("from,to,c\nZürich,Genève,1\n".encode() + b"Gen\xe8ve,Bern,1\n")
    assert list(network.nodes) == ["Zürich", "Genève", "Bern"]


def test_reading_a_table_imports_no_large_library(cases):
    script = "import sys, mosp; mosp.read(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, cases / "capacity.csv"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "numba", "scipy", "networkx"} & set(loaded)
