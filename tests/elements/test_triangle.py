import numpy as np
import pytest

from fem.elements import drain
from fem.elements.finite_strain import rotate, strain_and_rotation
from fem.elements.loads import normal_areas, plan_areas, submerged_share
from fem.elements.triangle import Triangles

CORNERS = np.array([[1.0, 0.0], [3.0, 0.5], [1.5, 2.0]])
NODES = np.vstack([CORNERS, (CORNERS + np.roll(CORNERS, -1, axis=0)) / 2])
AREA = 1.875
PLANE, RING = Triangles(NODES[None], False), Triangles(NODES[None], True)


def moved_by(gradient):
    return (NODES @ (np.asarray(gradient) - np.eye(2)).T).reshape(1, 12)


def turn(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def test_volume_is_area_or_pappus():
    assert PLANE.volumes.sum() == pytest.approx(AREA)
    assert RING.volumes.sum() == pytest.approx(AREA * CORNERS[:, 0].mean())


def test_quadratic_displacement_gives_its_exact_strain():
    x, y = NODES.T
    strain = RING.strain(np.column_stack([x * y, x**2 - y**2]).reshape(1, 12))[0]
    x, y = RING.points[0].T
    assert strain == pytest.approx(-np.column_stack([y, -2 * y, y, 3 * x]))


def test_conductance_gives_darcys_dissipation():
    pressure = CORNERS @ [2.0, 3.0]
    matrix = PLANE.conductance(np.array([[5.0, 7.0]]))[0]
    assert pressure @ matrix @ pressure == pytest.approx(AREA * (5 * 4 + 7 * 9))


def test_exchange_takes_from_the_soil_what_it_gives_the_drain():
    flows = drain.smeared_exchange(PLANE, np.array([2.0]))[0] @ [5, 5, 5, 1, 1, 1]
    assert [flows[:3].sum(), flows[3:].sum()] == pytest.approx([8 * AREA, -8 * AREA])


@pytest.mark.parametrize("angle", [0.01, 1.0, -2.5])
def test_stretch_then_rotation_gives_natural_strain(angle):
    strain, found = strain_and_rotation(PLANE, moved_by(turn(angle) @ np.diag([1.5, 0.4])))
    assert found == pytest.approx(np.full((1, 3), angle))
    xx, yy, zz, shear = strain[0, 0]
    expected = -turn(angle) @ np.diag(np.log([1.5, 0.4])) @ turn(angle).T
    assert np.array([[xx, shear / 2], [shear / 2, yy]]) == pytest.approx(expected)
    assert zz == 0


def test_rotated_stress_is_the_tensor_product():
    xx, yy, zz, xy = rotate(np.array([[10.0, 30.0, 7.0, 4.0]]), np.array([0.6]))[0]
    expected = turn(0.6) @ [[10, 4], [4, 30]] @ turn(0.6).T
    assert np.array([[xx, xy], [xy, yy]]) == pytest.approx(expected)
    assert zz == 7


def test_strip_that_ends_inside_a_side_has_the_right_force_and_moment():
    side = np.array([[[4.0, 1.0], [2.0, 0.0], [3.0, 0.5]]])
    areas = plan_areas(side, False, (2.5, 3.2))[0]
    assert areas.sum() == pytest.approx(0.7)
    assert areas @ side[0, :, 0] == pytest.approx((3.2**2 - 2.5**2) / 2)
    assert plan_areas(side, True).sum() == pytest.approx((16 - 4) / 2)
    assert normal_areas(side, False)[0].sum(axis=0) == pytest.approx([1, -2])


@pytest.mark.parametrize(("level", "share"), [(-1, 0), (0.5, 1 / 8), (1.5, 7 / 8), (3, 1)])
def test_submerged_share(level, share):
    levels = np.array([[1.0, 2.0, 0.0]])
    found, slopes = submerged_share(levels, level)
    assert found == pytest.approx([share])
    nudged = submerged_share(levels + 1e-7 * np.eye(3), level)[0]
    assert slopes[0] == pytest.approx((nudged - found) / 1e-7, abs=1e-6)
