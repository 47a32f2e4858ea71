"""LAPACK's band factorisation, which on a column of soil is ten times faster than a sparse one."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem.arrays import Floats, Ints

_WIDEST = 40  # up to here a factorisation costs less than the iterations that it saves
_MOST_UNKNOWNS = 20_000  # a larger matrix is seldom narrow, and finding out takes time


@dataclass(frozen=True)
class Band:
    """A sparsity pattern, reordered so that its entries lie within `width` of the diagonal."""

    order: Ints  # (n,) the unknown at each place
    width: int
    entries: Ints  # where each stored entry goes in LAPACK's array (n, 3 width + 1)

    @classmethod
    def of(cls, matrix: sparse.csc_array) -> Self | None:
        """None if the band is too wide to pay."""
        size = matrix.shape[0]
        if size > _MOST_UNKNOWNS:
            return None
        pattern = (np.ones(len(matrix.data)), matrix.indices, matrix.indptr)
        order = reverse_cuthill_mckee(sparse.csc_array(pattern, matrix.shape))
        place = np.argsort(order)
        rows, columns = place[matrix.indices], np.repeat(place, np.diff(matrix.indptr))
        width = int(np.abs(rows - columns).max())
        entries = columns * (3 * width + 1) + 2 * width + rows - columns
        return cls(order.astype(np.intp), width, entries) if width <= _WIDEST else None

    def factor(self, data: Floats, least_pivot: float) -> "BandFactor":
        """Of the matrix with these stored entries. Smaller pivots are raised to the least."""
        band = np.zeros((len(self.order), 3 * self.width + 1))
        band.ravel()[self.entries] = data
        factors, swaps, _ = lapack.dgbtrf(band.T, self.width, self.width, overwrite_ab=True)
        pivots = factors[2 * self.width]
        pivots[np.abs(pivots) < least_pivot] = least_pivot
        return BandFactor(self, factors, swaps)


@dataclass(frozen=True)
class BandFactor:
    band: Band
    factors: Floats
    swaps: Ints

    def solve(self, rhs: Floats) -> Floats:
        order, width, solution = self.band.order, self.band.width, np.empty_like(rhs)
        solution[order] = lapack.dgbtrs(self.factors, width, width, rhs[order], self.swaps)[0]
        return solution
