"""Adaptive integrals of the kernel: slower than a shared grid, but fitted to each integrand."""

from collections.abc import Callable

import numpy as np

from ...numerics import Array
from ...numerics.peaks import LogFunction, find_peak, log_area, log_integral
from .kernel import Kernel, Weight

TOLERANCE = 1e-7


def over_lines(function: Callable[[Array, Array], Array]) -> LogFunction:
    """Let a function of flat lists of points and their columns take a table of points."""

    def on_table(x: Array, columns: Array) -> Array:
        flat = function(x.ravel(), np.broadcast_to(columns, x.shape).ravel())
        return flat.reshape(x.shape)

    return on_table


class OuterDensity:
    """The kernel as a function of its outer parameter, any inner one being integrated out."""

    def __init__(self, kernel: Kernel, weight: Weight = None, tolerance: float = TOLERANCE) -> None:
        self.kernel, self.weight, self.tolerance = kernel, weight, tolerance
        self.lost = np.full(kernel.columns.size, -np.inf)  # the highest line that did not settle

    def __call__(self, x: Array, columns: Array) -> Array:
        if len(self.kernel.priors) == 1:
            return self.kernel([x], columns, self.weight)
        return over_lines(self._inner_areas)(x, columns)

    def _inner_areas(self, outer: Array, columns: Array) -> Array:
        lines, start = self.kernel.lines(outer, columns), np.zeros(outer.size)

        def along(z: Array, which: Array) -> Array:
            return lines(z, which, self.weight)

        areas = log_area(along, start, lines.width, tolerance=self.tolerance)
        lost = np.flatnonzero(np.isnan(areas))
        if lost.size:
            np.fmax.at(self.lost, columns[lost], along(start[lost], lost))
        return areas


def log_total(kernel: Kernel, weight: Weight = None) -> Array:
    """log ∫ weight · prior · likelihood, for an integral that exists. NaN if it did not settle."""
    density = OuterDensity(kernel, weight)
    start, width = (each[kernel.outer] for each in kernel.mode)
    if kernel.built_in and len(kernel.priors) == 1:  # these have a single peak
        return log_area(density, start, width, tolerance=TOLERANCE)
    peaks = two_peaks(density, start, width)
    total = _area_of_both(density, *peaks)
    return np.where(density.lost < total - 20, total, np.nan)


def two_peaks(log_f: LogFunction, start: Array, width: Array) -> tuple[Array, Array]:
    """The places and widths of the two highest peaks; the second is NaN if there is only one.

    A prior that contradicts the data can give two: one that believes each of them.
    """
    columns = np.arange(start.size)
    x = start + 2 * np.sinh(np.linspace(-2.5, 2.5, 41))[:, None]
    values = np.nan_to_num(log_f(x, columns), nan=-np.inf, neginf=-np.inf)
    padded = np.pad(values, ((1, 1), (0, 0)), constant_values=-np.inf)
    heights = np.where((values > padded[:-2]) & (values >= padded[2:]), values, -np.inf)
    places, widths = np.full((2, 2, start.size), np.nan)
    for i, row in enumerate(np.argsort(-heights, axis=0)[:2]):
        some = np.flatnonzero(heights[row, columns] > -np.inf)
        if some.size:
            places[i, some], widths[i, some] = find_peak(
                lambda y, which, some=some: log_f(y, some[which]),  # type: ignore[misc]
                x[row, columns][some],
                width[some],
            )
    both = np.flatnonzero(np.isfinite(places).all(axis=0))
    if both.size:
        first, second = log_f(places[:, both], both)
        swap = both[second > first]
        places[:, swap], widths[:, swap] = places[::-1, swap], widths[::-1, swap]
        apart = np.abs(places[0] - places[1]) > widths[0] + widths[1]
        places[1, both[~(apart[both] & (np.abs(first - second) < 40))]] = np.nan
    return places, widths


def _area_of_both(log_f: LogFunction, places: Array, widths: Array) -> Array:
    """Share the integrand between its peaks by a smooth step, and integrate each share."""
    middle = (places * widths[::-1]).sum(axis=0) / widths.sum(axis=0)
    steepness = 2 * np.sign(places[1] - places[0]) / widths.min(axis=0)
    which, columns = np.nonzero(np.isfinite(places))
    steepness = steepness[columns] * np.where(which, -1, 1)

    def share(x: Array, i: Array) -> Array:
        step = -np.logaddexp(0, steepness[i] * (x - middle[columns[i]]))
        return log_f(x, columns[i]) + np.where(np.isnan(steepness[i]), 0, step)

    areas = np.full(places.shape, [[np.nan], [-np.inf]])
    if columns.size:
        peaks = places[which, columns], widths[which, columns]
        areas[which, columns] = log_integral(share, *peaks, tolerance=TOLERANCE)
    return np.logaddexp(*areas)
