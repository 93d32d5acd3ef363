"""The loop over bands: their widths, the two threads, and the arrays' growth.

The nodes are split in a far and a near half, and the far half sweeps one band ahead, so that what
it passes on is in time. A closing sweep over all nodes then settles what came late, and the target.
Every choice follows counts of work, never a clock, so one thread gives the answer that two give.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.adjacency_kernel import UNREACHED
from algorithms.engine.growth import Growth, growable, resize_unset, sparse_zeros
from algorithms.engine.instructions_kernel import LANES
from algorithms.engine.queue_kernel import Queue
from algorithms.engine.scope_kernel import Scope
from algorithms.label_setting.bands import inbox_kernel as inbox
from algorithms.label_setting.bands import sweep_kernel as kernel
from algorithms.label_setting.bands.merging_kernel import Merging
from algorithms.label_setting.bands.sets_kernel import START, Bench, Sets, close_ranks
from algorithms.label_setting.bands.sweep_kernel import Shared, Sweep, Worker
from algorithms.label_setting.labels_kernel import Bounds
from instances.base.run import Run

BATCH_FACTOR = 6
"""A visit should settle the root of this many times the candidates that it reads. Narrower bands
read those more often, and wider ones leave longer tails to scan."""
FAR_PART = 0.46
"""Of the last band's work. The far half gains nodes as the bands rise, and has longer tails."""
LEAST_BANDS = 40
"""Wider bands would settle many labels that a later one dominates."""
MERGING_WIDTH, LIGHT_WIDTH = 2, 4
"""They may be so many times as wide where labels merge, or are too little work for a thread."""
WORK_PER_SWEEP = 25_000_000
WORK_WORTH_A_THREAD = 60_000
MOST_IN_BATCH = 2**13
FIRST_BATCH_ROWS = 1024
LEAST_LOOSE_BYTES = 2**18
"""The sets are packed once their blocks have grown by half and this much more."""
_BYTES_PER_CHECK = 2**26
MOST_KEY = {np.int32: 2**30 - 1, np.int64: 2**62 - 1}
"""Two keys add up to less than the blank of an unused row."""


class TooNarrow(Exception):
    """A key has outgrown its type."""


class GivenUp(Exception):
    """The patience is used up, or too many labels tie in the first criterion to compare them."""


