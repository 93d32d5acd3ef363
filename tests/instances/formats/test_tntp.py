import gzip
import random
import warnings

import pytest

import mosp

METADATA = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 5
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 4
<END OF METADATA>

"""
HEADER = "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n"
LINKS = """\t1\t2\t900\t1\t1.5\t;
\t2\t4\t900\t1\t1.5\t;
\t1\t3\t500\t4\t2\t;
\t3\t4\t700\t4\t2\t;
"""
CLEAN = METADATA + HEADER + LINKS


@pytest.fixture
def read(tmp_path):
    def read_text(text, name="net.tntp", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return mosp.read(tmp_path / name, **options)

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\t", "  "),
        CLEAN.replace("\t", " \t ").replace("\n", " \t\r\n"),
        CLEAN.replace("\t;", ";"),
        CLEAN.replace(";", ""),
        CLEAN.replace("2\t;", "2"),
        CLEAN.replace("1.5\t;", "1.5E+000\t; ~ a remark\n~ another"),
        CLEAN.lower(),
        CLEAN.replace("NODES> 5", "NODES> 3"),
        CLEAN.replace("<END OF METADATA>\n\n", "<END OF METADATA> "),
        METADATA + LINKS,
        METADATA
        + "~ \tInit node \tTerm node \tCapacity (veh/h)\tLength\tFree Flow Time\t;\n"
        + LINKS,
        METADATA + "~ Tail Head Capacity Length (ft) Free Flow Time B Power ;\n" + LINKS,
        HEADER + LINKS,
        LINKS,
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
    ids=range(17),
)
def test_ragged_files_read_alike_whatever_their_name(read, text):
    network = read(text, "links.txt")
    assert network.columns == ("capacity", "length", "free_flow_time")
    assert network.nodes.take(network.tails) == [1, 2, 1, 3]
    assert network.nodes.take(network.heads) == [2, 4, 3, 4]
    assert network.column("free_flow_time").tolist() == [1.5, 1.5, 2, 2]


def test_a_header_names_the_columns_in_its_own_order(read):
    network = read(METADATA + "~\tfrom\tto\tlength\tcapacity\tWalking time\n" + LINKS)
    assert network.columns == ("length", "capacity", "walking_time")
    assert network.column("length")[0] == 900


def test_node_numbers_may_be_far_above_the_declared_count(read):
    assert read(CLEAN.replace("\t4\t900", "\t2146237932\t900")).nodes[-1] == 2146237932


def test_a_declared_node_without_links_is_known_but_out_of_reach(read):
    assert mosp.solve(read(CLEAN), mosp.MaxCapacity(1, 5)).status == "infeasible"


@pytest.mark.parametrize(
    "problem",
    [
        mosp.MaxCapacity(1, 4),
        mosp.Quickest(1, 4, sigma=1),
        mosp.ReliableFastest(1, 4, time="length", failure_rate="capacity"),
        mosp.DisjointPaths([(1, 4)], time="length"),
        mosp.DisjointPaths([(1, 4), (1, 2), (2, 4)], time="length", disjoint="arcs"),
    ],
)
def test_no_method_passes_through_a_zone(read, problem):
    network = read(CLEAN)
    assert network.zones == {1, 2}
    for method in [*mosp.methods(problem), "enumerate"]:
        assert mosp.solve(network, problem, method).path.nodes == (1, 3, 4)


def test_criteria_must_be_named(read):
    with pytest.raises(mosp.InputError, match="Choose from: capacity, length, free_flow_time"):
        mosp.solve(read(CLEAN), mosp.Pareto(1, 4))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("LINKS> 4", "LINKS> 3"), "declares 3 links, but holds 4"),
        (CLEAN.replace("<FIRST THRU NODE> 3\n", ""), "<FIRST THRU NODE> 3"),
        (CLEAN[:-3], "no line end"),
    ],
)
def test_a_doubtful_file_is_read_with_a_warning(read, text, words):
    with pytest.warns(mosp.MospWarning, match=words):
        assert read(text).num_arcs == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("LINKS> 4", "LINKS> 5"), "cut short"),
        (CLEAN[:-7], "line 11: it has 3 values"),
        (CLEAN.replace("500", "lots"), 'line 10: "lots" is not a number'),
        (CLEAN.replace("500", "-500"), r"line 10, arc 2 \(1 -> 3\).*cannot be negative"),
        (CLEAN.replace("\t3\t4", "\t3.5\t4"), "line 11: 3.5 is no node"),
        (CLEAN.replace(";\n\t2", "; 2"), "line 8: .*one link a line"),
        (CLEAN.replace("NODES> 5", "NODES> 1000000000000"), "the limit is"),
        (CLEAN.replace("NODES> 5", "NODES> five"), "line 2: .*not a count"),
        (CLEAN.replace("\tcapacity", ""), "line 7: the header names"),
        ("<END OF METADATA>\n", "no links"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 10.0;\n", "file of trips"),
        ("Node\tX\tY\t;\n1\t0\t0\t;\n", "file of node places"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, words):
    with pytest.raises(mosp.InputError, match=words):
        mosp.solve(read(text), mosp.MaxCapacity(1, 4))


def test_damage_gives_a_network_or_an_input_error(read):
    outcomes = set()
    for seed in range(400):
        rng, text = random.Random(seed), CLEAN
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            noise = rng.choice(
                ["", "\n", ";", "~", "<", "-", " nan ", " inf ", "9" * 30, "é", "\t"]
            )
            text = text[:at] + noise + text[at + rng.randint(0, 9) :]
        with warnings.catch_warnings(action="ignore", category=mosp.MospWarning):
            try:
                outcomes.add(type(read(text, format="tntp")))
            except mosp.InputError as error:
                outcomes.add(type(error))
    assert outcomes == {mosp.Network, mosp.InputError}
