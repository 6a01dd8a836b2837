"""One test on a known clock: a gamma total under Type II censoring, or a Poisson count."""

from collections.abc import Callable

import numpy as np
from scipy import special

from ...data.samples import Columns
from ...errors import DataError, NoEstimateError
from ...models.base import Model
from ...models.clock import Clock, typical_time
from ...models.laws import LogGamma, averaging_rule, poisson_counts, poisson_weights, two_sided
from ...models.targets import Mean, Reliability, Target
from ...numerics import Array, Values
from ...numerics.quadrature import exponential_rule
from .base import Moments, Problem


class _OneSample(Problem):
    """`total` is the time on test on the clock; `power` is q if the target is c · λ^q."""

    def __init__(self, data: Columns, model: Model, target: Target) -> None:
        self.target = target
        self.clock = Clock.of(model, typical_time=typical_time(data))
        self.total = self.clock.total(data)
        self.power = self.clock.exponent(target)

    def at_rate(self, rate: Values) -> Array:
        """The target at this rate λ."""
        return self.clock.value(self.target, np.log(rate))

    def _log_rate_of(self, guess: float) -> float:
        log_rate = self.clock.log_rate_at(self.target, guess)
        if not np.isfinite(log_rate):
            raise DataError(f"No parameter of this model gives {self.target} = {guess:g}.")
        return log_rate


class Total(_OneSample):
    """r failures and a total S, where λS is gamma(r)."""

    def __init__(self, data: Columns, model: Model, target: Target, r: int) -> None:
        super().__init__(data, model, target)
        self.r, self.law = r, LogGamma(r)

    def mle(self) -> Array:
        return self.at_rate(self.r / self.total)

    def mle_moment(self, order: int) -> float:
        """E (MLE / target)^j for a power q: r^jq Γ(r - jq) / Γ(r), which needs r > jq."""
        assert self.power is not None
        q = order * self.power
        if self.r <= q:
            raise NoEstimateError(
                f"Too few failures: the {('mean', 'variance')[order - 1]} of an estimate of "
                f"{self.target} exists only with more than {q:g} failures, and there are {self.r}."
            )
        if abs(q) * np.log(self.r + abs(q)) > 600:  # either factor alone would overflow
            return np.exp(
                q * np.log(self.r) + special.gammaln(self.r - q) - special.gammaln(self.r)
            )
        return self.r**q * special.poch(self.r, -q)

    def umvue(self) -> Array:
        if self.power is not None:
            return self.mle() / self.mle_moment(1)
        return self._unbiased(self.total)

    def _unbiased(self, total: Array) -> Array:
        """Average an estimate from one lifetime over its law given S, which is S · beta(1, r-1)."""
        if isinstance(self.target, Reliability):
            used = self.clock.read(self.target.t) / total
            return np.where(used < 1, np.exp((self.r - 1) * np.log1p(-used)), 0.0)
        if not isinstance(self.target, Mean):
            raise DataError(
                f"The UMVUE covers powers of the parameter, the mean and R(t), not {self.target} "
                "in this model."
            )
        unit = self.clock.model._at(self.clock.logs(0.0))
        shares = zip(*beta_rule(self.r - 1), strict=True)
        return np.sum([weight * unit.time_at(total * share) for share, weight in shares], axis=0)

    def best_multiple(self) -> Array:
        if self.power is None:
            return super().best_multiple()
        return self.mle() / self.mle_moment(2) * self.mle_moment(1)

    def moments(self, base: str) -> Moments:
        estimate = self.estimate(base)
        truth = estimate if base == "umvue" else self.mle()
        if self.power is not None:
            multiple = estimate / self.mle()
            first, second = (multiple**j * self.mle_moment(j) for j in (1, 2))
            return Moments(1.0, first, second, unit=truth)
        if base == "umvue":
            variance = np.maximum(self._unbiased_square() - self.mle() ** 2, 0)
            return Moments(truth, truth, truth**2 + variance)
        first = self._average(lambda total: self.at_rate(self.r / total))
        return Moments(truth, first, self._average(lambda total: self.at_rate(self.r / total) ** 2))

    def _unbiased_square(self) -> Array:
        if not isinstance(self.target, Reliability):
            return self._average(lambda total: self._unbiased(total) ** 2)
        # The estimate is zero until S passes g(t). Counting S from there removes the kink.
        g = self.clock.read(self.target.t)
        return self.mle() * self._average(lambda total: (total / (g + total)) ** (self.r - 1))

    def _average(self, function: Callable[[Array], Array]) -> Array:
        """E function(S) when the true rate is the MLE."""
        result = np.zeros(self.total.size)
        for y, weight in zip(*averaging_rule(self.law), strict=True):
            result += weight * function(self.total * np.exp(y))
        return result

    def p_value(self, guess: float) -> Array:
        return self.law.p_value(self._log_rate_of(guess) + np.log(self.total / self.r))


