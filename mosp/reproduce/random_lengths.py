"""The worked examples of Azaron (2006), Kulkarni (1986), and Olya and Fazlollahtabar."""

from collections.abc import Iterable
from typing import Any

from instances.network import Network
from instances.problems.likely_shortest import LikelyShortest
from instances.problems.mean_variance import MeanVariance
from instances.queues import QueueNetwork, Station
from mosp.display.documents.document import Section
from mosp.distribution import length_distribution
from mosp.reproduce.bench import Bench
from mosp.reproduce.beside import Quantity, as_printed, beside, dashed, paired
from mosp.solving import solve

_AZARON_TABLE_1 = {
    2: (1, "10", "1", "10.2"),
    3: (3, "15", "26", "20.2"),
    4: (2, "18", "55", "29.0"),
    5: (5, "19", "28", "24.6"),
}
"""By the paper's node j: our node, and the mean, variance and utility of the best way to it."""
_AZARON_BEFORE = {2: "1", 3: "2", 4: "2", 5: "3"}

_KULKARNI_MEANS = [
    (1, 2, 10),
    (1, 3, 12),
    (1, 4, 13),
    (2, 3, 25),
    (3, 4, 23),
    (3, 5, 11),
    (4, 5, 6),
]
_KULKARNI_TABLE_VI = ("0.0000", "0.0000", "0.1319", "0.5825", "0.8515", "0.9548", "0.9875")
_KULKARNI_TABLE_VII = {
    (1, 2, 3, 5): ("0.0597", "14.9154", "8.2827"),
    (1, 2, 3, 4, 5): ("0.0102", "17.4507", "8.7845"),
    (1, 3, 5): ("0.3515", "11.6736", "7.6681"),
    (1, 3, 4, 5): ("0.0639", "14.1202", "8.1287"),
    (1, 4, 5): ("0.5147", "11.3750", "7.5866"),
}

_OLYA_ARCS = [
    (1, 2, "normal(mean=4, var=2)"),
    (1, 3, "normal(mean=6, var=1)"),
    (2, 4, "gamma(shape=2, rate=1)"),
    (2, 5, "exponential(rate=3)"),
    (3, 4, "gamma(shape=6, rate=1)"),
    (3, 5, "exponential(rate=7)"),
    (4, 6, "exponential(rate=6)"),
    (5, 6, "gamma(shape=5, rate=4)"),
]


def azaron(bench: Bench) -> Section:
    network = QueueNetwork(
        [
            Station(1, "normal(mean=10, var=1)", servers="infinite", arrival_rate=0.8),
            Station(2, "gamma(shape=2, rate=1)"),
            Station(3, "exponential(rate=0.6)"),
            Station(4, "exponential(rate=1)"),
        ],
        [(1, 2), (1, 3), (2, 4), (3, 5, "normal(mean=4, var=2)"), (4, 5)],
    )
    result = solve(network, MeanVariance(1, 5, beta=0.2))
    stages = {stage.node: stage for stage in result.details.stages}
    renumbered = {None: 1} | {row[0]: j for j, row in _AZARON_TABLE_1.items()}
    rows = []
    for j, (node, *printed) in _AZARON_TABLE_1.items():
        stage = stages[node]
        ours = (stage.mean, stage.variance, stage.utility, renumbered[stage.previous])
        rows.append([str(j), *_pairs([*printed, _AZARON_BEFORE[j]], ours)])
    last = next(station for station in network.stations if station.node == 4)
    root = "The paper's x0 is not a root, and its mean and variance follow from that."
    station = [
        Quantity("Root x0", "0.1225", last.root or 0, root),
        Quantity("Mean time", "1.14", last.mean, root),
        Quantity("Variance", "1.30", last.variance, root),
        Quantity("Best path", "1-3-5", dashed(result.paths[0].nodes)),
    ]
    note = (
        "The time of the best way through a network of queues to each node, where the best has "
        "the least utility, mean + 0.2 variance. The paper's nodes 2, 3, 4 and 5 are the nodes 1, "
        "3, 2 and 5 of the network of queues."
    )
    about = "The time in the station depends on x0, the root of the queue's equation."
    measures = ["Mean", "Variance", "Utility", "Node before"]
    tables = [
        paired("Azaron's Table 1: the best way to each node", ["Node"], measures, rows, note),
        beside("Azaron's example: the G/M/1 station at node 4, and the best path", station, about),
    ]
    return Section("Azaron, Table 1", tables=tables)


