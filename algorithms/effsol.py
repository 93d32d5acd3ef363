"""EFFSOL (Boffey, Williams, Pelegrín and Fernández, Algorithm 2.4).

Find the shortest path, raise the capacity floor above it, and repeat. Of equally short paths a
search gives the widest, so each path is efficient and r of them take r + 1 searches.
"""

import dataclasses
import math

import numpy as np

from algorithms.graph import ArcList, adjacency, arrival, open_arcs
from algorithms.kernels.adjacency import Adjacency
from algorithms.kernels.tie_search import LARGEST
from algorithms.tie_search import TieSearch
from instances import arguments
from instances.paths import Arcs
from instances.problems.capacity import CapacityQuery
from instances.problems.max_capacity import MaxCapacityQuery
from instances.problems.quickest import QuickestQuery
from instances.results import Result, Status
from instances.run import LimitReached, Run


def max_capacity(
    query: MaxCapacityQuery, run: Run, *, restart: int | None = 5, guided: bool = True
) -> Result:
    """The efficient paths. A stopped run has the shortest of them.

    Searches are guided by the distances to the target, which are refreshed every `restart`
    searches; `None` or `inf` means never. Without `guided`, each is a whole label-correcting tree.
    """
    floors = _Floors(query, run, restart, guided)
    paths: list[Arcs] = []
    floor = query.lowest
    try:
        while (arcs := floors.shortest(floor, query.most_length)) is not None:
            paths.append(arcs)
            floor = query.level(arcs) + 1
        status = Status.OPTIMAL if paths else Status.INFEASIBLE
    except LimitReached as stop:
        status = stop.status
    result = query.result(status, paths)
    extreme = len(result.details.extreme) if paths else 0
    return dataclasses.replace(result, stats={**floors.stats(), "extreme": extreme})


def quickest(
    query: QuickestQuery, run: Run, *, restart: int | None = 5, guided: bool = True
) -> Result:
    """The quickest of the efficient paths, passing over those that cannot beat the best so far."""
    floors = _Floors(query, run, restart, guided)
    best: list[Arcs] = []
    floor, limit, bound = query.lowest, query.lengths.ceiling, None
    try:
        while (arcs := floors.shortest(floor, limit)) is not None:
            best = min(best or [arcs], [arcs], key=query.preference)
            time, length = query.time(best[0]), query.length(arcs)
            least_delay = query.delay(query.highest)
            bound = float(min(time, length + least_delay) * query.lengths.unit)
            # A wider path is longer, so it needs a capacity that makes up for that.
            limit = min(limit, math.floor(time - least_delay))
            floor = max(query.level(arcs) + 1, query.level_for(time - length))
        status = Status.OPTIMAL if best else Status.INFEASIBLE
    except LimitReached as stop:
        status = stop.status
    return query.result(status, best, bound=bound, stats=floors.stats())


class _Floors:
    """Shortest paths over floors that rise and limits that fall."""

    def __init__(self, query: CapacityQuery, run: Run, restart: int | None, guided: bool) -> None:
        never = restart is None or restart == math.inf
        self._period = None if never else arguments.whole("restart", restart, least=1)
        self._guided = arguments.switch("guided", guided)
        self._query, self._run = query, run
        key = ("capacity graphs", *query.criteria)
        forward, backward = query.network.derived(key, lambda: _graphs(query))
        self._forward = TieSearch(forward, LARGEST, run)
        self._backward = TieSearch(backward, LARGEST, run)
        self._searches = 0

    def shortest(self, floor: int, limit: int) -> Arcs | None:
        """The widest of the shortest paths of at least level `floor` and at most length `limit`."""
        query = self._query
        source, target = query.source, arrival(query.network, query.target, query.source)
        if source == target:
            self._searches += 1
            return [] if self._searches == 1 else None
        if floor > query.highest:
            return None
        self._run.check(f"{self._searches:,} efficient paths")
        narrowest, done = query.highest - floor, self._searches
        self._searches += 1
        if not self._guided:
            arcs = self._backward.find_by_correcting(
                target, source, limit=limit, most_part=narrowest
            )
        elif done % self._period if self._period else done:
            return self._forward.find(
                source, target, limit=limit, most_part=narrowest, guide=self._backward
            )
        else:
            # Distances beyond the source's own add little, unless they must serve to the end.
            arcs = self._backward.find(
                target, source, limit=limit, most_part=narrowest, whole=self._period is None
            )
        return None if arcs is None else arcs[::-1]

    def stats(self) -> dict[str, float]:
        scanned = self._forward.scanned + self._backward.scanned
        return {"searches": self._searches, "scanned": scanned}


def _graphs(query: CapacityQuery) -> tuple[Adjacency, Adjacency]:
    """Both directions, with each node's widest arcs first, so that a floor ends its scan."""
    narrowness = query.highest - query.capacities.levels
    arcs = open_arcs(query.network, query.lengths.closed)
    # NumPy sorts 16-bit keys in linear time.
    keys = narrowness[arcs.numbers].astype(np.min_scalar_type(query.highest))
    order = np.argsort(keys, kind="stable")
    arcs = ArcList(arcs.num_nodes, arcs.numbers[order], arcs.tails[order], arcs.heads[order])
    columns = query.lengths.units, narrowness
    return adjacency(arcs, columns), adjacency(arcs, columns, backward=True)
