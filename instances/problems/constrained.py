"""The restricted shortest path."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.base.spelling import keyword
from instances.network import Network
from instances.network.rounding import NOISE
from instances.network.survival import RISK
from instances.problems.base.paths import Arcs
from instances.problems.base.query import Totals
from instances.problems.families.additive import (
    AdditiveProblem,
    AdditiveQuery,
    FrozenDict,
    check_by_criterion,
    units_within_multiple,
)


@dataclass(frozen=True, kw_only=True)
class Constrained(AdditiveProblem):
    """Minimise one criterion within upper limits on others.

    Args:
        source: The first node: its label, or a `Point` on the map.
        target: The last node, given likewise.
        criteria: The columns to use, in order. By default they are those that `minimize` and
            `limits` name. `"hops"`, which is 1 on each arc, is always there.
        allow_negative: Accept negative costs. A negative cycle on the way is an error.
        minimize: The criterion to minimise.
        limits: The most that a path may cost, by criterion. A limit may be met exactly.
        relative: Take each limit as a multiple of that criterion's own optimum.

    Examples:
        >>> problem = mosp.Constrained(1, 5, minimize="c1", limits={"c2": 5})
        >>> mosp.solve(mosp.example(), problem).path.costs
        {'c1': 7, 'c2': 5}

    References:
        Tarapata (2007), *Selected multicriteria shortest path problems: an analysis of complexity,
        models and adaptation of standard algorithms*.
    """

    minimize: str
    limits: Mapping[str, float]
    relative: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        arguments.column("minimize", self.minimize)
        if not isinstance(self.limits, Mapping):
            raise InputError('limits must be a dict by name, such as {"time": 90}.')
        limits = self.limits and check_by_criterion(
            "limits", self.limits, least=-math.inf, strict=True, infinite=True
        )
        relative = arguments.switch("relative", self.relative)
        self._settle(limits=limits or FrozenDict(), relative=relative)

    def _pose(self, network: Network) -> ConstrainedQuery:
        return ConstrainedQuery(network, self)


class ConstrainedQuery(AdditiveQuery):
    """The minimised criterion comes first."""

    def __init__(self, network: Network, problem: Constrained) -> None:
        if problem.criteria and problem.minimize not in problem.criteria:
            listed = ", ".join(problem.criteria)
            raise InputError(
                f"minimize is {show(problem.minimize)}, but the criteria are {listed}."
            )
        names = dict.fromkeys([problem.minimize, *(problem.criteria or problem.limits)])
        super().__init__(network, problem, names)
        finite = {name: limit for name, limit in problem.limits.items() if limit != math.inf}
        self._limits = self._in_order("limits", finite)
        self.needs_ideal = problem.relative

    def limits(self, ideal: Totals | None) -> tuple[int | None, ...]:
        """The most exact units that each criterion may take, or `None` where it is free."""
        most: list[int | None] = []
        for position, (column, limit) in enumerate(zip(self.columns, self._limits, strict=True)):
            if limit is None:
                most.append(None)
            elif self.needs_ideal:
                assert ideal is not None
                if column.is_negative(ideal[position]):
                    raise InputError(
                        f"The best {show(column.name)} is {column.value(ideal[position])}, and a "
                        "multiple of a negative value is no limit above it. Give the limits "
                        f"themselves, without {keyword('relative')}."
                    )
                most.append(units_within_multiple(column, ideal[position], limit))
            else:
                noise = _noise_of_logarithm(float(limit)) if column.name == RISK else 0
                most.append(column.units_within((limit + noise) / column.unit))
        return tuple(most)

    def tie_box(self, totals: Totals, ideal: Totals | None) -> Totals:
        terms = zip(super().tie_box(totals, ideal), self.limits(ideal), strict=True)
        return tuple(reach if limit is None else min(reach, limit) for reach, limit in terms)

    def violation(self, paths: Sequence[Arcs], ideal: Totals | None) -> str | None:
        terms = zip(self.columns, self.totals(paths[0]), self.limits(ideal), strict=True)
        for column, total, limit in terms:
            if limit is not None and total > limit:
                over = f"{column.value(total)}, over its limit of {column.value(limit)}"
                return f"{show(column.name)} is {over}"
        return None


def _noise_of_logarithm(risk: float) -> Fraction:
    """How far a limit on risk may fall short, if it is -ln of a probability in floating point.

    The probability's relative noise is the logarithm's absolute noise, which near certainty is
    far more than its own last digits. A limit that is no such logarithm is meant as it stands.
    """
    is_logarithm = 0 < risk < 1 and math.isclose(-math.log(math.exp(-risk)), risk, rel_tol=NOISE)
    return Fraction(2 * NOISE) * is_logarithm
