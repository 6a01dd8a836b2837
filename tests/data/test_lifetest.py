import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import CensoredData

import lifeest as le


def test_totals_by_hand():
    test = le.LifeTest([54, 187, 500], failed=[1, 1, 0], counts=[1, 1, 7])
    assert (test.n, test.failures, test.total_time, test.plan) == (9, 2, 3741, None)


@pytest.mark.parametrize(
    ("test", "plan", "total"),
    [
        (le.LifeTest([3, 1, 2]), le.TypeII(3, 3), 6),
        (le.LifeTest.type_ii([3, 1, 2], n=5), le.TypeII(5, 3), 12),
        (le.LifeTest.type_i([3, 1], n=5, stop=4), le.TypeI(5, 4), 16),
        (le.LifeTest.type_i([3, 1], n=2, stop=4), le.TypeI(2, 4), 4),
        (le.LifeTest.type_i([], n=5, stop=4), le.TypeI(5, 4), 20),
        (le.LifeTest([5, 2, 9], counts=[2, 1, 3]).stopped_at_failure(2), le.TypeII(6, 2), 27),
    ],
)
def test_a_test_remembers_its_plan(test, plan, total):
    for copy in (test, pickle.loads(pickle.dumps(test))):
        assert (copy.plan, copy.n, copy.total_time) == (plan, plan.n, total)


def test_series_and_censored_data_are_read_by_position():
    times = pd.Series([4.0, 9.0, 6.0], index=[7, 2, 0])
    from_scipy = le.LifeTest(CensoredData(uncensored=[4, 6], right=[9]))
    for test in (le.LifeTest(times, times < 9), from_scipy):
        assert sorted(test.times[test.failed]) == [4, 6]
        assert test.total_time == 19


def test_a_test_cannot_be_changed_afterwards():
    times = np.array([1.0, 2.0])
    test = le.LifeTest(times)
    times[0] = 99
    assert test.total_time == 3
    with pytest.raises(ValueError, match="read-only"):
        test.times[0] = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        test.plan = None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, np.nan],), r"times\[1\] is nan"),
        (([1, 2, np.inf],), r"times\[2\] is inf"),
        (([1e200, 1e-200],), r"times\[1\] is 1e-200"),
        (([1, None],), r"times\[1\]"),
        (([-1, 2],), r"times\[0\] is -1"),
        (([1, "soon"],), r"times\[1\] is 'soon'"),
        ((np.ma.array([1, 2], mask=[0, 1]),), r"times\[1\] is masked"),
        ((np.array([1, 2], dtype="timedelta64[h]"),), "plain real numbers"),
        (([[1, 2], [3, 4]],), "flat list"),
        (([[1, 2], [3]],), "flat list"),
        ((5,), "flat list"),
        (([],), "empty"),
        (([1, 2, 3], [1, 0]), "position 2"),
        (([1, 2], [1, -1]), r"failed\[1\] is -1"),
        (([1, 2], None, [1, 0]), r"counts\[1\] is 0"),
        (([1, 2], None, [1.5, 1]), r"counts\[0\] is 1.5"),
        ((CensoredData(uncensored=[1], left=[2]),), "right censoring"),
        ((CensoredData(uncensored=[1]), [1]), "leave out"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(le.DataError, match=message):
        le.LifeTest(*arguments)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: le.LifeTest.type_ii([1, 2, 3], n=2), "cannot see"),
        (lambda: le.LifeTest.type_ii([], n=2), "empty"),
        (lambda: le.LifeTest.type_i([1, 5], n=4, stop=3), r"failures\[1\] is 5"),
        (lambda: le.LifeTest.type_i([1, 2], n=1, stop=3), "cannot see"),
        (lambda: le.LifeTest([1, 2]).stopped_at_failure(3), "saw 2"),
        (lambda: le.TypeII(10, 2.5), "whole number"),
        (lambda: le.TypeII(True, 1), "finite number"),
        (lambda: le.TypeI(10, 0), "positive"),
        (lambda: le.JointTypeII(3, 3, 7), "cannot give"),
    ],
)
def test_impossible_plans_are_refused(build, message):
    with pytest.raises(le.DataError, match=message):
        build()
