import numpy as np
import pytest
from scipy import sparse

from fem.solver.band import Band


def test_a_shuffled_saddle_point_matrix_is_solved_as_a_narrow_band():
    rng, size = np.random.default_rng(0), 300
    offsets = range(-3, 4)
    dense = sparse.diags_array([rng.normal(size=size - abs(k)) for k in offsets], offsets=offsets)
    dense = dense.toarray()
    dense[range(0, size, 3), range(0, size, 3)] = 0  # as the pressures of an undrained step
    order = rng.permutation(size)
    matrix, wanted = sparse.csc_array(dense[np.ix_(order, order)]), rng.normal(size=size)
    band = Band.of(matrix)
    assert band.width <= 6
    assert band.factor(matrix.data, 1e-12).solve(matrix @ wanted) == pytest.approx(wanted, abs=1e-7)


def test_a_singular_matrix_gives_a_finite_answer():
    matrix = sparse.csc_array(np.ones((2, 2)))
    solution = Band.of(matrix).factor(matrix.data, 1e-12).solve(np.ones(2))
    assert matrix @ solution == pytest.approx([1, 1])


def test_a_wide_matrix_has_no_band():
    assert Band.of(sparse.csc_array(np.ones((60, 60)))) is None
