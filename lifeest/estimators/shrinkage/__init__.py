"""Shrinkage: pull an estimate toward a guess."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...data.checks import positive, probability
from ...data.samples import shaped_like
from ...errors import DataError
from ...numerics import Array, Values
from ...summary import Summary, number
from ..problems import answer, as_data, problem_of
from ..problems.base import Problem
from ..problems.two_samples import TwoCounts
from .capped import Capped
from .rules import Rule


@dataclass(frozen=True, repr=False, eq=False)
class Shrunk(Summary):
    """A shrinkage estimate, as returned by `shrink`. For a batch its figures are arrays.

    Attributes
    ----------
    estimate
        The estimate of the target.
    base
        The estimate that ignores the guess.
    weight
        The weight on `base`.
    guess
        The guess, as given.
    rule
        The rule that chose the weight.
    details
        The rule's own figures by name, such as the `low` and `high` edges of a capped band.
    """

    estimate: Values
    base: Values
    weight: Values
    guess: float
    rule: Rule
    details: dict[str, Any]
    _base_name: str
    _data: Any
    _problem: Problem

    @cached_property
    def p_value(self) -> Values:
        """The two-sided p-value of the guess, as `PValue` defines it."""
        with np.errstate(all="ignore"):
            return shaped_like(self._data, self._problem.p_value(self.guess))

    @property
    def ok(self) -> Values:
        """Which tests of a batch have an estimate."""
        return ~np.isnan(self.estimate)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        figures = {
            "estimate": self.estimate,
            f"without the guess ({self._base_name})": self.base,
            "guess": self.guess,
            "weight on the data": self.weight,
            "p-value of the guess": self.p_value,
        }
        figures |= {name.replace("_", " "): value for name, value in self.details.items()}
        title = f"Shrinkage estimate of {self._problem.target}: {self.rule}"
        return title, [(label, number(value)) for label, value in figures.items()]


@np.errstate(all="ignore")
def shrink(
    data: Any,
    model: Any,
    target: Any,
    *,
    guess: float,
    rule: Rule | None = None,
    base: str | None = None,
) -> Shrunk:
    """Estimate the target by weight · base + (1 - weight) · guess.

    Parameters
    ----------
    data
        A complete or Type II `LifeTest`, a `FailureCount`, `TwoSamples` of either, or a batch.
    model
        `Exponential`, `Weibull` with its shape given, or `GeneralizedHalfLogistic`.
    guess
        The value of the *target* that was expected before the test. For the square of a rate
        guessed to be 3, pass 9.
    rule
        `Capped`, `PValue`, `MinimumMSE`, `FixedWeight` or `Saxena`. Left out, `Capped(0.25)`.
    base
        "mle", "umvue" or "minimum-mse". Left out, it is the MLE, unless the rule has its own.
    """
    data, rule = as_data(data), Capped() if rule is None else rule
    if not isinstance(rule, Rule):
        raise DataError(f"rule must be a rule such as le.PValue(), not {rule!r}.")
    problem = problem_of(data, model, target)
    check = probability if problem.target._is_probability else positive
    guess = check(guess, f"A guess of {problem.target}")
    base = rule._base(problem) if base is None else str(base).lower()
    blend = rule._apply(problem, guess, base)
    estimate = blend.weight * blend.base + (1 - blend.weight) * blend.origin

    def shaped(values: Array) -> Values:
        return shaped_like(data, values) if isinstance(values, np.ndarray) else values

    return Shrunk(
        answer(data, problem, estimate),
        shaped(blend.base),
        shaped(np.where(np.isnan(estimate), np.nan, blend.weight)),
        guess,
        rule,
        {name: shaped(value) for name, value in blend.details.items()},
        "nearly unbiased" if base == "umvue" and isinstance(problem, TwoCounts) else base,
        data,
        problem,
    )
