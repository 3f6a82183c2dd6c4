"""The exact solver: see docs/solvers.md."""
