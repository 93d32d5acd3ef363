"""One value for each target of `fronts_from`: on the map, or else as a chart."""

import textwrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from instances.base.errors import InputError, unknown
from instances.base.status import Status
from instances.network.geometry import Raster
from instances.network.nodes import GridNodes
from instances.problems.fronts_from import Fronts, target_indices
from mosp.display.fronts.summary import describe
from mosp.display.pictures.backdrops import draw_arcs
from mosp.display.pictures.figures import (
    COLORS,
    INK,
    add_grid,
    add_scale,
    given_or_new,
    legend_below,
    literal,
    new_figure,
)
from mosp.display.pictures.maps import aspect, frame, view_of
from mosp.display.places import geometry_of, has_map

POINTS = "points"

_MOST_BARS = 30
_DENSE = 2000
_NO_PATH = "#c9c9c9"


class Layer(NamedTuple):
    name: str
    values: NDArray[np.float64]
    """For each target; NaN where it has no path."""
    colors: str


def plot(fronts: Fronts, ax: Axes | None, kind: str | None) -> Axes:
    """See `Fronts.plot`."""
    layer = _layer(fronts, kind)
    axes = given_or_new(ax, lambda: _size(fronts))
    _draw(axes, fronts, layer)
    if ax is None:
        axes.set_title(_title(fronts), fontsize="medium", pad=10)
    return axes


def picture(fronts: Fronts) -> Figure:
    """The least first criterion, and with several criteria the fronts' sizes too."""
    layers = [_layer(fronts, None), *[_sizes(fronts)] * (len(fronts.criteria) > 1)]
    width, height = _size(fronts)
    rows, columns = (len(layers), 1) if width > 1.5 * height else (1, len(layers))
    figure = new_figure(width * columns, height * rows)
    for ax, layer in zip(figure.subplots(rows, columns, squeeze=False).flat, layers, strict=True):
        _draw(ax, fronts, layer)
    figure.suptitle(_title(fronts), fontsize="medium")
    return figure


def _layer(fronts: Fronts, kind: str | None) -> Layer:
    name = fronts.criteria[0] if kind is None else kind
    if name not in (*fronts.criteria, POINTS):
        raise unknown("kind of plot", kind, [*fronts.criteria, POINTS])
    if not fronts.points.any():
        raise InputError(f"There is no path to plot: the status is {fronts.status}.")
    if name not in fronts.criteria:
        return _sizes(fronts)
    least = fronts.least[:, fronts.criteria.index(name)]
    return Layer(f"least {name}", np.where(fronts.points, least, np.nan), "viridis")


def _sizes(fronts: Fronts) -> Layer:
    return Layer("points on the front", np.where(fronts.points, fronts.points, np.nan), "plasma")


def _draw(ax: Axes, fronts: Fronts, layer: Layer) -> None:
    if has_map(fronts.network):
        _draw_map(ax, fronts, layer)
    else:
        _draw_chart(ax, fronts, layer)


def _draw_map(ax: Axes, fronts: Fronts, layer: Layer) -> None:
    network, targets = fronts.network, target_indices(fronts)
    geometry, view = geometry_of(network), view_of(network, [])
    is_lost, handles = np.isnan(layer.values), []
    is_raster = isinstance(geometry, Raster) and isinstance(network.nodes, GridNodes)
    if is_raster and 4 * len(targets) > network.num_nodes:
        colored = _draw_cells(ax, fronts, layer)
    else:
        if not is_raster:
            draw_arcs(ax, network, view)
        xy = geometry.positions(network.nodes, targets)
        dots: dict[str, Any] = {"s": np.clip(400 / np.sqrt(len(xy)), 0.6, 50), "linewidths": 0}
        dots.update(zorder=3, rasterized=len(xy) > _DENSE)
        ax.scatter(*xy[is_lost].T, color=_NO_PATH, **dots)
        x, y = xy[~is_lost].T
        colored = ax.scatter(x, y, c=layer.values[~is_lost], cmap=layer.colors, **dots)
    add_scale(ax, colored, layer.name)
    start = geometry.positions(network.nodes, np.array([network.index_of(fronts.source)]))
    ring: dict[str, Any] = {"markerfacecolor": "white", "markeredgecolor": "black", "zorder": 5}
    handles += ax.plot(*start.T, "o", markersize=7, clip_on=False, label="source", **ring)
    if is_lost.any():
        handles += ax.plot([], [], "o", color=_NO_PATH, label="no path")
    frame(ax, network, view)
    legend_below(ax, handles)


def _draw_cells(ax: Axes, fronts: Fronts, layer: Layer) -> Any:
    nodes, raster = fronts.network.nodes, geometry_of(fronts.network)
    assert isinstance(nodes, GridNodes) and isinstance(raster, Raster)
    cells = np.full(nodes.shape, np.nan)
    cells.flat[nodes.cells[target_indices(fronts)]] = layer.values
    a, b, c, d, e, f = raster.transform
    ax.set_facecolor(_NO_PATH)
    return ax.imshow(
        cells,
        cmap=layer.colors,
        extent=(0, cells.shape[1], cells.shape[0], 0),
        origin="upper",
        transform=Affine2D.from_values(a, d, b, e, c, f) + ax.transData,
    )


def _draw_chart(ax: Axes, fronts: Fronts, layer: Layer) -> None:
    """A bar for each of a few targets, or else the values in rising order."""
    order = np.argsort(layer.values, kind="stable")[: np.count_nonzero(fronts.points)]
    if len(order) <= _MOST_BARS:
        names = fronts.network.nodes.take(target_indices(fronts)[order])
        ax.barh(range(len(order)), layer.values[order], color=COLORS[1])
        ax.set_yticks(range(len(order)), map(literal, names))
        ax.invert_yaxis()
        ax.set_ylabel("target")
    else:
        ax.step(layer.values[order], np.arange(1, len(order) + 1), where="post", color=INK)
        ax.set_ylabel("targets with at most that")
    is_whole = not (layer.values[order] % 1).any()
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=is_whole))
    ax.set_xlabel(literal(layer.name))
    add_grid(ax)


def _size(fronts: Fronts) -> tuple[float, float]:
    """Inches for one layer."""
    if not has_map(fronts.network):
        return 5.0, 4.4
    ratio = aspect(fronts.network, [])
    height = min(4.2, 7.0 / ratio)
    return max(5.0, height * ratio + 1.7), height + 1.3


def _title(fronts: Fronts) -> str:
    status = "" if fronts.status == Status.OPTIMAL else f" ({fronts.status})"
    return textwrap.fill(describe(fronts) + status, 70).replace("$", r"\$")
