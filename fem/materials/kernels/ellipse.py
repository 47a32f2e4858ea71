"""The stress update of modified Cam-clay.

For a plastic multiplier k the flow rule gives the elastic volume strain x and the deviator:

    x + k (2 p(x) - pc(x)) = volume strain,     s = s_trial(x) / (1 + 6 G(x) k / M^2).

The first rises with x, so it has one root. k is then found from the yield condition, written as
the ellipse's half axis over the distance from its centre, less 1. That is negative at k = 0, grows
without bound, and is nearly linear.
"""

import math
from typing import NamedTuple

from fem.arrays import Floats, Ints
from fem.materials.base import Yielding
from fem.materials.elasticity import STRESS_FLOOR
from fem.materials.kernels.compiled import batch, read, scalar, write, write_column
from fem.materials.kernels.elastic_law import (
    MAX_EXPONENT,
    Deviator,
    Step,
    add_increment,
    combine,
    join_stress,
    log_level,
    log_moduli,
    split_strain,
    split_stress,
    unit_strain,
    write_elastic_tangent,
)
from fem.materials.kernels.roots import (
    MAX_ITERATIONS,
    ROUND_OFF,
    TOLERANCE,
    YIELD_TOLERANCE,
    safe_step,
)

_CAP = int(Yielding.CAP)
_NO_DISTORTION = (0.0, 0.0, 0.0)


class Clay(NamedTuple):
    """The constants of a material, with slopes divided by 1 + e0."""

    kappa: float
    hardening: float  # lambda - kappa
    m: float
    shear_ratio: float


class Volumetric(NamedTuple):
    """What follows from an elastic volume strain x."""

    x: float
    p: float
    bulk: float  # dp/dx
    shear: float  # the secant G
    shear_rate: float  # dG/dx
    shear_by_volume: float  # dG by the total volume strain, at fixed x
    size: float  # pc
    size_rate: float  # dpc by the plastic volume strain


class Point(NamedTuple):
    """A stress that obeys the flow rule, on the yield surface or not."""

    volumetric: Volumetric
    multiplier: float
    shrinkage: float  # of the trial deviator
    deviator: Deviator
    distance: float  # from the ellipse's centre, in (p, q/M)


@scalar
def _product(first: Deviator, second: Deviator) -> float:
    """3/2 of the tensor product, which is q^2 for a stress with itself."""
    return 9 * first[0] * second[0] + 3 * (first[1] * second[1] + first[2] * second[2])


@scalar
def _volumetric(clay: Clay, step: Step, x: float) -> Volumetric:
    p, bulk, shear, rate, by_volume = log_moduli(step, clay.kappa, clay.shear_ratio, x)
    size = step.size * math.exp(min((step.volume - x) / clay.hardening, MAX_EXPONENT))
    size_rate = size / clay.hardening if size >= STRESS_FLOOR else 0.0
    return Volumetric(x, p, bulk, shear, rate, by_volume, max(size, STRESS_FLOOR), size_rate)


@scalar
def _point(clay: Clay, step: Step, at: Volumetric, k: float) -> Point:
    shrinkage = 1 / (1 + 6 * at.shear * k / clay.m**2)
    deviator = combine(shrinkage, step.deviator, 2 * at.shear * shrinkage, step.distortion)
    distance = math.sqrt(_product(deviator, deviator) / clay.m**2 + (at.p - at.size / 2) ** 2)
    return Point(at, k, shrinkage, deviator, distance)


@scalar
def _flow(clay: Clay, step: Step, k: float, guess: float, centre: float) -> Volumetric:
    """Solve the flow rule for x, which lies between the whole strain and `centre`."""
    low, high = min(step.volume, centre), max(step.volume, centre)
    x = min(max(guess, low), high)
    tolerance = 0.1 * TOLERANCE * min(clay.kappa, clay.hardening) + ROUND_OFF * max(high, -low)
    move = earlier = math.inf
    for _ in range(MAX_ITERATIONS):
        at = _volumetric(clay, step, x)
        residual = x + k * (2 * at.p - at.size) - step.volume
        low, high = (x, high) if residual < 0 else (low, x)
        newton = -residual / (1 + k * (2 * at.bulk + at.size_rate))
        if abs(newton) <= tolerance or high - low <= tolerance:
            break
        earlier, move = move, safe_step(x, newton, low, high, earlier, 0.0)
        x += move
    return at


