import pytest

import lifeest as le


def test_a_joint_test_censors_both_groups_at_the_last_failure():
    both = le.TwoSamples.joint_type_ii([4, 1, 2], [0, 1, 1], m=5, n=3)
    assert both.plan == le.JointTypeII(5, 3, 3)
    assert (both.x.failures, both.x.total_time, both.x.plan) == (2, 1 + 2 + 3 * 4, None)
    assert (both.y.failures, both.y.total_time, both.y.plan) == (1, 3 * 4, None)


def test_a_group_of_a_joint_test_may_have_no_failures():
    both = le.TwoSamples.joint_type_ii([1, 2], [1, 1], m=2, n=3)
    assert (both.y.failures, both.y.total_time) == (0, 6)


def test_plain_lists_are_complete_tests():
    assert le.TwoSamples([1, 2], [3, 4, 5]).plan == (le.TypeII(2, 2), le.TypeII(3, 3))


def test_an_array_of_counts_is_a_batch():
    counts = le.FailureCount([0, 7], n=40, stop=0.8)
    assert (len(counts), counts[1].failures, counts[1].plan) == (2, 7, le.TypeIWithRepair(40, 0.8))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: le.FailureCount(-1, n=4, stop=1), "whole number"),
        (lambda: le.FailureCount([1, 0.5], n=4, stop=1), r"failures\[1\]"),
        (lambda: le.TwoSamples([1], le.FailureCount([1, 2], n=4, stop=1)), "two batches"),
        (lambda: le.TwoSamples.joint_type_ii([1, 2], [1, 1], m=1, n=5), "only m = 1"),
        (lambda: le.TwoSamples.joint_type_ii([1, 2], [1, 2], m=5, n=5), r"from_x\[1\]"),
        (lambda: le.TwoSamples.joint_type_ii([1, 0], [1, 0], m=5, n=5), r"times\[1\]"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(le.DataError, match=message):
        build()
