"""The algebra of n second-order cones, a0 >= |(a1, a2)|, as an interior-point method needs it.

Every array is (3, n): a bound on the radius of Mohr's circle, then the radius's two components.
"""

import numpy as np

from fem.arrays import Floats

AXIS = np.array([[1.0], [0.0], [0.0]])
_MIRROR = np.array([[1.0], [-1.0], [-1.0]])


def _form(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[0] * b[0] - a[1] * b[1] - a[2] * b[2])


def product(a: Floats, b: Floats) -> Floats:
    """The Jordan product, which is zero where stress and flow are complementary."""
    return np.vstack([(a * b).sum(axis=0), a[0] * b[1:] + b[0] * a[1:]])


def quotient(b: Floats, a: Floats) -> Floats:
    """The x with product(a, x) = b."""
    head = _form(a, b) / _form(a, a)
    return np.vstack([head, (b[1:] - head * a[1:]) / a[0]])


def room(point: Floats, direction: Floats) -> float:
    """How far all points can go along a direction before one leaves its cone."""
    own, mixed = _form(point, point), _form(point, direction)
    root = np.sqrt(np.maximum(mixed**2 - own * _form(direction, direction), 0))
    return 1 / max(float(((root - mixed) / own).max()), 1e-30)


class Scaling:
    """Nesterov and Todd's symmetric W, with W flow = W^-1 slack = `middle`."""

    def __init__(self, slack: Floats, flow: Floats) -> None:
        slack_size, flow_size = np.sqrt(_form(slack, slack)), np.sqrt(_form(flow, flow))
        between = slack / slack_size + _MIRROR * flow / flow_size
        self._turn = between / np.sqrt(_form(between, between))
        self._size = np.sqrt(slack_size / flow_size)
        self.middle = self.times(flow)

    def times(self, a: Floats) -> Floats:
        """W a."""
        return np.asarray(self._size * _boost(self._turn, a))

    def over(self, a: Floats) -> Floats:
        """W^-1 a."""
        return np.asarray(_boost(_MIRROR * self._turn, a) / self._size)

    def inverse_square(self) -> Floats:
        """W^-2 (3, 3, n)."""
        turn = _MIRROR * self._turn
        matrix = 2 * turn[:, None] * turn - np.diag(_MIRROR[:, 0])[..., None]
        return np.asarray(matrix / self._size**2)


def _boost(turn: Floats, a: Floats) -> Floats:
    along = turn[1] * a[1] + turn[2] * a[2]
    return np.vstack([turn[0] * a[0] + along, a[1:] + turn[1:] * (a[0] + along / (1 + turn[0]))])
