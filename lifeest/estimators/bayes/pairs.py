"""The posterior distribution of R = P(Y < X), from the posteriors of two independent groups."""

from collections.abc import Callable

import numpy as np
from scipy.special import betaln, expit, log_expit, logit, ndtr

from ...models.clock import has_clock
from ...numerics import Array, Values
from ...numerics.logs import capped_exp
from ...numerics.peaks import find_peak, log_area
from ...numerics.roots import find_root
from .areas import TOLERANCE, log_total, over_lines
from .conjugate import Conjugate
from .expectations import Grid
from .kernel import Kernel
from .rules import BayesRule
from .tables import Table


def share_a_clock(x: Kernel, y: Kernel) -> bool:
    """Whether both groups are exponential on the same known clock."""
    return x.model == y.model and has_clock(x.model)


class OnOneClock:
    """R = λ_y / (λ_x + λ_y), so logit R is a difference of two logs: a single dimension."""

    def __init__(self, x: Kernel, y: Kernel) -> None:
        self.x, self.y, self.power = x, y, (x.model.hazard_factor() or ("", 1.0))[1]
        first, second = Conjugate.of(x), Conjugate.of(y)
        if first and second:
            anchors = self.power * (np.log(second.clock.anchor) - np.log(first.clock.anchor))
            self.a, self.b = second.shape, first.shape
            self.shift = anchors + first.log_rate - second.log_rate
            self.start = self.shift + np.log(self.a / self.b)
            self.width, self.log_density = np.sqrt(1 / self.a + 1 / self.b), self._beta
        else:
            self.total = log_total(x) + log_total(y) + np.log(abs(self.power))
            self.start = self.power * (y.mode[0][0] - x.mode[0][0])
            self.width = abs(self.power) * np.hypot(x.mode[1][0], y.mode[1][0])
            self.log_density = over_lines(self._convolution)  # type: ignore[assignment]

    def _beta(self, z: Array, i: Array) -> Array:
        """A ratio of gamma variables: logit R is a shifted logit of a beta variable."""
        a, b, z = self.a[i], self.b[i], z - self.shift[i]
        return a * log_expit(z) + b * log_expit(-z) - betaln(a, b)

    def _convolution(self, z: Array, columns: Array) -> Array:
        def product(v: Array, i: Array) -> Array:
            return self.x([v], columns[i]) + self.y([v + z[i] / self.power], columns[i])

        starts = np.array([self.x.mode[0][0, columns], self.y.mode[0][0, columns] - z / self.power])
        heights = product(starts, np.arange(z.size))
        start = np.where(heights[0] > heights[1], *starts)
        width = np.minimum(self.x.mode[1][0], self.y.mode[1][0])[columns]
        return log_area(product, start, width, tolerance=TOLERANCE) - self.total[columns]

    def estimate(self, rule: BayesRule) -> Array:
        """The Bayes estimate of R, which must exist."""

        def log_integral(f: Callable) -> Array:
            def integrand(z: Array, i: Array) -> Array:
                return self.log_density(z, i) + f(log_expit(z))

            return log_area(integrand, self.start, self.width, tolerance=TOLERANCE)

        area = log_integral(lambda _: 0)
        return rule.from_integrals(lambda f: log_integral(f) - area)

    def quantiles(self, levels: list[float]) -> Array:
        """Quantiles of logit R."""
        table = Table(self.log_density, *find_peak(self.log_density, self.start, self.width))
        return table.settle(lambda t: np.array([t.quantile(p) for p in levels]), 0 * self.start)

    def density(self, z: Array) -> Array:
        """The density of logit R, for a single pair of tests."""
        return np.exp(self.log_density(z[:, None], np.zeros(1, dtype=int))[:, 0])