@scalar
def _change(
    clay: Clay, step: Step, point: Point, dk: float, volume: float, distortion: Deviator
) -> tuple[float, Deviator, float]:
    """The changes of x, the deviator and the yield condition with k and the strain."""
    at, k = point.volumetric, point.multiplier
    dx = volume * (1 + k * at.size_rate) - dk * (2 * at.p - at.size)
    dx /= 1 + k * (2 * at.bulk + at.size_rate)
    dg = at.shear_rate * dx + at.shear_by_volume * volume
    half_axis = at.size_rate * (volume - dx) / 2
    trial = combine(2 * at.shear, distortion, 2 * dg, step.distortion)
    relaxation = 6 * (at.shear * dk + dg * k) / clay.m**2
    deviator = combine(point.shrinkage, trial, -point.shrinkage * relaxation, point.deviator)
    along_p = (at.p - at.size / 2) * (at.bulk * dx - half_axis)
    growth = (_product(point.deviator, deviator) / clay.m**2 + along_p) / point.distance**2
    return dx, deviator, (half_axis - at.size / 2 * growth) / point.distance


@scalar
def _solve(clay: Clay, step: Step, point: Point) -> tuple[Point, bool]:
    """From the elastic trial to the point on the yield surface, and whether it was reached."""
    centre = clay.kappa * (log_level(step.size / 2) - step.level)
    low, high = 0.0, math.inf
    move = earlier = math.inf
    for _ in range(MAX_ITERATIONS):
        at, k = point.volumetric, point.multiplier
        residual = at.size / (2 * point.distance) - 1
        if math.isnan(residual):
            break
        low, high = (k, high) if residual < 0 else (low, k)
        if abs(residual) <= TOLERANCE or high - low <= ROUND_OFF * low:
            return point, True
        dx, _deviator, slope = _change(clay, step, point, 1.0, 0.0, _NO_DISTORTION)
        reach = 10 * k + clay.hardening / at.size
        earlier, move = move, safe_step(k, -residual / slope, low, high, earlier, reach)
        point = _point(clay, step, _flow(clay, step, k + move, at.x + dx * move, centre), k + move)
    return point, False


@scalar
def _write_tangent(clay: Clay, step: Step, point: Point, out: Floats, i: int) -> None:
    x_by_k, deviator_by_k, slope = _change(clay, step, point, 1.0, 0.0, _NO_DISTORTION)
    for j in range(4):
        volume, distortion = unit_strain(j)
        dx, deviator, residual = _change(clay, step, point, 0.0, volume, distortion)
        dk = -residual / slope
        dp = point.volumetric.bulk * (dx + dk * x_by_k)
        write_column(out, i, j, join_stress(dp, combine(1.0, deviator, dk, deviator_by_k)))


@batch
def update_points(
    clay: Clay,
    strain: Floats,
    stress: Floats,
    cap: Floats,
    plastic_shear: Floats,
    yielding: Ints,
    tangent: Floats,
) -> None:
    """Advance every point in place."""
    for i in range(len(stress)):
        p, deviator = split_stress(read(stress, i))
        volume, distortion = split_strain(read(strain, i))
        step = Step(p, log_level(p), deviator, cap[i], volume, distortion)
        at = _volumetric(clay, step, volume)
        point = _point(clay, step, at, 0.0)
        if point.distance <= at.size / 2 * (1 + YIELD_TOLERANCE):
            write(stress, i, add_increment(read(stress, i), at.p - p, at.shear, distortion))
            write_elastic_tangent(tangent, i, at.bulk, at.shear, at.shear_rate, distortion)
            continue

        point, solved = _solve(clay, step, point)
        write(stress, i, join_stress(point.volumetric.p if solved else math.nan, point.deviator))
        cap[i] = point.volumetric.size
        q = math.sqrt(_product(point.deviator, point.deviator))
        plastic_shear[i] += 2 * point.multiplier * q / clay.m**2
        yielding[i] = _CAP
        _write_tangent(clay, step, point, tangent, i)
