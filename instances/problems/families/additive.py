"""What the problems share whose criteria are sums of arc costs."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show
from instances.base.run import Run
from instances.base.spelling import keyword
from instances.network import Network
from instances.network.costs import Costs, signed_costs
from instances.network.network import altered
from instances.network.survival import RISK, FrontSurvival, Survival, probability_of
from instances.problems.base.paths import Arcs
from instances.problems.base.query import PathProblem, Query, Totals
from instances.problems.base.results import Result, Status
from instances.problems.families.walks import on_walks, without_negative_cycle

ByCriterion: TypeAlias = Sequence[float] | Mapping[str, float]
"""One number for each criterion: in their order, or by name."""


class FrozenDict(dict[str, float]):
    """A dict that a frozen problem can hold, and be hashed with."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


@dataclass(frozen=True)
class AdditiveProblem(PathProblem):
    """A problem over the sums of the columns named in `criteria`.

    With `allow_negative`, arcs may cost less than 0, as long as no cycle on the way does.
    """

    _: KW_ONLY
    criteria: Sequence[str] | None = None
    allow_negative: bool = field(default=False, metadata={"added": True})

    def __post_init__(self) -> None:
        super().__post_init__()
        self._settle(allow_negative=arguments.switch("allow_negative", self.allow_negative))
        if self.criteria is not None:
            self._settle(criteria=arguments.names("criteria", self.criteria))


def check_by_criterion(name: str, values: object, **rule: Any) -> ByCriterion:
    """`values` as a tuple or a dict by name, each a number by `arguments.number`'s `rule`."""
    if isinstance(values, Mapping):
        keys = arguments.names(name, list(values))
        return FrozenDict(
            {key: arguments.number(f"{name}[{show(key)}]", values[key], **rule) for key in keys}
        )
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name} is {show(values)}. Give a list of numbers, or a dict by name.")
    return tuple(arguments.number(f"{name}[{k}]", value, **rule) for k, value in enumerate(values))


def check_scale(scale: object) -> float | ByCriterion | None:
    """A problem's `scale`: `None`, one positive number, or one for each criterion."""
    if scale is None:
        return None
    if isinstance(scale, Iterable):
        return check_by_criterion("scale", scale, strict=True)
    return arguments.number("scale", scale, strict=True)


def closed_by(columns: Iterable[Costs]) -> NDArray[np.bool_] | None:
    """The arcs that any of `columns` closes, or `None`."""
    masks = [column.closed for column in columns if column.closed is not None]
    return reduce(np.logical_or, masks) if masks else None


def check_fit(column: Costs, total: int) -> None:
    """Refuse an integer sum that would lose digits in an array of floats."""
    if abs(total) > 2**53 and column.integer:
        raise InputError(
            f"A path's {show(column.name)} is {total}, too large (past 2^53) to report "
            "exactly beside criteria with decimals. Use a larger unit for it."
        )


def units_within_multiple(column: Costs, best: int, factor: Fraction) -> int:
    """The most units that meet a limit of `factor` times a criterion's `best` total."""
    # The best is a rounded total too, and may be short by its own error.
    most = Fraction(best + column.reach(best) + column.rounded, 2) + column.offset
    return column.units_within(factor * max(most, Fraction(0)))


