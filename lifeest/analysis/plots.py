"""The two pictures of a life test. However large the test, each draws a few hundred points."""

import numpy as np

from ..data.lifetest import LifeTest
from ..display import Curve, Panels, Plot, Points
from ..models.base import Model
from ..numerics import Array
from .diagnostics import KaplanMeier, kaplan_meier

_MOST = 300
_FRACTIONS = np.r_[10.0 ** np.arange(-15, -1), 0.03, 0.1, 0.3, 0.6, 0.9, 0.999]


def one_test(test: LifeTest, fitted: dict[str, Model]) -> Panels | Plot:
    """The data against every fitted model."""
    curve = kaplan_meier(test)
    lines = [(name, model, style) for style, (name, model) in enumerate(fitted.items())]
    return _pictures([("data", curve, "grey")], lines)


def two_groups(groups: dict[str, tuple[LifeTest, Model | None]]) -> Panels | Plot:
    """Each group against its own fitted model."""
    data, lines = [], []
    for style, (name, (test, model)) in enumerate(groups.items()):
        data.append((name[:30], kaplan_meier(test), style))
        lines += [(name[:30], model, style)] if model else []
    return _pictures(data, lines)


def _pictures(data: list[tuple], lines: list[tuple]) -> Panels | Plot:
    t = np.linspace(0, max(curve.times[-1] for _, curve, _ in data), 100)
    survival = Plot(
        [
            *(Curve(*_steps(curve), name, steps=True, style=style) for name, curve, style in data),
            *(Curve(t, model.sf(t), name, style=style) for name, model, style in lines),
        ],
        title="Kaplan-Meier curve",
        xlabel="time",
        ylabel="reliability R(t)",
        alt="The Kaplan-Meier estimate of reliability falls in steps, beside the fitted curves.",
    )
    return Panels([_probability_plot(data, lines), survival]) if lines else survival


def _probability_plot(data: list[tuple], lines: list[tuple]) -> Plot:
    """log H(t) against log t, on which a Weibull is a straight line whose slope is its shape."""
    points = [(*_positions(curve), name, style) for name, curve, style in data]
    times, heights = (np.concatenate([each[i] for each in points]) for i in (0, 1))
    t = np.geomspace(times.min() / 1.3, times.max() * 1.3, 60)
    low, high = heights.min() - 1, heights.max() + 0.7
    ticks = zip(np.log(-np.log1p(-_FRACTIONS)), _FRACTIONS, strict=True)
    with np.errstate(divide="ignore"):
        curves = [Curve(t, np.log(-model.logsf(t)), name, style=k) for name, model, k in lines]
    return Plot(
        [*(Points(x, y, name, style=style) for x, y, name, style in points if x.size), *curves],
        title="Weibull probability plot",
        xlabel="time",
        ylabel="fraction failed",
        xlog=True,
        ylim=(low, high),
        yticks={at: f"{100 * p:.3g}%" for at, p in ticks if low <= at <= high},
        alt="The fraction failed against time, on axes that make a Weibull a straight line.",
    )


def _step_rows(curve: KaplanMeier) -> Array:
    """The rows with failures, thinned but keeping both tails, where a model goes wrong first."""
    rows = np.flatnonzero(curve.failures)
    if rows.size <= _MOST:
        return rows
    tail = np.geomspace(1, rows.size, _MOST // 3).astype(int)
    even = np.linspace(0, rows.size - 1, _MOST // 3).astype(int)
    return rows[np.unique(np.r_[tail - 1, even, rows.size - tail])]


def _steps(curve: KaplanMeier) -> tuple[Array, Array]:
    rows = np.r_[_step_rows(curve), -1]
    return np.r_[0, curve.times[rows]], np.r_[1, curve.reliability[rows]]


def _positions(curve: KaplanMeier) -> tuple[Array, Array]:
    """Each failure at the middle of its step, so that the last one is not at 100%."""
    rows, after = _step_rows(curve), curve.reliability
    middle = (np.r_[1, after][rows] + after[rows]) / 2
    return curve.times[rows], np.log(-np.log(np.minimum(middle, 1 - 1e-15)))
