"""Quadrature rules: a fixed one for smooth functions, an adaptive one for kinks and jumps."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from . import Array


@cache
def exponential_rule(step: float, reach: float = 3.0) -> tuple[Array, Array]:
    """Nodes and weights for E f(E), with E standard exponential: tanh-sinh on its quantiles."""
    u = step * np.arange(-round(reach / step), round(reach / step) + 1)
    logit = np.pi * np.sinh(u)
    weights = np.cosh(u) / (1 + np.cosh(logit))
    return np.logaddexp(0, logit), weights / weights.sum()


@cache
def _lobatto(size: int) -> tuple[Array, Array]:
    """The Gauss–Lobatto rule on [0, 1]. It samples both ends, so no kink hides behind a node."""
    polynomial = legendre.Legendre.basis(size - 1)
    nodes = np.concatenate([[-1], np.sort(polynomial.deriv().roots().real), [1]])
    return (nodes + 1) / 2, 1 / (size * (size - 1) * polynomial(nodes) ** 2)


def integrate_panels(function: Callable[[Array], Array], edges: Array) -> Array:
    """Integrals of several non-negative functions over one range, to about nine digits.

    `function` maps points (n,) to values (functions, n). A panel is cut in four until its
    quarters agree with the whole, so the panels close in on every kink and jump by themselves.
    """
    nodes, weights = _lobatto(9)

    def areas(left: Array, width: Array) -> Array:
        values = function((left[:, None] + width[:, None] * nodes).ravel())
        return (values.reshape(len(values), left.size, nodes.size) * weights).sum(axis=2) * width

    left, width = edges[:-1], np.diff(edges)
    whole = areas(left, width)
    total = np.zeros(len(whole))
    for _ in range(20):
        left = (left[:, None] + width[:, None] * np.arange(4) / 4).ravel()
        width = np.repeat(width / 4, 4)
        quarters = areas(left, width)
        finer = quarters.reshape(len(total), -1, 4).sum(axis=2)
        allowed = 1e-9 * (total + finer.sum(axis=1))
        with np.errstate(invalid="ignore"):
            rough = (np.abs(finer - whole) > allowed[:, None]).any(axis=0)
        total += finer[:, ~rough].sum(axis=1)
        again = np.repeat(rough, 4)
        left, width, whole = left[again], width[again], quarters[:, again]
        if not 0 < left.size < 2000:  # so many rough panels are rounding noise, not kinks
            break
    return total + whole.sum(axis=1)
