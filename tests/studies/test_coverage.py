import numpy as np
import pytest
from scipy import stats

import lifeest as le

TRUTH, PLAN = le.Exponential(rate=2), le.TypeII(n=10, r=5)
S = stats.gamma(5)  # the law of rate × total time on test


def study(methods, truth=TRUTH, plan=PLAN, target="rate", **options):
    return le.coverage_study(
        methods, truth, plan, target, **{"replicates": 500, "rng": 2} | options
    )


def test_coverage_and_length_agree_with_the_gamma_law():
    found = study(["default", "wald"], replicates=20_000, level=0.9)
    exact, wald, z = found["default"], found["wald"], stats.norm.ppf(0.95)
    assert abs(exact.coverage - 0.9) < 4 * exact.coverage_se
    assert exact.coverage_se == pytest.approx(np.sqrt(0.09 / 20_000), rel=0.05)
    assert abs(exact.length - np.ptp(S.ppf([0.05, 0.95])) * 2 / 4) < 4 * exact.length_se
    assert wald.too_low == pytest.approx(S.sf(5 + z * 5**0.5), abs=0.007)
    assert wald.too_high == pytest.approx(S.cdf(5 - z * 5**0.5), abs=0.003)
    assert wald.median_length == pytest.approx(2 * z * 5**0.5 * 2 / S.median(), rel=0.02)
    assert exact.failed_resamples is None


def test_bootstraps_agree_with_their_limits_for_many_resamples():
    found = study(["percentile", "bootstrap-t"], replicates=2000, resamples=400)
    low, high = S.ppf([0.025, 0.975])
    for method, expected in (
        ("percentile", S.cdf(25 / low) - S.cdf(25 / high)),
        ("bootstrap-t", 0.95),
    ):
        assert abs(found[method].coverage - expected) < 4 * found[method].coverage_se


def test_a_method_of_ones_own_sees_the_same_tests():
    def mine(tests, target):
        return le.fit(tests, le.Exponential()).confidence_interval(target, method="wald")

    found = study({"mine": mine, "built in": "wald"})
    np.testing.assert_array_equal(found["mine"].high, found["built in"].high)


def test_a_known_parameter_stays_known():
    found = study("exact", le.Weibull(shape=2, scale=3), target="scale", model=le.Weibull(shape=2))
    assert abs(found["exact"].coverage - 0.95) < 4 * found["exact"].coverage_se


def test_failures_are_counted_in_a_joint_test_with_several_targets():
    targets = {"x": ("x", "mean"), "R": le.StressStrength()}
    found = study(
        ["wald", "percentile"], (TRUTH, TRUTH), le.JointTypeII(4, 4, 3), targets, resamples=40
    )
    none_of_x = 4 / 8 * 3 / 7 * 2 / 6
    assert found["wald", "x"].no_estimate / 500 == pytest.approx(none_of_x, abs=0.04)
    assert found["wald", "R"].no_estimate / 500 == pytest.approx(2 * none_of_x, abs=0.05)
    assert found["percentile", "R"].failed_resamples > found["percentile", "x"].failed_resamples > 0
    assert "resamples with no estimate" in repr(found)


@pytest.mark.parametrize(
    ("methods", "options", "cause"),
    [
        (["guess"], {}, "no interval method"),
        ([], {}, "methods must be"),
        ([print], {}, "methods must be"),
        ({"mine": lambda t, _: t.total_time}, {}, "pair of arrays"),
        ({"mine": lambda t, _: (t.total_time, -t.total_time)}, {}, "above its upper"),
        (["wald"], {"level": 95}, "level"),
        (["wald"], {"target": {}}, "empty"),
        (["percentile"], {"resamples": 10}, "at least 40"),
    ],
)
def test_bad_input_names_its_cause(methods, options, cause):
    with pytest.raises(le.DataError, match=cause):
        study(methods, **options)
