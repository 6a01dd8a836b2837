"""Saxena's estimator against hand values, mpmath, quadrature and raw simulated lifetimes."""

import mpmath
import numpy as np
import pytest
from scipy import stats

import lifeest as le

MODEL = le.Exponential()
RULE = le.Saxena(interval=(410, 520), p=2, q=1.05)


def shrunk(data, *, guess=450, rule=RULE, **options):
    return le.shrink(data, MODEL, "mean", guess=guess, rule=rule, **options)


def formulas(r, p, q=1.0):
    return le.Saxena(interval=(1, 4), p=p, q=q).formulas(r)


@pytest.mark.parametrize("test", [[1, 5, 9, 13], le.LifeTest.type_ii([1, 3, 4, 5], n=7)])
def test_by_hand(test):
    # Both have r = 4 and S = 28. The prior has s.d. 1/8, so a = 16, b = 32 and θ_B = 60 / 20.
    result = shrunk(test, guess=2, rule=le.Saxena(interval=(1, 4), p=1, q=2))
    assert (result.base, result.weight, result.estimate) == pytest.approx((7, 0.5, 6.5))
    assert result.details == pytest.approx(
        {"prior_shape": 16, "prior_rate": 32, "bayes_estimate": 3, "ratio_estimate": 9 / 28}
    )


@pytest.mark.parametrize("guess", [411, 450, 465, 519])
def test_the_prior_has_the_guessed_mean_and_six_deviations_in_the_interval(guess):
    a, b = RULE.prior(guess)
    prior = stats.gamma(a, scale=1 / b)
    assert (prior.mean(), 6 * prior.std()) == pytest.approx((1 / guess, 1 / 410 - 1 / 520))


@pytest.mark.parametrize(("r", "p"), [(1, 0.3), (10, 2), (10, -0.5), (3, -40), (5000, 1.5)])
def test_the_weight_agrees_with_mpmath(r, p):
    exact = mpmath.gamma(r - p) / mpmath.gamma(r - 2 * p) / mpmath.mpf(r) ** p
    assert formulas(r, p).weight == pytest.approx(float(exact), rel=1e-9)


@pytest.mark.parametrize("r", [1, 2, 10, 200])
def test_exactly_the_admissible_p_are_accepted(r):
    ranges = le.Saxena.admissible_p(r)
    edge = ranges[0][1]
    for p in [*np.linspace(-6.005, 6.005, 120), edge - 1e-4, edge + 1e-4, r / 2]:
        proper = p < r / 2 and mpmath.rf(r - 2 * p, p) < mpmath.mpf(r) ** p
        assert any(low < p < high for low, high in ranges) == proper
        if proper:
            assert 0 < formulas(r, p).weight < 1
        else:
            with pytest.raises(le.DataError, match="Choose p below"):
                formulas(r, p)


@pytest.mark.parametrize("ratio", [0.4, 1.0, 1.7])
def test_bias_and_mse_for_a_fixed_origin_agree_with_quadrature(ratio):
    theory, law = RULE.formulas(10), stats.gamma(10, scale=0.1)

    def error(average):
        return 0.42 * average + 0.58 * 1.05 * ratio - 1

    assert theory.relative_bias(ratio) == pytest.approx(law.expect(error))
    mse = law.expect(lambda average: error(average) ** 2)
    assert theory.relative_mse(ratio) == pytest.approx(mse)
    assert theory.pre(ratio) == pytest.approx(100 / 11 / mse)
    assert theory.pre(ratio, over="umvue") == pytest.approx(100 / 10 / mse)


@pytest.mark.parametrize("over", ["minimum-mse", "umvue"])
def test_the_efficiency_is_100_at_the_ends_of_each_range(over):
    theory = RULE.formulas(10)
    assert theory.pre(theory.ratio_range(over=over), over=over) == pytest.approx(100)
    means = np.array(theory.mean_range(450, over=over))
    assert means[0] < means[1] and theory.pre(450 / means, over=over) == pytest.approx(100)
    for q in theory.q_range(0.9, over=over):
        assert formulas(10, 2, q).pre(0.9, over=over) == pytest.approx(100)


