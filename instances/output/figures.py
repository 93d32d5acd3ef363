"""What all pictures share. They need no screen, and leave Matplotlib's settings alone."""

import os
from pathlib import PurePath
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from instances.errors import InputError
from instances.files import replacing
from instances.output.words import label

COLORS = ("#D55E00", "#0072B2", "#CC79A7", "#E69F00", "#009E73", "#56B4E9", "#000000")
"""Okabe and Ito's, which colour-blind readers can tell apart."""


def new_figure(width: float, height: float) -> Figure:
    """A figure of this size in inches, which no window and no global state knows of."""
    return Figure(figsize=(width, height), layout="constrained")


def save(figure: Figure, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write a figure in the format that the file's suffix names."""
    format = format or PurePath(str(path)).suffix.lower().removeprefix(".")
    if format not in figure.canvas.get_supported_filetypes():
        raise InputError(f"Cannot tell what picture {path} is. End its name in .png, .pdf or .svg.")
    with replacing(path) as draft:
        figure.savefig(draft, format=format, dpi=200, bbox_inches="tight")


def literal(text: object) -> str:
    """A user's label as Matplotlib must get it to show it unchanged, and not as a formula."""
    return label(text).replace("$", r"\$")


def legend_below(ax: Axes, handles: list[Any], columns: int) -> None:
    """A legend under the axis label, where it hides nothing."""
    under = offset_copy(ax.transAxes, ax.get_figure(), y=-32, units="points")  # type: ignore[arg-type]
    ax.legend(
        handles,
        [handle.get_label() for handle in handles],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=under,
        ncols=columns,
        frameon=False,
        fontsize="small",
    )


def add_scale(ax: Axes, colored: Any, name: str, extend: str = "neither") -> None:
    """A colour bar exactly as tall as the axes, whatever their aspect."""
    bar = ax.inset_axes((1.02, 0, 0.025, 1))
    ax.figure.colorbar(colored, cax=bar, label=literal(name), extend=extend).outline.set_linewidth(
        0.5
    )  # type: ignore[operator]
