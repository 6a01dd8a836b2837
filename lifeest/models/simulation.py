"""Simulated life tests, many at once."""

from typing import Any

import numpy as np

from ..data.checks import whole
from ..data.lifetest import Batch
from ..data.plans import JointTypeII, TypeI, TypeII, TypeIWithRepair
from ..data.samples import FailureCount, TwoSamples
from ..errors import DataError
from ..numerics import Array, Values
from .base import Model, as_model, as_pair


def simulate(model: Any, plan: Any, *, size: int | None = None, rng: Any) -> Any:
    """Run `size` tests under `plan`, on units whose lives follow `model`.

    Parameters
    ----------
    model
        A model with every parameter given, or a pair of them for two samples.
    plan
        A plan, or a pair of plans for two separate tests.
    size
        How many tests. The result is a batch, which every estimator accepts and whose members
        are ``batch[0]``, ``batch[1]``, .... Left out, the result is one test.
    rng
        A seed or a NumPy generator.
    """
    count = 1 if size is None else whole(size, "size")
    rng = np.random.default_rng(rng)
    batch: Any
    if isinstance(plan, JointTypeII):
        batch = _joint(*as_pair(model), plan, count, rng)
    elif isinstance(plan, tuple | list) or isinstance(model, tuple | list):
        pairs = zip(as_pair(model), as_pair(plan), strict=True)
        batch = TwoSamples(*(_single(each, its_plan, count, rng) for each, its_plan in pairs))
    else:
        batch = _single(model, plan, count, rng)
    return batch[0] if size is None else batch


def _single(model: Model, plan: Any, size: int, rng: np.random.Generator) -> Any:
    if isinstance(plan, TypeIWithRepair):
        expected = -plan.n * _checked(model, size).logsf(plan.stop)
        return FailureCount(rng.poisson(expected, size), n=plan.n, stop=plan.stop)
    if isinstance(plan, TypeI):
        return _censor(_first_failures(model, plan.n, plan.n, size, rng), plan.n, plan.stop, plan)
    if isinstance(plan, TypeII):
        times = _first_failures(model, plan.n, plan.r, size, rng)
        left = np.full((1, size), float(plan.n - plan.r))
        return Batch(times, np.broadcast_to(1.0, times.shape), times[-1:], left, plan)
    raise DataError(f"plan must be a plan such as le.TypeII(n=20, r=12), not {plan!r}.")


def _joint(x: Model, y: Model, plan: JointTypeII, size: int, rng: np.random.Generator) -> Any:
    m, n, r = plan.m, plan.n, plan.r
    xs = _first_failures(x, m, min(m, r), size, rng)
    ys = _first_failures(y, n, min(n, r), size, rng)
    # The test ends as soon as some i of the X and r - i of the Y have all failed.
    stop = np.full(size, np.inf)
    for i in range(max(0, r - n), min(m, r) + 1):
        stop = np.minimum(stop, np.maximum(xs[i - 1] if i else 0, ys[r - i - 1] if i < r else 0))
    return TwoSamples._under(_censor(xs, m, stop, None), _censor(ys, n, stop, None), plan)


def _checked(model: Model, size: int) -> Model:
    as_model(model)._require_known()
    if any(np.size(value) not in (1, size) for value in model.params.values()):
        raise DataError(f"An array of parameters needs one value for each of the {size} tests.")
    return model


@np.errstate(all="ignore")
def _first_failures(model: Model, n: int, r: int, size: int, rng: np.random.Generator) -> Array:
    """The first r of n lifetimes, in order, with no sorting.

    The cumulative hazard of a lifetime is standard exponential, and the gaps between ordered
    exponentials are independent: with j units left, the next gap has rate j.
    """
    _checked(model, size)
    times = np.empty((r, size))
    hazard = np.zeros(size)
    for i in range(r):
        hazard += rng.standard_exponential(size) / (n - i)
        times[i] = model.time_at(hazard)
    return np.clip(times, 1e-300, 1e300, out=times)


def _censor(times: Array, n: int, stop: Values, plan: TypeI | None) -> Batch:
    failed = times <= stop
    failures = failed.sum(axis=0)
    rows = max(failures.max(), 1)
    end = np.minimum(stop, times[-1])
    left = (n - failures[None]).astype(float)
    return Batch(np.minimum(times[:rows], end), failed[:rows].astype(float), end[None], left, plan)