@pytest.mark.parametrize("r", [1, 2, 7, 30, 200, 2000])
def test_at_p_minus_one_the_range_reaches_zero(r):
    assert formulas(r, -1).q_range(0.5) == (0, pytest.approx(4, rel=1e-4))
    assert formulas(r, -1).mean_range(3) == (pytest.approx(1.5, rel=1e-4), np.inf)


def test_a_weight_near_one_never_beats_the_minimum_mse_estimate():
    theory = formulas(10, 0.25)
    assert theory.pre(1) < 100 and theory.mean_range(450, over="umvue")[1] == np.inf
    with pytest.raises(le.NoEstimateError, match="there is no range"):
        theory.ratio_range()


def test_the_true_mse_agrees_with_censored_raw_lifetimes():
    rule, size = le.Saxena(interval=(200, 1000), p=1.5, q=0.9), 100_000
    lives = np.sort(np.random.default_rng(1).exponential(300, (size, 12)))
    total = np.minimum(lives, lives[:, [5]]).sum(axis=1)
    weight, (a, b) = rule.formulas(6).weight, rule.prior(450)
    loss = (weight * total / 6 + (1 - weight) * 0.9 * (b + total) / (a + 6) - 300) ** 2
    assert abs(rule.true_mse(300, guess=450, r=6) - loss.mean()) < 4 * loss.std() / size**0.5


def test_the_true_mse_is_the_exact_risk_of_shrink():
    means = np.array([100, 450, 2000])
    truth = le.Exponential(rate=1 / means)
    exact = le.exact_risk(lambda tests: shrunk(tests).estimate, truth, le.TypeII(15, 10), "mean")
    assert RULE.true_mse(means, guess=450, r=10) == pytest.approx(exact.risk, rel=1e-6)


@pytest.mark.parametrize("unit", [1e-200, 1 / 3600, 1e200])
def test_units_and_row_order_do_not_matter(unit):
    times = le.datasets.tubes().times
    rule = le.Saxena(interval=(410 * unit, 520 * unit), p=2, q=1.05)
    scaled = shrunk(times[::-1] * unit, guess=450 * unit, rule=rule)
    assert scaled.estimate / unit == pytest.approx(shrunk(times).estimate)


def test_a_batch_equals_its_members():
    batch = le.simulate(le.Exponential(rate=0.002), le.TypeII(9, 6), size=5, rng=1)
    assert shrunk(batch).estimate == pytest.approx([shrunk(batch[i]).estimate for i in range(5)])


def test_one_failure_gives_no_estimate_of_the_ratio():
    result = shrunk([300], rule=le.Saxena(interval=(410, 520), p=-1))
    assert result.weight == pytest.approx(0.5) and "ratio_estimate" not in result.details


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"interval": (520, 410)}, "low < high"),
        ({"interval": (0, 520)}, "low < high"),
        ({"interval": (1, 2, 3)}, "low < high"),
        ({"interval": (410, np.inf)}, "finite"),
        ({"interval": 450}, "flat list"),
        ({"p": 0}, "all the weight"),
        ({"p": np.nan}, "p must be a finite"),
        ({"q": 0}, "q must be positive"),
    ],
)
def test_bad_settings_are_refused(options, cause):
    with pytest.raises(le.DataError, match=cause):
        le.Saxena(**{"interval": (410, 520), "p": 2} | options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda t: shrunk(t, guess=410), "inside the interval"),
        (lambda t: shrunk(t, base="minimum-mse"), "leave out base"),
        (lambda t: shrunk(t.stopped_at_failure(4)), "between 0 and 2"),
        (lambda t: shrunk(le.LifeTest.type_i(t.times, n=12, stop=700)), "Type II"),
        (lambda t: shrunk(le.FailureCount(9, n=10, stop=400)), "exponential mean"),
        (lambda t: le.shrink(t, MODEL, "rate", guess=450, rule=RULE), "exponential mean"),
        (lambda t: le.shrink(t, le.Weibull(shape=2), "mean", guess=450, rule=RULE), "exponential"),
        (lambda t: RULE.formulas(10).pre(1, over="mle"), "over must be"),
        (lambda t: RULE.formulas(10).pre(-1), "ratio must be positive"),
    ],
)
def test_what_the_rule_does_not_cover_is_refused(call, cause):
    with pytest.raises(le.DataError, match=cause):
        call(le.datasets.tubes())
