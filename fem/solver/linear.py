"""Linear solves that factorise seldom: an old factorisation preconditions the current matrix."""

import math
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
import rslab
from scipy import sparse

from fem.arrays import Floats
from fem.solver.assembly import Pattern
from fem.solver.band import Band

# More iterations than these on an old factorisation cost more than a new one would.
_OLD_ITERATIONS = 6
_SINGLE_ITERATIONS = 2
_FRESH_ITERATIONS = 20
_SMALL_SYSTEM = 1000  # a factorisation costs no more than a few iterations
_PRESSURE_SHIFT = 1e-7
_PIVOT_FLOOR = 1e-12

Scaling = Callable[[Floats], Floats]  # linear; the length of its result measures a residual
# A rough factorisation is in single precision, whose solves move half the memory.
Factors = Literal["general", "symmetric", "rough"]


def length(vector: Floats) -> float:
    """The Euclidean norm, without the overhead of NumPy's."""
    return math.sqrt(vector @ vector)


class LinearSolver:
    """Solves a sequence of systems that share one sparsity pattern."""

    def __init__(self, pattern: Pattern, factors: Factors = "general") -> None:
        self._diagonal, self._factors = pattern.diagonal, factors
        self._rows, self._counts = pattern.empty.indices, np.diff(pattern.empty.indptr)
        self._band = Band.of(pattern.empty)
        self._is_small = pattern.size < _SMALL_SYSTEM or self._band is not None
        self._analysis: Any = None
        self._scale = np.empty(0)
        self.forget()

    def forget(self) -> None:
        """Drop the factorisation and all that earlier solves have shown."""
        self.factorizations = 0
        self._factor: Any = None
        self._factorised: sparse.csc_array | None = None  # kept only where a band makes it small
        self._single = self._factors == "rough" and not self._is_small

    def solve(
        self, matrix: sparse.csc_array, rhs: Floats, scaled: Scaling, storage: Floats, goal: float
    ) -> Floats:
        """An x with |scaled(rhs - matrix x)| <= goal, or the nearest that can be had.

        `storage` is each pressure unknown's elastic storage, and zero for displacements. A little
        of it goes on the factorised copy, whose pressure diagonal vanishes in an undrained step.
        """
        if self._band:
            if matrix is not self._factorised:
                self._factor = self._band.factor(self._balanced(matrix, storage), _PIVOT_FLOOR)
                self._factorised = matrix
                self.factorizations += 1
            return self._iterate(matrix, rhs, scaled, goal, _FRESH_ITERATIONS)[0]

        solution = np.zeros_like(rhs)

        def improve(limit: int) -> bool:
            residual = rhs - matrix @ solution if solution.any() else rhs
            correction, reached = self._iterate(matrix, residual, scaled, goal, limit)
            solution[:] += correction
            return reached

        if self._factor is not None and improve(2 if self._is_small else _OLD_ITERATIONS):
            return solution
        if self._single:
            self._factorise(matrix, storage)
            if improve(_SINGLE_ITERATIONS):
                return solution
            self._single = False  # these matrices are too ill-conditioned for it
        self._factorise(matrix, storage)
        improve(_FRESH_ITERATIONS)
        return solution

    def _balanced(self, matrix: sparse.csc_array, storage: Floats) -> Floats:
        """The entries of the copy to factorise, scaled to a unit diagonal. Keeps that scale."""
        size = np.abs(matrix.data[self._diagonal]) + storage
        self._scale = 1 / np.sqrt(np.where(size > 0, size, 1))
        data: Floats = matrix.data.copy()
        data[self._diagonal] -= _PRESSURE_SHIFT * storage
        data *= self._scale.take(self._rows)
        data *= np.repeat(self._scale, self._counts)
        return data

    def _factorise(self, matrix: sparse.csc_array, storage: Floats) -> None:
        self._factor = None
        data = self._balanced(matrix, storage)
        symmetric = self._factors == "symmetric"
        if symmetric or self._analysis is None:
            copy = sparse.csc_array((data, matrix.indices, matrix.indptr), matrix.shape)
        if self._analysis is None:
            settings: dict[str, Any] = {"path": "lu", "matching": False, "pivot_threshold": 1e-4}
            self._analysis = rslab.analyze(
                copy,
                threads=1,
                scaling="identity",
                preconditioner=_PIVOT_FLOOR,
                **({"path": "ldlt"} if symmetric else settings),
            )
        precision = {"factor_dtype": "float32"} if self._single else {}
        self._factor = self._analysis.factor(copy if symmetric else data, **precision)
        self.factorizations += 1

    def _iterate(
        self, matrix: sparse.csc_array, rhs: Floats, scaled: Scaling, goal: float, limit: int
    ) -> tuple[Floats, bool]:
        """Generalised conjugate residuals.

        SciPy's GMRES spends two more triangular solves a call, where one to four do the work.
        """
        solution, residual = np.zeros_like(rhs), rhs.copy()
        searched: list[tuple[Floats, Floats, Floats]] = []
        scaled_residual = scaled(residual)
        size = length(scaled_residual)
        for remaining in reversed(range(limit)):
            direction = self._scale * self._factor.solve(self._scale * residual)
            image = matrix @ direction
            scaled_image = scaled(image)
            for old_direction, old_image, old_scaled in searched:
                overlap = scaled_image @ old_scaled
                direction -= overlap * old_direction
                image -= overlap * old_image
                scaled_image -= overlap * old_scaled
            norm = length(scaled_image)
            if not 0 < norm < np.inf:
                break
            searched.append((direction / norm, image / norm, scaled_image / norm))
            amount = scaled_residual @ scaled_image / norm**2
            solution += amount * direction
            residual -= amount * image
            scaled_residual = scaled(residual)
            before, size = size, length(scaled_residual)
            if size <= goal:
                return solution, True
            if len(searched) > 1 and size * (size / before) ** (2 * remaining) > goal:
                break  # even at twice the present rate it would not get there
        return solution, False
