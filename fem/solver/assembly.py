"""Scattering local arrays into global vectors and into a sparse matrix of fixed pattern."""

import copy
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints


def scatter(dofs: Ints, local: Floats, size: int) -> Floats:
    """Sum local vectors (k, a) into a vector (size,)."""
    return np.bincount(dofs.ravel(), local.ravel(), size).astype(float, copy=False)


class Pattern:
    """Where the entries of blocks of local matrices go in the matrix of the free unknowns."""

    def __init__(self, blocks: Sequence[tuple[Ints, Ints]], free: Bools) -> None:
        """Each block is its rows (k, a) and columns (k, b), as indices into all unknowns."""
        self.size = size = int(free.sum())
        number = np.where(free, np.cumsum(free, dtype=np.int64) - 1, -1)
        discarded = size * size
        keys = [np.arange(size, dtype=np.int64) * (size + 1), np.array([discarded])]
        for block_rows, block_columns in blocks:
            rows, columns = number[block_rows][:, :, None], number[block_columns][:, None, :]
            keys.append(np.where((rows < 0) | (columns < 0), discarded, columns * size + rows))
        entries, places = np.unique(np.concatenate(keys, axis=None), return_inverse=True)
        self.diagonal, _, *self._places = np.split(places, np.cumsum([k.size for k in keys[:-1]]))
        indices = (entries[:-1] % size).astype(np.int32)
        starts = np.searchsorted(entries, np.arange(size + 1) * size).astype(np.int32)
        self.empty = sparse.csc_array((np.zeros(len(indices)), indices, starts), (size, size))
        self.empty.has_canonical_format = True

    def matrix(self, blocks: Sequence[Floats]) -> sparse.csc_array:
        """The matrix from local matrices (k, a, b), one array for each block of the pattern."""
        data = np.zeros(len(self.empty.data) + 1)
        for places, local in zip(self._places, blocks, strict=True):
            np.add.at(data, places, local.ravel())
        matrix = copy.copy(self.empty)  # the constructor would check the pattern again
        matrix.data = data[:-1]
        return matrix
