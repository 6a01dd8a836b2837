"""The two pictures of a replication."""

import pandas as pd
import pytest

import lifeest as le
from lifeest.display import printed_against_computed, verdict_bars
from lifeest.papers.verdicts import Recomputed, Replication, judge_table

TABLE = judge_table(
    pd.DataFrame({"x": [1, 2, float("inf"), -4], "printed": ["1.0", "1.6.E+10", "3", "-4"]}),
    lambda row: Recomputed(row.x),
)


def test_points_are_grouped_by_verdict_and_those_left_out_are_counted():
    plot = printed_against_computed([TABLE[:2], TABLE[2:]], log=True)
    points = {mark.label: (list(mark.x), list(mark.y)) for mark in plot.marks[1:]}
    assert points == {"reproduced": ([1], [1]), "differs": ([2], [1.6e10])}
    assert plot.readout.startswith("4 numbers: 2 reproduced, 1 undefined, 1 differs.")
    assert plot.readout.endswith(": 2.")
    assert printed_against_computed(TABLE, limits=(0, 5)).readout.endswith(": 3.")


def test_there_is_a_bar_for_each_table():
    one = Replication("one", "", {"one_table_1": TABLE, "one_example": TABLE[:1]})
    two, none = Replication("two", "", {"two_table_3_1": TABLE}), Replication("none", "")
    assert verdict_bars(one).yticks == ["Table 1", "Example"]
    plot = verdict_bars(one, none, two)
    assert plot.yticks == ["One 1", "One Example", "Two 3.1"]
    sizes = {mark.label: list(mark.size) for mark in plot.marks}
    assert sizes == {"reproduced": [2, 1, 2], "undefined": [1, 0, 1], "differs": [1, 0, 1]}


def test_nothing_to_draw_is_an_error():
    with pytest.raises(le.DataError, match="at least one table"):
        verdict_bars(Replication("none", ""))
    with pytest.raises(le.DataError, match="can be drawn"):
        printed_against_computed(TABLE, limits=(50, 60))
