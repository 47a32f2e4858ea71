from dataclasses import replace

import numpy as np
import pytest

from fem.mesh import locate, outer_sides, side_owners
from fem.mesh.topology import find_sides, signed_areas, triangle_sides
from tests.grids import rectangle_mesh


@pytest.fixture
def mesh():
    return rectangle_mesh([0, 1, 3], [-2, -0.5, 0])


def length(mesh, line):
    return np.linalg.norm(mesh.points[line[:, 1]] - mesh.points[line[:, 0]], axis=1).sum()


def test_rectangles_are_cut_from_lower_left_to_upper_right(mesh):
    sides = triangle_sides(mesh.triangles).reshape(-1, 3)
    run, rise = (mesh.points[sides[:, 1]] - mesh.points[sides[:, 0]]).T
    assert (run * rise >= 0).all()
    assert len(mesh.points) == 25
    assert signed_areas(mesh.points, mesh.triangles).sum() == pytest.approx(6)
    assert mesh.points[sides[:, 2]] == pytest.approx(mesh.points[sides[:, :2]].mean(axis=1))


def test_named_lines(mesh):
    assert (mesh.points[mesh.surface, 1] == 0).all()
    assert (mesh.points[mesh.base, 1] == -2).all()
    assert [length(mesh, line) for line in (mesh.surface, mesh.base, mesh.sides)] == [3, 3, 4]


def test_outline_of_a_part_and_its_owners(mesh):
    upper = mesh.points[mesh.triangles, 1].mean(axis=1) > -0.5
    outline = outer_sides(mesh.triangles[upper])
    assert length(mesh, outline) == pytest.approx(7)
    left, right = side_owners(mesh.triangles, outline).T
    inner = mesh.points[outline[:, 2], 1] == -0.5
    assert upper[left].all()
    assert not upper[right[inner]].any()
    assert (right[~inner] == -1).all()
    assert outer_sides(mesh.triangles[:0]).shape == (0, 3)


def test_sides_are_found_by_their_ends(mesh):
    assert (find_sides(mesh.triangles, mesh.base[:, :2]) == mesh.base).all()
    assert find_sides(mesh.triangles, np.array([[0, 8]]))[0, 2] == -1


def test_locate_takes_boundaries_and_refuses_the_outside(mesh):
    points = np.array([[0.3, -1], [0, 0], [3 + 1e-10, -2], [1, -0.5], [3.01, -1], [1, 0.01]])
    found, area = locate(mesh, points)
    assert (found >= 0).tolist() == [True] * 4 + [False] * 2
    corners = mesh.points[mesh.triangles[found[:4], :3]]
    assert np.einsum("pi,pij->pj", area[:4], corners) == pytest.approx(points[:4])


def test_locate_among_some_triangles(mesh):
    upper = mesh.points[mesh.triangles, 1].mean(axis=1) > -0.5
    for among in (upper, np.flatnonzero(upper)):
        found, _ = locate(mesh, [[2, -0.5], [2, -1]], among)
        assert upper[found[0]]
        assert found[1] == -1
    assert locate(mesh, [[2, -1]], np.zeros(8, dtype=bool))[0] == [-1]


def test_locate_follows_a_curved_side():
    mesh = rectangle_mesh([0, 1], [0, 1])
    points = mesh.points.copy()
    points[mesh.base[0, 2], 1] = -0.1
    found, area = locate(replace(mesh, points=points), [[0.25, -0.075], [0.25, -0.09]])
    assert found.tolist() == [0, -1]
    assert area[0] == pytest.approx([0.75, 0.25, 0])
