"""What an analysis finds, and how each finding reads."""

from dataclasses import asdict, dataclass, field
from html import escape
from textwrap import fill
from typing import Any

import numpy as np

from ..data.lifetest import LifeTest
from ..models.base import Model
from ..summary import Summary, number
from . import plots

Rows = list[tuple[str, str]]


def p_text(p_value: float) -> str:
    """A p-value to two digits."""
    return f"p = {p_value:.2g}" if p_value >= 1e-6 else "p < 0.000001"


@dataclass(frozen=True)
class Estimate:
    """A value with its interval. A one-sided bound has no `value` and no `high`."""

    value: float | None
    low: float | None
    high: float | None
    level: float
    method: str

    def __str__(self) -> str:
        level = f"{100 * self.level:g}%"
        if self.value is None:
            return f"at least {number(self.low)} ({level} confidence, {self.method})"
        if self.low is None:
            return f"{number(self.value)} ({self.method})"
        limits = f"{number(self.low)} to {number(self.high)}"
        return f"{number(self.value)} ({level} interval {limits}, {self.method})"


@dataclass(frozen=True)
class Candidate:
    """One model in the comparison. `note` says why anything is missing."""

    name: str
    params: dict[str, float] | None = None
    loglik: float | None = None
    aic: float | None = None
    p_value: float | None = None
    note: str = ""

    def __str__(self) -> str:
        parts = [] if self.aic is None else [f"AIC {self.aic:.1f}"]
        parts += [] if self.p_value is None else [f"test of fit {p_text(self.p_value)}"]
        return "; ".join(filter(None, [*parts, self.note]))


@dataclass(frozen=True)
class CappedGuess:
    """The capped estimate and its guarantee, both measured against `baseline`."""

    estimate: float
    baseline: str
    baseline_estimate: float
    band: tuple[float, float]
    helpful_range: tuple[float, float]
    efficiency_if_right: float
    worst_efficiency: float
    extra_failures: float

    def _rows(self) -> Rows:
        low, high = map(number, self.helpful_range)
        worst, best = 1 / self.worst_efficiency - 1, 1 - 1 / self.efficiency_if_right
        return [
            ("capped estimate", number(self.estimate)),
            ("without the guess", f"{number(self.baseline_estimate)} ({self.baseline})"),
            ("it helps", f"if the truth is between {low} and {high}"),
            (
                "if it is right",
                f"{best:.0%} less mean squared error, "
                f"worth {self.extra_failures:,.1f} more failures",
            ),
            ("worst case", f"at most {worst:.0%} more mean squared error, if the model holds"),
        ]


@dataclass(frozen=True, repr=False)
class GuessReport(Summary):
    """What a guess is good for: `capped`, or else the reason why not and a `bayes` estimate."""

    target: str
    value: float
    p_value: float | None = None
    contradicted: bool | None = None
    capped: CappedGuess | None = None
    no_guarantee: str | None = None
    bayes: Estimate | None = None
    prior: str | None = None
    no_bayes: str | None = None

    def _summary(self) -> tuple[str, Rows]:
        verdict = {True: "contradict it", False: "do not contradict it", None: "cannot test it"}
        chance = "" if self.p_value is None else f" ({p_text(self.p_value)})"
        rest = {
            "no guarantee": self.no_guarantee,
            "Bayes estimate": self.bayes or (self.no_bayes and f"none: {self.no_bayes}"),
            "prior": self.prior,
        }
        return f"Your guess: {self.target} {number(self.value)}", [
            ("the data", verdict[self.contradicted] + chance),
            *(self.capped._rows() if self.capped else []),
            *((label, str(text)) for label, text in rest.items() if text),
        ]


@dataclass(frozen=True, repr=False)
class _Section(Summary):
    title: str
    rows: Rows

    def _summary(self) -> tuple[str, Rows]:
        return self.title, self.rows


