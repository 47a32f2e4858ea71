"""Turn bare triangles into a Mesh: their materials and lifts, boundaries and walls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import Fault, InputError
from fem.mesh.curves import level, nearest
from fem.mesh.mesh import Mesh
from fem.mesh.strata import Strata
from fem.mesh.topology import add_middle_nodes, connected_parts, outer_sides, unique_sides
from fem.model import Model

ON_EDGE = 1e-7  # share of the mesh's width within which a node lies on its left or right edge


@dataclass(frozen=True)
class Walls:
    """The walls of one zone of drains."""

    x: Sequence[float]
    depth: float


def label(
    model: Model, strata: Strata, points: Floats, corners: Ints, walls: Mapping[int, Walls]
) -> Mesh:
    """The mesh of three-node triangles that follow the layers, lifts and walls of a model."""
    centres = points[corners].mean(axis=1)
    layer = strata.layer_at(centres).clip(max=len(strata.materials) - 1)
    _check_layers(strata, layer)
    names, lift = list(strata.materials), np.zeros(len(corners))
    levels, above = np.array(model.fill_levels()), layer < 0
    if model.embankment and len(levels):
        heights = centres[above, 1] - model.fill_datum
        lift[above] = levels[np.searchsorted(levels[:-1], heights)]
        layer[above] = len(names) + np.searchsorted(model.embankment.fill_tops[:-1], heights)
        names += [fill.material for fill in model.embankment.fills]

    mesh = bounded_mesh(*add_middle_nodes(points, corners), names, layer.clip(min=0), lift)
    return replace(mesh, walls={zone: _wall_line(mesh, strata, w) for zone, w in walls.items()})


def bounded_mesh(
    points: Floats, triangles: Ints, names: Sequence[str], part: Ints, lift: Floats
) -> Mesh:
    """A mesh whose triangles are of the material names[part], with its boundaries found.

    The sides are the left and right edges. The rest of the ground's outline is base where it
    faces down, and otherwise surface. The outline of a hole is none of these.
    """
    used = tuple(dict.fromkeys(names[index] for index in np.unique(part)))
    material = np.array([used.index(name) if name in used else -1 for name in names])[part]
    x = points[:, 0]
    margin = ON_EDGE * np.ptp(x)
    at_edge = np.select([x <= x.min() + margin, x >= x.max() - margin], [-1, 1])

    outline = outer_sides(triangles)
    sides = outline[np.abs(at_edge[outline].sum(axis=1)) == 3]
    ground = _without_holes(points, outer_sides(triangles[lift == 0]))
    ground = ground[~np.isin(ground[:, 2], sides[:, 2])]
    downward = x[ground[:, 1]] - x[ground[:, 0]] > margin
    return Mesh(points, triangles, used, material, lift, ground[~downward], ground[downward], sides)


def _without_holes(points: Floats, outline: Ints) -> Ints:
    """Drop the loops that run clockwise."""
    loop = connected_parts(outline[:, :2], len(points))[outline[:, 0]]
    start, end = points[outline[:, :2].T]
    area = np.bincount(loop, (start[:, 0] - end[:, 0]) * (start[:, 1] + end[:, 1]))
    outer: Ints = outline[area[loop] > 0]
    return outer


def _wall_line(mesh: Mesh, strata: Strata, walls: Walls) -> Ints:
    sides = unique_sides(mesh.triangles[mesh.lift == 0])
    x, y = mesh.points[sides].T
    margin = ON_EDGE * np.ptp(mesh.points[:, 0])
    upright = np.abs(x[0] - x[1]) <= margin
    # The line of a grid may lie a little beside its wall.
    lines = np.unique(x[2, upright])
    wall_x = lines[nearest(lines, np.array(walls.x))]
    on_wall = np.abs(x[2] - wall_x[nearest(wall_x, x[2])]) <= margin
    above_tip = y[2] > level(strata.surface, x[2]) - walls.depth
    line: Ints = sides[upright & on_wall & above_tip]
    return line


def _check_layers(strata: Strata, layer: Ints) -> None:
    remedy = "Make it thicker than a thousandth of the ground's depth, or leave it out"
    faults = [
        Fault("ground.layers", f'the layer of "{name}" is too thin to mesh', remedy)
        for index, name in enumerate(strata.materials)
        if index not in layer
    ]
    if faults:
        raise InputError(*faults)
