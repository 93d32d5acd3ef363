"""The charts that sum up a study's runs."""

import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from mosp.display.documents.decimals import Unit
from mosp.display.documents.drawing import colour, legend, logarithmic, pen, short

LEAST_SHARE = 0.05
"""A phase is left out if it takes less than this percentage of each method's time."""


@dataclass(frozen=True)
class Attempt:
    answered: bool
    """Whether most repeats gave an answer within the limits, and none a wrong one."""
    seconds: float
    """The median time, in which a run without an answer counts at its time limit."""
    arcs: int


@dataclass(frozen=True)
class Front:
    """How long a front took, and its quality as shares of the reference's."""

    seconds: float
    coverage: float
    hypervolume: float


def profile(
    ratios: Mapping[str, Sequence[float]], cases: int, series: Sequence[str], figure: Figure
) -> None:
    """Dolan and Moré's performance profile. `series` gives each method its place in the colours."""
    axes, lines = figure.subplots(), {}
    end = 2 * max((ratio for row in ratios.values() for ratio in row), default=1)
    for method, row in ratios.items():
        shares = [100 * k / cases for k in (*range(len(row) + 1), len(row))]
        style = pen(series.index(method))
        (lines[method],) = axes.step(
            [1, *row, end], shares, where="post", markevery=[-2], clip_on=False, **style
        )
    axes.set(xlim=(1, end), ylim=(0, 102))
    axes.set(xlabel="Time, in multiples of the fastest method's", ylabel="Cases answered")
    axes.yaxis.set_major_formatter(PercentFormatter())
    logarithmic(axes, "x")
    legend(figure, lines)


def time_against_size(
    runs: Mapping[str, Sequence[Attempt]], series: Sequence[str], unit: Unit, figure: Figure
) -> None:
    axes, lines = figure.subplots(), {}
    for method, attempts in runs.items():
        style, by_size = pen(series.index(method)), defaultdict(list)
        for attempt in attempts:
            by_size[max(attempt.arcs, 1)].append(attempt.seconds * unit.factor)
        sizes = sorted(by_size)
        means = [statistics.geometric_mean(by_size[size]) for size in sizes]
        (lines[method],) = axes.plot(sizes, means, **style)
        failed = {(max(a.arcs, 1), a.seconds * unit.factor) for a in attempts if not a.answered}
        if failed:
            arcs, times = zip(*sorted(failed), strict=True)
            axes.scatter(arcs, times, s=50, marker="x", color=style["color"], lw=1)
    if axes.collections:
        lines["no answer"] = Line2D([], [], color="grey", marker="x", linestyle="", markersize=7)
    axes.set(xlabel="Arcs", ylabel=f"Time ({unit.name})")
    logarithmic(axes, "x")
    logarithmic(axes, "y")
    legend(figure, lines)


def phases(shares: Mapping[str, Mapping[str, float]], figure: Figure) -> None:
    """A bar for each method, divided by the percentage of its time in each phase."""
    figure.set_figheight(0.9 + 0.25 * len(shares))
    axes, places, left, bars = figure.subplots(), range(len(shares)), [0.0] * len(shares), {}
    for number, name in enumerate(names := list(next(iter(shares.values())))):
        widths = [share[name] for share in shares.values()]
        shade = "#bbbbbb" if name == names[-1] else colour(number)
        if max(widths) >= LEAST_SHARE:
            bars[name] = axes.barh(places, widths, 0.7, left, color=shade, ec="white", lw=0.5)
        left = [start + width for start, width in zip(left, widths, strict=True)]
    axes.set_yticks(places, [short(method, 28) for method in shares])
    axes.set(xlim=(0, 100), ylim=(len(shares) - 0.4, -0.6), xlabel="Share of the time")
    axes.xaxis.set_major_formatter(PercentFormatter())
    axes.grid(False)
    legend(figure, bars)


def quality_against_time(
    fronts: Mapping[str, Sequence[Front]], series: Sequence[str], unit: Unit, figure: Figure
) -> None:
    """A faint mark for each front, and a full one for each method's mean."""
    marks = {}
    for axes, name in zip(figure.subplots(1, 2), ("coverage", "hypervolume"), strict=True):
        for method, found in fronts.items():
            style = pen(series.index(method), linestyle="", clip_on=False)
            times = [front.seconds * unit.factor for front in found]
            shares = [100 * getattr(front, name) for front in found]
            axes.plot(times, shares, alpha=0.3, markersize=3, markeredgewidth=0, **style)
            mean = statistics.geometric_mean(times), statistics.fmean(shares)
            (marks[method],) = axes.plot(
                *mean, markersize=6, mec="black", mew=0.5, zorder=3, **style
            )
        axes.set(xlabel=f"Time ({unit.name})", ylabel=f"{name.capitalize()} (%)")
        logarithmic(axes, "x", most=4)
    legend(figure, marks)


def line_chart(curves: Mapping[str, Mapping[float, float]], x: str, y: str, figure: Figure) -> None:
    axes, lines = figure.subplots(), {}
    for number, (name, points) in enumerate(curves.items()):
        (lines[name],) = axes.plot(list(points), list(points.values()), **pen(number))
    axes.set(xlabel=x, ylabel=y)
    if y == "Time (s)":
        logarithmic(axes, "y")
    legend(figure, lines)
