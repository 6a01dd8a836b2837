"""How often the default 95% interval covers the truth, among samples that have an estimate."""

import numpy as np

import lifeest as le

from .timing import show, verdict

REPLICATES = 20_000  # a standard error of 0.15 points
FAMILY = le.GeneralizedExponential()
X = le.GeneralizedExponential(shape=1, rate=0.15)
Y = le.GeneralizedExponential(shape=0.6, rate=0.2)
TRUE_R = 0.682593  # P(Y < X), as Ashour and Abo-Kasem print it
JOINT = [
    le.JointTypeII(n, n, 2 * n * tenths // 10) for n in (15, 20, 40, 50) for tenths in (4, 6, 8)
]
SINGLE = [
    (truth, plan)
    for truth in (Y, le.GeneralizedExponential(shape=3, rate=1), le.Weibull(shape=2, scale=1))
    for plan in (
        le.TypeII(7, 7),
        le.TypeII(14, 7),
        le.TypeII(100, 7),
        le.TypeII(20, 12),
        le.TypeI(20, round(float(truth.ppf(0.35)), 2)),  # seven failures on average
    )
]


def coverage(fit, target, truth):
    """In per cent. An interval that was not found counts as a miss."""
    low, high = fit.confidence_interval(target)
    return 100 * np.mean(((low <= truth) & (truth <= high))[fit.ok])


def of_parameters(fit, truth):
    return [coverage(fit, name, value) for name, value in truth.params.items()]


def main():
    met = []

    def judged(parameters, chances=()):
        met.append(all(94 <= c <= 96 for c in parameters) and all(94 <= c <= 97 for c in chances))
        return [*(f"{c:.1f}" for c in (*parameters, *chances)), verdict(met[-1])]

    def joint_rows():
        for seed, plan in enumerate(JOINT):
            fit = le.fit(le.simulate((X, Y), plan, size=REPLICATES, rng=seed), FAMILY)
            parameters = of_parameters(fit.x, X) + of_parameters(fit.y, Y)
            chance = coverage(fit, le.StressStrength(), TRUE_R)
            yield f"{plan.m}, {plan.n}, {plan.r}", np.sum(~fit.ok), *judged(parameters, [chance])

    def single_rows():
        for seed, (truth, plan) in enumerate(SINGLE, start=100):
            fit = le.fit(le.simulate(truth, plan, size=REPLICATES, rng=seed), type(truth)())
            name = f"{type(truth).__name__}, shape {truth.shape:g}"
            yield name, plan, np.sum(~fit.ok), *judged(of_parameters(fit, truth))

    size = f"per cent of {REPLICATES:,} samples"
    header = ["m, n, r", "No estimate", "Shape x", "Rate x", "Shape y", "Rate y", "R", "Target"]
    show(f"Coverage in joint tests, {size}", header, joint_rows())
    header = ["Model", "Plan", "No estimate", "Shape", "Rate or scale", "Target"]
    show(f"Coverage in single tests, {size}", header, single_rows())
    return all(met)
