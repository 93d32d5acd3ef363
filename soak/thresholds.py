"""Lowers the thresholds at which label setting changes its technique.

Small networks then take the code paths that only large ones choose. This is the one module of the
soak that reaches behind mosp's public names, and it judges nothing.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from random import Random
from typing import Any
from unittest.mock import patch

import numpy as np

Settings = dict[str, Any]

_FAMILY = "algorithms.label_setting."
CHOICES: dict[str, list[Any]] = {
    "algorithms.labels.FIRST_TRY_LABELS": [0, 0, 0, 20],
    _FAMILY + "contraction.LEAST_NODES": [0, 0, 5_000],
    _FAMILY + "preparation.WORK_PER_ARC": [0, 1, 1_000],
    _FAMILY + "hull.LABELS_PER_NODE": [0.1, 1.5, 100],
    _FAMILY + "hull.LEAST_DEPTH": [0, 2, 9],
    _FAMILY + "hull.FEW_STEPS": [0, 24],
    _FAMILY + "hull.GUIDED_SCANS": [0, 1, 100],
    _FAMILY + "cover.ALWAYS_ASKED": [0, 256],
    _FAMILY + "cover.WORK_PER_CALL": [1, 10**6],
    _FAMILY + "bands.search.BATCH_FACTOR": [0.01, 6, 1_000],
    _FAMILY + "bands.search.LEAST_BANDS": [1, 8, 40],
    _FAMILY + "bands.search.WORK_PER_SWEEP": [1_000, 10**7, 10**7],
    _FAMILY + "bands.search.WORK_WORTH_A_THREAD": [1, 1, 10**5],
    _FAMILY + "bands.search.MOST_IN_BATCH": [2, 30, 2**13, 2**13],
    _FAMILY + "bands.search.FIRST_BATCH_ROWS": [16, 1024],
    _FAMILY + "bands.search.LEAST_LOOSE_BYTES": [-(2**40), 0, 2**18],
    _FAMILY + "bands.front.HEADROOM": [0, 4],
    _FAMILY + "bands.search.MOST_KEY": [
        {np.int32: most, np.int64: 2**62 - 1} for most in (60, 2**30 - 1, 2**30 - 1)
    ],
}


def draw(rng: Random) -> Settings:
    """A value for each threshold, by its dotted name."""
    return {name: rng.choice(values) for name, values in CHOICES.items()}


@contextmanager
def lowered(settings: Settings) -> Iterator[None]:
    with ExitStack() as stack:
        for name, value in settings.items():
            stack.enter_context(patch(name, value))
        yield
