"""The details of a result that was asked for with `proof=False`."""

from dataclasses import dataclass, replace

from instances.problems.base.results import Result


@dataclass(frozen=True)
class Claim:
    """The details of a solve with `proof=False`: what the solver said, which nothing has proved.

    Examples:
        >>> result = mosp.solve(mosp.example(), mosp.WeightedSum(1, 5), "lp3", proof=False)
        >>> str(result.status), result.details.claim
        ('feasible', 'optimal')
    """

    claim: str
    """Why it ended: optimal, infeasible, time_limit, or stopped at another of its limits."""
    bound: float | None
    """Its bound, in terms of the problem's own objective."""
    flaw: str | None
    """Why its solution gave no path, where it had one that did not."""


@dataclass(frozen=True)
class SurvivalClaim(Claim):
    """A `Claim` on a problem whose details hold the probability of survival.

    Examples:
        >>> network = mosp.Network.from_arcs([(1, 2, 0.9), (2, 3, 0.5)], ["safe"])
        >>> network = mosp.with_survival(network, survival="safe")
        >>> problem = mosp.WeightedSum(1, 3, criteria=["neg_log_survival"])
        >>> details = mosp.solve(network, problem, "lp3", proof=False).details
        >>> details.claim, round(details.survival, 6)
        ('optimal', 0.45)
    """

    survival: float
    """The probability that all of the answer's arcs survive."""


def with_claim(
    result: Result, claim: str, bound: float | None = None, flaw: str | None = None
) -> Result:
    if result.details is None:
        return replace(result, details=Claim(claim, bound, flaw))
    return replace(result, details=SurvivalClaim(claim, bound, flaw, result.details.survival))
