"""Every parser answers a damaged file with a network or an InputError, and a bomb quickly."""

import gzip
import io
import subprocess
import sys
import zipfile
import zlib
from functools import cache

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mosp
from instances.formats.reading import FORMATS

TEXTS = {
    "csv": 'Roads\nfrom,to,km,note\n1,2,3.5,"a, b"\n# so\n2,3,4,gamma(shape=2, rate=1)\n1,3,9,x\n',
    "semicolons": "a;b;1.234,5\nb;Zürich;2,5\n\nTotal;;3\n",
    "spaces": "# u v w\n1 2 3\n2 3 4\n3 4 5\n",
    "edge list": "1 2 {'w': 3}\n2 3 {}\n",
    "dimacs": 'c columns ["a", "b"]\np sp 3 3\na 1 2 5 1\na 2 3 7 1\na 1 3 20 1\n',
    "orlib": "3 2 2\n0 0\n9 9\n1 0\n2 0\n4 0\n1 2 5 1 1\n2 3 4 2 1\n",
    "tntp": "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
    "~ init_node term_node capacity length ;\n1 2 10 1.5 ;\n2 3 20 2 ;\n",
    "esri-ascii": "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9\n"
    "1 2 3\n4 -9 6\n",
}
BINARIES = ["queues", "graphml", "own graphml", "grid graphml", "gzip", "zip", "npy"]
BINARIES += ["excel", "excel sheet", "geotiff"]
SPLINTERS = [*b"0 -1 nan inf 1e999 99999999999999999999999 499999999 0.5 \xff \xc2\xb2".split()]
SPLINTERS += [bytes([byte]) for byte in b"\0\n\r\t ,;\"'#()<>&[]{}="] + [b"", b"9" * 5000]

edits = st.tuples(
    st.integers(0, 10**6),
    st.sampled_from([0, 0, 1, 1, 2, 5, 20, 10**6]),
    st.sampled_from(SPLINTERS) | st.binary(max_size=2),
)


@cache
def plain_workbook():
    book, plain = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    for row in (["from", "to", "km"], [1, 2, 3.5], ["a", 2, "4,5"]):
        book.active.append(row)
    book.save(plain)
    return plain.getvalue()


def workbook(change=bytes):
    """A workbook whose sheet has been through `change`."""
    plain, packed = io.BytesIO(plain_workbook()), io.BytesIO()
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            if "docProps" not in name and "theme" not in name:
                content = (change if "sheet1" in name else bytes)(old.read(name))
                new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def valid(kind, cases, path):
    match kind:
        case "queues":
            return (cases / "queues.toml").read_bytes()
        case "gzip":
            return gzip.compress(TEXTS["dimacs"].encode(), mtime=0)
        case "excel" | "excel sheet":
            return workbook()
        case "zip":
            with zipfile.ZipFile(path, "w") as archive:
                archive.writestr(zipfile.ZipInfo("a"), TEXTS["orlib"], zipfile.ZIP_DEFLATED)
        case "graphml":
            graph = nx.MultiGraph([(1, 2, {"km": 1.5, "open": True})], crs="epsg:4326")
            graph.add_node(1, x=1, y=2)
            nx.write_graphml(graph, path)
        case "own graphml":
            rows = [((1, "a"), 2, 1.5, [1]), (2, "b", 2, "x")]
            mosp.Network.from_arcs(rows, ["a", "b"], zones=[2]).write(path, format="graphml")
        case "grid graphml":
            mosp.terrain_grid(rows=1, cols=2).write(path, format="graphml")
        case "npy":
            with path.open("wb") as file:
                np.save(file, np.ones((2, 3)))
        case "geotiff":
            rasterio = pytest.importorskip("rasterio")
            place = rasterio.Affine(30, 0, 0, 0, -30, 60)
            with rasterio.open(path, "w", "GTiff", 3, 2, 1, None, place, "uint8") as file:
                file.write(np.ones((1, 2, 3), dtype="uint8"))
        case _:
            return TEXTS[kind].encode()
    return path.read_bytes()


@pytest.mark.filterwarnings("ignore::mosp.MospWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", [*TEXTS, *BINARIES])
def test_a_damaged_file_gives_a_network_or_an_input_error(save, cases, kind):
    whole = valid(kind, cases, save(b"", "whole"))
    format = mosp.read(save(whole, "whole")).format
    assert format in FORMATS

    @settings(max_examples=100)
    @given(st.lists(edits, min_size=1, max_size=3), st.sampled_from([None, format]))
    def check(changes, stated):
        def damage(data):
            for position, length, splinter in changes:
                start = position % (len(data) + 1)
                data = data[:start] + splinter + data[start + length :]
            return data

        path = save(workbook(damage) if kind == "excel sheet" else damage(whole), "damaged")
        try:
            network = mosp.read(path, format=stated)
        except mosp.InputError as error:
            assert "damaged" in str(error)
            return
        ends = np.concatenate([network.tails, network.heads])
        assert ((ends >= 0) & (ends < network.num_nodes)).all()
        assert all(len(network.column(name)) == network.num_arcs for name in network.columns)

    check()


@cache
def endless():
    """16 GiB of arcs, as 1,024 gzip members."""
    return gzip.compress(b"p sp 2 2\n") + gzip.compress(b"a 1 2 3\n" * 2**21, 6) * 1024


def entities():
    levels = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(12))
    return f'<!DOCTYPE graphml [<!ENTITY e0 "x">{levels}]><graphml>&e12;</graphml>'


def swollen_sheet():
    packed = io.BytesIO(workbook())
    with (
        zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=zlib.Z_BEST_SPEED) as book,
        book.open("xl/sharedStrings2.xml", "w") as part,
    ):
        part.writelines([b" " * 2**20] * 160)
    return packed.getvalue()


BOMBS = {
    "dimacs nodes": lambda: "p sp 1000000000000 1\na 1 2 3\n",
    "dimacs arcs": lambda: "p sp 2 1000000000000\na 1 2 3\n",
    "orlib": lambda: "1000000000000 1 1\n0\n9\n",
    "tntp": lambda: TEXTS["tntp"].replace("NODES> 3", "NODES> 1000000000000"),
    "raster": lambda: TEXTS["esri-ascii"].replace("ncols 3", "ncols 1000000000000"),
    "columns": lambda: "from,to" + ",c" * 10**5 + "\n1,2\n",
    "endless": endless,
    "endless within": lambda: gzip.compress(endless(), 1),
    "entities": entities,
    "far cell": lambda: workbook(lambda sheet: sheet.replace(b'r="C3"', b'r="XFD1048576"')),
    "swollen sheet": swollen_sheet,
}

CAPPED = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
import mosp
for path in sys.argv[1:]:
    try:
        print(mosp.read(path))
    except mosp.InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_bombs_are_refused_with_their_limit_under_a_cap_on_time_and_memory(save):
    paths = [save(make(), name) for name, make in BOMBS.items()]
    run = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    for path, message in zip(paths, run.stdout.splitlines(), strict=True):
        assert message.startswith(str(path)) and "limit" in message.removeprefix(str(path))
