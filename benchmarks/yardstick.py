"""The unit of all timings: one full SciPy Dijkstra tree on the New York distances."""

import gzip
import resource
import statistics
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    """The median time of `work`, after one untimed call."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def matrix(tails: np.ndarray, heads: np.ndarray, lengths: np.ndarray) -> csr_array:
    """The sparse matrix of a network, with the shortest of any parallel arcs."""
    size = int(max(tails.max(), heads.max())) + 1
    order = np.argsort(lengths, kind="stable")
    _, firsts = np.unique((tails.astype(np.int64) * size + heads)[order], return_index=True)
    kept = order[firsts]
    ends = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
    return csr_array((lengths[kept].astype(float), ends), shape=(size, size))


@cache
def _new_york(data: Path) -> csr_array:
    with gzip.open(data / "roads" / "USA-road-d.NY.gr.gz", "rt") as file:
        arcs = np.loadtxt(file, dtype=np.int64, comments=("c", "p"), usecols=(1, 2, 3))
    return matrix(arcs[:, 0] - 1, arcs[:, 1] - 1, arcs[:, 2])


def yardstick(data: Path) -> float:
    """The yardstick in seconds, measured now, from a prebuilt matrix."""
    roads = _new_york(Path(data))
    return median_seconds(lambda: dijkstra(roads, indices=0), repeats=9)


def peak_memory() -> int:
    """The most bytes that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
