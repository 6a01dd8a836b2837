"""`simulate` never sorts, so we compare it with tests built by sorting raw lifetimes."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import lifeest as le

SIZE = 20_000
X, Y = le.GeneralizedExponential(shape=1.7, rate=0.5), le.Weibull(shape=0.8, scale=3)


def lifetimes(m, n):
    rng = np.random.default_rng(0)
    x = stats.exponweib(1.7, 1, scale=2).rvs((m, SIZE), random_state=rng)
    return x, 3 * rng.weibull(0.8, (n, SIZE))


def assert_same_law(batch, lives, stop):
    # Rounded, so that totals which differ only in their order of addition are ties.
    totals = batch.total_time.round(9), np.minimum(lives, stop).sum(axis=0).round(9)
    assert stats.ks_2samp(*totals).pvalue > 1e-3
    assert stats.ks_2samp(batch.failures, (lives <= stop).sum(axis=0)).pvalue > 1e-3
    assert_array_equal(batch.n, len(lives))


def test_type_ii():
    x, _ = lifetimes(9, 0)
    assert_same_law(le.simulate(X, le.TypeII(9, 4), size=SIZE, rng=1), x, np.sort(x, axis=0)[3])


@pytest.mark.parametrize("stop", [0.2, 2, 9])
def test_type_i(stop):
    assert_same_law(le.simulate(X, le.TypeI(6, stop), size=SIZE, rng=2), lifetimes(6, 0)[0], stop)


@pytest.mark.parametrize("r", [1, 5, 9, 11])
def test_joint_type_ii(r):
    x, y = lifetimes(4, 7)
    stop = np.sort(np.r_[x, y], axis=0)[r - 1]
    batch = le.simulate((X, Y), le.JointTypeII(4, 7, r), size=SIZE, rng=3)
    assert_same_law(batch.x, x, stop)
    assert_same_law(batch.y, y, stop)
    assert_array_equal(batch.x.failures + batch.y.failures, r)
    assert batch[0].plan == le.JointTypeII(4, 7, r)


def test_repair_gives_a_poisson_count():
    counts = le.simulate(Y, le.TypeIWithRepair(5, 3), size=SIZE, rng=4).failures
    assert counts.mean() == pytest.approx(5, abs=0.06)
    assert counts.var() == pytest.approx(5, abs=0.2)


def test_a_seed_fixes_the_result_and_members_match_the_batch():
    first, second = (le.simulate(X, le.TypeI(6, 2), size=40, rng=5) for _ in range(2))
    assert [test.total_time for test in first] == pytest.approx(second.total_time)
    assert first[3].plan == le.TypeI(6, 2)


@pytest.mark.parametrize(
    ("model", "plan", "message"),
    [
        (le.Weibull(shape=2), le.TypeII(5, 2), "needs a value"),
        (le.Weibull, le.TypeII(5, 2), "must be a model"),
        (X, 20, "must be a plan"),
        (le.Exponential(rate=[1, 2]), le.TypeII(5, 2), "one value for each"),
        ((X, Y, X), le.TypeII(5, 2), "a pair"),
    ],
)
def test_bad_input_is_named(model, plan, message):
    with pytest.raises(le.DataError, match=message):
        le.simulate(model, plan, size=3, rng=0)
