"""How long reading takes: New York in yardsticks, and each format at ten times the arcs.

python benchmarks/reading.py DATA [ROW ...]

Every network that is read is checked against the arcs that were written.
"""

import gzip
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
from scipy.sparse import csr_array
from yardstick import median_seconds, peak_memory, yardstick

import mosp

NEW_YORK_TARGET = 20
GROWTH_TARGET = 15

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


def rows(arcs: np.ndarray, _: Path) -> Work:
    named = [(f"n{tail}", f"n{head}", cost) for tail, head, cost in arcs.tolist()]
    return partial(mosp.Network.from_arcs, named, ["cost"])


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
ROWS: dict[str, tuple[int, Callable[[np.ndarray, Path], Work]]] = {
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
    "from_arcs": (20_000, rows),
    "from_pandas": (200_000, frame),
    "from_networkx": (10_000, graph),
    "from_scipy": (200_000, matrix),
}
"""The smaller number of arcs, and what prepares the work for a list of arcs."""


def check(network: mosp.Network, arcs: np.ndarray) -> None:
    labels = np.array([int(str(label).strip("nOrt ")) for label in network.nodes])
    found = labels[network.tails], labels[network.heads], network.column(network.columns[0])
    if not np.array_equal(np.column_stack(found), arcs):
        raise SystemExit(f"Wrong arcs in {network}")


def mean_seconds(work: Work, repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        work()
    return (time.perf_counter() - start) / repeats


def growth(name: str, folder: Path) -> bool:
    count, prepare = ROWS[name]
    works = []
    for arcs in (ring(count), ring(10 * count)):
        works.append(prepare(arcs, folder / f"{name}-{len(arcs)}"))
        check(works[-1](), arcs)
    # A machine's speed drifts, so the two sizes take turns, each for about equally long.
    turns = [(mean_seconds(works[0], 5), mean_seconds(works[1], 1)) for _ in range(3)]
    seconds = np.min(turns, axis=0)
    ratio, each = seconds[1] / seconds[0], 1e6 * seconds[1] / (10 * count)
    print(
        f"{name:16} {10 * count:>9,} arcs, {each:6.2f} µs each: {ratio:4.1f} times a tenth's time "
        f"(at most {GROWTH_TARGET})"
    )
    return ratio <= GROWTH_TARGET


def new_york(data: Path) -> bool:
    files = [data / "roads" / f"USA-road-{kind}.NY.gr.gz" for kind in "dt"]
    roads = mosp.read(*files)
    for file, name in zip(files, roads.columns, strict=True):
        arcs = np.loadtxt(file, dtype=np.int64, comments=("c", "p"), usecols=(1, 2, 3))
        check(mosp.Network(roads.nodes, roads.tails, roads.heads, {"": roads.column(name)}), arcs)
    ratio = median_seconds(partial(mosp.read, *files), repeats=5) / yardstick(data)
    print(f"Both New York files: {ratio:.1f} yardsticks (at most {NEW_YORK_TARGET})")
    return ratio <= NEW_YORK_TARGET


def main(data: Path, names: Iterable[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        met = [new_york(data) if n == "new-york" else growth(n, Path(folder)) for n in names]
    print(f"Peak memory: {peak_memory() / 2**20:,.0f} MiB")
    raise SystemExit(0 if all(met) else "A target was missed.")


if __name__ == "__main__":
    known = ["new-york", *ROWS]
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(known):
        raise SystemExit(f"{__doc__}\nRows: {' '.join(known)}")
    main(Path(sys.argv[1]), sys.argv[2:] or known)
