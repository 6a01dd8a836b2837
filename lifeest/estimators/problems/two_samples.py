"""R = P(Y < X) = λ_y / (λ_x + λ_y) on one clock: from two gamma totals, or two Poisson counts."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from ...errors import NoEstimateError
from ...models.laws import LogF, averaging_rule, poisson_counts, poisson_weights, two_sided
from ...models.targets import StressStrength
from ...numerics import Array, Values
from .base import Moments, Problem
from .one_sample import beta_rule

_LOG_ODDS = np.linspace(-30, 30, 961)
_TABULATED = 320


def chance_below(a: Values, b: Values, ratio: Values) -> Array:
    """P(ratio · B < A), for independent A ~ beta(1, a) and B ~ beta(1, b).

    Expanding this as a polynomial in the ratio gives terms of alternating sign, which cancel
    ruinously for large a and b. As an average of P(A > x) = (1 - x)^a it has no cancellation.
    """
    swap = np.greater(ratio, 1)
    a, b, ratio = np.where(swap, b, a), np.where(swap, a, b), np.minimum(ratio, 1 / ratio)
    chance = np.zeros(np.broadcast(a, b, ratio).shape)
    distinct, place = np.unique(b, return_inverse=True)
    for shares, weight in zip(*beta_rule(distinct), strict=True):
        log = special.xlog1py(a, -ratio * shares[place.reshape(b.shape)])
        chance += weight * np.where(swap, -np.expm1(log), np.exp(log))
    return np.minimum(chance, 1)


class Ratio(Problem):
    """Two Type II tests. The estimated odds R / (1 - R) are the true odds times an F variable."""

    target = StressStrength()

    def __init__(self, r_x: int, total_x: Array, r_y: int, total_y: Array) -> None:
        self.law = LogF(r_x, r_y)
        self.log_odds = np.log(total_x / r_x) - np.log(total_y / r_y)

    def mle(self) -> Array:
        return special.expit(self.log_odds)

    def umvue(self) -> Array:
        return _unbiased(self.law, self.log_odds)

    def moments(self, base: str) -> Moments:
        self.estimate("mle" if base == "umvue" else base)  # refuses a base that does not apply
        log_odds, (r_x, r_y) = self.log_odds, (self.law.r_x, self.law.r_y)
        if base == "umvue":
            if min(r_x, r_y) < 2:
                raise NoEstimateError("Too few failures: an unbiased rate needs two in each test.")
            log_odds = log_odds + np.log((1 - 1 / r_y) / (1 - 1 / r_x))  # rates (r - 1) / S
        truth = special.expit(log_odds)
        bias, variance = _bias_and_variance(self.law, base)(np.clip(log_odds, -30, 30))
        return Moments(truth, truth + bias, (truth + bias) ** 2 + np.maximum(variance, 0))

    def taylor_moments(self, base: str) -> Moments:
        """Expand the MLE 1 / (1 + ρV) about the mean of V, which is F(2 r_y, 2 r_x)."""
        if base != "mle":
            return super().taylor_moments(base)
        m, n = self.law.r_x, self.law.r_y
        if m <= 2:
            raise NoEstimateError(
                f"Too few failures: Taylor moments need more than 2 in x, and there are {m}. "
                "Use moments='exact'."
            )
        centre = special.expit(self.log_odds - np.log(m / (m - 1)))  # 1 / (1 + ρ E V)
        spread = (1 - centre) ** 2 * (m + n - 1) / (n * (m - 2))  # ρ² Var V · centre²
        first = centre * (1 + spread)
        return Moments(self.mle(), first, first**2 + centre**2 * spread)

    def p_value(self, guess: float) -> Array:
        return self.law.p_value(self.log_odds - special.logit(guess))


def _unbiased(law: LogF, log_odds: Array) -> Array:
    """Given its total S, one lifetime of a test is S · beta(1, r - 1)."""
    return chance_below(law.r_x - 1, law.r_y - 1, np.exp(-log_odds) * law.r_y / law.r_x)


@lru_cache(maxsize=64)
def _bias_and_variance(law: LogF, base: str) -> Any:
    """Both depend only on the true log odds, and smoothly, so we tabulate them once."""
    from scipy.interpolate import CubicSpline  # slow to import, and seldom needed

    y, weights = averaging_rule(law)
    seen = _LOG_ODDS[:, None] + y
    if base == "mle":
        values = special.expit(seen)
    else:
        fine = np.linspace(-40, 40, 8001)
        values = CubicSpline(fine, _unbiased(law, fine))(np.clip(seen, -40, 40))
    errors = values - special.expit(_LOG_ODDS)[:, None]
    bias = errors @ weights if base == "mle" else np.zeros(_LOG_ODDS.size)
    return CubicSpline(_LOG_ODDS, [bias, errors**2 @ weights - bias**2], axis=1)


class TwoCounts(Problem):
    """Two Poisson counts. With no failure in either test there is no estimate."""

    target = StressStrength()

    def __init__(self, k_x: Array, exposure_x: float, k_y: Array, exposure_y: float) -> None:
        self.k_x, self.k_y, self.ratio = k_x, k_y, exposure_y / exposure_x

    def mle(self) -> Array:
        return self._mle(self.k_x, self.k_y)

    def _mle(self, k_x: Array, k_y: Array) -> Array:
        return k_y / (k_y + self.ratio * k_x)

    def umvue(self) -> Array:
        return self._thinned(self.k_x, self.k_y)

    def _thinned(self, k_x: Array, k_y: Array) -> Array:
        """Y's mean share of the failures, had the longer test been cut to match the shorter."""
        if max(k_x.max(), k_y.max()) < _TABULATED:
            share = _small_counts(self.ratio)[k_x.astype(int), k_y.astype(int)]
        else:
            share = chance_below(k_x, k_y, self.ratio)
        return np.where(k_y > 0, share, np.where(k_x > 0, 0.0, np.nan))

    def moments(self, base: str) -> Moments:
        self.estimate("mle" if base == "umvue" else base)  # refuses a base that does not apply
        (means_x, row), (means_y, column) = (
            np.unique(k, return_inverse=True) for k in (self.k_x, self.k_y)
        )
        i, j = poisson_counts(means_x, thinned=True), poisson_counts(means_y, thinned=True)
        p_x, p_y = poisson_weights(means_x, i), poisson_weights(means_y, j)
        values = (self._thinned if base == "umvue" else self._mle)(i[:, None], j[None, :])
        usable, values = ~np.isnan(values), np.nan_to_num(values)
        mass, first, second = ((p_x @ v @ p_y.T)[row, column] for v in (usable, values, values**2))
        return Moments(self.mle(), first / mass, second / mass)

    def p_value(self, guess: float) -> Array:
        """Given the number of failures in all, Y's count is binomial."""
        p = special.expit(special.logit(guess) + np.log(self.ratio))
        at_most = np.where(self.k_x > 0, special.betainc(self.k_x, self.k_y + 1, 1 - p), 1.0)
        at_least = np.where(self.k_y > 0, special.betainc(self.k_y, self.k_x + 1, p), 1.0)
        return two_sided(at_most, at_least)


@lru_cache(maxsize=32)
def _small_counts(ratio: float) -> Array:
    """An exact risk asks for the same few counts again and again."""
    k = np.arange(_TABULATED)
    return chance_below(k[:, None], k[None, :], ratio)
