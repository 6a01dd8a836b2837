"""An analysis from Python, from the command line and from the upload form."""

import io
import json
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy import special, stats

import lifeest as le
from lifeest.__main__ import main
from lifeest.analysis import upload_box

TUBES, FIBRES = (str(le.datasets.path(name)) for name in ("tubes", "carbon_fibres"))
TEN = le.LifeTest.type_ii([3, 9, 14, 22, 35, 41, 58, 80, 97, 130], n=14)  # S = 1009


def test_the_exponential_is_rejected_for_the_tubes():
    chosen, forced = le.analyze(TUBES), le.analyze(TUBES, model=le.Exponential())
    assert chosen.model != le.Exponential()
    assert "exponential model does not fit" in chosen.warnings[0]
    assert "Do not trust" in forced.warnings[0]
    assert forced.candidates[0].aic == pytest.approx(2 + 20 * (np.log(453) + 1))


def test_the_half_logistic_is_listed_but_not_picked():
    found = le.analyze(le.GeneralizedHalfLogistic(shape=1).ppf(np.arange(0.5, 40) / 40))
    assert min(found.candidates, key=lambda line: line.aic).name == "generalized half-logistic"
    assert found.model != le.GeneralizedHalfLogistic()


def test_exponential_estimates_and_the_capped_guess_by_hand():
    found = le.analyze(TEN, model=le.Exponential(), guess=200, at=[50], level=0.9)
    mean, capped = found.estimates["mean life"], found.guess.capped
    assert (mean.low, mean.high) == pytest.approx(2018 / stats.chi2(20).ppf([0.95, 0.05]))
    assert found.estimates["B10 life"].value == pytest.approx(-100.9 * np.log(0.9))
    assert found.estimates["R(50)"].value == pytest.approx(np.exp(-50 / 100.9))
    assert found.guess.p_value == pytest.approx(2 * stats.chi2(20).cdf(2018 / 200))
    assert found.guess.contradicted
    assert capped.estimate == pytest.approx(1009 / 11 * (1 + np.sqrt(0.025)))
    assert capped.worst_efficiency == 0.8


@pytest.mark.parametrize("shape", [1, 3])
def test_what_the_guess_is_worth_against_raw_lifetimes(shape):
    capped = le.analyze(TEN, model=le.Weibull(shape=shape), guess=100).guess.capped
    rng, q = np.random.default_rng(3), 1 / shape

    def usual(r):  # the best multiple of S^q, for a true mean life of 1
        totals = (rng.weibull(shape, (200_000, r)) ** shape).sum(axis=1) ** q
        return totals * totals.mean() / np.mean(totals**2)

    def error(estimates):
        return np.mean((estimates - 1) ** 2)

    base, (low, high) = usual(10), np.divide(capped.band, capped.baseline_estimate)
    right = error(np.clip(1, base * low, base * high))
    assert error(base) / right == pytest.approx(capped.efficiency_if_right, rel=0.02)
    assert error(usual(10 + round(capped.extra_failures))) == pytest.approx(right, rel=0.04)
    for truth in capped.helpful_range:
        edge = error(np.clip(100 / truth, base * low, base * high))
        assert edge == pytest.approx(error(base), rel=0.02)


def test_bayes_where_the_test_was_not_type_ii():
    test = le.LifeTest.type_i([3, 9, 14], n=10, stop=20)
    guess = le.analyze(test, model=le.Exponential(), guess=80).guess
    a = le.GammaPrior.from_guess(1, interval=(0.5, 2)).shape
    assert guess.capped is None and "Type II" in guess.no_guarantee
    assert guess.bayes.value == pytest.approx(stats.invgamma(a + 3, scale=80 * a + 166).median())


@pytest.mark.parametrize("model", [le.Weibull(), le.GeneralizedExponential()])
def test_bayes_with_an_unknown_shape_against_a_plain_sum(model):
    guess = le.analyze(TEN, model=model, guess=60).guess
    mean, shape = np.geomspace(20, 600, 500)[:, None, None], np.geomspace(0.1, 8, 150)[:, None]
    if model == le.Weibull():
        law = stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))
    else:
        law = stats.exponweib(shape, 1, scale=mean / (special.digamma(shape + 1) + np.euler_gamma))
    a = le.GammaPrior.from_guess(1, interval=(0.5, 2)).shape
    prior = stats.invgamma(a, scale=60 * a).pdf(mean) * mean
    prior = prior * stats.gamma(0.5, scale=200).pdf(shape) * shape
    likelihood = law.pdf(TEN.times[:10]).prod(axis=2, keepdims=True) * law.sf(130) ** 4
    mass = (prior * likelihood).sum(axis=(1, 2))
    below = (np.cumsum(mass) - mass / 2) / mass.sum()
    expected = np.interp([0.025, 0.5, 0.975], below, mean.ravel())
    assert "known shape" in guess.no_guarantee
    assert (guess.bayes.low, guess.bayes.value, guess.bayes.high) == pytest.approx(expected, 1e-3)


