"""Estimation from small, censored life tests with prior information."""

from importlib import import_module
from typing import Any

_HOMES = {
    "errors": "DataError NoEstimateError",
    "data.lifetest": "LifeTest",
    "data.plans": "JointTypeII TypeI TypeII TypeIWithRepair",
    "data.samples": "FailureCount TwoSamples",
    "data.reading": "read_life_test",
    "models.base": "Model",
    "models.families": "Exponential GeneralizedExponential GeneralizedHalfLogistic Weibull",
    "models.targets": "Power Quantile Reliability StressStrength",
    "models.simulation": "simulate",
    "estimators.fits": "fit",
    "estimators.unbiased": "umvue minimum_mse_multiple",
    "estimators.shrinkage": "shrink",
    "estimators.shrinkage.rules": "FixedWeight MinimumMSE PValue",
    "estimators.shrinkage.saxena": "Saxena",
    "estimators.shrinkage.capped": "Capped",
    "estimators.losses": "GeneralEntropy Linex SquaredError",
    "estimators.bayes": "GammaPrior Jeffreys posterior",
    "studies.exact": "exact_risk",
    "studies.helpful": "helpful_range",
    "studies.monte_carlo": "risk_study",
    "studies.coverage": "coverage_study",
    "analysis": "analyze",
    "papers": "replicate",
}


def __getattr__(name: str) -> Any:
    if name == "datasets":
        return import_module(".datasets", __name__)
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(name)
