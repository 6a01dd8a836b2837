"""Closed forms, existence, invariance, batches, two samples, users' models and bad input."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import integrate, stats

import lifeest as le

GE, FLAT, R = le.GeneralizedExponential, le.Jeffreys(), le.StressStrength()
TIMES = np.array([0.49, 0.64, 0.82, 0.93, 1.08, 1.99, 2.06, 2.15])
TEST = le.LifeTest.type_ii(TIMES, n=10)
S = TEST.total_time
NONE_FAILED = le.LifeTest.type_i([], n=5, stop=2)
PAIR = le.TwoSamples(TEST, [0.3, 0.5, 0.9, 1.2, 1.6])


def gamma(a, b):
    return le.GammaPrior(shape=a, rate=b)


BOTH = {"shape": gamma(2, 1), "rate": gamma(1, 1)}
WEIBULL = {"shape": gamma(2, 1), "scale": gamma(2, 1)}


@pytest.mark.parametrize(
    ("data", "a", "b"),
    [(TEST, 10, 3 + S), (NONE_FAILED, 2, 13), (le.FailureCount(7, n=40, stop=0.5), 9, 23)],
)
def test_the_conjugate_posterior(data, a, b):
    post, law = le.posterior(data, le.Exponential(), prior=gamma(2, 3)), stats.gamma(a, scale=1 / b)
    assert post.estimate("rate") == pytest.approx(a / b)
    assert post.estimate("mean") == pytest.approx(b / (a - 1))
    assert post.estimate("rate", loss=le.GeneralEntropy(1)) == pytest.approx((a - 1) / b)
    assert post.estimate(le.Reliability(2)) == pytest.approx((b / (b + 2)) ** a)
    linex = -np.log(law.expect(lambda v: np.exp(-3 * np.exp(-2 * v)))) / 3
    assert post.estimate(le.Reliability(2), loss=le.Linex(3)) == pytest.approx(linex)
    ends = np.array(law.interval(0.9))
    assert tuple(post.credible_interval("rate", level=0.9)) == pytest.approx(ends)
    assert tuple(post.credible_interval("mean", level=0.9)) == pytest.approx(1 / ends[::-1])
    assert post.quantile(le.Reliability(2), 0.05) == pytest.approx(np.exp(-2 * ends[1]))
    assert post.density("rate", [-1, 0, 0.3]) == pytest.approx([0, 0, law.pdf(0.3)])


def test_other_clocks_are_conjugate_too():
    total = (TEST.times**2) @ TEST.counts
    post = le.posterior(TEST, le.Weibull(shape=2), prior={le.Power("scale", -2): gamma(2, 3)})
    assert post.estimate(le.Power("scale", 2)) == pytest.approx((3 + total) / 9)
    assert post.median("scale") == pytest.approx(
        stats.gamma.median(10, scale=1 / (3 + total)) ** -0.5
    )
    total = np.log((1 + np.exp(TEST.times)) / 2) @ TEST.counts
    post = le.posterior(TEST, le.GeneralizedHalfLogistic(), prior=FLAT)
    assert post.estimate("shape") == pytest.approx(8 / total)


def test_a_prior_on_the_mean_life():
    post = le.posterior(TEST, le.Exponential(), prior={le.Power("rate", -1): gamma(3, 2)})
    law = stats.geninvgauss(3 - 8, 2 * np.sqrt(2 * S), scale=np.sqrt(S / 2))
    assert post.estimate("mean") == pytest.approx(law.mean())


def test_a_prior_from_a_guess():
    prior = le.GammaPrior.from_guess(450, interval=(300, 700), level=0.9)
    law = stats.gamma(prior.shape, scale=1 / prior.rate)
    assert (law.mean(), law.cdf(700) - law.cdf(300)) == pytest.approx((450, 0.9))


# Each row: a problem, a loss just inside the edge of existence, and one at or beyond it.
@pytest.mark.parametrize(
    ("model", "prior", "target", "loss", "inside", "beyond"),
    [
        (le.Exponential(), gamma(1, 1), "rate", le.GeneralEntropy, 8.9, 9),
        (le.Exponential(), gamma(1, 1), "rate", le.Linex, -0.99 * (1 + S), -(1 + S)),
        (le.Exponential(), FLAT, le.Reliability(2), le.GeneralEntropy, 0.49 * S, S / 2),
        (le.Exponential(), FLAT, "mean", le.Linex, 5, -1e-9),
        (le.GeneralizedHalfLogistic(), FLAT, "mean", le.Linex, 5, -1e-9),
        (GE(shape=2), gamma(1, 1), "rate", le.GeneralEntropy, 16.9, 17),  # a + r α
        (
            GE(shape=2),
            gamma(1, 1),
            le.Reliability(2),
            le.GeneralEntropy,
            0.49 * (1 + S),
            (1 + S) / 2,
        ),
        (GE(rate=1), FLAT, "shape", le.GeneralEntropy, 9.9, 10),  # n, not r
        (GE(rate=1), FLAT, le.Reliability(0.5), le.GeneralEntropy, 9.9, 10),
        (le.Weibull(shape=0.9), FLAT, le.Power("scale", -1), le.Linex, 1, -1e-6),
        (GE(), BOTH, "shape", le.Linex, -0.9, -1.1),
        (GE(), BOTH, "rate", le.Linex, -0.9 * (1 + S), -1.1 * (1 + S)),
        (GE(), BOTH, "rate", le.GeneralEntropy, 0.9, 1.1),
        (GE(), BOTH, "shape", le.GeneralEntropy, 6, 12),
        (GE(), FLAT, "mean", le.GeneralEntropy, 1, -0.1),
        (le.Weibull(), FLAT, "shape", le.GeneralEntropy, 6, 7),  # r - 1
        (le.Weibull(), WEIBULL, "mean", le.GeneralEntropy, 1, -0.01),
        (le.Weibull(), WEIBULL, le.Quantile(0.1), le.GeneralEntropy, -1, 0.01),
    ],
)
def test_existence_is_decided_at_the_edge(model, prior, target, loss, inside, beyond):
    post = le.posterior(TEST, model, prior=prior)
    assert 0 < post.estimate(target, loss=loss(inside)) < np.inf
    with pytest.raises(le.NoEstimateError, match="is infinite"):
        post.estimate(target, loss=loss(beyond))


def test_a_divergence_that_no_grid_would_see():
    """E[scale] is infinite given any shape below 1 / 3000, where the density is about e^-24000."""
    post = le.posterior(le.LifeTest([1, 2, 3], counts=[1000] * 3), le.Weibull(), prior=FLAT)
    with pytest.raises(le.NoEstimateError, match=r"E\[scale\] is infinite"):
        post.estimate("scale")
    assert post.median("scale") == pytest.approx(
        le.fit(post.data, le.Weibull()).params["scale"], 1e-3
    )


@pytest.mark.parametrize(
    ("data", "model", "prior"),
    [
        *(
            (NONE_FAILED, model, FLAT)
            for model in (le.Exponential(), GE(shape=2), GE(rate=1), GE())
        ),
        (NONE_FAILED, le.Weibull(), {"shape": gamma(2, 1), "scale": FLAT}),
        (le.LifeTest([1, 2], [1, 0]), le.Weibull(), FLAT),
        (le.LifeTest([1, 2], [1, 0]), GE(), FLAT),
        (le.LifeTest([2, 2, 2]), le.Weibull(), FLAT),
        (le.LifeTest([2, 2, 2]), GE(), FLAT),
    ],
)
def test_an_improper_posterior_is_refused(data, model, prior):
    with pytest.raises(le.NoEstimateError, match="improper"):
        le.posterior(data, model, prior=prior)


@pytest.mark.parametrize("unit", [1e-30, 1e-6, 1e9, 1e60])
@pytest.mark.parametrize("model", [GE(shape=2), GE(), le.Weibull(shape=9), le.Weibull()], ids=str)
def test_the_unit_of_time_does_not_matter(model, unit):
    def answers(unit):
        priors = {"shape": gamma(2, 1), "rate": gamma(2, unit), "scale": gamma(2, 1 / unit)}
        prior = {name: priors[name] for name, value in model.params.items() if value is None}
        post = le.posterior(le.LifeTest.type_ii(TIMES * unit, n=10), model, prior=prior)
        return [
            post.estimate("mean", loss=le.Linex(2 / unit)) / unit,
            post.estimate(le.Reliability(unit), loss=le.GeneralEntropy(1.5)),
            post.median(le.Quantile(0.1)) / unit,
        ]

    assert answers(unit) == pytest.approx(answers(1), rel=1e-7)


@pytest.mark.parametrize("model", [le.Exponential(), GE(shape=2), le.Weibull()], ids=str)
def test_a_batch_equals_its_members_and_masks_the_rest(model):
    batch = le.simulate(GE(2, 1), le.TypeI(4, 0.8), size=5, rng=3)
    post = le.posterior(batch, model, prior=FLAT)
    target, loss = le.Reliability(0.3), le.GeneralEntropy(0.5)
    estimates, medians = post.estimate(target, loss=loss), post.median(target)
    assert 0 < post.ok.sum() < 5
    assert np.isnan(estimates[~post.ok]).all() and np.isnan(medians[~post.ok]).all()
    for i in np.flatnonzero(post.ok):
        one = le.posterior(batch[i], model, prior=FLAT)
        assert (estimates[i], medians[i]) == pytest.approx(
            (one.estimate(target, loss=loss), one.median(target))
        )


def test_a_long_batch_keeps_its_order():
    batch = le.simulate(GE(2, 1), le.TypeII(6, 4), size=2500, rng=1)
    estimates = le.posterior(batch, GE(shape=2), prior=FLAT).estimate("rate")
    for i in (0, 1023, 1024, 2499):
        assert estimates[i] == pytest.approx(
            le.posterior(batch[i], GE(shape=2), prior=FLAT).estimate("rate")
        )


def test_intervals_cover_when_the_truth_is_drawn_from_the_prior():
    rng = np.random.default_rng(5)
    rates = rng.gamma(3, 1 / 2, 1500)
    batch = le.simulate(GE(2.5, rates), le.TypeII(5, 2), size=rates.size, rng=rng)
    low, high = le.posterior(batch, GE(shape=2.5), prior=gamma(3, 2)).credible_interval(
        "rate", level=0.8
    )
    assert np.mean((low < rates) & (rates < high)) == pytest.approx(0.8, abs=0.03)


@dataclass(frozen=True)
class OwnWeibull(le.Model):
    scale: float | None = None
    shape: float | None = None

    def cumulative_hazard(self, t):
        return (t / self.scale) ** self.shape

    def log_hazard(self, t):
        return np.log(self.shape / self.scale) + (self.shape - 1) * np.log(t / self.scale)


@pytest.mark.parametrize("known", [{}, {"shape": 2.0}, {"scale": 1.5}])
def test_a_users_model_agrees_with_ours(known):
    prior = {name: each for name, each in WEIBULL.items() if name not in known}
    own, ours = (
        le.posterior(TEST, model(**known), prior=prior) for model in (OwnWeibull, le.Weibull)
    )
    for target in (*prior, le.Reliability(1)):
        for loss in (None, le.Linex(2), le.GeneralEntropy(1)):
            assert own.estimate(target, loss=loss) == pytest.approx(
                ours.estimate(target, loss=loss)
            )
        assert own.median(target) == pytest.approx(ours.median(target))


def test_a_users_model_gets_no_number_that_does_not_exist():
    with pytest.raises(le.NoEstimateError):
        le.posterior(NONE_FAILED, OwnWeibull(shape=2), prior=FLAT)
    with pytest.raises(le.NoEstimateError):
        le.posterior(TEST, OwnWeibull(), prior=WEIBULL).estimate("mean")
    with pytest.raises(le.NoEstimateError):
        le.posterior(TEST, OwnWeibull(), prior=FLAT).estimate("scale")
    with pytest.raises(le.NoEstimateError, match="is infinite"):
        le.posterior(TEST, OwnWeibull(shape=0.1), prior=FLAT).estimate("scale")


# The second model is the first to twelve digits, but has no clock and so goes by the grids.
@pytest.mark.parametrize(
    ("model", "error"), [(le.Exponential(), 1e-7), (GE(shape=1 + 1e-12), 5e-4)]
)
def test_stress_strength_against_the_f_distribution(model, error):
    post = le.posterior(PAIR, model, prior=(gamma(2, 1), FLAT))
    ratio = stats.f(10, 20, scale=(5 / 4.5) / (10 / (1 + S)))  # of λ_y to λ_x
    assert post.estimate(R) == pytest.approx(ratio.expect(lambda q: q / (1 + q)))
    linex = -np.log(ratio.expect(lambda q: np.exp(-3 * q / (1 + q)))) / 3
    assert post.estimate(R, loss=le.Linex(3)) == pytest.approx(linex)
    ends = np.array(ratio.interval(0.95))
    assert tuple(post.credible_interval(R)) == pytest.approx(ends / (1 + ends), abs=error)
    assert post.density(R, 0.5) == pytest.approx(4 * ratio.pdf(1), rel=10 * error)


def test_stress_strength_on_one_clock_without_conjugacy():
    post = le.posterior(PAIR, le.Weibull(shape=2), prior=gamma(2, 1))
    scales = np.geomspace(0.1, 30, 300)
    x, y = (group.density("scale", scales) * scales for group in (post.x, post.y))
    chances = 1 / (1 + (scales / scales[:, None]) ** 2)
    assert post.estimate(R, loss=le.GeneralEntropy(1)) == pytest.approx(
        x.sum() * y.sum() / (x @ (1 / chances) @ y)
    )
    area, _ = integrate.fixed_quad(lambda v: post.density(R, v), *post.credible_interval(R), n=20)
    assert area == pytest.approx(0.95)


def test_stress_strength_with_four_unknowns_against_importance_sampling():
    rng = np.random.default_rng(2)
    lives, draws = [], []
    for test in (PAIR.x, PAIR.y):
        shape, scale = rng.gamma(2, 1, (2, 200_000))
        law, t = stats.weibull_min(shape, scale=scale), test.times[:, None]
        with np.errstate(all="ignore"):
            logs = test.counts @ np.where(test.failed[:, None], law.logpdf(t), law.logsf(t))
        weights = np.nan_to_num(np.exp(logs))
        kept = rng.choice(weights.size, 200_000, p=weights / weights.sum())
        draws.append(le.Weibull(shape[kept[:5000]], scale[kept[:5000]]))
        lives.append(scale[kept] * rng.weibull(shape[kept]))
    post = le.posterior(PAIR, le.Weibull(), prior=WEIBULL)
    assert post.estimate(R) == pytest.approx(np.mean(lives[1] < lives[0]), abs=0.004)
    chances = draws[1].cdf(draws[0].ppf((np.arange(200)[:, None] + 0.5) / 200)).mean(axis=0)
    assert np.mean(chances < post.quantile(R, 0.1)) == pytest.approx(0.1, abs=0.015)


def test_inverse_moments_of_stress_strength():
    post = le.posterior(PAIR, le.Exponential(), prior=FLAT)
    assert 0 < post.estimate(R, loss=le.GeneralEntropy(4.9)) < post.estimate(R)
    with pytest.raises(le.NoEstimateError, match="is infinite"):
        post.estimate(R, loss=le.GeneralEntropy(5))
    with pytest.raises(le.NoEstimateError, match="could not be shown to be finite"):
        le.posterior(PAIR, GE(), prior=BOTH).estimate(R, loss=le.GeneralEntropy(1))


def test_a_batch_of_pairs():
    batch = le.simulate(
        (le.Exponential(1), le.Exponential(4)), le.JointTypeII(4, 4, 3), size=8, rng=1
    )
    post = le.posterior(batch, le.Exponential(), prior=FLAT)
    np.testing.assert_array_equal(post.ok, (batch.x.failures > 0) & (batch.y.failures > 0))
    np.testing.assert_array_equal(np.isnan(post.median(R)), ~post.ok)
    i = int(post.ok.argmax())
    assert post.estimate(R)[i] == pytest.approx(
        le.posterior(batch[i], le.Exponential(), prior=FLAT).estimate(R)
    )


def test_summaries_name_the_prior_and_the_model():
    text = repr(le.posterior(PAIR, le.Exponential(), prior=(gamma(2, 1), FLAT)))
    assert "rate ~ gamma(shape 2, rate 1)" in text and "Jeffreys" in text and "exp(-rate t)" in text
    assert f"median {stats.gamma.median(5, scale=1 / 4.5):.5g}" in text


def exponential():
    return le.posterior(TEST, le.Exponential(), prior=FLAT)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gamma(0, 1), "shape must be positive"),
        (lambda: le.GammaPrior.from_guess(5, interval=(6, 9)), "inside the interval"),
        (lambda: le.GammaPrior.from_guess(5, interval=9), "a pair"),
        (lambda: le.posterior(TEST, GE(), prior=gamma(1, 1)), "name each unknown"),
        (lambda: le.posterior(TEST, GE(), prior={"rate": FLAT}), "no prior for shape"),
        (lambda: le.posterior(TEST, GE(shape=2), prior=BOTH), "given as known"),
        (lambda: le.posterior(TEST, GE(shape=2), prior={"scale": FLAT}), "no parameter 'scale'"),
        (lambda: le.posterior(TEST, GE(shape=2), prior={"rate": (1, 1)}), "must be le.GammaPrior"),
        (lambda: le.posterior(TEST, GE(shape=2), prior={"mean": FLAT}), "goes on a parameter"),
        (lambda: le.posterior(TEST, GE(), prior=BOTH | {le.Power("rate", 2): FLAT}), "two priors"),
        (lambda: le.posterior(PAIR, GE(shape=2), prior=FLAT).estimate("rate"), "use .x or .y"),
        (lambda: exponential().estimate("rate", loss=le.Linex), "loss must be"),
        (lambda: exponential().credible_interval("rate", level=95), "between 0 and 1"),
        (lambda: exponential().quantile("rate", 1e-9), "accurate only"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(le.DataError, match=message):
        call()
