"""The parametric bootstrap: rerun the test's own plan on the fitted model, and refit."""

from typing import Any

import numpy as np

from ..data.checks import whole
from ..data.samples import TwoSamples
from ..errors import DataError
from ..models.base import Model
from ..models.simulation import simulate
from ..numerics import Array

BOOTSTRAPS = ("percentile", "bootstrap-t", "bootstrap-t-reflected")
_ROWS_AT_ONCE = 1_500_000


def bootstrap_limits(
    questions: list[tuple[Any, Any]], methods: list[str], tails: Array, resamples: int, rng: Any
) -> list[list[tuple[Array, Array]]]:
    """For each (fit, target) and each method: the limits, and the resamples with no estimate.

    The fits belong to one experiment and share its resamples. With T = (θ* - θ) / se*:

    - percentile: the quantiles of θ*;
    - bootstrap-t: θ - se · (upper, lower quantile of T);
    - bootstrap-t-reflected: θ + se · (lower, upper quantile of T).
    """
    if rng is None:
        raise DataError("A bootstrap draws random numbers: pass rng=, a seed or a generator.")
    resamples, rng = whole(resamples, "resamples"), np.random.default_rng(rng)
    if resamples * tails.min() < 1 - 1e-9:
        raise DataError(f"This level needs at least {np.ceil(1 / tails.min()):.0f} resamples.")
    whole_fit = max((_experiment(fit) for fit, _ in questions), key=lambda f: len(_groups(f)))
    size = np.size(whole_fit.ok)
    estimates = np.array([np.atleast_1d(fit.estimate(target)) for fit, target in questions])
    errors = np.array([np.atleast_1d(fit.standard_error(target)) for fit, target in questions])
    percentiles, pivots = np.full((2, len(questions), 2, size), np.nan)
    failed = np.zeros((len(questions), size), dtype=int)
    for columns, refits in _refits(whole_fit, resamples, rng):
        for i, (fit, target) in enumerate(questions):
            parts = [_answer(refit, whole_fit, fit, target) for refit in refits]
            draws, spreads = np.concatenate(parts, axis=1).reshape(2, columns.size, resamples)
            failed[i, columns] = np.isnan(draws).sum(axis=1)
            percentiles[i][:, columns] = _order_statistics(draws, tails)
            pivots[i][:, columns] = _order_statistics(
                (draws - estimates[i, columns, None]) / spreads, tails
            )
    limits = {
        "percentile": percentiles,
        "bootstrap-t": estimates[:, None] - pivots * errors[:, None],
        "bootstrap-t-reflected": estimates[:, None] + pivots * errors[:, None],
    }
    return [[(limits[method][i], failed[i]) for method in methods] for i in range(len(questions))]


def _experiment(fit: Any) -> Any:
    return fit._within[0] if getattr(fit, "_within", None) else fit


def _groups(fit: Any) -> list:
    return [fit.x, fit.y] if isinstance(fit.data, TwoSamples) else [fit]


def _refits(fit: Any, resamples: int, rng: np.random.Generator) -> Any:
    """The columns of a few fitted tests at a time, with the fits of all their resamples."""
    from .fits import fit as refit  # here, because a fit imports this module

    groups, plan = _groups(fit), fit.data.plan
    if plan is None or (isinstance(plan, tuple) and None in plan):
        raise DataError(
            "A bootstrap repeats the test's plan, and this test has none. Build it with "
            "LifeTest.type_i, LifeTest.type_ii or TwoSamples.joint_type_ii, or use method='r-star'."
        )
    at_once = max(1, int(_ROWS_AT_ONCE / sum(np.max(group.data.n) for group in groups)))
    ok, tests = np.flatnonzero(fit.ok), max(1, at_once // resamples)

    def run(parents: Array) -> Any:
        truth: Any = [_fitted(group, parents) for group in groups]
        family: Any = [group._family for group in groups]
        if len(groups) == 1:
            truth, family = truth[0], family[0]
        return refit(simulate(truth, plan, size=parents.size, rng=rng), family)

    for first in range(0, ok.size, tests):
        parents = np.repeat(ok[first : first + tests], resamples)
        pieces = np.split(parents, range(at_once, parents.size, at_once))
        yield ok[first : first + tests], [run(piece) for piece in pieces]


def _fitted(fit: Any, columns: Array) -> Model:
    estimates = zip(fit._family._unknown, np.exp(fit._point[:, columns]), strict=True)
    return fit._family._with(**dict(estimates))


def _answer(refit: Any, whole_fit: Any, fit: Any, target: Any) -> Any:
    """The resampled estimates and standard errors for one question."""
    if isinstance(fit.data, TwoSamples):
        return refit._estimate_and_error(rough=True)
    if isinstance(refit.data, TwoSamples):
        is_x = fit._within[1] == "x" if fit._within else fit is whole_fit.x
        refit = refit.x if is_x else refit.y
    return refit.estimate(target), refit.standard_error(target)


def _order_statistics(draws: Array, tails: Array) -> Array:
    """Draw number B · tail of each row, counting only the B draws that exist."""
    usable = (~np.isnan(draws)).sum(axis=1)
    ranks = np.clip(np.ceil(usable * tails - 1e-9).astype(int), 1, None)
    return np.take_along_axis(np.sort(draws, axis=1), ranks.T - 1, axis=1).T
