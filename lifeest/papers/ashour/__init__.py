"""Ashour and Abo-Kasem: two generalized exponential populations under joint Type II censoring.

`replicate` does everything. To keep the simulation too, take it in two steps::

    simulation = run_study(replicates=200, resamples=200)
    replication = compare(simulation)
"""

from typing import Any

from ..verdicts import Erratum, Replication
from .claims import claims
from .example import example_tables, joint_test
from .frozen import frozen_estimates
from .study import (
    DESIGNS,
    PAPER_SIZE,
    PRIORS,
    TARGETS,
    TRUE_VALUES,
    TRUTH,
    Simulation,
    moment_limit,
    run_study,
)
from .tables import study_tables

__all__ = [
    "DESIGNS",
    "ERRATA",
    "PRIORS",
    "TARGETS",
    "TRUE_VALUES",
    "TRUTH",
    "compare",
    "frozen_estimates",
    "joint_test",
    "moment_limit",
    "replicate",
    "run_study",
]

TITLE = (
    "Ashour and Abo-Kasem, Bayesian and Non-Bayesian Estimation for Two Generalized Exponential "
    "Populations Under Joint Type II Censored Scheme"
)
ERRATA = (
    Erratum(
        "The estimates in Table 3 do not maximise the likelihood; equations (4) with their "
        "exponential terms frozen give them to every digit.",
        "The printed estimates are not the maximum",
    ),
    Erratum(
        "The shape estimate has an infinite mean in every design, and the rate estimate in four, "
        "so Table 5 reports means and root mean squared errors that do not exist.",
        "A mean that does not exist",
    ),
    Erratum(
        "Both cross terms of the information matrix (5) are wrong, and the second gives negative "
        "variances in the example.",
        "The cross terms of the information",
    ),
    Erratum(
        "The bootstrap-t interval adds the quantiles of T where it should subtract them.",
        "The reflected bootstrap",
    ),
    Erratum(
        "Tables 3 and 6 put LINEX estimates on the side of the posterior mean that Jensen's "
        "inequality forbids.",
        "Numbers that no run could give",
    ),
    Erratum(
        "Most coverages in Tables 7 to 10 cannot be counts out of 1,000 samples.",
        "Numbers that no run could give",
    ),
    Erratum(
        "Equation (9) integrates F2(y) where it needs F2(x); equation (10) is right.",
        "The cross terms of the information",
    ),
)


def compare(simulation: Simulation) -> Replication:
    """Give all 728 printed numbers their verdicts, and the conclusions their outcomes."""
    tables = example_tables() | study_tables(simulation)
    return Replication("ashour", TITLE, tables, claims=claims(simulation), errata=ERRATA)


def replicate(
    *, replicates: int = PAPER_SIZE, resamples: int = PAPER_SIZE, workers: Any = None
) -> Replication:
    """Recompute the paper, by default at its own size. The options are those of `run_study`."""
    return compare(run_study(replicates=replicates, resamples=resamples, workers=workers))
