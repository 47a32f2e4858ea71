"""Helpers for plots. Draw within `drawing()`, on axes from `panels`, and end with `picture`."""

import base64
import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from fem.output.report.page import Key, Picture

# Okabe and Ito's colours, which stay apart with every kind of colour blindness.
BLUE, RED, GREEN, ORANGE, PINK, SKY = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
INK, GREY = "#1c2430", "#8a929c"
BROWN, PURPLE = "#7a5a1e", "#6a3d9a"  # fill and vacuum
DASHES: tuple[tuple[float, ...], ...] = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2))
MARKERS = {"dot": "o", "square": "s", "triangle": "v", "diamond": "D"}

# Sizes in inches. The layout is fixed, since Matplotlib's own would double the time.
WIDTH, LEFT, RIGHT, TOP, BOTTOM = 8.0, 0.75, 0.2, 0.12, 0.48
FULL_WIDTH = WIDTH - LEFT - RIGHT
_RASTER_DPI = 170

_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",  # the browser supplies the glyphs
    "svg.hashsalt": "wickfem",  # the same solution gives the same page
    "text.parse_math": False,
    "font.sans-serif": ["DejaVu Sans", "Segoe UI", "Helvetica", "Arial"],
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "grid.color": "#e6e8ec",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}


@contextmanager
def drawing() -> Iterator[None]:
    """The pages' style, whatever the user's own Matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def panels(
    heights: Iterable[float],
    columns: int = 1,
    *,
    gaps: tuple[float, float] = (0.75, 0.15),
    top: float = TOP,
    bottom: float = BOTTOM,
    width: float = FULL_WIDTH,
    count: int | None = None,
) -> tuple[Figure, list[Axes]]:
    """A figure with rows of these heights, and its first `count` axes row by row.

    `gaps` lie between columns and between rows. Less than the full `width` is centred.
    """
    heights = list(heights)
    total = top + sum(heights) + gaps[1] * (len(heights) - 1) + bottom
    each = (width - gaps[0] * (columns - 1)) / columns
    left, y, boxes = (WIDTH + LEFT - RIGHT - width) / 2, total - top, []
    for height in heights:
        y -= height
        for column in range(columns):
            x = left + column * (each + gaps[0])
            boxes.append((x / WIDTH, y / total, each / WIDTH, height / total))
        y -= gaps[1]
    figure = Figure(figsize=(WIDTH, total))
    made = [figure.add_axes(box) for box in boxes[:count]]
    for axes in made:
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    return figure, made


def series_key(label: str, index: int) -> Key:
    """The colour and dashes of one of several lines, which also differ when printed in grey."""
    return Key(label, COLOURS[index % len(COLOURS)], dashes=DASHES[index % len(DASHES)])


def plot(axes: Axes, x: ArrayLike, y: ArrayLike, key: Key, **style: Any) -> Key:
    """Draw a line or markers as the key shows them. Gives the key back, for the legend."""
    if key.mark == "line":
        style = {"linestyle": (0, key.dashes) if key.dashes else "-"} | style
    else:
        style = {"linestyle": "none", "marker": MARKERS[key.mark]} | style
    axes.plot(x, y, color=key.colour, **style)
    return key


def value_axis(axes: Axes, label: str, *, downward: bool = False, along: str = "y") -> None:
    """Label an axis once all is drawn, and take it to zero. Round-off is not magnified."""
    drawn = axes.dataLim.intervaly if along == "y" else axes.dataLim.intervalx
    values = np.append(drawn[np.isfinite(drawn)], 0.0)
    low, high = values.min(), values.max()
    if high - low < 1e-8:
        low, high = -0.001, 0.001
    margin = 0.05 * (high - low)
    limits = low - margin * (1 if low < -margin else 0.3), high + margin
    axes.set(**{f"{along}label": label, f"{along}lim": limits[::-1] if downward else limits})


def depth_axis(side_by_side: Sequence[Axes], depth: float) -> None:
    """A common axis of depth, labelled on the left."""
    for axes in side_by_side:
        axes.set_ylim(depth, 0)
        axes.tick_params(labelleft=axes is side_by_side[0])
    side_by_side[0].set_ylabel("Depth below the original ground (m)")


def log_x(axes: Axes) -> None:
    """A logarithmic x axis with plain numbers."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    if high < 200 * low:
        axes.xaxis.get_major_locator().set_params(subs=(1, 2, 5))  # type: ignore[call-arg]
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())


def picture(figure: Figure, title: str, caption: str = "", legend: Iterable[Key] = ()) -> Picture:
    """The figure as SVG, with a bitmap for whatever was drawn with `rasterized=True`."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", dpi=_RASTER_DPI, metadata={"Date": None, "Creator": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
    return Picture(source, title, caption, tuple(dict.fromkeys(legend)))
