"""Multicriteria and stochastic shortest paths, as programs and by graph algorithms."""

import importlib
from typing import Any

_HOMES = {
    "InputError SolverError MospWarning": "instances.errors",
    "Network": "instances.network",
    "Point": "instances.geometry",
    "Path": "instances.paths",
    "Result Status": "instances.results",
    "example": "instances.examples",
    "Problem": "instances.problems.base",
    "WeightedSum": "instances.problems.weighted_sum",
    "Compromise": "instances.problems.compromise",
    "MinMaxDeviation": "instances.problems.min_max_deviation",
    "Constrained": "instances.problems.constrained",
    "Lexicographic": "instances.problems.lexicographic",
    "Pareto": "instances.problems.pareto",
    "MaxCapacity": "instances.problems.max_capacity",
    "Quickest": "instances.problems.quickest",
    "ReliableFastest": "instances.problems.reliable_fastest",
    "DisjointPaths": "instances.problems.disjoint_paths",
    "MeanVariance": "instances.problems.mean_variance",
    "LikelyShortest": "instances.problems.likely_shortest",
    "read": "instances.formats.reading",
    "terrain_grid": "instances.generators.terrain",
    "capacity_grid": "instances.generators.capacity",
    "with_survival": "instances.survival",
    "QueueNetwork Station": "instances.queues",
    "solve solve_many": "mosp.solving",
    "methods": "mosp.method_table",
    "formulate solvers": "mosp.programs",
    "compare Comparison": "mosp.harness",
    "length_distribution": "mosp.distribution",
    "Study": "mosp.studies",
}


def __getattr__(name: str) -> Any:
    for names, home in _HOMES.items():
        if name in names.split():
            return getattr(importlib.import_module(home), name)
    raise AttributeError(f"module 'mosp' has no attribute {name!r}")
