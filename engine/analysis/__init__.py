"""Figures of a given design."""
