"""A bare grid, for tests that have no model."""

import numpy as np

from fem.mesh.labels import bounded_mesh
from fem.mesh.rectangle import grid_triangles
from fem.mesh.topology import add_middle_nodes


def rectangle_mesh(xs, ys):
    points, triangles = add_middle_nodes(*grid_triangles(xs, ys))
    zeros = np.zeros(len(triangles))
    return bounded_mesh(points, triangles, ["soil"], zeros.astype(int), zeros)
