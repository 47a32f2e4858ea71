"""Conductance matrices of drains, as lines and smeared over triangles, in m3/(kPa day).

An exchange matrix acts on the soil pressures of an element followed by its drain pressures.
"""

import numpy as np

from fem.arrays import Floats
from fem.elements.triangle import Triangles

_DIFFERENCE = np.array([[1.0, -1.0], [-1.0, 1.0]])
_LINE_MASS = np.array([[2.0, 1.0], [1.0, 2.0]]) / 6


def _lengths(ends: Floats) -> Floats:
    return np.asarray(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))


def _between_soil_and_drain(mass: Floats) -> Floats:
    count, size, _ = mass.shape
    blocks = _DIFFERENCE[:, None, :, None] * mass[:, None, :, None, :]
    return np.asarray(blocks.reshape(count, 2 * size, 2 * size))


def line_conductance(ends: Floats, transmissivity: Floats) -> Floats:
    """Darcy flow (k, 2, 2) along lines with ends (k, 2, 2): q = -transmissivity duw/ds."""
    return np.asarray((transmissivity / _lengths(ends))[:, None, None] * _DIFFERENCE)


def line_exchange(ends: Floats, leakance: Floats) -> Floats:
    """Flow (k, 4, 4) from soil to drain: leakance (u - uw) for each metre of the line."""
    return _between_soil_and_drain((leakance * _lengths(ends))[:, None, None] * _LINE_MASS)


def smeared_exchange(triangles: Triangles, leakance: Floats) -> Floats:
    """Flow (m, 6, 6) from soil to drain: leakance (u - uw) for each cubic metre of soil."""
    return _between_soil_and_drain(leakance[:, None, None] * triangles.pressure_mass())
