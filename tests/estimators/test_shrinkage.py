"""Weights and p-values against hand values and SciPy; the cap against exact risk."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

import lifeest as le

EXPONENTIAL, R = le.Exponential(), le.StressStrength()
TEST = le.LifeTest.type_ii([1, 2, 3, 4], n=6)  # r = 4, S = 18
PAIR = le.TwoSamples([2, 3, 5, 6, 9], [1, 2, 3])  # means 5 and 2
COUNT = le.FailureCount(7, n=10, stop=0.5)
COUNTS = le.TwoSamples(le.FailureCount(3, n=10, stop=1), le.FailureCount(9, n=10, stop=2))


def shrunk(data, target, guess, rule=None, base=None):
    return le.shrink(data, EXPONENTIAL, target, guess=guess, rule=rule, base=base)


def best_weight(truth, mean, square, guess):
    return (truth - guess) * (mean - guess) / (square - 2 * guess * mean + guess**2)


def test_by_hand():
    assert shrunk(TEST, "mean", 6, le.FixedWeight(0.25)).estimate == pytest.approx(5.625)
    assert shrunk(TEST, "mean", 6, le.MinimumMSE()).weight == pytest.approx(4 / 13)
    # The unbiased rate U = 1/6 has variance rate² / (r - 2).
    weight = shrunk(TEST, "rate", 1 / 3, le.MinimumMSE(), "umvue").weight
    assert weight == pytest.approx(2 / 3)


def test_p_values():
    assert shrunk(TEST, "mean", 6).p_value == pytest.approx(2 * stats.chi2.cdf(6, 8))
    assert shrunk(PAIR, R, 0.5).p_value == pytest.approx(2 * stats.f.sf(2.5, 10, 6))
    count = shrunk(COUNT, "rate", 1, le.PValue())
    assert 1 - count.weight == count.p_value == pytest.approx(2 * stats.poisson.sf(6, 5))
    assert shrunk(COUNT, "rate", 1.4, le.PValue()).estimate == 1.4
    both = shrunk(COUNTS, R, 0.2, le.PValue())
    assert both.p_value == pytest.approx(2 * stats.binom.sf(8, 12, 1 / 3))


def test_moments_of_the_reliability():
    law, truth = stats.gamma(4, scale=4.5), np.exp(-2 / 4.5)
    moments = [law.expect(lambda s, j=j: np.exp(-8 * j / s)) for j in (1, 2)]
    result = shrunk(TEST, le.Reliability(2), 0.3, le.MinimumMSE())
    assert result.weight == pytest.approx(best_weight(truth, *moments, 0.3))
    u, variance = (8 / 9) ** 3, law.expect(lambda s: (1 - 2 / s) ** 6, lb=2) - truth**2
    result = shrunk(TEST, le.Reliability(2), 0.3, le.MinimumMSE(), "umvue")
    assert result.weight == pytest.approx(best_weight(u, u, u**2 + variance, 0.3))


def test_exact_and_taylor_moments_of_stress_strength():
    v = stats.f(6, 10)
    exact = [v.expect(lambda x, j=j: (1 + 0.4 * x) ** -j) for j in (1, 2)]
    assert shrunk(PAIR, R, 0.4, le.MinimumMSE()).weight == pytest.approx(
        best_weight(5 / 7, *exact, 0.4)
    )
    d = 1 + 0.4 * v.mean()
    mean, variance = 1 / d + 0.16 * v.var() / d**3, 0.16 * v.var() / d**4
    assert shrunk(PAIR, R, 0.4, le.MinimumMSE(moments="taylor")).weight == pytest.approx(
        best_weight(5 / 7, mean, mean**2 + variance, 0.4)
    )


@pytest.mark.parametrize("k", [7, 5000])
def test_moments_of_a_count(k):
    guess, moments = 0.8 * k**2, [float(k**2 + k), float(k**4 + 6 * k**3 + 7 * k**2 + k)]
    result = shrunk(le.FailureCount(k, n=1, stop=1), le.Power("rate", 2), guess, le.MinimumMSE())
    assert result.weight == pytest.approx(best_weight(k**2, *moments, guess))


@pytest.mark.parametrize("rule", [le.PValue(), le.MinimumMSE(), le.Capped(0.3)])
def test_units_and_clocks_do_not_matter(rule):
    plain = shrunk(TEST, "mean", 6, rule).estimate
    for unit in (1e-200, 1e200):
        test = le.LifeTest.type_ii(unit * np.array([4, 2, 3, 1]), n=6)
        assert shrunk(test, "mean", 6 * unit, rule).estimate / unit == pytest.approx(plain)
    roots = le.LifeTest.type_ii(np.sqrt([1, 2, 3, 4]), n=6)
    weibull = le.shrink(roots, le.Weibull(shape=2), le.Power("scale", 2), guess=6, rule=rule)
    assert weibull.estimate == pytest.approx(plain)


@pytest.mark.parametrize("plan", [le.TypeII(8, 5), le.TypeIWithRepair(8, 0.7)])
@pytest.mark.parametrize("rule", [le.PValue(), le.MinimumMSE()])
@pytest.mark.parametrize("base", ["mle", "umvue"])
def test_batch_equals_single(plan, rule, base):
    truth = le.Exponential(rate=1)
    for models, target in [(truth, "rate"), (truth, le.Reliability(1)), ((truth, truth), R)]:
        batch = le.simulate(models, plan, size=4, rng=3)
        singles = [shrunk(batch[i], target, 0.6, rule, base).estimate for i in range(4)]
        assert shrunk(batch, target, 0.6, rule, base).estimate == pytest.approx(singles)


def test_no_failures():
    none = le.FailureCount(0, n=5, stop=1)
    assert shrunk(none, "rate", 1, le.MinimumMSE()).estimate == 0
    with pytest.raises(le.NoEstimateError, match="no unit failed"):
        shrunk(none, "mean", 1, le.PValue())
    batch = shrunk(le.FailureCount([0, 2], n=5, stop=1), "mean", 1, le.PValue())
    assert batch.ok.tolist() == [False, True]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((TEST, "mean", -1), "must be positive"),
        ((TEST, "mean", np.nan), "finite"),
        ((PAIR, R, 1.2), "between 0 and 1"),
        ((TEST, le.Power("rate", 2), 1, le.MinimumMSE()), "Too few failures"),
        ((TEST, "mean", 6, le.PValue), "rule must be"),
        ((TEST, "mean", 6, le.PValue(), "median"), "no base"),
        ((PAIR, R, 0.5, None, "umvue"), "leave out base"),
        ((TEST, "mean", 6, le.MinimumMSE(moments="taylor")), "Taylor"),
        ((COUNT, "rate", 1), "no guarantee"),
        ((COUNT, "mean", 1, le.MinimumMSE()), "can be zero"),
        ((le.LifeTest([1, 2, 3], failed=[1, 0, 1]), "mean", 6), "not stated"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises((le.DataError, le.NoEstimateError), match=words):
        shrunk(*arguments)


def test_the_capped_band_by_hand():
    assert shrunk(TEST, "mean", 100).estimate == pytest.approx(3.6 * 1.25)
    assert shrunk(TEST, "mean", 0.1).estimate == pytest.approx(3.6 * 0.75)
    assert shrunk(TEST, "mean", 4).estimate == 4
    assert shrunk(TEST, "rate", 9, le.Capped(0.5)).estimate == pytest.approx(1.5 / 9)
    assert "Capped(max_loss=0.25)" in repr(shrunk(TEST, "mean", 4))


def capped_efficiency(truth, plan, target, guess, cap, base=None):
    def result(tests):
        return shrunk(tests, target, guess, le.Capped(cap), base)

    risk = le.exact_risk(
        lambda t: result(t).estimate, truth, plan, target, baseline=lambda t: result(t).base
    )
    return risk.efficiency


@pytest.mark.parametrize("r", [1, 2, 3, 10, 200])
@pytest.mark.parametrize("cap", [0.02, 0.25, 3])
def test_the_cap_holds_and_is_nearly_reached(r, cap):
    plan, spread = le.TypeII(r + 2, r), np.r_[0, np.linspace(-1, 1, 46)]
    cases = [(le.Exponential(rate=np.exp(6 * spread)), plan, t, 1) for t in ["mean", "rate"]]
    cases = cases[: 1 + (r > 2)]
    for guess in (1e-60, 1 - 1e-12):  # so far out that the rule always takes one edge
        hazards = np.exp(11 * spread - 6.3)
        cases.append((le.Exponential(rate=hazards), plan, le.Reliability(1), guess))
        pair = le.Exponential(rate=expit(-17 * spread)), le.Exponential(rate=expit(17 * spread))
        cases.append((pair, (plan, le.TypeII(6, 6)), R, guess))
    for case in cases:
        worst = 1 / capped_efficiency(*case, cap).min() - 1
        assert worst <= cap * (1 + 1e-6), case[2:]
        assert r == 1 or worst > 0.7 * cap  # with one failure the band is narrower than it need be


@pytest.mark.parametrize("base", ["mle", "umvue"])
@pytest.mark.parametrize("target", ["mean", "rate"])
def test_the_cap_holds_against_a_named_base(target, base):
    truth = le.Exponential(rate=np.geomspace(1e-3, 1e3, 41))
    efficiency = capped_efficiency(truth, le.TypeII(8, 6), target, 1, 0.25, base)
    assert efficiency.min() == pytest.approx(0.8)


def test_a_reliability_that_rounds_to_one():
    assert shrunk(TEST, le.Reliability(1e-18), 0.5).estimate == 1
