from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from fem import analytical as an

DRAIN = an.Drain(influence_diameter=0.75, diameter=0.05, smear_diameter=0.2, smear_ratio=1.5)
CLAY = an.Clay(thickness=2, e0=2, cc=0.25, ck=0.5, kh=8.64e-5, initial_stress=20)
CRUST = replace(CLAY, cr=0.05, preconsolidation=35)
TIMES = np.array([0, 1, 10, 30, 100])
MU = np.log(15 / 4) + 1.5 * np.log(4) - 0.75


def ch(index):
    return 8.64e-5 * np.log(10) * 3 * 20 / (index * 9.81)


def solve(time, clay, load=40, method="integrated"):
    return an.indraratna_consolidation(
        time, [clay], DRAIN, load=load, method=method, shortened=True
    )


@pytest.mark.parametrize("method", ["integrated", "averaged", "printed"])
def test_equal_indices_give_hansbo(method):
    result = solve(TIMES, replace(CLAY, ck=0.25), method=method)
    degree = an.hansbo_degree(TIMES, DRAIN, ch=ch(0.25), shortened=True)
    assert_allclose(result.pressure_degree, degree, atol=1e-8)
    assert_allclose(result.settlement_degree, np.log(1 + 2 * degree) / np.log(3), atol=1e-8)
    assert result.final_settlement == pytest.approx(2 * 0.25 / 3 * np.log10(3))


@pytest.mark.parametrize("ratio", [0.5, 2])
@pytest.mark.parametrize("load", [20, 40])
def test_equation_26a(ratio, load):
    result = solve(TIMES, replace(CLAY, ck=0.25 / ratio), load, "averaged")
    factor = ch(0.25) * TIMES / 0.75**2
    expected = np.exp(-4 * (1 + (1 + load / 20) ** (1 - ratio)) * factor / MU)
    assert_allclose(result.excess_pressure[:, 0], load * expected)


@pytest.mark.parametrize(("method", "fall"), [("printed", 1), ("averaged", 0.05 / 0.25)])
def test_equations_26b_to_26d(method, fall):
    before = 4 * (1 + 3**0.9) * ch(0.05) / 0.75**2 / MU
    at_yield = np.log(40 / 25) / before
    after = 4 * (1 + (60 / 35) ** 0.5) * fall * ch(0.05) * (35 / 20) ** 0.9 / 0.75**2 / MU
    result = solve([at_yield / 2, at_yield, at_yield + 3], CRUST, method=method)
    expected = [40 * np.exp(-before * at_yield / 2), 25, 25 * np.exp(-3 * after)]
    assert_allclose(result.excess_pressure[:, 0], expected)


def test_integration_through_yield_matches_quadrature():
    def slowness(stress):
        compression = 0.05 * np.log10(min(stress, 35) / 20) + 0.25 * np.log10(max(stress / 35, 1))
        c = ch(0.05 if stress < 35 else 0.25) * stress / 20 * 10 ** (-compression / 0.5)
        return MU * 0.75**2 / (8 * c * (60 - stress))

    stresses = np.array([59, 25, 40])
    times = [quad(slowness, 20, stress, points=[min(stress, 35)])[0] for stress in stresses]
    result = solve(times, CRUST)
    assert_allclose(result.excess_pressure[:, 0], 60 - stresses, rtol=1e-6)
    assert result.settlement[2] == pytest.approx(
        2 / 3 * (0.05 * np.log10(35 / 20) + 0.25 * np.log10(40 / 35))
    )


def test_a_ramp_with_constant_ch_matches_the_linear_solution():
    rate = 8 * ch(0.25) / (MU * 0.75**2)
    during = 2 / rate * -np.expm1(-rate * np.array([0, 5, 20]))
    result = solve([3, 10, 25, 40], replace(CLAY, ck=0.25), [(5, 0), (25, 40)])
    expected = [*during, during[-1] * np.exp(-15 * rate)]
    assert_allclose(result.excess_pressure[:, 0], expected, atol=1e-6)


@pytest.mark.parametrize("method", ["integrated", "averaged", "printed"])
def test_a_second_stage_starts_from_the_state_the_first_left(method):
    left = solve(20, CRUST, 30, method).excess_pressure[0]
    stress = 50 - left
    compression = 0.05 * np.log10(35 / 20) + 0.25 * np.log10(stress / 35)
    assert stress > 35
    reached = replace(CLAY, initial_stress=stress, kh=CLAY.kh * 10 ** (-compression / 0.5))
    staged = solve(20 + TIMES, CRUST, [(0, 30), (7, 30), (20, 30), (20, 70), (33, 70)], method)
    expected = solve(TIMES, reached, 40 + left, method)
    assert_allclose(staged.excess_pressure, expected.excess_pressure, atol=1e-6)


def test_layers_add_up_in_the_shape_of_the_times():
    times = np.array([[30, 1], [1, 100]])
    both = an.indraratna_consolidation(times, [CRUST, CLAY], DRAIN, load=40, shortened=True)
    assert both.layer_settlement.shape == (2, 2, 2)
    each = solve(times, CRUST).settlement + solve(times, CLAY).settlement
    assert_allclose(both.settlement, each, rtol=1e-6)
    assert_allclose(both.initial_ch, [ch(0.05), ch(0.25)])


def test_table_3():
    """Eq. 31 by hand on the table's inputs; the table prints 1.58e-3 and 3.02e-3."""
    diameter = an.band_drain_diameter(0.1, 0.004, "hansbo")
    drain = an.Drain(
        influence_diameter=0.45, diameter=diameter, smear_diameter=0.2, smear_ratio=1.5
    )
    assert_allclose(drain.ratios, [6.79, 3.02, 1.5], atol=0.01)
    tests = [
        an.Clay(thickness=0.925, e0=1.0, cc=0.29, ck=0.45, kh=4.6e-10 * 86400, initial_stress=20),
        an.Clay(thickness=0.87, e0=0.95, cc=0.29, ck=0.45, kh=4.0e-10 * 86400, initial_stress=50),
    ]
    result = an.indraratna_consolidation(0, tests, drain, load=30)
    assert_allclose(result.initial_ch, [1.29e-3, 2.73e-3], atol=5e-6)
