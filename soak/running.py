"""Runs batches of cases, in this process or in several."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice

from soak.cases import Selection, Side, cases
from soak.processes import in_order
from soak.tally import Tally
from soak.trials import Trial, build

_BATCH_SIZES: dict[Side, int] = {"program": 30, "graph": 300, "stopped": 60}


@dataclass(frozen=True)
class Batch:
    side: Side
    number: int
    size: int


def run_batch(selection: Selection, batch: Batch, deadline: float) -> Tally:
    tally = Tally()
    for case in islice(cases(selection, batch.side, batch.number), batch.size):
        if time.time() > deadline:
            break
        network = build(case.question)
        for method in case.methods:
            trial = Trial(case.question, method)
            tally.count(case, trial, trial.run(network))
        tally.cases[batch.side] += 1
    return tally


def _batches(counts: Mapping[Side, int]) -> list[Batch]:
    """The sides take turns in proportion, so that a run which is cut short has tried both."""
    batches = [
        Batch(side, number, min(size, counts[side] - start))
        for side, size in _BATCH_SIZES.items()
        for number, start in enumerate(range(0, counts[side], size))
    ]
    return sorted(batches, key=lambda b: b.number * _BATCH_SIZES[b.side] / counts[b.side])


def run(
    selection: Selection, counts: Mapping[Side, int], seconds: float, processes: int
) -> Iterator[Tally]:
    """The tally of each batch, in an order that does not depend on the `processes`."""
    deadline = time.time() + seconds
    work = partial(run_batch, selection, deadline=deadline)
    # Filters may leave a side without cases, and each batch would search long to learn that.
    sides = [side for side in counts if counts[side] and any(cases(selection, side, 0))]
    waiting = (b for b in _batches(counts) if b.side in sides and time.time() < deadline)
    return in_order(work, waiting, processes)
