"""The distribution function and quantiles of a variable on the whole line, from its log density."""

from collections.abc import Callable

import numpy as np
from scipy.special import sici

from ...numerics import Array, Values
from ...numerics.peaks import LogFunction
from ...numerics.roots import find_root

_NEGLIGIBLE = 26.0


class Table:
    """Densities at x = peak + width · sinh(u) for evenly spaced u, one distribution to a column.

    Between the nodes we interpolate with sinc functions, whose integral is the sine integral Si.
    Like the trapezoid rule, this nearly doubles its correct digits when the step is halved.
    The table runs until both tails are negligible, and past any second peak given as `also`.
    """

    def __init__(
        self, log_f: LogFunction, peak: Array, width: Array, *, also: Values = np.nan
    ) -> None:
        self.log_f, self.peak, self.width = log_f, peak, width
        self.columns, self.step = np.arange(peak.size), 0.25
        other = np.nan_to_num(np.arcsinh((also - peak) / width), posinf=0, neginf=0) / self.step
        self.u = self.step * np.arange(min(int(other.min()), 0) - 12, max(int(other.max()), 0) + 13)
        self.values = self._at(self.u)
        while self.u[0] > -32 and self._matters[0].any():
            self._insert(0, self.u[0] - self.step * np.arange(4, 0, -1))
        while self.u[-1] < 32 and self._matters[-1].any():
            self._insert(self.u.size, self.u[-1] + self.step * np.arange(1, 5))
        self._weigh()

    def x(self, u: Array) -> Array:
        """The points at these u."""
        return self.peak[self.columns] + self.width[self.columns] * np.sinh(u)

    def cdf(self, u: Array, which: Array) -> tuple[Array, Array]:
        """The distribution function at one u for each of these columns, and its slope in u."""
        mass, gap = self.mass[:, which], (u - self.u[:, None]) / self.step
        below = 0.5 + sici(np.pi * gap)[0] / np.pi
        return (mass * below).sum(axis=0), (mass * np.sinc(gap)).sum(axis=0) / self.step

    def quantile(self, p: Values) -> Array:
        """The x below which each distribution has probability p."""
        p = p + np.zeros(self.columns.size)

        def excess(u: Array, which: Array) -> tuple[Array, Array]:
            probability, slope = self.cdf(u, which)
            return probability - p[which], slope

        start = self.u[(np.cumsum(self.mass, axis=0) >= p).argmax(axis=0)]
        return self.x(find_root(excess, start, step=self.step, tolerance=1e-10, limit=40))

    def direction(self, function: Array) -> tuple[Array, Values]:
        """From a function's values at the nodes: +1 or -1 as it rises or falls, and if both."""
        steps = np.where(self._matters[1:] & self._matters[:-1], np.diff(function, axis=0), 0)
        rises, falls = (steps > 1e-12).any(axis=0), (steps < -1e-12).any(axis=0)
        return np.where(falls, -1, 1), rises & falls

    def refine(self, importance: Array) -> bool:
        """Halve the step until the columns, weighted by their importance, are well resolved."""
        for _ in range(5):
            # A wave as short as the nodes can carry finds whatever they are too coarse to follow.
            waves = np.exp(0.9j * np.pi * self.u / self.step) @ self.mass
            if importance @ np.abs(waves) < 1e-7:
                return True
            if self.values.size > 1e6:
                break
            self._halve()
        return False

    def settle(self, answer: Callable[["Table"], Array], log_total: Array) -> Array:
        """Halve the step until the answers, one row each, stop changing. NaN if they do not.

        The table must also hold the whole area, `log_total`, which was found independently.
        """
        before = answer(self)
        settled = np.full(before.shape, np.nan)
        for _ in range(7):
            self._halve()
            now, total = answer(self), log_total[self.columns]
            whole = np.abs(self.log_area - total) < 1e-6 + 1e-14 * np.abs(total)
            done = whole & (np.abs(now - before) < 3e-6 + 1e-7 * np.abs(now)).all(axis=0)
            settled[:, self.columns[done]] = now[:, done]
            going = ~done & np.isfinite(self.log_area + total)
            if not going.any():
                break
            before, self.values = now[:, going], self.values[:, going]
            self.columns = self.columns[going]
        return settled

    @property
    def _matters(self) -> Array:
        return self.values > self.values.max(axis=0) - _NEGLIGIBLE

    def _at(self, u: Array) -> Array:
        values = self.log_f(self.x(u[:, None]), self.columns) + np.log(np.cosh(u))[:, None]
        return np.fmax(values, -np.inf)

    def _insert(self, places: Values, u: Array) -> None:
        self.values = np.insert(self.values, places, self._at(u), axis=0)
        self.u = np.insert(self.u, places, u)

    def _halve(self) -> None:
        self.step /= 2
        self._insert(np.arange(1, self.u.size), self.u[:-1] + self.step)
        self._weigh()

    def _weigh(self) -> None:
        top = self.values.max(axis=0)
        heights = np.exp(self.values - top)
        self.mass = heights / heights.sum(axis=0)
        self.log_area = top + np.log(heights.sum(axis=0) * self.step * self.width[self.columns])
