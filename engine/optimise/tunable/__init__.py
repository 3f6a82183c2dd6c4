"""Solving with a p to tune: a grid, a continuous search, and a proof over cells of p."""
