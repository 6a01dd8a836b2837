"""Quantiles of a distribution on the whole line, from its log density."""

from collections.abc import Callable

import numpy as np
from scipy.special import sici

from ...numerics import Array
from ...numerics.peaks import LogFunction
from ...numerics.roots import find_root


class Table:
    """Densities at x = peak + width · sinh(u) for evenly spaced u, one test to a column.

    Between the nodes we interpolate with sinc functions, whose integral is the sine integral Si.
    Like the trapezoid rule, this nearly doubles its correct digits when the step is halved.
    """

    def __init__(self, log_f: LogFunction, peak: Array, width: Array) -> None:
        self.log_f, self.peak, self.width = log_f, peak, width
        self.columns, self.step = np.arange(peak.size), 0.25
        self.u = self.step * np.arange(-12, 13)
        self.values = self._at(self.u)
        while self.u[0] > -32 and self._matters(0):
            more = self.u[0] - self.step * np.arange(4, 0, -1)
            self.u, self.values = np.r_[more, self.u], np.vstack([self._at(more), self.values])
        while self.u[-1] < 32 and self._matters(-1):
            more = self.u[-1] + self.step * np.arange(1, 5)
            self.u, self.values = np.r_[self.u, more], np.vstack([self.values, self._at(more)])

    def x(self, u: Array) -> Array:
        """The points at these u."""
        return self.peak[self.columns] + self.width[self.columns] * np.sinh(u)

    def cdf(self, u: Array, which: Array) -> tuple[Array, Array]:
        """The distribution function at one u for each of these columns, and its slope."""
        mass = np.exp(self.values[:, which] - self.values[:, which].max(axis=0))
        mass /= mass.sum(axis=0)
        gap = (u - self.u[:, None]) / self.step
        below = 0.5 + sici(np.pi * gap)[0] / np.pi
        return (mass * below).sum(axis=0), (mass * np.sinc(gap)).sum(axis=0) / self.step

    def quantile(self, p: float) -> Array:
        """The x below which each distribution has probability p."""
        running = np.cumsum(np.exp(self.values - self.values.max(axis=0)), axis=0)

        def excess(u: Array, which: Array) -> tuple[Array, Array]:
            probability, slope = self.cdf(u, which)
            return probability - p, slope

        start = self.u[(running >= p * running[-1]).argmax(axis=0)]
        return self.x(find_root(excess, start, step=self.step, tolerance=1e-10, limit=40))

    def settle(self, answer: Callable[["Table"], Array], log_total: Array) -> Array:
        """Halve the step until the answers, one row each, stop changing. NaN if they do not.

        The table must also hold the whole area, `log_total`, which was found independently.
        """
        before = answer(self)
        settled = np.full(before.shape, np.nan)
        for _ in range(7):
            self._halve()
            now, top = answer(self), self.values.max(axis=0)
            area = np.exp(self.values - top).sum(axis=0) * self.step * self.width[self.columns]
            allowed = 1e-6 + 1e-14 * np.abs(top)
            whole = np.abs(np.log(area) + top - log_total[self.columns]) < allowed
            steady = (np.abs(now - before) < 1e-6 + 1e-9 * np.abs(now)).all(axis=0)
            settled[:, self.columns[steady & whole]] = now[:, steady & whole]
            going = ~steady & np.isfinite(top)
            before, self.values, self.columns = (
                now[:, going],
                self.values[:, going],
                self.columns[going],
            )
            if not going.any():
                break
        return settled

    def _at(self, u: Array) -> Array:
        values = self.log_f(self.x(u[:, None]), self.columns) + np.log(np.cosh(u))[:, None]
        return np.fmax(values, -np.inf)

    def _matters(self, end: int) -> bool:
        return bool((self.values[end] > self.values.max(axis=0) - 26).any())

    def _halve(self) -> None:
        self.step /= 2
        between, places = self.u[:-1] + self.step, np.arange(1, self.u.size)
        self.values = np.insert(self.values, places, self._at(between), axis=0)
        self.u = np.insert(self.u, places, between)
