"""Fields at the ends of stages, each on one colour scale."""

from collections.abc import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fem.analysis.solution import Solution
from fem.arrays import Bools, Floats, Ints
from fem.materials import Yielding
from fem.mesh import outer_sides
from fem.output.report.figures import INK, ORANGE, SKY, picture
from fem.output.report.frame import PERIMETER, Frame, fill_polygons, strokes
from fem.output.report.page import Block, Key, Picture, Section
from fem.output.report.sheet import Sheet
from fem.output.report.timeline import (
    EXCESS_PRESSURE,
    SETTLEMENT,
    Quantity,
    chosen_stages,
    selection_note,
    stage_moment,
)

_MOST_STAGES = 8
_BANDS = 14
_BAR_CHARACTERS = 90  # that fit along the colour bar
_SLIGHT = 0.005  # of a field's range; less than this on the other side of zero is drawn as zero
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
    blocks = list(_Fields(solution).blocks()) if solution.stages and not is_column else []
    return Section("Fields at the ends of stages", 60, blocks)


class _Fields:
    def __init__(self, solution: Solution) -> None:
        self.model, self.mesh = solution.model, solution.mesh
        chosen, is_cell = chosen_stages(solution, _MOST_STAGES), solution.model.is_unit_cell
        self.ends = [solution.stages[index].end for index in chosen]
        frame = Frame.around(solution, self.mesh.points, 1.6 if is_cell else None)
        titles = [f"Stage {index + 1}, {stage_moment(solution, index)}" for index in chosen]
        self.sheet = Sheet(frame, titles, 4 if is_cell else 2 + (frame.aspect > 0.6))
        self.points = [self.sheet.place(panel, self.mesh.points) for panel in range(len(chosen))]
        self.caption = f"Drawn on the section before any movement. {frame.scale_note}"
        self.caption += selection_note(solution, chosen)

    def blocks(self) -> Iterator[Block]:
        is_ground = self.mesh.lift == 0
        ground = self.mesh.triangles[is_ground]
        pressures = np.zeros((len(self.ends), len(self.mesh.points)))
        pressures[:, ground[:, :3]] = [end.excess_pressure[is_ground] for end in self.ends]
        yield self._contours(EXCESS_PRESSURE, ground[:, :3], pressures, "YlOrRd")
        if not self.model.is_unit_cell:
            settlements = np.array([-end.displacement[:, 1] for end in self.ends])
            quarters = ground[:, _QUARTERS].reshape(-1, 3)
            yield self._contours(SETTLEMENT, quarters, settlements, "YlOrBr")
        if any(end.yielding.any() for end in self.ends):
            yield self._plastic_state()
        else:
            yield "No soil is yielding at the ends of these stages."

    def _contours(self, quantity: Quantity, triangles: Ints, fields: Floats, warm: str) -> Picture:
        """`fields` (panels, n) are linear over `triangles` (k, 3)."""
        levels = _levels(fields[:, np.unique(triangles)])
        colours = _colours(levels, warm)
        figure, axes = self.sheet.figure(with_bar=True)
        for points, values in zip(self.points, _off_the_bounds(fields, levels), strict=True):
            ground = Triangulation(points[:, 0], points[:, 1], triangles)
            axes.tricontourf(ground, values, levels, colors=colours).set_rasterized(True)
        self._paint(axes, self.mesh.lift > 0, _FILL)
        self._outline(axes)
        scale = ScalarMappable(BoundaryNorm(levels, len(colours)), ListedColormap(colours))
        bar = self.sheet.bar_axes(figure)
        crowded = sum(len(f"{level:g}") + 2 for level in levels) > _BAR_CHARACTERS
        ticks = levels[np.argmin(np.abs(levels)) % 2 :: 2] if crowded else levels
        figure.colorbar(
            scale, bar, orientation="horizontal", label=quantity.label, ticks=ticks, format="%g"
        )
        return picture(figure, quantity.name, self.caption, [_FILL] * bool(self.mesh.lift.any()))

    def _plastic_state(self) -> Picture:
        figure, axes = self.sheet.figure()
        self._paint(axes, self.mesh.lift >= 0, _ELASTIC)
        for points, end in zip(self.points, self.ends, strict=True):
            nodes = points[self.mesh.triangles]
            centres = np.repeat(nodes[:, :3].mean(axis=1, keepdims=True), 3, axis=1)
            # Each stress point stands for the third of its triangle around the nearest corner.
            thirds = np.stack([nodes[:, :3], nodes[:, 3:], centres, nodes[:, [5, 3, 4]]], axis=2)
            for key, flag in _STATES.items():
                fill_polygons(axes, thirds[(end.yielding & flag) > 0], key.colour)
        self._outline(axes)
        caption = (
            "The surfaces that each stress point yielded on in the stage's last step; failure is "
            "drawn over the cap. Soil that failed earlier and has since unloaded does not show. "
        )
        if any(self.model.materials[name].model == "cam-clay" for name in self.mesh.material_names):
            caption += "Cam-clay's one surface counts as a cap, also where it is failing. "
        return picture(figure, "Plastic state", caption + self.caption, [_ELASTIC, *_STATES])

    def _paint(self, axes: Axes, among: Bools, key: Key) -> None:
        for points, end in zip(self.points, self.ends, strict=True):
            triangles = self.mesh.triangles[end.active & among]
            fill_polygons(axes, points[triangles[:, PERIMETER]], key.colour)

    def _outline(self, axes: Axes) -> None:
        sides = [
            points[outer_sides(self.mesh.triangles[end.active])[:, [0, 2, 1]]]
            for points, end in zip(self.points, self.ends, strict=True)
        ]
        axes.plot(*strokes(np.concatenate(sides)), color=INK, lw=0.5, rasterized=True)


def _levels(values: Floats) -> Floats:
    """Round bounds of bands. A lone band on one side of zero ends near its real extreme."""
    low, high = min(values.min(), 0.0), max(values.max(), 0.0)
    if high - low < 1e-8:
        return np.array([-0.001, 0.001])
    low, high = (end * (abs(end) > _SLIGHT * (high - low)) * (1 - 1e-4) for end in (low, high))
    levels = np.array(MaxNLocator(_BANDS, steps=[1, 2, 5, 10]).tick_values(low, high)).round(14)
    if levels[1] == 0:
        levels[0] = float(f"{low:.2g}")
    if levels[-2] == 0:
        levels[-1] = float(f"{high:.2g}")
    return np.asarray(levels + 0.0)


def _off_the_bounds(values: Floats, levels: Floats) -> Floats:
    """A uniform field on the bound between two bands would be speckled by its round-off."""
    nudge = 2e-4 * np.ptp(levels)
    nudged = np.where(np.abs(values) < nudge, nudge, values * (1 - 1e-4))
    return np.asarray(np.clip(nudged, levels[0] + nudge, levels[-1] - nudge))


def _colours(levels: Floats, warm: str) -> list[tuple[float, float, float, float]]:
    """Darker with size: warm above zero, blue below."""
    middles = (levels[:-1] + levels[1:]) / 2
    shares = np.abs(middles) / np.abs(levels).max()
    return [
        colormaps[warm](share) if middle >= 0 else colormaps["Blues"](0.15 + 0.8 * share)
        for middle, share in zip(middles, shares, strict=True)
    ]
