"""The replication of Saxena's paper."""

import pytest

import lifeest as le
from lifeest.papers import saxena


@pytest.fixture(scope="module")
def found():
    return le.replicate("saxena")


def test_every_number_has_a_verdict_and_table_5_1_is_reproduced(found):
    assert found.counts.T.to_dict("list") == {
        "Table 4.1": [20, 0, 0, 1],
        "Table 5.1": [231, 0, 0, 0],
        "Example": [5, 11, 0, 2],
    }


def test_table_4_1_is_two_over_the_ratio(found):
    table = found.tables["saxena_table_4_1"]
    assert table["computed"].to_numpy() == pytest.approx(2 / table["lambda"])
    assert table.query("verdict == 'differs'")["printed"].tolist() == ["0.52"]


def test_the_papers_steps_and_the_package_give_one_answer(found):
    computed = found.tables["saxena_example"].set_index("quantity")["computed"]
    result = le.shrink(le.datasets.tubes(), le.Exponential(), "mean", guess=450, rule=saxena.RULE)
    ours = [result.estimate, *result.details.values()]
    names = ["estimate", "prior_shape", "prior_rate", "theta_bayes", "lambda_hat"]
    assert computed[names].tolist() == pytest.approx(ours)
    assert ours[:4] == pytest.approx([464.337, 667.831, 300523.90, 450.044], abs=1e-3)


def test_departures_found_from_the_results_are_labelled(found):
    notes = found.tables["saxena_example"].set_index("quantity")["note"]
    assert "fitted" in notes["prior_rate"] and "fitted" in notes["q_lower"]
    assert notes["xi_1"] == "rates rounded to four decimals: 2.4"


def test_two_claims_hold_only_in_part(found):
    weaker = [claim for claim in found.claims if claim.outcome != "holds"]
    assert [claim.outcome for claim in weaker] == ["partly holds"] * 2
    assert "as the sample grows" in weaker[0].statement
    losses = (found.tables["saxena_table_5_1"]["printed"].astype(float) < 100).sum()
    assert f"loses in {losses} of the 231" in weaker[1].evidence
