"""The Taylor-Hood triangle: six-node displacement, three-node pressure, three stress points.

Element displacements are ordered (ux0, uy0, ..., ux5, uy5). Axisymmetric volumes are per radian.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Floats

# Area coordinates (point, corner) of the stress points: also the pressure shape functions there.
STRESS_POINTS = np.array([[4, 1, 1], [1, 4, 1], [1, 1, 4]]) / 6
NORMAL = np.array([1.0, 1.0, 1.0, 0.0])  # picks the normal components of a stress vector

_NEXT = [1, 2, 0]
_CORNER_SLOPES = np.array([[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]])


def shape_functions(area: Floats) -> Floats:
    """The six quadratic functions (..., 6) at area coordinates (..., 3)."""
    return np.concatenate([area * (2 * area - 1), 4 * area * area[..., _NEXT]], axis=-1)


def _shape_slopes(area: Floats) -> Floats:
    """Derivatives (q, 6, 2) of the quadratic functions on the reference triangle."""
    area = area[:, :, None]
    middles = 4 * (area * _CORNER_SLOPES[_NEXT] + area[:, _NEXT] * _CORNER_SLOPES)
    return np.concatenate([(4 * area - 1) * _CORNER_SLOPES, middles], axis=1)


SHAPES = shape_functions(STRESS_POINTS)
_SLOPES = _shape_slopes(STRESS_POINTS)


@dataclass(frozen=True)
class Triangles:
    """The geometry of m triangles at their stress points."""

    nodes: Floats  # (m, 6, 2) coordinates in m
    axisymmetric: bool

    @cached_property
    def points(self) -> Floats:
        """Coordinates (m, 3, 2) of the stress points."""
        return SHAPES @ self.nodes

    @cached_property
    def _mapping(self) -> tuple[Floats, Floats]:
        """The determinant (m, 3) and the inverse (m, 3, 2, 2) of dx/dxi."""
        slopes = _SLOPES.transpose(1, 0, 2).reshape(6, 6)
        x, y = ((self.nodes[:, :, axis] @ slopes).reshape(-1, 3, 2) for axis in range(2))
        determinant = x[..., 0] * y[..., 1] - x[..., 1] * y[..., 0]
        adjugate = np.stack([y[..., 1], -x[..., 1], -y[..., 0], x[..., 0]], axis=-1)
        return determinant, (adjugate / determinant[..., None]).reshape(-1, 3, 2, 2)

    @cached_property
    def volumes(self) -> Floats:
        """The volume (m, 3) that each stress point stands for; negative if inside out."""
        areas = self._mapping[0] / 6
        return areas * self.points[..., 0] if self.axisymmetric else areas

    @cached_property
    def gradient_matrix(self) -> Floats:
        """G (m, 3, 5, 12): displacements to (dux/dx, duy/dy, ux/r, dux/dy, duy/dx)."""
        slopes = _SLOPES @ self._mapping[1]
        matrix = np.zeros((len(self.nodes), 3, 5, 12))
        matrix[:, :, 0, 0::2] = matrix[:, :, 4, 1::2] = slopes[..., 0]
        matrix[:, :, 1, 1::2] = matrix[:, :, 3, 0::2] = slopes[..., 1]
        if self.axisymmetric:
            matrix[:, :, 2, 0::2] = SHAPES / self.points[..., :1]
        return matrix

    @cached_property
    def strain_matrix(self) -> Floats:
        """B (m, 12, 12): displacements to four strains at three points, compression positive."""
        matrix = -self.gradient_matrix[:, :, :4]
        matrix[:, :, 3] -= self.gradient_matrix[:, :, 4]
        return matrix.reshape(-1, 12, 12)

    @cached_property
    def coupling(self) -> Floats:
        """Q = integral of B^T m Np (m, 12, 3): pressure to force; transposed, motion to volume."""
        rows = self.strain_matrix.reshape(-1, 3, 4, 12)
        compression = (rows[:, :, 0] + rows[:, :, 1] + rows[:, :, 2]) * self.volumes[..., None]
        return np.asarray(compression.transpose(0, 2, 1) @ STRESS_POINTS)

    def strain(self, displacement: Floats) -> Floats:
        """Small strain (m, 3, 4) from element displacements (m, 12)."""
        return np.asarray(
            np.einsum("eij,ej->ei", self.strain_matrix, displacement).reshape(-1, 3, 4)
        )

    def force(self, stress: Floats) -> Floats:
        """Integral of B^T stress (m, 12), from stress (m, 3, 4)."""
        weighted = (stress * self.volumes[..., None]).reshape(-1, 12)
        return np.asarray(np.einsum("eij,ei->ej", self.strain_matrix, weighted))

    def stiffness(self, tangent: Floats) -> Floats:
        """Integral of B^T D B (m, 12, 12), from tangents (m, 3, 4, 4)."""
        weighted = tangent * self.volumes[..., None, None]
        stress = weighted @ self.strain_matrix.reshape(-1, 3, 4, 12)
        return self.strain_matrix.transpose(0, 2, 1) @ stress.reshape(-1, 12, 12)

    def nodal_volumes(self) -> Floats:
        """Integral of each quadratic function (m, 6): the shares of a uniform body force."""
        return self.volumes @ SHAPES

    def conductance(self, conductivity: Floats) -> Floats:
        """H = integral of grad(Np)^T k grad(Np) (m, 3, 3); k is (kx, ky)/gamma_w, (m, 2)."""
        slopes = (_CORNER_SLOPES @ self._mapping[1]).transpose(0, 2, 1, 3).reshape(-1, 3, 6)
        weights = (self.volumes[..., None] * conductivity[:, None]).reshape(-1, 1, 6)
        return np.asarray((slopes * weights) @ slopes.transpose(0, 2, 1))

    def pressure_mass(self) -> Floats:
        """M = integral of Np Np^T (m, 3, 3)."""
        return np.asarray((STRESS_POINTS.T * self.volumes[:, None]) @ STRESS_POINTS)

    @cached_property
    def lumping(self) -> Floats:
        """The lumped less the consistent M (m, 3, 3). Its rows sum to zero: it makes no water."""
        mass = self.pressure_mass()
        return np.asarray(mass.sum(axis=2)[..., None] * np.eye(3) - mass)
