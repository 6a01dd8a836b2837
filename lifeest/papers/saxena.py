"""Saxena: a guess and an interval for an exponential mean life. Nothing in it is simulated."""

import numpy as np
import pandas as pd

from .. import datasets
from ..data.plans import TypeII
from ..estimators.shrinkage import shrink
from ..estimators.shrinkage.saxena import Formulas, Saxena
from ..models.families import Exponential
from ..models.simulation import simulate
from .verdicts import Claim, Departure, Erratum, Recomputed, Replication, judge_table

TITLE = (
    "Sharad Saxena, Estimation of Exponential Mean Life in Complete and Failure Censored Samples "
    "with Prior Information"
)
GUESS, RULE = 450.0, Saxena(interval=(410, 520), p=2, q=1.05)  # the tube example
EXHIBIT_SIZES = (5, 10, 15, 20, 25, 30)

ERRATA = (
    Erratum(
        "The tube example rounds its rates to two digits, which moves the estimate from 464.34 "
        "to 467.06 hours.",
        "Rounded rates in the tube example",
    ),
    Erratum(
        "The example's estimated ratio, 0.9089, does not follow from its Bayes estimate, which "
        "gives 0.9030; Table 4.1 has 0.52 for 0.533.",
        "Three numbers that we cannot match",
    ),
    Erratum(
        "The MSE formula, and the unbiasedness of the estimated ratio, treat the Bayes estimate "
        "as a constant, though it depends on the sample.",
        "The Bayes estimate is random",
    ),
    Erratum(
        "The weight is said to be at most 1 whenever it exists, but exceeds 1 for p between about "
        "-1/3 and 0.",
        "The weight can exceed one",
    ),
    Erratum(
        "The printed ranges of dominance fail for weights near 1: one gets a negative upper end, "
        "and the other the square root of a negative number.",
        "Ranges that break down",
    ),
    Erratum(
        "The second pair of equations for the prior has no solution with a positive standard "
        "deviation; the first pair serves for every guess.",
        "The second pair of equations",
    ),
)


def example(
    *, rate_decimals: int | None = None, sd_decimals: int | None = None
) -> dict[str, float]:
    """Every number of the tube example, by the paper's own steps.

    The options round the three guessed rates, and the prior's standard deviation, on the way.
    """
    tubes = datasets.tubes()
    r, total = tubes.failures, tubes.total_time
    rates = 1 / np.array([RULE.interval[0], GUESS, RULE.interval[1]])
    high, middle, low = rates if rate_decimals is None else rates.round(rate_decimals)
    sd = (high - low) / 6
    xi_1, xi_2 = (high - middle) / sd, (middle - low) / sd
    sd = sd if sd_decimals is None else round(sd, sd_decimals)
    mean = high - xi_1 * sd
    b = mean / sd**2
    a = mean * b
    prior = {"xi_1": xi_1, "xi_2": xi_2, "prior_mean": mean, "prior_rate": b, "prior_shape": a}
    return prior | _from_bayes((b + total) / (a + r))


def _from_bayes(bayes: float) -> dict[str, float]:
    """The rest of the example, given θ_B."""
    tubes = datasets.tubes()
    r, total = tubes.failures, tubes.total_time
    formulas, ratio = RULE.formulas(r), (r - 1) * bayes / total
    return {
        "umvue": total / r,
        "mmse": total / (r + 1),
        "weight": formulas.weight,
        "posterior_mean": 1 / bayes,
        "theta_bayes": bayes,
        "estimate": formulas.weight * total / r + (1 - formulas.weight) * RULE.q * bayes,
        "lambda_hat": ratio,
        **_ends("q", formulas.q_range(ratio)),
        **_ends("lambda", formulas.ratio_range()),
        **_ends("theta", formulas.mean_range(bayes)),
    }


def _ends(name: str, ends: tuple[float, float]) -> dict[str, float]:
    return {f"{name}_lower": ends[0], f"{name}_upper": ends[1]}


def _example_table() -> pd.DataFrame:
    exact, from_ratio = example(), _ends("q", RULE.formulas(10).q_range(0.9089))
    # The paper shows its rounded rates. The other two readings were found from its results.
    readings = [
        (example(rate_decimals=4), "rates rounded to four decimals", False),
        (
            example(rate_decimals=4, sd_decimals=7),
            "rates rounded, and the prior's standard deviation rounded to 0.0000833",
            True,
        ),
        (from_ratio, "from the printed ratio 0.9089", True),
    ]
    notes = {
        "lambda_hat": f"the printed Bayes estimate gives {_from_bayes(454.51)['lambda_hat']:.4f}",
        "q_upper": f"the printed ratio 0.9089 gives {from_ratio['q_upper']:.6f}",
    }

    def recompute(row: pd.Series) -> Recomputed:
        name = row["quantity"]
        departures = [
            Departure(values[name], note, fitted=fitted)
            for values, note, fitted in readings
            if name in values
        ]
        return Recomputed(exact[name], departures=departures, note=notes.get(name, ""))

    return judge_table("saxena_example", recompute)


