"""How long reading takes: New York in yardsticks, and each format at ten times the arcs.

python benchmarks/reading.py DATA [ROW ...]

Every network that is read is checked against the arcs that were written.
"""

import gzip
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
from public_data import new_york_files
from rows import Figure, check, main, named
from scipy.sparse import csr_array
from yardstick import median_seconds, timed

import mosp

Work = Callable[[], mosp.Network]


def ring(count: int) -> np.ndarray:
    """Rows (tail, head, cost): four arcs from each node to its next ones, in sorted order."""
    tails = np.repeat(np.arange(count // 4), 4)
    heads = np.sort(((tails + np.arange(count) % 4 + 1) % (count // 4)).reshape(-1, 4)).ravel()
    return np.column_stack([tails + 1, heads + 1, np.random.default_rng(1).integers(1, 999, count)])


def text(header: str, line: str, arcs: np.ndarray, path: Path, opener: Callable = open) -> Work:
    nodes = len(arcs) // 4
    with opener(path, "wt") as file:
        file.write(header.format(nodes=nodes, arcs=len(arcs), uses="0\n" * nodes))
        file.writelines(line.format(*row) for row in arcs.tolist())
    return partial(mosp.read, path)


def graphml(arcs: np.ndarray, path: Path) -> Work:
    arrays(arcs, path)().write(path, format="graphml")
    return partial(mosp.read, path)


def excel(arcs: np.ndarray, path: Path) -> Work:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [["from", "to", "cost"], *arcs.tolist()]:
        sheet.append(row)
    book.save(path)
    return partial(mosp.read, path)


def arrays(arcs: np.ndarray, _: Path) -> Work:
    tails, heads, costs = arcs.T.copy()
    return partial(mosp.Network.from_arrays, tails, heads, {"cost": costs})


def tuples(arcs: np.ndarray, _: Path) -> Work:
    rows = [(f"n{tail}", f"n{head}", cost) for tail, head, cost in arcs.tolist()]
    return partial(mosp.Network.from_arcs, rows, ["cost"])


def frame(arcs: np.ndarray, _: Path) -> Work:
    return partial(mosp.Network.from_pandas, pd.DataFrame(arcs, columns=["from", "to", "cost"]))


def graph(arcs: np.ndarray, _: Path) -> Work:
    edges = [(tail, head, {"cost": cost}) for tail, head, cost in arcs.tolist()]
    built = nx.empty_graph(range(1, len(arcs) // 4 + 1), nx.MultiDiGraph)
    built.add_edges_from(edges)
    return partial(mosp.Network.from_networkx, built)


def matrix(arcs: np.ndarray, _: Path) -> Work:
    return partial(mosp.Network.from_scipy, csr_array((arcs[:, 2], tuple(arcs[:, :2].T))))


DIMACS = "p sp {nodes} {arcs}\n", "a {} {} {}\n"
FORMATS: dict[str, tuple[int, Callable[[np.ndarray, Path], Work]]] = {
    "dimacs": (100_000, partial(text, *DIMACS)),
    "dimacs-gzip": (40_000, partial(text, *DIMACS, opener=partial(gzip.open, compresslevel=1))),
    "dimacs-decimals": (20_000, partial(text, DIMACS[0], "a {} {} {}.0\n")),
    "orlib": (20_000, partial(text, "{nodes} {arcs} 1\n0\n9\n{uses}", "{} {} {} 1\n")),
    "tntp": (20_000, partial(text, "<NUMBER OF LINKS> {arcs}\n", "\t{}\t{}\t{}\t1\t;\n")),
    "csv": (20_000, partial(text, "from,to,cost\n", "{},{},{}\n")),
    "csv-german": (10_000, partial(text, "von;nach;km\n", '"Ort {}";"Ort {}";{},0\n')),
    "edge-list": (20_000, partial(text, "", "{} {} {}\n")),
    "excel": (4_000, excel),
    "graphml": (4_000, graphml),
    "from_arrays": (200_000, arrays),
    "from_arcs": (20_000, tuples),
    "from_pandas": (200_000, frame),
    "from_networkx": (10_000, graph),
    "from_scipy": (200_000, matrix),
}
"""The smaller number of arcs, and what prepares the work for a list of arcs."""


def holds(network: mosp.Network, column: str, arcs: np.ndarray) -> bool:
    labels = np.array([int(str(label).strip("nOrt ")) for label in network.nodes])
    found = labels[network.tails], labels[network.heads], network.column(column)
    return np.array_equal(np.column_stack(found), arcs)


def mean_seconds(work: Work, repeats: int) -> float:
    return sum(timed(work)[1] for _ in range(repeats)) / repeats


def growth(name: str) -> Iterator[Figure]:
    count, prepare = FORMATS[name]
    works = []
    with tempfile.TemporaryDirectory() as folder:
        for arcs in (ring(count), ring(10 * count)):
            works.append(prepare(arcs, Path(folder, f"{name}-{len(arcs)}")))
            network = works[-1]()
            check(holds(network, network.columns[0], arcs), network)
        # A machine's speed drifts, so the two sizes take turns, each for about equally long.
        turns = [(mean_seconds(works[0], 5), mean_seconds(works[1], 1)) for _ in range(3)]
    small, large = np.min(turns, axis=0)
    yield Figure(f"{name}, one arc of {len(arcs):,}", 1e6 * large / len(arcs), unit="µs")
    yield Figure(f"{name}, ten times the arcs", large / small, 15, "times the time")


def formats() -> Iterator[Figure]:
    """All in one process. In a new one, only the larger size would pay for fresh memory."""
    for name in FORMATS:
        yield from growth(name)


def new_york(data: Path) -> Iterator[Figure]:
    files = new_york_files(data)
    roads = mosp.read(*files)
    for file, name in zip(files, roads.columns, strict=True):
        arcs = np.loadtxt(file, dtype=np.int64, comments=("c", "p"), usecols=(1, 2, 3))
        check(holds(roads, name, arcs), file)
    yield Figure("Both New York files", median_seconds(partial(mosp.read, *files), repeats=5), 20)


if __name__ == "__main__":
    main(__doc__, named(new_york, formats))
