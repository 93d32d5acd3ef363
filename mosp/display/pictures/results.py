"""Which picture a result gets."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from instances.base.errors import InputError, unknown
from instances.problems.base.picking import BALANCED, Picked, balanced_row, best_row, best_word
from instances.problems.base.query import PathProblem
from instances.problems.base.results import Result, Status
from mosp.display.pictures.charts import draw_bars, draw_front
from mosp.display.pictures.diagram import draw_diagram, fits_diagram
from mosp.display.pictures.figures import given_or_new, new_figure
from mosp.display.pictures.maps import aspect, draw_paths
from mosp.display.places import NO_MAP, has_heights, has_map
from mosp.display.table import check_paths
from mosp.display.words import describe, label, phrase, picking

KINDS = ("front", "map", "costs")

_MOST_MARKED = 4
_MOST_FAINT = 60


def plot(result: Result, ax: Axes | None, kind: str | None) -> Axes:
    """See `Result.plot`."""
    kind = _checked_kind(result, kind)
    axes = given_or_new(ax, lambda: _size(result, kind))
    _draw(result, axes, kind, {})
    if ax is None:
        axes.set_title(_title(result, 70), fontsize="medium", pad=10)
    return axes


def picture(result: Result) -> Figure:
    """The result's default plot. A front has its map beside it, with the same paths marked."""
    kind = _checked_kind(result, None)
    width, height = _size(result, kind)
    if not (kind == "front" or _marks_paths(result, kind)) or not _can_map(result):
        figure = new_figure(width, height)
        _draw(result, figure.subplots(), kind, {})
    else:
        map_width, map_height = _size(result, "map")
        if map_width > 2 * map_height:
            figure = new_figure(map_width, height + map_height)
            axes = figure.subplots(2, 1, height_ratios=[height - 1.3, map_height - 1.3])
        else:
            figure = new_figure(width + map_width, max(height, map_height))
            axes = figure.subplots(1, 2, width_ratios=[width - 1, map_width - 1.5])
        _draw(result, axes[0], kind, named_rows(result))
        _draw(result, axes[1], "map", {})
    figure.suptitle(_title(result, int(11 * figure.get_figwidth())), fontsize="medium")
    return figure


def _checked_kind(result: Result, kind: str | None) -> str:
    if kind is not None and kind not in KINDS:
        raise unknown("kind of plot", kind, KINDS)
    check_paths(result, "A plot")
    if not result.paths:
        raise InputError(f"There is no path to plot: the result's status is {result.status}.")
    if kind == "front" and len(result.criteria) < 2:
        raise InputError('A front needs two criteria, and this result has one. Use kind="costs".')
    if kind == "map" and not _can_map(result):
        raise InputError(f"{NO_MAP} Only a small network is drawn without.")
    if kind in (None, "front") and hasattr(result.details, "plot"):
        return "details"
    if kind is not None:
        return kind
    is_front = result.objective is None and not isinstance(result.details, Picked)
    if is_front and len(result.criteria) > 1:
        return "front"
    return "map" if _can_map(result) else "costs"


def _marks_paths(result: Result, kind: str) -> bool:
    """Whether the details' own picture can stand beside the map, with the same paths marked."""
    return kind == "details" and getattr(result.details, "_beside_map", False)


def _can_map(result: Result) -> bool:
    return has_map(result.network) or fits_diagram(result.network)


def _draw(result: Result, ax: Axes, kind: str, marked: dict[str, int]) -> None:
    if _marks_paths(result, kind):
        result.details.plot(result, ax, marked)
    elif kind == "details":
        result.details.plot(result, ax)
    elif kind == "front":
        draw_front(ax, result, marked)
    elif kind == "costs":
        draw_bars(ax, result, named_rows(result))
    else:
        _draw_map(result, ax)


def _draw_map(result: Result, ax: Axes) -> None:
    network, named = result.network, named_rows(result)
    sample = np.linspace(0, len(result.paths) - 1, _MOST_FAINT).round().astype(int).tolist()
    others = [result.paths[row] for row in sorted(set(sample) - set(named.values()))]
    paths = {name: result.paths[row] for name, row in named.items()}
    if len(result.paths) == 1 and len(result.criteria) <= _MOST_MARKED:
        paths = {phrase(result.paths[0].costs): result.paths[0]}
    if has_map(network):
        layer = next((name for name in result.criteria if name in network.columns), None)
        draw_paths(ax, network, paths, None if has_heights(network) else layer, others)
    else:
        draw_diagram(ax, network, paths, others)


def named_rows(result: Result) -> dict[str, int]:
    """The rows to single out: a routing's, a ranking's first, or a front's best and balanced."""
    count = len(result.paths)
    if count == 1:
        return {"path": 0}
    if result.objective is not None:
        is_ranking = isinstance(result.problem, PathProblem)
        shown = min(count, _MOST_MARKED) if is_ranking else count
        return {f"path {row}": row for row in range(shown)}
    extremes: dict[int, list[int]] = {}
    for position in range(min(len(result.criteria), _MOST_MARKED)):
        extremes.setdefault(best_row(result, position), []).append(position)
    rows = {
        f"{best_word(result, best[0])} {' and '.join(label(result.criteria[k]) for k in best)}": row
        for row, best in extremes.items()
    }
    balanced = balanced_row(result)
    return rows if balanced in extremes else {**rows, BALANCED: balanced}


def _size(result: Result, kind: str) -> tuple[float, float]:
    """Inches, with room for the title, the labels and the legend."""
    named = named_rows(result).values()
    if kind == "costs":
        return 6.0, 1.5 + len(result.criteria) * (0.3 + 0.25 * len(named))
    if kind != "map":
        return 6.0, 4.8
    if not has_map(result.network):
        return 5.0 + result.network.num_nodes / 12, 3.6 + result.network.num_nodes / 12
    ratio = aspect(result.network, [result.paths[row] for row in named])
    height = min(4.2, 7.0 / ratio)
    return max(5.0, height * ratio + 1.7), height + 1.5


def _title(result: Result, width: int) -> str:
    status = "" if result.status == Status.OPTIMAL else f" ({result.status})"
    if isinstance(result.details, Picked):
        status = f", {picking(result.details)}"
    return textwrap.fill(describe(result.problem) + status, width).replace("$", r"\$")
