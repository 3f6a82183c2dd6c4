"""The Results, Alternatives and Solvers pages, whose panes compute in the background."""
