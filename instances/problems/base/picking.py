"""Which of a result's paths a user means, and the result that holds it alone."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from instances.base.errors import InputError, show, unknown
from instances.base.status import Status

if TYPE_CHECKING:
    from instances.problems.base.results import Result

BALANCED = "balanced"


@dataclass(frozen=True)
class Picked:
    """The details of a result that `Result.pick` gives.

    Examples:
        >>> picked = mosp.solve(mosp.example(), mosp.Pareto(1, 5)).pick("c2").details
        >>> picked.by, picked.row, picked.among, str(picked.among_status)
        ('least c2', 1, 2, 'optimal')
    """

    by: str
    """The rule: "row", "balanced", or a criterion's best, as in "least time"."""
    row: int
    """The path's row in the result that it was picked from."""
    among: int
    """How many paths that result has."""
    among_status: Status
    """That result's status, which tells whether it was the whole front."""
    entries: dict[str, Any] = field(default_factory=dict, hash=False)
    """What that result's details say of this path, by name."""

    @property
    def survival(self) -> float | None:
        """The probability that the path survives, where that is a criterion."""
        return self.entries.get("survival")


def pick(result: Result, which: int | str) -> Result:
    """See `Result.pick`."""
    choice, count = check_pick(which, result.criteria), len(result.paths)
    if not count:
        cause = " has costs alone" if len(result.costs) else f"'s status is {result.status}"
        raise InputError(f"There is no path to pick: the result{cause}.")
    if isinstance(choice, int):
        if not -count <= choice < count:
            raise InputError(f"There is no row {choice} to pick. Give one from 0 to {count - 1}.")
        by, row = "row", choice % count
    elif choice == BALANCED:
        by, row = BALANCED, balanced_row(result)
    else:
        position = result.criteria.index(choice)
        by, row = f"{best_word(result, position)} {choice}", best_row(result, position)
    entries = {name: values[row] for name, values in per_path(result).items()}
    if count == 1 and "survival" not in entries and getattr(result.details, "survival", None):
        entries["survival"] = result.details.survival
    # A routing's objective belongs to all of its paths together.
    objective = entries.pop("objectives", result.objective if count == 1 else None)
    return dataclasses.replace(
        result,
        status=Status.FEASIBLE,
        objective=objective,
        bound=result.bound if count == 1 else None,
        costs=result.costs[row : row + 1],
        paths=(result.paths[row],),
        details=Picked(by, row, count, result.status, entries),
        seconds=dict(result.seconds),
        stats=dict(result.stats),
    )


def check_pick(which: object, criteria: Sequence[str]) -> int | str:
    """`which` as a row, `BALANCED` or one of `criteria`. A command gives a row as text."""
    if isinstance(which, Integral) and not isinstance(which, bool):
        return int(which)
    if not isinstance(which, str):
        raise InputError(
            f'pick is {show(which)}, but it must be a row\'s number, "{BALANCED}" or a criterion.'
        )
    choices = [BALANCED, *criteria]
    if which in choices:
        return which
    if re.fullmatch(r"-?[0-9]{1,18}", which):
        return int(which)
    if len(alike := [name for name in choices if name.lower() == which.lower()]) == 1:
        return alike[0]
    raise InputError(f"{unknown('way to pick', which, choices)} Or give a row's number.")


def best_word(result: Result, position: int) -> str:
    """Whether the "least" or the "most" of a criterion is its best."""
    return "most" if position in result._maximised else "least"


def best_row(result: Result, position: int) -> int:
    """The first row that is best in one criterion."""
    column = result.costs[:, position]
    return int(column.argmax() if position in result._maximised else column.argmin())


def balanced_row(result: Result) -> int:
    """The first row whose worst criterion is least, with each scaled to its range in `result`."""
    costs = result.costs.astype(np.float64)
    costs[:, list(result._maximised)] *= -1
    # An infinite capacity counts as the greatest finite one.
    least = costs.min(axis=0, where=np.isfinite(costs), initial=np.finfo(np.float64).max)
    regrets = np.maximum(costs, least) - least
    spread = regrets.max(axis=0)
    return int((regrets / np.where(spread > 0, spread, 1)).max(axis=1).argmin())


def per_path(result: Result) -> dict[str, Sequence[Any]]:
    """The fields of `details` that are marked as holding one entry for each path."""
    details = result.details
    if isinstance(details, Picked):
        return {name: (entry,) for name, entry in details.entries.items()}
    if not dataclasses.is_dataclass(details):
        return {}
    return {
        each.name: values
        for each in dataclasses.fields(details)
        if each.metadata.get("per_path") and (values := getattr(details, each.name)) is not None
    }
