import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import eigh
from scipy.optimize import brentq

from fem import analytical as an

TIMES = np.array([0.002, 0.02, 0.1, 0.5, 2])


@pytest.mark.parametrize("poisson", [0, 0.2, 0.45])
def test_mandel_matches_the_eigenfunction_series(poisson):
    slope = (1 - poisson) / (0.5 - poisson)
    starts = np.pi * np.arange(60)
    roots = np.array(
        [
            brentq(lambda a: np.sin(a) - slope * a * np.cos(a), a + 0.1, a + np.pi / 2)
            for a in starts
        ]
    )
    x = np.array([-0.5, 0, 0.9, 1])[:, None]
    sin, cos = np.sin(roots), np.cos(roots)
    modes = 2 * sin / (roots - sin * cos) * (np.cos(roots * x) - cos)
    computed = an.mandel_pressure(2 * x, 8 * TIMES, cv=0.5, half_width=2, poisson=poisson)
    assert_allclose(computed, modes @ np.exp(-np.outer(roots**2, TIMES)), atol=1e-9)


@pytest.mark.parametrize("poisson", [0, 0.3])
def test_cryer_matches_finite_volumes(poisson):
    cells = 300
    edges = np.linspace(0, 1, cells + 1)
    volume = np.diff(edges**3) / 3
    links = cells * edges[1:] ** 2 * np.append(np.ones(cells - 1), 2)
    inner = links[:-1]
    flow = np.diag(links + np.append(0, inner)) - np.diag(inner, 1) - np.diag(inner, -1)
    # Equilibrium gives M ev = (q - p) + (4G/3K) (q - mean p), and 4G/3K = 2 (1 - 2nu)/(1 + nu).
    storage = np.diag(volume) + 6 * (1 - 2 * poisson) / (1 + poisson) * np.outer(volume, volume)
    rates, modes = eigh(flow, storage)
    expected = modes * (modes.T @ storage.sum(axis=1)) @ np.exp(-np.outer(rates, TIMES))
    r = (edges[1:] + edges[:-1])[:, None] / 2
    assert_allclose(
        an.cryer_pressure(r, TIMES, cv=1, radius=1, poisson=poisson), expected, atol=1e-3
    )


def test_cryer_peak_at_the_centre():
    times = np.linspace(0, 0.1, 1001)
    centre = an.cryer_pressure(0, 4 * times, cv=1, radius=2, poisson=0.1)
    assert (centre[0], round(centre.max(), 3), round(times[centre.argmax()], 3)) == (
        1,
        1.473,
        0.058,
    )


def test_an_incompressible_skeleton_removes_the_coupling():
    mandel = an.mandel_pressure(0.3, TIMES, cv=1, half_width=1, poisson=0.5)
    assert_allclose(mandel, an.terzaghi_pressure(0.7, TIMES, cv=1, thickness=1), atol=1e-12)
