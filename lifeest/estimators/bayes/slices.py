"""The distribution of a target when there are two unknowns, for one test.

We slice the posterior into lines. Along each, the target moves one way, so the chance that it is
below a value is the line's own distribution function at the crossing. Those chances are then
averaged over the lines, which are drawn closer and closer until the answer holds still.
"""

from collections.abc import Callable

import numpy as np

from ...models.targets import Power, Target
from ...numerics import Array
from ...numerics.peaks import find_peak
from ...numerics.roots import find_root
from .areas import OuterDensity, log_total, two_peaks
from .kernel import Kernel
from .tables import Table


def sliced_quantiles(kernel: Kernel, target: Target, levels: list[float]) -> Array:
    """Quantiles of the link. NaN if they are out of reach."""
    return _settle(
        kernel,
        target,
        lambda slices: [slices.quantile(p) for p in levels],
        lambda table, q: [q * table.quantile(p if q > 0 else 1 - p)[0] for p in levels],
    )


def sliced_density(kernel: Kernel, target: Target, links: Array) -> Array:
    """The density of the link. NaN if it is out of reach."""

    def of_outer(table: Table, q: float) -> Array:
        values = np.fmax(table.log_f(links[:, None] / q, table.columns), -np.inf)
        return np.exp(values - table.log_area)[:, 0] / abs(q)

    heights = _settle(kernel, target, lambda slices: [slices.at(v)[1] for v in links], of_outer)
    return np.maximum(heights, 0)


def _settle(kernel: Kernel, target: Target, of_slices: Callable, of_outer: Callable) -> Array:
    """Slice one way, and if that fails the other. The outer parameter itself needs no slices."""
    total, ways = log_total(kernel), [kernel, kernel.swapped()]
    if kernel.priors[1 - kernel.outer].shape > 1000 * (1 + kernel.likelihood.failures[0]):
        ways.reverse()  # so sharp a prior leaves nothing to average along its own parameter
    for way in ways:

        def answer(table: Table, way: Kernel = way) -> Array:
            if isinstance(target, Power) and target.parameter == way.model._unknown[way.outer]:
                return np.c_[of_outer(table, target.exponent)]
            return np.c_[of_slices(_Slices(way, target, table))]

        density = OuterDensity(way)
        places, widths = two_peaks(density, *(each[way.outer] for each in way.mode))
        found = Table(density, places[0], widths[0], also=places[1]).settle(answer, total)[:, 0]
        if not np.isnan(found).any():
            break
    return found


class _Slices:
    """One line for each node of the outer parameter's table that has any probability."""

    def __init__(self, kernel: Kernel, target: Target, outer: Table) -> None:
        mass = outer.mass[:, 0]
        kept = np.flatnonzero(mass > 1e-11)
        self.kernel, self.target = kernel, target
        self.mass, self.signs = mass[kept], (-1.0) ** kept
        self.lines = kernel.lines(outer.x(outer.u[kept]), 0 * kept)
        self.table = Table(self.lines, *find_peak(self.lines, 0.0 * kept, self.lines.width))
        resolved = self.table.refine(self.mass)
        self.links = self._link(self.table.u[:, None], self.table.columns)
        self.way, wavers = self.table.direction(self.links)
        self.usable = resolved and self.mass @ wavers < 1e-9

    def _link(self, u: Array, lines: Array) -> Array:
        z = self.table.peak[lines] + self.table.width[lines] * np.sinh(u)
        return self.kernel.link(self.target, self.lines.point(z, lines)) + 0 * z

    def at(self, link: float) -> tuple[float, float, float]:
        """P(link ≤ this), its slope, and how far every other line would get that slope wrong."""
        if not self.usable:
            return np.nan, np.nan, np.nan
        matters, below = self.table.mass > 1e-13, self.links <= link
        chance = 1.0 * (matters & below).any(axis=0)
        cut = np.flatnonzero(chance * (matters & ~below).any(axis=0))
        way, slope = self.way[cut], np.zeros(chance.size)
        if cut.size:
            nearest = np.where(matters[:, cut], np.abs(self.links[:, cut] - link), np.inf)
            u = find_root(
                lambda u, i: way[i] * (self._link(u, cut[i]) - link),
                self.table.u[nearest.argmin(axis=0)],
                step=self.table.step,
                tolerance=1e-10,
                limit=40,
            )
            before, height = self.table.cdf(u, cut)
            speed = np.abs(self._link(u + 1e-5, cut) - self._link(u - 1e-5, cut)) / 2e-5
            chance[cut] = np.where(way > 0, before, 1 - before)
            slope[cut] = np.where(speed > 0, height / speed, 0)
        return self.mass @ chance, self.mass @ slope, abs((self.signs * self.mass) @ slope)

    def quantile(self, p: float) -> float:
        """The link below which lies probability p; NaN if the lines are too far apart to say."""
        order = np.argsort(self.links, axis=None)
        running = np.cumsum((self.table.mass * self.mass).flat[order])
        low, start, high = self.links.flat[order[np.searchsorted(running[:-1], [0.3, p, 0.7])]]

        def excess(link: Array, _: Array) -> tuple[Array, Array]:
            chance, slope, _error = self.at(link[0])
            return np.array([chance - p]), np.array([slope])

        link = find_root(excess, np.array([start]), step=high - low + 1e-9, tolerance=1e-8)[0]
        _, slope, error = self.at(link)
        return link if error < 0.05 * slope else np.nan
