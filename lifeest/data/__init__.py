"""Life tests, the plans that produce them, and ways of reading them. Internal."""
