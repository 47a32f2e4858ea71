"""A tensor grid of rectangles, each cut into two triangles."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats, Ints


def grid_triangles(xs: ArrayLike, ys: ArrayLike) -> tuple[Floats, Ints]:
    """Corner points (n, 2) and triangles (m, 3), cut from lower left to upper right."""
    x, y = np.meshgrid(np.unique(xs), np.unique(ys))
    node = np.arange(x.size).reshape(x.shape)
    lower_left, lower_right = node[:-1, :-1], node[:-1, 1:]
    upper_left, upper_right = node[1:, :-1], node[1:, 1:]
    corners = [lower_left, lower_right, upper_right, lower_left, upper_right, upper_left]
    points = np.column_stack([x.ravel(), y.ravel()]).astype(float)
    return points, np.stack(corners, axis=-1).reshape(-1, 3)
