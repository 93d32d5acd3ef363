"""The distribution of the shortest length between two nodes."""

from typing import Any

from instances.base import arguments
from instances.base.errors import InputError, unknown, warn
from instances.base.run import LimitReached, Run
from instances.base.spelling import keyword
from instances.network import Network
from instances.problems.length_distribution import ShortestLength
from instances.problems.likely_shortest import LikelyShortest, LikelyShortestQuery
from mosp.display.progress import progress_line
from mosp.solving import as_network

_METHODS = ("markov-chain", "simulation")


def length_distribution(
    network: Network | Any,
    source: Any,
    target: Any,
    method: str | None = None,
    *,
    length: str = "length",
    samples: int = 100_000,
    seed: int = 1,
    tolerance: float = 1e-12,
    max_states: int = 1_000_000,
    threads: int | None = None,
    progress: bool = False,
) -> ShortestLength:
    """The shortest length when every arc draws its own independently, and which path has it.

    Args:
        network: A `Network`, or a NetworkX graph.
        source: The first node: its label, or a `Point` on the map.
        target: The last node, given likewise.
        method: `"markov-chain"`, which is exact for exponential and Erlang lengths, or
            `"simulation"`. The default is the chain where that applies.
        length: The column of the arcs' random lengths.
        samples: How often a simulation draws all lengths.
        seed: A simulation gives the same answer for the same seed.
        tolerance: The largest error in the chain's distribution function.
        max_states: The most states that the chain may have. A state counts once for every 64 nodes.
        threads: How many threads to use, by default one for each core. It never changes the answer.
        progress: Show a line of progress, where standard error is a terminal.

    Returns:
        The distribution, which also tells how likely each path is to be the shortest.

    Examples:
        >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
        >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
        >>> law.method, law.mean(), law.optimality(arcs=[1])
        ('markov-chain', 0.25, 0.75)

    References:
        Kulkarni (1986), *Shortest paths in networks with exponentially distributed arc lengths*.
    """
    from algorithms.random_lengths.corridor import corridor
    from algorithms.random_lengths.shortest_length.certain import CertainLength
    from algorithms.random_lengths.shortest_length.chain import Chain, NotExponential, TooManyStates
    from algorithms.random_lengths.shortest_length.exact import ExactLength
    from algorithms.random_lengths.shortest_length.sampler import Sampler
    from algorithms.random_lengths.shortest_length.simulated import SimulatedLength

    if method is not None and method not in _METHODS:
        raise unknown("method", method, _METHODS)
    samples, seed = arguments.whole("samples", samples, least=2), arguments.whole("seed", seed)
    max_states = arguments.whole("max_states", max_states, least=2, most=10**8)
    if not 1e-100 <= arguments.number("tolerance", tolerance, strict=True) < 1:
        raise InputError(f"tolerance is {tolerance}, but it must be from 1e-100 to below 1.")
    query = LikelyShortestQuery(as_network(network), LikelyShortest(source, target, length=length))
    with progress_line("distribution", progress) as on_progress:
        run = Run(threads=threads, on_progress=on_progress)
        part = corridor(query, run)
        if part is None or query.source == query.target:
            return CertainLength(query, method or "markov-chain")
        try:
            if method != "simulation":
                return ExactLength(query, Chain(part, query.lengths, max_states, run), tolerance)
        except (NotExponential, TooManyStates) as refusal:
            if method:
                raise InputError(str(refusal)) from None
            if isinstance(refusal, TooManyStates):
                limit = keyword("max_states")
                warn(f"The Markov chain has too many states (see {limit}), so this is simulated.")
        try:
            return SimulatedLength(query, Sampler(part, query.lengths, seed, run), samples, run)
        except LimitReached:
            raise InputError(f"{samples:,} samples do not fit in memory. Take fewer.") from None
