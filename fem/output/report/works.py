"""What a section's drawing shows besides the soil: water, drains, loads and monitors."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from fem.analysis.derived.drains import zone_name
from fem.analysis.loads import top_sides
from fem.analysis.solution import Solution
from fem.drains.layout import lay_out
from fem.model import Monitor
from fem.output.report.figures import BLUE, BROWN, GREEN, GREY, INK, PINK, PURPLE, RED, SKY, plot
from fem.output.report.frame import Frame, level_of, line_strokes, points_along, strokes
from fem.output.report.page import Key

_MONITOR_MARKS = {"settlement": "square", "horizontal_displacement": "diamond"}
_SMEAR = Key("Edge of the smear zone", GREEN, dashes=(4, 2))
_LINES_ACROSS = 60  # of a zone without walls that is as wide as the picture
_ARROWS_ACROSS = 50


def draw(axes: Axes, solution: Solution, frame: Frame) -> list[Key]:
    """Draw the works, and give their legend."""
    return [
        *_water(axes, solution, frame),
        *_drains(axes, solution),
        *_loads(axes, solution, frame),
        *_vacuum(axes, solution),
        *_monitors(axes, solution),
    ]


def _water(axes: Axes, solution: Solution, frame: Frame) -> Iterator[Key]:
    model, mesh = solution.model, solution.mesh
    level = -model.ground.water_table + 0.0
    if level >= frame.y[0]:
        key = Key(f"Water table, y = {level:g} m", BLUE, dashes=(5, 2))
        yield plot(axes, frame.x, [level, level], key, lw=1.1, zorder=4)
    given = [mesh.groups[b.group] for b in model.mesh.boundaries if b.excess_pressure is not None]
    usual = (mesh.surface, model.ground.top), (mesh.base, model.ground.base)
    for line in given or [line for line, drainage in usual if drainage == "drained"]:
        key = Key("Boundary with a set pressure" if given else "Drained boundary", SKY)
        yield plot(axes, *line_strokes(mesh, line), key, lw=2.2)
    for boundary in model.mesh.boundaries:
        if boundary.ux is not None or boundary.uy is not None:
            key = Key("Boundary with a set displacement", INK)
            yield plot(axes, *line_strokes(mesh, mesh.groups[boundary.group]), key, lw=1.8)


def _drains(axes: Axes, solution: Solution) -> Iterator[Key]:
    model, mesh = solution.model, solution.mesh
    span = mesh.points[:, 0].min(), mesh.points[:, 0].max()
    for index, zone in enumerate(model.drains):
        if (layout := lay_out(model, index)) is None:
            continue
        name = f"Drains ({zone_name(model, index)})" if len(model.drains) > 1 else "Drains"
        label = f"{name} to {zone.depth:g} m, {zone.method}"
        if index in mesh.walls:
            walls = line_strokes(mesh, mesh.walls[index])
            yield plot(axes, *walls, Key(label, GREEN), lw=2.5 if model.is_unit_cell else 0.8)
            if model.is_unit_cell and model.is_axisymmetric and zone.ds > zone.dw:
                yield plot(axes, np.full_like(walls[0], zone.ds / 2), walls[1], _SMEAR, lw=0.9)
            continue
        left, right = span if model.is_unit_cell else np.clip(layout.extent, *span)
        count = 8 if model.is_unit_cell else _LINES_ACROSS * (right - left) / (span[1] - span[0])
        x = np.linspace(left, right, int(count) + 2)
        heads = np.column_stack([x, level_of(mesh, mesh.surface, x)])
        lines = strokes(np.stack([heads, heads - [0, zone.depth]], axis=1))
        key = Key(f"{label} (a zone; the lines are not its rows)", GREEN, dashes=(1.5, 1.5))
        yield plot(axes, *lines, key, lw=0.9)


def _loads(axes: Axes, solution: Solution, frame: Frame) -> Iterator[Key]:
    model, mesh = solution.model, solution.mesh
    targets, top = model.stage_targets(), top_sides(mesh.points, mesh.triangles)
    span = mesh.points[:, 0].min(), mesh.points[:, 0].max()
    strips = []
    for load in model.loads:
        largest = max((target.loads[load.name] for target in targets), key=abs)
        label = f"Load {load.name}, up to {largest:g} kPa"
        for group in (group for group, name in model.mesh.loads.items() if name == load.name):
            yield plot(axes, *line_strokes(mesh, mesh.groups[group]), Key(label, RED), lw=2.5)
        if load.extent and (not model.is_unit_cell or model.covers_centre(load.extent)):
            strips.append((label, span if model.is_unit_cell else load.extent, RED))
    if surcharge := max(target.surcharge for target in targets):
        strips.append((f"Surcharge, up to {surcharge:g} kPa", span, PINK))
    if model.is_unit_cell and (height := max(target.fill_height for target in targets)):
        strips.append((f"Fill, up to {height:g} m", span, BROWN))
    if model.ground.initial_surcharge:
        strips.append((f"Initial surcharge, {model.ground.initial_surcharge:g} kPa", span, GREY))

    rise = 0.022 * (frame.y[1] - frame.y[0])
    used: list[tuple[float, float]] = []
    for label, extent, colour in strips:
        left, right = np.clip(extent, *span)
        count = 8 if model.is_unit_cell else _ARROWS_ACROSS * (right - left) / (span[1] - span[0])
        x = np.linspace(left, right, int(count) + 2)
        tier = min(sum(left < other[1] and other[0] < right for other in used), 2)
        used.append((left, right))
        y = level_of(mesh, top, x) + rise * (0.8 + 1.2 * tier)
        yield plot(axes, x, y, Key(label, colour, "triangle"), ms=4.5, mew=0)


def _vacuum(axes: Axes, solution: Solution) -> Iterator[Key]:
    model = solution.model
    suction, extent = max(t.vacuum for t in model.stage_targets()), model.vacuum_extent()
    if not suction or (model.is_unit_cell and not model.covers_centre(extent)):
        return
    x, y = points_along(solution.mesh, solution.mesh.surface).T
    within = x if model.is_unit_cell or extent is None else np.clip(x, *extent)
    where = "under a membrane" if model.vacuum.membrane else "on the drain heads"
    key = Key(f"Vacuum {where}, up to {suction:g} kPa", PURPLE)
    yield plot(axes, within, np.interp(within, x, y), key, lw=2.8, solid_capstyle="butt")


def _monitors(axes: Axes, solution: Solution) -> Iterator[Key]:
    marks: dict[tuple[float, float], list[str]] = defaultdict(list)
    for number, monitor in enumerate(solution.model.monitors, 1):
        if not monitor.is_mean:
            x, y = _place(solution, monitor)
            marks[x, y].append(f"M{number}")
            label = f"M{number} {monitor.name} ({monitor.quantity.replace('_', ' ')})"
            key = Key(label, INK, _MONITOR_MARKS.get(monitor.quantity, "dot"))
            yield plot(axes, x, y, key, ms=6, mec="white", mew=0.7, zorder=7)
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.85}
    middle = np.mean([solution.mesh.points[:, 0].min(), solution.mesh.points[:, 0].max()])
    for place, names in marks.items():
        is_left = place[0] <= middle
        axes.annotate(
            ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more",
            place,
            (6 if is_left else -6, -5),
            textcoords="offset points",
            ha="left" if is_left else "right",
            va="center",
            size=7.5,
            bbox=box,
            zorder=8,
        )


def _place(solution: Solution, monitor: Monitor) -> tuple[float, float]:
    mesh = solution.mesh
    left, right = mesh.points[:, 0].min(), mesh.points[:, 0].max()
    x = left if monitor.x is None else monitor.x
    if not left - 1e-9 <= x <= right + 1e-9:  # outside a unit cell, so midway between the drains
        x = right
    return float(x), float(level_of(mesh, mesh.surface, x)) - monitor.depth
