"""Checking a model against censored data: the Kaplan-Meier curve, and a test of fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..data.checks import whole
from ..data.lifetest import Batch, LifeTest
from ..data.samples import as_sample
from ..errors import DataError, NoEstimateError
from ..estimators.fits import fit
from ..models.base import Model
from ..numerics import Array
from ..summary import Summary, number

_MOST_SIMULATED = 200  # failures; by then the statistic's distribution has stopped changing


@dataclass(frozen=True, repr=False, eq=False)
class KaplanMeier(Summary):
    """At each distinct time: how many units were still running just before, and how many failed."""

    times: Array
    at_risk: Array
    failures: Array

    @property
    def reliability(self) -> Array:
        """The estimate of R(t) from each time until the next, Π (1 - failures / at risk)."""
        return np.cumprod(1 - self.failures / self.at_risk)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        last = f"R({self.times[-1]:g})", number(self.reliability[-1])
        return "Kaplan-Meier estimate", [("steps", f"{np.count_nonzero(self.failures):,}"), last]


def kaplan_meier(test: Any) -> KaplanMeier:
    """The estimate of R(t) that assumes no model.

    It equals ``scipy.stats.ecdf(...).sf``, which needs a row for every unit; this takes counts.
    """
    test = as_sample(test)
    if not isinstance(test, LifeTest):
        raise DataError("This needs the times of one test: pass a LifeTest.")
    times, row = np.unique(test.times, return_inverse=True)
    leaving = np.bincount(row, test.counts)
    return KaplanMeier(
        times, np.cumsum(leaving[::-1])[::-1], np.bincount(row, test.counts * test.failed)
    )


@dataclass(frozen=True, repr=False, eq=False)
class GoodnessOfFit(Summary):
    """The result of `goodness_of_fit`; `resamples` counts those that had an estimate."""

    statistic: float
    p_value: float
    resamples: int

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        p_value = f"{self.p_value:.3f} from {self.resamples:,} simulated tests"
        return "Test of fit", [("statistic", number(self.statistic)), ("p-value", p_value)]


def goodness_of_fit(test: Any, model: Model, *, resamples: int = 999, rng: Any) -> GoodnessOfFit:
    """Test whether a right-censored sample could have come from this family of models.

    Read on the clock of the true cumulative hazard, failures arrive at random in the total time
    on test, however the units are censored. So the share U_j of that total used up by failure j
    behaves like an ordered uniform, with mean m_j = j / r, or j / (r + 1) if the test ran on
    after the last failure. The statistic weights the gaps as Anderson and Darling's does:

        A = Σ (U_j - m_j)² / (m_j (1 - m_j)),

    with the fitted hazard in place of the true one, and mid-ranks for tied failures. The p-value
    comes from tests simulated from the fit, each with the observed number at risk at every
    failure, and refitted. For the exponential and Weibull under Type II censoring that is exact.
    A test with more than 200 failures is simulated in miniature, so the cost is bounded.
    """
    return check_fit(fit(test, model), kaplan_meier(test), whole(resamples, "resamples"), rng)


@np.errstate(all="ignore")
def check_fit(fitted: Any, curve: KaplanMeier, resamples: int, rng: Any) -> GoodnessOfFit:
    """`goodness_of_fit` for a model that is already fitted."""
    if np.count_nonzero(curve.failures) < 3:
        raise NoEstimateError("A test of fit needs failures at three or more different times.")
    observed = _statistic(-fitted.model.logsf(curve.times[:, None]), curve.at_risk, curve.failures)
    at_risk, failures = _pattern(curve)
    gaps = np.random.default_rng(rng).standard_exponential((at_risk.size, resamples))
    times = fitted.model.time_at(np.cumsum(gaps / at_risk[:, None], axis=0))
    times = np.clip(times, 1e-300, 1e300)
    withdrawn = np.maximum(-np.diff(at_risk, append=0) - failures, 0)
    ones = np.ones(resamples)
    batch = Batch(times, np.outer(failures, ones), times, np.outer(withdrawn, ones), None)
    simulated = _statistic(-fit(batch, fitted._family).model.logsf(times), at_risk, failures)
    simulated = simulated[np.isfinite(simulated)]
    if not np.isfinite(observed).all() or 2 * simulated.size < resamples:
        raise NoEstimateError("The fitted model is too extreme to simulate a test of fit from.")
    p_value = (1 + np.sum(simulated >= observed)) / (1 + simulated.size)
    return GoodnessOfFit(observed.item(), float(p_value), simulated.size)


def _statistic(hazards: Array, at_risk: Array, failures: Array) -> Array:
    """A for each column of cumulative hazards, which has one row for each distinct time."""
    used = np.cumsum(at_risk[:, None] * np.diff(hazards, axis=0, prepend=0), axis=0)
    ranks = np.cumsum(failures) - (failures - 1) / 2
    expected = ranks / (failures.sum() + (failures[-1] == 0))
    rows = (failures > 0) & (expected < 1)
    weights = failures[rows] / (expected[rows] * (1 - expected[rows]))
    return weights @ (used[rows] / used[-1] - expected[rows, None]) ** 2


def _pattern(curve: KaplanMeier) -> tuple[Array, Array]:
    """The number at risk at each simulated failure, and a last row if the test ran on."""
    so_far = np.cumsum(curve.failures)
    size = int(min(so_far[-1], _MOST_SIMULATED))
    earlier = np.arange(size) * (so_far[-1] / size)
    row = np.searchsorted(so_far, earlier, side="right")
    at_risk = curve.at_risk[row] - (earlier - (so_far - curve.failures)[row])
    if curve.failures[-1] == 0:
        at_risk = np.r_[at_risk, curve.at_risk[np.flatnonzero(curve.failures)[-1] + 1]]
    return at_risk * (size / so_far[-1]), 1.0 * (np.arange(at_risk.size) < size)
