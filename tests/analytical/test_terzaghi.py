import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from fem import analytical as an

M = np.pi * (np.arange(4000) + 0.5)
TIMES = np.array([1e-4, 0.01, 0.1, 0.3, 0.31, 1.0, 2.9, 3.1, 20.0])


def test_degree_and_pressure_match_the_fourier_series():
    decay = np.exp(-np.outer(TIMES, M**2))
    depths = np.linspace(0, 1, 6)
    assert_allclose(
        an.terzaghi_degree(TIMES, cv=1, thickness=1), 1 - decay @ (2 / M**2), atol=1e-11
    )
    pressure = an.terzaghi_pressure(depths, TIMES[:, None], cv=1, thickness=1)
    assert_allclose(pressure, decay @ (2 / M[:, None] * np.sin(np.outer(M, depths))), atol=1e-11)


def test_ramp_matches_the_integrated_series():
    ramp = 0.3
    since_end = np.maximum(TIMES - ramp, 0)
    lag = (np.exp(-np.outer(since_end, M**2)) - np.exp(-np.outer(TIMES, M**2))) / (M**2 * ramp)
    degree = np.minimum(TIMES / ramp, 1) - lag @ (2 / M**2)
    layer = {"cv": 1, "thickness": 1, "ramp_time": ramp}
    assert_allclose(an.terzaghi_degree(TIMES, **layer), degree, atol=1e-10)
    pressure = lag @ (2 / M * np.sin(0.4 * M))
    assert_allclose(an.terzaghi_pressure(0.4, TIMES, **layer), pressure, atol=1e-9)


def test_a_very_short_ramp_is_a_sudden_load():
    degrees = an.terzaghi_degree(TIMES[:, None], cv=1, thickness=1, ramp_time=[0, 1e-14])
    sudden = an.terzaghi_degree(TIMES, cv=1, thickness=1)
    assert_allclose(degrees, np.column_stack([sudden, sudden]), atol=1e-11)


def test_two_way_drainage_halves_the_path():
    both = {"cv": 0.5, "thickness": 4, "base": "drained"}
    assert an.terzaghi_degree(0.848 * 2**2 / 0.5, **both) == pytest.approx(0.9, abs=1e-4)
    one_way = an.terzaghi_pressure(0.5, 1, cv=0.5, thickness=2)
    assert_allclose(
        an.terzaghi_pressure([0.5, 3.5, 4], 1, **both), [one_way, one_way, 0], atol=1e-12
    )


def test_first_instants():
    times = np.array([0, 1e-16, 1e-8])
    assert_allclose(an.terzaghi_degree(times, cv=1, thickness=1), 2 * np.sqrt(times / np.pi))
    start = an.terzaghi_pressure([0, 0.1, 1], 0, cv=1, thickness=1, base="drained")
    assert list(start) == [0, 1, 0]
    assert list(an.terzaghi_pressure(0.5, 0, cv=1, thickness=1, ramp_time=[0, 1])) == [1, 0]


def solve_column(stretch, slope, conductivity, load, times, cells=100):
    """Finite volumes on a unit column, in the initial depth, for laws of the stress gain."""

    def rate(_, gain):
        u, k = load - gain, conductivity(gain)
        top = conductivity((gain[0] + load) / 2) * 2 * u[0]
        flow = cells * np.concatenate([[top], (k[1:] + k[:-1]) / 2 * np.diff(u), [0]])
        return -cells * np.diff(flow) / slope(gain)

    span = (0, times[-1])
    gain = solve_ivp(rate, span, np.zeros(cells), "LSODA", times, rtol=1e-8, lband=1, uband=1).y
    return (np.arange(cells) + 0.5) / cells, load - gain, 1 - stretch(gain).mean(axis=0)


def test_xie_leo_matches_a_nonlinear_column_at_55_percent_strain():
    mv, load, cv, times = 4e-3, 200, 0.1, np.array([0.5, 2, 8])

    def stretch(gain):
        return np.exp(-mv * gain)

    def conductivity(gain):  # k falls with the stretch squared, and the path with the stretch
        return cv * mv * stretch(gain) ** 2 / stretch(gain)

    depths, pressure, settlement = solve_column(
        stretch, lambda gain: mv * stretch(gain), conductivity, load, times
    )
    layer = {"cv": cv, "thickness": 1, "mv": mv, "load": load}
    assert_allclose(an.xie_leo_settlement(times, **layer), settlement, atol=1e-4)
    assert_allclose(an.xie_leo_pressure(depths[:, None], times, **layer), pressure, atol=0.05)


def test_davis_raymond_matches_a_nonlinear_column():
    start, load, index, cv, times = 20, 80, 0.1, 0.1, np.array([0.5, 2, 8])
    depths, pressure, settlement = solve_column(
        lambda gain: 1 - index * np.log1p(gain / start),
        lambda gain: index / (start + gain),
        lambda gain: cv * index / (start + gain),
        load,
        times,
    )
    layer = {"cv": cv, "thickness": 1}
    computed = an.davis_raymond_pressure(
        depths[:, None], times, initial_stress=start, load=load, **layer
    )
    assert_allclose(computed, pressure, atol=0.05)
    assert_allclose(an.terzaghi_degree(times, **layer), settlement / index / np.log(5), atol=2e-4)
