"""The settlement trough, and profiles with depth, at the ends of stages."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from fem.analysis.derived.vertical import Vertical
from fem.analysis.monitors import toes
from fem.analysis.solution import Snapshot, Solution
from fem.arrays import Floats
from fem.output.report.figures import DASHES, GREY, depth_axis, panels, picture, plot, value_axis
from fem.output.report.frame import Frame, nodes_along
from fem.output.report.page import Key, Picture, Section
from fem.output.report.timeline import (
    EXCESS_PRESSURE,
    HORIZONTAL,
    SETTLEMENT,
    chosen_stages,
    selection_note,
    stage_label,
    toe_name,
)

Ends = dict[Key, Snapshot]
Profile = tuple[str, str, Vertical, Callable[[Vertical, Snapshot], Floats]]

_MOST_STAGES = 10


def section(solution: Solution) -> Section:
    chosen = chosen_stages(solution, _MOST_STAGES)
    colours = colormaps["viridis"](np.linspace(0, 0.88 if len(chosen) > 3 else 0.6, len(chosen)))
    ends = {
        Key(stage_label(solution, index), to_hex(colour), dashes=DASHES[rank % 2]): (
            solution.stages[index].end
        )
        for rank, (index, colour) in enumerate(zip(reversed(chosen), colours, strict=True))
    }
    ends = dict(reversed(ends.items()))
    pictures = list(_pictures(solution, ends)) if ends else []
    note = selection_note(solution, chosen)
    blocks = [replace(one, caption=one.caption + note) for one in pictures]
    return Section("Profiles at the ends of stages", 50, blocks)


def _pictures(solution: Solution, ends: Ends) -> Iterator[Picture]:
    if not solution.model.is_unit_cell:
        yield _trough(solution, ends)
    yield _with_depth(solution, ends)


def _trough(solution: Solution, ends: Ends) -> Picture:
    mesh = solution.mesh
    nodes, frame = nodes_along(mesh, mesh.surface), Frame.around(solution, mesh.points)
    figure, (axes,) = panels([2.3])
    legend = [
        plot(axes, mesh.points[nodes, 0], -end.displacement[nodes, 1], key)
        for key, end in ends.items()
    ]
    value_axis(axes, SETTLEMENT.label, downward=True)
    for toe in toes(solution.model, solution.mesh):
        key = Key(toe_name(solution).capitalize(), GREY, dashes=(5, 2))
        legend.append(plot(axes, [toe, toe], axes.get_ylim(), key, lw=0.8))
    axes.set(xlim=frame.x, xlabel=frame.x_label)
    caption = "Of the original ground surface. Heave is negative."
    return picture(figure, "Settlement trough", caption, legend)


def _profiles(solution: Solution) -> Iterator[Profile]:
    mesh, where = solution.mesh, "Centre line"
    centre = Vertical(mesh, mesh.centre_line)
    if solution.model.is_unit_cell:
        centre = Vertical(mesh, mesh.points[:, 0].max())
        where = "Midway between the drains" if mesh.walls else "Column"
    yield where, SETTLEMENT.label, centre, lambda line, end: line.of_nodes(-end.displacement[:, 1])
    yield (
        where,
        EXCESS_PRESSURE.label,
        centre,
        lambda line, end: line.of_corners(end.excess_pressure),
    )
    for toe in toes(solution.model, solution.mesh):
        title = f"{toe_name(solution).capitalize()}, x = {toe:.4g} m"
        line = Vertical(mesh, toe)
        yield title, HORIZONTAL.label, line, lambda line, end: line.of_nodes(end.displacement[:, 0])


def _with_depth(solution: Solution, ends: Ends) -> Picture:
    profiles = list(_profiles(solution))
    figure, row = panels([3.4], len(profiles), gaps=(0.25, 0), top=0.25)
    for axes, (title, label, line, read) in zip(row, profiles, strict=True):
        for key, end in ends.items():
            plot(axes, read(line, end).ravel(), line.depth.ravel(), key, lw=1.3)
        value_axis(axes, label, along="x")
        axes.locator_params(axis="x", nbins=5 if len(row) < 3 else 4)
        axes.set_title(title)
    depth_axis(row, max(line.depth.max() for _, _, line, _ in profiles))
    caption = "Each point of soil is drawn at the depth that it had on day 0."
    if len(profiles) == 2:
        return picture(figure, "Settlement and pore pressure with depth", caption, ends)
    title = "Settlement, pore pressure and lateral movement with depth"
    return picture(figure, title, f"{caption} Lateral movement is positive along +x.", ends)
