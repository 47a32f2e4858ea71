"""Graded tensor grids for ground that is the same everywhere: unit cells and plain columns."""

import math
from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats
from fem.drains.layout import DrainLayout
from fem.mesh.grading import Patch, SizeField, divide
from fem.mesh.strata import MERGING, Strata, drained_faces
from fem.model import Drains, Model

# Row heights as shares of the thickness. A linear pressure loses about half of the row beside a
# drained face at once, so that row sets the early error in the degree of consolidation.
FIRST_ROW = 0.001
LARGEST_ROW = 0.05
ROW_AT_BOUNDARY = 0.012
ROW_AT_TIP = 0.005
ROW_AT_ROUND_TIP = 0.2  # of the radius of the drain
GROWTH = math.log(1.35)  # each row is 1.35 times the last

COLUMN_WIDTH = 0.01  # of the thickness: so narrow that both sides keep the same pressure
LOG_STEP = 0.16  # in ln r; a linear pressure misses the radial flow by its square over 12
LEAST_COLUMNS = 4


def cell_span(
    zone: Drains | None, layout: DrainLayout | None, axisymmetric: bool, depth: float
) -> tuple[float, float]:
    """The left and right edge of a unit cell."""
    if zone is None or layout is None or not zone.has_walls:
        return 0.0, COLUMN_WIDTH * depth
    return (zone.dw / 2, zone.de / 2) if axisymmetric else (0.0, layout.half_width)


def cell_columns(model: Model, zone: Drains, layout: DrainLayout) -> Floats:
    """x of the grid lines between a drain and the edge of its cell."""
    refinement = model.mesh.refinement
    if model.is_axisymmetric:
        smear = [zone.ds / 2] if zone.ds > zone.dw * (1 + MERGING) else []
        radii = [zone.dw / 2, *smear, zone.de / 2]
        return divide(radii, lambda r: LOG_STEP * r.clip(max=zone.de / 4) / refinement, slack=0)
    width = layout.half_width
    if zone.method == "interface":
        count = math.ceil(max(LEAST_COLUMNS, layout.divisions) * refinement)
        return np.linspace(0, width, count + 1)
    # This wall has no resistance, so it is a drained face.
    largest = width / max(2 * LEAST_COLUMNS, layout.divisions)
    return divide([0, width], lambda x: np.minimum(0.004 * width + 0.35 * x, largest) / refinement)


def graded_rows(model: Model, strata: Strata, tip_depths: Sequence[float]) -> Floats:
    """y of the grid lines in level strata: on boundaries, tips and the water table, and between."""
    depth = strata.depth
    levels = [float(line[0, 1]) for line in strata.lines]
    tips = [levels[0] - tip for tip in tip_depths if tip < (1 - MERGING) * depth]
    knots = list(levels)
    for y in (*tips, -model.ground.water_table):
        if min(abs(y - knot) for knot in knots) > MERGING * depth:
            knots.append(y)

    # Flow converges on the tip of a meshed drain, over a distance like its radius.
    radii = [zone.dw / 2 for zone in model.drains if zone.has_walls and model.is_axisymmetric]
    at_tip = min([ROW_AT_TIP * depth, *(ROW_AT_ROUND_TIP * radius for radius in radii)])
    everywhere = [
        Patch((0, 0), (levels[-1], levels[0]), LARGEST_ROW * depth, GROWTH),
        _row(levels[0], ROW_AT_TIP * depth),  # the stress, and with it the stiffness, starts at 0
        *(_row(y, at_tip) for y in tips),
        *(_row(y, ROW_AT_BOUNDARY * depth) for y in levels[1:-1]),
    ]
    faces = list(drained_faces(model, strata))
    rows = []
    for layer in range(len(strata.materials)):
        top, bottom = levels[layer : layer + 2]
        patches = list(everywhere)
        for face in (face for face in faces if layer in face.clay):
            clay = strata.thickness(face.clay)
            patches.append(_row(levels[face.line], FIRST_ROW * clay))
            patches.append(Patch((0, 0), (bottom, top), LARGEST_ROW * clay, GROWTH))
        sizes = SizeField([patch.refined(model.mesh.refinement) for patch in patches])
        rows.append(_divide_vertical([y for y in knots if bottom <= y <= top], sizes))
    return np.unique(np.concatenate(rows))


def _row(y: float, size: float) -> Patch:
    return Patch((0, 0), (y, y), size, GROWTH)


def _divide_vertical(knots: Sequence[float], sizes: SizeField) -> Floats:
    return divide(knots, lambda y: sizes(np.column_stack([np.zeros_like(y), y])))