class AdditiveQuery(Query):
    """A query over exact sums. The objective is the first criterion unless a subclass differs."""

    _unreduced: "AdditiveQuery | None" = None

    def __init__(
        self, network: Network, problem: AdditiveProblem, criteria: Iterable[str] = ()
    ) -> None:
        names = tuple(criteria) or tuple(problem.criteria or network.default_criteria())
        super().__init__(network, problem, names, [(problem.source, problem.target)])
        self.columns = tuple(
            signed_costs(network, name) if problem.allow_negative else network.costs(name)
            for name in names
        )

    @property
    def signed(self) -> bool:
        """Whether some arc's cost is negative. No cycle of `usable` arcs is."""
        return any(column.floor for column in self.columns)

    def examine(self, run: Run | None) -> None:
        if self.signed:
            usable = ~self._off_walks
            self.columns = tuple(
                without_negative_cycle(self.network, column, usable, run or Run())
                for column in self.columns
            )

    def closed(self, pair: int = 0) -> NDArray[np.bool_] | None:
        """With negative costs, also the arcs that are on no walk from the source to the target."""
        if self._unreduced:
            return self._unreduced.closed()
        return self._off_walks if self.signed else super().closed()

    @cached_property
    def _off_walks(self) -> NDArray[np.bool_]:
        return ~on_walks(self.network, super().closed(), self.source, self.targets)

    @property
    def targets(self) -> NDArray[np.intp]:
        """The nodes at which a path may end."""
        return np.array([self.target])

    def reduced(self, columns: Sequence[Costs]) -> Self:
        """The same question on `columns`, where each path costs its true total less their offsets.

        Its results are in the true costs. Its network is a copy, so that what a method derives
        from these columns is kept for no other query.
        """
        self.check_signs([column.offset for column in columns])
        query = copy.copy(self)
        query.columns, query._unreduced, query.network = tuple(columns), self, altered(self.network)
        for column in columns:
            query.network.derived(("costs", column.name), lambda column=column: column)  # type: ignore[misc]
        return query

    def moved_to(self, network: Network, ends: tuple[int, int], columns: Sequence[Costs]) -> Self:
        """The same question between two node indices of another network, with these `columns`."""
        query = copy.copy(self)
        for kept in ("_usable", "_off_walks", "_unreduced"):
            vars(query).pop(kept, None)
        query.network, query.columns = network, tuple(columns)
        query.ends, (query.source, query.target) = [ends], ends
        return query

    def in_full(self, totals: Iterable[int]) -> Totals:
        """`totals` with the offsets that reduced costs leave out."""
        return tuple(int(n) + column.offset for column, n in zip(self.columns, totals, strict=True))

    def check_signs(self, ideal: Sequence[int]) -> None:
        """Refuse a question that has no meaning where entries of the `ideal` point are negative."""

    def totals(self, arcs: Arcs) -> Totals:
        """A path's exact cost vector."""
        steps = np.asarray(arcs, dtype=np.int64)
        return tuple(int(column.units[steps].sum()) for column in self.columns)

    def rank(self, totals: Totals, ideal: Totals | None) -> Any:
        """A key that orders cost vectors exactly as the objective does."""
        return totals[0]

    def tie_box(self, totals: Totals, ideal: Totals | None) -> Totals:
        """The most that a path may cost to be as good as the optimum `totals`, but for rounding."""
        return tuple(c.reach(total) for c, total in zip(self.columns, totals, strict=True))

    def objective_at(self, totals: Totals, ideal: Totals | None) -> float | None:
        """The objective of a cost vector."""
        return self.columns[0].value(totals[0])

    def objective(self, paths: Sequence[Arcs], ideal: Totals | None) -> float | None:
        return self.objective_at(self.totals(paths[0]), ideal)

    def measure(self, arcs: Arcs, pair: int = 0) -> tuple[float, ...]:
        return self.values(self.totals(arcs))

    def values(self, totals: Totals) -> tuple[float, ...]:
        if not self._is_whole:
            self._check_fit(totals)
        return tuple(column.value(n) for column, n in zip(self.columns, totals, strict=True))

    def value_columns(self, totals: NDArray[np.int64]) -> list[NDArray[Any]]:
        """`values` for rows of totals, as an array for each criterion."""
        if len(totals) and not self._is_whole:
            self._check_fit(totals.min(axis=0))
            self._check_fit(totals.max(axis=0))
        return [column.values(totals[:, k]) for k, column in enumerate(self.columns)]

    def closed_by_columns(self, pair: int = 0) -> NDArray[np.bool_] | None:
        return closed_by(self.columns)

    def assemble(
        self, status: Status, costs: NDArray[Any], trace: Callable[[int], Arcs], **fields: Any
    ) -> Result:
        """The result, with the survival probability in its details where that is a criterion.

        A method's own details have a `survival` field to receive it.
        """
        if self._unreduced:
            if fields.get("ideal") is not None:
                fields["ideal"] = self.in_full(fields["ideal"])
            return self._unreduced.assemble(status, costs, trace, **fields)
        if RISK in self.criteria and len(costs):
            chances = tuple(map(probability_of, costs[:, self.criteria.index(RISK)].tolist()))
            several = self.agreement in ("front", "ranking")
            details = FrontSurvival(chances) if several else Survival(chances[0])
            own = fields.get("details")
            fields["details"] = replace(own, survival=details.survival) if own else details
        return super().assemble(status, costs, trace, **fields)

    @property
    def _is_whole(self) -> bool:
        """Whether results hold their costs as integers, so that no total loses a digit."""
        return all(column.integer for column in self.columns)

    def _check_fit(self, totals: Iterable[int]) -> None:
        for column, total in zip(self.columns, self.in_full(totals), strict=True):
            check_fit(column, total)

    def _in_order(self, name: str, values: ByCriterion) -> list[Fraction | None]:
        """A problem's numbers in the order of the criteria, with `None` where a dict has none."""
        listed = ", ".join(self.criteria)
        if isinstance(values, Mapping):
            for key in values:
                if key not in self.criteria:
                    raise InputError(f"{name} names {show(key)}, but the criteria are {listed}.")
            return [arguments.as_typed(values[c]) if c in values else None for c in self.criteria]
        if len(values) != len(self.criteria):
            raise InputError(
                f"{name} has {len(values)} values, but there are {len(self.criteria)} criteria: "
                f"{listed}. Give one for each, or name the criteria."
            )
        return [arguments.as_typed(value) for value in values]


