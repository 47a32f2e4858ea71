"""Limit loads."""

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.arrays import Floats


def prandtl_factor(friction_angle: ArrayLike = 0.0) -> Floats:
    """Nc, the collapse pressure over the cohesion for a strip on weightless soil. Degrees.

    Nc = (Nq - 1) cot(phi) with Nq = exp(pi tan(phi)) tan^2(45 + phi/2); 2 + pi without friction.
    """
    angle = np.radians(check.between("friction_angle", friction_angle, 0, 60))
    angle = np.maximum(angle, 1e-30)  # takes the limit at 0
    log_nq = np.pi * np.tan(angle) + 2 * np.arctanh(np.sin(angle))
    factor: Floats = np.expm1(log_nq) / np.tan(angle)
    return factor
