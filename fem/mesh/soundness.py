"""Find what would make a user's mesh give wrong answers without failing."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.spatial import KDTree

from fem.arrays import Floats, Ints
from fem.errors import Fault
from fem.mesh.search import locate_in
from fem.mesh.topology import (
    connected_parts,
    cross,
    outer_sides,
    pair_keys,
    side_owners,
    triangle_sides,
    unique_sides,
)

SAME_POINT = 1e-9  # of the mesh's size
PROBE = 1e-3  # how far outside the outline to look for other triangles, in the side's length
JOIN = "Let neighbouring surfaces share their curves, with `Coherence;` or BooleanFragments"

Defect = tuple[Ints, Floats, str, str]  # triangles, points that show the place, cause, remedy


def place(points: Floats) -> str:
    """Words for where some points (k, 2) are."""
    x, y = points.mean(axis=0)
    return f"near x = {x:.6g}, y = {y:.6g}"


def detached(triangles: Ints) -> Ints:
    """The triangles that no chain of shared sides joins to the largest body."""
    neighbours = side_owners(triangles, unique_sides(triangles))
    part = connected_parts(neighbours[(neighbours >= 0).all(axis=1)], len(triangles))
    return np.flatnonzero(part != np.bincount(part).argmax())


def first_defect(
    points: Floats, triangles: Ints, surfaces: Mapping[str, Ints], axisymmetric: bool
) -> Fault | None:
    """The first defect of anticlockwise six-node triangles; later tests rely on earlier ones."""
    for cells, where, cause, remedy in _defects(points, triangles, axisymmetric):
        groups = [
            f'"{name}"' for name, members in surfaces.items() if np.isin(cells, members).any()
        ]
        within = f", in {' and '.join(groups)}" if groups else ""
        return Fault("mesh.file", f"{cause} {place(where)}{within}", remedy)
    return None


def _defects(points: Floats, triangles: Ints, axisymmetric: bool) -> Iterator[Defect]:
    tolerance = SAME_POINT * np.ptp(points, axis=0).max()

    def around(nodes: Ints, cause: str, remedy: str) -> Defect:
        return np.flatnonzero(np.isin(triangles, nodes).any(axis=1)), points[nodes], cause, remedy

    if axisymmetric and points[:, 0].min() < -tolerance:
        remedy = "In axisymmetry x is the radius; draw only the right half"
        yield around(np.argsort(points[:, 0])[:1], "x is negative", remedy)
    for pair in KDTree(points).query_pairs(tolerance, output_type="ndarray"):
        yield around(pair, "two nodes lie on each other, leaving a crack", JOIN)
    for cell in np.flatnonzero(_least_jacobian(points[triangles]) <= 1e-10):
        remedy = "Mesh it finer there; for curved sides, try `Mesh.HighOrderOptimize = 1;`"
        yield np.array([cell]), points[triangles[cell]], "a triangle is flat or inside out", remedy

    sides = triangle_sides(triangles).reshape(-1, 3)
    directed = 2 * pair_keys(sides[:, :2], len(points)) + (sides[:, 0] > sides[:, 1])
    _, first, uses = np.unique(directed, return_index=True, return_counts=True)
    for side in sides[first[uses > 1]]:
        yield around(side[2:], "triangles overlap", "Cut inner surfaces out of the outer ones")
    yield from _cracks(points, triangles)

    if len(cells := detached(triangles)):
        remedy = f"{JOIN}, and put every surface in a Physical Surface"
        yield cells, points[triangles[cells[0]]], "a region is not joined to the rest", remedy


def _cracks(points: Floats, triangles: Ints) -> Iterator[Defect]:
    """Sides of the outline that have another triangle just outside them."""
    outline = outer_sides(triangles)
    run, rise = (points[outline[:, 1]] - points[outline[:, 0]]).T
    probes = points[outline[:, 2]] + PROBE * np.column_stack([rise, -run])
    outside, inset = locate_in(points, triangles, probes)
    inside = side_owners(triangles, outline)[:, 0]
    for side in np.flatnonzero((outside >= 0) & (outside != inside) & (inset.min(axis=1) >= 0)):
        cause = "triangles touch or overlap without sharing nodes"
        yield np.array([inside[side], outside[side]]), probes[side, None], cause, JOIN


def _least_jacobian(nodes: Floats) -> Floats:
    """For triangles (m, 6, 2), the least corner Jacobian over the square of their size."""
    corners = nodes[:, :3]
    ahead = 4 * nodes[:, [3, 4, 5]] - 3 * corners - nodes[:, [1, 2, 0]]
    back = 4 * nodes[:, [5, 3, 4]] - 3 * corners - nodes[:, [2, 0, 1]]
    size = np.ptp(nodes, axis=1).max(axis=1).clip(min=np.finfo(float).eps)
    least: Floats = cross(ahead, back).min(axis=1) / size**2
    return least