def _pairs(printed: Iterable[str], ours: Iterable[float]) -> list[str]:
    both = zip(printed, ours, strict=True)
    return [cell for theirs, value in both for cell in (theirs, as_printed(theirs, value))]


def kulkarni(bench: Bench) -> Section:
    arcs = [(tail, head, f"exponential(mean={mean})") for tail, head, mean in _KULKARNI_MEANS]
    network = Network.from_arcs(arcs, ["length"])
    # These are Markov chains, with more to tell than any `ShortestLength` has.
    law: Any = length_distribution(network, 1, 5)
    rough: Any = length_distribution(network, 1, 5, tolerance=1e-5)
    rule = "The paper's own rule for M is met at 19 terms."
    figures = [
        Quantity("States", "7", law.states),
        Quantity("Transitions", "13", law.transitions),
        Quantity("Rate q", "0.3500", law.rate),
        Quantity("Mean", "11.9290", law.mean()),
        Quantity("Standard deviation", "7.7930", law.std()),
        Quantity("Terms M", "20", rough.truncation, rule),
        Quantity("Probability covered", "0.999997", 1 - rough.error_bound, rule),
    ]
    spread = [
        [str(x), *_pairs([printed], [float(law.cdf(law.mean() + x * law.std()))])]
        for x, printed in enumerate(_KULKARNI_TABLE_VI, start=-3)
    ]
    paths = []
    for nodes, printed_figures in _KULKARNI_TABLE_VII.items():
        given = law.given(nodes)
        ours = (law.optimality(nodes), given.mean(), given.std())
        paths.append([dashed(nodes), *_pairs(printed_figures, ours)])
    tables = [
        beside(
            "Kulkarni's Tables IV and V: the length of the shortest path",
            figures,
            "From node 1 to node 5 of the paper's first network, whose arcs are exponential. The "
            "size of the Markov chain and its uniformisation rate; the length's mean and standard "
            "deviation; and the terms of its series, with the probability that they cover.",
        ),
        paired(
            "Kulkarni's Table VI: the distribution of the shortest length",
            ["Deviations from the mean"],
            ["Probability"],
            spread,
            "The probability that it is at most its mean plus a number of standard deviations.",
        ),
        paired(
            "Kulkarni's Table VII: which path is the shortest",
            ["Path"],
            ["Probability", "Mean length", "Standard deviation"],
            paths,
            "The probability that a path is the shortest, and its length given that it is. The "
            "paper calls node 5 by the number 7.",
        ),
    ]
    return Section("Kulkarni, Tables IV to VII", tables=tables)


def olya(bench: Bench) -> Section:
    network, problem = Network.from_arcs(_OLYA_ARCS, ["length"]), LikelyShortest(1, 6)
    result, independent = solve(network, problem), solve(network, problem, independent=True)
    shorter, apart = (
        {decision.node: decision.holder_shorter for decision in each.details.decisions}
        for each in (result, independent)
    )
    unsolved = "The paper could not integrate the probability at node 1."
    likelier = "The way via 2 is likelier to be the shorter."
    figures = [
        Quantity("Node 3", "0.0066", shorter[3]),
        Quantity("Node 2", "0.395", shorter[2]),
        Quantity("Node 1", "none", shorter[1], unsolved),
        Quantity("Node 1, if independent", "none", apart[1], unsolved),
        Quantity("Path", "1-3-5-6", dashed(result.paths[0].nodes), likelier),
    ]
    note = (
        "The probability that one way to node 6 is shorter than the other, at each node of the "
        "backward recursion on a network of normal, gamma and exponential lengths: via 4 rather "
        "than 5 at nodes 3 and 2, and via 2 rather than 3 at node 1."
    )
    table = beside("Olya and Fazlollahtabar's example: the likely shortest path", figures, note)
    return Section("Olya and Fazlollahtabar", tables=[table])
