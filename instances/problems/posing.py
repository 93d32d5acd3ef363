"""Posing a problem within a run's time. Columns of laws, and of negative costs, are slow."""

from collections.abc import Sequence

from instances.base.run import LimitReached, Run
from instances.lengths.column import LAWS_PER_CHECK, random_lengths
from instances.network import Network
from instances.problems.base.paths import Arcs
from instances.problems.base.query import Problem, Query, Totals
from instances.problems.families import moments
from instances.problems.likely_shortest import LikelyShortest
from instances.problems.mean_variance import MeanVariance


class Unposed(Query):
    """A query whose time was up before its columns were checked. It gives results without paths."""

    def measure(self, arcs: Arcs, pair: int = 0) -> tuple[float, ...]:
        raise TypeError("A path has no costs before its column is read.")

    def objective(self, paths: Sequence[Arcs], ideal: Totals | None) -> None:
        return None


def checked_criteria(network: Network, problem: Problem) -> tuple[str, ...]:
    """A problem's criteria, after the checks that are quick. The others wait for a run's clock."""
    return pose_within(network, problem, Run(time_limit=0)).criteria


def pose_within(network: Network, problem: Problem, run: Run) -> Query:
    """`pose`, or an `Unposed` query. A short column is checked even where there is no time."""
    if isinstance(problem, MeanVariance | LikelyShortest) and network.num_arcs > LAWS_PER_CHECK:
        try:
            lengths = random_lengths(network, problem.length, run)
            lengths.moments_by_law(run)
            if isinstance(problem, MeanVariance):
                moments.exact_moments(lengths, run)
        except LimitReached:
            criteria = moments.CRITERIA if isinstance(problem, MeanVariance) else ("mean",)
            return Unposed(network, problem, criteria, [(problem.source, problem.target)])
    query = problem._pose(network)
    try:
        query.examine(run)
    except LimitReached:
        ends = [(network.nodes[source], network.nodes[target]) for source, target in query.ends]
        return Unposed(network, problem, query.criteria, ends)
    return query
