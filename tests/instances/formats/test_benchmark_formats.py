import bz2
import gzip
import io
import lzma
import zipfile

import pytest

import mosp

pytestmark = pytest.mark.filterwarnings("error::mosp.MospWarning")

DIMACS = "c roads\np sp 4 3\na 1 2 5\nc between\na 2 3 7\na 1 3 20\n"
ARCS = [(1, 2, 5), (2, 3, 7), (1, 3, 20)]
ORLIB = "3 3 1\n0\n9\n1\n2\n4\n1 2 5 1\n2 3 4 2\n1 3 20 3\n"


def zipped(*members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, member in enumerate(members):
            archive.writestr(f"file{number}", member)
    return packed.getvalue()


def chain(count, changes=()):
    """A file long enough to be read by the fast way, with some of its lines replaced."""
    lines = [f"a {k} {k + 1} {k % 97}" for k in range(1, count + 1)]
    for position, line in dict(changes).items():
        lines[position] = line
    return f"p sp {count + 1} {count}\n" + "\n".join(lines) + "\n"


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped])
def test_format_and_compression_are_found_from_the_content(load, arcs, pack):
    network = load(pack(DIMACS.encode()), "time.csv")
    assert (network.format, network.columns, arcs(network)) == ("dimacs", ("time",), ARCS)
    assert list(network.nodes) == [1, 2, 3, 4]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_a_cut_archive_is_refused(load, pack):
    with pytest.raises(mosp.InputError, match="cut short or damaged"):
        load(pack(DIMACS.encode())[:-9])


def test_an_archive_of_several_files_is_refused(load):
    with pytest.raises(mosp.InputError, match="holds 2 files"):
        load(zipped(DIMACS, DIMACS))


def test_the_column_takes_the_name_without_its_suffixes(load):
    assert load(DIMACS, "USA-road-d.NY.gr.gz").columns == ("USA-road-d.NY",)


def test_dimacs_may_count_from_zero_and_carry_several_costs(load, arcs):
    network = load("p sp 3 2\r\n a\t0 1 5 0.5\r\n\r\na 1 2 7 1e1\r\n", "n.gr")
    assert (network.columns, list(network.nodes)) == (("n_1", "n_2"), [0, 1, 2])
    assert arcs(network) == [(0, 1, 5, 0.5), (1, 2, 7, 10)]


def test_a_long_file_keeps_its_values_and_line_numbers(load, arcs):
    network = load(chain(30_000, {20_000: "c note\na 1 2 -4.5"}), "t.gr")
    expected = [(k, k + 1, k % 97) for k in range(1, 30_001)]
    expected[20_000] = (1, 2, -4.5)
    assert arcs(network) == expected
    with pytest.raises(mosp.InputError, match="line 20003, arc 20000"):
        network.costs("t")
    assert "line 30002" in network.locate(29_999, "t")


@pytest.mark.parametrize(
    "changes",
    [
        {15_000: "a 1 2", 15_001: "a 1 2 3 4"},
        {15_000: "a 1 2\n3"},
        {15_000: "a 1 2 99999999999999999999"},
        {15_000: "a 1 2 3x"},
        {15_000: "a 1 40000 3"},
        {15_000: "a 1.5 2 3"},
        {15_000: "e 1 2 3"},
    ],
)
def test_a_damaged_line_deep_in_a_file_is_named(load, changes):
    with pytest.raises(mosp.InputError, match="line 15002"):
        load(chain(30_000, changes))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIMACS.removesuffix("a 1 3 20\n"), "declares 3.*holds 2.*cut short"),
        (DIMACS + "a 1 4 1\n", "too many"),
        (DIMACS.replace("p sp 4 3\n", ""), "no line"),
        (DIMACS.replace("p sp", "p max"), 'must be "p sp NODES ARCS"'),
        ("p sp 2 2\na 0 1 1\na 1 2 1\n", "line 3: there is no node 2"),
        ("p aux sp co 1\nv 1 0 0\n", "coordinates only"),
        (ORLIB[:-5], "OR-Library.*cut short"),
        ("3 1 3\n0 0 0\n9 9 9\n0 0 0\n", "OR-Library.*cut short"),
        (ORLIB.replace("\n0\n", "\n2\n"), "line 2.*lower limit 2"),
        (ORLIB.replace("1 3 20", "1 4 20"), "line 9: there is no node 4"),
    ],
)
def test_a_broken_benchmark_file_is_refused(load, text, message):
    with pytest.raises(mosp.InputError, match=message):
        load(text, "net.txt")