def beta_rule(b: Values) -> tuple[Array, Array]:
    """Nodes and weights for the mean over a beta(1, b) variable, which is 1 when b = 0."""
    levels, weights = exponential_rule(1 / 12, 3.25)
    return -np.expm1(-np.divide.outer(levels, b)), weights


class Count(_OneSample):
    """A count k that is Poisson(λE), where the exposure E = n · g(stop) is fixed."""

    def __init__(self, data: Columns, model: Model, target: Target) -> None:
        super().__init__(data, model, target)
        self.counts, self.exposure = np.asarray(data.failures, float), self.total[0]

    def mle(self) -> Array:
        return self._mle(self.counts)

    def _mle(self, k: Array) -> Array:
        # With no failures the rate is estimated as zero, and a mean life has no estimate.
        if self.target._is_probability:
            at_zero = 1.0
        else:
            at_zero = 0.0 if self.power is not None and self.power > 0 else np.nan
        return np.where(k > 0, self.at_rate(k / self.exposure), at_zero)

    def umvue(self) -> Array:
        return self._unbiased(self.counts)

    def _unbiased(self, k: Array) -> Array:
        if isinstance(self.target, Reliability):
            used = self.clock.read(self.target.t) / self.exposure
            if used > 1:
                raise NoEstimateError(
                    f"{self.target} looks beyond the whole exposure of the test, where the only "
                    "unbiased estimate swings between positive and negative; use the MLE."
                )
            return (1 - used) ** k
        q = self.power
        if q is None or q < 0 or q % 1:
            raise NoEstimateError(
                f"A count has no unbiased estimate of {self.target}; it has one for R(t) and for "
                "the whole positive powers of the rate."
            )
        falling = special.poch(np.maximum(k - q, 0) + 1, q)  # k (k - 1) ... (k - q + 1)
        return np.where(k >= q, falling, 0) * self.at_rate(1 / self.exposure)

    def moments(self, base: str) -> Moments:
        estimate = self.estimate(base)
        if np.isnan(self._mle(np.zeros(1))[0]):
            raise NoEstimateError(
                f"A count can be zero, so the MLE of {self.target} has no finite mean or variance. "
                "Shrink the rate instead, or use rule=le.PValue()."
            )
        means, place = np.unique(self.counts, return_inverse=True)
        k = poisson_counts(means, thinned=True)
        unit = 1.0 if self.power is None else self.at_rate(1 / self.exposure)
        values = (self._unbiased(k) if base == "umvue" else self._mle(k)) / unit
        weights = poisson_weights(means, k)
        first = estimate / unit if base == "umvue" else (weights @ values)[place]
        return Moments(estimate / unit, first, (weights @ values**2)[place], unit)

    def p_value(self, guess: float) -> Array:
        k, mean = self.counts, np.exp(self._log_rate_of(guess) + np.log(self.exposure))
        at_least = np.where(k > 0, special.gammainc(np.maximum(k, 1), mean), 1.0)
        return two_sided(special.gammaincc(k + 1, mean), at_least)
