"""Solvers side by side, and their parameters tuned."""
