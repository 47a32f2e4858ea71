"""Plots against time, with the stages marked on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.model import Monitor
from fem.output.report.figures import GREY, log_x
from fem.output.report.page import Key

STAGE_NOTE = "Numbers along the top are stages."
_LABEL_ROOM = 0.025  # of the axis, between stage numbers
_LINE_ROOM = 0.02  # of the axis, between the bounds of stages where there are many
_DECADES = 6


@dataclass(frozen=True)
class Quantity:
    """How a monitored quantity is shown."""

    name: str
    unit: str
    downward: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"


SETTLEMENT = Quantity("Settlement", "m", downward=True)
HORIZONTAL = Quantity("Horizontal displacement", "m")
EXCESS_PRESSURE = Quantity("Excess pore pressure", "kPa")
QUANTITIES = {
    "settlement": SETTLEMENT,
    "mean_settlement": SETTLEMENT,
    "horizontal_displacement": HORIZONTAL,
    "excess_pressure": EXCESS_PRESSURE,
    "mean_excess_pressure": EXCESS_PRESSURE,
    "pore_pressure": Quantity("Pore pressure", "kPa"),
    "drain_pressure": Quantity("Drain pressure", "kPa"),
}


def monitors_of(solution: Solution, quantity: Quantity) -> list[Monitor]:
    return [m for m in solution.model.monitors if QUANTITIES[m.quantity] == quantity]


def centre_name(solution: Solution) -> str:
    """What the overview's settlement is."""
    return "Mean settlement" if solution.model.is_unit_cell else "Centre-line settlement"


def toe_name(solution: Solution) -> str:
    return "toe" if solution.mesh.lift.any() else "edge of the load"


def chosen_stages(solution: Solution, most: int) -> list[int]:
    """Indices of all stages, or of the last, that of highest pressure and others evenly spread."""
    count = len(solution.stages)
    if count <= most:
        return list(range(count))
    chosen = np.linspace(0, count - 1, most).round().astype(int)
    peak = np.argmax(solution.overview["max_excess_pressure"][solution.end_rows])
    if peak != count - 1:
        chosen[np.argmin(np.abs(chosen[:-1] - peak))] = peak
    return sorted(set(chosen.tolist()))


def selection_note(solution: Solution, chosen: Sequence[int]) -> str:
    if len(chosen) == len(solution.stages):
        return ""
    return (
        f" Only {len(chosen)} of the {len(solution.stages)} stages are shown: the last, the one "
        "that ends with the highest excess pressure, and others spread evenly."
    )


def stage_moment(solution: Solution, index: int) -> str:
    stage = solution.stages[index]
    return f"day {stage.end_time:.5g}" + ("" if stage.finished else ", where it stopped")


def stage_label(solution: Solution, index: int) -> str:
    return f"{index + 1} {solution.stages[index].name} ({stage_moment(solution, index)})"


class Timeline:
    """The horizontal axis of a history: days, or steps if no time passes."""

    def __init__(self, solution: Solution, logarithmic: bool = False) -> None:
        self.solution, self.logarithmic = solution, logarithmic
        time = solution.history["time"]
        self.has_time = bool(time[-1] > 0)
        self.x: Floats = time if self.has_time else np.arange(len(time), dtype=float)
        self.limits = -0.01 * (self.x[-1] or 1), 1.01 * (self.x[-1] or 1)
        if logarithmic:
            self.x = np.where(time > 0, time, np.nan)
            first = float(max(np.nanmin(self.x), time[-1] / 10**_DECADES))
            self.limits = first / 1.1, 1.1 * time[-1]

    @staticmethod
    def needs_logarithm(solution: Solution) -> bool:
        """Whether a linear axis would squeeze the first half of the settlement out of sight."""
        time, moved = solution.history["time"], np.abs(solution.overview["centre_settlement"])
        half = time[np.argmax(moved >= moved.max() / 2)]
        return bool(np.count_nonzero(time) > 2 and 0 < half < time[-1] / 15)

    def finish(self, stacked: Sequence[Axes]) -> list[Key]:
        """Scale and label axes that lie above each other. Gives what to add to their legend."""
        bounds = np.fmax(self.x[[0, *self.solution.end_rows]], self.limits[0])
        shares, stopped = self._shares(bounds), not self.solution.completed
        apart = bounds[np.unique(np.floor(shares / _LINE_ROOM), return_index=True)[1]]
        lines = bounds if len(bounds) * _LINE_ROOM < 1 else apart
        for axes in stacked:
            axes.set_xlim(self.limits)
            if self.logarithmic:
                log_x(axes)
            axes.grid(False, axis="x")
            axes.tick_params(labelbottom=axes is stacked[-1])
            upright = axes.get_xaxis_transform()
            x, y = np.repeat(lines, 3), np.tile([0, 1, np.nan], len(lines))
            axes.plot(x, y, color=GREY, lw=0.5, ls=(0, (4, 3)), transform=upright, zorder=1)
            if stopped:
                axes.plot([bounds[-1]] * 2, [0, 1], color=_STOP.colour, lw=1.2, transform=upright)
        unit = "Time (days)" if self.has_time else "Load step (number; no time passes)"
        stacked[-1].set_xlabel(unit + ", logarithmic" * self.logarithmic)
        self._number_stages(stacked[0], shares)
        return [_STOP] * stopped

    def _shares(self, x: Floats) -> Floats:
        """How far along the axis each value lies."""
        scale = np.log if self.logarithmic else np.asarray
        left, right = scale(self.limits)
        return np.asarray((scale(x) - left) / (right - left))

    def _number_stages(self, axes: Axes, shares: Floats) -> None:
        free_from = -np.inf
        for number, middle in enumerate((shares[:-1] + shares[1:]) / 2, 1):
            if middle >= free_from:
                axes.text(middle, 1.01, str(number), transform=axes.transAxes, **_STAGE_NUMBER)
                free_from = middle + _LABEL_ROOM * max(1, 0.6 * len(str(number)))


_STOP = Key("The analysis stopped here", "#7a2900")
_STAGE_NUMBER: dict[str, Any] = {"ha": "center", "va": "bottom", "color": "#4d5866", "size": 8}
