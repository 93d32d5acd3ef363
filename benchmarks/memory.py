"""The memory that one query takes, on Linux. It runs against any release of mosp.

python benchmarks/memory.py DATA NETWORK EPSILON

Prints the megabytes that the query adds to the resident memory at its peak, with the kernels loaded
and the network prepared, and then the peak of the whole process.
"""

import copy
import ctypes
import gc
import re
import sys
from pathlib import Path

from workloads import WORKLOADS

import mosp


def megabytes(field: str) -> float:
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found
    return int(found[1]) * 1024 / 1e6


def measure(network: mosp.Network, problem: mosp.Pareto) -> tuple[float, float]:
    # A copy shares no preparation and no work arrays, so this only loads the kernels.
    mosp.solve(copy.copy(network), problem, threads=2)
    mosp.solve_many(network, [mosp.Pareto(problem.source, problem.source)] * 2, threads=1)
    gc.collect()
    # Memory that is free but still resident would hide what the query takes.
    ctypes.CDLL(None).malloc_trim(0)
    earlier = megabytes("VmHWM")
    Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    mosp.solve(network, problem, threads=2)
    peak = megabytes("VmHWM")
    return peak - before, max(peak, earlier)


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[2] not in WORKLOADS:
        raise SystemExit(f"{__doc__}\nNetworks: {', '.join(WORKLOADS)}")
    work = WORKLOADS[sys.argv[2]]
    question = mosp.Pareto(work.source, work.target, epsilon=float(sys.argv[3]))
    print(*(f"{each:.1f}" for each in measure(work.network(Path(sys.argv[1])), question)))
