import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifeest as le
from tests.estimators.exact_likelihood import examine

AWKWARD = json.loads(Path(__file__).with_name("awkward_samples.json").read_text())
FAMILIES = [le.Weibull, le.GeneralizedExponential]


def assert_at_the_top(fit):
    loglik, distance, errors = examine(fit)
    assert distance < 1e-6
    assert_allclose(fit.loglik, loglik, rtol=1e-8, atol=1e-8)
    assert_allclose(list(fit.se.values()), errors, rtol=1e-4)


def random_test(rng):
    """Any size, spread, unit and amount of censoring."""
    rows = rng.integers(3, 9)
    times = np.exp(rng.normal(rng.uniform(-25, 25), 10 ** rng.uniform(-1.3, 0.7), rows))
    failed = rng.random(rows) < 0.6
    failed[times.argsort()[rng.integers(rows - 1)]] = True
    return le.LifeTest(times, failed, np.where(failed, 1, 10 ** rng.integers(0, 4, rows)))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("case", AWKWARD, ids=[case["kind"] for case in AWKWARD])
def test_awkward_samples(case, family):
    def fit():
        return le.fit(le.LifeTest(case["times"], case["failed"], case["counts"]), family())

    if "raises" in case:
        with pytest.raises(getattr(le, case["raises"])):
            fit()
    elif family.__name__ in case["expect"]:
        assert fit().params == pytest.approx(case["expect"][family.__name__], rel=1e-6, abs=0)
        assert_at_the_top(fit())
    else:
        assert_at_the_top(fit())


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(25))
def test_random_awkward_samples(family, seed):
    assert_at_the_top(le.fit(random_test(np.random.default_rng(seed)), family()))


@pytest.mark.parametrize(
    "model",
    [
        le.Weibull(shape=2),
        le.Weibull(scale=90),
        le.GeneralizedExponential(shape=1),
        le.GeneralizedExponential(shape=4),
        le.GeneralizedExponential(rate=0.02),
    ],
)
def test_one_parameter_known(model):
    assert_at_the_top(le.fit(le.datasets.ball_bearings().stopped_at_failure(15), model))


def test_ball_bearings_give_the_published_weibull():
    fit = le.fit(le.datasets.ball_bearings(), le.Weibull())
    assert fit.params == pytest.approx({"shape": 2.102, "scale": 81.875}, abs=5e-4)


def test_exponential_by_hand():
    fit = le.fit(le.LifeTest.type_ii([1, 2, 3, 4], n=6), le.Exponential())
    rate = 4 / 18
    assert_allclose([fit.params["rate"], fit.se["rate"]], [rate, rate / 2])
    assert_allclose(fit.loglik, 4 * np.log(rate) - 4)
    for target, value, error in [
        ("mean", 4.5, 2.25),
        (le.Power("rate", 2), rate**2, rate**2),
        (le.Quantile(0.5), 4.5 * np.log(2), 2.25 * np.log(2)),
        (le.Reliability(9), np.exp(-2), np.exp(-2)),
    ]:
        assert_allclose([fit.estimate(target), fit.standard_error(target)], [value, error])


def test_half_logistic_and_a_bare_count_by_hand():
    model, clock = le.GeneralizedHalfLogistic(), lambda t: np.log((1 + np.exp(t)) / 2)
    assert_allclose(le.fit([1, 2], model).params["shape"], 2 / (clock(1) + clock(2)))
    count = le.FailureCount(7, n=40, stop=0.8)
    assert_allclose(le.fit(count, model).params["shape"], 7 / (40 * clock(0.8)))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("unit", [1e-100, 3600, 1e100])
