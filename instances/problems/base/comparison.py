"""Several methods' results for one problem, each with its verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from instances.base.doors import door
from instances.base.status import STOPPED
from instances.problems.base.query import Problem
from instances.problems.base.results import Result


class Verdict(StrEnum):
    """What the checks say of one row. Each value equals its name in lower case.

    Examples:
        >>> graph, program = mosp.compare(mosp.example(), mosp.WeightedSum(1, 5)).rows
        >>> graph.verdict == "agree"
        True
    """

    AGREE = "agree"
    """Exact, and the same as another exact answer."""
    CONSISTENT = "consistent"
    """It stands up to another answer, but one of the two is inexact or was stopped."""
    DISAGREE = "disagree"
    """Wrong in itself, refuted by another answer's path, or a failure to answer."""
    UNCHECKED = "unchecked"
    """There is nothing to check it against."""


@dataclass(frozen=True)
class FrontQuality:
    """How good a front is beside a reference front. `mosp.front_quality` measures it.

    For `igd_plus` and `hypervolume`, each criterion is scaled to run from 0 to 1 over the
    reference, and the hypervolume's corner is at 1.1.

    Examples:
        >>> mosp.front_quality([(1, 9), (9, 1)], [(1, 9), (9, 1)])
        FrontQuality(points=2, coverage=1.0, epsilon=0.0, igd_plus=0.0, hypervolume=1.0)

    References:
        Zitzler, Thiele, Laumanns, Fonseca and Grunert da Fonseca (2003), *Performance assessment of
        multiobjective optimizers: an analysis and review*.

        Ishibuchi, Masuda, Tanigaki and Nojima (2015), *Modified distance calculation in
        generational distance and inverted generational distance*.
    """

    points: int
    """The number of distinct points in the front."""
    coverage: float
    """The share of the reference's points that are in the front."""
    epsilon: float
    """The least e such that each of the reference's points has one of the front within 1 + e."""
    igd_plus: float
    """The mean distance by which the front falls short of a point of the reference."""
    hypervolume: float
    """The volume that the front dominates, as a share of the reference's."""


class Repeat(NamedTuple):
    """What was measured in one timed run."""

    seconds: Mapping[str, float]
    stats: Mapping[str, float]


@dataclass(frozen=True)
class Row:
    """One method's line in a comparison; a program has one for each solver.

    Examples:
        >>> row = mosp.compare(mosp.example(), mosp.WeightedSum(1, 5), repeats=3).rows[1]
        >>> row.label, row.status, row.result.path.nodes
        ('lp3 (highs)', 'optimal', (1, 2, 5))
        >>> row.seconds == sorted(row.repeat_seconds)[1]
        True
    """

    method: str
    """The name of the method that ran."""
    side: str
    """The kind of method, such as "graph", "program", "own" or "command"."""
    solver: str | None
    """The solver of a program."""
    status: str
    """The result's status, or "skipped" or "failed" where there is no result."""
    verdict: Verdict
    """Whether the answer stands up to the checks and to the other answers."""
    reason: str
    """Why the row disagrees, or is unchecked."""
    result: Result | None
    """The answer, if any. A command that prints no nodes gives `costs`, and no `paths`."""
    _title: str | None = None
    """The label, where the method has a name or settings of its own."""
    quality: FrontQuality | None = None
    """How good an inexact front is."""
    quality_reference: str | None = None
    """What `quality` is measured by: an "exact" front, or the "union" of all sound answers."""
    claim: str | None = None
    """What the solver said, with `proof=False`."""
    claim_bound: float | None = None
    """The bound that the solver stated with it."""
    refutation: str | None = None
    """How another answer disproves `claim`."""
    _options: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """Those with which the method ran."""
    _repeats: tuple[Repeat, ...] = field(default=(), compare=False, repr=False)

    @property
    def label(self) -> str:
        """The row's name in tables, such as "lp3 (highs)"."""
        return self._title or (f"{self.method} ({self.solver})" if self.solver else self.method)

    @property
    def points(self) -> int | None:
        """The number of paths in the answer, also where a command only counts them."""
        if self.result is None:
            return None
        return len(self.result.costs) or int(self.result.stats.get("points", 0))

    @property
    def stopped(self) -> bool:
        """Whether a time or memory limit ended the run."""
        return self.status in STOPPED

    @property
    def seconds(self) -> float | None:
        """The median time of the repeats."""
        return None if self.result is None else self.result.seconds["total"]

    @property
    def repeat_seconds(self) -> tuple[float, ...]:
        """The time of each repeat, in the order in which they ran."""
        return tuple(repeat.seconds["total"] for repeat in self._repeats)


@dataclass(frozen=True, repr=False)
class Comparison:
    """Several methods' answers to one problem, each with its verdict. It prints as a table.

    Examples:
        >>> comparison = mosp.compare(mosp.example(), mosp.MinMaxDeviation(1, 5))
        >>> [(row.method, str(row.verdict)) for row in comparison.rows]
        [('labels', 'agree'), ('bisection', 'consistent'), ('np3', 'agree')]
    """

    problem: Problem
    """What was asked."""
    criteria: tuple[str, ...]
    """The names of the columns in use."""
    rows: tuple[Row, ...]
    """One row for each method and solver."""

    @property
    def agree(self) -> bool:
        """Whether no row disagrees, and at least one was checked."""
        return all_agree(row.verdict for row in self.rows)

    @property
    def results(self) -> list[Result]:
        """The results of the methods that gave one, in the order of the rows."""
        return [row.result for row in self.rows if row.result is not None]

    def to_dict(self) -> dict[str, Any]:
        """The comparison as strict JSON values. A front has its costs, but not its paths.

        Examples:
            >>> document = mosp.compare(mosp.example(), mosp.Pareto(1, 5)).to_dict()
            >>> document["agree"], document["rows"][0]["costs"]
            (True, [[6, 6, 2], [7, 5, 2]])
        """
        return door("Comparison.to_dict")(self)

    def to_pandas(self) -> Any:
        """A DataFrame with one row for each method and solver.

        Examples:
            >>> table = mosp.compare(mosp.example(), mosp.WeightedSum(1, 5)).to_pandas()
            >>> table[["label", "objective", "verdict"]]
                     label  objective verdict
            0     dijkstra   1.055556   agree
            1  lp3 (highs)   1.055556   agree
        """
        return door("Comparison.to_pandas")(self)

    def __repr__(self) -> str:
        return door("Comparison.__repr__")(self)

    def _repr_html_(self) -> str:
        return door("Comparison._repr_html_")(self)


def all_agree(verdicts: Iterable[Verdict]) -> bool:
    """Whether nothing disagrees, and something was checked."""
    given = set(verdicts)
    return Verdict.DISAGREE not in given and bool(given - {Verdict.UNCHECKED})
