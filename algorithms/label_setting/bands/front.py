"""A large front or ε-front from a search in bands."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.label_setting.bands.search import MOST_KEY, BandSearch, GivenUp, TooNarrow
from algorithms.label_setting.bands.sweep_kernel import MADE, SETTLED
from algorithms.label_setting.cover import Floor, thinned
from algorithms.label_setting.found import Found, Walks
from algorithms.label_setting.label_search import LabelSearch
from instances.base.run import LimitReached
from instances.base.status import Status
from instances.network.costs import Costs

MERGING_PARTS = {3: 0.55, 4: 0.5, 5: 0.42}
"""The part of ε that merging may use, by criteria. The rest lets one path stand for several at the
target, and the more criteria there are, the more points a smaller rest costs."""
HEADROOM = 4
"""Keys of 32 bits are tried if they hold this many times the range of the extremes."""


def in_bands(
    search: LabelSearch,
    limits: Sequence[int],
    share: float,
    columns: Sequence[Costs],
    patience: float = math.inf,
) -> Found | None:
    """The front within `limits`, or paths that cover it within 1 + `share`.

    Gives `None` if it takes more than `patience` labels, or if too many tie in the first criterion.
    """
    search.free_labels()
    bounds, run = search.bounds(limits), search.run
    spreads = [worst - best for worst, best in zip(search.worst, search.ideal, strict=True)]
    kinds: list[type[Any]] = [np.int32] if HEADROOM * max(spreads) < MOST_KEY[np.int32] else []
    merging = share * MERGING_PARTS[min(len(spreads), 5)]
    ends, stopped = (search.source, search.target), None
    with run.phase("search"):
        for kind in [*kinds, np.int64]:
            bands = BandSearch(search.scope, bounds, ends, kind, merging, run)
            try:
                bands.finish(spreads[0], patience)
            except LimitReached as stop:
                stopped = stop.status
            except TooNarrow:
                continue
            except GivenUp:
                return None
            finally:
                search.count(bands.count(MADE), bands.count(SETTLED))
            break
        points, totals, labels = bands.close()
        walks = Walks(labels, bands.trail, search.scope.graph.arcs)
        del bands
        order = _in_order(totals)
        if stopped != Status.TIME_LIMIT:
            walks = walks.pruned(len(walks.trail))
        found = Found(totals, stopped, walks, search.shortcuts).at(order)
        floor = Floor(points[order], np.arange(len(order)))
        return thinned(found, floor, share, columns, run) if share else found


def _in_order(totals: NDArray[np.int64]) -> NDArray[np.intp]:
    """The rows' lexicographic order. NumPy sorts the narrowest integers by radix."""
    rises = totals - totals.min(axis=0, initial=2**62)
    return np.lexsort(rises.astype(np.min_scalar_type(rises.max(initial=0))).T[::-1])
