"""What a study adds to its runs: 2,000 tiny ones, and how often each instance is made.

    python benchmarks/studies.py

It needs no data, and exits 1 if an answer is not confirmed or a target is missed.
"""

import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import mosp
from mosp import catalog

INSTANCES, RUNS, MOST_SECONDS = 20, 2000, 60


def main() -> int:
    study = mosp.Study(
        {
            "generate": "terrain",
            "rows": 5,
            "cols": 5,
            "seed": range(INSTANCES),
            "queries": {"random": 50},
        },
        "compromise",
        ["dijkstra", "labels"],
    )
    # The kernels are compiled beforehand, which happens once for each installation.
    for method in ("dijkstra", "labels"):
        mosp.solve(mosp.terrain_grid(5, 5), mosp.Compromise((0, 0), (4, 4)), method)
    load = mock.patch.object(catalog.Source, "load", autospec=True, side_effect=catalog.Source.load)
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "runs.sqlite")
        with load as loads:
            start = time.perf_counter()
            runs = study.run(store)
            seconds = time.perf_counter() - start
        start = time.perf_counter()
        study.run(store)
        resumed = time.perf_counter() - start
    agreed = int((runs["verdict"] == "agree").sum())
    print(f"{len(runs):,} runs in {seconds:.1f} s (target {MOST_SECONDS} s); {agreed:,} agree")
    print(f"{1000 * seconds / len(runs):.1f} ms a run, {1000 * runs['seconds'].mean():.1f} solving")
    print(f"{INSTANCES} instances, made {loads.call_count} times in all; workers are sent a copy")
    print(f"The same command, with nothing left to do: {resumed:.1f} s")
    return not (agreed == RUNS and seconds < MOST_SECONDS and loads.call_count == INSTANCES)


if __name__ == "__main__":
    sys.exit(main())
