"""The error of the approximate station formulas, against discrete-event simulation by Ciw.

python benchmarks/station_errors.py [VISITS]
"""

import math
import sys

import ciw
import numpy as np
from rows import check, show_table

import mosp

RUNS = 10
LOAD = 0.7

# A station: its service's squared coefficient of variation (gamma, or 0 for fixed), its servers,
# and the share of the previous station's departures that it gets. The last one is measured.
LINES = [
    [(0.5, 1, 1)],
    [(0, 3, 1)],
    [(2, 3, 1)],
    [(0.5, 1, 1), (1, 1, 1)],
    [(0, 1, 1), (1, 1, 1)],
    [(0, 1, 1), (1, 1, 0.5)],
    [(4, 1, 1), (1, 1, 1)],
    [(4, 1, 1), (1, 1, 0.5)],
    [(0.5, 1, 1), (1, 3, 1)],
    [(0, 1, 1), (1, 1, 1), (1, 1, 1)],
    [(0, 1, 1), (0.5, 1, 1)],
    [(4, 1, 1), (0.5, 3, 1)],
    [(0, 1, 1), (0, 1, 1)],
]


def services(line):
    """Each station's mean service time, at an outside arrival rate of 1."""
    rates = np.cumprod([share for _, _, share in line])
    return [LOAD * servers / rate for (_, servers, _), rate in zip(line, rates, strict=True)]


def computed(line):
    stations = [
        mosp.Station(
            k,
            f"gamma(shape={1 / spread}, scale={mean * spread})" if spread else mean,
            servers=servers,
            arrival_rate=int(k == 0),
        )
        for k, ((spread, servers, _), mean) in enumerate(zip(line, services(line), strict=True))
    ]
    arcs = [(k - 1, k, 0, line[k][2]) for k in range(1, len(line))]
    return mosp.QueueNetwork(stations, arcs).stations[-1]


def simulated(line, visits, seed):
    """The mean and variance of a visit to the last station, less the first twentieth of them."""
    size = len(line)
    ciw.seed(seed)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1)] + [None] * (size - 1),
        service_distributions=[
            ciw.dists.Gamma(1 / spread, mean * spread) if spread else ciw.dists.Deterministic(mean)
            for (spread, _, _), mean in zip(line, services(line), strict=True)
        ],
        number_of_servers=[servers for _, servers, _ in line],
        routing=[[float(line[j][2] * (j == k + 1)) for j in range(size)] for k in range(size)],
    )
    simulation, end = ciw.Simulation(network), visits / math.prod(share for *_, share in line)
    simulation.simulate_until_max_time(end)
    times = [
        record.waiting_time + record.service_time
        for record in simulation.get_all_records()
        if record.node == size and record.arrival_date > end / 20
    ]
    return np.mean(times), np.var(times)


def error(value, runs):
    """The relative error, and the half width of its 95% confidence interval."""
    if np.mean(runs) < 1e-9:
        return f"{value:.2g}, where the truth is 0"
    ratio, doubt = value / np.mean(runs), np.std(runs, ddof=1) / math.sqrt(RUNS) / np.mean(runs)
    return f"{ratio - 1:+.0%} ± {2.26 * doubt * ratio:.0%}"


def error_row(line, visits):
    station = computed(line)
    means, variances = np.transpose([simulated(line, visits / RUNS, k) for k in range(RUNS)])
    if station.exact:
        # The control: an exact formula lies within five standard errors of the simulation.
        for value, runs in ((station.mean, means), (station.variance, variances)):
            check(abs(value - runs.mean()) < 5 * runs.std(ddof=1) / math.sqrt(RUNS), line)
    names = [f"{'half to ' * (share < 1)}{c} × {servers}" for c, servers, share in line]
    errors = error(station.mean, means), error(station.variance, variances)
    return [", ".join(names), station.type, station.formula, *errors]


def main(visits=400_000):
    header = ["Stations in a row", "Last is", "Formula", "Mean", "Variance"]
    show_table(header, (error_row(line, visits) for line in LINES))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
