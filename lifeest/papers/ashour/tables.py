"""Tables 5 to 11, recomputed from one run of the study."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import norm

from ...data.plans import JointTypeII
from ...numerics import Array
from ...studies.replicates import average, median
from ..verdicts import Departure, Recomputed, judge_table
from .study import LOSSES, PAPER_SIZE, TRUE_VALUES, Simulation, moment_limit

_FROZEN = "exponential terms frozen at the true rates"


def study_tables(simulation: Simulation) -> dict[str, pd.DataFrame]:
    """Tables 5 to 11 with their verdicts."""
    names = [f"ashour_table_{number}" for number in range(5, 12)]
    return {name: judge_table(name, partial(_cell, simulation)) for name in names}


def _cell(simulation: Simulation, row: pd.Series) -> Recomputed:
    design = JointTypeII(row.m, row.n, row.r)
    if row.method == "mle":
        return _likelihood_cell(simulation, design, row)
    if row.method in LOSSES:
        values = simulation.estimates[design][row.method, row.parameter]
        if row.quantity == "risk":
            values = LOSSES[row.method](values, TRUE_VALUES[row.parameter])
        mean, se = _compared(values)
        return Recomputed(mean, se=se, note=_missing(values))
    if row.quantity == "length":
        return _length_cell(simulation, design, row)
    return _coverage_cell(simulation, design, row)


def _compared(values: Array, *, root: bool = False) -> tuple[float, float]:
    """The mean, or its root, and the error of its difference from a study of the paper's size."""
    mean, se = average(values)
    se *= np.sqrt(1 + values.size / PAPER_SIZE)
    return (np.sqrt(mean), se / (2 * np.sqrt(mean))) if root else (mean, se)


def _missing(values: Array) -> str:
    count = np.isnan(values).sum()
    return f"none in {count} of {values.size:,} tests" if count else ""


def _moment(
    values: Array, limit: float, departures: list[Departure], *, root: bool = False, note: str = ""
) -> Recomputed:
    """A simulated mean or root mean square of values whose moments stop at order `limit`."""
    order = 2 if root else 1
    with np.errstate(over="ignore"):
        value, se = _compared(values**order, root=root)
    notes = [note, _missing(values)]
    if limit <= 2 * order:  # the standard error needs twice the order
        kind, middle = ("root mean square", "median error") if root else ("average", "median")
        notes.insert(0, f"sample {kind} {value:.4g}, {middle} {median(values):.4g}")
        se = np.inf
    note = "; ".join(filter(None, notes))
    if limit <= order:
        reason = f"the {'mean squared error' if root else 'mean'} is infinite"
        return Recomputed(np.nan, departures=departures, undefined=reason, note=note)
    return Recomputed(value, se=se, departures=departures, note=note)


def _likelihood_cell(simulation: Simulation, design: JointTypeII, row: pd.Series) -> Recomputed:
    ours, frozen = (simulation.estimates[design][m, row.parameter] for m in ("mle", "frozen"))
    if root := row.quantity == "root_mse":
        truth = TRUE_VALUES[row.parameter]
        ours, frozen = abs(ours - truth), (frozen - truth) ** 2
    value, se = _compared(frozen, root=root)
    departure = Departure(value, _FROZEN, se=se, fitted=True)
    return _moment(ours, moment_limit(design, row.parameter), [departure], root=root)


def _frozen_lengths(simulation: Simulation, design: JointTypeII, name: str) -> Array:
    return 2 * norm.ppf(0.975) * simulation.estimates[design]["frozen_se", name]


def _length_cell(simulation: Simulation, design: JointTypeII, row: pd.Series) -> Recomputed:
    result, departures = simulation.intervals[design][row.method, row.parameter], []
    if row.method == "wald" and row.parameter != "R":
        value, se = _compared(_frozen_lengths(simulation, design, row.parameter))
        departures.append(Departure(value, _FROZEN, se=se, fitted=True))
    # An interval's length grows in proportion to the estimate, and shares its heavy tail.
    return _moment(result._lengths, moment_limit(design, row.parameter), departures)


def _coverage_cell(simulation: Simulation, design: JointTypeII, row: pd.Series) -> Recomputed:
    study, departures = simulation.intervals[design], []
    result = study[row.method, row.parameter]
    notes = [_missing(result._lengths)]
    if result.failed_resamples:
        notes.append(f"{result.failed_resamples:,} resamples had no estimate")
    if row.method == "boot_t":
        standard = study["standard_boot_t", row.parameter].coverage
        notes.append(f"the standard bootstrap-t gives {100 * standard:.1f}")
    if row.method == "wald" and row.parameter != "R":
        departures.append(_coverage_by_formula(simulation, design, row.parameter))
    se = result.coverage_se * np.sqrt(1 + simulation.replicates / PAPER_SIZE)
    note = "; ".join(filter(None, notes))
    return Recomputed(100 * result.coverage, se=100 * se, departures=departures, note=note)


def _coverage_by_formula(simulation: Simulation, design: JointTypeII, name: str) -> Departure:
    """2Φ(z) - 1 with z = length / (2 · root MSE), and its error by the delta method."""
    lengths = _frozen_lengths(simulation, design, name)
    squares = (simulation.estimates[design]["frozen", name] - TRUE_VALUES[name]) ** 2
    length, mse = average(lengths)[0], average(squares)[0]
    z = length / (2 * np.sqrt(mse))
    z_error = z * _compared(lengths / length - squares / (2 * mse))[1]
    how = f"{_FROZEN}, and coverage not counted but taken as 2 Phi(length / (2 root MSE)) - 1"
    return Departure(200 * norm.cdf(z) - 100, how, se=200 * norm.pdf(z) * z_error, fitted=True)
