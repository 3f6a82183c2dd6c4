"""The Results, Alternatives and Solvers pages, whose panes compute in the background.

They import what needs numba only where they use it, so that the window opens without waiting.
"""