class BandSearch:
    """One search for all nondominated paths within `bounds.limits`.

    With a `share` above 0, labels are merged, and each path is within that share of those it hides.
    """

    def __init__(
        self,
        scope: Scope,
        bounds: Bounds,
        ends: tuple[int, int],
        kind: type[Any],
        share: float,
        run: Run,
    ) -> None:
        source, target = ends
        self._scope, self._bounds, self._run = scope, bounds, run
        self._ideal = ideal = bounds.distances[: len(bounds.slack), source]
        count, most = len(ideal), MOST_KEY[kind]
        width = (2 * count if share else count) + 2
        self._merging = None
        if share:
            self._merging = Merging(tuple(ideal.tolist()), float(share), most / 2)
        # The outboxes are spare nodes, far enough apart to share no cache line.
        size = len(scope.in_cone)
        nodes = sparse_zeros(size + 8, 8, kind)
        nodes[size:, inbox.STAMP] = -1
        self._inboxes = inbox.Inboxes(
            nodes,
            rows=growable((2 * inbox.PAGE, width), kind),
            below=np.zeros(2, dtype=np.int32),
            listed=np.empty(size, dtype=np.int32),
            claimed=np.array([2 * inbox.PAGE, 0, 0, 1]),
        )
        # Page 0 means none, so the source's candidate opens page 1.
        nodes[source, inbox.TOP :] = inbox.PAGE + 1, 1, 0, -1
        self._inboxes.rows[:] = 0
        self._inboxes.listed[0], self._inboxes.rows[inbox.PAGE, inbox.SLOT] = source, -1
        self.trail = growable((1,), np.int64)
        self._shared = Shared(
            Sets(nodes, growable((1, count, LANES), kind), (kind(np.iinfo(kind).max),) * count),
            self._inboxes,
            self.trail,
            tuple(np.minimum(bounds.limits[:count] - ideal, 2 * most).astype(kind)),
            most,
            MOST_IN_BATCH,
            target,
            zone_width=int(ideal[0]) * 5 // (4 * kernel.ZONES) + 1,
        )
        self._workers = [_new_worker(count, width, kind, size + spare) for spare in (2, 6)]
        own = (part for w in self._workers for part in (*w.queue, w.batch, *w.bench))
        pools = self._inboxes.rows, self._shared.sets.blocks, self.trail
        self._growth = Growth(run, [*pools, *own])
        self._arrivals = [np.empty((0, width), dtype=kind)]
        self._sweeps = self._paths = self._width = self._packed = 0
        self._claimed_before = self._inboxes.claimed.copy()

    def count(self, what: int) -> int:
        """One of the kernel's counts, over both threads."""
        return sum(int(worker.state[what]) for worker in self._workers)

    def close(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """Free all but the trail, and give the target's labels.

        For each, those are what it stands for, its path's costs, and its number.
        """
        del self._shared, self._inboxes, self._workers, self._growth
        rows, count = np.concatenate(self._arrivals), len(self._ideal)
        least = rows[:, :count] + self._ideal
        costs = least + rows[:, count : 2 * count] if self._merging else least
        return least, costs, rows[:, inbox.PARENT].astype(np.int64)

    def finish(self, spread: int, patience: float) -> None:
        """Sweep band after band. `spread` is a guess at the first criterion's range."""
        with ThreadPoolExecutor(1) as helper:
            floor, width, ahead = 0, spread // (2 * LEAST_BANDS) + 1, -1
            while floor >= 0:
                self._run.check(f"{self.count(kernel.SETTLED):,} labels, {self._paths:,} paths")
                self._pack_sets()
                before = self._counts()
                top = ahead if ahead >= floor else floor + width - 1
                ahead, self._width = top + width, width
                outcome = self._band(floor, top, ahead, helper)
                is_stuck = outcome == kernel.CROWDED and top == floor and width == 1
                if is_stuck or self.count(kernel.MADE) > patience:
                    raise GivenUp
                if outcome == kernel.DONE:
                    visits, settled, _, read = (self._counts() - before + 1).tolist()
                    aim = math.sqrt(BATCH_FACTOR * (50 + read / visits))
                    wanted = round(width * min(2, aim * visits / settled))
                    width = max(1, min(wanted, self._widest(max(spread, floor))))
                else:
                    width, ahead = max(1, width // 4), -1
                floor = inbox.least_waiting(self._inboxes)

    def _widest(self, spread: int) -> int:
        is_light = sum(worker.efforts.sum() for worker in self._workers) < WORK_WORTH_A_THREAD
        factor = LIGHT_WIDTH if is_light else MERGING_WIDTH if self._merging else 1
        return spread * factor // LEAST_BANDS

    def _counts(self) -> NDArray[np.int64]:
        far, near = self._workers
        return (far.state + near.state)[kernel.VISITS : kernel.READ + 1]

    def _band(self, floor: int, top: int, ahead: int, helper: Executor) -> int:
        far, near = self._workers
        efforts = np.cumsum(far.efforts + near.efforts)
        far.efforts[:] = near.efforts[:] = 0
        if efforts[-1] >= WORK_WORTH_A_THREAD:
            # While one thread waits for room, the other works alone.
            self._make_room(self._inboxes.claimed - self._claimed_before)
            self._claimed_before = self._inboxes.claimed.copy()
            split = (
                int(abs(efforts - (1 - FAR_PART) * efforts[-1]).argmin()) + 1
            ) * self._shared.zone_width
            halves = [
                (far, self._begin(far, floor, ahead, split, UNREACHED + 1)),
                (near, self._begin(near, floor, top, 0, split)),
            ]
            outcome = self._sweep(halves, helper)
            for sender, receiver in ((far, near), (near, far)):
                ends, leases = self._scope.graph.ends, (sender.leases, receiver.leases)
                inbox.deliver(self._inboxes, sender.outbox, ends, *leases)
            # Where the band cannot narrow, only the closing sweep tells what is in the way.
            if outcome != kernel.DONE and ahead > floor + 1:
                return outcome
        outcome = self._sweep(
            [(near, self._begin(near, floor, top, 0, UNREACHED + 1, True))], helper
        )
        self._arrivals.append(near.batch[: near.state[kernel.ARRIVED]].copy())
        self._paths += len(self._arrivals[-1])
        return outcome

    def _begin(
        self, worker: Worker, floor: int, top: int, near: int, far: int, closing: bool = False
    ) -> Sweep:
        listed = int(self._inboxes.claimed[inbox.LISTED])
        worker.queue.clear()
        self._growth.reserve_queue(worker.queue, listed + self._scope.graph.most_arcs)
        worker.state[: kernel.ARRIVED + 1] = listed, WORK_PER_SWEEP, 0, 0
        self._sweeps += 1
        return Sweep(
            self._sweeps,
            floor,
            min(top, 2**63 - 1),
            self._width,
            near,
            far,
            closing,
        )

    def _sweep(self, jobs: Sequence[tuple[Worker, Sweep]], helper: Executor) -> int:
        """Run the sweeps to their ends, and give the worst outcome."""

        def resume(job: tuple[Worker, Sweep]) -> int:
            return kernel.sweep_nodes(self._scope, self._bounds, self._shared, *job, self._merging)

        worst = kernel.DONE
        while jobs:
            if len(jobs) > 1 and self._run.threads > 1:
                other = helper.submit(resume, jobs[0])
                outcomes = [resume(jobs[1]), other.result()][::-1]
            else:
                outcomes = [resume(job) for job in jobs]
            if kernel.TOO_NARROW in outcomes:
                raise TooNarrow
            worst = max([worst, *(each for each in outcomes if each != kernel.NEEDS_ROOM)])
            jobs = [j for j, each in zip(jobs, outcomes, strict=True) if each == kernel.NEEDS_ROOM]
            if jobs:
                self._make_room()
        return worst

    def _pack_sets(self) -> None:
        """Take back the blocks that sets have outgrown, if those are many."""
        claimed, sets = self._inboxes.claimed, self._shared.sets
        loose = int(claimed[inbox.BLOCKS]) - self._packed
        if loose < self._packed // 2 + LEAST_LOOSE_BYTES // sets.blocks.strides[0]:
            return
        nodes, place = self._inboxes.listed[: claimed[inbox.LISTED]], 0
        nodes = nodes[sets.nodes[nodes, START].argsort()]
        parts = sets.blocks.nbytes // _BYTES_PER_CHECK + 1
        for part in self._run.slices(len(nodes), size=len(nodes) // parts + 1):
            place = close_ranks(sets, nodes[part], place)
        self._claimed_before[inbox.BLOCKS] -= claimed[inbox.BLOCKS] - place
        self._packed = claimed[inbox.BLOCKS] = place
        for worker in self._workers:
            worker.leases[inbox.END + inbox.BLOCKS] = worker.leases[inbox.NEXT + inbox.BLOCKS] = 0

    def _make_room(self, expected: NDArray[np.int64] | int = 0) -> None:
        """Grow the arrays to what the threads have claimed, and more. Neither may be running."""
        growth, inboxes = self._growth, self._inboxes
        pools = inboxes.rows, self._shared.sets.blocks, self.trail
        for pool, rows in zip(pools, (inboxes.claimed + 2 * expected).tolist(), strict=False):
            growth.reserve_unset(pool, rows)
        inboxes.below.resize(len(inboxes.rows) // inbox.PAGE + 1, refcheck=False)
        most_rows = max(int(worker.state[kernel.BENCH_ROWS]) for worker in self._workers)
        for worker in self._workers:
            growth.reserve_queue(worker.queue, self._scope.graph.most_arcs)
            growth.reserve_unset(worker.batch, most_rows * 5 // 4 + 1)
            merged, newcomers, ranking = worker.bench
            for blocks in (merged, newcomers):
                resize_unset(blocks, (len(worker.batch) // LANES + 1, *blocks.shape[1:]))
            resize_unset(ranking, (3, len(worker.batch)))


def _new_worker(count: int, width: int, kind: type[Any], outbox: int) -> Worker:
    rows = FIRST_BATCH_ROWS
    merged, newcomers = (growable((rows // LANES + 1, count, LANES), kind) for _ in range(2))
    # The counters have spare entries, so that the two threads' share no cache line.
    leases, state = np.zeros(16, dtype=np.int64), np.zeros(16, dtype=np.int64)
    return Worker(
        Queue.new(keys=2),
        growable((rows, width), kind),
        Bench(merged, newcomers, growable((3, rows), kind)),
        outbox,
        leases,
        state,
        efforts=np.zeros(kernel.ZONES, dtype=np.int64),
    )
