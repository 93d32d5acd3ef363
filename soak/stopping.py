"""Stops a run at a chosen moment, which no time limit could hit on networks this small.

Like `thresholds`, this module reaches behind mosp's public names, and judges nothing.
"""

import copy
import pkgutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from itertools import count
from random import Random
from types import ModuleType
from typing import Self
from unittest.mock import patch

import mosp

TIME_LIMIT = 60
"""Seconds after which a method counts as stuck. These networks take it milliseconds."""


@dataclass(frozen=True)
class Stop:
    """When a run's `TIME_LIMIT` is reached."""

    share: float
    """Of the run's looks at the clock, those that come before the limit."""
    overrun: float
    """By how many seconds the next look is late. A method may use a short time to tidy up."""
    work: int
    """What a kernel does between two looks, in its own steps."""

    @classmethod
    def draw(cls, rng: Random) -> Self:
        return cls(round(rng.random() ** 0.5, 3), rng.choice([0, 0, 10]), rng.choice([1, 3, 20]))

    def runs(
        self, network: mosp.Network, solve: Callable[[mosp.Network], mosp.Result]
    ) -> tuple[mosp.Result, mosp.Result]:
        """The stopped result, and that of a whole run on whatever the stop has left behind."""
        # A copy of a network has nothing prepared.
        first, second = copy.copy(network), copy.copy(network)
        with ExitStack() as stack:
            for module, name in _allowances():
                stack.enter_context(patch.object(module, name, self.work))
            with _clock(lambda look: 0) as looks:
                solve(first)
            # The first look starts the clock.
            last = self.share * next(looks)
            with _clock(lambda look: (look > last) * (TIME_LIMIT + self.overrun)):
                stopped = solve(second)
        return stopped, solve(second)


@contextmanager
def _clock(gain: Callable[[int], float]) -> Iterator[Iterator[int]]:
    """Put mosp's clock forward by a `gain` at each look. Gives the counter of those looks."""
    clock, looks = import_module("instances.base.clock"), count()
    now = clock.now
    with patch.object(clock, "now", lambda: now() + gain(next(looks))):
        yield looks


@cache
def _allowances() -> list[tuple[ModuleType, str]]:
    """Where the kernels' drivers say how much work one call may do."""
    found = pkgutil.walk_packages(import_module("algorithms").__path__, "algorithms.")
    # A kernel would be compiled, and cached, with a constant of its own module as it is just then.
    drivers = [import_module(each.name) for each in found if not each.name.endswith("_kernel")]
    return [(each, name) for each in drivers for name in vars(each) if name.endswith("_PER_CALL")]
