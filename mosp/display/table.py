"""A result as a table with one row for each path."""

from collections.abc import Iterator
from typing import Any

from instances.base.errors import InputError
from instances.problems.base.picking import Picked, per_path
from instances.problems.base.results import Result


def header(result: Result) -> list[str]:
    """The criteria, and then the other columns, which give way to a criterion of their name."""
    names = list(result.criteria)
    for name in (*per_path_names(result), *_of_all_paths(result), "nodes", "arcs"):
        while name in names:
            name = f"path_{name}"
        names.append(name)
    return names


def per_path_names(result: Result) -> list[str]:
    """A ranking's `objectives` make the column that any other result calls `objective`."""
    return ["objective" if name == "objectives" else name for name in per_path(result)]


def rows(result: Result) -> Iterator[list[Any]]:
    """The rows under `header`. A front's paths overlap, so they share their labels and numbers.

    An answer of costs alone has `None` for its nodes and arcs.
    """
    if not result.paths:
        yield from ([*cells, None, None] for cells in zip(*columns(result).values(), strict=True))
    extras, constants = per_path(result).values(), _of_all_paths(result).values()
    labels: dict[Any, Any] = {}
    numbers: dict[int, int] = {}
    for row, path in enumerate(result.paths):
        nodes = tuple(map(labels.setdefault, path.nodes, path.nodes))
        arcs = tuple(map(numbers.setdefault, path.arcs, path.arcs))
        yield [*path.costs.values(), *(values[row] for values in extras), *constants, nodes, arcs]


def columns(result: Result) -> dict[str, list[Any]]:
    """The columns but `nodes` and `arcs`, for which no path is traced."""
    constants = ([value] * len(result.costs) for value in _of_all_paths(result).values())
    cells = [*result.costs.T.tolist(), *map(list, per_path(result).values()), *constants]
    return dict(zip(header(result), cells, strict=False))


def check_paths(result: Result, job: str) -> None:
    """Refuse an answer of costs alone for a `job` that needs its paths."""
    if len(result.costs) and not result.paths:
        raise InputError(
            f"{job} needs paths, and this answer has costs alone. Take its table as CSV or by "
            "to_pandas(), or have the program print each path's nodes."
        )


def to_pandas(result: Result) -> Any:
    import pandas as pd

    return pd.DataFrame(rows(result), columns=header(result))


def _of_all_paths(result: Result) -> dict[str, Any]:
    """The status goes with every row, so that no file passes off a stopped search as optimal."""
    is_shared = result.objective is not None and "objectives" not in per_path(result)
    objective = {"objective": result.objective} if is_shared else {}
    picked = {"picked": result.details.by} if isinstance(result.details, Picked) else {}
    return {**objective, **picked, "status": result.status.value}
