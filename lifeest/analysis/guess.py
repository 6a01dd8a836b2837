"""What a guess can do for one test, and what it can cost."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import logit, ndtr, ndtri, poch

from ..data.lifetest import LifeTest
from ..data.plans import TypeII
from ..data.samples import TwoSamples
from ..errors import DataError, NoEstimateError
from ..estimators.shrinkage import shrink
from ..estimators.shrinkage.capped import Capped
from ..models.base import Model
from ..models.clock import Clock, has_clock
from ..models.laws import LogF, LogGamma, two_sided
from ..models.targets import Mean, StressStrength
from ..numerics import Values
from ..studies.exact import exact_risk
from ..studies.helpful import helpful_range
from .bayes import bayes_mean_life
from .results import CappedGuess, GuessReport


def guess_of_mean(
    test: LifeTest, model: Model, fit: Any, guess: float, rule: Capped, within: float, level: float
) -> GuessReport:
    """The capped estimate of the mean life where its guarantee holds, and otherwise Bayes's."""
    p_value = _p_value(test, model, fit, guess)
    contradicted = None if p_value is None else bool(p_value < 1 - level)
    report = GuessReport("mean life", guess, p_value, contradicted)
    reason = _obstacle([test], model)
    if reason is None:
        try:
            return replace(report, capped=_capped_mean(test, model, guess, rule))
        except (DataError, NoEstimateError) as error:
            reason = str(error)
    report = replace(report, no_guarantee=reason)
    try:
        bayes, prior = bayes_mean_life(test, model, fit, guess, within, level)
    except (DataError, NoEstimateError) as error:
        return replace(report, no_bayes=str(error))
    return replace(report, bayes=bayes, prior=prior)


def guess_of_chance(
    pair: TwoSamples,
    models: tuple[Model, Model],
    fit: Any,
    guess: float,
    rule: Capped,
    level: float,
) -> GuessReport:
    """The capped estimate of P(Y < X) where its guarantee holds."""
    target, report = StressStrength(), GuessReport("P(Y < X)", guess)
    model, reason = models[0], _obstacle([pair.x, pair.y], *models)
    if fit is not None:
        p_value = _p_value_of_chance(fit, guess, exact=reason is None)
        report = replace(report, p_value=p_value, contradicted=bool(p_value < 1 - level))
    if reason is None:
        clock = Clock.of(model)
        right = model._at(clock.logs(0.0)), model._at(clock.logs(np.log(guess / (1 - guess))))
        try:
            capped = _capped(pair, model, target, guess, rule, right)
        except (DataError, NoEstimateError) as error:
            reason = str(error)
        else:
            # The mean squared error falls about as 1 / failures, if both groups grow together.
            extra = (capped.efficiency_if_right - 1) * (pair.x.failures + pair.y.failures)
            return replace(report, capped=replace(capped, extra_failures=extra))
    no_bayes = "a guess of P(Y < X) does not fix a prior for each group; give them to le.posterior"
    return replace(report, no_guarantee=reason, no_bayes=no_bayes)


def _obstacle(tests: list[LifeTest], *models: Model) -> str | None:
    """Why the capped estimate's guarantee does not cover this problem, if it does not."""
    needs = []
    if not all(test.failures for test in tests):
        needs.append("at least one failure")
    elif not all(isinstance(test.plan, TypeII) for test in tests):
        needs.append("a test that is complete or was stopped at a planned failure (Type II)")
    if not all(map(has_clock, models)):
        needs.append("an exponential model or a Weibull of known shape")
    return f"the capped estimate needs {', and '.join(needs)}" if needs else None


def _capped_mean(test: LifeTest, model: Model, guess: float, rule: Capped) -> CappedGuess:
    clock = Clock.of(model, typical_time=guess)
    right = model._at(clock.logs(clock.log_rate_at(Mean(), guess)))
    capped = _capped(test, model, "mean", guess, rule, right)
    extra = _extra_failures(
        test.failures, -(clock.exponent(Mean()) or -1), capped.efficiency_if_right
    )
    return replace(capped, extra_failures=extra)


def _capped(
    data: Any, model: Model, target: Any, guess: float, rule: Capped, right: Any
) -> CappedGuess:
    def estimator(tests: Any) -> Values:
        return shrink(tests, model, target, guess=guess, rule=rule).estimate

    def baseline(tests: Any) -> Values:
        return shrink(tests, model, target, guess=guess, rule=rule).base

    found = shrink(data, model, target, guess=guess, rule=rule)
    low, high = helpful_range(estimator, model, data.plan, target, guess=guess, baseline=baseline)
    return CappedGuess(
        estimate=found.estimate,
        baseline="best multiple of the MLE" if target == "mean" else "the MLE",
        baseline_estimate=found.base,
        band=(found.details["low"], found.details["high"]),
        helpful_range=(low, high),
        efficiency_if_right=exact_risk(
            estimator, right, data.plan, target, baseline=baseline
        ).efficiency,
        worst_efficiency=found.details["worst_efficiency"],
        extra_failures=np.nan,
    )


def _extra_failures(r: int, q: float, efficiency: float) -> float:
    """How many more failures would make the baseline as much better as a right guess does.

    The best multiple of S^q has relative mean squared error 1 - Γ(r + q)² / (Γ(r) Γ(r + 2q)).
    For the exponential, q = 1, that is 1 / (r + 1).
    """
    if q == 1 or r > 10_000:
        return (efficiency - 1) * (r + 1)

    def error(failures: float) -> float:
        return 1 - poch(failures, q) / poch(failures + q, q)

    return brentq(lambda k: error(k) * efficiency - error(r), 0.01, 1e8) - r


def _p_value(test: LifeTest, model: Model, fit: Any, guess: float) -> float | None:
    """Two-sided, and in step with the interval: below 0.05 just when the 95% one excludes it.

    With no exact law we find the level at which the interval reaches the guess, and stop looking
    at five standard errors.
    """
    if fit is None or (has_clock(model) and isinstance(test.plan, TypeII)):
        clock = Clock.of(model, typical_time=guess)
        expected = np.exp(clock.log_rate_at(Mean(), guess)) * clock.total(test._batch).item()
        if fit is None:  # one-sided, like the bound: the chance of no failures at all
            return float(np.exp(-expected))
        return float(LogGamma(test.failures).p_value(np.log(expected / test.failures)))

    def margin(z: float) -> float:
        low, high = fit.confidence_interval("mean", level=2 * ndtr(z) - 1)
        with np.errstate(divide="ignore", over="ignore"):
            return float(np.tanh(np.log(min(np.divide(guess, low), np.divide(high, guess)))))

    try:
        if margin(5.0) < 0:
            return float(2 * ndtr(-5.0))
        return 1.0 if margin(0.01) >= 0 else float(2 * ndtr(-brentq(margin, 0.01, 5.0, xtol=1e-3)))
    except NoEstimateError:
        return None


def _p_value_of_chance(fit: Any, guess: float, *, exact: bool) -> float:
    """From the F law of the estimated odds, or else on the probit scale, like the intervals."""
    chance = np.clip(fit.estimate(StressStrength()), 1e-15, 1 - 1e-15)
    if exact:
        law = LogF(fit.data.x.failures, fit.data.y.failures)
        return float(law.p_value(logit(chance) - logit(guess)))
    density = np.exp(-(ndtri(chance) ** 2) / 2) / np.sqrt(2 * np.pi)
    spread = max(fit.standard_error(StressStrength()) / density, 1e-300)
    below = ndtr((ndtri(guess) - ndtri(chance)) / spread)
    return float(two_sided(below, 1 - below))
