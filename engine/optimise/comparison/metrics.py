"""Measures of a front. Objectives are scaled to 0…1 over the fronts compared; less is better."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.fronts.pareto import undominated_rows

REFERENCE = 1.1


def scaled(fronts: Sequence[Floats]) -> list[Floats]:
    union = np.vstack(fronts)
    if not len(union):
        return list(fronts)
    low, span = union.min(axis=0), np.ptp(union, axis=0)
    return [(front - low) / np.where(span, span, 1) for front in fronts]


def quality(fronts: Sequence[Floats]) -> list[float]:
    """QM: each one's share of the non-dominated points of their union. Several may hold a point."""
    rounded = [front.round(10) for front in fronts]
    union = np.vstack(rounded)
    best = {tuple(point) for point in union[undominated_rows(union, Control().flag)].tolist()}
    return [len(best & {*map(tuple, front.tolist())}) / max(len(best), 1) for front in rounded]


def spacing(front: Floats) -> float:
    """SM: how unevenly the points lie, in the order of the first objective."""
    steps = np.linalg.norm(np.diff(front[np.lexsort(front.T[::-1])], axis=0), axis=1)
    return float(np.abs(steps - steps.mean()).sum() / steps.sum()) if steps.any() else 0.0


def diversity(front: Floats) -> float:
    """DM: the diagonal of the box that the front spans."""
    return float(np.linalg.norm(np.ptp(front, axis=0)))


def ideal_distance(front: Floats) -> float:
    """MID."""
    return float(np.linalg.norm(front, axis=1).mean())


def hypervolume(front: Floats) -> float:
    """By a sweep along the first objective, keeping the area of a staircase in the others."""
    points = front[(front < REFERENCE).all(axis=1)]
    if points.shape[1] == 2:
        points = np.column_stack([points, np.full(len(points), REFERENCE - 1)])
    xs, ys = [-np.inf, REFERENCE], [REFERENCE, -np.inf]
    volume = 0.0
    for depth, x, y in points[points[:, 0].argsort()].tolist():
        first = last = bisect_right(xs, x)
        left, top = x, ys[first - 1]
        while top > y:
            volume += (xs[last] - left) * (top - y) * (REFERENCE - depth)
            left, top, last = xs[last], ys[last], last + 1
        if last > first:
            xs[first : last - 1], ys[first : last - 1] = [x], [y]
    return volume
