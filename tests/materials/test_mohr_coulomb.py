from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import nnls

from fem.materials import Yielding
from fem.materials.mohr_coulomb import MohrCoulomb
from fem.materials.soiltest import triaxial, undrained_strength

SOIL = MohrCoulomb(young=1e4, poisson=0.3, cohesion=10, friction_angle=30, k0=1.0)


def flow_number(angle):
    return np.tan(np.radians(45 + angle / 2)) ** 2


@pytest.mark.parametrize(("c", "phi", "psi"), [(10, 30, 0), (0, 35, 10), (25, 0, 0), (5, 20, 20)])
def test_drained_triaxial_strength_and_dilation(c, phi, psi):
    soil = replace(SOIL, cohesion=c, friction_angle=phi, dilation_angle=psi)
    n_phi, n_psi = flow_number(phi), flow_number(psi)
    cases = [
        (0.1, 100 * n_phi + 2 * c * np.sqrt(n_phi), 1 - n_psi),
        (-0.1, (100 - 2 * c * np.sqrt(n_phi)) / n_phi, 1 - 1 / n_psi),
    ]
    for strain, strength, dilatancy in cases:
        test = triaxial(soil, 100, strain, drained=True, steps=50)
        assert test.q[1] / test.axial_strain[1] == pytest.approx(1e4)
        assert test.axial_stress[-1] == pytest.approx(strength, rel=1e-9)
        rate = np.diff(test.volume_strain)[-1] / np.diff(test.axial_strain)[-1]
        assert rate == pytest.approx(dilatancy, abs=1e-8)


def test_undrained_triaxial_keeps_the_mean_stress():
    test = triaxial(SOIL, 100, 0.05, drained=False)
    q = 1.2 * (100 + 10 * np.sqrt(3))
    assert (test.p[-1], test.q[-1], test.excess_pressure[-1]) == pytest.approx((100, q, q / 3))


@pytest.mark.parametrize(
    ("given", "reached", "flags"),
    [
        (0, 0, Yielding.TENSION),
        (4, 4, Yielding.TENSION),
        (99, 10 * np.sqrt(3), Yielding.TENSION | Yielding.SHEAR),
    ],
)
def test_swelling_stops_at_the_cut_off_or_the_apex(given, reached, flags):
    soil = replace(SOIL, tensile_strength=given)
    state = soil.initial_state(np.array([20.0]))
    state, tangent = soil.update(state, np.array([[-0.02, -0.03, -0.01, 0.01]]), 0.0)
    assert state.stress[0] == pytest.approx([-reached] * 3 + [0])
    assert state.yielding[0] == flags
    assert not tangent.any()


def test_plastic_strain_is_a_positive_sum_of_the_active_flow_directions():
    """Koiter's rule, on all six shear and three tension planes."""
    soil = replace(SOIL, dilation_angle=10, tensile_strength=3)
    state = soil.initial_state(np.full(1500, 10.0))
    strain = np.random.default_rng(0).normal(size=(1500, 4)) * [4e-3, 4e-3, 4e-3, 0]
    new, _ = soil.update(state, strain, 0.0)
    plastic = strain - (new.stress - state.stress) @ np.linalg.inv(soil.elastic_tangent(state)[0])
    axes = np.eye(3)
    pairs = [(axes[i], axes[j]) for i in range(3) for j in range(3) if i != j]
    normals = np.array([a - 3 * b for a, b in pairs] + list(-axes))
    flows = np.array([a - flow_number(10) * b for a, b in pairs] + list(-axes))
    limits = np.array([20 * np.sqrt(3)] * 6 + [3] * 3)
    for stress, flow in zip(new.stress[:, :3], plastic[:, :3], strict=True):
        active = flows[normals @ stress > limits - 1e-8]
        assert (nnls(active.T, flow)[1] if len(active) else np.abs(flow).max()) < 1e-12
    deviator = plastic[:, :3] - plastic[:, :3].mean(axis=1, keepdims=True)
    assert new.plastic_shear == pytest.approx(np.sqrt(2 / 3 * (deviator**2).sum(axis=1)))


@pytest.mark.parametrize("psi", [0, 10])
def test_undrained_strength_takes_no_credit_for_dilation(psi):
    soil = replace(SOIL, dilation_angle=psi, k0=0.6)
    vertical = np.array([40.0, 100.0])
    expected = 10 * np.cos(np.pi / 6) + 0.8 * vertical * np.sin(np.pi / 6)
    assert undrained_strength(soil, soil.initial_state(vertical)) == pytest.approx(expected)
