"""Many small pictures of one section in a single figure."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fem.arrays import Floats
from fem.output.report.figures import FULL_WIDTH, INK, LEFT, WIDTH
from fem.output.report.frame import Frame, strokes

# In inches.
_MOST_HEIGHT = 7.6  # so that a sheet prints on one page
_TALLEST_PANEL = 3.0
_GAP, _BELOW, _TICK = 0.28, 0.45, 0.045
_BAR = 0.6


class Sheet:
    """A grid of panels on one pair of axes, which measures inches from the grid's lower left.

    Axes of their own for every panel would take more time than all the report's other plots.
    """

    def __init__(self, frame: Frame, titles: Sequence[str], columns: int) -> None:
        self.frame, self.titles, self.columns = frame, titles, min(columns, len(titles))
        rows = math.ceil(len(titles) / self.columns)
        widest = (FULL_WIDTH + _GAP) / self.columns - _GAP
        height = min(widest * frame.aspect, _MOST_HEIGHT / rows - _GAP, _TALLEST_PANEL)
        self._size = np.array([height / frame.aspect, height])
        self._height = rows * (height + _GAP)
        row, column = np.divmod(np.arange(len(titles)), self.columns)
        self._origins = np.column_stack([column, rows - 1 - row]) * (self._size + _GAP)
        self._left = LEFT + (FULL_WIDTH + _GAP - self.columns * (self._size[0] + _GAP)) / 2

    def place(self, panel: int, points: Floats) -> Floats:
        """Points (..., 2) of the section, in a panel."""
        low, high = np.transpose([self.frame.x, self.frame.y])
        return np.asarray(self._origins[panel] + (points - low) / (high - low) * self._size)

    def figure(self, with_bar: bool = False) -> tuple[Figure, Axes]:
        """The panels' frames, scales and titles, with room for `bar_axes` if asked."""
        below = _BELOW + _BAR * with_bar
        figure = Figure(figsize=(WIDTH, self._height + below))
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set(xlim=(-self._left, WIDTH - self._left), ylim=(-below, self._height))
        axes.set_axis_off()
        lines = []
        for panel, (origin, title) in enumerate(zip(self._origins, self.titles, strict=True)):
            corners = origin + self._size * [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
            lines += [corners[side : side + 2] for side in range(4)]
            x, y = origin + self._size * [0.5, 1]
            axes.text(x, y + 0.06, title, ha="center")
            if panel >= len(self.titles) - self.columns:
                lines += self._x_scale(axes, panel)
            if panel % self.columns == 0:
                lines += self._y_scale(axes, panel)
        axes.plot(*strokes(np.array(lines)), color=INK, lw=0.6, zorder=3)
        return figure, axes

    def bar_axes(self, figure: Figure) -> Axes:
        height = figure.get_figheight()
        return figure.add_axes((0.15, 0.42 / height, 0.77, 0.12 / height))

    def _x_scale(self, axes: Axes, panel: int) -> list[Floats]:
        ticks = []
        for value in _round_values(self.frame.x, self._size[0] / 0.45):
            x, y = self.place(panel, np.array([value, self.frame.y[0]]))
            axes.text(x, y - 0.18, _text(value), ha="center", size=8)
            ticks.append(np.array([[x, y], [x, y - _TICK]]))
        x, y = self._origins[panel] + [self._size[0] / 2, -0.35]
        axes.text(x, y, self.frame.x_label, ha="center")
        return ticks

    def _y_scale(self, axes: Axes, panel: int) -> list[Floats]:
        ticks = []
        for value in _round_values(self.frame.y, self._size[1] / 0.25):
            x, y = self.place(panel, np.array([self.frame.x[0], value]))
            axes.text(x - 0.08, y - 0.04, _text(value), ha="right", size=8)
            ticks.append(np.array([[x, y], [x - _TICK, y]]))
        x, y = self._origins[panel] + [-0.55, self._size[1] / 2]
        axes.text(x, y, self.frame.y_label, ha="center", va="center", rotation=90)
        return ticks


def _round_values(limits: tuple[float, float], most: float) -> Floats:
    values = np.asarray(MaxNLocator(max(int(most), 2), steps=[1, 2, 5, 10]).tick_values(*limits))
    slack = 1e-9 * (limits[1] - limits[0])
    return np.asarray(values[(values >= limits[0] - slack) & (values <= limits[1] + slack)])


def _text(value: float) -> str:
    return f"{round(value, 9) + 0.0:.8g}".replace("-", "\u2212")
