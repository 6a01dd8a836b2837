"""Confidence intervals: the choice of method, and the ones with a formula."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..data.checks import probability
from ..data.plans import TypeII, TypeIWithRepair
from ..data.samples import TwoSamples, as_columns, is_batch, shaped_like
from ..errors import DataError, NoEstimateError
from ..models.clock import Clock, has_clock, typical_time
from ..models.targets import as_unknown_target, require_stress_strength
from ..numerics import Array, Values
from ..summary import Summary, number
from .bootstrap import BOOTSTRAPS, bootstrap_limits
from .profile import profile_limits


@dataclass(frozen=True, repr=False, eq=False)
class Interval(Summary):
    """An interval estimate, from `low` to `high`; it unpacks as that pair.

    For a bootstrap, `failed_resamples` counts the resamples that had no estimate.
    """

    low: Values
    high: Values
    method: str
    level: float
    failed_resamples: Values = None

    def __iter__(self) -> Any:
        return iter((self.low, self.high))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        rows = [("low", number(self.low)), ("high", number(self.high))]
        if self.failed_resamples is not None:
            rows.append(("resamples with no estimate", number(self.failed_resamples)))
        return f"{100 * self.level:g}% interval, {self.method}", rows


def interval_for(data: Any, limits: Any, method: str, level: float, failed: Any = None) -> Interval:
    """Wrap limits, which may come in either order, as plain numbers or as a batch."""
    if not is_batch(data) and np.isnan(limits).any():
        raise NoEstimateError(f"The {method} interval could not be found for these data.")
    low, high = (shaped_like(data, end(limits, axis=0)) for end in (np.min, np.max))
    return Interval(low, high, method, level, None if failed is None else shaped_like(data, failed))


# For each Wald interval: to its scale, back again, and the slope of the way there.
_SCALES: dict[str, Any] = {
    "wald": (lambda x: x, lambda x: x, lambda x: 1),
    "log-wald": (np.log, np.exp, lambda x: 1 / x),
    "logit-wald": (special.logit, special.expit, lambda p: 1 / (p * (1 - p))),
    "probit-wald": (
        special.ndtri,
        special.ndtr,
        lambda p: np.sqrt(2 * np.pi) * np.exp(special.ndtri(p) ** 2 / 2),
    ),
}
METHODS = ("exact", "r-star", "profile", *_SCALES, *BOOTSTRAPS)


def method_name(method: str) -> str:
    """The standard spelling of a method."""
    name = str(method).lower().replace("_", "-")
    if name not in METHODS:
        raise DataError(
            f"There is no interval method {method!r}; choose from {', '.join(METHODS)}."
        )
    return name


@np.errstate(all="ignore")
def confidence_interval(
    fit: Any, target: Any, level: float, method: str | None, resamples: int, rng: Any
) -> Interval:
    """The interval for a one-sample or a two-sample fit."""
    level = probability(level, "level")
    paired = isinstance(fit.data, TwoSamples)
    if paired:
        require_stress_strength(target)
    else:
        target = as_unknown_target(target, fit._family)
    exact = _has_exact_f(fit) if paired else _has_exact_chi_square(fit)
    default = "exact" if exact else "probit-wald" if paired else "r-star"
    method = default if method is None else method_name(method)
    tails = np.array([[1 - level], [1 + level]]) / 2
    failed = None
    if method == "exact":
        if not exact:
            raise DataError(
                "An exact interval needs complete or Type II data (LifeTest.type_ii) and a model "
                "such as Exponential(), Weibull(shape=...) or GeneralizedHalfLogistic()."
            )
        limits = _exact_f(fit, tails) if paired else _exact_chi_square(fit, target, tails)
        method = "exact F" if paired else "exact chi-square"
    elif method in _SCALES:
        limits = _wald(fit, target, method, tails)
    elif method in BOOTSTRAPS:
        [[(limits, failed)]] = bootstrap_limits([(fit, target)], [method], tails, resamples, rng)
    elif paired:
        raise DataError(f"The {method} interval is for one sample; use a Wald or bootstrap method.")
    else:
        limits = profile_limits(
            fit, target, special.ndtri(tails[:, 0]), modified=method == "r-star"
        )
    return interval_for(fit.data, limits, method, level, failed)


def _wald(fit: Any, target: Any, method: str, tails: Array) -> Array:
    if method in ("logit-wald", "probit-wald") and not target._is_probability:
        raise DataError(f"The {method} interval is for a probability, and {target} is not one.")
    forward, back, slope = _SCALES[method]
    estimate = np.atleast_1d(fit.estimate(target))
    if not is_batch(fit.data) and not np.isfinite(forward(estimate)).all():
        raise NoEstimateError(
            f"{target} is estimated as {estimate.item():g} to every digit, so there is no {method} "
            "interval around it."
        )
    half_widths = special.ndtri(tails) * fit.standard_error(target) * slope(estimate)
    return back(forward(estimate) + half_widths)


def _has_exact_chi_square(fit: Any) -> bool:
    return has_clock(fit._family) and isinstance(fit.data.plan, TypeII | TypeIWithRepair)


def _has_exact_f(fit: Any) -> bool:
    same_clock = fit.x._family == fit.y._family and has_clock(fit.x._family)
    return same_clock and all(isinstance(each.data.plan, TypeII) for each in (fit.x, fit.y))


def _exact_chi_square(fit: Any, target: Any, tails: Array) -> Array:
    """λS is gamma(r). For a Poisson count k, the limits use gamma(k) and gamma(k + 1)."""
    data = as_columns(fit.data)
    clock = Clock.of(fit._family, typical_time=typical_time(data))
    shapes = data.failures + np.array([[0], [isinstance(data.plan, TypeIWithRepair)]])
    limits = clock.value(target, np.log(special.gammaincinv(shapes, tails) / clock.total(data)))
    return np.where(fit.ok, limits, np.nan)


def _exact_f(fit: Any, tails: Array) -> Array:
    """The true odds R / (1 - R), divided by the estimated odds, are F(2 r_y, 2 r_x)."""
    clock = Clock.of(fit.x._family)
    log_odds = clock.log_rate(fit.y.model) - clock.log_rate(fit.x.model)
    quantiles = special.fdtri(2 * fit.y.data.plan.r, 2 * fit.x.data.plan.r, tails)
    return special.expit(log_odds + np.log(quantiles))
