"""Find the triangles that hold given points."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Bools, Floats, Ints
from fem.mesh.mesh import Mesh
from fem.mesh.topology import cross

TOLERANCE = 1e-6  # in area coordinates
CURVED_TOLERANCE = 1e-3  # a parabolic side only approximates the arc that the user drew
PAIRS_AT_ONCE = 4_000_000  # bounds the memory of the search
NEWTON_STEPS = 6


def locate(mesh: Mesh, points: ArrayLike, among: Ints | Bools | None = None) -> tuple[Ints, Floats]:
    """The triangle (p,) that holds each point (p, 2), or -1, and its area coordinates (p, 3).

    `among` limits the search to some triangles, as a mask or as indices. Points on a boundary
    count as inside. In a curved triangle the coordinates are those of its quadratic mapping.
    """
    pool = np.arange(len(mesh.triangles))
    if among is not None:
        pool = pool[among]
    targets = np.asarray(points, dtype=float).reshape(-1, 2)
    found, coordinates = locate_in(mesh.points, mesh.triangles[pool], targets)
    return np.append(pool, -1)[found], coordinates


def locate_in(points: Floats, triangles: Ints, targets: Floats) -> tuple[Ints, Floats]:
    """`locate` for six-node triangles that are not yet a mesh."""
    nodes = points[triangles]
    bulges = nodes[:, 3:] - (nodes[:, :3] + nodes[:, [1, 2, 0]]) / 2
    reach = np.ptp(nodes, axis=1).max(axis=1)
    bulge = np.abs(bulges).max(axis=(1, 2))
    tolerance = np.where(bulge > TOLERANCE * reach, CURVED_TOLERANCE, TOLERANCE)

    target, candidate = _candidates(targets, nodes, tolerance * reach + bulge)
    trial = _area_coordinates(targets[target], nodes[candidate, :3], bulges[candidate])
    inset = trial.min(axis=1)
    inside = np.flatnonzero(inset >= -tolerance[candidate])
    inside = inside[np.argsort(-inset[inside], kind="stable")]
    best = inside[np.unique(target[inside], return_index=True)[1]]

    found, coordinates = np.full(len(targets), -1), np.zeros((len(targets), 3))
    found[target[best]] = candidate[best]
    coordinates[target[best]] = trial[best]
    return found, coordinates


def _candidates(targets: Floats, nodes: Floats, margin: Floats) -> tuple[Ints, Ints]:
    """The pairs of a point and a triangle whose bounding box holds it."""
    low, high = nodes.min(axis=1).T - margin, nodes.max(axis=1).T + margin
    batch = max(1, PAIRS_AT_ONCE // max(1, len(nodes)))
    pairs = [np.empty((0, 2), dtype=int)]
    for start in range(0, len(targets), batch):
        x, y = targets[start : start + batch].T[:, :, None]
        within = (x >= low[0]) & (x <= high[0]) & (y >= low[1]) & (y <= high[1])
        pairs.append(np.argwhere(within) + np.array([start, 0]))
    target, candidate = np.vstack(pairs).T
    return target, candidate


def _area_coordinates(targets: Floats, corners: Floats, bulges: Floats) -> Floats:
    """Solve x = sum(Li xi) + 4 sum(Li Lj bij) for L, with bij the offsets of the middle nodes.

    Newton's method; its first step is exact for straight sides. NaN where it finds no root.
    """
    targets, corners = targets - corners[:, 0], corners - corners[:, :1]
    after, before = [1, 2, 0], [2, 0, 1]
    area = np.full((len(targets), 3, 1), 1 / 3)
    with np.errstate(all="ignore"):
        for _ in range(NEWTON_STEPS):
            miss = targets - (area * (corners + 4 * area[:, after] * bulges)).sum(axis=1)
            slope = corners + 4 * (area[:, after] * bulges + area[:, before] * bulges[:, before])
            first, second = slope[:, 1] - slope[:, 0], slope[:, 2] - slope[:, 0]
            step = np.array([cross(miss, second), cross(first, miss)]) / cross(first, second)
            area[:, :, 0] += np.column_stack([-step.sum(axis=0), *step])
        return np.where(np.abs(step).max(axis=0)[:, None] < TOLERANCE, area[:, :, 0], np.nan)