class _Report:
    """Several summaries, one after another, and the warnings last where they are seen."""

    warnings: tuple[str, ...]

    def _sections(self) -> list[tuple[str, Rows]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        blocks = []
        for title, rows in self._sections():
            width = max(len(label) for label, _ in rows) + 4
            lines = (_wrapped(f"  {label}".ljust(width), text) for label, text in rows)
            blocks.append("\n".join([title, *lines]))
        return "\n\n".join([*blocks, *(_wrapped("Warning: ", text) for text in self.warnings)])

    def _repr_html_(self) -> str:
        sections = "".join(_Section(*section)._repr_html_() for section in self._sections())
        start = '<p class="tex2jax_ignore mathjax_ignore"><strong>Warning:</strong> '
        return sections + "".join(f"{start}{escape(text)}</p>" for text in self.warnings)


def _wrapped(label: str, text: str) -> str:
    return fill(text, 100, initial_indent=label, subsequent_indent=" " * len(label))


def _plain(value: Any) -> Any:
    """The same with only JSON's types in it; JSON has no infinity, so that becomes None."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _estimate_rows(estimates: dict[str, Estimate]) -> Rows:
    return [(name, str(estimate)) for name, estimate in estimates.items()]


@dataclass(frozen=True, repr=False, eq=False)
class Analysis(_Report):
    """What `analyze` found in one test.

    Attributes
    ----------
    test, model, fit
        The data, the chosen family, and its fit (None if no unit failed).
    choice
        Why that family was chosen.
    candidates
        Every model tried, with its AIC and the p-value of its test of fit.
    estimates
        By name: the parameters, "mean life", "B10 life" and "R(t)" with t filled in.
    guess
        None if no guess was given.
    """

    test: LifeTest
    model: Model
    fit: Any
    choice: str
    candidates: tuple[Candidate, ...]
    estimates: dict[str, Estimate]
    guess: GuessReport | None
    warnings: tuple[str, ...]
    _fitted: dict[str, Model] = field(default_factory=dict)

    def plot(self) -> Any:
        """The probability plot, and the Kaplan-Meier curve with the fitted ones."""
        return plots.one_test(self.test, self._fitted)

    def to_dict(self) -> dict[str, Any]:
        """Everything as JSON's types, with None for a number that is missing or infinite."""
        test = self.test
        return _plain(
            {
                "reading": test.reading,
                "units": test.n,
                "failures": test.failures,
                "survivors": test.n - test.failures,
                "total_time": test.total_time,
                "plan": test.plan and str(test.plan),
                "candidates": [asdict(each) for each in self.candidates],
                "model": self.model._describe(),
                "choice": self.choice,
                "estimates": {name: asdict(each) for name, each in self.estimates.items()},
                "guess": self.guess and asdict(self.guess),
                "warnings": self.warnings,
            }
        )

    def _sections(self) -> list[tuple[str, Rows]]:
        compared = [(each.name, str(each)) for each in self.candidates]
        chosen = [("model", self.model._describe()), ("because", self.choice)]
        return [
            self.test._summary(),
            *([("Models (a lower AIC is better)", compared)] if compared else []),
            ("Estimates" if self.fit else "Bounds", chosen + _estimate_rows(self.estimates)),
            *([self.guess._summary()] if self.guess else []),
        ]


@dataclass(frozen=True, repr=False, eq=False)
class TwoGroupAnalysis(_Report):
    """What `analyze` found in two groups: an `Analysis` of `x` and of `y`, and "P(Y < X)"."""

    x: Analysis
    y: Analysis
    names: tuple[str, str]
    estimates: dict[str, Estimate]
    guess: GuessReport | None
    warnings: tuple[str, ...]

    def plot(self) -> Any:
        """Both groups on one probability plot, and their Kaplan-Meier and fitted curves."""
        groups = zip("XY", self.names, (self.x, self.y), strict=True)
        return plots.two_groups(
            {
                f"{letter}: {name}": (each.test, each.fit and each.fit.model)
                for letter, name, each in groups
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """Everything as JSON's types, with None for a number that is missing or infinite."""
        return _plain(
            {
                "x": {"group": self.names[0], **self.x.to_dict()},
                "y": {"group": self.names[1], **self.y.to_dict()},
                "estimates": {name: asdict(each) for name, each in self.estimates.items()},
                "guess": self.guess and asdict(self.guess),
                "warnings": self.warnings,
            }
        )

    def _sections(self) -> list[tuple[str, Rows]]:
        groups = ("X", self.x), ("Y", self.y)
        own = [(f"{k}: {title}", rows) for k, each in groups for title, rows in each._sections()]
        which = [("X is", repr(self.names[0])), ("Y is", repr(self.names[1]))]
        both = (
            "The chance that a unit of X outlasts one of Y",
            which + _estimate_rows(self.estimates),
        )
        return [*own, both, *([self.guess._summary()] if self.guess else [])]