def test_units_row_order_and_counts_do_not_matter(family, unit):
    test = le.LifeTest([3, 11, 25, 7, 30], [1, 1, 1, 0, 0], [2, 1, 3, 2, 4])
    rows = np.random.default_rng(0).permutation(np.repeat(np.arange(5), test.counts))
    first = le.fit(test, family())
    second = le.fit(le.LifeTest(unit * test.times[rows], test.failed[rows]), family())
    assert_allclose(second.params["shape"], first.params["shape"], rtol=1e-9)
    assert_allclose(second.estimate("mean"), unit * first.estimate("mean"), rtol=1e-9)
    assert_allclose(second.standard_error("mean"), unit * first.standard_error("mean"), rtol=1e-5)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("plan", [le.TypeII(20, 12), le.TypeII(3, 3), le.TypeI(8, 0.4)])
def test_a_batch_equals_its_members(family, plan):
    batch = le.simulate(family(1.5, 1), plan, size=9000, rng=1)
    fits = le.fit(batch, family())
    extremes = np.argsort(np.nan_to_num(fits.params["shape"]))[-5:]
    for i in [*range(0, 9000, 300), *extremes, *np.flatnonzero(~fits.ok)[:3]]:
        if not fits.ok[i]:
            assert np.isnan([fits.params["shape"][i], fits.se["shape"][i], fits.loglik[i]]).all()
            with pytest.raises(le.NoEstimateError):
                le.fit(batch[i], family())
            continue
        single = le.fit(batch[i], family())
        for name, error in single.se.items():
            assert_allclose(fits.params[name][i], single.params[name], rtol=1e-6)
            assert_allclose(fits.se[name][i], error, rtol=1e-4)


def test_a_large_randomly_censored_sample_recovers_its_truth():
    rng, truth = np.random.default_rng(0), le.GeneralizedExponential(shape=2, rate=0.1)
    lives, stops = truth.ppf(rng.random(50_000)), rng.exponential(20, 50_000)
    fit = le.fit(le.LifeTest(np.minimum(lives, stops), lives < stops), type(truth)())
    for name, value in truth.params.items():
        assert abs(fit.params[name] - value) < 3 * fit.se[name] < 0.04 * value


def test_stress_strength_of_two_exponentials_by_hand():
    fit = le.fit(le.TwoSamples([2, 4, 6], [1, 1]), le.Exponential())
    assert_allclose(fit.estimate(le.StressStrength()), 0.8)
    assert_allclose(fit.standard_error(le.StressStrength()), 0.8 * 0.2 * np.sqrt(1 / 3 + 1 / 2))


def test_a_joint_fit_maximises_each_group():
    data = le.TwoSamples.joint_type_ii([1, 2, 4, 5, 7, 9], [0, 1, 0, 0, 1, 1], m=6, n=5)
    fit = le.fit(data, le.GeneralizedExponential())
    assert_at_the_top(fit.x)
    assert_at_the_top(fit.y)


def test_printed_forms_name_the_parameterisation():
    fit = le.fit([1, 2, 4], le.Weibull(shape=2))
    for text in (repr(fit), fit._repr_html_()):
        assert "exp(-(t/scale)^shape)" in text
        assert "shape = 2 known" in text
        assert f"{7**0.5:.5g}" in text
    assert "P(Y &lt; X)" in le.fit(le.TwoSamples([2], [1]), le.Exponential())._repr_html_()


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: le.fit([1, 2], le.Weibull), "must be a model"),
        (lambda: le.fit([1, 2], le.Exponential(rate=1)), "no unknown"),
        (lambda: le.fit(le.FailureCount(3, n=5, stop=1), le.Weibull()), "bare count"),
        (lambda: le.fit([1, 2], le.Weibull()).estimate("rate"), "no parameter 'rate'"),
        (lambda: le.fit([1, 2], le.Weibull()).estimate(le.StressStrength()), "two tests"),
        (lambda: le.fit([1, 2], le.Weibull(shape=1)).standard_error("shape"), "known"),
        (lambda: le.fit(le.TwoSamples([1], [2]), le.Exponential()).estimate("mean"), r"\.x or"),
    ],
)
def test_questions_without_an_answer(ask, message):
    with pytest.raises(le.DataError, match=message):
        ask()
