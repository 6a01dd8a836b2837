"""Checks on what users pass in. Each failure names the argument, the position and the cause."""

from numbers import Real
from typing import Any

import numpy as np

from ..errors import DataError
from ..numerics import Array, Values


def refuse(bad: Array, values: Array, name: str, cause: str) -> None:
    """Raise for the first position at which `bad` is true."""
    if bad.any():
        position = int(np.argmax(bad))
        raise DataError(f"{name}[{position}] is {values.flat[position]:g}: {cause}.")


def vector(values: Any, name: str, *, length: int | None = None) -> Array:
    """A fresh one-dimensional array of finite floats."""
    if np.ma.is_masked(values):
        raise DataError(f"{name}[{np.argmax(values.mask)}] is masked: fill it in or remove it.")
    try:
        kind = np.asarray(values).dtype.kind
    except ValueError:
        raise DataError(f"{name} must be a flat list of numbers.") from None
    if kind in "mMc":
        raise DataError(f"{name} must be plain real numbers, such as hours since the start.")
    if np.ndim(values) != 1:
        raise DataError(f"{name} must be a flat list of numbers, not of shape {np.shape(values)}.")
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        position, item = next((i, v) for i, v in enumerate(values) if not _is_number(v))
        raise DataError(f"{name}[{position}] is {item!r}, which is not a number.") from None
    if length is not None and array.size != length:
        raise DataError(
            f"{name} has {array.size} entries for {length} times: "
            f"they stop matching at position {min(array.size, length)}."
        )
    refuse(~np.isfinite(array), array, name, "every entry must be a finite number")
    return array


def _is_number(item: Any) -> bool:
    try:
        float(item)
    except (TypeError, ValueError):
        return False
    return True


def flags(values: Any, name: str, *, length: int, meaning: str) -> Array:
    """An array of booleans from zeros and ones."""
    array = vector(values, name, length=length)
    refuse((array != 0) & (array != 1), array, name, f"use {meaning}")
    return array == 1


def finite(value: Any, name: str) -> float:
    """One finite number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise DataError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def positive(value: Any, name: str) -> float:
    """One finite number above zero."""
    if finite(value, name) <= 0:
        raise DataError(f"{name} must be positive, not {value:g}.")
    return float(value)


def positives(values: Any, name: str) -> Values:
    """A positive number, or a read-only list of them."""
    if np.ndim(values) == 0:
        return positive(values, name)
    array = vector(values, name)
    refuse(array <= 0, array, name, "it must be positive")
    array.flags.writeable = False
    return array


def probability(value: Any, name: str) -> float:
    """One number strictly between 0 and 1."""
    if not 0 < finite(value, name) < 1:
        raise DataError(f"{name} must lie strictly between 0 and 1, not {value:g}.")
    return float(value)


def whole(value: Any, name: str, *, least: int = 1) -> int:
    """One whole number, `least` or more."""
    if finite(value, name) % 1 or value < least:
        raise DataError(f"{name} must be a whole number, {least} or more, not {value:g}.")
    return int(value)


def store(instance: object, **values: Any) -> None:
    """Set the fields of a frozen dataclass while it is being built."""
    for name, value in values.items():
        object.__setattr__(instance, name, value)
