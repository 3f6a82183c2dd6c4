"""The metaheuristics for one objective."""
