"""Kinematics of a step with large strain: natural strain, rotation and geometric stiffness."""

import numpy as np

from fem.arrays import Floats
from fem.elements.triangle import Triangles


def strain_and_rotation(start: Triangles, displacement: Floats) -> tuple[Floats, Floats]:
    """Split the step's deformation gradient as F = V R.

    Returns -ln V (m, 3, 4), whose trace is exactly -ln J, and R's anticlockwise angle (m, 3).
    A rigid rotation of any size gives no strain.
    """
    gradient = np.einsum("eqij,ej->ieq", start.gradient_matrix, displacement)
    xx, yy, xy, yx = 1 + gradient[0], 1 + gradient[1], gradient[3], gradient[4]
    angle = np.arctan2(yx - xy, xx + yy)
    cos, sin = np.cos(angle), np.sin(angle)
    stretch_xx, stretch_yy = xx * cos - xy * sin, yx * sin + yy * cos
    stretch_xy = xx * sin + xy * cos

    mean, half_difference = (stretch_xx + stretch_yy) / 2, (stretch_xx - stretch_yy) / 2
    ratio = np.maximum(np.hypot(half_difference, stretch_xy) / mean, 1e-150)
    log_mean = np.log(xx * yy - xy * yx) / 2
    slope = np.arctanh(ratio) / (ratio * mean)
    extension = [
        log_mean + slope * half_difference,
        log_mean - slope * half_difference,
        np.log1p(gradient[2]),
        2 * slope * stretch_xy,
    ]
    return -np.stack(extension, axis=-1), angle


def rotate(stress: Floats, angle: Floats) -> Floats:
    """R stress R^T (n, 4) for anticlockwise angles (n,)."""
    xx, yy, zz, xy = stress.T
    mean, half_difference = (xx + yy) / 2, (xx - yy) / 2
    cos, sin = np.cos(2 * angle), np.sin(2 * angle)
    turned = half_difference * cos - xy * sin
    return np.stack([mean + turned, mean - turned, zz, half_difference * sin + xy * cos], axis=-1)


def geometric_stiffness(current: Triangles, stress: Floats) -> Floats:
    """The change (m, 12, 12) of the internal force with shape, at a stress (m, 3, 4) that spins.

    With s the tensile stress, L the displacement gradient and W its skew part, this integrates
    s tr(L) - s L^T + W s - s W.
    """
    xx, yy, zz, xy = np.moveaxis(-stress * current.volumes[..., None], -1, 0)
    moduli = np.zeros((*xx.shape, 5, 5))
    moduli[..., 0, 1] = moduli[..., 0, 2] = xx
    moduli[..., 1, 0] = moduli[..., 1, 2] = yy
    moduli[..., 2, 0] = moduli[..., 2, 1] = zz
    moduli[..., 0, 4] = moduli[..., 1, 3] = -xy
    moduli[..., 3, 0] = moduli[..., 3, 2] = moduli[..., 4, 1] = moduli[..., 4, 2] = xy
    moduli[..., 3, 3] = (yy - xx) / 2
    moduli[..., 4, 4] = (xx - yy) / 2
    moduli[..., 3, 4] = moduli[..., 4, 3] = -(xx + yy) / 2
    gradient = current.gradient_matrix.reshape(-1, 15, 12)
    return gradient.transpose(0, 2, 1) @ (moduli @ current.gradient_matrix).reshape(-1, 15, 12)
