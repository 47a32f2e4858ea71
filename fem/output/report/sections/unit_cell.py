"""A unit cell's settlement beside the closed forms that apply to it."""

from collections.abc import Iterator

import numpy as np

from fem.analysis.derived.table import Cell, Table
from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.errors import InputError
from fem.output.report.closed_forms import closed_forms
from fem.output.report.figures import INK, panels, picture, plot, series_key, value_axis
from fem.output.report.page import Block, Key, Picture, Section
from fem.output.report.timeline import SETTLEMENT, STAGE_NOTE, Timeline


def section(solution: Solution) -> Section:
    applies = solution.model.is_unit_cell and solution.history["time"][-1] > 0
    return Section("Closed forms", 80, list(_blocks(solution)) if applies else [])


def _blocks(solution: Solution) -> Iterator[Block]:
    time, computed = solution.history["time"], solution.overview["centre_settlement"]
    curves: dict[str, Floats] = {}
    used: list[dict[str, Cell]] = []
    unused: list[dict[str, Cell]] = []
    for form in closed_forms(solution):
        obstacle = form.obstacle
        if obstacle is None:
            try:
                curves[form.name] = form.settlement(time)
            except InputError as error:
                obstacle = f"{error.faults[0].key} {error.faults[0].cause}"
        if obstacle:
            unused.append({"Closed form": form.name, "Reason": f"Here {obstacle}."})
            continue
        differences = computed - curves[form.name]
        row = np.argmax(np.abs(differences))
        used.append(
            {
                "Closed form": form.name,
                "Nature": form.nature,
                "At the end (m)": curves[form.name][-1],
                "Largest difference (m)": f"{differences[row]:+.2g}",
                "Share (%)": f"{100 * differences[row] / np.abs(curves[form.name]).max():+.2g}",
                "On day": f"{time[row]:.3g}",
            }
        )
    if used:
        note = (
            "The difference is finite elements less closed form, and its share is of the closed "
            "form's largest settlement. Nothing is fitted."
        )
        yield _picture(solution, curves)
        yield Table.of("Closed forms that apply", used, note)
    if unused:
        yield Table.of("Closed forms whose assumptions do not hold", unused)


def _picture(solution: Solution, curves: dict[str, Floats]) -> Picture:
    computed = solution.overview["centre_settlement"]
    timeline = Timeline(solution, logarithmic=Timeline.needs_logarithm(solution))
    figure, (settlement, difference) = panels([2.9, 1.1], top=0.22)
    legend = [plot(settlement, timeline.x, computed, Key("Finite elements", INK, "dot"), ms=3)]
    for index, (name, curve) in enumerate(curves.items()):
        legend.append(plot(settlement, timeline.x, curve, series_key(name, index), lw=1.3))
        plot(difference, timeline.x, 1000 * (computed - curve), legend[-1], lw=1.3)
    value_axis(settlement, SETTLEMENT.label, downward=True)
    value_axis(difference, "Difference (mm)")
    legend += timeline.finish([settlement, difference])
    return picture(figure, "Mean settlement of the cell", STAGE_NOTE, legend)