def test_the_p_value_agrees_with_the_interval():
    edge = le.analyze(TEN, model=le.Weibull()).estimates["mean life"].low
    found = le.analyze(TEN, model=le.Weibull(), guess=edge)
    assert found.guess.p_value == pytest.approx(0.05, rel=0.01)


def test_type_ii_is_assumed_aloud_and_can_be_denied():
    text = "3, 9, 14, 30, 30+, 30+"
    assert "assumed Type II" in repr(le.analyze(text))
    assert le.analyze(text).test.plan == le.TypeII(6, 4)
    assert le.analyze(text, type_ii=False).test.plan is None


def test_no_failures_give_bounds():
    found = le.analyze("time,status,qty\n100,S,20\n50,S,4", at=100, level=0.9)
    assert found.estimates["mean life"].value is None
    assert found.estimates["mean life"].low == pytest.approx(4400 / stats.chi2(2).ppf(0.9))
    assert found.estimates["R(100), any model"].low == pytest.approx(stats.beta(20, 1).ppf(0.1))
    with pytest.raises(le.NoEstimateError, match="known shape"):
        le.analyze("100+", model=le.Weibull())


def test_two_groups_say_which_is_x():
    found = le.analyze(FIBRES, model=le.Weibull(), group=["10mm", "20mm"])
    assert found.estimates["P(Y < X)"].value == pytest.approx(0.757553, abs=1e-6)
    swapped = le.analyze(FIBRES, model=le.Weibull())
    assert swapped.names == ("20mm", "10mm") and "X is      '20mm'" in repr(swapped)
    assert swapped.estimates["P(Y < X)"].value == pytest.approx(1 - 0.757553, abs=1e-6)


def test_two_groups_with_a_guess():
    pair = le.datasets.insulating_fluid()
    high = le.analyze(pair, model=le.Exponential()).estimates["P(Y < X)"].high
    guess = le.analyze(pair, model=le.Exponential(), guess=high).guess
    assert guess.p_value == pytest.approx(0.05)
    assert guess.capped.baseline_estimate < guess.capped.estimate < high
    with pytest.raises(le.DataError, match="between 0 and 1"):
        le.analyze(pair, guess=3)


def test_a_joint_test_is_not_taken_for_two_type_ii_tests():
    found = le.analyze("time,lot\n1,a\n4,a\n4+,a\n2,b\n3,b\n4+,b")
    assert found.x.test.plan is None and found.y.test.plan is None


def test_a_group_with_no_failure():
    found = le.analyze("time,lot\n1,a\n4,a\n9+,b\n8+,b", guess=0.2)
    assert not found.estimates and "no estimate" in found.warnings[-1]
    assert "Kaplan-Meier" in repr(found.plot())


def test_a_billion_survivors():
    found = le.analyze("time,status,qty\n5,F,1\n7,F,2\n9,F,1\n10,S,1e9", model=le.Exponential())
    assert found.estimates["mean life"].value == pytest.approx(2.5e9)


def test_a_users_words_stay_text():
    page = le.analyze("time,lot\n1,<b>\n2,<b>\n3,$x$\n5,$x$")._repr_html_()
    assert "<b>" not in page and "&lt;b&gt;" in page


def test_the_command_prints_strict_json_and_saves_a_plot(capsys, tmp_path):
    plot = tmp_path / "tubes.png"
    assert main(["analyze", TUBES, "--shape=3", "--guess=450", "--json", f"--plot={plot}"]) == 0
    found = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert found["failures"] == 10 and found["guess"]["capped"]["estimate"] > 0
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_the_command_reads_standard_input(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"100+\n200+\n")))
    assert main(["analyze", "-"]) == 0
    assert "at least 100.14" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "Cannot read"),
        (["."], "Cannot read"),
        ([TUBES, "--guess=-1"], "positive"),
        ([TUBES, "--guess=nan"], "finite"),
        ([TUBES, "--level=95"], "between 0 and 1"),
        ([TUBES, "--within=0.5"], "more than 1"),
        ([TUBES, "--time=hours"], "no column 'hours'"),
        ([TUBES, "--group=a"], "with --group-column."),
        ([TUBES, "--model=exponential", "--shape=2"], "--shape"),
        ([TUBES, "--plot=plot.doc"], ".png"),
        ([TUBES, "--plot=no/such/folder/plot.png"], "No such file"),
    ],
)
def test_a_mistake_is_one_line(arguments, message, capsys):
    assert main(["analyze", *arguments]) == 2
    output = capsys.readouterr()
    assert not output.out and output.err.count("\n") == 1 and message in output.err


def test_the_upload_form():
    upload, guess, _, report = upload_box(model=le.Exponential()).children

    def choose(content):
        facts = {"name": "a.csv", "type": "", "size": 1, "last_modified": datetime.now(UTC)}
        upload.value = [facts | {"content": memoryview(content)}]

    choose(b"10\n20\n60\n")
    assert "30 (95% interval" in report.value and "<img" in report.value
    guess.value = "25"
    assert "capped estimate" in report.value
    choose(b"time\n1\n<i>\n")
    assert "Row 3" in report.value and "<i>" not in report.value
