from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from fem.materials.cam_clay import CamClay
from fem.materials.soiltest import oedometer, triaxial, undrained_strength

LAMBDA, KAPPA, M, V0, P0 = 0.2, 0.04, 1.2, 2.5, 100.0
PLASTIC_SHARE = 1 - KAPPA / LAMBDA


def clay(ocr=1.0, **more):
    return CamClay(
        lambda_=LAMBDA, kappa=KAPPA, m=M, e0=V0 - 1, poisson=0.3, k0=1, yield_mean_stress=ocr * P0,
        **more,
    )  # fmt: skip


def void_loss(p, cap, ocr):
    return KAPPA * np.log(p / P0) + (LAMBDA - KAPPA) * np.log(cap / (ocr * P0))


@pytest.mark.parametrize("ocr", [1, 1.5, 2, 4, 8])
@pytest.mark.parametrize("sign", [1, -1])
def test_undrained_triaxial_ends_at_the_critical_state(ocr, sign):
    test = triaxial(clay(ocr), P0, sign * 0.3, drained=False)
    p = P0 * (ocr / 2) ** PLASTIC_SHARE
    assert (test.p[-1], test.q[-1]) == pytest.approx((p, sign * M * p), rel=1e-4)
    assert test.excess_pressure[-1] == pytest.approx(P0 + sign * M * p / 3 - p, abs=0.05)
    yielded = np.abs(test.p - P0) > 1e-6
    cap = test.p + test.q**2 / (M**2 * test.p)
    assert void_loss(test.p, cap, ocr)[yielded] == pytest.approx(0, abs=1e-10)


@pytest.mark.parametrize("large_strain", [False, True])
@pytest.mark.parametrize("ocr", [1, 2, 4, 8])
def test_drained_triaxial_ends_at_the_critical_state(ocr, large_strain):
    test = triaxial(clay(ocr, large_strain=large_strain), P0, 1.5, drained=True, steps=100)
    p = 3 * P0 / (3 - M)
    loss = void_loss(p, 2 * p, ocr) / V0
    expected = (p, M * p, -np.log(1 - loss) if large_strain else loss)
    assert (test.p[-1], test.q[-1], test.volume_strain[-1]) == pytest.approx(expected, rel=0.005)


def test_drained_peak_lies_on_the_first_ellipse():
    test = triaxial(clay(8), P0, 0.08, drained=True, steps=400)
    p = np.roots([9 / M**2 + 1, -18 * P0 / M**2 - 8 * P0, 9 * P0**2 / M**2]).max()
    assert test.q.max() == pytest.approx(3 * (p - P0), rel=0.005)


def test_undrained_shear_strain_follows_the_flow_rule():
    test = triaxial(clay(), P0, 0.02, drained=False, steps=1000)

    def rate(eta):
        log_p = -PLASTIC_SHARE * 2 * eta / (M**2 + eta**2)
        elastic = (1 + eta * log_p) / (3 * 1.5 * 0.4 / 1.3)
        return KAPPA / V0 * (elastic - log_p * 2 * eta / (M**2 - eta**2))

    assert quad(rate, 0, test.q[-1] / test.p[-1])[0] == pytest.approx(0.02, rel=0.005)


@pytest.mark.parametrize("large_strain", [False, True])
def test_isotropic_compression_is_exact_in_one_step(large_strain):
    soil = clay(2, large_strain=large_strain)
    state = soil.initial_state(np.array([P0]))
    for p in (1600.0, 20.0):
        loss = void_loss(p, 1600, 2) / V0
        strain = (-np.log(1 - loss) if large_strain else loss) - state.volume_strain[0]
        state, _ = soil.update(state, np.array([[1, 1, 1, 0]]) * strain / 3, 0.0)
        assert (*state.stress[0], state.cap[0]) == pytest.approx((p, p, p, 0, 1600), rel=1e-9)


def test_virgin_modulus_is_the_slope_of_the_oedometer_curve():
    soil = replace(clay(), k0=None, yield_mean_stress=None)
    test = oedometer(soil, P0, [1e4, 1.001e4])
    slope = np.diff(test.axial_stress)[-1] / np.diff(test.axial_strain)[-1]
    modulus = soil.virgin_modulus(soil.initial_state(test.axial_stress[-1:]))
    assert modulus[0] == pytest.approx(slope, rel=1e-3)


@pytest.mark.parametrize("ocr", [1, 2, 8])
def test_plane_strain_undrained_strength(ocr):
    soil = clay(ocr)
    strength = undrained_strength(soil, soil.initial_state(np.array([P0])))
    assert strength[0] == pytest.approx(M * P0 * (ocr / 2) ** PLASTIC_SHARE / np.sqrt(3))
