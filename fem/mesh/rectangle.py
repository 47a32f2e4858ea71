"""A tensor grid of rectangles, each cut into two triangles."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats, Ints
from fem.mesh.mesh import Mesh
from fem.mesh.topology import add_middle_nodes, outer_sides


def rectangle_mesh(xs: ArrayLike, ys: ArrayLike, material_name: str = "soil") -> Mesh:
    """The grid with lines at xs and ys, each rectangle cut from lower left to upper right."""
    points, triangles = add_middle_nodes(*grid_triangles(xs, ys))
    outer = outer_sides(triangles)
    run = points[outer[:, 1], 0] - points[outer[:, 0], 0]
    return Mesh(
        points=points,
        triangles=triangles,
        material_names=(material_name,),
        material=np.zeros(len(triangles), dtype=int),
        lift=np.zeros(len(triangles)),
        surface=outer[run < 0],
        base=outer[run > 0],
        sides=outer[run == 0],
    )


def grid_triangles(xs: ArrayLike, ys: ArrayLike) -> tuple[Floats, Ints]:
    """The corner points (n, 2) and three-node triangles (m, 3) of a tensor grid."""
    x, y = np.meshgrid(np.unique(xs), np.unique(ys))
    node = np.arange(x.size).reshape(x.shape)
    lower_left, lower_right = node[:-1, :-1], node[:-1, 1:]
    upper_left, upper_right = node[1:, :-1], node[1:, 1:]
    corners = [lower_left, lower_right, upper_right, lower_left, upper_right, upper_left]
    points = np.column_stack([x.ravel(), y.ravel()]).astype(float)
    return points, np.stack(corners, axis=-1).reshape(-1, 3)
