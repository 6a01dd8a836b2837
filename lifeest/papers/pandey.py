"""Pandey and Dwivedi: shrinking R = P(Y < X) for two Weibull samples with a known shape.

The paper estimates each efficiency from 1,000 samples. We compute it exactly, along with the
standard error that a study of that size would have.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..data.plans import TypeII
from ..estimators.shrinkage import shrink
from ..estimators.shrinkage.rules import MinimumMSE, PValue
from ..models.families import Weibull
from ..models.targets import StressStrength
from ..studies.exact import ExactRisk
from .efficiencies import REPLICATES, against_base, by_quantity, tally
from .verdicts import Claim, Departure, Erratum, Recomputed, Replication, judge_table

TITLE = "B. N. Pandey and Nidhi Dwivedi, Shrinkage Estimation of P(Y… [title cut short]"
SHAPE = 2.0
RULES = {"RE1": MinimumMSE(moments="taylor"), "RE2": PValue()}

ERRATA = (
    Erratum(
        "The simulation, as we read it, takes θ1 = 2 and θ2 = 1/R − 1, which makes the true "
        "reliability 2R/(1 + R) and not R.",
        "The study seems to simulate another R",
    ),
    Erratum(
        "In the converted text the variance of the F ratio lacks the square on n1 − 1, and the "
        "Taylor variance of the MLE has the power 2 where it needs 4.",
        "Two powers in the Taylor moments",
    ),
    Erratum(
        "The tables give the first estimator efficiencies above 16; its exact efficiency on the "
        "same grid is never above 2.5.",
        "The first estimator is not that good",
    ),
)


def cell_risk(
    nominal: float, n1: int, n2: int, guess: float, quantity: str, *, theta1: float = 1.0
) -> ExactRisk:
    """The exact risk behind one printed number, "RE1" or "RE2", with the MLE as baseline.

    X^β has mean `theta1` and Y^β has mean 1 / R - 1, where R is `nominal`. Errors are measured
    from R, which is the true P(Y < X) only when `theta1` is 1.
    """
    truth = tuple(Weibull(SHAPE, mean ** (1 / SHAPE)) for mean in (theta1, 1 / nominal - 1))
    return against_base(
        partial(shrink, model=Weibull(SHAPE), guess=guess, rule=RULES[quantity]),
        truth,
        (TypeII(n1, n1), TypeII(n2, n2)),
        StressStrength(),
        loss=lambda estimate, actual: (estimate - np.full_like(actual, nominal)) ** 2,
    )


def _cell(row: Any) -> Recomputed:
    design = (row.R, row.n1, row.n2, row.R0, row.quantity)
    risk, departures = cell_risk(*design), []
    if row.quantity == "RE2":  # the same change accounts for no RE1, as the chapter shows
        other = cell_risk(*design, theta1=2.0)
        note = "θ1 = 2, with errors measured from the nominal R"
        se = other.efficiency_se(REPLICATES)
        departures.append(Departure(other.efficiency, note, se=se, fitted=True))
    return Recomputed(risk.efficiency, se=risk.efficiency_se(REPLICATES), departures=departures)


def _claims(tables: dict[str, pd.DataFrame]) -> list[Claim]:
    exact = by_quantity(pd.concat(tables.values()))
    helps, right = exact > 1, exact.query("R == R0")
    first_wins = exact.RE1 > exact.RE2
    small, large = (exact.xs((n, n), level=("n1", "n2")) for n in (10, 30))
    return [
        Claim.from_cases(
            "The shrinkage estimators are more efficient than the MLE.",
            list(np.ravel(helps)),
            f"The first is in {tally(helps.RE1)} settings, and the second in {tally(helps.RE2)}.",
        ),
        Claim.from_cases(
            "The estimators succeed in using a good guess.",
            list(np.ravel(right > 1)),
            f"When the guess is right, efficiency runs from {right.min(axis=None):.2f} "
            f"to {right.max(axis=None):.2f}.",
        ),
        Claim.from_cases(
            "The first estimator does better than the second.",
            list(first_wins),
            f"It does in {tally(first_wins)} settings.",
        ),
        Claim.from_cases(
            "Shrinkage does better in small samples than in large ones.",
            list(np.ravel(small > large)),
            f"Two samples of 10 give a higher efficiency than two of 30 in {tally(small > large)} "
            "comparisons.",
        ),
    ]


def replicate() -> Replication:
    """Tables 1 to 3, and the paper's conclusions."""
    names = [f"pandey_table_{number}" for number in (1, 2, 3)]
    tables = {name: judge_table(name, _cell) for name in names}
    return Replication("pandey", TITLE, tables, _claims(tables), ERRATA)
