"""The marks of a plot. Each reduces to a few simple shapes, which is all a renderer sees."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import DataError

Floats = NDArray[np.float64]
StyleChoice = int | Literal["grey"] | None
Error = ArrayLike | tuple[ArrayLike, ArrayLike] | None


class Shape(NamedTuple):
    """Vertices in the data's units. NaN is a gap, and infinity is the edge of the plot.

    A "curve", a thinner "line" and an undashed "rule" join the vertices, "points" marks them,
    and an "area" or "bars" fills each run between gaps.
    """

    kind: str
    x: Floats
    y: Floats


def _columns(mark: object, *values: ArrayLike) -> list[Floats]:
    """Float arrays of one shape, with every infinity made a gap."""
    try:
        arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, dtype=float)) for v in values))
    except (TypeError, ValueError) as error:
        name = type(mark).__name__
        raise DataError(f"{name} needs numbers, in arrays of matching length: {error}") from None
    return [np.where(np.isfinite(array), array, np.nan) for array in arrays]


def _runs(kind: str, x: list[ArrayLike], y: list[ArrayLike]) -> Shape:
    """Many short runs, from one column for each vertex. A run with a gap is left out whole."""
    columns = np.array(np.broadcast_arrays(*x, *y), dtype=float).reshape(2, len(x), -1)
    columns = columns[:, :, ~np.isnan(columns).any(axis=(0, 1))]
    return _rows(kind, columns[0].T, columns[1].T)


def _rows(kind: str, x: Floats, y: Floats) -> Shape:
    """One run for each row."""
    gap = np.full((*x.shape[:-1], 1), np.nan)
    return Shape(kind, *(np.concatenate([v, gap], axis=-1).ravel()[:-1] for v in (x, y)))


@dataclass(frozen=True, eq=False)
class Curve:
    """A line through (x, y), or one for each row of y. With `steps`, y holds until the next x."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    _: KW_ONLY
    steps: bool = False
    style: StyleChoice = None

    def _shapes(self) -> list[Shape]:
        x, y = _columns(self, self.x, self.y)
        if self.steps:
            x, y = x.repeat(2, axis=-1)[..., 1:], y.repeat(2, axis=-1)[..., :-1]
        return [_rows("curve", x, y)]


@dataclass(frozen=True, eq=False)
class Points:
    """Markers at (x, y). An error bar is a half-width, or a tuple (low ends, high ends)."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    _: KW_ONLY
    xerror: Error = None
    yerror: Error = None
    style: StyleChoice = None

    def _shapes(self) -> list[Shape]:
        x, y = _columns(self, self.x, self.y)
        shapes = []
        if self.xerror is not None:
            shapes.append(_runs("rule", self._ends(x, self.xerror), [y, y]))
        if self.yerror is not None:
            shapes.append(_runs("rule", [x, x], self._ends(y, self.yerror)))
        return [*shapes, Shape("points", x.ravel(), y.ravel())]

    def _ends(self, centre: Floats, error: ArrayLike | tuple) -> list[ArrayLike]:
        if isinstance(error, tuple):
            if len(error) != 2:
                raise DataError("An error bar given as a tuple is (low ends, high ends).")
            _columns(self, centre, *error)
            return [np.asarray(end, dtype=float) for end in error]  # an end may be infinite
        centre, half = _columns(self, centre, error)
        return [centre - half, centre + half]


@dataclass(frozen=True, eq=False)
class Band:
    """Shading from `low` to `high` along x.

    ``Band(x=(a, b))`` fills the plot's height, and ``Band(low=a, high=b)`` its width.
    """

    x: ArrayLike | None = None
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    label: str = ""
    _: KW_ONLY
    style: StyleChoice = None

    def _shapes(self) -> list[Shape]:
        given = (
            (-np.inf, np.inf) if self.x is None else self.x,
            -np.inf if self.low is None else self.low,
            np.inf if self.high is None else self.high,
        )
        _columns(self, *given)
        x, low, high = np.broadcast_arrays(*(np.array(v, dtype=float, ndmin=1) for v in given))
        known = np.flatnonzero(~(np.isnan(x) | np.isnan(low) | np.isnan(high)))
        runs = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
        # Each outline goes out along the bottom and comes back along the top.
        outline_x = np.concatenate([np.r_[x[i], x[i][::-1], np.nan] for i in runs])
        outline_y = np.concatenate([np.r_[low[i], high[i][::-1], np.nan] for i in runs])
        return [Shape("area", outline_x[:-1], outline_y[:-1])]


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    """A reference line across the plot: upright at `x`, or level at `y`."""

    x: ArrayLike | None = None
    y: ArrayLike | None = None
    label: str = ""
    style: StyleChoice = None

    def _shapes(self) -> list[Shape]:
        across: list[ArrayLike] = [-np.inf, np.inf]
        if self.x is not None and self.y is None:
            return [_runs("line", [*_columns(self, self.x, self.x)], across)]
        if self.y is not None and self.x is None:
            return [_runs("line", across, [*_columns(self, self.y, self.y)])]
        raise DataError("A Line takes either x or y.")


@dataclass(frozen=True, eq=False)
class Segments:
    """Level strokes from `x0` to `x1` at heights `y`, as in a timeline."""

    x0: ArrayLike
    x1: ArrayLike
    y: ArrayLike
    label: str = ""
    _: KW_ONLY
    style: StyleChoice = None

    def _shapes(self) -> list[Shape]:
        x0, x1, y = _columns(self, self.x0, self.x1, self.y)
        return [_runs("curve", [x0, x1], [y, y])]


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars of the given `size`, centred `at`. With `stack`, they rest on the earlier bars."""

    at: ArrayLike
    size: ArrayLike
    label: str = ""
    _: KW_ONLY
    width: ArrayLike = 0.8
    horizontal: bool = False
    stack: bool = False
    style: StyleChoice = None

    def _shapes(self, tops: dict[float, float]) -> list[Shape]:
        """`tops` holds how far the bars at each position reach so far, and is updated."""
        at, size, width = (v.ravel() for v in _columns(self, self.at, self.size, self.width))
        base = np.array([tops.get(position, 0.0) if self.stack else 0.0 for position in at])
        tops.update(zip(at, base + np.nan_to_num(size), strict=True))
        left, right, top = at - width / 2, at + width / 2, base + np.where(size == 0, np.nan, size)
        across: list[ArrayLike] = [left, right, right, left]
        along: list[ArrayLike] = [base, base, top, top]
        return [_runs("bars", along, across) if self.horizontal else _runs("bars", across, along)]


Mark = Curve | Points | Band | Line | Segments | Bars
