"""The section with its works and instruments, and the mesh."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from fem.analysis.solution import Solution
from fem.arrays import Bools
from fem.mesh import Mesh, outer_sides, unique_sides
from fem.output.report import works
from fem.output.report.figures import BROWN, FULL_WIDTH, INK, panels, picture, plot
from fem.output.report.frame import PERIMETER, Frame, fill_polygons, line_strokes
from fem.output.report.page import Key, Picture, Section

# Pale, so that lines show on them. Each body also carries its number.
_SOILS = ("#d9c7a3", "#bcd3e3", "#c9dfc4", "#e3c9d6", "#b9bfc9", "#f0e2b0", "#a9cdc8", "#d9b8a0")
_FILLS = ("#f5d48a", "#eab676", "#faeab8", "#d9a566")
_MOST_HEIGHT = 3.3  # inches


def section(solution: Solution) -> Section:
    return Section("Section and mesh", 20, list(_pictures(solution)))


def _pictures(solution: Solution) -> Iterator[Picture]:
    mesh, is_cell = solution.mesh, solution.model.is_unit_cell
    frame = _frame(solution)
    size = f"{len(mesh.triangles):,} six-node triangles, {len(mesh.points):,} nodes."
    if is_cell:
        figure, (left, right) = panels([3.3], 2, gaps=(0.3, 0), width=5.3)
        legend = [*_draw_soils(left, mesh, numbered=True), *works.draw(left, solution, frame)]
        _draw_mesh(right, mesh)
        frame.apply(left)
        frame.apply(right, y_labels=False)
        fill = " The fill acts as a uniform pressure." if solution.model.embankment else ""
        yield picture(figure, "Cell and mesh", f"{frame.scale_note} {size}{fill}", legend)
        return
    width = min(FULL_WIDTH, _MOST_HEIGHT / frame.aspect)
    figure, (axes,) = panels([width * frame.aspect], width=width)
    legend = [*_draw_soils(axes, mesh, numbered=True), *works.draw(axes, solution, frame)]
    frame.apply(axes)
    caption = f"{frame.scale_note} Before any settlement, with all that the stages place."
    yield picture(figure, "Section", caption, legend)
    figure, (axes,) = panels([width * frame.aspect], width=width)
    _draw_mesh(axes, mesh)
    frame.apply(axes)
    yield picture(figure, "Mesh", size)


def _frame(solution: Solution) -> Frame:
    """With room above the mesh for loads and standing water, and beside it for markers."""
    points, is_cell = solution.mesh.points, solution.model.is_unit_cell
    low, high = points.min(axis=0), points.max(axis=0)
    high[1] = max(high[1], -solution.model.ground.water_table)
    span = high - low
    side = 0.06 if is_cell else 0.015
    corners = np.array([low - span * [side, 0.02], high + span * [side, 0.1]])
    return Frame.around(solution, corners, 3.3 / 2.5 if is_cell else None)


def _draw_soils(axes: Axes, mesh: Mesh, numbered: bool) -> list[Key]:
    """Paint each material, and number them from the top down."""
    centres = mesh.points[mesh.triangles[:, :3]].mean(axis=1)
    present = sorted(np.unique(mesh.material), key=lambda m: -centres[mesh.material == m, 1].mean())
    legend, fills = [], 0
    for number, index in enumerate(present, 1):
        own = mesh.material == index
        is_fill = bool(mesh.lift[own].all())
        colour = (
            _FILLS[fills % len(_FILLS)] if is_fill else _SOILS[(number - fills - 1) % len(_SOILS)]
        )
        fills += is_fill
        fill_polygons(axes, mesh.points[mesh.triangles[own][:, PERIMETER]], colour)
        axes.plot(*line_strokes(mesh, outer_sides(mesh.triangles[own])), color=INK, lw=0.6)
        legend.append(Key(f"{number} {mesh.material_names[index]}", colour, "area"))
        if numbered:
            x, y = _label_place(mesh, own)
            axes.text(x, y, str(number), ha="center", va="center_baseline", size=8, zorder=6)
    lifts = np.unique(mesh.lift)[1:]
    if numbered and len(lifts) > 1:
        key = Key("Lifts of fill", BROWN)
        sides = np.vstack([outer_sides(mesh.triangles[mesh.lift == lift]) for lift in lifts])
        legend.append(plot(axes, *line_strokes(mesh, sides), key, lw=0.4))
    return legend


def _label_place(mesh: Mesh, own: Bools) -> tuple[float, float]:
    """Halfway up a thick part of a body; in the ground, toward the right, where less is drawn."""
    corners = mesh.points[mesh.triangles[own, :3]]
    low, high = corners.min(axis=1), corners.max(axis=1)
    shares = [0.3, 0.5, 0.7, 0.0] if mesh.lift[own].all() else [0.85, 0.7, 0.5, 0.15, 0.0]
    xs = low[:, 0].min() + np.array(shares) * np.ptp(corners[..., 0])
    cuts = [(low[:, 0] <= x) & (high[:, 0] >= x) for x in xs]
    spans = np.array([np.ptp(corners[cut, :, 1]) if cut.any() else 0.0 for cut in cuts])
    best = int(np.argmax(spans >= 0.7 * spans.max()))
    bottoms, tops = low[cuts[best], 1], high[cuts[best], 1]
    middle = (bottoms.min() + tops.max()) / 2
    if not ((bottoms < middle) & (tops >= middle)).any():  # the material lies in two layers
        middle = np.sort(bottoms + tops)[len(tops) // 2] / 2
    return xs[best], middle


def _draw_mesh(axes: Axes, mesh: Mesh) -> None:
    _draw_soils(axes, mesh, numbered=False)
    sides = unique_sides(mesh.triangles)
    for part in np.array_split(sides, 1 + len(sides) // 20_000):  # Agg limits a path's length
        axes.plot(*line_strokes(mesh, part), color=INK, lw=0.25, rasterized=True, zorder=1)
