"""Batched numerical tools that know nothing of life tests. Internal."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Any  # a float for one sample, an array for a batch
