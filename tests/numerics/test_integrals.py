import numpy as np
from numpy.testing import assert_allclose
from scipy.special import gammaln

from lifeest.numerics.peaks import log_area
from lifeest.numerics.quadrature import exponential_rule, integrate_panels


def test_exponential_rule_handles_a_singularity_at_zero():
    nodes, weights = exponential_rule(0.1)
    means = [weights @ f for f in (nodes, nodes**2, np.log(nodes), np.exp(-nodes))]
    assert_allclose(means, [1, 2, -np.euler_gamma, 0.5], rtol=1e-9)


def test_panels_find_kinks_and_jumps_that_they_were_not_told_of():
    def functions(x):
        return np.array([np.exp(x), np.abs(x - 0.3), x > 1 / np.pi])

    areas = integrate_panels(functions, np.array([0.0, 1.0]))
    assert_allclose(areas, [np.e - 1, 0.29, 1 - 1 / np.pi], rtol=1e-8)


def test_peaks_of_very_different_widths_give_the_gamma_function():
    shapes = np.array([0.02, 0.5, 3, 400, 1e7])
    areas = log_area(lambda x, c: shapes[c] * x - np.exp(x), np.zeros(5), 1.0)
    assert_allclose(areas, gammaln(shapes), rtol=1e-12, atol=1e-7)


def test_a_divergent_integral_is_not_given_a_value():
    area = log_area(lambda x, _: -0.25 * np.log1p(x**2), np.ones(1), 1.0)
    assert not np.isfinite(area[0])
