from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lifeest as le
from lifeest.papers import pandey

EXPECTED = Path(__file__).parent / "expected"


@pytest.fixture(scope="module")
def result():
    return le.replicate("pandey")


@pytest.mark.parametrize("name", [f"pandey_table_{number}" for number in (1, 2, 3)])
def test_cells_match_an_independent_calculation(result, name):
    expected = pd.read_csv(EXPECTED / f"{name}.csv")
    both = expected.merge(result.tables[name])
    assert len(both) == len(expected) == 10
    np.testing.assert_allclose(both.computed, both.exact, atol=1e-5)
    np.testing.assert_allclose(both.se, both.se_1000, rtol=1e-4)
    for row in both.itertuples():
        other = pandey.cell_risk(row.R, row.n1, row.n2, row.R0, row.quantity, theta1=2)
        assert other.efficiency == pytest.approx(row.exact_if_theta1_is_2, abs=1e-5)


@pytest.mark.parametrize("theta1", [1, 2])
def test_exact_efficiencies_match_a_simulation_from_raw_lifetimes(theta1):
    n1, n2, nominal, guess, size = 10, 30, 0.6, 0.7, 50_000
    rng = np.random.default_rng(1)
    x = np.sqrt(theta1) * rng.weibull(2, (size, n1))
    y = np.sqrt(1 / nominal - 1) * rng.weibull(2, (size, n2))
    rho = (y**2).mean(axis=1) / (x**2).mean(axis=1)
    mle, law = 1 / (1 + rho), stats.f(2 * n2, 2 * n1)
    centre = 1 / (1 + rho * law.mean())
    mean, variance = centre + rho**2 * law.var() * centre**3, rho**2 * law.var() * centre**4
    tail = law.cdf(guess / (1 - guess) * rho)
    weights = {
        "RE1": np.clip((mle - guess) * (mean - guess) / (variance + (mean - guess) ** 2), 0, 1),
        "RE2": 1 - 2 * np.minimum(tail, 1 - tail),
    }
    for quantity, w in weights.items():
        shrunk = w * mle + (1 - w) * guess
        simulated = np.mean((mle - nominal) ** 2) / np.mean((shrunk - nominal) ** 2)
        exact = pandey.cell_risk(nominal, n1, n2, guess, quantity, theta1=theta1)
        assert simulated == pytest.approx(exact.efficiency, abs=4 * exact.efficiency_se(size))


def test_verdicts(result):
    totals = {"reproduced": 7, "explained": 29, "undefined": 0, "differs": 84}
    assert result.counts.sum().to_dict() == totals
    explained = pd.concat(result.tables.values()).query("verdict == 'explained'")
    assert set(explained.quantity) == {"RE2"}
    assert explained.note.str.contains("fitted after seeing the table").all()


def test_claims(result):
    outcomes = [claim.outcome for claim in result.claims]
    assert outcomes == ["partly holds", "holds", "partly holds", "partly holds"]
    assert "31 of 60" in result.claims[0].evidence
    assert "37 of 60" in result.claims[2].evidence
