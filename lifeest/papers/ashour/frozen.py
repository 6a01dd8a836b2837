"""The departure that gives the paper's printed estimates: frozen exponential terms.

The likelihood equations (4) are written with shorthands u = exp(-rate · t), one for each failure,
and v = exp(-rate · w) at the stopping time w. If these are worked out once, at a preset rate, and
not updated as the solver moves, the solution is no longer the maximum of the likelihood. We
inferred this from the printed numbers; we have not seen the authors' code.
"""

from typing import Any

import numpy as np

from ...data.samples import as_columns, shaped_like
from ...estimators.fits import fit
from ...models.families import GeneralizedExponential
from ...numerics import Values


@np.errstate(all="ignore")
def frozen_estimates(group: Any, preset: float) -> dict[str, Values]:
    """The shape and rate of one group that solve equations (4) with u and v held at `preset`.

    The first equation then holds only the shape, and is that of a fit with the rate known. The
    second reads k / rate = a constant.
    """
    shape = fit(group, GeneralizedExponential(rate=preset)).params["shape"]
    data: Any = as_columns(group)
    t, w, left = data.failure_times, data.survivor_times[0], data.survivor_counts[0]
    from_failures = data.failure_counts * t * (1 - (shape - 1) / np.expm1(preset * t))
    odds = 1 / np.expm1(-shape * np.log1p(-np.exp(-preset * w)))  # F(w) / R(w)
    from_survivors = left * shape * w * odds / np.expm1(preset * w)
    rate = data.failures / (from_failures.sum(axis=0) + from_survivors)
    return {"shape": shape, "rate": shaped_like(group, np.where(rate > 0, rate, np.nan))}


@np.errstate(all="ignore")
def standard_errors(group: Any, shape: Values, rate: Values) -> dict[str, Values]:
    """Standard errors from equations (5), with the cross term corrected, at any point."""
    data: Any = as_columns(group)
    t, w, left = data.failure_times, data.survivor_times[0], data.survivor_counts[0]
    pull, end_pull = t / np.expm1(rate * t), w / np.expm1(rate * w)  # t u / (1 - u)
    log_cdf = shape * np.log1p(-np.exp(-rate * w))
    odds = 1 / np.expm1(-log_cdf)
    k, counts = data.failures, data.failure_counts
    in_shape = (k + left * odds * (1 + odds) * log_cdf**2) / shape**2
    in_rate = k / rate**2 + (shape - 1) * (counts * pull * (pull + t)).sum(axis=0)
    in_rate += left * shape * odds * end_pull * ((shape * (1 + odds) - 1) * end_pull - w)
    cross = left * odds * end_pull * (1 + (1 + odds) * log_cdf) - (counts * pull).sum(axis=0)
    variances = np.array([in_rate, in_shape]) / (in_shape * in_rate - cross**2)
    errors = (shaped_like(group, each) for each in np.sqrt(variances))
    return dict(zip(("shape", "rate"), errors, strict=True))
