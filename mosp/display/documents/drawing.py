"""Charts as SVG, PNG and PDF, in one style."""

import io
import itertools
import math
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from instances.base.errors import warn
from mosp.display.documents.document import Chart, visible
from mosp.display.pictures.figures import COLORS, new_figure, save

# Dashes and markers tell the series apart in grey print.
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv"
_WIDTH, _HEIGHT = 4.75, 2.7
"""In inches: as wide as the text of LaTeX's `article`, so that a figure needs no scaling."""
_LEGEND_CHARACTERS = 76
_UNDATED: Any = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
_MISSING = "Glyph .* missing from|Matplotlib currently does not support"
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "legend.columnspacing": 1.4,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "lines.markersize": 4,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "savefig.pad_inches": 0.02,
    "svg.hashsalt": "mosp",
}


def colour(series: int) -> str:
    return COLORS[series % len(COLORS)]


def pen(series: int, **changes: Any) -> dict[str, Any]:
    """How the line of the series with this number is drawn."""
    return {
        "color": colour(series),
        "linestyle": _DASHES[series % len(_DASHES)],
        "marker": _MARKERS[series % len(_MARKERS)],
        **changes,
    }


def short(label: str, most: int = 44) -> str:
    """A label that leaves room for the plot."""
    text = visible(label)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def legend(figure: Figure, entries: dict[str, Any]) -> None:
    """A legend under the plots, for which the figure grows."""
    # Naming the entries keeps labels that start with an underscore.
    labels = [short(label) for label in entries]
    if not labels:
        return
    widest = max(map(len, labels)) + 7
    rows = math.ceil(len(labels) / max(1, _LEGEND_CHARACTERS // widest))
    rows = 1 if sum(len(label) + 7 for label in labels) <= _LEGEND_CHARACTERS else rows
    columns = math.ceil(len(labels) / rows)
    figure.set_figheight(figure.get_figheight() + 0.17 * rows)
    figure.legend(list(entries.values()), labels, loc="outside lower center", ncols=columns)


def logarithmic(axes: Axes, which: str, most: int = 9) -> None:
    """Make the "x" or "y" axis logarithmic, with about `most` ticks. Call it after plotting."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    closest = math.log10(high / low) / (most + 1)
    for steps in (range(1, 10), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for p in powers for step in steps if low <= (tick := step * 10.0**p) <= high]
        if all(math.log10(b / a) >= closest for a, b in itertools.pairwise(ticks)):
            break
    spaced = FixedLocator(ticks[:: math.ceil(len(ticks) / most)]) if ticks[1:] else MaxNLocator(3)
    axis.set_major_locator(spaced)
    axis.set_major_formatter(tick_labels(high))
    axis.set_minor_locator(NullLocator())


def tick_labels(largest: float) -> FuncFormatter:
    """Plain numbers, or 20k and 3M on an axis that reaches a hundred thousand."""
    prefixed = EngFormatter(sep="")
    return FuncFormatter(lambda v, _: prefixed(v) if largest >= 1e5 and v >= 1 else f"{v:,.10g}")


def rendered(chart: Chart, *formats: str) -> list[bytes]:
    """The chart as "svg", "png" or "pdf". It is drawn and laid out once for all of them."""
    contents = []
    with _style():
        figure = _figure(chart)
        for format in formats:
            content = io.BytesIO()
            figure.savefig(content, format=format, dpi=200, metadata=_UNDATED.get(format))
            figure.set_layout_engine(None)  # With "none", Matplotlib would still draw it twice.
            contents.append(content.getvalue())
    return contents


def as_pdf(charts: Iterable[Chart]) -> bytes:
    """One page for each chart."""
    content = io.BytesIO()
    with _style(), PdfPages(content, metadata=_UNDATED["pdf"]) as pages:
        for chart in charts:
            pages.savefig(_figure(chart))
    return content.getvalue()


def save_chart(chart: Chart, path: str) -> None:
    """Write one chart in the format that the file's suffix names."""
    with _style():
        save(_figure(chart), path)


@contextmanager
def _style() -> Iterator[None]:
    """Matplotlib would warn of each missing character, each time that it lays a figure out."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", _MISSING)
        yield
    others = [each for each in caught if not re.match(_MISSING, str(each.message))]
    for each in others:
        warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    if len(others) < len(caught):
        warn(
            "The figures' font lacks some characters of the labels, and shows boxes for them. "
            "Name a font that has them as font.family in Matplotlib's matplotlibrc."
        )


def _figure(chart: Chart) -> Figure:
    figure = new_figure(_WIDTH, _HEIGHT)
    if chart.heading:
        figure.suptitle(short(chart.heading, 64), fontsize="medium")
    chart.draw(figure)
    return figure
