"""The mean and variance of the wait for a server. The service time that follows is independent."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln, logsumexp

from instances.lengths.law import Law
from instances.queues.gaps import Transform


def variability(law: Law) -> float:
    """The squared coefficient of variation."""
    mean, variance = law.mean_and_variance()
    return variance / mean / mean


def erlang_c(servers: int, load: float) -> float:
    """The probability of having to wait at an M/M/c station."""
    blocked = 1.0
    for count in range(1, servers + 1):
        blocked = servers * load * blocked / (count + servers * load * blocked)
    return blocked / (1 - load * (1 - blocked))


def two_moment_wait(
    rate: float, arrivals: float, service: Law, servers: int
) -> tuple[float, float]:
    """The wait where the gaps have the variability `arrivals`. Exact for M/M/c and for M/G/1.

    The mean is Allen and Cunneen's, with the factor of Krämer and Langenbach-Belz for regular
    arrivals. A wait that is not 0 has the variability that it has in M/G/1, as in Whitt (1983).
    """
    duration, spread = service.mean_and_variance()[0], variability(service)
    load = rate * duration / servers
    delayed = erlang_c(servers, load)
    if_delayed = duration / (servers * (1 - load)) * (arrivals + spread) / 2
    if arrivals < 1 and if_delayed > 0:
        delayed *= math.exp(
            -2 * (1 - load) * (1 - arrivals) ** 2 / (3 * load * (arrivals + spread))
        )
    skew = service.third_moment() / duration**3
    second_moment = if_delayed**2 * (2 * load + 4 * (1 - load) * skew / (3 * (spread + 1) ** 2))
    mean = delayed * if_delayed
    return mean, delayed * second_moment - mean**2


def renewal_wait(
    transform: Transform, duration: float, servers: int
) -> tuple[float, tuple[float, float]]:
    """G/M/c: the root of Azaron's (9), and the wait. `duration` is the mean service time."""

    def surplus(busy: float) -> float:
        """Zero at servers * (1 - root), positive below, and concave."""
        return -servers * math.expm1(transform(busy / duration)) - busy

    balance = brentq(lambda busy: surplus(busy) / busy, 1e-30, servers, xtol=1e-300, maxiter=500)
    # Takács's probability of waiting. Where a count equals `balance` its slope is 0/0.
    counts = np.arange(1, servers + 1)
    log_stay = np.array([transform(count / duration) for count in counts])
    log_leave = np.log(-np.expm1(log_stay))
    points = np.where(abs(counts - balance) < 1e-7, balance + 1e-7, counts)
    slopes = np.array([surplus(point) / (balance - point) for point in points])
    log_ways = gammaln(servers + 1) - gammaln(counts + 1) - gammaln(servers - counts + 1)
    log_terms = log_ways - np.cumsum(log_stay - log_leave) - log_leave + np.log(slopes)
    delayed = math.exp(-np.logaddexp(0, math.log(balance / servers) + logsumexp(log_terms)))
    if_delayed = duration / balance
    return 1 - balance / servers, (delayed * if_delayed, delayed * (2 - delayed) * if_delayed**2)
