"""The solvers, behind `engine.optimise.solve.solve`."""
