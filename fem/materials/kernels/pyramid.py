"""The return to the Mohr-Coulomb pyramid and its tension cut-off, at a fixed mean stress.

In the principal gaps u = s1 - s2 >= 0 and v = s2 - s3 >= 0 every surface is a line:

    shear      u + a v <= Q = 3 (a - 1) p + intercept,   a = (3 + sin phi)/(3 - sin phi)
    tension    u + 2 v <= T = 3 (p + tensile strength)

A multiplier k (times 2G) on the potential u + b v - 3 (b - 1) p lowers u by k (2 - b) and v by
k (2 b - 1), and dilates by 3 (b - 1) k / 2G. For shear b is `a` of the dilation angle; for tension
it is 2. The return is linear in (u, v, Q, T) within each region, so the function that maps
stresses also maps their differentials.
"""

import math
from typing import NamedTuple

from fem.materials.kernels.compiled import scalar

# Zones of mean stress, by the lines that bound the section. Vertices of the surface part them.
TENSION_ONLY, BOTH, SHEAR_ONLY = range(3)

# Regions of the return. At the corner, a shear face meets a tension face.
INSIDE, SHEAR_FACE, COMPRESSION_EDGE, EXTENSION_EDGE, CORNER, TENSION_FACE, TENSION_EDGE = range(7)

# Where a deviator outside u, v >= 0 comes back to that sector.
SORTED, ON_COMPRESSION, ON_EXTENSION, ON_AXIS = range(4)


class Pyramid(NamedTuple):
    """The constants of the surface."""

    a: float
    b: float
    intercept: float
    zones: tuple[float, float, float, float]  # zone i lies between mean stresses i and i + 1


def make_pyramid(
    cohesion: float, friction_angle: float, dilation_angle: float, tensile_strength: float
) -> Pyramid:
    """From kPa and degrees. The apex at c cot(phi) bounds the tensile strength."""
    sin_phi, sin_psi = (math.sin(math.radians(x)) for x in (friction_angle, dilation_angle))
    a, b = (3 + sin_phi) / (3 - sin_phi), (3 + sin_psi) / (3 - sin_psi)
    intercept = 6 * cohesion * math.cos(math.radians(friction_angle)) / (3 - sin_phi)
    apex = 0.0 - min(tensile_strength, intercept / (3 * (a - 1)) if a > 1 else math.inf)
    spread = max(intercept + 3 * (a - 1) * apex, 0.0) / (3 * (2 - a))
    return Pyramid(a, b, intercept, (apex, apex + spread, apex + 2 * spread, math.inf))


@scalar
def limits(pyramid: Pyramid, p: float) -> tuple[float, float]:
    """Q and T at a mean stress."""
    return 3 * (pyramid.a - 1) * p + pyramid.intercept, 3 * (p - pyramid.zones[0])


@scalar
def find_region(
    pyramid: Pyramid, zone: int, u: float, v: float, shear: float, tension: float
) -> int:
    """The part of the section with limits Q = `shear` and T = `tension` that (u, v) returns to."""
    a, b = pyramid.a, pyramid.b
    if zone != TENSION_ONLY and u + a * v > shear:
        k = (u + a * v - shear) / (2 - b + a * (2 * b - 1))
        face_u, face_v = u - k * (2 - b), v - k * (2 * b - 1)
        if face_v <= 0:
            return COMPRESSION_EDGE
        if zone == SHEAR_ONLY:
            return SHEAR_FACE if face_u > 0 else EXTENSION_EDGE
        if face_u + 2 * face_v <= tension:
            return SHEAR_FACE
    elif zone == SHEAR_ONLY or u + 2 * v <= tension:
        return INSIDE
    if zone == TENSION_ONLY:
        return TENSION_FACE if u < tension else TENSION_EDGE
    return TENSION_FACE if u * (2 - a) < 2 * shear - a * tension else CORNER


@scalar
def return_to(
    pyramid: Pyramid, region: int, u: float, v: float, shear: float, tension: float
) -> tuple[float, float, float]:
    """The returned (u, v), and 2G times the dilation."""
    a, b = pyramid.a, pyramid.b
    if region == INSIDE:
        return u, v, 0.0
    if region == SHEAR_FACE:
        k = (u + a * v - shear) / (2 - b + a * (2 * b - 1))
        face_v = v - k * (2 * b - 1)
        return shear - a * face_v, face_v, 3 * (b - 1) * k
    if region == COMPRESSION_EDGE:
        return shear, 0.0, (b - 1) * (2 * (u - shear) + v)
    if region == EXTENSION_EDGE:
        return 0.0, shear / a, (b - 1) / b * (2 * (v - shear / a) + u)
    if region == TENSION_FACE:
        return u, (tension - u) / 2, (u + 2 * v - tension) / 2
    if region == TENSION_EDGE:
        return tension, 0.0, 2 * (u - tension) + v
    corner_u, corner_v = (2 * shear - a * tension) / (2 - a), (tension - shear) / (2 - a)
    return corner_u, corner_v, (v - corner_v) - (u - corner_u)


@scalar
def find_side(u: float, v: float) -> int:
    """The part of the sector u, v >= 0 nearest to (u, v)."""
    if u >= 0 and v >= 0:
        return SORTED
    if v < 0 < u + v / 2:
        return ON_COMPRESSION
    return ON_EXTENSION if u < 0 < v + u / 2 else ON_AXIS


@scalar
def onto_side(side: int, u: float, v: float) -> tuple[float, float]:
    """Average the principal stresses that have crossed, as flow on both faces of an edge does."""
    if side == SORTED:
        return u, v
    if side == ON_COMPRESSION:
        return u + v / 2, 0.0
    if side == ON_EXTENSION:
        return 0.0, v + u / 2
    return 0.0, 0.0
