"""How good is an estimator? Exact risks, and Monte Carlo studies. Internal."""
