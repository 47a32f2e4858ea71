"""Element sizes that grow with distance, and the division of a line by them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats


@dataclass(frozen=True)
class Patch:
    """A box, line or point with a given element size. Away from it, size + growth * distance."""

    x: tuple[float, float]
    y: tuple[float, float]
    size: float
    growth: float

    def refined(self, refinement: float) -> "Patch":
        """The same patch with all its sizes divided by `refinement`."""
        return Patch(self.x, self.y, self.size / refinement, self.growth / refinement)


class SizeField:
    """The smallest size that any patch asks for."""

    def __init__(self, patches: Sequence[Patch]) -> None:
        self.patches = tuple(patches)
        self._boxes = np.array([(patch.x, patch.y) for patch in patches])
        self._size, self._growth = np.array([(patch.size, patch.growth) for patch in patches]).T

    def __call__(self, points: Floats) -> Floats:
        """The sizes (n,) at points (n, 2)."""
        at = points[:, None, :]
        outside = at - at.clip(self._boxes[..., 0], self._boxes[..., 1])
        sizes: Floats = (self._size + self._growth * np.hypot(*outside.T).T).min(axis=1)
        return sizes


def divide(knots: ArrayLike, size: Callable[[Floats], Floats], slack: float = 0.2) -> Floats:
    """Rising positions that include the knots and lie about size(position) apart.

    Each part between two knots holds an equal share of the integral of 1/size. A remainder of
    less than `slack` elements is spread over the others. The size must be continuous.
    """
    fixed = samples = np.unique(np.asarray(knots, dtype=float))
    while True:
        middles = (samples[:-1] + samples[1:]) / 2
        shares = np.diff(samples) / size(middles)
        if shares.max() < 0.25:
            break
        samples = np.sort(np.concatenate([samples, middles[shares >= 0.25]]))
    elements = np.concatenate([[0], np.cumsum(shares)])
    at_knots = np.interp(fixed, samples, elements)
    counts = np.ceil(np.diff(at_knots) - slack - 1e-9).clip(min=1).astype(int)
    knot_index = np.concatenate([[0], np.cumsum(counts)])
    wanted = np.interp(np.arange(knot_index[-1] + 1), knot_index, at_knots)
    positions: Floats = np.interp(wanted, elements, samples)
    positions[knot_index] = fixed
    return positions
