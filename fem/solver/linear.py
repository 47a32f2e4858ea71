"""Linear solves that factorise seldom: an old factorisation preconditions the current matrix."""

from typing import Any

import numpy as np
import rslab
from scipy import sparse

from fem.arrays import Floats, Ints

# More iterations than these on an old factorisation cost more than a new one would.
_OLD_ITERATIONS = 6
_FRESH_ITERATIONS = 20
_SMALL_SYSTEM = 3000
_PRESSURE_SHIFT = 1e-7
_PIVOT_FLOOR = 1e-12


class LinearSolver:
    """Solves a sequence of systems that share one sparsity pattern."""

    def __init__(self, diagonal: Ints) -> None:
        self.factorizations = 0
        self._diagonal = diagonal
        self._analysis: Any = None
        self._factor: Any = None
        self._scale = np.empty(0)

    def forget(self) -> None:
        self.factorizations, self._factor = 0, None

    def solve(
        self, matrix: sparse.csc_array, rhs: Floats, weights: Floats, storage: Floats, goal: float
    ) -> Floats:
        """An x with |weights (rhs - matrix x)| <= goal, or the nearest that can be had.

        `storage` is each pressure unknown's elastic storage, and zero for displacements. A little
        of it goes on the factorised copy, whose pressure diagonal vanishes in an undrained step.
        """
        solution = np.zeros_like(rhs)
        if self._factor is not None:
            limit = _OLD_ITERATIONS if len(rhs) > _SMALL_SYSTEM else 1
            solution, reached = self._iterate(matrix, rhs, weights, goal, limit)
            if reached:
                return solution
            rhs = rhs - matrix @ solution
        self._factorise(matrix, storage)
        return solution + self._iterate(matrix, rhs, weights, goal, _FRESH_ITERATIONS)[0]

    def _factorise(self, matrix: sparse.csc_array, storage: Floats) -> None:
        self._factor = None
        copy = matrix.copy()
        size = np.abs(copy.data[self._diagonal]) + storage
        self._scale = 1 / np.sqrt(np.where(size > 0, size, 1))
        copy.data[self._diagonal] -= _PRESSURE_SHIFT * storage
        copy.data *= self._scale[copy.indices] * np.repeat(self._scale, np.diff(copy.indptr))
        if self._analysis is None:
            self._analysis = rslab.analyze(
                copy,
                path="lu",
                threads=1,
                matching=False,
                scaling="identity",
                pivot_threshold=1e-4,
                preconditioner=_PIVOT_FLOOR,
            )
        self._factor = self._analysis.factor(copy.data)
        self.factorizations += 1

    def _iterate(
        self, matrix: sparse.csc_array, rhs: Floats, weights: Floats, goal: float, limit: int
    ) -> tuple[Floats, bool]:
        """Generalised conjugate residuals.

        SciPy's GMRES spends two more triangular solves a call, where one to four do the work.
        """
        solution, residual = np.zeros_like(rhs), weights * rhs
        searched: list[tuple[Floats, Floats]] = []
        for _ in range(limit):
            direction = self._scale * self._factor.solve(self._scale * residual / weights)
            image = weights * (matrix @ direction)
            for old_direction, old_image in searched:
                overlap = image @ old_image
                direction -= overlap * old_direction
                image -= overlap * old_image
            length = np.linalg.norm(image)
            if not 0 < length < np.inf:
                break
            direction, image = direction / length, image / length
            searched.append((direction, image))
            amount = residual @ image
            solution += amount * direction
            residual -= amount * image
            if np.linalg.norm(residual) <= goal:
                return solution, True
        return solution, False
