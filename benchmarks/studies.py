"""What a study adds to its runs: 2,000 tiny ones, each confirmed by another method.

python benchmarks/studies.py
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from rows import Figure, check, main, named
from yardstick import timed

import mosp
from mosp import catalog

INSTANCES, RUNS = 20, 2000


def tiny_runs() -> Iterator[Figure]:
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
            runs, seconds = timed(study.run, store)
        resumed = timed(study.run, store)[1]
    check((runs["verdict"] == "agree").sum() == RUNS, runs["verdict"].value_counts())
    check(loads.call_count >= INSTANCES, "the count of instances that were made")
    solving = f"{runs['seconds'].sum():.2g} s of it is solving"
    name = f"A study of {RUNS:,} tiny runs on {INSTANCES} instances"
    yield Figure(name, seconds, 60, "s", note=solving)
    yield Figure("Each instance is made", loads.call_count / INSTANCES, 1, "times")
    yield Figure("The same study, with nothing left to do", resumed, unit="s")


if __name__ == "__main__":
    main(__doc__, named(tiny_runs))
