"""Integrals of single-peaked functions over the whole line, many at once.

We find each peak, put x = peak + width * sinh(u), and use the trapezoid rule in u. The sinh
reaches far into a slow tail in few steps, and for a smooth function each halving of the step
nearly doubles the number of correct digits.
"""

from collections.abc import Callable

import numpy as np

from . import Array, Values
from .roots import find_root

# Takes points of shape (nodes, columns) and the column numbers; returns the log of the integrand.
LogFunction = Callable[[Array, Array], Array]

_STEP = 0.25
_NEGLIGIBLE = 23.0  # a term below exp(-23) of the largest no longer matters


@np.errstate(all="ignore")
def find_peak(log_f: LogFunction, start: Array, width: Values) -> tuple[Array, Array]:
    """The place and the width of each peak, from a rough idea of both."""
    width = np.minimum(width * np.ones_like(start), 1.0)

    def descent(x: Array, columns: Array) -> tuple[Array, Array]:
        h = 0.02 * width[columns] + 1e-11 * np.abs(x)
        left, middle, right = log_f(x + np.multiply.outer([-1, 0, 1], h), columns)
        curvature = (2 * middle - left - right) / h**2
        # No wider than 1: a flat top can end in a cliff, which wide steps would miss.
        measured = np.clip(curvature**-0.5, width[columns] / 8, 1)
        width[columns] = np.where(np.isfinite(measured), measured, width[columns])
        return (left - right) / (2 * h), curvature

    peak = find_root(descent, start, step=3 * width, tolerance=0.1 * width)
    # A width far below the first idea means that the peak was placed too roughly.
    for _ in range(8):
        before = width.copy()
        descent(peak, np.arange(peak.size))
        if not (width < before / 4).any():
            break
        peak = find_root(descent, peak, step=3 * width, tolerance=0.1 * width)
    return peak, width


@np.errstate(all="ignore")
def log_integral(
    log_f: LogFunction, peak: Array, width: Array, *, tolerance: Values = 1e-6
) -> Array:
    """log ∫ exp(log_f(x)) dx. NaN marks an integral that did not settle.

    The step is halved until two answers agree to `tolerance`; the finer is then far closer.
    """

    def terms(u: Array, columns: Array) -> Array:
        x = peak[columns] + np.multiply.outer(np.sinh(u), width[columns])
        values = log_f(x, columns) + np.log(np.cosh(u))[:, None]
        return np.where(np.isnan(values), -np.inf, values)

    columns = np.arange(peak.size)
    core = np.arange(-10, 11)
    values = terms(core * _STEP, columns)
    top = values.max(axis=0)
    total = np.exp(values - top).sum(axis=0)
    ends = np.array([[core[0]], [core[-1]]]).repeat(peak.size, axis=1)

    def add(values: Array, columns: Array) -> Array:
        """Add terms to the running sums; return the factor by which the old ones were scaled."""
        higher = np.maximum(top[columns], values.max(axis=0))
        factor = np.exp(top[columns] - higher)
        total[columns] = total[columns] * factor + np.exp(values - higher).sum(axis=0)
        top[columns] = higher
        return factor

    for side, sign, edge in ((0, -1, values[0]), (1, 1, values[-1])):
        open_ = columns[edge > top - _NEGLIGIBLE]
        for first in range(core[-1] + 1, 130, 3):
            if not open_.size:
                break
            extra = terms(sign * np.arange(first, first + 3) * _STEP, open_)
            add(extra, open_)
            ends[side, open_] = sign * (first + 2)
            open_ = open_[extra[-1] > top[open_] - _NEGLIGIBLE]
        total[open_] = np.nan

    result = np.where(top == -np.inf, -np.inf, np.nan)
    tolerance = tolerance + 1e-14 * np.abs(top)  # a huge logarithm is itself rounded
    columns = columns[np.isfinite(total)]
    for level in range(10):
        if not columns.size:
            break
        step, before = _STEP / 2**level, total[columns]
        low, high = ends[0, columns].min() * _STEP, ends[1, columns].max() * _STEP
        before = before * add(terms(np.arange(low + step / 2, high, step), columns), columns)
        settled = np.abs(total[columns] / (2 * before) - 1) < tolerance[columns]
        result[columns[settled]] = (np.log(total * width * step / 2) + top)[columns[settled]]
        columns = columns[~settled]
    return result


def log_area(log_f: LogFunction, start: Array, width: Values, *, tolerance: float = 1e-6) -> Array:
    """log ∫ exp(log_f(x)) dx, from a rough idea of the place and width of the peak."""
    return log_integral(log_f, *find_peak(log_f, start, width), tolerance=tolerance)
