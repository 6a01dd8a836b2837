"""What the unbiased and shrinkage estimators need to know about a problem."""

from typing import Any, NamedTuple

from ...errors import DataError
from ...numerics import Array, Values

BASES = ("mle", "umvue", "minimum-mse")


class Moments(NamedTuple):
    """Estimates of the target, and of the first two raw moments of an estimator of it.

    They are in multiples of `unit`, so that squares stay within the range of a float.
    """

    truth: Values
    first: Values
    second: Values
    unit: Values = 1.0


class Problem:
    """A batch of tests, reduced to its sufficient statistic, and a target.

    Every method returns one value for each test, with NaN where there is none.
    """

    target: Any

    def estimate(self, base: str) -> Array:
        """One of the usual estimates, by name."""
        if base not in BASES:
            raise DataError(f"There is no base {base!r}; choose from {', '.join(BASES)}.")
        return {"mle": self.mle, "umvue": self.umvue, "minimum-mse": self.best_multiple}[base]()

    def mle(self) -> Array:
        """The maximum likelihood estimate."""
        raise NotImplementedError

    def umvue(self) -> Array:
        """The unbiased estimate of least variance."""
        raise NotImplementedError

    def best_multiple(self) -> Array:
        """The multiple of the MLE with the least mean squared error."""
        raise DataError(
            "One multiple of the MLE is best at every true value only for a power of the rate, "
            f"from one complete or Type II test. It does not cover {self.target} from these data."
        )

    def moments(self, base: str) -> Moments:
        """The exact moments of an estimator, with estimates in place of the true parameters."""
        raise NotImplementedError

    def taylor_moments(self, base: str) -> Moments:
        """The same moments, from a Taylor series."""
        raise DataError(
            "Taylor moments are for the MLE of StressStrength from two complete or Type II tests; "
            "use moments='exact' here."
        )

    def p_value(self, guess: float) -> Array:
        """The two-sided p-value of the hypothesis that the target equals the guess."""
        raise NotImplementedError
