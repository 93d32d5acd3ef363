"""The picture of `mosp compare`: the paths on their map, beside the times."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullFormatter, NullLocator

from instances.problems.base.comparison import Verdict
from instances.problems.base.paths import Path
from mosp.display.pictures.diagram import draw_diagram, fits_diagram
from mosp.display.pictures.figures import COLORS, INK, legend_below, literal, new_figure, save
from mosp.display.pictures.maps import aspect, draw_paths
from mosp.display.pictures.results import named_rows
from mosp.display.places import has_map
from mosp.display.survey import Finding
from mosp.display.words import describe, duration

_SIDE_COLORS = {"graph": COLORS[0], "program": COLORS[1], "enumerate": "#777777"}
"""The two sides have the colours of the first two series in a table's chart."""
_USERS_COLOR = COLORS[4]
_MARKERS = "osD^vPX"


def save_picture(findings: Sequence[Finding], file: str) -> None:
    """Time against size where there are several sizes, and otherwise a bar for each run."""
    network = findings[-1].network
    largest = [finding for finding in findings if finding.network is network]
    paths = _paths(largest)
    if paths and (has_map(network) or fits_diagram(network)):
        ratio = aspect(network, paths.values()) if has_map(network) else 1.3
        if ratio > 2:
            figure = new_figure(9, 5.5 + 7.5 / ratio)
            map_ax, time_ax = figure.subplots(2, 1, height_ratios=[7.5 / ratio, 3.5])
        else:
            width = max(4 * ratio, 3.0)
            figure = new_figure(width + 7.5, 5.4)
            map_ax, time_ax = figure.subplots(1, 2, width_ratios=[width, 5])
        if has_map(network):
            draw_paths(map_ax, network, paths)
        else:
            draw_diagram(map_ax, network, paths, ())
        map_ax.set_title(f"Paths on {network.num_nodes:,} nodes", fontsize="medium")
    else:
        figure = new_figure(7, 1.8 + 0.3 * sum(len(f.comparison.rows) for f in largest))
        time_ax = figure.subplots()
    if len(largest) < len(findings):
        _draw_growth(time_ax, findings, list(paths))
    else:
        _draw_bars(time_ax, findings)
    time_ax.spines[["top", "right"]].set_visible(False)
    time_ax.set_axisbelow(True)
    time_ax.tick_params(labelsize="small")
    if not findings[0].name:
        title = textwrap.fill(describe(findings[0].comparison.problem), 80)
        figure.suptitle(title.replace("$", r"\$"), fontsize="medium")
    save(figure, file)


def _paths(findings: Sequence[Finding]) -> dict[str, Path]:
    """The paths that stand, under the names of all that found them; of many, the chief ones."""
    paths: dict[str, Path] = {}
    for finding in findings:
        for row in finding.comparison.rows:
            if row.result is None or not row.result.paths or row.verdict == Verdict.DISAGREE:
                continue
            found, name = row.result.paths, finding.name or row.label
            for words, k in named_rows(row.result).items():
                paths.setdefault(name if len(found) == 1 else words, found[k])
    names: dict[tuple[int, ...], list[str]] = {}
    for name, path in paths.items():
        names.setdefault(path.arcs, []).append(name)
    return {", ".join(shared): paths[shared[0]] for shared in names.values()}


def _draw_growth(ax: Axes, findings: Sequence[Finding], on_map: Sequence[str]) -> None:
    """A formulation has the colour that its path has among `on_map`, and a marker of its own."""
    series: dict[tuple[str, str, str | None], list[tuple[int, float]]] = {}
    for finding in findings:
        for row in finding.comparison.rows:
            if row.seconds is not None:
                points = series.setdefault((finding.name, row.side, row.solver), [])
                points.append((finding.network.num_nodes, row.seconds))
    names = sorted({name for name, _, _ in series})
    mapped = {name: COLORS[k] for k, shared in enumerate(on_map) for name in shared.split(", ")}
    colors = [mapped.get(name, "#555555") for name in names]
    handles = []
    for (name, side, _), points in series.items():
        rank = names.index(name)
        is_graph = side == "graph"
        ax.plot(
            *zip(*points, strict=True),
            color=colors[rank],
            marker=_MARKERS[rank],
            markersize=5,
            fillstyle="none" if is_graph else "full",
            linestyle="--" if is_graph else "-",
            linewidth=1.2,
        )
    for rank, name in enumerate(names):
        handles += ax.plot([], [], _MARKERS[rank], color=colors[rank], label=name)
    for style, name in (("-", "program"), ("--", "graph algorithm")):
        handles += ax.plot([], [], style, color="#555555", label=name)
    sizes = sorted({finding.network.num_nodes for finding in findings})
    ax.set(xscale="log", yscale="log", xlabel="nodes")
    ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: duration(seconds)))
    ax.grid(color="#e6e6e6", linewidth=0.6)
    ax.set_title("Time against size, with the ideal point", fontsize="medium")
    legend_below(ax, handles)


def _draw_bars(ax: Axes, findings: Sequence[Finding]) -> None:
    runs = [(f.name, row) for f in findings for row in f.comparison.rows if row.seconds]
    seconds = [row.seconds or 0.0 for _, row in runs]
    repeats = [row.repeat_seconds for _, row in runs]
    colors = [_SIDE_COLORS.get(row.side, _USERS_COLOR) for _, row in runs]
    ax.barh(range(len(runs)), seconds, 0.7, color=colors)
    for place, ((_, row), median, times) in enumerate(zip(runs, seconds, repeats, strict=True)):
        if times[1:]:
            ax.plot([min(times), max(times)], [place, place], "|-", color=INK, linewidth=1)
        words, end = f"{duration(median)}, {row.verdict}", (max(times), place)
        ax.annotate(words, end, (4, 0), textcoords="offset points", va="center", fontsize="small")
    ax.set_yticks(
        range(len(runs)),
        [literal(f"{name}: {row.label}" if name else row.label) for name, row in runs],
    )
    ax.invert_yaxis()
    low, high = min(seconds, default=1.0) / 3, max(map(max, repeats), default=1.0)
    # The labels need the last quarter of the axis.
    ax.set(xscale="log", xlim=(low, high * max(4, (high / low) ** 0.35)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: duration(seconds)))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(axis="x", color="#e6e6e6", linewidth=0.6)
    is_repeated = any(times[1:] for times in repeats)
    ax.set_title("Median time, and its range" if is_repeated else "Time", fontsize="medium")
