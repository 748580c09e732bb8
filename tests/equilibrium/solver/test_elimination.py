import numpy as np
import pytest

from shockeq.equilibrium.solver.elimination import (
    eliminate,
    solve_linear,
    solve_symmetric,
)


@pytest.mark.parametrize("size", [1, 2, 7])
def test_both_forms_agree_with_lapack(size):
    rng = np.random.default_rng(size)
    factor, right = rng.normal(size=(5, size, size)), rng.normal(size=(5, size, 3))
    matrix = factor @ factor.swapaxes(1, 2) + np.eye(size)
    expected = np.moveaxis(np.linalg.solve(matrix, right), 0, -1)
    matrix, right = np.moveaxis(matrix, 0, -1), np.moveaxis(right, 0, -1)
    np.testing.assert_allclose(solve_linear(matrix.copy(), right.copy()), expected)
    # Far below the least pivot, which is measured against the scales.
    triangle, scales = (
        -1e-100 * matrix[np.triu_indices(size)],
        np.full((size, 5), -1e-100),
    )
    np.testing.assert_allclose(
        solve_symmetric(triangle, -1e-100 * right[:, 0], scales), expected[:, 0]
    )


def test_one_system_alone_is_solved_as_it_is_among_many():
    """Also where a pivot is negative or zero, and is replaced."""
    rng = np.random.default_rng(1)
    matrix, right = rng.normal(size=(4, 4, 50)), rng.normal(size=(4, 2, 50))
    matrix += 8 * np.eye(4)[..., None]
    matrix[3, 3, 0], matrix[1, 2, 1], matrix[3, 3, 2] = 0.0, np.nan, -8.0
    many = solve_linear(matrix, right)
    for point in range(6):
        one = solve_linear(matrix[..., [point]], right[..., [point]])
        np.testing.assert_allclose(one[..., 0], many[..., point], 1e-8)


def test_eliminating_some_unknowns_leaves_their_schur_complement():
    rng = np.random.default_rng(2)
    matrices = rng.normal(size=(9, 6, 6)) + 8 * np.eye(6)
    matrices[0, 2, 2] = -8.0
    rows = matrices.transpose(1, 2, 0).copy()
    assert eliminate(rows, 4).tolist() == [False] + [True] * 8
    expected = np.linalg.inv(np.linalg.inv(matrices[1:])[:, 4:, 4:])
    np.testing.assert_allclose(rows[4:, 4:, 1:].transpose(2, 0, 1), expected, 1e-10)