class OnGrids:
    """Any two models, one pair of tests at a time: R at every pair of nodes of their grids."""

    def __init__(self, x: Kernel, y: Kernel) -> None:
        self.x, self.y = x, y

    def estimate(self, rule: BayesRule) -> Array:
        """The Bayes estimate of R, which must exist."""

        def average(chances: Array, mass: Array) -> Array:
            exponent = rule.exponent(np.log(chances))
            top = exponent[mass.argmax()]
            return np.atleast_1d(rule.estimate(top + np.log1p(mass @ np.expm1(exponent - top))))

        return self._each(average, 1, lambda new, old: np.abs(new / old - 1) < 1e-6)[0]

    def quantiles(self, levels: list[float]) -> Array:
        """Quantiles of logit R, accepted when those of R hold still to three decimals."""

        def solve(chances: Array, mass: Array) -> Array:
            smooth = _Smoothed(logit(chances), mass)
            start = np.interp(levels, np.cumsum(smooth.mass), smooth.centres)
            return find_root(lambda z, i: smooth.cdf(z) - np.take(levels, i), start, step=smooth.h)

        return self._each(
            solve, len(levels), lambda a, b: np.abs(expit(a) - expit(b)) < 5e-4, fine=True
        )

    def density(self, z: Array) -> Array:
        """The density of logit R for a single pair of tests, to within 1% of its peak."""

        def heights(chances: Array, mass: Array) -> Array:
            smooth = _Smoothed(logit(chances), mass)
            return np.r_[smooth.pdf(z), smooth.pdf(smooth.centres[::16]).max()]

        return self._each(
            heights, z.size + 1, lambda a, b: np.abs(a - b) < 0.01 * a[-1], fine=True
        )[:-1, 0]

    def _each(self, answer: Callable, rows: int, agree: Callable, *, fine: bool = False) -> Array:
        """For each pair of tests, refine the times (and the grids, if `fine`) until it settles."""
        found = np.full((rows, self.x.columns.size), np.nan)
        for i in self.x.columns:
            x, y, before = self.x.take([i]), self.y.take([i]), None
            for level, times in enumerate((200, 400, 800, 1600)):
                if fine or not level:
                    nodes = _nodes(x, level if fine else 0), _nodes(y, level if fine else 0)
                if not (nodes[0] and nodes[1]) or nodes[0][1].size * nodes[1][1].size > 3e7:
                    break
                now = answer(*_chances(x, nodes[0], y, nodes[1], times))
                if before is not None and agree(now, before).all():
                    found[:, i] = now
                    break
                before = now
        return found


def _nodes(kernel: Kernel, finer: int) -> tuple[list, Array] | None:
    """The log parameters and probabilities of the nodes that matter, on a sound grid."""
    # One unknown needs many more nodes than two before its sums look like a smooth distribution.
    first = finer if len(kernel.priors) == 2 else 3 + finer
    for level in range(first, max(first + 1, 3)):
        grid = Grid(kernel, level)
        if grid.sound[0]:
            keep = grid.mass[:, 0] > (1e-8 if finer else 1e-11)
            point = [np.broadcast_to(x, grid.shape).ravel()[keep, None] for x in grid.point]
            return kernel.model._fill(point), grid.mass[keep, 0] / grid.mass[keep, 0].sum()
    return None


def _chances(
    x: Kernel, x_nodes: tuple, y: Kernel, y_nodes: tuple, times: int
) -> tuple[Array, Array]:
    """R = ∫ F_y dF_x for every pair of nodes, as one matrix product; and their probabilities."""
    groups: tuple = (x.model, *x_nodes), (y.model, *y_nodes)
    # Half of the times follow each group, spreading out from the middle of its lifetimes.
    spans = [
        model._log_time([v[mass.argmax()] if np.ndim(v) else v for v in logs], np.log([0.2, 2.0]))
        for model, logs, mass in groups
    ]

    def position(log_t: Array) -> Values:
        return sum(np.arcsinh((log_t - span.mean()) / np.ptp(span)) for span in spans)

    u = 6 * np.sinh(np.linspace(-2.2, 2.2, times + 1))
    log_t = find_root(lambda v, i: position(v) - u[i], np.full(u.size, spans[0].mean()))
    in_x, in_y = (-np.expm1(-capped_exp(m._log_cumulative(logs, log_t))) for m, logs, _ in groups)
    # The trapezoid rule in F_x at steps h and 2h, combined so that their h² errors cancel.
    rises = np.c_[4 / 3 * np.diff(in_x), -np.diff(in_x[:, ::2]) / 3, in_x[:, 0], 1 - in_x[:, -1]]
    heights = np.c_[
        in_y[:, 1:] + in_y[:, :-1], in_y[:, 2::2] + in_y[:, :-2:2], in_y[:, 0], 1 + in_y[:, -1]
    ]
    chances = np.clip(rises @ heights.T / 2, 1e-300, 1 - 1e-16)
    return chances.ravel(), np.outer(x_nodes[1], y_nodes[1]).ravel()


class _Smoothed:
    """A smooth distribution from many weighted points, by a kernel that adds no variance."""

    def __init__(self, points: Array, mass: Array) -> None:
        mean = mass @ points
        self.h = 0.12 * (mass @ np.abs(points - mean)) + 1e-300
        place = np.clip((points - mean) / self.h * 16 + 4096, 0, 8191)
        bins = place.astype(int)
        upper = mass * (place - bins)  # each point is shared between the two nearest centres
        self.mass = np.bincount(bins, mass - upper, 8193) + np.bincount(bins + 1, upper, 8193)
        self.centres = mean + self.h / 16 * (np.arange(8193) - 4096)

    def _gaps(self, z: Array) -> tuple[Array, Array]:
        gap = (z[:, None] - self.centres) / self.h
        return gap, np.exp(-(gap**2) / 2) / np.sqrt(2 * np.pi)

    def cdf(self, z: Array) -> Array:
        gap, bell = self._gaps(z)
        return (ndtr(gap) + gap * bell / 2) @ self.mass

    def pdf(self, z: Array) -> Array:
        gap, bell = self._gaps(z)
        return np.maximum((bell * (3 - gap**2) / 2) @ self.mass / self.h, 0)
