import tracemalloc

import numpy as np
import pytest
from scipy import stats

import lifeest as le

TRUTH, PLAN = le.Exponential(rate=0.5), le.TypeII(n=10, r=5)
ESTIMATORS = {"MLE": lambda t: t.total_time / 5, "shrunk": lambda t: t.total_time / 6}


def study(estimators=ESTIMATORS, truth=TRUTH, plan=PLAN, target="mean", **options):
    return le.risk_study(
        estimators, truth, plan, target, **{"replicates": 2000, "rng": 1} | options
    )


def test_figures_agree_with_the_gamma_law():
    found = study(replicates=40_000, baseline="MLE")
    mle, shrunk = found["MLE"], found["shrunk"]
    assert abs(mle.bias) < 4 * mle.bias_se
    assert mle.bias_se == pytest.approx(np.sqrt(0.8 / 40_000), rel=0.03)
    assert abs(shrunk.bias + 1 / 3) < 4 * shrunk.bias_se
    assert abs(shrunk.risk - 4 / 6) < 4 * shrunk.risk_se
    assert abs(shrunk.efficiency - 1.2) < 4 * shrunk.efficiency_se
    assert (mle.efficiency, mle.efficiency_se) == (1, 0)
    assert mle.median == pytest.approx(stats.gamma.median(5, scale=0.4), rel=0.015)


def test_standard_errors_match_the_spread_between_seeds():
    runs = [study(rng=seed, replicates=1000, baseline="MLE")["shrunk"] for seed in range(200)]
    for figure in ("bias", "risk", "efficiency"):
        spread = np.std([getattr(run, figure) for run in runs])
        claimed = np.mean([getattr(run, f"{figure}_se") for run in runs])
        assert claimed == pytest.approx(spread, rel=0.15)


def test_estimators_share_samples_and_chunks_do_not():
    found = study(replicates=2345)
    np.testing.assert_allclose(found["MLE"].estimates * 5, found["shrunk"].estimates * 6)
    assert np.unique(found["MLE"].estimates).size == 2345


def test_tests_without_an_estimate_are_counted_not_redrawn():
    mle = {"MLE": lambda t: le.fit(t, le.Exponential()).estimate("mean")}
    found = study(mle, plan=le.TypeI(n=4, stop=0.5), replicates=10_000)["MLE"]
    assert found.no_estimate / 10_000 == pytest.approx(np.exp(-1), abs=0.02)
    assert found.bias == pytest.approx(np.nanmean(found.estimates) - 2)
    assert "no estimate" in repr(found)


def test_no_estimates_at_all_give_no_figures():
    found = study({"none": lambda t: np.full(len(t), np.nan)}, baseline="none")["none"]
    assert found.no_estimate == 2000
    assert np.isnan([found.bias, found.risk, found.efficiency, found.median]).all()


def test_an_infinite_estimate_gives_an_infinite_risk():
    wild = {"wild": lambda t: np.where(t.total_time > 20, np.inf, 2.0)}
    found = study(ESTIMATORS | wild, baseline="MLE")["wild"]
    assert (found.risk, found.risk_se, found.efficiency, found.no_estimate) == (
        np.inf,
        np.inf,
        0,
        0,
    )


def test_a_risk_that_rests_on_one_test_is_flagged():
    found = study({"wild": lambda t: np.exp(t.total_time**1.5)} | ESTIMATORS)
    assert "caution" in repr(found["wild"])
    assert "caution" not in repr(found["MLE"])


def test_a_loss_of_ones_own():
    found = study(loss=lambda estimate, truth: abs(estimate - truth))["MLE"]
    assert found.risk == pytest.approx(abs(found.estimates - 2).mean())


@pytest.mark.parametrize(
    ("target", "value"), [(le.StressStrength(), 0.75), (("x", "rate"), 1), (("y", "mean"), 1 / 3)]
)
def test_targets_of_two_samples(target, value):
    truth = le.Exponential(rate=1), le.Exponential(rate=3)
    found = study({"k": lambda t: t.x.failures}, truth, le.JointTypeII(5, 5, 6), target)
    assert found["k"].truth == pytest.approx(value)


def test_memory_is_that_of_the_results_not_of_the_samples():
    tracemalloc.start()
    study({"S": lambda t: t.total_time}, plan=le.TypeII(200, 200), replicates=100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6  # the samples alone are 160 MB


def test_names_stay_text_in_a_page():
    assert "<b>" not in study({"<b>": ESTIMATORS["MLE"]})._repr_html_()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"estimators": ESTIMATORS["MLE"]}, "dictionary"),
        ({"estimators": {"a": 3}}, "must be a function"),
        ({"estimators": {"a": lambda t: t.total_time.mean()}}, "one number for each"),
        ({"estimators": {"a": lambda t: le.fit(t, le.Exponential())}}, "gave Fit"),
        ({"baseline": "UMVUE"}, "baseline"),
        ({"replicates": 1}, "replicates"),
        ({"workers": 0}, "workers"),
        ({"workers": "two"}, "workers"),
        ({"loss": "squared"}, "loss"),
        ({"loss": lambda estimate, truth: np.log(estimate - truth)}, "undefined"),
        ({"truth": le.Exponential()}, "needs a value"),
        ({"truth": le.Exponential(rate=[1, 2])}, "one truth"),
        ({"target": ("x", "mean")}, "one sample"),
        ({"plan": (PLAN, PLAN)}, "whose target"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(le.DataError, match=cause):
        study(**options)
