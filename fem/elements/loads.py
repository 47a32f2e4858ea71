"""Nodal shares of surface pressure, and the part of a triangle that lies under water."""

import numpy as np

from fem.arrays import Floats

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


def side_shape_functions(position: Floats) -> Floats:
    """The functions (..., 3) of a side's two ends and middle, at positions from 0 to 1."""
    rest = 1 - position
    return np.stack([rest * (1 - 2 * position), position * (1 - 2 * rest), 4 * position * rest], -1)


def _side_shape_slopes(position: Floats) -> Floats:
    return np.stack([4 * position - 3, 4 * position - 1, 4 - 8 * position], axis=-1)


def _side_integral(
    sides: Floats, start: Floats, end: Floats, axisymmetric: bool
) -> Floats:  # fmt: skip
    """Integral (k, 3, 2) of N (dx, dy), times r in axisymmetry, between two positions (k,)."""
    half = (end - start)[:, None] / 2
    position = start[:, None] + half * (1 + _GAUSS_POINTS)
    shapes = side_shape_functions(position)
    weights = half * _GAUSS_WEIGHTS
    if axisymmetric:
        weights = weights * (shapes @ sides)[..., 0]
    return (shapes * weights[..., None]).transpose(0, 2, 1) @ (_side_shape_slopes(position) @ sides)


def plan_areas(
    sides: Floats, axisymmetric: bool, extent: tuple[float, float] = (-np.inf, np.inf)
) -> Floats:
    """The plan area (k, 3) that each node of sides (k, 3, 2) carries within an extent in x."""
    x0, run = sides[:, 0, 0], sides[:, 1, 0] - sides[:, 0, 0]
    limits = (np.array(extent) - x0[:, None]) / np.where(run == 0, 1, run)[:, None]
    start, end = np.clip(np.sort(limits, axis=1), 0, 1).T
    return np.asarray(
        _side_integral(sides, start, end, axisymmetric)[..., 0] * np.sign(run)[:, None]
    )


def normal_areas(sides: Floats, axisymmetric: bool) -> Floats:
    """The force (k, 3, 2) of unit pressure on sides (k, 3, 2) that have the soil to their left."""
    along = _side_integral(sides, np.zeros(len(sides)), np.ones(len(sides)), axisymmetric)
    return np.stack([-along[..., 1], along[..., 0]], axis=-1)


def submerged_share(corner_levels: Floats, water_level: float) -> tuple[Floats, Floats]:
    """The share (m,) of each triangle's area below the water, and its derivative (m, 3).

    The water cuts off one corner as a similar triangle, whose share is h^2/((h - a)(h - b)) for
    heights h of that corner and a, b of the others above the water.
    """
    heights = corner_levels - water_level
    wet = heights < 0
    wet_corners = wet.sum(axis=1)
    share, slopes = (wet_corners == 3).astype(float), np.zeros_like(heights)

    cut = np.flatnonzero((wet_corners == 1) | (wet_corners == 2))
    tip_is_wet = wet_corners[cut] == 1
    corners = (np.argmax(wet[cut] == tip_is_wet[:, None], axis=1)[:, None] + np.arange(3)) % 3
    tip, first, second = heights[cut[:, None], corners].T
    product = (tip - first) * (tip - second)
    tip_share = tip**2 / product
    by_first, by_second = tip_share / (tip - first), tip_share / (tip - second)
    tip_slopes = np.stack([2 * tip / product - by_first - by_second, by_first, by_second], axis=1)
    share[cut] = np.where(tip_is_wet, tip_share, 1 - tip_share)
    slopes[cut[:, None], corners] = np.where(tip_is_wet[:, None], tip_slopes, -tip_slopes)
    return share, slopes