def test_a_cut_within_the_last_number_is_doubted(load):
    with pytest.warns(mosp.MospWarning, match="no line end"):
        load(DIMACS[:-2])


def test_coordinates_go_with_their_network(save):
    places = "c TIGER\np aux sp co 4\n" + "".join(f"v {k} -7350000{k} 41000000\n" for k in "4321")
    network = mosp.read(save(places, "n.co"), save(DIMACS, "n.gr"), names=["time"])
    assert network.geometry.xy[0].tolist() == [-73.500001, 41]
    assert network.index_of(mosp.Point(-73.500003, 41)) == 2
    with pytest.raises(mosp.InputError, match="node 2 has no place"):
        mosp.read(save(DIMACS, "n.gr"), save(places.replace("v 2", "v 1"), "n.co"))


def test_files_of_any_formats_are_joined_by_their_arcs(save, arcs):
    table = save("to,from,toll\n2,1,0\n3,2,1\n3,1,2\n")
    network = mosp.read(save(DIMACS, "a.gr"), table, names=["km", "fee"], undirected=True)
    assert arcs(network)[2:4] == [(1, 3, 20, 2), (2, 1, 5, 0)]
    assert "net.csv, line 4" in network.locate(5, "fee")


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (DIMACS.replace("a 2 3", "a 3 2"), r"b.gr, line 5, arc 1 \(3 -> 2\) differs from .*a.gr"),
        ("p sp 4 1\na 1 2 5\n", "it has 1 arcs, but .*a.gr has 3"),
        ("from,to,c\n1,2,0\n2,9,0\n1,3,0\n", "differs"),
        ("from,to,a\n1,2,0\n2,3,0\n1,3,0\n", 'Two files have a column "a"'),
    ],
)
def test_files_that_do_not_match_are_refused(save, other, message):
    with pytest.raises(mosp.InputError, match=message):
        mosp.read(save(DIMACS, "a.gr"), save(other, "b.gr"))


def test_node_uses_are_paid_once_on_a_path_the_sources_too(load):
    network = load(ORLIB)
    assert network.default_problem == mosp.Constrained(
        1, 3, minimize="cost", limits={"resource1": 9}
    )
    # 1-2-3 uses 1 + 2 + 4 at its nodes and 1 + 2 on its arcs; 1-3 uses 1 + 4 and 3.
    uses = network.column("resource1")
    assert (uses[0] + uses[1], uses[2]) == (10, 8)
    assert mosp.solve(network, network.default_problem, "enumerate").objective == 20


def test_the_default_problem_follows_renamed_columns(load):
    problem = load(ORLIB, names=["price", "fuel"]).default_problem
    assert (problem.minimize, problem.limits) == ("price", {"fuel": 9})


def test_an_edge_list_is_not_taken_for_an_or_library_file(load):
    assert load("1 2 3\n2 3 3\n3 4 1\n4 1 1\n", "net.txt").format == "csv"
    assert load("1 2 3\n# three more\n2 3 3\n# a note of five words\n", "n.txt").format == "csv"


@pytest.mark.parametrize("path", ["missing.csv", ".", "a\0b", 7, ["a.csv"]])
def test_what_is_no_file_is_refused(path):
    with pytest.raises(mosp.InputError):
        mosp.read(path)


def test_every_public_network_reads(data):
    files = [*data.glob("rcsp/*.txt"), *data.glob("tntp/*.tntp"), *data.glob("terrain/*.asc")]
    assert {mosp.read(file).format for file in files} == {"orlib", "tntp", "esri-ascii"}
    roads = mosp.read(*sorted(data.glob("roads/USA-*.gz")), names=["distance", "time"])
    assert (roads.num_nodes, roads.num_arcs, roads.geometry.crs) == (264_346, 733_846, "EPSG:4326")
