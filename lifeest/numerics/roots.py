"""Roots and maxima of many functions at once.

Each problem is a column. A function receives the points and the numbers of the columns that are
still unsolved, so that a few hard problems do not make the easy ones pay for their iterations.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import Array, Values


@np.errstate(all="ignore")
def find_root(
    function: Callable[[Array, Array], Any],
    start: Array,
    *,
    step: Values = 1.0,
    tolerance: Values = 1e-12,
    limit: float = 1e300,
) -> Array:
    """Where each increasing function crosses zero.

    `function` returns values, or (values, slopes). A Newton or secant move is taken while the
    moves shrink. Otherwise we bisect, or, before the root is bracketed, double our stride.
    A root beyond ±limit comes back as ±inf, and one that was not found as NaN.
    """
    x = np.array(start, dtype=float)
    roots = np.full(x.size, np.nan)
    columns = np.arange(x.size)
    stride, tolerance = step * np.ones_like(x), tolerance * np.ones_like(x)
    low, high = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    last_x, last_value, allowed = x * np.nan, x * np.nan, stride
    for _ in range(300):
        if not columns.size:
            break
        value = function(x, columns)
        trusted: Values = isinstance(value, tuple)
        if trusted:
            value, slope = value
        else:
            slope = (value - last_value) / (x - last_x)
            trusted = np.abs(x - last_x) < 1e5 * tolerance  # a long chord may end on a cliff
        # An overflow means that the last move went too far.
        side = np.where(np.isnan(value), x - last_x, value)
        low, high = np.where(side < 0, x, low), np.where(side > 0, x, high)
        move = np.where(value == 0, 0, -value / slope)
        small = tolerance + 4e-16 * np.abs(x)
        sound = (slope > 0) & np.isfinite(slope)
        settled = (value == 0) | (sound & trusted & (np.abs(move) <= small))
        move = np.where(settled | (np.abs(move) > small), move, -np.sign(side) * small / 2)
        fast = sound & (np.abs(move) <= allowed) & (low < x + move) & (x + move < high)
        bracketed = np.isfinite(high - low)
        safe = np.where(bracketed, (low + high) / 2 - x, -np.sign(side) * stride)
        move = np.where(settled | fast, move, safe)
        stride, allowed = np.where(fast, stride, 2 * stride), 0.7 * np.abs(move)
        last_x, last_value, x = x, value, x + move
        escaped = (low > limit) | (high < -limit)
        done = settled | (high - low <= small) | escaped | np.isnan(x)
        if done.any():
            roots[columns[done]] = np.where(escaped, np.sign(x) * np.inf, x)[done]
            state = columns, x, low, high, last_x, last_value, stride, allowed, tolerance
            columns, x, low, high, last_x, last_value, stride, allowed, tolerance = (
                each[~done] for each in state
            )
    return roots


def invert(matrix: Array) -> Array:
    """Inverses of symmetric 1×1 or 2×2 matrices, stacked along the last axis."""
    if len(matrix) == 1:
        return 1 / matrix
    (a, b), (_, d) = matrix
    return np.array([[d, -b], [-b, a]]) / (a * d - b * b)


def determinant(matrix: Array) -> Array:
    """Determinants of 1×1 or 2×2 matrices, stacked along the last axis."""
    if len(matrix) == 1:
        return matrix[0, 0]
    return matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]


@np.errstate(all="ignore")
def newton_maximum(
    slopes: Callable[[Array, Array], tuple[Array, Array]], start: Array, columns: Array
) -> tuple[Array, Array]:
    """Maxima, and the inverse curvature there, by Newton steps of length at most 1.

    `slopes` returns the gradient and minus the Hessian. A column that is not concave on the
    way, or is slow to settle, comes back as NaN for a more careful method to take over.
    """
    point = start
    maxima = np.full(start.shape, np.nan)
    inverses = np.full((len(start), *start.shape), np.nan)
    place = np.arange(columns.size)
    for _ in range(16):
        gradient, curvature = slopes(point, columns)
        inverse = invert(curvature)
        move = (inverse * gradient).sum(axis=1)
        length = np.abs(move).max(axis=0)
        point = point + move / np.maximum(length, 1)
        concave = (curvature[0, 0] > 0) & (inverse[0, 0] > 0)
        settled = concave & (length < 5e-7) & ((move * gradient).sum(axis=0) < 1e-11)
        going = concave & ~settled
        if not going.all():
            found, left = np.flatnonzero(settled), np.flatnonzero(going)
            maxima[:, place[found]] = point.take(found, axis=-1)
            inverses[..., place[found]] = inverse.take(found, axis=-1)
            point, columns, place = point.take(left, axis=-1), columns[left], place[left]
            if not left.size:
                break
    return maxima, inverses
