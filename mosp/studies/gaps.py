"""How far a run's bounds and its path are from the optimum, which another run may have proved."""

import math
from collections.abc import Iterator, Sequence

from instances.base.status import Status
from instances.problems.base.comparison import Verdict
from mosp.studies.records import Outcome
from mosp.studies.store import Row


def with_gaps(rows: Sequence[Row]) -> Iterator[Row]:
    """Each run with its `gap` and its `root_gap`, as shares. A wrong run has neither."""
    optima = {row["case_key"]: row["objective"] for row in rows if _proves_optimum(row)}
    for row in rows:
        optimum, is_wrong = optima.get(row["case_key"]), row["outcome"] == Outcome.WRONG
        yield row | {
            "gap": None if is_wrong else _gap(row, optimum),
            "root_gap": None if is_wrong else _share(row["stats"].get("root_bound"), optimum),
        }


def _proves_optimum(row: Row) -> bool:
    """Costs that come without a path prove nothing, unless another answer agrees."""
    is_checked = (row["evidence"] or {}).get("walked", True) or row["verdict"] == Verdict.AGREE
    return row["status"] == Status.OPTIMAL and row["outcome"] != Outcome.WRONG and is_checked


def _gap(row: Row, optimum: float | None) -> float | None:
    """Where a run has only a bound or only a path, the optimum stands in for the other."""
    objective = row["objective"]
    bound = row.get("claim_bound") if row["bound"] is None else row["bound"]
    if objective is None:
        return _share(bound, optimum)
    if row["status"] == Status.OPTIMAL:
        return 0.0
    return _share(objective, optimum) if bound is None else _share(bound, objective)


def _share(value: float | None, base: float | None) -> float | None:
    """How far `value` is from `base`, as a share of that."""
    if value is None or base is None:
        return None
    if math.isclose(value, base, rel_tol=1e-9) or (not base and abs(value) < 1e-9):
        return 0.0
    return abs(base - value) / abs(base) if base else math.inf
