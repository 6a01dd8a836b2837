"""Priors, posteriors and Bayes estimates.

Start with `posteriors`, which holds what a user calls. It asks `conjugate` for a closed form, and
otherwise asks `tails` whether the answer exists and `expectations` or `marginals` what it is.
"""

from .posteriors import posterior
from .priors import GammaPrior, Jeffreys

__all__ = ["GammaPrior", "Jeffreys", "posterior"]
