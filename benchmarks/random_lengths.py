"""The methods on random lengths against their targets. Every answer is checked.

python benchmarks/random_lengths.py DATA [ROW ...]
"""

import itertools
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from rows import Figure, check, main, memory, named
from scipy.sparse.csgraph import dijkstra
from yardstick import matrix, median_seconds, timed

import mosp

SAMPLES = 1000


def exponential(tails: np.ndarray, heads: np.ndarray) -> tuple[mosp.Network, np.ndarray]:
    """A network whose arcs have their own rates from 0.5 to 2, and those rates."""
    rates = np.random.default_rng(1).uniform(0.5, 2, len(tails))
    cells = [f"exponential(rate={rate})" for rate in rates]
    return mosp.Network.from_arrays(tails, heads, {"length": cells}), rates


def complete(size: int) -> mosp.Network:
    return exponential(*np.array(list(itertools.permutations(range(size), 2))).T)[0]


def grid(rows: int, cols: int) -> tuple[mosp.Network, np.ndarray]:
    cells = np.arange(rows * cols).reshape(rows, cols)
    near = np.append(cells[:, :-1], cells[:-1])
    far = np.append(cells[:, 1:], cells[1:])
    return exponential(np.append(near, far), np.append(far, near))


def markov_chain(_: Path) -> Iterator[Figure]:
    def answer(size: int) -> tuple[int, np.ndarray, np.ndarray]:
        law = mosp.length_distribution(complete(size), 0, size - 1, "markov-chain")
        lengths = np.linspace(0, law.mean() + 4 * law.std(), 100)
        return law.states, lengths, law.cdf(lengths)

    answer(5)
    (states, lengths, values), seconds = timed(answer, 20)
    name = "The complete graph on 20 nodes"
    yield Figure(f"{name} ({states:,} states): mean, deviation and 100 values", seconds, 100)
    yield memory(name, 1)
    sampled = mosp.length_distribution(complete(20), 0, 19, "simulation", samples=200_000)
    low, high = sampled.interval("cdf", lengths, confidence=1 - 1e-7)
    check(states == 2**18 + 1 and ((low <= values) & (values <= high)).all(), name)


def simulation() -> Iterator[Figure]:
    network, rates = grid(50, 200)
    last, random = network.num_nodes - 1, np.random.default_rng(1)
    graph = matrix(network.tails, network.heads, 1 / rates)
    means, looped = graph.data.copy(), []

    def loop() -> None:
        for _ in range(SAMPLES):
            graph.data = means * random.standard_exponential(len(means))
            looped.append(dijkstra(graph, indices=0)[last])

    ours = partial(mosp.length_distribution, network, 0, last, "simulation", samples=SAMPLES)
    theirs, name = median_seconds(loop, 3), "Simulation on a 50 × 200 grid, against a SciPy loop"
    check(abs(ours().mean() - np.mean(looped)) < 6 * np.std(looped) / SAMPLES**0.5, name)
    yield Figure(name, theirs / median_seconds(ours, 3), 2, "times as fast", at_least=True)
    alone = median_seconds(partial(ours, threads=1), 3)
    yield Figure("The same on one thread", theirs / alone, unit="times as fast")


def parsing(_: Path) -> Iterator[Figure]:
    """The median of three, each on a new network, whose cells are still text."""
    mosp.solve(complete(3), mosp.MeanVariance(0, 2, beta=1))
    times = []
    for _ in range(3):
        network, rates = grid(125, 202)
        problem = mosp.MeanVariance(0, network.num_nodes - 1, beta=1)
        result, seconds = timed(mosp.solve, network, problem)
        utilities = matrix(network.tails, network.heads, 1 / rates + 1 / rates**2)
        check(np.isclose(result.objective, dijkstra(utilities, indices=0)[-1], rtol=1e-9), problem)
        times.append(seconds)
    name = f"Parsing {network.num_arcs:,} random arcs, and the utility DP"
    yield Figure(name, statistics.median(times))


def is_refused(network: mosp.Network) -> bool:
    try:
        mosp.length_distribution(network, 0, network.num_nodes - 1, "markov-chain")
    except mosp.InputError as error:
        return "max_states" in str(error)
    return False


def refusals(_: Path) -> Iterator[Figure]:
    check(not is_refused(complete(5)), "a small chain")
    networks = {"the complete graph on 30 nodes": complete(30), "a 50 × 200 grid": grid(50, 200)[0]}
    for name, network in networks.items():
        refused, seconds = timed(is_refused, network)
        check(refused, f"the chain of {name} cannot fit")
        yield Figure(f"Refusing the Markov chain of {name}", seconds)


if __name__ == "__main__":
    main(__doc__, named(markov_chain, simulation, parsing, refusals))
