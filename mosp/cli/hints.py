"""Warnings for commands that are valid, but probably not what was meant."""

import re

import numpy as np

from instances.base.errors import show, warn
from instances.network import Network
from instances.network.nodes import GridNodes
from instances.problems.base.query import Problem, pose
from instances.problems.base.results import Result, Status
from instances.problems.families.additive import AdditiveProblem
from instances.problems.pareto import Pareto
from instances.problems.posing import checked_criteria

_HEIGHTS = re.compile(r"(?<![a-z])(elev(ation)?|heights?|altitude|dem|dtm|srtm)(?![a-z])", re.I)


def likely_slips(network: Network, problem: Problem) -> None:
    """The hints that need no answer."""
    _summed_column(network, problem)
    if isinstance(problem, Pareto) and (epsilon := problem.epsilon) >= 1:
        warn(
            f"--epsilon {epsilon:g} accepts paths that cost {1 + epsilon:g} times as much. "
            f"For {epsilon:g}%, give --epsilon {epsilon / 100:g}."
        )


def _summed_column(network: Network, problem: Problem) -> None:
    """A column of capacities or heights that became a criterion only because it is numeric."""
    remedies = {name: remedy for name in network.columns if (remedy := _other_use(network, name))}
    if not (remedies and isinstance(problem, AdditiveProblem)) or problem.criteria:
        return
    if checked_criteria(network, problem) == network.default_criteria():
        for name, remedy in remedies.items():
            warn(
                f"{show(name)} is summed and minimised like any cost. {remedy}; "
                "or choose the costs with --criteria."
            )


def _other_use(network: Network, column: str) -> str | None:
    if column.lower() == "capacity":
        return "For the widest paths, give --problem max-capacity"
    if isinstance(network.nodes, GridNodes) and _HEIGHTS.search(column):
        return "For the time and climb of a walk over these heights, give --elevation"
    return None


def unused_solver(result: Result, solver: str) -> None:
    if result.solver is None:
        warn(f"{result.method} uses no solver. To run {show(solver)}, add --method program.")


def one_way_rows(result: Result) -> None:
    """A table's ends that are joined only against the direction of its rows."""
    network = result.network
    is_table = network.format in ("csv", "excel", "parquet") and not network.undirected
    if result.status != Status.INFEASIBLE or not is_table:
        return
    from scipy.sparse import csgraph, csr_array

    size, (source, target) = network.num_nodes, pose(network, result.problem).ends[0]
    arcs = csr_array((np.ones(network.num_arcs), (network.tails, network.heads)), (size, size))
    one_way, two_way = (
        target in csgraph.breadth_first_order(arcs, source, directed, return_predecessors=False)
        for directed in (True, False)
    )
    if two_way and not one_way:
        warn("Each row is a one-way arc. If they run both ways, add --undirected.")
