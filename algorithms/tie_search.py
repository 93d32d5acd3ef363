"""A shortest-path search with a second key, run in steps under a run's limits."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from algorithms.growth import Growth
from algorithms.kernels import tie_search as kernels
from algorithms.kernels.adjacency import UNREACHED, Adjacency
from algorithms.kernels.queue import Queue
from instances.run import Run

_WORK = 2**20
_ANY_PART = 2**63 - 1


class TieSearch:
    """The work arrays for searches of one graph. A slot of length `UNREACHED` is closed."""

    def __init__(self, graph: Adjacency, rule: int, run: Run) -> None:
        self.graph, self._rule, self._run = graph, rule, run
        count = len(graph.first) - 1
        queue = Queue.new(keys=3 if rule == kernels.AGING else 2)
        by_node = [np.empty(count, dtype=np.int64) for _ in range(3)]
        self.labels = kernels.Labels(*by_node, np.zeros(5, dtype=np.int64), queue)  # type: ignore
        self._slots = np.empty(count, dtype=np.int32)
        arrays = [*by_node, self._slots, queue.entries, queue.heap]
        run.check_memory(sum(array.nbytes for array in arrays))
        self._growth = Growth(run, arrays)

    @property
    def scanned(self) -> int:
        """The nodes scanned by all searches so far."""
        return int(self.labels.state[kernels.SCANNED])

    def find(
        self,
        root: int,
        goal: int,
        *,
        limit: int = UNREACHED - 1,
        most_part: int = _ANY_PART,
        guide: TieSearch | None = None,
        whole: bool = False,
    ) -> NDArray[np.int32] | None:
        """The arcs of the best path from `root` to `goal`, or `None`.

        `guide` has searched from `goal` against the arcs, over at least those that are open now.
        With `whole`, the tree grows on past the goal.
        """
        bounds = self.labels if guide is None else guide.labels
        radius = 0 if guide is None else int(bounds.state[kernels.RADIUS])
        stop = -1 if whole else goal
        task = kernels.Task(self._rule, root, stop, limit, most_part, bounds.distances, radius)
        self._reset()
        while True:
            self._run.check()
            self._growth.reserve_queue(self.labels.queue, self.graph.most_arcs + 1)
            if kernels.settle(self.graph, self.labels, task, _WORK):
                return self._path(root, goal)

    def find_by_correcting(
        self, root: int, goal: int, *, limit: int, most_part: int
    ) -> NDArray[np.int32] | None:
        """The same as `find` under the rule `LARGEST`, from a whole label-correcting tree."""
        task = kernels.Task(self._rule, root, -1, limit, most_part, self.labels.distances, 0)
        following = np.full(len(self._slots), kernels.NEVER_LISTED, dtype=np.int32)
        self._reset()
        while True:
            self._run.check()
            if kernels.correct(self.graph, self.labels, task, following, _WORK):
                return self._path(root, goal)

    def _reset(self) -> None:
        self.labels.distances.fill(UNREACHED)
        self.labels.links.fill(kernels.UNSETTLED)
        self.labels.state[kernels.STARTED] = 0
        self.labels.queue.clear()

    def _path(self, root: int, goal: int) -> NDArray[np.int32] | None:
        if self.labels.links[goal] == kernels.UNSETTLED:
            return None
        count = kernels.walk_back(self.labels.links, goal, root, self._slots)
        return self.graph.arcs[self._slots[:count][::-1]]