def _largest_q(row: pd.Series) -> Recomputed:
    # The table gives no sample size, and at p = -1 every size has the same range.
    return Recomputed(Formulas(r=10, p=-1).q_range(row["lambda"])[1])


def _pre(row: pd.Series) -> Recomputed:
    return Recomputed(Formulas(r=10, p=2, q=row["q"]).pre(row["lambda"]))


def _exhibit_claims() -> list[Claim]:
    """What Section 4 says about Exhibits 4.1 (p = -1) and 4.2 (p = 1), both with q = 0.25."""
    exhibits = [[Formulas(r=r, p=p, q=0.25) for r in EXHIBIT_SIZES] for p in (-1, 1)]
    ratios = np.linspace(0.1, 7.9, 79)  # symmetric about 1 / q
    pre = np.array([[each.pre(ratios) for each in exhibit] for exhibit in exhibits])
    peaked = (ratios[pre.argmax(axis=2)].round(6) == 4) & np.isclose(pre, pre[..., ::-1]).all(2)
    falls = np.diff(pre, axis=1).max(axis=1) < 0
    widths = np.array([[np.ptp(each.ratio_range()) for each in exhibit] for exhibit in exhibits])
    peaks = pre.max(axis=2)
    return [
        Claim.from_cases(
            "The efficiency peaks where the ratio is 1/q, and falls symmetrically on each side.",
            peaked.ravel().tolist(),
            f"True of {peaked.sum()} of the {peaked.size} curves in the exhibits.",
        ),
        Claim.from_cases(
            "For a fixed q and ratio, the efficiency falls as the sample grows.",
            falls.ravel().tolist(),
            f"Of {ratios.size} ratios from 0.1 to 7.9, true at {falls[0].sum()} for p = -1 and "
            f"{falls[1].sum()} for p = 1. It fails only far from the peak.",
        ),
        Claim.from_cases(
            "With p = -1 the range of dominance is wider, and with p = 1 the peak is higher.",
            [*(widths[0] > widths[1]), *(peaks[1] > peaks[0])],
            f"With five failures: widths {widths[0, 0]:.1f} and {widths[1, 0]:.1f}, peaks "
            f"{peaks[0, 0]:.0f}% and {peaks[1, 0]:.0f}%. All six sizes were checked.",
        ),
    ]


def _censoring_claim() -> Claim:
    """Only r should matter, so simulate lifetimes with more and more units left running."""
    r, mean, size, gaps = 10, 450, 20_000, []
    for n in (10, 20, 100):
        tests = simulate(Exponential(rate=1 / mean), TypeII(n, r), size=size, rng=n)
        loss = (shrink(tests, Exponential(), "mean", guess=GUESS, rule=RULE).estimate - mean) ** 2
        gap = loss.mean() - RULE.true_mse(mean, guess=GUESS, r=r)
        gaps.append(abs(gap) / (loss.std() / size**0.5))
    return Claim.from_cases(
        "The results for r units in a complete test hold for r failures among any number of units.",
        [gap < 3 for gap in gaps],
        f"With {r} failures among 10, 20 and 100 units, the simulated MSE is within "
        f"{max(gaps):.1f} standard errors of the complete test's.",
    )


def _claims(limits: pd.Series, pre: pd.Series) -> list[Claim]:
    means = np.linspace(*RULE.interval, 111)
    true_pre = 100 * means**2 / 11 / RULE.true_mse(means, guess=GUESS, r=10)
    return [
        Claim.from_cases(
            "The range of useful q shrinks as the ratio grows.",
            (np.diff(limits) < 0).tolist(),
            f"Down Table 4.1, its length goes from {limits.iloc[0]:.3g} to {limits.iloc[-1]:.3g}.",
        ),
        *_exhibit_claims(),
        Claim.from_cases(
            "For the tubes, the estimator beats the minimum-MSE one all through the guessed "
            "interval.",
            (true_pre > 100).tolist(),
            f"With the Bayes estimate random, the efficiency there is at least "
            f"{true_pre.min():.0f}%, if lives are exponential.",
        ),
        Claim.from_cases(
            "It beats the minimum-MSE estimator even when the Bayes estimate is far from the "
            "truth.",
            (pre > 100).tolist(),
            f"It loses in {(pre < 100).sum()} of the {pre.size} cells of Table 5.1, where the "
            f"efficiency falls to {pre.min():.1f}%.",
        ),
        _censoring_claim(),
    ]


def replicate() -> Replication:
    """Recompute Tables 4.1 and 5.1 and the tube example, and test the paper's conclusions."""
    limits, pre = judge_table("saxena_table_4_1", _largest_q), judge_table("saxena_table_5_1", _pre)
    tables = {
        "saxena_table_4_1": limits,
        "saxena_table_5_1": pre,
        "saxena_example": _example_table(),
    }
    claims = _claims(limits["computed"], pre["computed"])
    return Replication("saxena", TITLE, tables, claims, ERRATA)
