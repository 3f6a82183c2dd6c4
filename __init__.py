"""Ninefold sizes redundancy and repair crews in reliability block diagrams, with proof."""
