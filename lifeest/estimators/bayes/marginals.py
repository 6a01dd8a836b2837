"""The posterior distribution of one target, on its link scale: quantiles and the density."""

import numpy as np
from scipy.optimize import minimize_scalar

from ...models.targets import Target
from ...numerics import Array, Values
from ...numerics.peaks import find_peak
from ...numerics.roots import find_root
from .areas import OuterDensity, log_total
from .kernel import Kernel
from .slices import sliced_density, sliced_quantiles
from .tables import Table


def link_quantiles(kernel: Kernel, target: Target, levels: list[float]) -> Array:
    """Quantiles of the link, one row for each level. NaN where they are out of reach."""
    if len(kernel.priors) == 2:
        return np.array(
            [sliced_quantiles(kernel.take([i]), target, levels) for i in kernel.columns]
        ).T
    table, total = _parameter_table(kernel), log_total(kernel)
    way, wavers = table.direction(kernel.link(target, [table.x(table.u[:, None])]))

    def mapped(table: Table) -> Array:
        x = [table.quantile(np.where(way[table.columns] > 0, p, 1 - p)) for p in levels]
        return kernel.link(target, [np.array(x)])

    links = table.settle(mapped, total)
    for i in np.flatnonzero(wavers):
        links[:, i] = _Branches(kernel.take([i]), target).quantiles(levels, total[[i]])
    return links


def link_density(kernel: Kernel, target: Target, links: Array) -> Array:
    """The density of the link for a single test; NaN if it is out of reach."""
    if len(kernel.priors) == 2:
        return sliced_density(kernel, target, links)
    return _Branches(kernel, target).density(links)


def _parameter_table(kernel: Kernel) -> Table:
    density, start, width = OuterDensity(kernel), kernel.mode[0][0], kernel.mode[1][0]
    return Table(density, *find_peak(density, start, width))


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
