import mpmath as mp
import numpy as np
import pytest

from lifeest.numerics.logs import capped_exp, log_one_minus_exp, log_reflect, quick_reflect, reflect


def exact_reflect(t):
    return -mp.log(-mp.expm1(-t)) if t < 1 else -mp.log1p(-mp.exp(-t))


@pytest.mark.parametrize("t", [1e-300, 1e-17, 1e-3, 0.7, 5, 40, 650])
def test_reflect_keeps_its_digits_and_is_its_own_inverse(t):
    assert reflect(t) == pytest.approx(float(exact_reflect(mp.mpf(t))), rel=1e-13, abs=0)
    assert reflect(reflect(t)) == pytest.approx(t, rel=1e-12, abs=0)


@pytest.mark.parametrize("log_t", [-5000, -41, -39, -1, 0, 3, 5.8, 20])
def test_log_forms_reach_beyond_the_range_of_a_float(log_t):
    exact = exact_reflect(mp.exp(log_t))
    assert log_one_minus_exp(log_t) == pytest.approx(-float(exact), rel=1e-12, abs=0)
    assert log_reflect(log_t) == pytest.approx(float(mp.log(exact)), rel=1e-12)


def test_a_weight_of_zero_cancels_a_capped_exponential():
    assert 0 * capped_exp(1e6) == 0
    assert capped_exp(3.0) == np.exp(3.0)


def test_the_quick_form_keeps_twelve_digits():
    t = np.r_[0, np.geomspace(1e-20, 700, 4998), np.inf].reshape(2, -1)
    np.testing.assert_allclose(quick_reflect(t), reflect(t), rtol=1e-12)
