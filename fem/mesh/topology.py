"""How triangles and their sides hang together."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem.arrays import Bools, Floats, Ints

SIDE_NODES = np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]])


def triangle_sides(triangles: Ints) -> Ints:
    """The sides (m, 3, 3) of six-node triangles, each directed with its triangle on the left."""
    return triangles[:, SIDE_NODES]


def outer_sides(triangles: Ints) -> Ints:
    """The line (k, 3) around a set of triangles, directed with the triangles on its left.

    A side from a to b has the outward normal (yb - ya, xa - xb).
    """
    sides = triangle_sides(triangles).reshape(-1, 3)
    middles = sides[:, 2]
    alone: Bools = np.bincount(middles)[middles] == 1
    return sides[alone]


def side_owners(triangles: Ints, line: Ints) -> Ints:
    """The triangles (k, 2) to the left and to the right of each side of a line; -1 for none."""
    sides = triangle_sides(triangles).reshape(-1, 3)
    node_count = max(sides.max(initial=0), line.max(initial=0)) + 1
    # A middle node names a side, and the order of its ends tells the two neighbours apart.
    owner = np.full((node_count, 2), -1)
    owner[sides[:, 2], (sides[:, 0] > sides[:, 1]).astype(int)] = np.arange(len(sides)) // 3
    falling = (line[:, 0] > line[:, 1]).astype(int)
    return np.column_stack([owner[line[:, 2], falling], owner[line[:, 2], 1 - falling]])


def unique_sides(triangles: Ints) -> Ints:
    """Every side (k, 3) of the triangles, once."""
    sides = triangle_sides(triangles).reshape(-1, 3)
    return sides[np.unique(sides[:, 2], return_index=True)[1]]


def cross(first: Floats, second: Floats) -> Floats:
    """The cross product of plane vectors (..., 2)."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def signed_areas(points: Floats, triangles: Ints) -> Floats:
    """The areas (m,) between the corners of triangles; negative for clockwise ones."""
    first, second, third = points[triangles[:, :3].T]
    return cross(second - first, third - first) / 2


def anticlockwise(points: Floats, triangles: Ints) -> Ints:
    """Three- or six-node triangles, with the clockwise ones turned over."""
    turned = triangles[:, [0, 2, 1, 5, 4, 3][: triangles.shape[1]]]
    return np.where(signed_areas(points, triangles)[:, None] < 0, turned, triangles)


def pair_keys(pairs: Ints, node_count: int) -> Ints:
    """One number for each pair (..., 2) of nodes, whatever their order."""
    keys: Ints = pairs.min(axis=-1).astype(np.int64) * node_count + pairs.max(axis=-1)
    return keys


def add_middle_nodes(points: Floats, corners: Ints) -> tuple[Floats, Ints]:
    """Raise three-node triangles to six nodes. The new nodes follow the old ones."""
    count = len(points)
    keys, side = np.unique(pair_keys(corners[:, SIDE_NODES[:, :2]], count), return_inverse=True)
    middles = (points[keys // count] + points[keys % count]) / 2
    return np.vstack([points, middles]), np.hstack([corners, count + side.reshape(-1, 3)])


def find_sides(triangles: Ints, ends: Ints) -> Ints:
    """The line (k, 3) with the given end nodes (k, 2); the middle is -1 where there is no side."""
    sides = unique_sides(triangles)
    count = int(max(sides.max(), ends.max(initial=0))) + 1
    keys, wanted = pair_keys(sides[:, :2], count), pair_keys(ends, count)
    order = np.argsort(keys)
    found = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
    return np.column_stack([ends, np.where(keys[found] == wanted, sides[found, 2], -1)])


def connected_parts(chains: Ints, count: int) -> Ints:
    """For each of `count` items, the number of the part that the rows (k, j) join it to."""
    ends = chains[:, :-1].ravel(), chains[:, 1:].ravel()
    links = coo_array((np.ones(len(ends[0])), ends), shape=(count, count))
    parts: Ints = connected_components(links, directed=False)[1]
    return parts
