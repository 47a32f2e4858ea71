"""Headline results, residual settlement and warnings."""

from collections.abc import Iterator

import numpy as np

from fem.analysis.derived.table import Cell, Table, cell_text
from fem.analysis.derived.vertical import Vertical
from fem.analysis.monitors import toes
from fem.analysis.solution import Solution, value_reached
from fem.model import Monitor
from fem.output.report.page import Block, Fact, Facts, Notice, Section
from fem.output.report.timeline import SETTLEMENT, centre_name, monitors_of, toe_name

_AT_THE_STOP = (
    "The last values are those of the last step that was solved. If the soil is collapsing there, "
    "its movements show the mechanism, and their size is no prediction."
)


def section(solution: Solution) -> Section:
    blocks: list[Block] = []
    if solution.stages and not solution.stages[-1].finished:
        blocks.append(_AT_THE_STOP)
    if solution.stages:
        blocks.append(Facts(list(_facts(solution))))
    if solution.warnings:
        blocks.append(Notice("Warnings", solution.warnings))
    if solution.stages:
        blocks += [*_residual(solution), *_monitors(solution)]
    return Section("Summary", 10, blocks)


def _metres(value: float) -> str:
    return f"{cell_text(round(value, 6), 3)} m"


def _kilopascals(value: float) -> str:
    return f"{cell_text(round(value, 2), 3)} kPa"


def _facts(solution: Solution) -> Iterator[Fact]:
    series, time = solution.overview, solution.history["time"]
    at_end = f"on day {time[-1]:.5g}" + ("" if solution.completed else ", where the results end")
    yield Fact(centre_name(solution), _metres(series["centre_settlement"][-1]), at_end)
    if residuals := _residual_settlements(solution):
        day = solution.model.output.residual_after
        value = _metres(residuals[0][2])
        yield Fact(f"Residual settlement after day {day:g}", value, f"up to day {time[-1]:.5g}")
    pressure = series["max_excess_pressure"]
    peak = f"on day {time[np.argmax(pressure.round(2))]:.5g}"
    yield Fact("Highest excess pore pressure", _kilopascals(pressure.max()), peak)
    yield Fact(
        "Highest excess pore pressure left",
        _kilopascals(pressure[-1]),
        f"mean {_kilopascals(series['mean_excess_pressure'][-1])}, on day {time[-1]:.5g}",
    )
    yield from _lateral_movement(solution)
    if series["fill_height"].any():
        height = series["fill_height"]
        yield Fact("Highest fill", _metres(height.max()), f"{_metres(height[-1])} at the end")
    elif series["centre_load"].any():
        load = series["centre_load"]
        detail = f"{_kilopascals(load[-1])} at the end"
        yield Fact("Highest load on the centre line", _kilopascals(load.max()), detail)
    if series["vacuum"].any():
        yield Fact("Highest vacuum", _kilopascals(series["vacuum"].max()), "applied suction")
    if solution.completed and time[-1] > time[-2]:
        rate = np.diff(series["centre_settlement"][-2:])[0] / (time[-1] - time[-2])
        value = f"{cell_text(round(1000 * rate, 3), 2)} mm/day"
        yield Fact("Rate of settlement at the end", value, "over the last time step")


def _lateral_movement(solution: Solution) -> Iterator[Fact]:
    """The largest at any depth: the surface may move inward while the clay is squeezed out."""
    found = []
    for toe in toes(solution.model, solution.mesh):
        line = Vertical(solution.mesh, toe)
        for stage in solution.stages:
            moved = line.of_nodes(stage.end.displacement[:, 0]).ravel()
            at = np.argmax(np.abs(moved))
            found.append((moved[at], toe, line.depth.ravel()[at], stage.end_time))
    if found:
        movement, x, depth, day = max(found, key=lambda entry: abs(entry[0]))
        yield Fact(
            f"Lateral movement, {toe_name(solution)}",
            f"{_metres(abs(movement))} to the {'left' if movement < 0 else 'right'}",
            f"largest at a stage's end: x = {x:.4g} m, {depth:.1f} m deep, day {day:.5g}",
        )


def _residual_settlements(solution: Solution) -> list[tuple[str, float, float]]:
    """Each name, its settlement on the chosen day and what follows, if the run passes that day."""
    day, time = solution.model.output.residual_after, solution.history["time"]
    if day is None or day >= time[-1]:
        return []
    series = [(centre_name(solution), solution.overview["centre_settlement"])]
    series += [(m.name, solution.history[m.name]) for m in monitors_of(solution, SETTLEMENT)]
    reached = [value_reached(day, time, values) for _, values in series]
    return [(name, s, values[-1] - s) for (name, values), s in zip(series, reached, strict=True)]


def _residual(solution: Solution) -> Iterator[Block]:
    day, time = solution.model.output.residual_after, solution.history["time"]
    if day is None:
        return
    if not (residuals := _residual_settlements(solution)):
        text = f"It is asked for after day {day:g}, but the results end on day {time[-1]:.6g}."
        yield Notice("No residual settlement can be given", [text])
        return
    rows: list[dict[str, Cell]] = [
        {
            "Place": name,
            f"On day {day:g} (m)": round(before, 6),
            "At the end (m)": round(before + residual, 6),
            "Residual (m)": round(residual, 6),
        }
        for name, before, residual in residuals
    ]
    note = (
        f"Only up to the end of the results on day {time[-1]:.6g}: what follows that day is not "
        "included. Lengthen the last stage to cover the design life."
    )
    if not any(spec.resolved_mu_star for spec in solution.model.materials.values()):
        note += " No material creeps in this model."
    if day not in time:
        note += f" Day {day:g} is interpolated between two time steps."
    yield Table.of(f"Residual settlement after day {day:g}", rows, note)


def _monitors(solution: Solution) -> Iterator[Table]:
    if solution.model.monitors:
        numbered = enumerate(solution.model.monitors, 1)
        yield Table.of("Monitors", (_monitor(solution, *pair) for pair in numbered))


def _monitor(solution: Solution, number: int, monitor: Monitor) -> dict[str, Cell]:
    values, unit = solution.history[monitor.name], monitor.unit
    values = values.round(6 if unit == "m" else 3)
    row = np.argmax(np.abs(values) >= (1 - 1e-4) * np.abs(values).max())  # where a plateau begins
    return {
        "Mark": f"M{number}",
        "Monitor": monitor.name,
        "Quantity": f"{monitor.quantity.replace('_', ' ')} ({unit})",
        "At the end": values[-1],
        "Largest in size": values[np.argmax(np.abs(values))],
        "On day": solution.history["time"][row],
    }
