from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, nnls

from fem.materials import Yielding
from fem.materials.soft_soil import SoftSoil
from fem.materials.soiltest import oedometer, triaxial, undrained_strength

SOIL = SoftSoil(lambda_star=0.1, kappa_star=0.02, cohesion=0, friction_angle=30)
CREEPING = replace(SOIL, mu_star=0.004)
ISOTROPIC = np.array([[1.0, 1.0, 1.0, 0.0]]) / 3


def test_cap_shape():
    assert SOIL.m == pytest.approx(3 * np.sqrt(1 / 16 + 1.4 / 6.425))


@pytest.mark.parametrize("steps", [1, 20])
@pytest.mark.parametrize("k0_nc", [0.4, 0.5, 0.75])
def test_oedometer_is_exact_for_any_step(steps, k0_nc):
    test = oedometer(replace(SOIL, k0_nc=k0_nc), 10, [1000], steps=steps)
    assert test.axial_strain == pytest.approx(0.1 * np.log(test.axial_stress / 10), rel=1e-9)
    assert test.radial_stress / test.axial_stress == pytest.approx(k0_nc, rel=1e-9)


def test_unloading_follows_kappa_and_reloading_remembers():
    test = oedometer(SOIL, 50, [200, 50, 200, 400], steps=1)
    assert np.diff(test.axial_strain)[1] == pytest.approx(0.02 * np.log(test.p[2] / test.p[1]))
    assert test.radial_stress[2] == pytest.approx(100 - 150 * 0.15 / 0.85)
    assert test.axial_strain[3:] == pytest.approx(0.1 * np.log([4, 8]))


def test_overconsolidated_oedometer_with_cohesion_hardly_depends_on_step():
    soil = replace(SOIL, cohesion=10, ocr=2, k0=0.8)
    coarse, fine = (oedometer(soil, 30, [300], steps=n).axial_strain[-1] for n in (1, 100))
    assert coarse == pytest.approx(fine, rel=0.005)


def test_swelling_and_compression_cross_the_stiffness_floor_exactly():
    soil = replace(SOIL, k0=1.0)
    free = soil.initial_state(np.zeros(1))
    loaded, _ = soil.update(free, (0.02 + 0.1 * np.log(50)) * ISOTROPIC, 0.0)
    assert (*loaded.stress[0], loaded.cap[0]) == pytest.approx((50, 50, 50, 0, 50))
    unloaded, _ = soil.update(loaded, -0.02 * (np.log(50) + 0.75) * ISOTROPIC, 0.0)
    assert unloaded.stress[0] == pytest.approx([0.25, 0.25, 0.25, 0])


def corner_mean_stress(soil, p0, cap0):
    """Where an undrained path on the cap meets the failure surface, for phi = 30."""
    shift = soil.cohesion * np.sqrt(3)
    return brentq(lambda p: p + (1.2 / soil.m) ** 2 * (p + shift) - cap0 * (p0 / p) ** 0.25, 1, p0)


@pytest.mark.parametrize("cohesion", [0, 10])
@pytest.mark.parametrize(("strain", "slope"), [(0.3, 6 / 5), (-0.3, -6 / 7)])
def test_undrained_triaxial_ends_where_cap_and_failure_surface_meet(cohesion, strain, slope):
    soil = replace(SOIL, cohesion=cohesion, k0=1.0, yield_mean_stress=100)
    test = triaxial(soil, 100, strain, drained=False)
    p = corner_mean_stress(soil, 100, 100)
    assert (test.p[-1], test.q[-1]) == pytest.approx((p, slope * (p + cohesion * np.sqrt(3))))


@pytest.mark.parametrize("ocr", [1, 8])
def test_drained_triaxial_fails_on_mohr_coulomb(ocr):
    test = triaxial(replace(SOIL, cohesion=5, ocr=ocr, k0=0.5), 100, 1.0, drained=True, steps=50)
    assert test.axial_stress[-1] == pytest.approx(150 + 10 * np.sqrt(3))


def test_a_cap_below_the_failure_line_never_softens():
    soil = replace(SOIL, k0_nc=0.75, k0=1.0, yield_mean_stress=300)
    assert soil.m < 1.2
    test = triaxial(soil, 100, 0.3, drained=True, steps=50)
    assert np.diff(test.q).min() > 0
    assert soil.m < test.q[-1] / test.p[-1] < 1.2


