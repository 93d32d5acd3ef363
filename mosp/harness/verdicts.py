"""Set audited answers against each other.

An answer makes claims (optimal, infeasible, a bound, a cover) and holds evidence (its paths, which
the audit has walked). Only evidence refutes a claim, so the blame falls on the side that is wrong.
Costs that come without paths are claims too, and no evidence.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from instances.base.status import FAILED, SKIPPED, Status
from instances.problems.base.comparison import Verdict
from instances.problems.families.hull import is_inside
from mosp.display.words import counted
from mosp.harness.answers import TOLERANCE, Answer
from mosp.harness.audit import below
from mosp.harness.dominance import covered, dominated, stretched

_IN_FLOATS = 1e-12


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    reason: str = ""
    disputed: bool = False
    """Whether another answer contradicts it, and neither has the paths to settle that."""


def judge(answers: Sequence[Answer]) -> list[Judgement]:
    """A judgement on each of several answers to one problem on one network."""
    sound = [k for k, a in enumerate(answers) if a.sound]
    wrong = {k: "; ".join(a.faults) for k, a in enumerate(answers) if a.faults}
    wrong |= {k: a.reason for k, a in enumerate(answers) if a.status == FAILED}
    walked = [k for k in sound if answers[k].walked]
    for k in sound:
        reasons = (refutation(answers[k], answers[other]) for other in walked if other != k)
        if reason := next(filter(None, reasons), None):
            wrong[k] = reason
    proved = [answers[k] for k in walked if k not in wrong]
    for k in set(sound).difference(walked, wrong):
        if reason := next(filter(None, (_excess(answers[k], other) for other in proved)), None):
            wrong[k] = reason
    standing = [k for k in sound if k not in wrong]
    return [
        Judgement(Verdict.DISAGREE, wrong[k])
        if k in wrong
        else _support(answer, [answers[other] for other in standing if other != k])
        for k, answer in enumerate(answers)
    ]


def refutation(answer: Answer, other: Answer) -> str | None:
    """How the paths of `other` disprove a claim of `answer`, in words, or `None`."""
    if not other.costs:
        return None
    if answer.status == Status.INFEASIBLE:
        return f"it says infeasible, but there is a path that costs {other.costs[0]}"
    if answer.agreement == "front":
        return _front_refutation(answer, other)
    if answer.agreement == "ranking" and (reason := _ranking_refutation(answer, other)):
        return reason
    if answer.status == Status.OPTIMAL:
        return _optimum_refutation(answer, other)
    if answer.bound is not None and _beats(other, answer.bound):
        return f"its bound is {answer.bound}, but another answer reaches {other.objective}"
    return None


def _excess(answer: Answer, other: Answer) -> str | None:
    """What `answer` states without paths that cannot be if `other` is right, in words."""
    if answer.size is not None and answer.exact and other.exact and answer.size != other.points:
        size = counted(answer.size, "point")
        return f"it counts {size}, but another exact front has {other.points:,}"
    if not refutation(other, answer):
        return None
    stated = "a point" if answer.agreement == "front" else f"the costs {answer.costs[0]}"
    return f"it states {stated} that another answer rules out, and no checked path backs it"


def _beats(answer: Answer, value: float | None) -> bool:
    assert answer.objective is not None and value is not None
    return below(value, answer.objective) if answer.longest else below(answer.objective, value)


def improves(answer: Answer, other: Answer) -> bool:
    """Whether the objective of `answer` is better than that of `other` by more than a tie."""
    if answer.objective_tie is None or other.objective_tie is None:
        return _beats(answer, other.objective)
    assert answer.objective is not None and other.objective is not None
    gain = (other.objective - answer.objective) * (-1 if answer.longest else 1)
    return gain > max(answer.objective_tie, other.objective_tie)


def _optimum_refutation(answer: Answer, other: Answer) -> str | None:
    if improves(other, answer):
        return (
            f"it says {answer.objective} is optimal, but another answer reaches {other.objective}"
        )
    if answer.agreement in ("routing", "ranking") or improves(answer, other):
        return None
    mine, theirs = answer.minimised(), other.minimised()
    better = (stretched(theirs, answer.tolerances, answer.margins) < mine)[0]
    worse = (stretched(mine, answer.tolerances, answer.margins) < theirs)[0]
    if better.any() and not worse.any():
        return f"its path costs {answer.costs[0]}, which {other.costs[0]} dominates"
    if answer.agreement == "keys" and better[(better | worse).argmax()]:
        return f"its path costs {answer.costs[0]}, but {other.costs[0]} comes before that"
    return None


def _ranking_refutation(answer: Answer, other: Answer) -> str | None:
    """A stopped search returns the first rows of the whole ranking. Tied paths may differ."""
    if not (answer.status == Status.OPTIMAL or (answer.stopped and answer.efficient)):
        return None
    tie = max(answer.objective_tie or 0, other.objective_tie or 0)
    for row, (mine, theirs) in enumerate(zip(answer.objectives, other.objectives, strict=False)):
        if mine - theirs > tie:
            return f"its path {row} has the objective {mine}, but another answer's has {theirs}"
    if answer.status == Status.OPTIMAL and other.points > answer.points:
        found = counted(answer.points, "path")
        return f"it finds only {found}, but another answer has {other.points:,}"
    return None


def _front_refutation(answer: Answer, other: Answer) -> str | None:
    if not answer.costs or answer.costs == other.costs:
        return None
    mine, theirs = answer.minimised(), other.minimised()
    # Neither front holds a dominated point, so a point that is in both needs no look.
    if _claims_efficiency(answer):
        own = _rows_apart(answer, other)
        beaten = own[dominated(mine[own], theirs, answer.tolerances, answer.margins)]
        if beaten.size:
            return f"another answer's path dominates its point {answer.costs[beaten[0]]}"
    if _claims_cover(answer):
        # A front drops near ties, and the point that it keeps for one may be dropped in turn.
        shares = [2 * tolerance for tolerance in answer.tolerances]
        within = ""
        if answer.status == Status.APPROXIMATE:
            shares = [(1 + answer.epsilon) * (1 + 2 * TOLERANCE) - 1] * len(shares)
            within = f", or one within 1 + {answer.epsilon} of it"
        worse = stretched(theirs, shares, [2 * margin for margin in answer.margins])
        foreign = _rows_apart(other, answer)
        missed = foreign[~covered(worse[foreign], mine)]
        if answer.convex:
            # A mix of decimals is inexact in floats, even where each of them was summed exactly.
            worse = stretched(worse, [_IN_FLOATS * (worse.dtype.kind == "f")] * len(shares))
            missed = missed[[not is_inside(worse[row].tolist(), mine) for row in missed]]
        if missed.size:
            more = f" ({missed.size:,} such points)" if missed.size > 1 else ""
            return f"its front lacks the point {other.costs[missed[0]]}{within}{more}"
    return None


def _rows_apart(front: Answer, other: Answer) -> NDArray[np.intp]:
    """The rows of `front` whose points `other` lacks."""
    held = set(map(tuple, other.costs))
    return np.flatnonzero([tuple(point) not in held for point in front.costs])


def _claims_efficiency(front: Answer) -> bool:
    """A stopped search returns the part of the front that it has proved."""
    return front.status == Status.OPTIMAL or (
        front.stopped and front.efficient and not front.epsilon
    )


def _claims_cover(front: Answer) -> bool:
    return front.status == Status.OPTIMAL or (
        front.status == Status.APPROXIMATE and front.epsilon > 0
    )


def _same_rows(answer: Answer, other: Answer) -> bool:
    if answer.points != other.points:
        return False
    if answer.costs == other.costs or not (answer.costs and other.costs):
        return True
    mine, theirs = np.array(answer.costs), np.array(other.costs)
    ties = answer.tolerances, answer.margins
    return bool(((mine <= stretched(theirs, *ties)) & (theirs <= stretched(mine, *ties))).all())


def _support(answer: Answer, others: Sequence[Answer]) -> Judgement:
    """The judgement on an answer that nothing refutes, among the others that stand."""
    if answer.status == SKIPPED:
        return Judgement(Verdict.UNCHECKED, answer.reason)
    bare = [other for other in others if not other.walked]
    if not answer.walked and any(_excess(answer, b) or _excess(b, answer) for b in bare):
        reason = "it contradicts another answer, and neither has paths to show which is right"
        return Judgement(Verdict.UNCHECKED, reason, disputed=True)
    exact = [other for other in others if answer.exact and other.exact]
    if answer.agreement == "front":
        exact = [other for other in exact if other.walked or _same_rows(answer, other)]
    if exact:
        if answer.agreement == "front" and not all(_same_rows(answer, other) for other in exact):
            return Judgement(Verdict.DISAGREE, "its front differs from another in near ties")
        return Judgement(Verdict.AGREE)
    if any(_tests(answer, other) or _tests(other, answer) for other in others):
        return Judgement(Verdict.CONSISTENT)
    if not (answer.exact or answer.costs or answer.bound is not None):
        return Judgement(Verdict.UNCHECKED, "it has neither a path nor a bound")
    return Judgement(Verdict.UNCHECKED, "there is no other answer to check it against")


def _tests(answer: Answer, other: Answer) -> bool:
    """Whether `other` could have refuted `answer`, or says all that it can in its favour."""
    if answer.status == Status.INFEASIBLE:
        return other.status in (Status.UNKNOWN, Status.RELAXED) or other.bound is not None
    if answer.agreement == "front":
        claims = bool(answer.costs) and (_claims_efficiency(answer) or _claims_cover(answer))
    else:
        claims = answer.exact or answer.bound is not None
    return claims and bool(other.costs)
