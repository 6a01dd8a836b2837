"""The clock on which a lifetime is exponential.

If the cumulative hazard is H(t) = λ·g(t) with g known, then g(X) is exponential with rate λ.
Reading every time through g turns the exponential, the Weibull with known shape and the
generalized half-logistic into one problem.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..data.samples import Columns, FailureCount
from ..errors import DataError
from ..numerics import Array, Values
from ..numerics.roots import find_root
from .base import Model
from .targets import Target


def has_clock(model: Model) -> bool:
    """Whether the model's only unknown, if it has one, is a factor of its hazard."""
    factor = model.hazard_factor()
    return factor is not None and set(model._unknown) <= {factor[0]}


@dataclass(frozen=True)
class Clock:
    """g(t), and the way from λ = (parameter / anchor)^power back to the model."""

    model: Model
    parameter: str
    power: float
    anchor: float

    @classmethod
    def of(cls, model: Model, *, typical_time: float = 1.0) -> "Clock":
        """The model's clock. A typical time lets us rescale one that would overflow."""
        factor = model.hazard_factor()
        if factor is None or not has_clock(model):
            raise DataError(
                f"This method needs a model that is exponential on a known clock, and {model} is "
                "not. Use Exponential(), Weibull(shape=...) or GeneralizedHalfLogistic()."
            )
        name, power = factor
        model = model._with(**{name: None})
        with np.errstate(all="ignore"):
            reading = float(model._log_cumulative(model._fill([0.0]), np.log(typical_time)))
        return cls(model, name, power, np.exp(-reading / power) if abs(reading) > 100 else 1.0)

    def logs(self, log_rate: Values) -> list:
        """The model's log parameters at this log λ."""
        return self.model._fill([np.log(self.anchor) + log_rate / self.power])

    def log_rate(self, model: Model) -> Values:
        """log λ of a model with every parameter given."""
        model._require_known()
        return self.power * np.log(model.params[self.parameter] / self.anchor)

    def read(self, t: Values) -> Values:
        """g(t)."""
        return self.model._with(**{self.parameter: self.anchor}).cumulative_hazard(t)

    def total(self, data: Columns) -> Array:
        """The total time on test, read on this clock."""
        if isinstance(data, FailureCount):
            return np.full(len(data), data.n * self.read(data.stop))
        return data._total(self.read)

    @np.errstate(all="ignore")
    def value(self, target: Target, log_rate: Values) -> Values:
        """The target at this log λ."""
        return np.exp(target._log_value(self.model, self.logs(log_rate)))

    def log_rate_at(self, target: Target, value: float) -> float:
        """The log λ at which the target has this value."""
        link = np.log(-np.log(value) if target._is_probability else value)
        with np.errstate(all="ignore"):
            sign = np.sign(self._link(target, 1.0) - self._link(target, 0.0))
        return find_root(lambda x, _: sign * (self._link(target, x) - link), np.zeros(1)).item()

    def exponent(self, target: Target) -> float | None:
        """q if the target is a constant times λ^q; otherwise None."""
        if target._is_probability:
            return None
        with np.errstate(all="ignore"):
            slopes = np.diff(self._link(target, np.array([-6.0, -2.0, 2.0, 6.0]))) / 4
        return round(float(slopes.mean()), 12) if np.ptp(slopes) < 1e-11 else None

    def _link(self, target: Target, log_rate: Values) -> Any:
        return target._link(self.model, self.logs(log_rate))


def typical_time(*samples: Columns) -> float:
    """A time of the size of these data."""
    return max(
        each.stop if isinstance(each, FailureCount) else float(each._largest.max())
        for each in samples
    )
