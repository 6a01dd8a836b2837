"""The two classical rivals of the MLE: the unbiased estimate, and the best multiple."""

import warnings
from typing import Any

import numpy as np

from ..numerics import Values
from .problems import answer, as_data, problem_of
from .problems.two_samples import TwoCounts


def umvue(data: Any, model: Any, target: Any) -> Values:
    """The unbiased estimate with the least variance.

    The model must be exponential on a known clock g: `Exponential`, `Weibull` with its shape
    given, or `GeneralizedHalfLogistic`. With λ the rate on that clock:

    - r failures and total time S: λ^q is estimated by Γ(r) / Γ(r - q) · S^-q, which needs r > q,
      and R(t) by (1 - g(t) / S)^(r - 1), or 0 if S ≤ g(t).
    - A `FailureCount` k with exposure E = n · g(stop): λ^q by k! / (k - q)! / E^q for a whole
      q > 0, and R(t) by (1 - g(t) / E)^k.
    - `TwoSamples` of complete or Type II tests: `StressStrength`, by P(S_y B_y < S_x B_x) with
      each B beta(1, r - 1).

    Two counts have no unbiased estimate of `StressStrength`. For them this returns, with a
    warning, the estimate that is unbiased but for tests too short to see a failure.

    Raises
    ------
    NoEstimateError
        If no unbiased estimate exists, as with too few failures.
    """
    data = as_data(data)
    with np.errstate(all="ignore"):
        problem = problem_of(data, model, target)
        estimate = answer(data, problem, problem.umvue())
    if isinstance(problem, TwoCounts):
        warnings.warn(
            "Two counts have no unbiased estimate of P(Y < X). This one runs low, by at most the "
            "chance that neither test sees a failure within the shorter exposure.",
            stacklevel=2,
        )
    return estimate


@np.errstate(all="ignore")
def minimum_mse_multiple(data: Any, model: Any, target: Any) -> Values:
    """The multiple of the MLE with the least mean squared error, for a power of the rate.

    For λ^q from r failures and total time S it is Γ(r - q) / Γ(r - 2q) · S^-q, which needs
    r > 2q. So an exponential mean is estimated by S / (r + 1), and the rate by (r - 2) / S.
    The test must be complete or Type II.
    """
    data = as_data(data)
    problem = problem_of(data, model, target)
    return answer(data, problem, problem.best_multiple())
