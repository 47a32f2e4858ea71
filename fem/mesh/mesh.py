"""The mesh type: six-node triangles with their materials, lifts and named lines."""

from dataclasses import dataclass, field

import numpy as np

from fem.arrays import Floats, Ints


@dataclass(frozen=True)
class Mesh:
    """Six-node triangles, anticlockwise: three corners, then the middles of sides 01, 12, 20.

    A line is an array (k, 3) of triangle sides: two end nodes, then the middle one. Every node
    belongs to a triangle.
    """

    points: Floats  # (n, 2) in m
    triangles: Ints  # (m, 6)
    material_names: tuple[str, ...]
    material: Ints  # (m,) index into material_names
    lift: Floats  # (m,) the fill height at which the triangle is in place; 0 for the ground
    surface: Ints  # line: the original ground surface, also where fill covers it
    base: Ints  # line: the bottom of the ground
    sides: Ints  # line: the vertical outer boundaries, of the fill too
    walls: dict[int, Ints] = field(default_factory=dict)  # lines, by index into [[drains]]
    groups: dict[str, Ints] = field(default_factory=dict)  # a user's own lines, by physical name

    @property
    def centre_line(self) -> float:
        """x = 0, or the mesh's nearest edge."""
        return float(np.clip(0, self.points[:, 0].min(), self.points[:, 0].max()))

    def wall_positions(self, zone: int, tolerance: float) -> Floats:
        """The rising x of a zone's walls. Nodes within `tolerance` count as one wall."""
        xs = np.sort(self.points[self.walls[zone][:, :2], 0], axis=None)
        return np.asarray(xs[np.diff(xs, prepend=-np.inf) > tolerance])
