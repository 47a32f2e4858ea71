"""Factors of safety, their mechanisms, the gain in strength, and the movement of the toe."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from fem.analysis.derived.table import Cell, Table
from fem.analysis.derived.vertical import Vertical
from fem.analysis.monitors import toes
from fem.analysis.safety.strength import initial_undrained_strength
from fem.analysis.solution import AS_IT_STANDS, DEEP_SLIP, NEXT_LOAD, Failure, Solution
from fem.arrays import Floats
from fem.mesh import outer_sides
from fem.output.report import figures
from fem.output.report.figures import BLUE, GREEN, GREY, INK, RED, panels, picture, plot, value_axis
from fem.output.report.frame import PERIMETER, Frame, fill_polygons, strokes
from fem.output.report.page import Block, Key, Picture, Section
from fem.output.report.sheet import Sheet
from fem.output.report.timeline import stage_label, toe_name

_MOST_DRAWN = 8
_MARKS = {
    AS_IT_STANDS: Key("As it stands", BLUE, "dot"),
    DEEP_SLIP: Key("Deep slip only", GREEN, "square"),
    NEXT_LOAD: Key("With the next load placed at once", RED, "triangle"),
}
# Each shade starts where this share of the shearing is faster; the first has all the soil.
_SHADES = {
    Key("Rigid", "#eceef1", "area"): 1.0,
    Key("Shearing", "#f6d9a8", "area"): 0.98,
    Key("Faster", "#ee9b45", "area"): 0.8,
    Key("Fastest", "#b8390e", "area"): 0.4,
}
_ARROW = 0.16  # inches, at the greatest speed
_METHOD = (
    "The factor is the number by which all strength can be divided before the soil collapses. Soil "
    "that consolidates is undrained, with the strength that its own model gives from the state "
    "reached. Fill and drained soil have c and tan(phi) divided. Flow is associated, as limit "
    "equilibrium implies. Strength is the same in every direction, with no allowance for "
    "sensitivity or progressive failure, and a coarse mesh overstates the factor. Check the "
    "undrained strengths against those measured on site."
)
_CAM_CLAY = (
    "Cam-clay is taken at its critical state in plane strain, 15% above its strength in triaxial "
    "compression. Where heavily overconsolidated it owes part of that to suction, which fades."
)


@dataclass(frozen=True)
class _Case:
    stage: int
    name: str
    failure: Failure


def section(solution: Solution) -> Section:
    cases = [
        _Case(index, name, failure)
        for index, stage in enumerate(solution.stages)
        for name, failure in stage.failures.items()
    ]
    return Section("Safety", 45, list(_blocks(solution, cases)) if cases else [])


def _blocks(solution: Solution, cases: list[_Case]) -> Iterator[Block]:
    yield _METHOD
    if any(solution.model.materials[n].model == "cam-clay" for n in solution.mesh.material_names):
        yield _CAM_CLAY
    yield _table(solution, cases)
    if found := [case for case in cases if case.failure.velocity is not None]:
        yield _factors(solution, found)
        yield _mechanisms(solution, found)
    yield from _strengths(solution)
    yield from _toe_movement(solution)


def _table(solution: Solution, cases: list[_Case]) -> Table:
    rows: list[dict[str, Cell]] = [
        {
            "Stage": f"{case.stage + 1} {solution.stages[case.stage].name}",
            "Day": f"{solution.stages[case.stage].end_time:.5g}",
            "Case": case.name,
            "Factor": case.failure.factor_text,
            "Slip": case.failure.place,
        }
        for case in cases
    ]
    note = "At the ends of these stages only."
    if any(case.name == DEEP_SLIP for case in cases):
        note += (
            " For a deep slip, the shallow soil that fails first keeps just enough strength to "
            "stand, while the rest is reduced further."
        )
    return Table.of("Factors of safety", rows, note)


def _factors(solution: Solution, cases: list[_Case]) -> Picture:
    figure, (axes,) = panels([2.0])
    legend = []
    for case in cases:
        place = case.stage + 1, case.failure.factor
        legend.append(plot(axes, *place, _MARKS[case.name], ms=6))
        axes.annotate(case.failure.factor_text, place, (6, 2), textcoords="offset points")
    span = 0.5, len(solution.stages) + 0.5
    legend.append(plot(axes, span, [1, 1], Key("Collapse", GREY, dashes=(5, 2)), lw=1))
    value_axis(axes, "Factor of safety")
    axes.set(xlim=span, xlabel="At the end of stage", ylim=(0, 1.06 * axes.get_ylim()[1]))
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    return picture(figure, "Factor of safety at each stage", "", legend)


def _mechanisms(solution: Solution, cases: list[_Case]) -> Picture:
    lowest = sorted(case.failure.factor for case in cases)[:_MOST_DRAWN][-1]
    drawn = [case for case in cases if case.failure.factor <= lowest][:_MOST_DRAWN]
    frame = Frame.around(solution, solution.mesh.points)
    titles = [f"Stage {c.stage + 1}, {c.name}: F = {c.failure.factor_text}" for c in drawn]
    sheet = Sheet(frame, titles, 1 if len(drawn) < 3 else 2)
    figure, axes = sheet.figure()
    for panel, case in enumerate(drawn):
        _draw_mechanism(axes, solution, sheet.place(panel, solution.mesh.points), case.failure)
    caption = f"Arrows show the motion, on the section before any movement. {frame.scale_note}"
    if len(drawn) < len(cases):
        caption += f" Only the {len(drawn)} lowest factors are shown."
    return picture(figure, "Mechanisms", caption, _SHADES)


def _draw_mechanism(axes: Axes, solution: Solution, points: Floats, failure: Failure) -> None:
    assert failure.velocity is not None
    assert failure.shear_rate is not None
    rate = failure.shear_rate.mean(axis=1)
    triangles, rate = solution.mesh.triangles[np.isfinite(rate)], rate[np.isfinite(rate)]
    areas = np.abs(np.linalg.det(np.diff(points[triangles[:, :3]], axis=1)))
    order = np.argsort(-rate)
    shearing = (rate * areas)[order]
    faster = (np.cumsum(shearing) - shearing) / shearing.sum()
    for key, share in _SHADES.items():
        among = order[faster <= share + 1e-9]
        fill_polygons(axes, points[triangles[among][:, PERIMETER]], key.colour)
    axes.plot(*strokes(points[outer_sides(triangles)[:, [0, 2, 1]]]), color=INK, lw=0.5)

    moving = np.flatnonzero(np.hypot(*failure.velocity.T) > 0.1)
    nodes = moving[np.unique(points[moving] // _ARROW, axis=0, return_index=True)[1]]
    motion = failure.velocity[nodes] * np.ptp(points, axis=0) / np.ptp(solution.mesh.points, axis=0)
    arrows = _ARROW * motion / np.hypot(*motion.T).max()
    style: dict[str, Any] = {
        "units": "inches",
        "width": 0.007,
        "headwidth": 4.5,
        "minlength": 0,
        "color": INK,
    }
    axes.quiver(*points[nodes].T, *arrows.T, scale=1, rasterized=True, zorder=2, **style)


def _strengths(solution: Solution) -> Iterator[Picture]:
    after = [(i, s.safety.undrained_strength) for i, s in enumerate(solution.stages) if s.safety]
    if not after or np.isnan(after[0][1]).all():
        return
    chosen = np.unique(np.linspace(0, len(after) - 1, _MOST_DRAWN).round().astype(int))
    colours = colormaps["viridis"](np.linspace(0.85, 0.15, len(chosen)))
    before = np.where(np.isnan(after[0][1]), np.nan, initial_undrained_strength(solution))
    fields = {
        Key(stage_label(solution, after[index][0]), to_hex(colour)): after[index][1]
        for index, colour in zip(chosen, colours, strict=True)
    }
    fields = {Key("Before construction", INK, dashes=(4, 1.5)): before} | fields
    centre = solution.mesh.centre_line
    places = {"Centre line": centre}
    for toe in toes(solution.model, solution.mesh)[-1:]:
        places |= {f"Halfway, x = {(centre + toe) / 2:.4g} m": (centre + toe) / 2}
        places |= {f"{toe_name(solution).capitalize()}, x = {toe:.4g} m": toe}
    lines = [Vertical(solution.mesh, x) for x in places.values()]
    figure, row = panels([3.2], len(lines), gaps=(0.25, 0), top=0.25)
    for axes, title, line in zip(row, places, lines, strict=True):
        for key, field in fields.items():
            values = line.of_stress_points(field).ravel()
            plot(axes, values, line.depth.ravel(), key, lw=1.2, zorder=2 + bool(key.dashes))
        value_axis(axes, "Undrained strength (kPa)", along="x")
        axes.set_title(title)
    for axes in row:
        axes.set_xlim(0, max(other.get_xlim()[1] for other in row))
    figures.depth_axis(row, max(line.depth.max() for line in lines))
    caption = "In plane strain, at each point's depth on day 0. Drained soil leaves a gap."
    yield picture(figure, "Undrained strength with depth", caption, fields)


def _toe_movement(solution: Solution) -> Iterator[Picture]:
    settlement, movement = solution.overview["centre_settlement"], solution.overview["toe_movement"]
    shown = settlement > max(0.01 * settlement.max(), 1e-6)
    if not movement.any() or shown.sum() < 2:
        return
    ratio = movement / np.where(shown, settlement, math.nan)
    figure, (axes,) = panels([2.8], width=4.5)
    legend = [plot(axes, ratio, settlement, Key("Computed path", BLUE))]
    for number, row in enumerate(solution.end_rows, 1):
        if shown[row]:
            place = ratio[row], settlement[row]
            legend.append(plot(axes, *place, Key("End of stage", BLUE, "dot")))
            axes.annotate(str(number), place, (5, 2), textcoords="offset points")
    value_axis(axes, "Centre-line settlement (m)")
    name = toe_name(solution)
    value_axis(axes, f"Outward movement of the {name} over settlement", along="x")
    caption = (
        "Both are of the original ground surface. A path that turns to the right as it rises means "
        "shear; one that turns left, consolidation. Matsuo and Kawamura's empirical failure curves "
        "are not drawn: compare with those of your specification."
    )
    yield picture(figure, "Matsuo-Kawamura plot", caption, legend)
