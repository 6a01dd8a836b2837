"""Likelihood, unbiased, shrinkage and Bayes estimators, and intervals. Internal."""
