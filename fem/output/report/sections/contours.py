"""Fields at the ends of stages, each on one colour scale."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fem.analysis.solution import Snapshot, Solution
from fem.arrays import Floats
from fem.materials import Yielding
from fem.mesh import outer_sides
from fem.output.report.figures import FULL_WIDTH, INK, ORANGE, SKY, panels, picture
from fem.output.report.frame import PERIMETER, Frame, fill_polygons, line_strokes
from fem.output.report.page import Block, Key, Picture, Section
from fem.output.report.timeline import (
    EXCESS_PRESSURE,
    SETTLEMENT,
    Quantity,
    chosen_stages,
    selection_note,
    stage_moment,
)

_MOST_STAGES = 8
_MOST_HEIGHT = 8.2  # inches, so that a set prints on one page
_BANDS = 12
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]  # of a six-node triangle
_FILL = Key("Fill in place", "#d5d8dd", "area")
_ELASTIC = Key("Not yielding", "#eceef1", "area")
_STATES = {
    Key("On the cap: first loading or creep", SKY, "area"): Yielding.CAP,
    Key("Shear failure", ORANGE, "area"): Yielding.SHEAR,
    Key("Tension cut-off", INK, "area"): Yielding.TENSION,
}


def section(solution: Solution) -> Section:
    is_column = solution.model.is_unit_cell and not solution.mesh.walls
    blocks = list(_blocks(solution)) if solution.stages and not is_column else []
    return Section("Fields at the ends of stages", 60, blocks)


def _blocks(solution: Solution) -> Iterator[Block]:
    sheet, mesh = _Sheet(solution), solution.mesh
    yield (
        f"Drawn on the section as it was before any movement. {sheet.frame.scale_note}"
        + selection_note(solution, sheet.chosen)
    )
    ground = mesh.triangles[mesh.lift == 0]

    def pressure(end: Snapshot) -> Floats:
        values = np.zeros(len(mesh.points))
        values[ground[:, :3]] = end.excess_pressure[mesh.lift == 0]
        return values

    x, y = mesh.points.T
    yield _contours(sheet, EXCESS_PRESSURE, Triangulation(x, y, ground[:, :3]), pressure)
    if not solution.model.is_unit_cell:
        quarters = Triangulation(x, y, ground[:, _QUARTERS].reshape(-1, 3))
        yield _contours(sheet, SETTLEMENT, quarters, lambda end: -end.displacement[:, 1])
    if any(end.yielding.any() for end in sheet.ends):
        yield _plastic_state(sheet)
    else:
        yield "No soil is yielding at the ends of these stages."


class _Sheet:
    """A grid of pictures of the section, one for each chosen stage."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.mesh = solution, solution.mesh
        self.chosen = chosen_stages(solution, _MOST_STAGES)
        self.ends = [solution.stages[index].end for index in self.chosen]
        is_cell = solution.model.is_unit_cell
        self.frame = Frame.around(solution, self.mesh.points, 1.6 if is_cell else None)
        self.columns = min(len(self.chosen), 4 if is_cell else 2 + (self.frame.aspect > 0.6))
        self._outlines = [
            line_strokes(self.mesh, outer_sides(self.mesh.triangles[end.active]))
            for end in self.ends
        ]

    def figure(self, bottom: float) -> tuple[Figure, list[Axes]]:
        count, columns, gap = len(self.chosen), self.columns, 0.28
        rows = math.ceil(count / columns)
        widest = (FULL_WIDTH - gap * (columns - 1)) / columns
        height = min(widest * self.frame.aspect, _MOST_HEIGHT / rows - gap, 3.0)
        width = columns * (height / self.frame.aspect + gap) - gap
        figure, grid = panels(
            [height] * rows,
            columns,
            gaps=(gap, gap),
            top=0.25,
            bottom=bottom,
            width=width,
            count=count,
        )
        for place, (axes, index) in enumerate(zip(grid, self.chosen, strict=True)):
            self.frame.apply(axes, x_labels=place >= count - columns, y_labels=not place % columns)
            axes.set_title(f"Stage {index + 1}, {stage_moment(self.solution, index)}")
            axes.plot(*self._outlines[place], color=INK, lw=0.5, rasterized=True)
        return figure, grid


def _contours(
    sheet: _Sheet, quantity: Quantity, ground: Triangulation, read: Callable[[Snapshot], Floats]
) -> Picture:
    fields, mesh = [read(end) for end in sheet.ends], sheet.mesh
    levels = _levels(np.array(fields)[:, np.unique(ground.triangles)])
    colours = _colours(levels, "YlOrRd" if quantity == EXCESS_PRESSURE else "YlOrBr")
    figure, grid = sheet.figure(bottom=1.1)
    for axes, end, values in zip(grid, sheet.ends, fields, strict=True):
        within = np.clip(values, levels[0] + 1e-9 * np.ptp(levels), levels[-1])
        axes.tricontourf(ground, within, levels, colors=colours).set_rasterized(True)
        fill = mesh.triangles[end.active & (mesh.lift > 0)]
        fill_polygons(axes, mesh.points[fill[:, PERIMETER]], _FILL.colour)

    height = figure.get_figheight()
    scale = ScalarMappable(BoundaryNorm(levels, len(colours)), ListedColormap(colours))
    bar = figure.add_axes((0.18, 0.45 / height, 0.7, 0.12 / height))
    figure.colorbar(scale, bar, orientation="horizontal", label=quantity.label, ticks=levels)
    return picture(figure, quantity.name, "", [_FILL] * bool(mesh.lift.any()))


def _levels(values: Floats) -> Floats:
    """Round bounds of bands. A dip of under a hundredth of the range gets no band of its own."""
    low, high = min(values.min(), 0.0), max(values.max(), 0.0)
    if high - low < 1e-8:
        return np.array([-0.001, 0.001])
    slight = 0.01 * (high - low)
    locator = MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10])
    return np.asarray(locator.tick_values(low * (low < -slight), high * (high > slight)))


def _colours(levels: Floats, positive: str) -> Sequence[tuple[float, ...]]:
    """Darker with size: warm above zero, blue below."""
    middles = (levels[:-1] + levels[1:]) / 2
    shares = np.abs(middles) / np.abs(levels).max()
    return [
        colormaps[positive](share) if middle >= 0 else colormaps["Blues"](0.15 + 0.8 * share)
        for middle, share in zip(middles, shares, strict=True)
    ]


def _plastic_state(sheet: _Sheet) -> Picture:
    nodes = sheet.mesh.points[sheet.mesh.triangles]
    centres = np.repeat(nodes[:, :3].mean(axis=1, keepdims=True), 3, axis=1)
    # Each stress point stands for the third of its triangle around the nearest corner.
    thirds = np.stack([nodes[:, :3], nodes[:, 3:], centres, nodes[:, [5, 3, 4]]], axis=2)
    figure, grid = sheet.figure(bottom=0.48)
    for axes, end in zip(grid, sheet.ends, strict=True):
        fill_polygons(axes, nodes[end.active][:, PERIMETER], _ELASTIC.colour)
        for key, flag in _STATES.items():
            fill_polygons(axes, thirds[(end.yielding & flag) > 0], key.colour)
    caption = (
        "The surfaces that each stress point yielded on in the stage's last step; failure is drawn "
        "over the cap. Soil that failed earlier and has since unloaded does not show."
    )
    if any(spec.model == "cam-clay" for spec in sheet.solution.model.materials.values()):
        caption += " Cam-clay has a single surface."
    return picture(figure, "Plastic state", caption, [_ELASTIC, *_STATES])
