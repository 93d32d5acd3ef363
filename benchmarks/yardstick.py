"""How time and memory are measured. The unit is one full SciPy Dijkstra tree on New York."""

import gzip
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    """What the call returns, and its seconds by the wall clock."""
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    """The median time of `work`, after one untimed call."""
    work()
    return statistics.median(timed(work)[1] for _ in range(repeats))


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


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    """Make the call in a new process, whose peak memory is its own."""
    with ProcessPoolExecutor(1, mp_context=get_context("forkserver")) as pool:
        return pool.submit(work, *arguments).result()
