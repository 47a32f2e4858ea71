"""Where a zone of drains lies, and the walls that stand for its rows in plane strain."""

import math
from dataclasses import dataclass

from fem.drains import matching
from fem.model import Drains, Model, polyline

SAME_WALL = 0.02  # of B; how far a line of a mesh file may stray from its wall
_MOST_IN_SOIL = 0.9  # share of the resistance that `interface` may leave in the soil
# With m linear elements from wall to midline, the soil's share of the resistance is 1/(4 m^2) low.
_RATE_ERROR = 0.02


@dataclass(frozen=True)
class DrainLayout:
    """What a mesh must follow of one [[drains]] table. Lengths in m.

    The extent is tiled with equal strips of width 2B, each with a wall at its middle. Methods
    without walls have none, and the mesh follows only the outline of the zone.
    """

    extent: tuple[float, float]
    depth: float  # of the tips, below the original ground above them
    walls: tuple[float, ...]  # x of each wall in a section
    half_width: float  # B, from a wall to the midline
    divisions: int  # least number of elements from a wall to the midline at refinement 1


def lay_out(model: Model, index: int) -> DrainLayout | None:
    """The layout of a zone; None if the model is a unit cell that lies outside it."""
    zone = model.drains[index]
    if model.is_unit_cell and not model.covers_centre(zone.extent):
        return None
    left, right = model.drain_extent(zone) or (-math.inf, math.inf)
    half_width = matching.natural_half_width(zone)
    if not zone.has_walls:
        return DrainLayout((left, right), zone.depth, (), half_width, 1)

    resistance = float(matching.resistance(zone, _least_smear_ratio(model, zone)))
    # Very close drains are matched only by walls that stand closer still.
    widest = math.sqrt(3 * _MOST_IN_SOIL * resistance) if zone.method == "interface" else math.inf
    half_width, walls = min(half_width, widest), []
    if not (model.is_unit_cell or model.mesh.file):
        count = max(
            round((right - left) / (2 * half_width)), math.ceil((right - left) / (2 * widest)), 1
        )
        half_width = (right - left) / (2 * count)
        walls = [left + (2 * wall + 1) * half_width for wall in range(count)]
    in_soil = half_width**2 / (3 * resistance) if zone.method == "interface" else 1.0
    divisions = math.ceil(math.sqrt(in_soil / (4 * _RATE_ERROR)))
    return DrainLayout((left, right), zone.depth, tuple(walls), half_width, divisions)


def _least_smear_ratio(model: Model, zone: Drains) -> float:
    """Among the layers that the drains reach and that consolidate."""
    ground = model.ground
    tops = [ground.surface_line(), *ground.layer_bottoms()]
    reached = [
        model.materials[layer.material]
        for layer, top in zip(ground.layers, tops, strict=False)
        if min(polyline.gaps(tops[0], top)) < zone.depth
    ]
    ratios = [
        soil.smear_ratio or zone.smear_ratio for soil in reached if not soil.drained_as_ground
    ]
    return min(ratios, default=1.0)
