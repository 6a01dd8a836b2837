"""P(Y < X) for two distributions, and its slopes in their log parameters."""

import numpy as np

from ..numerics import Array, Values
from ..numerics.quadrature import exponential_rule
from .base import Model
from .families import GeneralizedExponential

_FINE = (1 / 24, 3.0)
_ROUGH = (0.3, 2.4)  # 17 nodes: ample for a resample, whose only job is to be ranked


@np.errstate(all="ignore")
def stress_strength(x: Model, y: Model) -> Values:
    """P(Y < X) = E F_Y(X) = E R_X(Y).

    We average over whichever of the two is narrower, since the other's distribution function
    is then a gentle curve.
    """
    hazards, weights = exponential_rule(*_FINE)
    x_logs, y_logs = ([np.asarray(log)[..., None] for log in m._logs()] for m in (x, y))
    log_x, log_y = x._log_time(x_logs, np.log(hazards)), y._log_time(y_logs, np.log(hazards))
    over_x = -np.expm1(-np.exp(y._log_cumulative(y_logs, log_x))) @ weights
    over_y = np.exp(-np.exp(x._log_cumulative(x_logs, log_y))) @ weights
    low, high = np.searchsorted(hazards, [0.05, 3])
    x_narrower = log_x[..., high] - log_x[..., low] <= log_y[..., high] - log_y[..., low]
    return np.minimum(np.where(x_narrower, over_x, over_y), 1.0)[()]


def stress_strength_slopes(x: Model, y: Model, *, rough: bool = False) -> tuple[Array, list, list]:
    """P(Y < X), and its derivatives in each log parameter of `x` and of `y`."""
    if type(x) is type(y) is GeneralizedExponential:
        return _generalized_exponential(x, y, _ROUGH if rough else _FINE)

    def nudged(model: Model, name: str, by: float) -> Model:
        return model._with(**{name: model.params[name] * np.exp(by)})

    h = 1e-6
    in_x = [
        stress_strength(nudged(x, k, h), y) - stress_strength(nudged(x, k, -h), y) for k in x.params
    ]
    in_y = [
        stress_strength(x, nudged(y, k, h)) - stress_strength(x, nudged(y, k, -h)) for k in y.params
    ]
    return stress_strength(x, y), [d / (2 * h) for d in in_x], [d / (2 * h) for d in in_y]


@np.errstate(all="ignore")
def _generalized_exponential(x: Model, y: Model, rule: tuple) -> tuple[Array, list, list]:
    """The same in closed form under the integral, since the bootstrap needs millions of them."""
    (x_shape, x_rate), (y_shape, y_rate) = x.params.values(), y.params.values()
    swap = y_shape > x_shape  # the larger shape is the narrower distribution
    narrow, wide = np.maximum(x_shape, y_shape), np.minimum(x_shape, y_shape)
    ratio = np.where(swap, x_rate / y_rate, y_rate / x_rate)
    chance = in_narrow = in_wide = in_ratio = 0.0
    for level, weight in zip(*exponential_rule(*rule), strict=True):
        # The narrow group's distribution function is exp(-level) at this time.
        depth = level / narrow
        t = ratio * np.log1p(1 / np.expm1(np.minimum(depth, 200)))
        inverse = 1 / np.expm1(t)
        log_cdf = -wide * (np.log1p(inverse) + np.maximum(depth - 200, 0))
        term = weight * np.exp(log_cdf)
        chance = chance + term
        in_narrow = in_narrow + term * (1 - level)
        in_wide = in_wide + term * log_cdf
        in_ratio = in_ratio + term * t * inverse
    in_ratio = in_ratio * wide
    in_x = [np.where(swap, -in_wide, in_narrow), -in_ratio]
    in_y = [np.where(swap, -in_narrow, in_wide), in_ratio]
    return np.clip(np.where(swap, 1 - chance, chance), 0, 1), in_x, in_y
