"""The Bayes rule of each loss. All three are one kind of average.

With v = ψ or v = log ψ, the estimate is the value at which v equals log E[exp(s v)] / s.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import DataError
from ...numerics import Array, Values
from ...numerics.logs import capped_exp, log_one_minus_exp
from ..losses import GeneralEntropy, Linex, SquaredError


@dataclass(frozen=True)
class BayesRule:
    """The constant s, and whether v is log ψ."""

    s: float
    on_logs: bool

    @classmethod
    def of(cls, loss: Any) -> "BayesRule":
        """The rule that minimises this loss; None stands for squared error."""
        if loss is None or isinstance(loss, SquaredError):
            return cls(1.0, on_logs=True)
        if isinstance(loss, Linex | GeneralEntropy):
            return cls(-loss.c, on_logs=isinstance(loss, GeneralEntropy))
        raise DataError(
            f"loss must be le.SquaredError(), le.Linex(c) or le.GeneralEntropy(c), not {loss!r}."
        )

    def exponent(self, log_target: Values) -> Values:
        """s v: the log of the function whose expectation we need."""
        return self.s * (log_target if self.on_logs else capped_exp(log_target))

    def estimate(self, log_expectation: Values) -> Values:
        """The estimate, from log E[exp(s v)]."""
        return np.exp(log_expectation / self.s) if self.on_logs else log_expectation / self.s

    def is_bounded(self, target: Any) -> bool:
        """Whether exp(s v) has a ceiling, so that every proper posterior can average it."""
        if self.on_logs:
            return target._is_probability and self.s > 0
        return target._is_probability or self.s < 0

    def from_integrals(self, log_mean: Callable[[Callable], Array]) -> Array:
        """The estimate, given a way to find log E[exp(f(log ψ))] for any function f."""
        plain = log_mean(self.exponent)
        if self.on_logs:
            # Dividing by a tiny s would magnify the integrals' own error past six digits.
            return self.estimate(plain if abs(self.s) >= 1e-4 else plain * np.nan)
        small = np.abs(plain) < 0.1
        if not small.any():
            return self.estimate(plain)

        # An expectation this close to 1 hides its digits, so we average |exp(s ψ) - 1| instead.
        def log_gap(log_target: Array) -> Array:
            log_size = np.log(abs(self.s)) + log_target
            return log_one_minus_exp(log_size) + (self.s > 0) * capped_exp(log_size)

        careful = np.log1p(np.sign(self.s) * np.exp(log_mean(log_gap)))
        return self.estimate(np.where(small, careful, plain))

    def describe(self, target: Any) -> str:
        """The expectation, for an error message."""
        if not self.on_logs:
            return f"E[exp({self.s:g} · {target})]"
        base = f"({target})" if "^" in str(target) else target
        return f"E[{target}]" if self.s == 1 else f"E[{base}^{self.s:g}]"
