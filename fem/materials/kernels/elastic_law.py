"""Stress and strain split into mean and deviator, and the logarithmic law K = max(p, 1 kPa)/kappa*.

A deviator is (m, h, t): the mean of its xx and yy components, half their difference, and its
tensor xy component. Its zz component is -2 m.
"""

import math
from typing import NamedTuple

from fem.arrays import Floats
from fem.materials.elasticity import STRESS_FLOOR
from fem.materials.kernels.compiled import Vector, scalar, write_column

Deviator = tuple[float, float, float]

MAX_EXPONENT = 150.0  # keeps wild trial stresses, and their squares, finite


class Step(NamedTuple):
    """The start of one point's step, and its strain increment."""

    p: float
    level: float  # the `log_level` of p
    deviator: Deviator
    size: float  # of the cap
    volume: float
    distortion: Deviator


@scalar
def split_stress(stress: Vector) -> tuple[float, Deviator]:
    """The mean stress and the deviator."""
    xx, yy, zz, xy = stress
    return (xx + yy + zz) / 3, ((xx - zz + (yy - zz)) / 6, (xx - yy) / 2, xy)


@scalar
def split_strain(strain: Vector) -> tuple[float, Deviator]:
    """The volume strain and the deviator."""
    xx, yy, zz, xy = strain
    return xx + yy + zz, ((xx - zz + (yy - zz)) / 6, (xx - yy) / 2, xy / 2)


@scalar
def unit_strain(j: int) -> tuple[float, Deviator]:
    """`split_strain` of a unit of component j."""
    return split_strain((1.0 * (j == 0), 1.0 * (j == 1), 1.0 * (j == 2), 1.0 * (j == 3)))


@scalar
def join_stress(p: float, deviator: Deviator) -> Vector:
    """The inverse of `split_stress`."""
    m, h, t = deviator
    return p + m + h, p + m - h, p - 2 * m, t


@scalar
def combine(a: float, first: Deviator, b: float, second: Deviator) -> Deviator:
    """a first + b second."""
    return a * first[0] + b * second[0], a * first[1] + b * second[1], a * first[2] + b * second[2]


@scalar
def add_increment(stress: Vector, dp: float, shear: float, strain: Deviator) -> Vector:
    """The stress after an elastic step; unchanged to the last bit by a step of zero."""
    change = join_stress(dp, combine(2 * shear, strain, 0.0, strain))
    xx, yy, zz, xy = stress
    return xx + change[0], yy + change[1], zz + change[2], xy + change[3]


@scalar
def log_level(p: float) -> float:
    """The integral of dp / max(p, floor): elastic volume strain is kappa* times its change."""
    return math.log(p / STRESS_FLOOR) if p > STRESS_FLOOR else p / STRESS_FLOOR - 1


@scalar
def _log_law(p0: float, level: float, kappa: float, x: float) -> tuple[float, float, float, float]:
    """After an elastic volume strain x from p0, whose `log_level` is `level`:

    p, the tangent bulk modulus, the secant one (p - p0)/x, and the secant's derivative by x.
    """
    z = min(x / kappa, MAX_EXPONENT)
    if level + z <= 0:
        if level <= 0:
            return p0 + STRESS_FLOOR * z, STRESS_FLOOR / kappa, STRESS_FLOOR / kappa, 0.0
        p = STRESS_FLOOR * (1 + level + z)
        change = STRESS_FLOOR - p0 + STRESS_FLOOR * (level + z)
    else:
        start = max(p0, STRESS_FLOOR)
        growth = math.expm1(min(level, 0.0) + z)
        p = start + start * growth if z > -1 else start * math.exp(z)
        change = start - p0 + start * growth
    stiff = max(p, STRESS_FLOOR)
    secant = change / z if z != 0 else stiff
    rate = (stiff - secant) / z if abs(z) > 1e-5 else stiff * (0.5 - z / 6)
    return p, stiff / kappa, secant / kappa, rate / kappa**2


@scalar
def log_moduli(
    step: Step, kappa: float, shear_ratio: float, x: float
) -> tuple[float, float, float, float, float]:
    """At an elastic volume strain x: p, dp/dx, the secant G, and its rates by x and total volume.

    Where dilation takes x past the total volume strain, G stays at that strain's value. Otherwise
    more dilation would stiffen the soil and so dilate it more, and long steps have several roots.
    """
    p, bulk, secant, rate = _log_law(step.p, step.level, kappa, x)
    if x <= step.volume:
        return p, bulk, shear_ratio * secant, shear_ratio * rate, 0.0
    secant, rate = _log_law(step.p, step.level, kappa, step.volume)[2:]
    return p, bulk, shear_ratio * secant, 0.0, shear_ratio * rate


@scalar
def write_elastic_tangent(
    out: Floats, i: int, bulk: float, shear: float, shear_rate: float, strain: Deviator
) -> None:
    """The tangent of an elastic step whose secant G changes with volume strain at `shear_rate`."""
    for j in range(4):
        volume, distortion = unit_strain(j)
        deviator = combine(2 * shear, distortion, 2 * shear_rate * volume, strain)
        write_column(out, i, j, join_stress(bulk * volume, deviator))
