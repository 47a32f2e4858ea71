"""Printed values are those of Lin et al. (2000) and Chai et al. (2009), at their rounding."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from fem import analytical as an


def three_digits(values):
    return [float(f"{value:.2e}") for value in values]


@pytest.mark.parametrize(("n", "s", "ratio"), [(30, 2.4, 10), (2, 1.5, 3), (5, 5, 2), (1.2, 1, 1)])
def test_smear_factor_is_the_integral_of_the_equal_strain_flow(n, s, ratio):
    def loss(x):
        return (ratio if x < s else 1) * (n**2 - x**2) ** 2 / (x * n**2 * (n**2 - 1))

    assert an.smear_factor(n, s, ratio) == pytest.approx(quad(loss, 1, n, points=[s])[0], rel=1e-10)


def test_the_shortened_factor_is_the_limit_for_wide_cells():
    assert an.short_smear_factor(1e5, 4, 3) == pytest.approx(an.smear_factor(1e5, 4, 3), rel=1e-8)


def test_mean_well_resistance_is_the_mean_over_depth():
    total = quad(lambda z: an.well_resistance(1e-3, 0.1, 12, z), 0, 12)[0]
    assert an.well_resistance(1e-3, 0.1, 12) == pytest.approx(total / 12)
    assert an.well_resistance(1e-3, 0.1, 12, 12) == pytest.approx(np.pi * 144 * 0.01)
    assert an.well_resistance(1e-3, np.inf, 12) == 0


def test_equivalent_diameters():
    assert round(an.influence_diameter(1, "square"), 3) == 1.128
    assert round(an.influence_diameter(1.3, "triangular"), 3) == 1.365
    assert an.band_drain_diameter(0.1, 0.003) == pytest.approx(0.0515)
    assert round(an.band_drain_diameter(0.1, 0.004, "hansbo"), 3) == 0.066
    assert np.pi * (an.mandrel_smear_diameter(0.15, 0.045) / 4) ** 2 == pytest.approx(0.15 * 0.045)


def test_lin_table_2_gives_the_same_well_factor_as_its_capacities():
    capacity = np.array([10, 20, 50, 100, 157, 400, 630, 1000, 10000]) / 365
    printed = [14.0, 27.9, 69.8, 139.5, 219, 558.1, 879.1, 1395.3, 13953]
    kw = 32 / np.pi**2 * 1e-3 * (20 / 0.05) ** 2 / an.yoshikuni_well_factor(1e-3, capacity, 20)
    assert [round(k, d) for k, d in zip(kw, [1, 1, 1, 1, 0, 1, 1, 1, 0], strict=True)] == printed


def test_lin_table_3():
    computed = an.lin_equivalent_permeability(8.64e-4, 30, 2.4, [1, 2, 4, 10])
    assert three_digits(computed) == [8.64e-4, 6.87e-4, 4.88e-4, 2.61e-4]


def test_lin_table_4():
    computed = an.lin_plane_permeability(8.64e-4, 0.677 / 0.025, 2.4, [1, 4, 10])
    assert three_digits(computed) == [1.77e-4, 8.74e-5, 4.34e-5]
    assert round(an.lin_wall_permeability(20 / 365, 1.2, 0.06), 2) == 0.76


def test_lin_table_6():
    computed = an.lin_plane_permeability([2.59e-3, 1.01e-3, 8.15e-3], 22.56, 3.84, [10, 15, 5])
    assert three_digits(computed) == [9.37e-5, 2.49e-5, 5.51e-4]


@pytest.mark.parametrize(
    ("kh", "capacities", "mesri_lo", "hansbo", "yoshikuni"),
    [
        (
            8.15e-3,
            [400, 570, 800, 1000, 2150, 6000, 10000],
            [0.9, 1.3, 1.9, 2.3, 5.0, 14.0, 23.3],
            [134, 192, 269, 336, 723, 2017, 3362],
            [2.7, 1.9, 1.4, 1.1, 0.5, 0.2, 0.1],
        ),
        (
            1.01e-3,
            [100, 265, 400, 570, 800, 1000, 2000],
            [1.9, 5.0, 7.5, 10.7, 15.1, 18.8, 37.7],
            [271, 719, 1085, 1546, 2170, 2713, 5425],
            [1.4, 0.5, 0.3, 0.2, 0.2, 0.1, 0.1],
        ),
    ],
)
def test_lin_table_9(kh, capacities, mesri_lo, hansbo, yoshikuni):
    capacity = np.array(capacities) / 365
    assert_allclose(an.mesri_lo_well_factor(kh, capacity, 12).round(1), mesri_lo)
    assert_allclose(an.hansbo_well_factor(kh, capacity).round(), hansbo)
    assert_allclose(an.yoshikuni_well_factor(kh, capacity, 12).round(1), yoshikuni)


def test_equivalent_kv_matches_the_rates_in_chais_approximation():
    kv, kh, length, cell, mu = 2e-4, 5e-4, 9, 1.36, 19
    equivalent = an.equivalent_vertical_permeability(kv, kh, length, cell, mu)
    assert 3.2 * equivalent / length**2 == pytest.approx(
        3.2 * kv / length**2 + 8 * kh / mu / cell**2
    )


def test_chai_kubota():
    """The paper does not print its kh; its values are those without well resistance."""
    drain = an.Drain(influence_diameter=1.36, diameter=0.05, smear_diameter=0.3, smear_ratio=10)
    thickness = np.array([9, 18])
    left = thickness - an.chai_surcharge_depth(thickness, drain, kv=1e-3, kh=1.5e-3)
    assert list(left.round(2)) == [1.05, 1.81]


def test_chai_laboratory_cell():
    drain = an.Drain(influence_diameter=0.225, diameter=0.01, discharge_capacity=1 / 365)
    k = 2.51e-9 * 86400
    depth = an.chai_vacuum_depth(0.78, drain, kv=k, kh=k)
    assert depth == pytest.approx(0.575, abs=0.0025)  # printed as "about 0.575"

    mu = drain.mu(kh=k, drainage_length=depth, shortened=True)
    improved = an.equivalent_vertical_permeability(k, k, depth, 0.225, mu)

    def suction_area(tip):
        at_tip = (0.78 - tip) / k / (tip / improved + (0.78 - tip) / k)
        return (tip + 0.78 * at_tip) / 2

    best = minimize_scalar(lambda tip: -suction_area(tip), bounds=(0, 0.78))
    assert depth == pytest.approx(best.x, abs=1e-4)
