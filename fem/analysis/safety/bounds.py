"""The k bounds on the stresses of n points, as slack = G(t) stress + h(t) inside cones."""

import numpy as np

from fem.analysis.safety import cones
from fem.analysis.safety.strength import Strength
from fem.arrays import Floats

_ROWS = [0, 0, 1, 2]  # the part of the slack that each of p, z, h and xy enters


class Bounds:
    """At stresses (4, n), with a share t of the strength mobilised."""

    def __init__(self, strength: Strength, mobilised: float, stress: Floats) -> None:
        self._owners, self._axisymmetric = strength.faces[1], strength.axisymmetric
        bounds, rates = strength.bounds(mobilised), strength.bound_rates(mobilised)
        self._factors = np.vstack([bounds[:2], strength.bounds_radius, strength.bounds_radius])
        self.slack = self.of(stress) + cones.AXIS * bounds[2]
        self.rate = (rates[:2] * stress[:2, self._owners]).sum(axis=0) + rates[2]  # d slack[0]/dt

    def of(self, stress: Floats) -> Floats:
        """G stress (3, k)."""
        terms = self._factors * stress[:, self._owners]
        return np.vstack([terms[0] + terms[1], terms[2:]])

    def back(self, flow: Floats) -> Floats:
        """G^T flow (4, n)."""
        return self._gather(self._factors * flow[_ROWS])

    def moduli(self, weights: Floats, bulk: Floats, overall: float) -> Floats:
        """The inverses (n, 4, 4) of G^T weights G, for weights (3, 3, k).

        Compliances are added: `bulk` (k,) since no bound of undrained soil holds its mean stress,
        and `overall` since soil far from its bounds is all but rigid.
        """
        terms = self._factors[:, None] * weights[_ROWS][:, _ROWS] * self._factors
        terms[0, 0] += bulk
        terms[range(4), range(4)] += overall
        terms[1, 1] += not self._axisymmetric  # z does no work in plane strain, and stays zero
        return np.asarray(np.linalg.inv(np.array([self._gather(row) for row in terms]).T))

    def _gather(self, rows: Floats) -> Floats:
        return np.array([np.bincount(self._owners, row) for row in rows])
