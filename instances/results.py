"""What every method returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from instances.paths import Path

if TYPE_CHECKING:
    from instances.network import Network
    from instances.problems.base import Problem


class Status(StrEnum):
    """What a result proves.

    >>> mosp.solve(mosp.example(), mosp.Pareto(5, 1)).status == mosp.Status.INFEASIBLE
    True
    """

    OPTIMAL = "optimal"
    """The path is optimal, or the front is whole."""
    INFEASIBLE = "infeasible"
    """There is no path."""
    APPROXIMATE = "approximate"
    """The optimum lies between `bound` and `objective`, or the front within `epsilon`."""
    FEASIBLE = "feasible"
    """A heuristic's answer."""
    UNKNOWN = "unknown"
    """A heuristic found no answer, though there may be one."""
    RELAXED = "relaxed"
    """The relaxation's flow is fractional, so there is only a `bound`."""
    TIME_LIMIT = "time_limit"
    """The best that was found in the time."""
    MEMORY_LIMIT = "memory_limit"
    """The best that was found within the memory."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A method's answer: one path, a front, or none, with what is proved about it.

    >>> front = mosp.solve(mosp.example(), mosp.Pareto(1, 5))
    >>> front.costs.tolist()
    [[6, 6, 2], [7, 5, 2]]
    >>> front.paths[1].nodes
    (1, 2, 5)
    """

    status: Status
    objective: float | None
    """The problem's own objective, recomputed from the path."""
    bound: float | None
    """The proved bound on the objective."""
    criteria: tuple[str, ...]
    costs: NDArray[Any]
    """One row for each path, in lexicographic order, and one column for each criterion."""
    paths: Sequence[Path]
    problem: Problem
    network: Network
    ideal: NDArray[Any] | None = None
    """Each criterion's own optimum, where the method found them."""
    method: str = ""
    solver: str | None = None
    details: Any = None
    """A frozen dataclass for what only this problem or method has."""
    seconds: dict[str, float] = field(default_factory=dict)
    """Time by phase, with `total`. Compiling is never counted."""
    stats: dict[str, float] = field(default_factory=dict)
    """Diagnostics, whose keys may change."""

    @property
    def path(self) -> Path | None:
        """The first path, or `None` where there is none."""
        return self.paths[0] if self.paths else None
