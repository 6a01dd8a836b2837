"""Use the guess, but stay within a band around the usual estimate.

If the guess is above the truth, the guess moved into the band is never further from the truth
than the band's upper edge is; if below, than its lower edge. So the rule's risk is at most that
of the worse edge, and to cap it we need only choose two edges whose risks are capped.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import expit, softmax

from ...data.checks import positive, store
from ...errors import DataError
from ...models.laws import LogF, LogGamma
from ...models.targets import Reliability
from ...numerics import Array, Values
from ...numerics.logs import reflect
from ..problems.base import Problem
from ..problems.one_sample import Total
from ..problems.two_samples import Ratio
from .rules import Blend, Rule


@dataclass(frozen=True)
class Capped(Rule):
    """The guess, moved to the nearest point of a band around the usual estimate.

    However wrong the guess, the mean squared error is at most 1 + `max_loss` times that of the
    baseline. The idea is known as limited translation; these bands are this book's extension.

    - A power of the rate: the baseline is `minimum_mse_multiple`, and the bound is a theorem.
      The band for an exponential mean is S / (r + 1) · (1 ± √(max_loss / r)), and for the rate
      it is (r - 2) / S · (1 ± √(max_loss / (r - 2))). Name another `base`, and the band widens
      to hold the same guarantee against that one.
    - `Reliability` and `StressStrength`: the baseline is the MLE. Each edge shifts the MLE's log
      odds as far as its exact risk allows, over a grid of true values and in the limits beyond.

    The guarantee needs complete or Type II tests, a guess made without seeing the data, and a
    true model that is `Exponential`, `Weibull` of the given shape or `GeneralizedHalfLogistic`.
    """

    max_loss: float = 0.25

    def __post_init__(self) -> None:
        store(self, max_loss=positive(self.max_loss, "max_loss"))

    def _base(self, problem: Problem) -> str:
        return "minimum-mse" if isinstance(problem, Total) and problem.power is not None else "mle"

    def _apply(self, problem: Problem, guess: float, base: str) -> Blend:
        centre = problem.estimate(base)
        low, high = self._band(problem, base)
        moved = np.clip(guess, low, high) - guess
        details = {"low": low, "high": high, "worst_efficiency": 1 / (1 + self.max_loss)}
        return Blend(centre, np.where(moved == 0, 0.0, moved / (centre - guess)), guess, details)

    def _band(self, problem: Problem, base: str) -> tuple[Array, Array]:
        if isinstance(problem, Total) and problem.power is not None:
            # Moving off the best multiple by a fraction d multiplies its risk by 1 + d² / cv².
            cv_squared = problem.mle_moment(2) / problem.mle_moment(1) ** 2 - 1
            best = problem.best_multiple()
            spent = (problem.estimate(base) / best - 1) ** 2  # the d² of the baseline itself
            half = np.sqrt(spent + self.max_loss * (cv_squared + spent))
            return best * np.maximum(1 - half, 0), best * (1 + half)
        if isinstance(problem, Ratio):
            log_odds = problem.log_odds
        elif isinstance(problem, Total) and isinstance(problem.target, Reliability):
            log_odds = _survival_log_odds(
                problem.clock.read(problem.target.t) * problem.r / problem.total
            )
        else:
            raise DataError(
                "Capped, the default rule, covers powers of the rate, R(t) and StressStrength from "
                f"complete or Type II tests, and has no guarantee for {problem.target} from these "
                "data. Choose rule=le.PValue() or le.MinimumMSE(), or use le.posterior."
            )
        if base != "mle":
            raise DataError(f"The band for {problem.target} is built on the MLE; leave out base=.")
        low, high = (
            _edge(log_odds, side, *_calibrate(problem.law, self.max_loss, side)) for side in (-1, 1)
        )
        return low, high


def _survival_log_odds(hazard: Array) -> Array:
    """log(R / (1 - R)) for R = exp(-hazard)."""
    return reflect(hazard) - hazard


def _edge(log_odds: Array, side: int, inward: Values, outward: Values) -> Array:
    """The lower (side -1) or upper (side 1) edge of the band around an estimated probability.

    Near 0 or 1 the MLE already errs toward one half, so an edge can afford only a small shift
    of the log odds that way (`inward`), but a larger one away from it (`outward`).
    """
    shift = inward + (outward - inward) * expit(side * log_odds)
    return expit(log_odds + side * shift)


@lru_cache(maxsize=1024)
def _calibrate(law: LogGamma | LogF, max_loss: float, side: int) -> tuple[float, float]:
    """The shifts for one edge: the largest that keep its risk within the cap everywhere."""
    from scipy.optimize import brentq  # slow to import, and seldom needed

    y = np.arange(-1200, 1201) * min(0.1, law.spread / 2)
    y = y[(law.log_density(y) > -120) & (np.abs(y) < 30)]
    weights = softmax(law.log_density(y))
    grid = np.sinh(np.linspace(-3.4, 3.4, 91))[:, None]  # from -15 to 15, closest in the middle
    if isinstance(law, LogF):
        truth, seen = expit(grid), grid + y
    else:
        hazard = np.exp(np.minimum(grid, 4.6))
        truth, seen = np.exp(-hazard), _survival_log_odds(hazard * np.exp(-y))
    baseline = (expit(seen) - truth) ** 2 @ weights

    def excess(inward: float, outward: float) -> float:
        risk = (_edge(seen, side, inward, outward) - truth) ** 2 @ weights
        return (risk / baseline).max() - 1 - 0.99 * max_loss  # 1% spare, for between the points

    # Past the grid, rare large errors make up the risk, and a shift h multiplies them by e^h.
    inward = np.log1p(max_loss) / 2
    if excess(inward, inward) > 0:
        inward = brentq(lambda h: excess(h, h), 0, inward, rtol=1e-4)
    inward, outward = 0.9 * inward, 2.0  # a little room here buys a much larger outward shift
    if excess(inward, outward) > 0:
        outward = brentq(lambda h: excess(inward, h), inward, outward, rtol=1e-4)
    return inward, outward
