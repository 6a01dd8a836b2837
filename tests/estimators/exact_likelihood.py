"""The censored likelihood written straight from the textbook formulas, in 50-digit arithmetic."""

import mpmath as mp
import numpy as np


def _weibull(t, shape, scale):
    hazard = (t / scale) ** shape
    return mp.log(shape / t * hazard) - hazard, -hazard


def _generalized_exponential(t, shape, rate):
    x = rate * t
    log_base = mp.log(-mp.expm1(-x)) if x < 1 else mp.log1p(-mp.exp(-x))
    return mp.log(shape * rate) - x + (shape - 1) * log_base, mp.log(-mp.expm1(shape * log_base))


_TERMS = {"Weibull": _weibull, "GeneralizedExponential": _generalized_exponential}


@mp.workdps(50)
def examine(fit):
    """At a fit's estimate: the log-likelihood, the relative distance to its top, and the errors."""
    test, terms = fit.data, _TERMS[type(fit.model).__name__]
    rows = list(zip(test.times.tolist(), test.failed, test.counts.tolist(), strict=True))

    def loglik(*logs):
        params = fit.params | {name: mp.exp(log) for name, log in zip(fit.se, logs, strict=True)}
        return sum(n * terms(mp.mpf(t), **params)[0 if f else 1] for t, f, n in rows if t > 0)

    estimates = np.array([fit.params[name] for name in fit.se])
    point, axes = [mp.log(value) for value in estimates], np.eye(len(estimates), dtype=int)

    def derivative(orders):
        return mp.diff(loglik, point, orders.tolist(), h=mp.mpf("1e-15"))

    covariance = -(mp.matrix([[derivative(u + v) for v in axes] for u in axes]) ** -1)
    distance = mp.norm(covariance * mp.matrix([derivative(u) for u in axes]), mp.inf)
    errors = [float(value * mp.sqrt(covariance[i, i])) for i, value in enumerate(estimates)]
    return float(loglik(*point)), float(distance), errors
