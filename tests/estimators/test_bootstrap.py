import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifeest as le

TEST = le.LifeTest.type_ii([31, 77, 102, 168, 205], n=9)
RATIOS = stats.gamma.ppf([0.025, 0.975], 5) / 5  # of the estimated mean to the true mean


@pytest.mark.parametrize(
    ("method", "factors"),
    [
        ("percentile", RATIOS),
        ("bootstrap-t", 1 / RATIOS[::-1]),
        ("bootstrap-t-reflected", 2 - 1 / RATIOS),
    ],
)
def test_each_bootstrap_tends_to_its_known_limit(method, factors):
    fit = le.fit(TEST, le.Exponential())
    interval = fit.confidence_interval("mean", method=method, resamples=200_000, rng=1)
    assert_allclose(list(interval), factors * TEST.total_time / 5, rtol=0.025)
    assert (interval.method, interval.failed_resamples) == (method, 0)


def test_resamples_without_an_estimate_are_counted():
    fit = le.fit(le.LifeTest.type_i([2], n=10, stop=3), le.Exponential())
    interval = fit.confidence_interval("rate", method="percentile", resamples=20_000, rng=1)
    assert interval.failed_resamples / 20_000 == pytest.approx(np.exp(-30 / 29), abs=0.012)


def test_one_group_of_a_joint_test_is_resampled_under_the_joint_plan():
    data = le.TwoSamples.joint_type_ii([1, 2, 4, 5, 7, 9], [0, 1, 0, 0, 1, 1], m=6, n=5)
    family = le.GeneralizedExponential()
    fit = le.fit(data, family)
    again = le.fit(le.simulate((fit.x.model, fit.y.model), data.plan, size=2000, rng=3), family)
    for part, refits, target in [
        (fit.x, again.x, "shape"),
        (fit.y, again.y, "rate"),
        (fit, again, le.StressStrength()),
    ]:
        interval = part.confidence_interval(target, method="percentile", resamples=2000, rng=3)
        draws = refits.estimate(target)
        assert_allclose(
            list(interval), np.nanquantile(draws, [0.025, 0.975], method="inverted_cdf"), rtol=1e-3
        )
        assert interval.failed_resamples == np.isnan(draws).sum()


def test_each_test_of_a_batch_is_resampled_from_its_own_fit():
    batch = le.simulate(le.Exponential(rate=[1, 1e3, 1e-3]), le.TypeII(9, 5), size=3, rng=1)
    fits = le.fit(batch, le.Exponential())
    interval = fits.confidence_interval("mean", method="percentile", resamples=50_000, rng=2)
    assert_allclose(list(interval), np.outer(RATIOS, batch.total_time / 5), rtol=0.03)


def test_a_test_with_no_plan_cannot_be_repeated():
    fit = le.fit(le.LifeTest([1, 2, 3], [1, 0, 1]), le.Exponential())
    with pytest.raises(le.DataError, match="this test has none"):
        fit.confidence_interval("mean", method="percentile", rng=1)
