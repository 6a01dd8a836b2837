"""Lifetime models, what we estimate about them, and the laws of their statistics. Internal."""
