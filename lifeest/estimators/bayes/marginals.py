"""The posterior distribution of one target, on its link scale: quantiles and the density."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from ...models.base import Model
from ...models.constraint import constrained, nuisance_index
from ...models.targets import Power, Target
from ...numerics import Array, Values
from ...numerics.peaks import LogFunction, find_peak, log_area
from ...numerics.roots import find_root
from .areas import TOLERANCE, OuterDensity, log_total, over_lines, two_peaks
from .kernel import SCAN, Kernel, highest
from .tables import Table


def link_quantiles(kernel: Kernel, target: Target, levels: list[float]) -> Array:
    """Quantiles of the link, one row for each level. NaN where they are out of reach."""
    if len(kernel.priors) == 2:
        return _with_two_unknowns(kernel, target, levels)[0]
    table, total = _parameter_table(kernel), log_total(kernel)
    rises, falls = _directions(kernel, target, table)

    def mapped(table: Table) -> Array:
        ways = [(table.quantile(p), table.quantile(1 - p) if falls.any() else 0) for p in levels]
        x = np.array([np.where(falls[table.columns], down, up) for up, down in ways])
        return kernel.link(target, [x])

    links = table.settle(mapped, total)
    for i in np.flatnonzero(rises & falls):
        links[:, i] = _Branches(kernel.take([i]), target).quantiles(levels, total[[i]])
    return links


def link_density(kernel: Kernel, target: Target, links: Array) -> Array:
    """The density of the link for a single test; NaN if it is out of reach."""
    if len(kernel.priors) == 1:
        return _Branches(kernel, target).density(links) if links.size else links
    median, density = _with_two_unknowns(kernel, target, [0.5])
    values = np.fmax(density(links[:, None], kernel.columns)[:, 0], -np.inf)
    return np.exp(values - log_total(kernel)) + 0 * median[0]  # no median, no trust


def _parameter_table(kernel: Kernel) -> Table:
    density = OuterDensity(kernel)
    return Table(density, *find_peak(density, kernel.mode[0][0], kernel.mode[1][0]))


def _directions(kernel: Kernel, target: Target, table: Table) -> tuple[Array, Array]:
    """Whether the link rises anywhere in the table, and whether it falls."""
    links = kernel.link(target, [table.x(table.u[:, None])])
    steps = np.where(table.values[1:] > table.values.max(axis=0) - 26, np.diff(links, axis=0), 0)
    return (steps > 1e-12).any(axis=0), (steps < -1e-12).any(axis=0)


class _Branches:
    """One test and one unknown, whose range is cut wherever the target turns round.

    The Weibull mean does so: at a known scale it is least when the shape is about 2.17.
    """

    def __init__(self, kernel: Kernel, target: Target) -> None:
        self.kernel, self.target, self.table = kernel, target, _parameter_table(kernel)
        u = self.table.u
        steps = np.diff(self.link(u))
        turns = np.flatnonzero(steps[:-1] * steps[1:] < 0)
        cuts = np.array([u[0], *(self._turn(u[i], u[i + 2], steps[i + 1]) for i in turns), u[-1]])
        self.low, self.high = cuts[:-1], cuts[1:]
        self.sign = np.sign(self.link(self.high) - self.link(self.low))

    def link(self, u: Values) -> Values:
        x = self.table.peak[0] + self.table.width[0] * np.sinh(u)
        return np.clip(self.kernel.link(self.target, [np.asarray(x)]), -1e300, 1e300)

    def _turn(self, low: float, high: float, sign: float) -> float:
        found = minimize_scalar(
            lambda u: np.sign(sign) * self.link(u), bounds=(low, high), options={"xatol": 1e-9}
        )
        return float(found.x)

    def crossings(self, links: Array) -> Array:
        """On each branch (a column), the u that comes nearest to each link (a row)."""
        low, high = self.low + 0 * links[:, None], self.high + 0 * links[:, None]
        for _ in range(52):
            middle = (low + high) / 2
            past = self.sign * (self.link(middle) - links[:, None]) > 0
            low, high = np.where(past, low, middle), np.where(past, middle, high)
        return (low + high) / 2

    def quantiles(self, levels: list[float], total: Array) -> Array:
        bottom = np.where(self.sign > 0, self.low, self.high)
        first = np.zeros(bottom.size, dtype=int)

        def excess(links: Array, which: Array) -> Array:
            spans = [self.table.cdf(u, first)[0] for u in (bottom, *self.crossings(links))]
            return np.array([self.sign @ (end - spans[0]) for end in spans[1:]]) - np.take(
                levels, which
            )

        def answer(_: Table) -> Array:
            start = np.full(len(levels), self.link(0.0))
            return find_root(excess, start, step=self.table.width[0], tolerance=1e-10)[:, None]

        return self.table.settle(answer, total)[:, 0]

    def density(self, links: Array) -> Array:
        if not self.sign.any():
            return links * np.nan  # the target does not depend on the unknown
        u = self.crossings(links)
        x, h = self.table.x(u), 1e-5
        slope = (
            self.kernel.link(self.target, [x + h]) - self.kernel.link(self.target, [x - h])
        ) / (2 * h)
        values = self.kernel([x.reshape(-1, 1)], self.kernel.columns).reshape(x.shape)
        met = (u > self.low + 1e-11) & (u < self.high - 1e-11)
        return np.where(met, np.exp(values - log_total(self.kernel)) / np.abs(slope), 0).sum(axis=1)


def _with_two_unknowns(kernel: Kernel, target: Target, levels: list) -> tuple[Array, LogFunction]:
    """Quantiles of the link, and the log density that gave them."""
    total, found = log_total(kernel), np.full((len(levels), kernel.columns.size), np.nan)
    start, width = _link_at_mode(kernel, target)
    # A user's model may list its scale first, and then it is the one to solve for.
    for swap in (False,) if kernel.built_in or isinstance(target, Power) else (False, True):
        density = _link_log_density(kernel, target, swap)
        table = Table(density, *find_peak(density, start, width))
        links = table.settle(lambda t: np.array([t.quantile(p) for p in levels]), total)
        found = np.where(np.isnan(found), links, found)
        if not np.isnan(found).any():
            break
    return found, density


def _link_at_mode(kernel: Kernel, target: Target) -> tuple[Array, Array]:
    """The link at the highest point of the posterior, and a rough width."""
    peak, width = kernel.mode
    outer = two_peaks(OuterDensity(kernel, None, 1e-6), peak[kernel.outer], width[kernel.outer])[0][
        0
    ]
    lines = kernel.lines(outer, kernel.columns)
    z, _ = find_peak(lines, np.zeros(outer.size), lines.width)
    return kernel.link(target, lines.point(z, kernel.columns)), width.min(axis=0)


@dataclass(frozen=True)
class _Swapped(Target):
    """A target that takes the two log parameters in the opposite order."""

    target: Target

    def _miss(self, model: Model, logs: Any, link: Values) -> Values:
        return self.target._miss(model, logs[::-1], link)


def _link_log_density(kernel: Kernel, target: Target, swap: bool) -> LogFunction:
    """Integrate the kernel along the curve on which the target has each value."""
    model, order = kernel.model, slice(None, None, -1 if swap else 1)
    varied = nuisance_index(model, target)
    if isinstance(target, Power) and varied != kernel.outer:
        outer, power = OuterDensity(kernel), target.exponent
        return lambda link, columns: outer(link / power, columns) - np.log(abs(power))
    peak, width = (each[order] for each in kernel.mode)
    asked = _Swapped(target) if swap else target

    def areas(links: Array, columns: Array) -> Array:
        def along(nuisance: Array, i: Array) -> Array:
            h = 1e-4 * (1 + 1e-2 * np.abs(links[i]))
            near = peak[:, columns[i]]
            below, at, above = (
                np.broadcast_arrays(*constrained(model, asked, links[i] + step, nuisance, near))
                for step in (-h, 0, h)
            )
            stretch = np.abs(above[1 - varied] - below[1 - varied]) / (2 * h)
            stretch = np.where(stretch < np.inf, stretch, 0)  # the solver has run out of digits
            return kernel(at[order], columns[i]) + np.log(stretch)

        every = np.arange(links.size)
        start = highest(lambda x: along(x, every), peak[varied, columns] + SCAN[:, None])
        return log_area(along, start, width[varied, columns], tolerance=10 * TOLERANCE)

    return over_lines(areas)
