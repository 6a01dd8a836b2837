"""Posterior expectations on one grid a test, centred on its mode and shared by every target.

The nodes come from evenly spaced u through a sinh: close together at the peak, and far apart in
the tails. Every other node makes a second, rougher rule. An answer is accepted only if the two
rules agree and the outermost nodes add nothing; the other tests go on to `areas`.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ...models.targets import Target
from ...numerics import Array
from ...numerics.peaks import find_peak
from .areas import log_total
from .kernel import Kernel, Lines
from .rules import BayesRule

# For each level: the step in u, and the number of nodes on each side. Only `pairs` goes past 1.
_LEVELS = ((0.5, 16), (0.33, 32), (0.18, 80), *((0.04 / 2**i, 500 * 2**i) for i in range(4)))
_BEND = 3.5  # the nodes are evenly spaced for about this many widths from the peak
_AGREEMENT, _EDGE = 2e-4, 5e-8


@cache
def _sums(level: int, unknowns: int) -> Array:
    """Rows that add up all the nodes, the outermost, and all with alternating signs."""
    reach = _LEVELS[level][1]
    j = np.arange(-reach, reach + 1)
    ones, ends, signs = np.ones(j.size), 1.0 * (abs(j) == reach), (-1.0) ** j
    if unknowns == 1:
        return np.array([ones, ends, signs])
    edge = np.maximum.outer(ends, ends).ravel()
    return np.array([np.kron(ones, ones), edge, np.kron(signs, ones), np.kron(ones, signs)])


def _nodes(log_f: Callable, peak: Array, width: Array, level: int) -> tuple[Array, Array]:
    """Nodes around each peak, leaning towards its slower tail, and their weights."""
    left, top, right = log_f(peak + np.multiply.outer([-2, 0, 2], width))
    lean = np.clip(np.nan_to_num(_BEND / 2 * (right - left) / (2 * top - left - right)), -0.7, 0.7)
    step, reach = _LEVELS[level]
    u = np.arange(-reach, reach + 1)[:, None] * step / _BEND
    nodes = peak + _BEND * width * (np.sinh(u) + lean * (np.cosh(u) - 1))
    return nodes, width * (np.cosh(u) + lean * np.sinh(u))


def _on_one_axis(kernel: Kernel, level: int) -> tuple[list, Array, Array]:
    """The nodes, the log kernel at them, and their weights."""
    (peak,), (width,) = kernel.mode
    x, weights = _nodes(lambda x: kernel([x], kernel.columns), peak, width, level)
    return [x], kernel([x], kernel.columns), weights


def _on_two_axes(kernel: Kernel, level: int) -> tuple[list, Array, Array]:
    """The same, each outer node having its own inner ones, which so follow a curved ridge."""

    def ridge(outer: Array) -> tuple[Lines, Array, Array]:
        lines = kernel.lines(outer.ravel(), np.tile(kernel.columns, len(outer)))
        if kernel.built_in and not level:
            return lines, *kernel.towards_peak(lines)
        centre, spread = find_peak(lines, np.zeros(outer.size), lines.width)
        return lines, np.nan_to_num(centre, posinf=0, neginf=0), spread

    def ridge_height(outer: Array) -> Array:
        lines, centre, spread = ridge(outer)
        return (lines(centre, every) + np.log(spread)).reshape(outer.shape)

    every = slice(None)
    peak, width = (each[kernel.outer] for each in kernel.mode)
    outer, outer_weights = _nodes(ridge_height, peak, width, level)
    lines, centre, spread = ridge(outer)
    z, weights = _nodes(lambda z: lines(z, every), centre, spread, level)
    inner, shape = lines.point(z, every)[1 - kernel.outer], (-1, *outer.shape)
    point = kernel.point(outer, inner.reshape(shape))
    return point, lines(z, every).reshape(shape), weights.reshape(shape) * outer_weights


class Grid:
    """Nodes with their posterior probabilities. The last axis runs over the tests."""

    def __init__(self, kernel: Kernel, level: int = 0) -> None:
        unknowns, self.built_in = len(kernel.priors), kernel.built_in
        self.point, values, weights = (_on_one_axis, _on_two_axes)[unknowns - 1](kernel, level)
        self._rows = _sums(level, unknowns)
        self.shape = values.shape
        values = np.fmax(values, -np.inf).reshape(-1, kernel.columns.size)
        self.mass = np.exp(values - values.max(axis=0)) * weights.reshape(values.shape)
        self.mass /= self.mass.sum(axis=0)
        self.sound = self._settled(self.mass, 1.0)
        if len(kernel.priors) == 2 or not kernel.built_in:
            # A prior that contradicts the data may raise a second peak, beyond the grid.
            self.sound &= kernel.log_prior(kernel.mode[0]) > -12

    def _settled(self, terms: Array, size: Array | float) -> Array:
        edge, *alternations = np.abs(self._rows[1:] @ terms)
        return (edge <= _EDGE * size) & (np.max(alternations, axis=0) <= _AGREEMENT * size)

    def estimate(self, log_target: Array, rule: BayesRule) -> Array:
        """The Bayes estimate from log ψ at the nodes; NaN where this grid is not good enough."""
        exponent = rule.exponent(log_target)
        middle = exponent[tuple(n // 2 for n in exponent.shape[:-1])]
        # Measuring from the middle node, with expm1, keeps the digits of a tiny loss constant.
        excess = np.expm1(np.minimum(exponent - middle, 700))
        terms = (self.mass.reshape(self.shape) * excess).reshape(self.mass.shape)
        if not self.built_in:
            terms[self.mass == 0] = 0  # a user's model may give no number out there
        total = self._rows[0] @ terms
        log_expectation = middle + np.log1p(total)
        size = (1 + total) * np.minimum(np.abs(rule.s if rule.on_logs else log_expectation), 1)
        good = self.sound & self._settled(terms, size) & (total > 1e-6 - 1)
        return np.where(good, rule.estimate(log_expectation), np.nan)


def estimates(kernel: Kernel, grid: Grid, target: Target, rule: BayesRule, wanted: Array) -> Array:
    """Bayes estimates for the `wanted` tests, which must have one. NaN if out of reach."""
    found = np.where(wanted, grid.estimate(kernel.log_target(target, grid.point), rule), np.nan)
    for method, most in (
        (_on_finer_grid, 128),
        (_adaptively, 32 if len(kernel.priors) == 2 else 512),
    ):
        left = np.flatnonzero(wanted & np.isnan(found))
        for first in range(0, left.size, most):
            some = left[first : first + most]
            found[some] = method(kernel.take(some), target, rule)
    return found


def _on_finer_grid(kernel: Kernel, target: Target, rule: BayesRule) -> Array:
    grid = Grid(kernel, 1)
    return grid.estimate(kernel.log_target(target, grid.point), rule)


def _adaptively(kernel: Kernel, target: Target, rule: BayesRule) -> Array:
    area = log_total(kernel)
    return rule.from_integrals(
        lambda f: log_total(kernel, lambda point: f(kernel.log_target(target, point))) - area
    )
