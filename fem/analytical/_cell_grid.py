"""Spectral elements for the free-strain diffusion equation in a cell, in ln(r) and z.

Nodes lie on a tensor grid of Gauss-Lobatto points, numbered along r first, so storage is diagonal
and conductance banded. Everything is per radian, and multiplied by the unit weight of water.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre
from scipy import sparse

from fem.analytical.drain import Drain
from fem.analytical.layers import Zone
from fem.arrays import Bools, Floats

DEGREE = 4
_GRADING = 3.0  # size of an element over that of its smaller neighbour
_RADIAL_STEPS = 5  # of grading toward the drain, and outward from the smear zone
_VERTICAL_STEPS = 9  # of grading toward both faces of each zone


@dataclass(frozen=True)
class CellSystem:
    """storage du/dt + conductance u = storage dq/dt, on the nodes that are not held at zero."""

    storage: Floats
    conductance: sparse.csr_array
    total_storage: float  # held nodes included


def assemble(
    zones: Sequence[Zone], drain: Drain, water_unit_weight: float, drained: tuple[bool, bool]
) -> CellSystem:
    """`drained` is for the top and the base."""
    n, s, _ = (float(value) for value in drain.ratios)
    rings = _Line(_radial_edges(n, s))
    smeared = rings.edges[1:] <= np.log(s)
    area = rings.lumped(1.0) * (float(np.asarray(drain.diameter)) / 2 * np.exp(rings.nodes)) ** 2

    faces = np.cumsum([0.0] + [zone.layer.thickness for zone in zones])
    levels = _Line(_vertical_edges(faces))
    owner = np.searchsorted(faces, levels.edges[:-1], side="right") - 1

    kv = np.array([zone.layer.kv for zone in zones])[owner]
    conductance = sparse.kron(levels.stiffness(kv), sparse.diags_array(area))
    for index, zone in enumerate(zones):
        ratio = 1.0 if zone.drain is None else float(zone.drain.ratios[2])
        radial = rings.stiffness(zone.kh / np.where(smeared, ratio, 1.0))
        conductance += sparse.kron(
            sparse.diags_array(levels.lumped(1.0 * (owner == index))), radial
        )

    along_drain = 1.0 * np.array([zone.drain is not None for zone in zones])[owner]
    capacity = float(np.asarray(drain.discharge_capacity))
    held: Bools = np.zeros((len(levels.nodes), len(area)), dtype=bool)
    held[0], held[-1] = drained
    held[0, 0] = True  # the drain's head
    if np.isinf(capacity):
        held[levels.lumped(along_drain) > 0, 0] = True
    else:
        wall = sparse.diags_array(1.0 * (rings.nodes == 0))
        conductance += sparse.kron(levels.stiffness(along_drain * capacity / (2 * np.pi)), wall)

    mv = np.array([zone.layer.mv for zone in zones])[owner]
    storage = water_unit_weight * np.outer(levels.lumped(mv), area).ravel()
    free = np.flatnonzero(~held)
    return CellSystem(storage[free], sparse.csr_array(conductance)[free][:, free], storage.sum())


def _radial_edges(n: float, s: float) -> Floats:
    """In ln(r/rw): graded outward from the drain and from the edge of the smear zone."""
    edges = [np.zeros(1)]
    for start, end in pairwise(np.log([1.0, s, n])):
        if end - start > 1e-9:
            count = int(np.ceil((end - start) / 0.7))
            even = np.linspace(start, end, count + 1)[1:]
            steps = _RADIAL_STEPS if start == 0 else 2
            edges += [start + (even[0] - start) * _GRADING ** np.arange(-steps, 0.0), even]
    return np.concatenate(edges)


def _vertical_edges(faces: Floats) -> Floats:
    half = 0.5 * _GRADING ** np.arange(-_VERTICAL_STEPS, 0.0)
    shares = np.concatenate([[0.0], half, [0.5], 1 - half[::-1]])
    return np.append(faces[:-1, None] + np.diff(faces)[:, None] * shares, faces[-1])


class _Line:
    """Elements between the given edges of one coordinate. Coefficients are per element."""

    def __init__(self, edges: Floats) -> None:
        polynomial = Legendre.basis(DEGREE)
        points = np.concatenate([[-1.0], polynomial.deriv().roots(), [1.0]])
        values = polynomial(points)
        self._weights = 2 / (DEGREE * (DEGREE + 1) * values**2)
        gaps = points[:, None] - points
        np.fill_diagonal(gaps, np.inf)
        slopes = values[:, None] / (values * gaps)
        np.fill_diagonal(slopes, -slopes.sum(axis=1))
        self._stiffness = slopes.T @ (self._weights[:, None] * slopes)

        self.edges = edges
        self._halves = np.diff(edges) / 2
        self._indices = DEGREE * np.arange(len(edges) - 1)[:, None] + np.arange(DEGREE + 1)
        self.nodes = np.append(
            edges[:-1, None] + np.outer(self._halves, 1 + points[:-1]), edges[-1]
        )

    def lumped(self, coefficient: Floats | float) -> Floats:
        """The integral of the coefficient times each shape function."""
        parts = np.outer(coefficient * self._halves, self._weights)
        return np.asarray(np.bincount(self._indices.ravel(), parts.ravel()), dtype=float)

    def stiffness(self, coefficient: Floats) -> sparse.csr_array:
        blocks = (coefficient / self._halves)[:, None, None] * self._stiffness
        rows, columns = np.broadcast_arrays(self._indices[:, :, None], self._indices[:, None, :])
        return sparse.csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())))
