"""The time between two arrivals at a station whose arrivals are not Poisson."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from instances.lengths.law import Family, Law

Transform: TypeAlias = Callable[[float], float]
"""The logarithm of E exp(-s * gap), as a function of s."""

_POINTS = 2**12


class Stream(NamedTuple):
    """A share of the departures from an M/G/1 station."""

    service: Law
    rate: float
    share: float


def gamma_gaps(rate: float, variability: float) -> Transform:
    """Gamma gaps with the mean 1 / rate and this squared coefficient of variation."""
    spread = max(variability, 1e-12)
    return lambda s: -math.log1p(s * spread / rate) / spread


def hazard_gaps(rate: float, streams: Sequence[Stream]) -> Transform:
    """Azaron's (7) and (8): hazard rates add, by share. What `streams` lack of `rate` is Poisson.

    His gaps do not conserve flow where traffic splits or merges, so time is rescaled to give them
    the mean 1 / rate.
    """
    times = _grid(rate, streams)
    coarse = _on_grid(times, rate, streams)
    fine = _on_grid(np.union1d(times, (times[:-1] + times[1:]) / 2), rate, streams)
    # The error falls with the square of the step, so two grids cancel it.
    return lambda s: (4 * fine(s) - coarse(s)) / 3


def _on_grid(times: NDArray[np.float64], rate: float, streams: Sequence[Stream]) -> Transform:
    poisson = max(rate - sum(stream.rate * stream.share for stream in streams), 0)
    log_survival = sum((s.share * _log_departure_survival(s, times) for s in streams), 0.0)
    masses = -np.diff(np.exp(log_survival - poisson * times), prepend=1.0)
    middles = (times + np.append(0.0, times[:-1])) / 2
    middles, masses = middles[masses > 0], masses[masses > 0] / masses[masses > 0].sum()
    middles /= rate * (masses @ middles)

    def transform(s: float) -> float:
        shortfall = masses @ np.expm1(-s * middles)
        if shortfall > -0.5:
            return math.log1p(shortfall)
        return math.log(max(masses @ np.exp(-s * middles), 1e-300))

    return transform


def _grid(rate: float, streams: Sequence[Stream]) -> NDArray[np.float64]:
    """Times that are dense on every scale, and wherever a service time is likely to end."""
    parts = [np.zeros(1), np.geomspace(1e-7, 1e4, _POINTS) / rate]
    for service, _, _ in streams:
        ends = service.scipy().ppf(np.linspace(0, 1, 1025)[1:-1])
        parts += [ends, ends * (1 - 1e-9)]
    return np.unique(np.concatenate(parts).clip(min=0))


def _log_departure_survival(stream: Stream, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Azaron's (4): a gap is a service time, after an idle time if the station was left empty."""
    service, rate, _ = stream
    load = rate * service.mean_and_variance()[0]
    fixed = service.family == Family.CONSTANT
    serving = (times < service.a) * 1.0 if fixed else service.scipy().sf(times)
    ended = np.maximum(-np.diff(serving, prepend=1.0), 0)
    steps = rate * np.diff(times)
    # `idle` is the chance that the service has ended, and the exponential time added to it has not.
    lasting = np.append(1.0, -np.expm1(-steps) / steps)
    with np.errstate(divide="ignore"):
        idle = np.logaddexp.accumulate(np.log(ended * lasting) + rate * times) - rate * times
        return np.logaddexp(np.log(serving), math.log1p(-load) + idle)