def test_plastic_strain_is_normal_to_the_cap_and_follows_the_dilation_angle():
    soil = replace(SOIL, cohesion=5, dilation_angle=10)
    state = soil.initial_state(np.full(500, 100.0))
    strain = np.random.default_rng(0).normal(size=(500, 4)) * [0.03, 0.03, 0.03, 0]
    new, _ = soil.update(state, strain, 0.0)
    chosen = np.flatnonzero((new.yielding & Yielding.CAP) & (new.stress[:, :3].min(axis=1) > 1))
    assert {Yielding.CAP, Yielding.CAP | Yielding.SHEAR} == set(new.yielding[chosen])
    orders = np.array([[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]])
    qt_normals = np.array([1, 0.4, -1.4])[orders]
    shear_flows = np.array([1, 0, -(np.tan(np.radians(50)) ** 2)])[orders]
    for i in chosen:
        stress, old = new.stress[i, :3], state.stress[i, :3]
        volume = 0.02 * np.log(stress.mean() / old.mean())
        z = min(volume, strain[i].sum()) / 0.02  # dilation does not stiffen the step
        shear_modulus = 1.05 / 1.15 * old.mean() / 0.02 * np.expm1(z) / z
        elastic = volume / 3 + (stress - old - (stress - old).mean()) / (2 * shear_modulus)
        qt = qt_normals @ stress
        active, eta = qt > qt.max() - 1e-8, qt.max() / (stress.mean() + 5 * np.sqrt(3))
        cap_flows = (soil.m**2 - eta**2) / 3 + 2 * eta * qt_normals[active]
        flows = np.vstack([cap_flows, shear_flows[active] * (eta > 1.2 - 1e-9)])
        amounts, misfit = nnls(flows.T, strain[i, :3] - elastic)
        compaction = amounts[: active.sum()].sum() * (soil.m**2 - eta**2)
        assert misfit < 1e-10
        assert new.cap[i] == pytest.approx(state.cap[i] * np.exp(compaction / 0.08))


def test_undrained_strength_grows_with_consolidation():
    state = SOIL.initial_state(np.array([50.0, 100.0]))
    before = undrained_strength(SOIL, state)
    after = undrained_strength(
        SOIL, SOIL.update(state, np.tile([0, 0.1 * np.log(3), 0, 0], (2, 1)), 0.0)[0]
    )
    assert after == pytest.approx(3 * before)
    p = corner_mean_stress(SOIL, 200 / 3, state.cap[1])
    assert 3 / 7 * p < before[1] <= 3 / 5 * p + 1e-9  # between extension and compression


def test_creep_has_the_slope_mu_in_log_time():
    test = oedometer(CREEPING, 50, [100], hold=1e5, steps=9)
    slope = np.diff(test.axial_strain)[-1] / np.diff(np.log(test.time[-2:]))[0]
    assert slope == pytest.approx(0.004, rel=0.01)


@pytest.mark.parametrize("ocr", [1.0, 1.2])
def test_creep_at_constant_stress_is_exact_in_one_step(ocr):
    soil = replace(CREEPING, k0=1.0, yield_mean_stress=100 * ocr)
    state = soil.initial_state(np.array([100.0]))
    new, _ = soil.update(state, 0.004 * np.log(1 + 1000 / ocr**20) * ISOTROPIC, 1000.0)
    assert new.stress == pytest.approx(state.stress)


@pytest.mark.parametrize(
    ("soil", "steps"), [(CREEPING, 1), (replace(CREEPING, cohesion=10, ocr=1.2), 20)]
)
def test_one_wait_of_1000_days_equals_ten_of_100(soil, steps):
    """One step is enough only if the horizontal stress is constant too; in the second it rises."""
    one = oedometer(soil, 100, [100], hold=1000, steps=steps)
    ten = oedometer(soil, 100, [100] * 10, hold=100, steps=steps)
    assert (one.time[-1], ten.time[-1]) == pytest.approx((1000, 1000))
    assert one.axial_strain[-1] == pytest.approx(ten.axial_strain[-1], rel=0.003)


def test_a_load_of_no_duration_meets_the_cap_without_creep():
    creeping, plain = (triaxial(soil, 100, 0.05, drained=False) for soil in (CREEPING, SOIL))
    assert creeping.q == pytest.approx(plain.q)


def test_slower_undrained_shear_is_weaker():
    fast, slow = (
        triaxial(CREEPING, 100, 0.2, drained=False, duration=days).q.max() for days in (1, 100)
    )
    assert slow / fast == pytest.approx(100 ** (-0.004 / 0.1), rel=0.02)
