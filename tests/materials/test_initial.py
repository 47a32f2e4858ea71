from dataclasses import replace

import numpy as np
import pytest

from fem.errors import InputError
from fem.materials.cam_clay import CamClay
from fem.materials.linear_elastic import LinearElastic
from fem.materials.mohr_coulomb import MohrCoulomb
from fem.materials.soft_soil import SoftSoil

SAND = MohrCoulomb(young=1e4, poisson=0.2, cohesion=0, friction_angle=30)
SOFT = SoftSoil(lambda_star=0.1, kappa_star=0.02, cohesion=5, friction_angle=30, poisson=0.2)
CLAY = CamClay(lambda_=0.2, kappa=0.04, m=1.2, e0=1.5, poisson=0.2)
VERTICAL = np.array([50.0])


def k0(material):
    xx, yy, zz, xy = material.initial_state(VERTICAL).stress[0]
    assert (yy, zz, xy) == (50, xx, 0)
    return xx / yy


def test_default_k0():
    assert k0(LinearElastic(young=1e4, poisson=0.2)) == pytest.approx(0.25)
    assert [k0(soil) for soil in (SAND, SOFT, CLAY)] == pytest.approx([0.5] * 3)


@pytest.mark.parametrize("soil", [SAND, SOFT, CLAY])
@pytest.mark.parametrize("history", [{"ocr": 3}, {"pop": 100}, {"preconsolidation": 150}])
def test_history_sets_k0_and_the_cap(soil, history):
    soil = replace(soil, **history)
    assert k0(soil) == pytest.approx(0.5 * 3 - 0.25 * 2)
    past = soil.preconsolidation_stress(soil.initial_state(VERTICAL))[0]
    assert past == pytest.approx(np.nan if isinstance(soil, MohrCoulomb) else 150, nan_ok=True)
    assert soil.initial_notes(VERTICAL) == []


def test_yield_mean_stress_is_the_cap_of_the_same_history():
    cap = 100 + 75**2 / (1.2**2 * 100)
    soil = replace(CLAY, yield_mean_stress=cap)
    assert soil.initial_state(VERTICAL).cap[0] == cap
    assert k0(soil) == pytest.approx(1.0)


@pytest.mark.parametrize(("given", "used"), [(0.2, 1 / 3), (5, 3)])
def test_k0_outside_the_failure_surface_is_limited_and_reported(given, used):
    soil = replace(SAND, k0=given)
    assert k0(soil) == pytest.approx(used)
    assert soil.initial_notes(np.array([0, 10, 50.0])) == [
        f"K0 = {given} lies outside the failure surface where the effective vertical stress is "
        f"10 to 50 kPa; {used:.3g} is used there."
    ]


def test_a_cap_too_small_is_enlarged_and_reported():
    soil = replace(CLAY, k0=1.0, yield_mean_stress=30)
    vertical = np.array([20.0, 40.0, 50.0])
    assert soil.initial_state(vertical).cap == pytest.approx([30, 40, 50])
    (note,) = soil.initial_notes(vertical)
    assert "to hold the initial stress where the effective vertical stress is 40 to 50 kPa" in note


def test_the_least_cap_is_reported_unless_it_is_the_stress_floor():
    vertical = np.array([0.0, 0.1, 50.0])
    assert SOFT.initial_state(vertical).cap[:2] == pytest.approx(5 * np.sqrt(3))
    (note,) = SOFT.initial_notes(vertical)
    assert "c cot(phi), where the effective vertical stress is 0 to 0.1 kPa" in note
    for soil in (replace(SOFT, cohesion=0), CLAY):
        assert soil.initial_state(vertical).cap[:2] == pytest.approx(1)
        assert soil.initial_notes(vertical) == []


@pytest.mark.parametrize("soil", [SAND, SOFT, CLAY])
def test_fill_starts_free_of_stress_whatever_its_history(soil):
    assert not replace(soil, pop=40).initial_state(np.zeros(1)).stress.any()


def test_initial_tension_is_refused():
    with pytest.raises(InputError, match="falls to -5 kPa"):
        SOFT.initial_state(np.array([10, -5.0]))
