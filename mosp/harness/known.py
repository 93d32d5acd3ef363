"""An answer that is known beforehand, as a file of queries gives it, and the check against it."""

from dataclasses import dataclass

from instances.base.status import Status
from instances.problems.base.comparison import Verdict
from mosp.display.words import counted
from mosp.harness.answers import TOLERANCE, Answer
from mosp.harness.verdicts import Judgement


@dataclass(frozen=True)
class Known:
    """An optimum, or the size of the exact front."""

    objective: float | None = None
    """`inf` where there is no path."""
    points: int | None = None
    tolerance: float = 0
    """The difference from `objective` that its few digits explain."""
    column: int | None = None
    """The criterion whose least cost `objective` is, unless it is the problem's own."""


def with_known(judgement: Judgement, answer: Answer, known: Known) -> Judgement:
    """The judgement on `answer`, once it has been set against what is known too."""
    if judgement.verdict == Verdict.DISAGREE or not answer.sound:
        return judgement
    fault = _size_fault(answer, known.points) if known.points is not None else None
    if fault := fault or _optimum_fault(answer, known):
        return Judgement(Verdict.DISAGREE, fault)
    # One criterion's least cost says little about the rest of a front or a ranking.
    settles = known.points is not None or answer.agreement not in ("front", "ranking")
    if answer.exact and settles and not judgement.disputed:
        return Judgement(Verdict.AGREE)
    tested = known.objective is not None and (answer.costs or answer.bound is not None)
    if tested and judgement.verdict == Verdict.UNCHECKED and not judgement.disputed:
        return Judgement(Verdict.CONSISTENT)
    return judgement


def _size_fault(answer: Answer, points: int) -> str | None:
    if (answer.exact and answer.points != points) or (answer.points and not points):
        return (
            f"its front has {counted(answer.points, 'point')}, but the known front has {points:,}"
        )
    return None


def _optimum_fault(answer: Answer, known: Known) -> str | None:
    if known.objective is None:
        return None
    value, bound, sign = answer.objective, answer.bound, -1 if answer.longest else 1
    if known.column is not None:
        value, bound = min((row[known.column] for row in answer.costs), default=None), None
    if known.objective == float("inf"):
        return None if value is None else f"it reaches {value}, but no path is known to exist"
    stated = f"the known optimum is {known.objective}"
    if answer.status == Status.INFEASIBLE:
        return f"it says infeasible, but {stated}"

    def excess(number: float) -> float:
        """How much worse than the optimum `number` is, or 0 for a tie."""
        assert known.objective is not None
        noise = TOLERANCE * abs(number) if isinstance(number, float) else 0
        gap = number - known.objective
        return sign * gap if abs(gap) > max(known.tolerance, noise) else 0

    if value is not None and excess(value) < 0:
        return f"it reaches {value}, but {stated}: check the file of queries"
    if value is not None and excess(value) and answer.status == Status.OPTIMAL:
        return f"it says {value} is optimal, but {stated}"
    if bound is not None and excess(bound) > 0:
        return f"its bound is {bound}, but {stated}"
    return None
