"""The solvers, behind `engine.solvers.solve.solve`."""
