"""Time histories from Laplace transforms, on Talbot's contour with Weideman's parameters.

Unlike a truncated eigenfunction series this is as accurate at the first instant as at the last,
about 1e-11, and needs no roots.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats

Complexes = NDArray[np.complexfloating[Any, Any]]
# Transform of the response over that of the load. The last axis of s runs along the contour.
Transfer = Callable[[Complexes], Complexes]

_POINTS = 28
_ANGLES = np.pi * np.arange(1, _POINTS, 2) / _POINTS  # the lower half is the conjugate
_COT = 1 / np.tan(0.6407 * _ANGLES)
_NODES = _POINTS * (0.5017 * _ANGLES * _COT - 0.6122 + 0.2645j * _ANGLES)
_WEIGHTS = 2 * np.exp(_NODES) * (0.5017 * (_COT - 0.6407 * _ANGLES * (1 + _COT**2)) + 0.2645j)


def respond(
    transfer: Transfer, time: Floats, ramp_time: Floats | float = 0.0, instant: Floats | float = 0.0
) -> Floats:
    """Response to a load that rises from 0 at time 0 to 1 at `ramp_time`, and is then held.

    `instant` is the response at the very moment of a sudden load. Before time 0 there is none.
    """
    ramp = np.asarray(ramp_time)
    if not ramp.any():
        return _invert(lambda s: transfer(s) / s, time) + np.where(time == 0, instant, 0.0)

    # A ramp is the difference of two endless ones. Long after it these would cancel to noise,
    # but by then the delayed one can share the contour of the first.
    time, ramp = np.broadcast_arrays(time, ramp)
    late, sudden = time > 10 * ramp, ramp == 0
    duration = np.where(sudden, 1.0, ramp)
    delay = np.where(late, ramp, 0.0)[..., None]

    def endless(s: Complexes) -> Complexes:
        return transfer(s) / (s**2 * duration[..., None])

    def first(s: Complexes) -> Complexes:
        held = np.where(sudden[..., None], s, -np.expm1(-s * delay))
        return endless(s) * np.where(late[..., None], held, 1.0)

    response = _invert(first, time) - _invert(endless, np.where(late, 0.0, time - ramp))
    return response + np.where(sudden & (time == 0), instant, 0.0)


def tanh(x: Complexes) -> Complexes:
    """For Re x >= 0, with no overflow on the way."""
    return np.asarray(-np.expm1(-2 * x) / (1 + np.exp(-2 * x)))


def cosh_ratio(x: Complexes, share: Floats) -> Complexes:
    """cosh(share x)/cosh(x), for Re x >= 0 and a share from 0 to 1."""
    ratio: Complexes = np.exp((share - 1) * x) * (1 + np.exp(-2 * share * x)) / (1 + np.exp(-2 * x))
    return ratio


def sinh_ratio(x: Complexes, share: Floats) -> Complexes:
    """sinh(share x)/sinh(x), for Re x >= 0 and a share from 0 to 1."""
    ratio: Complexes = np.exp((share - 1) * x) * np.expm1(-2 * share * x) / np.expm1(-2 * x)
    return ratio


def _invert(transform: Transfer, time: Floats) -> Floats:
    started = time > 0
    scale = np.where(started, time, 1.0)
    total = (transform(_NODES / scale[..., None]) @ _WEIGHTS).imag / scale
    return np.where(started, total, 0.0)
