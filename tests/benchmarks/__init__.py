"""Measurements too slow or too machine-dependent to be tests: `python -m tests.benchmarks`."""
