"""Deviators as the gaps between sorted principal stresses: u = s1 - s2 and v = s2 - s3."""

import math
from typing import NamedTuple

from fem.materials.kernels.compiled import scalar
from fem.materials.kernels.elastic_law import Deviator

ZZ_MAJOR, ZZ_INTERMEDIATE, ZZ_MINOR = range(3)


class Frame(NamedTuple):
    """The principal axes of a deviator."""

    order: int  # the place of the zz stress
    radius: float  # of Mohr's circle in the plane
    cos: float  # of twice the angle from x to the larger stress in the plane
    sin: float


class Trial(NamedTuple):
    """The elastic response to a volume strain x and the whole distortion."""

    p: float
    bulk: float  # dp/dx
    shear: float  # the secant G
    shear_rate: float  # dG/dx
    shear_by_volume: float  # dG by the total volume strain, at fixed x
    frame: Frame
    gaps: tuple[float, float]


@scalar
def frame_of(deviator: Deviator) -> Frame:
    """The principal axes; x and y where the stresses in the plane are equal."""
    m, h, t = deviator
    radius = math.sqrt(h * h + t * t)
    order = ZZ_MAJOR if -3 * m >= radius else ZZ_MINOR if 3 * m >= radius else ZZ_INTERMEDIATE
    if radius == 0:
        return Frame(order, 0.0, 1.0, 0.0)
    return Frame(order, radius, h / radius, t / radius)


@scalar
def gaps(frame: Frame, deviator: Deviator) -> tuple[float, float]:
    """(u, v) of the normal components of any deviator in this frame."""
    m, h, t = deviator
    radius = frame.cos * h + frame.sin * t
    if frame.order == ZZ_MAJOR:
        return -3 * m - radius, 2 * radius
    if frame.order == ZZ_MINOR:
        return 2 * radius, 3 * m - radius
    return radius + 3 * m, radius - 3 * m


@scalar
def circle(frame: Frame, u: float, v: float) -> tuple[float, float]:
    """The centre m and the radius of Mohr's circle in the plane."""
    if frame.order == ZZ_MAJOR:
        return -(u + v / 2) / 3, v / 2
    if frame.order == ZZ_MINOR:
        return (v + u / 2) / 3, u / 2
    return (u - v) / 6, (u + v) / 2


@scalar
def from_gaps(frame: Frame, u: float, v: float) -> Deviator:
    """The deviator with these axes and gaps."""
    m, radius = circle(frame, u, v)
    return m, radius * frame.cos, radius * frame.sin


@scalar
def turning_part(frame: Frame, deviator: Deviator) -> Deviator:
    """The shear component of any deviator in this frame: it turns the axes and leaves the gaps."""
    shear = frame.cos * deviator[2] - frame.sin * deviator[1]
    return 0.0, -shear * frame.sin, shear * frame.cos