class ScaledQuery(AdditiveQuery):
    """A query that divides each criterion by a scale, which is the ideal point unless given."""

    def __init__(
        self,
        network: Network,
        problem: AdditiveProblem,
        scale: float | ByCriterion | None,
        criteria: Iterable[str] = (),
    ) -> None:
        super().__init__(network, problem, criteria)
        if isinstance(scale, int | float):
            scale = [scale] * len(self.criteria)
        self._given_scales = self._in_order("scale", {} if scale is None else scale)
        for column, given in zip(self.columns, self._given_scales, strict=True):
            # Beyond this, the floats that guide a search overflow or lose their digits.
            if given is not None and not 1e-100 <= given / column.unit <= 1e100:
                raise InputError(
                    f"The scale of {show(column.name)} is {float(given)}, over 1e100 times larger "
                    "or smaller than the step of its costs. Give one nearer to a path's cost."
                )

    def scale(self, position: int, ideal: Totals | None) -> Fraction:
        """A criterion's scale, in its exact units."""
        if (given := self._given_scales[position]) is not None:
            return given / self.columns[position].unit
        assert ideal is not None
        column, best = self.columns[position], ideal[position]
        if not column.is_positive(best) and self.source != self.target:
            remedy = "Leave it out of the criteria."
            if hasattr(self.problem, "scale"):
                remedy = f"Give a scale to divide by instead, such as {keyword('scale', 1)}."
            negative = column.is_negative(best)
            raise InputError(
                f"The best {show(column.name)} is {column.value(best) if negative else 0}, and "
                f"{self.problem.name()} divides by each criterion's best value"
                f"{', which must be positive' * negative}. {remedy}"
            )
        # The one-node path costs nothing, and 0/0 counts as 0.
        return Fraction(best or 1)

    def scales(self, ideal: Totals | None) -> tuple[Fraction, ...]:
        """Every criterion's scale, in its exact units."""
        return tuple(self.scale(position, ideal) for position in range(len(self.criteria)))
