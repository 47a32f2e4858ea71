"""Polylines (k, 2) that run from left to right, such as layer boundaries."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats, Ints

ROUNDING = 1e-9  # m


def level(curve: Floats, x: ArrayLike) -> Floats:
    """The y of a curve at x."""
    return np.asarray(np.interp(np.asarray(x, dtype=float), curve[:, 0], curve[:, 1]))


def nearest(stations: Floats, x: Floats) -> Ints:
    """For each x, the index of the nearest of some rising values."""
    return np.searchsorted((stations[:-1] + stations[1:]) / 2, x)


def between(curve: Floats, start: float, end: float) -> Floats:
    """The part of a curve from one x to another."""
    x = curve[:, 0]
    first, last = (start, level(curve, start)), (end, level(curve, end))
    return np.vstack([np.array(first), curve[(x > start) & (x < end)], np.array(last)])


def lowered(curve: Floats, depth: float) -> Floats:
    """The curve moved down."""
    return np.column_stack([curve[:, 0], curve[:, 1] - depth])


def crossings(first: Floats, second: Floats) -> Floats:
    """The x where two curves pass through each other, between their vertices."""
    x, gap = _gap(first, second)
    left, right = gap[:-1], gap[1:]
    through = (left * right < 0) & (np.minimum(np.abs(left), np.abs(right)) > ROUNDING)
    return x[:-1][through] + np.diff(x)[through] * left[through] / (left - right)[through]


def clear_parts(curve: Floats, others: Sequence[Floats], clearance: float) -> list[Floats]:
    """The parts of a curve that stay `clearance` away from the others, measured vertically."""
    cuts = [curve[:, 0]]
    for other in others:
        cuts += [
            other[:, 0],
            *(crossings(curve, lowered(other, d)) for d in (-clearance, clearance)),
        ]
    x = np.unique(np.concatenate(cuts).clip(curve[0, 0], curve[-1, 0]))
    middles = (x[:-1] + x[1:]) / 2
    clear = np.ones(len(middles), dtype=bool)
    for other in others:
        beside = (middles < other[0, 0]) | (middles > other[-1, 0])
        clear &= beside | (np.abs(level(curve, middles) - level(other, middles)) > clearance)
    runs = x[np.flatnonzero(np.diff(clear, prepend=False, append=False))].reshape(-1, 2)
    return [between(curve, start, end) for start, end in runs if end - start > clearance]


def _gap(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The x of the vertices where both curves exist, and the first one's height over the other."""
    x = np.union1d(first[:, 0], second[:, 0])
    x = x[(x >= max(first[0, 0], second[0, 0])) & (x <= min(first[-1, 0], second[-1, 0]))]
    return x, level(first, x) - level(second, x)
