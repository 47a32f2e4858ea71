"""Monitors against their readings."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fem.analysis.derived.table import Cell, Table
from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.errors import InputError
from fem.field.compare import Comparison, compare_monitors
from fem.model import Monitor
from fem.output.report.figures import BLUE, GREY, INK, RED, panels, picture, plot, value_axis
from fem.output.report.page import Block, Key, Notice, Picture, Section
from fem.output.report.timeline import QUANTITIES, STAGE_NOTE, Timeline

_STAMP: dict[str, Any] = {"ha": "right", "va": "top", "color": RED, "weight": "bold"}


def section(solution: Solution) -> Section:
    has_readings = any(monitor.readings for monitor in solution.model.monitors)
    blocks = list(_blocks(solution)) if has_readings and solution.stages else []
    return Section("Comparison with readings", 70, blocks)


def _blocks(solution: Solution) -> Iterator[Block]:
    try:
        comparisons = compare_monitors(solution.model, solution.history)
    except InputError as error:  # the results are still worth their report
        yield Notice("The readings could not be read", [str(fault) for fault in error.faults])
        return
    note = (
        "A residual is computed less measured. RMSE is their root mean square and bias their mean. "
        "R\u00b2 is 1 less their mean square over the readings' variance."
    )
    yield Table.of("Fit to the readings", map(_statistics, comparisons.items()), note)
    for monitor in solution.model.monitors:
        if comparison := comparisons.get(monitor.name):
            if solution.history["time"][-1] > 0:
                yield _overlay(solution, monitor, comparison)
            lines = [*comparison.notes, *comparison.record.account]
            yield Notice(
                f"How {comparison.record.file.name} was read for {monitor.name}", lines, "plain"
            )


def _statistics(named: tuple[str, Comparison]) -> dict[str, Cell]:
    name, comparison = named
    return {
        "Monitor": name,
        "File": comparison.record.file.name + " (synthetic)" * comparison.synthetic,
        "Readings compared": f"{comparison.count} of {comparison.record.days.size}",
        "Unit": comparison.record.unit,
        "RMSE": comparison.rmse,
        "Bias": comparison.bias,
        "R\u00b2": comparison.r_squared,
    }


def _overlay(solution: Solution, monitor: Monitor, comparison: Comparison) -> Picture:
    quantity, timeline = QUANTITIES[monitor.quantity], Timeline(solution)
    record, kind = comparison.record, "Synthetic readings" if comparison.synthetic else "Readings"
    figure, (overlay, residuals) = panels([2.5, 1.0], top=0.22)

    label = "Computed"
    if comparison.offset:
        label += f", from the instrument's zero on day {record.zero_day:g}"
    x, computed = _from_zero(timeline.x, solution.history[monitor.name], comparison)
    legend = [
        plot(overlay, x, computed, Key(label, BLUE)),
        plot(overlay, comparison.days, comparison.measured, Key(kind, INK, "dot"), ms=3.5),
    ]
    if (others := ~np.isin(record.days, comparison.days)).any():
        key = Key(f"{kind} that are not compared", GREY, "dot")
        legend.append(plot(overlay, record.days[others], record.values[others], key, ms=3.5))
        first, last = min(record.days[0], 0.0), max(record.days[-1], timeline.x[-1])
        timeline.limits = first - 0.01 * (last - first), last + 0.01 * (last - first)
    value_axis(overlay, quantity.label, downward=quantity.downward)

    key = Key("Computed less read", RED, "dot")
    legend.append(plot(residuals, comparison.days, comparison.residuals, key, ms=3))
    value_axis(residuals, f"Residual ({quantity.unit})")
    residuals.axhline(0, color=INK, lw=0.6)
    legend += timeline.finish([overlay, residuals])
    for axes in [overlay, residuals] * comparison.synthetic:
        axes.text(0.985, 0.94, "synthetic readings", transform=axes.transAxes, **_STAMP)
    return picture(figure, monitor.name, STAGE_NOTE, legend)


def _from_zero(time: Floats, values: Floats, comparison: Comparison) -> tuple[Floats, Floats]:
    """The computed history as the instrument would have read it."""
    day = comparison.record.zero_day
    if day is None or not 0 < day <= time[-1]:
        return time, values - comparison.offset
    later = time >= day
    return np.append(day, time[later]), np.append(0.0, values[later] - comparison.offset)
