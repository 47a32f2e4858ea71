import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import j0, j1, y0, y1

from fem import analytical as an

SMEAR = {"diameter": 0.05, "smear_diameter": 0.2, "smear_ratio": 3}
DRAIN = an.Drain(influence_diameter=1.5, discharge_capacity=0.1, **SMEAR)
SOIL = {"ch": 0.02, "kh": 1e-3, "drainage_length": 20}
TIMES = np.array([0, 10, 100, 1000])


@pytest.mark.parametrize("n", [2, 5, 30])
def test_barron_free_strain_matches_his_bessel_series(n):
    def condition(a):
        return j1(n * a) * y0(a) - y1(n * a) * j0(a)

    grid = np.linspace(1e-3, 150, 3000) / (n - 1)
    crossings = np.flatnonzero(np.diff(np.sign(condition(grid))))
    a = np.array([brentq(condition, grid[i], grid[i + 1], xtol=1e-14) for i in crossings])
    inner, outer = j1(a) * y0(a) - y1(a) * j0(a), j0(n * a) * y0(a) - y0(n * a) * j0(a)
    shares = 4 * inner**2 / (a**2 * (n**2 - 1) * (n**2 * outer**2 - inner**2))
    times = np.array([0.001, 0.01, 0.1, 1])
    expected = 1 - np.exp(-4 * n**2 * np.outer(times, a**2)) @ shares
    computed = an.barron_free_strain_degree(4 * times, ch=1, influence_diameter=2, diameter=2 / n)
    assert_allclose(computed, expected, atol=1e-9)


def test_barron_equal_strain():
    factor = 100 / 99 * np.log(10) - 299 / 400
    computed = an.barron_equal_strain_degree(0.2, ch=1, influence_diameter=1, diameter=0.1)
    assert computed == pytest.approx(1 - np.exp(-1.6 / factor))


def test_the_three_formulas_as_park_prints_them():
    kw = 0.1 / (np.pi * 0.05**2 / 4)
    g = 1e-3 / kw * (20 / 0.05) ** 2
    short = np.log(30) - 0.75 + 2 * np.log(4)
    n = 30 * 4**2
    onoue = n**2 / (n**2 - 1) * np.log(n) - (3 * n**2 - 1) / (4 * n**2) + 0.8 * 32 / np.pi**2 * g

    def degree(factor):
        return 1 - np.exp(-8 * 0.02 * TIMES / 1.5**2 / factor)

    at_depth = an.hansbo_degree(TIMES, DRAIN, depth=5, shortened=True, **SOIL)
    assert_allclose(at_depth, degree(short + np.pi * 5 * 35 * 0.01))
    assert_allclose(an.onoue_degree(TIMES, DRAIN, **SOIL), degree(onoue))
    assert_allclose(an.zeng_xie_degree(TIMES, DRAIN, **SOIL), degree(short + np.pi * g))


def test_the_profile_has_unit_mean_and_carries_the_flow_across_the_smear_boundary():
    drain = an.Drain(influence_diameter=0.45, **SMEAR)
    volume = quad(
        lambda r: 2 * r * an.radial_pressure_profile(r, drain), 0.025, 0.225, points=[0.1]
    )
    assert volume[0] == pytest.approx(0.225**2 - 0.025**2)
    inside, outside = np.diff(an.radial_pressure_profile(0.1 + np.array([-1e-7, 0, 1e-7]), drain))
    assert inside / outside == pytest.approx(3, rel=1e-4)
    assert an.radial_pressure_profile(0.025, drain) == 0


@pytest.mark.parametrize("pattern", ["square", "triangular"])
def test_spacing_inverts_hansbo_and_carrillo(pattern):
    targets, times = np.array([[0.5], [0.9], [0.99]]), np.array([100, 400, 1e5])
    drain = {**SMEAR, "discharge_capacity": 0.1}
    spacing = an.hansbo_spacing(
        targets, times, pattern=pattern, vertical_degree=0.2, **drain, **SOIL
    )
    found = an.Drain(influence_diameter=an.influence_diameter(spacing, pattern), **drain)
    reached = an.carrillo_degree(0.2, an.hansbo_degree(times, found, **SOIL))
    assert_allclose(reached, np.broadcast_to(targets, (3, 3)), rtol=1e-12)


def test_prandtl():
    root = np.sqrt(3)
    assert_allclose(an.prandtl_factor([0, 30]), [2 + np.pi, root * (3 * np.exp(np.pi / root) - 1)])
