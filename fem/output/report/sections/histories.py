"""Settlement, pore pressure and the other monitors against time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.output.report.figures import (
    BROWN,
    DASHES,
    GREY,
    INK,
    PURPLE,
    panels,
    picture,
    plot,
    series_key,
    value_axis,
)
from fem.output.report.page import Key, Picture, Section
from fem.output.report.timeline import (
    EXCESS_PRESSURE,
    HORIZONTAL,
    QUANTITIES,
    SETTLEMENT,
    STAGE_NOTE,
    Quantity,
    Timeline,
    centre_name,
    monitors_of,
    toe_name,
)

Series = list[tuple[Key, Floats]]

_MOST_LINES = 6  # of monitors in one plot
_FILL = Key("Fill height", "#f5d48a", "area")
_CAPTIONS = {
    SETTLEMENT: "Settlement of the ground counts from day 0, and that of fill from its placing.",
    EXCESS_PRESSURE: "Excess pressure is the change from the initial pore pressure.",
    HORIZONTAL: "Positive along +x.",
    QUANTITIES["pore_pressure"]: "The initial pore pressure plus its change.",
    QUANTITIES["drain_pressure"]: "Above the hydrostatic pressure.",
}


def section(solution: Solution) -> Section:
    has_steps = len(solution.history["time"]) > 1
    return Section("Histories", 40, list(_pictures(solution)) if has_steps else [])


def _pictures(solution: Solution) -> Iterator[Picture]:
    linear = Timeline(solution)
    for quantity in dict.fromkeys([SETTLEMENT, EXCESS_PRESSURE, *QUANTITIES.values()]):
        batches = _batches(solution, quantity)
        for number, series in enumerate(batches, 1):
            part = f" ({number} of {len(batches)})" if len(batches) > 1 else ""
            yield _picture(linear, quantity, series, quantity.name + part)
        if quantity in (SETTLEMENT, EXCESS_PRESSURE) and linear.needs_logarithm(solution):
            title = f"{quantity.name} against the logarithm of time"
            yield _picture(Timeline(solution, logarithmic=True), quantity, batches[0], title)


def _batches(solution: Solution, quantity: Quantity) -> list[Series]:
    """The lines of each plot. The first plot also has those that every run records."""
    monitors = monitors_of(solution, quantity)
    batches: list[Series] = [
        [
            (series_key(monitor.name, index), solution.history[monitor.name])
            for index, monitor in enumerate(monitors[start : start + _MOST_LINES])
        ]
        for start in range(0, len(monitors), _MOST_LINES)
    ]
    first, *rest = batches or [[]]
    for key, values in _always_recorded(solution, quantity):
        twin = next((i for i, (_, own) in enumerate(first) if np.allclose(own, values)), None)
        if twin is None:
            first.insert(0, (key, values))  # drawn first, so that it hides no monitor
        else:
            own = first[twin][0]
            first[twin] = replace(own, label=f"{own.label} ({key.label.lower()})"), values
    return [batch for batch in (first, *rest) if batch]


def _always_recorded(solution: Solution, quantity: Quantity) -> Series:
    series = solution.overview
    if quantity == SETTLEMENT:
        return [(Key(centre_name(solution), INK), series["centre_settlement"])]
    if quantity == EXCESS_PRESSURE:
        return [
            (Key("Highest anywhere", INK), series["max_excess_pressure"]),
            (Key("Mean over the consolidating soil", GREY), series["mean_excess_pressure"]),
        ]
    if quantity == HORIZONTAL and series["toe_movement"].any():
        return [(Key(f"Ground surface at the {toe_name(solution)}", INK), series["toe_movement"])]
    return []


def _picture(timeline: Timeline, quantity: Quantity, series: Series, title: str) -> Picture:
    solution = timeline.solution
    drivers = _drivers(solution) if quantity == SETTLEMENT else []
    heights = [0.9] * len(drivers) + [2.5 if quantity == SETTLEMENT else 2.1]
    figure, stacked = panels(heights, top=0.22)
    legend = [plot(stacked[-1], timeline.x, values, key) for key, values in series]
    value_axis(stacked[-1], quantity.label, downward=quantity.downward)
    for axes, (label, lines) in zip(stacked, drivers, strict=False):
        legend += _draw_driver(axes, timeline, label, lines)
    legend += timeline.finish(stacked)
    return picture(figure, title, f"{_CAPTIONS[quantity]} {STAGE_NOTE}", legend)


def _drivers(solution: Solution) -> list[tuple[str, Series]]:
    """The axis label and the lines of each panel of loading."""
    overview, model = solution.overview, solution.model
    drivers: list[tuple[str, Series]] = []
    if overview["fill_height"].any():
        drivers.append(("Fill height (m)", [(_FILL, overview["fill_height"])]))
    targets = model.stage_targets()
    pressures: Series = []
    on_centre = [load.name for load in model.loads if model.covers_centre(load.extent)]
    if any(t.surcharge or any(t.loads[name] for name in on_centre) for t in targets):
        pressures.append((Key("Load on the centre line", BROWN), overview["centre_load"]))
    off_centre = [load for load in model.loads if load.name not in on_centre]
    for index, load in enumerate([] if model.is_unit_cell else off_centre):
        key = Key(f"Load {load.name}", BROWN, dashes=DASHES[1 + index % 3])
        pressures.append((key, _between_targets(solution, [t.loads[load.name] for t in targets])))
    if overview["vacuum"].any():
        pressures.append((Key("Vacuum", PURPLE, dashes=(5, 2)), overview["vacuum"]))
    return drivers + [("Load (kPa)", pressures)] * bool(pressures)


def _between_targets(solution: Solution, targets: list[float]) -> Floats:
    """A target's value at each row: linear in time, and over the steps of an undrained stage.

    NaN in an undrained stage that stopped, whose share of the way is not recorded.
    """
    time, values = solution.history["time"], [np.zeros(1)]
    stages = zip(solution.stages, solution.model.stages, solution.end_rows, strict=False)
    for (record, stage, end), before, after in zip(stages, [0.0, *targets], targets, strict=False):
        if stage.duration:
            share = (time[end + 1 - record.steps : end + 1] - record.start_time) / stage.duration
        else:
            share = np.linspace(0, 1 if record.finished else np.nan, record.steps + 1)[1:]
        values.append(before + share * (after - before))
    return np.concatenate(values)


def _draw_driver(axes: Axes, timeline: Timeline, label: str, lines: Series) -> list[Key]:
    legend = []
    for key, values in lines:
        if key is _FILL:
            axes.fill_between(timeline.x, values, color=key.colour, lw=0)
            axes.plot(timeline.x, values, color=BROWN, lw=1.2)
        else:
            legend.append(plot(axes, timeline.x, values, key))
    value_axis(axes, label)
    return legend
