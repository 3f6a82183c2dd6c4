"""The times at which a system with proof tests is valued, to find its mean between overhauls.

Between any two tests the system's value is smooth, and close to a polynomial whose degree is the
number of units that must fail together. Gauss–Legendre quadrature on each stretch is exact for it.
"""

from collections.abc import Sequence
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import refusal

MOST_TESTS = 20_000
_MOST_POINTS = 1_000_000
# Points beyond those for the polynomial, for the curve of the exponentials.
_EXTRA_POINTS, _MOST_POINTS_A_STRETCH = 4, 48
# A stretch is cut until all units together expect no more failures in it than this.
_MOST_HAZARD = 1.0
# Two tests closer than this share of the whole time are at the same time.
_SAME_TIME = 1e-12


class Schedule(NamedTuple):
    """A block has a test at each `step`. It fails when `order` units have, which do at `rate`."""

    block: str
    step: float
    order: int
    rate: float


@cache
def _gauss_legendre(points: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2


def times_of_tests(project: Project, schedules: Sequence[Schedule]) -> Floats:
    """With the two overhauls. Raises ProjectError if there are too many."""
    end = project.mission_time or 1.0
    times = np.array([0.0, end])
    for step, block in sorted({each.step: each.block for each in schedules}.items(), reverse=True):
        if end / step <= MOST_TESTS:
            times = np.sort(np.append(times, step * np.arange(1, ceil(end / step))))
            times = times[np.append(np.diff(times) > _SAME_TIME * end, True)]
        if max(end / step, len(times) - 1) > MOST_TESTS:
            cause = f"takes the project past the limit of {MOST_TESTS:,} tests between overhauls"
            raise refusal("block", block, "test_intervals", cause)
    return times


def time_grid(project: Project, schedules: Sequence[Schedule]) -> tuple[Floats, Floats]:
    """Times, and weights that sum to 1. Of several schedules of one block, it serves for any."""
    if not schedules:
        return np.zeros(1), np.ones(1)
    orders: dict[str, int] = {}
    rates: dict[str, float] = {}
    for block, _, order, rate in schedules:
        orders[block] = max(orders.get(block, 0), order)
        rates[block] = max(rates.get(block, 0.0), rate)
    points = min(sum(orders.values()) // 2 + _EXTRA_POINTS, _MOST_POINTS_A_STRETCH)
    edges = times_of_tests(project, schedules)
    cuts = np.maximum(np.ceil(np.diff(edges) * sum(rates.values()) / _MOST_HAZARD), 1)
    if cuts.sum() * points > _MOST_POINTS:
        block = max(rates, key=lambda name: rates[name])
        cause = f"its rates and tests need more than the limit of {_MOST_POINTS:,} points in time"
        raise refusal("block", block, "test_intervals", cause)
    widths = np.repeat(np.diff(edges) / cuts, cuts.astype(np.int64))[:, None]
    nodes, weights = _gauss_legendre(points)
    starts = np.cumsum(widths)[:, None] - widths
    return (starts + widths * nodes).ravel(), (widths * weights).ravel() / widths.sum()
