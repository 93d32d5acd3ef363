"""The speed of the methods on random lengths. Each answer is checked before its time is shown.

python benchmarks/random_lengths.py DATA
"""

import itertools
import sys
import time
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra
from yardstick import matrix, median_seconds, peak_memory, yardstick

import mosp


def exponential(tails, heads, seed=1):
    """A network whose arcs have their own rates from 0.5 to 2, and those rates."""
    rates = np.random.default_rng(seed).uniform(0.5, 2, len(tails))
    cells = [f"exponential(rate={rate})" for rate in rates]
    return mosp.Network.from_arrays(tails, heads, {"length": cells}), rates


def complete(size):
    return exponential(*np.array(list(itertools.permutations(range(size), 2))).T)[0]


def grid(rows, cols):
    cells = np.arange(rows * cols).reshape(rows, cols)
    near = np.append(cells[:, :-1], cells[:-1])
    far = np.append(cells[:, 1:], cells[1:])
    return exponential(np.append(near, far), np.append(far, near))


def markov_chain(unit):
    def answer(size):
        law = mosp.length_distribution(complete(size), 0, size - 1, "markov-chain")
        lengths = np.linspace(0, law.mean() + 4 * law.std(), 100)
        return law, lengths, law.cdf(lengths)

    answer(5)
    start = time.perf_counter()
    law, lengths, values = answer(20)
    seconds, memory = time.perf_counter() - start, peak_memory()
    sampled = mosp.length_distribution(complete(20), 0, 19, "simulation", samples=200_000)
    low, high = sampled.interval("cdf", lengths, confidence=1 - 1e-7)
    assert law.states == 262_145 and ((low <= values) & (values <= high)).all()
    print(
        f"Complete graph on 20 nodes, mean, deviation and 100 values: {seconds / unit:.0f} "
        f"yardsticks (target 100), {memory / 1e9:.2f} GB in all (target 1)"
    )


def simulation(samples=1000):
    network, rates = grid(50, 200)
    last, random = network.num_nodes - 1, np.random.default_rng(1)
    graph = matrix(network.tails, network.heads, 1 / rates)
    means, looped = graph.data.copy(), []

    def loop():
        for _ in range(samples):
            graph.data = means * random.standard_exponential(len(means))
            looped.append(dijkstra(graph, indices=0)[last])

    def ours(threads):
        options = {"samples": samples, "threads": threads}
        return mosp.length_distribution(network, 0, last, "simulation", **options)

    theirs = median_seconds(loop, 3)
    assert abs(ours(1).mean() - np.mean(looped)) < 6 * np.std(looped) / samples**0.5
    one, every = (median_seconds(lambda n=n: ours(n), 3) for n in (1, None))
    print(
        f"Simulation on a 50 x 200 grid against a loop over SciPy's Dijkstra (target 2): "
        f"{theirs / one:.1f} times as fast on one thread, {theirs / every:.1f} on all"
    )


def refusals(unit):
    for name, network in (("complete graph on 30 nodes", complete(30)), ("grid", grid(50, 200)[0])):
        start = time.perf_counter()
        try:
            mosp.length_distribution(network, 0, network.num_nodes - 1, "markov-chain")
        except mosp.InputError:
            print(f"Refusing the {name}: {(time.perf_counter() - start) / unit:.0f} yardsticks")
        else:
            raise AssertionError(f"the chain of the {name} cannot fit")


def parsing(unit):
    mosp.solve(complete(3), mosp.MeanVariance(0, 2, beta=1))
    network, rates = grid(125, 202)
    last, start = network.num_nodes - 1, time.perf_counter()
    result = mosp.solve(network, mosp.MeanVariance(0, last, beta=1))
    seconds = time.perf_counter() - start
    utilities = matrix(network.tails, network.heads, 1 / rates + 1 / rates**2)
    assert np.isclose(result.objective, dijkstra(utilities, indices=0)[last], rtol=1e-9)
    print(f"Parsing {network.num_arcs:,} random arcs, and the DP: {seconds / unit:.0f} yardsticks")


def main(data):
    unit = yardstick(data)
    print(f"Yardstick: {unit * 1000:.0f} ms")
    markov_chain(unit)
    simulation()
    parsing(unit)
    refusals(unit)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
