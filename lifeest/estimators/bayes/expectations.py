"""Posterior expectations on one grid a test, centred on its mode and shared by every target.

The nodes are mode + width · 2 sinh(u / 2) for evenly spaced u: close together at the peak, and
far apart in the tails. Every other node makes a second, rougher rule. An answer is accepted only
if the two rules agree and the outermost nodes add nothing; the other tests go to `areas`.
"""

from functools import cache

import numpy as np

from ...models.targets import Target
from ...numerics import Array
from ...numerics.peaks import find_peak
from .areas import log_total
from .kernel import Kernel
from .rules import BayesRule

# For each level: the step in u, and the number of nodes on each side.
_LEVELS = ((0.4, 18), (0.22, 44), (0.12, 110), *((0.04 / 2**i, 400 * 2**i) for i in range(4)))
_AGREEMENT, _EDGE = 5e-5, 1e-8


@cache
def _rule(level: int, unknowns: int) -> tuple[Array, Array, Array]:
    """Offsets, log weights, and rows that sum: all nodes, the edge, and each alternation."""
    step, reach = _LEVELS[level]
    j = np.arange(-reach, reach + 1)
    ones, ends, signs = np.ones(j.size), 1.0 * (abs(j) == reach), (-1.0) ** j
    rows = [ones, ends, signs]
    if unknowns == 2:
        edge = np.maximum.outer(ends, ends).ravel()
        rows = [np.kron(ones, ones), edge, np.kron(signs, ones), np.kron(ones, signs)]
    return (
        2 * np.sinh(j * step / 2)[:, None],
        np.log(np.cosh(j * step / 2))[:, None],
        np.array(rows),
    )


class Grid:
    """Nodes with their posterior probabilities. The last axis runs over the tests."""

    def __init__(self, kernel: Kernel, level: int = 0) -> None:
        offsets, log_weights, self._rows = _rule(level, len(kernel.priors))
        self.built_in = kernel.built_in
        peak, width = kernel.mode
        outer = peak[kernel.outer] + width[kernel.outer] * offsets
        if len(kernel.priors) == 1:
            self.point = [outer]
            values = kernel(self.point, kernel.columns) + log_weights
        else:
            lines = kernel.lines(outer.ravel(), np.tile(kernel.columns, len(outer)))
            centre, spread = find_peak(lines, np.zeros(outer.size), lines.width)
            z, shape = (
                np.nan_to_num(centre, posinf=0, neginf=0) + spread * offsets,
                (-1, *outer.shape),
            )
            values = (lines(z, slice(None)) + log_weights + np.log(spread)).reshape(shape)
            values += log_weights
            self.point = kernel.point(
                outer, lines.point(z, slice(None))[1 - kernel.outer].reshape(shape)
            )
        self.shape = values.shape
        values = np.fmax(values, -np.inf).reshape(-1, kernel.columns.size)
        self.mass = np.exp(values - values.max(axis=0))
        self.mass /= self.mass.sum(axis=0)
        self.sound = self._settled(self.mass, 1.0)
        if len(kernel.priors) == 2 or not kernel.built_in:
            # A prior that contradicts the data may raise a second peak, beyond the grid.
            self.sound &= kernel.log_prior(peak) > -12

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
