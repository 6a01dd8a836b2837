"""Censoring plans: the rule, fixed in advance, that stops a test."""

from dataclasses import dataclass

from ..errors import DataError
from .checks import positive, store, whole


@dataclass(frozen=True)
class TypeII:
    """Put `n` units on test and stop at failure number `r`. With r = n the test is complete."""

    n: int
    r: int

    def __post_init__(self) -> None:
        store(self, n=whole(self.n, "n"), r=whole(self.r, "r"))
        if self.r > self.n:
            raise DataError(f"A test of n = {self.n} units cannot see r = {self.r} failures.")


@dataclass(frozen=True)
class _Timed:
    n: int
    stop: float

    def __post_init__(self) -> None:
        store(self, n=whole(self.n, "n"), stop=positive(self.stop, "stop"))


@dataclass(frozen=True)
class TypeI(_Timed):
    """Put `n` units on test and stop at time `stop`."""


@dataclass(frozen=True)
class TypeIWithRepair(_Timed):
    """Keep `n` units running until time `stop`, and count the failures.

    A failed unit is mended at once and carries on at its old age. For the exponential, which
    does not age, that is the same as replacing it.
    """


@dataclass(frozen=True)
class JointTypeII:
    """Test `m` units of X and `n` of Y together, and stop at failure number `r` overall."""

    m: int
    n: int
    r: int

    def __post_init__(self) -> None:
        store(self, m=whole(self.m, "m"), n=whole(self.n, "n"), r=whole(self.r, "r"))
        if self.r > self.m + self.n:
            raise DataError(f"{self.m} + {self.n} units cannot give r = {self.r} failures.")


Plan = TypeII | TypeI | TypeIWithRepair | JointTypeII
