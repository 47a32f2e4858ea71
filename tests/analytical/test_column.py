import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.linalg import eigh_tridiagonal

from fem import analytical as an

LAYERS = [
    an.Layer(thickness=2, mv=1e-3, kv=5e-4, kh=1e-3),
    an.Layer(thickness=1, mv=1e-4, kv=2e-2, kh=2e-2),
    an.Layer(thickness=3, mv=2e-3, kv=1e-4, kh=3e-4),
]
DRAIN = an.Drain(
    influence_diameter=1.3,
    diameter=0.05,
    smear_diameter=0.2,
    smear_ratio=3,
    discharge_capacity=0.05,
)
TIMES = np.array([5, 50, 500, 5000])
SIZE = 0.01
DEPTHS = np.arange(SIZE / 2, 6, SIZE)


def by_cell(name):
    return np.array([getattr(layer, name) for layer in LAYERS])[np.searchsorted([2, 3], DEPTHS)]


def finite_volumes(base, sink=0.0):
    """Pressure (cells, times) and settlement under a unit load."""
    half, storage = SIZE * 9.81 / (2 * by_cell("kv")), SIZE * by_cell("mv")
    links = 1 / (half[1:] + half[:-1])
    ends = np.append(1 / half[0], links) + np.append(links, (base == "drained") / half[-1])
    root = np.sqrt(storage)
    rates, modes = eigh_tridiagonal(ends / storage + sink, -links / (root[1:] * root[:-1]))
    pressure = modes * (root @ modes) @ np.exp(-np.outer(rates, TIMES)) / root[:, None]
    return pressure, storage @ (1 - pressure)


@pytest.mark.parametrize("base", ["closed", "drained"])
def test_layers_match_finite_volumes(base):
    pressure, settlement = finite_volumes(base)
    computed = an.layered_pressure(DEPTHS[:, None], TIMES, LAYERS, base=base)
    assert_allclose(computed, pressure, atol=6e-4)
    assert_allclose(an.layered_degree(TIMES, LAYERS, base=base), settlement / 8.1e-3, atol=1e-4)


@pytest.mark.parametrize("base", ["closed", "drained"])
def test_a_divided_uniform_layer_is_terzaghis(base):
    layers = [an.Layer(thickness=h, mv=1e-3, kv=1e-3) for h in (0.1, 0.7, 1.2)]
    times, depths = np.append(0, TIMES), np.array([0, 0.1, 0.8, 1.5, 2])[:, None]
    for ramp in 0, 20:
        same = {"base": base, "ramp_time": ramp}
        degree = an.layered_degree(times, layers, water_unit_weight=10, **same)
        assert_allclose(degree, an.terzaghi_degree(times, cv=0.1, thickness=2, **same), atol=1e-11)
        pressure = an.layered_pressure(depths, times, layers, water_unit_weight=10, **same)
        expected = an.terzaghi_pressure(depths, times, cv=0.1, thickness=2, **same)
        assert_allclose(pressure, expected, atol=1e-11)


def test_gravel_between_clays_loses_no_digits():
    clay, gravel = an.Layer(thickness=1, mv=1e-3, kv=1e-9), an.Layer(thickness=1, mv=1e-15, kv=1e5)
    expected = an.terzaghi_degree(1e7, cv=1e-6 / 9.81, thickness=2)
    assert an.layered_degree(1e7, [clay, gravel, clay]) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(("base", "length"), [("closed", 8), ("drained", 4)])
def test_staged_settlement_superposes_carrillos_product(base, length):
    layer = an.Layer(thickness=8, mv=1e-3, kv=5e-4, kh=1e-3)

    def degree(time):
        vertical = an.terzaghi_degree(time, cv=0.5 / 9.81, thickness=8, base=base)
        radial = an.hansbo_degree(time, DRAIN, ch=1 / 9.81, kh=1e-3, drainage_length=length)
        return an.carrillo_degree(vertical, radial)

    def expected(time):
        ramp = quad(degree, max(time - 30, 0), max(time - 10, 0))[0] * 40 / 20
        return 8e-3 * (ramp - 15 * degree(max(time - 60, 0)))

    times = [5, 20, 60, 70, 400]
    load = [(10, 0), (30, 40), (60, 40), (60, 25)]
    computed = an.staged_settlement(times, [layer], DRAIN, load=load, base=base)
    assert_allclose(computed, [expected(time) for time in times], atol=1e-8)


def test_a_floating_drain_in_layers_matches_finite_volumes():
    kh = by_cell("kh")
    sink = 8 * kh / (9.81 * by_cell("mv") * 1.3**2 * DRAIN.mu(kh=kh, drainage_length=4))
    _, settlement = finite_volumes("drained", sink * (DEPTHS < 4))
    computed = an.staged_settlement(TIMES, LAYERS, DRAIN, load=1, drain_depth=4, base="drained")
    assert_allclose(computed, settlement, atol=1e-6)


def test_without_vertical_flow_each_layer_follows_hansbo():
    geometry = {"influence_diameter": 1.3, "diameter": 0.05, "smear_diameter": 0.2}
    layers = [an.Layer(thickness=1, mv=1e-3, kv=0, kh=1e-3, smear_ratio=r) for r in (None, 8)]
    each = an.hansbo_degree(20, an.Drain(**geometry, smear_ratio=[2, 8]), ch=1 / 9.81)
    computed = an.staged_settlement(20, layers, an.Drain(**geometry, smear_ratio=2), load=1000)
    assert computed == pytest.approx(each.sum(), abs=1e-10)
