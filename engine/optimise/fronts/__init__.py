"""Pareto fronts: the exact solver, and three metaheuristics."""
