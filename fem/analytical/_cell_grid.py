"""Spectral elements for the free-strain diffusion equation in a cell, in ln(r) and z.

Nodes lie on a tensor grid of Gauss-Lobatto points, numbered along r first, so storage is diagonal
and conductance banded. Everything is per radian, and multiplied by the unit weight of water.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded

from fem.analytical.drain import Drain
from fem.analytical.layers import Zone
from fem.arrays import Bools, Floats
from fem.errors import Fault, InputError

_DEGREE = 4
_GRADING = 3.0  # size of an element over that of its smaller neighbour
_RADIAL_STEPS = 2  # of grading toward the drain and toward the edge of the smear zone
_VERTICAL_STEPS = 10  # of grading toward both faces of each zone
_TIP_STEPS = 4  # more toward the drain if its tip floats, since the flow is singular there


class CellSystem:
    """storage du/dt + conductance u = storage dq/dt, on the nodes that are not held at zero."""

    def __init__(self, storage: Floats, conductance: sparse.csr_array, held: Bools) -> None:
        free = np.flatnonzero(~held)
        self.storage = storage[free]
        self.free_share = float(self.storage.sum() / storage.sum())
        self._lower = sparse.tril(conductance[free][:, free], format="coo")
        links = sparse.tril(conductance, k=-1, format="coo")
        nodes = sparse.eye_array(len(storage), format="csr")[:, free]
        self._drops, self._links = nodes[links.row] - nodes[links.col], -links.data

    def solver(self, shift: float) -> Callable[[Floats], Floats]:
        """Solves (conductance + shift storage) u = source.

        Rounding on the diagonal acts as a leak, which matters in sand enclosed by clay. Corrections
        that work from pressure differences remove it.
        """
        lower = self._lower
        bands = np.zeros((np.max(lower.row - lower.col) + 1, len(self.storage)), order="F")
        bands[lower.row - lower.col, lower.col] = lower.data
        bands[0] = (
            bands[0] * (1 + 1e-15) + shift * self.storage
        )  # rounding must not make it singular
        factor = cholesky_banded(bands, lower=True, overwrite_ab=True, check_finite=False)

        def solve(source: Floats) -> Floats:
            pressure: Floats = np.zeros_like(source)
            residual = source
            for _ in range(100):
                correction = cho_solve_banded((factor, True), residual, check_finite=False)
                pressure = pressure + correction
                if self.storage @ correction**2 <= 1e-12 * (self.storage @ pressure**2):
                    return pressure
                outflow = (self._links * (self._drops @ pressure)) @ self._drops
                residual = source - outflow - shift * self.storage * pressure
            cause = "is too long for layers whose flow rates differ this much"
            raise InputError(Fault("time", cause, "Ask for earlier times, or lessen the contrast"))

        return solve


def assemble(
    zones: Sequence[Zone], drain: Drain, water_unit_weight: float, drained: tuple[bool, bool]
) -> CellSystem:
    """`drained` is for the top and the base."""
    n, s, _ = (float(value) for value in drain.ratios)
    has_drain = np.array([zone.drain is not None for zone in zones])
    rings = _Line(_radial_edges(n, s, 0 if has_drain.all() else _TIP_STEPS))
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

    along_drain = 1.0 * has_drain[owner]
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
    return CellSystem(storage, sparse.csr_array(conductance), held.ravel())


def _radial_edges(n: float, s: float, tip_steps: int) -> Floats:
    """In ln(r/rw): graded outward from the drain and from the edge of the smear zone."""
    edges = [np.zeros(1)]
    for start, end in pairwise(np.log([1.0, s, n])):
        if end - start > 1e-9:
            count = int(np.ceil((end - start) / 0.7))
            even = np.linspace(start, end, count + 1)[1:]
            steps = _RADIAL_STEPS + (tip_steps if start == 0 else 0)
            edges += [start + (even[0] - start) * _graded(steps), even]
    return np.concatenate(edges)


def _vertical_edges(faces: Floats) -> Floats:
    """Graded from the middle of each zone toward both its faces."""
    half = _graded(_VERTICAL_STEPS) / 2
    shares = np.concatenate([[0.0], half, [0.5], 1 - half[::-1]])
    return np.append(faces[:-1, None] + np.diff(faces)[:, None] * shares, faces[-1])


def _graded(steps: int) -> Floats:
    return _GRADING ** np.arange(-steps, 0.0)


class _Line:
    """Elements between the given edges of one coordinate. Coefficients are per element."""

    def __init__(self, edges: Floats) -> None:
        polynomial = Legendre.basis(_DEGREE)
        points = np.concatenate([[-1.0], polynomial.deriv().roots(), [1.0]])
        values = polynomial(points)
        self._weights = 2 / (_DEGREE * (_DEGREE + 1) * values**2)
        gaps = points[:, None] - points
        np.fill_diagonal(gaps, np.inf)
        slopes = values[:, None] / (values * gaps)
        np.fill_diagonal(slopes, -slopes.sum(axis=1))
        self._stiffness = slopes.T @ (self._weights[:, None] * slopes)

        self.edges = edges
        self._halves = np.diff(edges) / 2
        self._indices = _DEGREE * np.arange(len(edges) - 1)[:, None] + np.arange(_DEGREE + 1)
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
