"""Coupled elastic problems in which the pressure first rises: Mandel's slab and Cryer's sphere.

Grains and water are incompressible. cv = k M/gamma_w in m2/day, with M the oedometer modulus.
"""

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical._laplace import Complexes, cosh_ratio, respond, sinh_ratio, tanh
from fem.arrays import Floats


def mandel_pressure(
    x: ArrayLike, time: ArrayLike, *, cv: ArrayLike, half_width: ArrayLike, poisson: ArrayLike
) -> Floats:
    """Pressure over its initial value, which is half the mean stress on the plates.

    A plane-strain slab between smooth, rigid, sealed plates drains at x = +-half_width.
    """
    width = check.positive("half_width", half_width)
    share = check.within("x", np.abs(check.finite("x", x)), width, "the slab") / width
    coupling = _coupling(poisson)

    def transfer(s: Complexes) -> Complexes:
        root = np.sqrt(s)
        feedback: Complexes = coupling * tanh(root) / (2 * root)
        return (1 - cosh_ratio(root, share[..., None])) / (1 - feedback)

    return respond(transfer, _time_factor(time, cv, width), instant=1.0 * (share < 1))


def cryer_pressure(
    r: ArrayLike, time: ArrayLike, *, cv: ArrayLike, radius: ArrayLike, poisson: ArrayLike
) -> Floats:
    """Pressure over the all-round load, at distance r from the centre of a drained sphere."""
    size = check.positive("radius", radius)
    share = check.within("r", r, size, "the sphere") / size
    off_centre = np.maximum(share, 1e-30)[..., None]  # takes the limit of sinh(x r)/r at r = 0
    coupling = _coupling(poisson)

    def transfer(s: Complexes) -> Complexes:
        root = np.sqrt(s)
        shape = 1 - sinh_ratio(root, off_centre) / off_centre
        return shape / (1 - 2 * coupling * (root / tanh(root) - 1) / s)

    return respond(transfer, _time_factor(time, cv, size), instant=1.0 * (share < 1))


def _coupling(poisson: ArrayLike) -> Floats:
    """2G/M, with an axis for the contour."""
    poisson = check.between("poisson", poisson, 0, 0.5)
    return ((1 - 2 * poisson) / (1 - poisson))[..., None]


def _time_factor(time: ArrayLike, cv: ArrayLike, length: Floats) -> Floats:
    return check.positive("cv", cv) * check.non_negative("time", time) / length**2
