import numpy as np
import pytest
from numpy.testing import assert_allclose

from lifeest.numerics.roots import determinant, find_root, invert, newton_maximum

WANTED = np.array([1e-200, 1e-3, 1.0, 7.0, 1e250])


@pytest.mark.parametrize("with_slopes", [False, True])
def test_roots_far_from_the_start_and_next_to_an_overflow(with_slopes):
    def function(x, columns):
        value = np.exp(x) - WANTED[columns]
        return (value, np.exp(x)) if with_slopes else value

    assert_allclose(find_root(function, np.zeros(5)), np.log(WANTED), atol=1e-10)


def test_a_function_on_which_plain_newton_diverges():
    root = find_root(lambda x, _: (np.arctan(x - 30), 1 / (1 + (x - 30) ** 2)), np.zeros(1))
    assert_allclose(root, 30)


def test_a_jump_is_found_by_bisection():
    assert_allclose(find_root(lambda x, _: np.where(x < np.pi, -1.0, 1.0), np.zeros(1)), np.pi)


def test_missing_roots_are_marked_and_do_not_spoil_their_neighbours():
    shifts = np.array([2, 0.5, -2, np.nan])
    roots = find_root(lambda x, c: np.tanh(x) - shifts[c], np.zeros(4), limit=100)
    assert_allclose(roots, [np.inf, np.arctanh(0.5), -np.inf, np.nan])


@pytest.mark.parametrize("size", [1, 2])
def test_small_matrices_agree_with_numpy(size):
    factors = np.random.default_rng(0).normal(size=(9, size, size))
    matrices = factors @ factors.transpose(0, 2, 1)
    stacked = matrices.transpose(1, 2, 0)
    assert_allclose(invert(stacked).transpose(2, 0, 1), np.linalg.inv(matrices))
    assert_allclose(determinant(stacked), np.linalg.det(matrices))


def test_newton_finds_a_maximum_and_refuses_a_minimum():
    sign = np.array([1.0, -1.0])

    def slopes(point, columns):  # of ±(5x - e^x)
        return sign[columns] * (5 - np.exp(point)), (sign[columns] * np.exp(point))[None]

    top, inverse = newton_maximum(slopes, np.zeros((1, 2)), np.arange(2))
    assert_allclose(top[0], [np.log(5), np.nan])
    assert_allclose(inverse[0, 0], [1 / 5, np.nan], rtol=1e-6)
