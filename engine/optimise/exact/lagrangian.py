"""The Lagrangian bound of a knapsack by itself, for searches that bound many and solve few."""

from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.knapsack import Knapsack
from ninefold.engine.optimise.exact.multipliers import multipliers

# The most by which rounding moves a sum, as a share of the sizes of its terms.
_ROUNDING = 1e-14


class Lagrangian(NamedTuple):
    """No design with a row is below `bound` plus that row's entry of `costs`.

    `base` is the best design at the `prices`, whether or not it fits. `fitting` is one that does.
    """

    bound: float
    costs: Floats
    prices: Floats
    base: Ints
    fitting: Ints | None


def lagrangian(knapsack: Knapsack, cutoff: float, control: Control) -> Lagrangian | None:
    """None if no design that fits is below `cutoff`. Values and uses may be of any sign."""
    start, value, use, limits = knapsack
    sizes, binds = np.diff(start), limits < inf
    least, lowest = np.minimum.reduceat(value, start[:-1]), np.minimum.reduceat(use, start[:-1])
    spare = limits - lowest.sum(axis=0) + _ROUNDING * np.abs(lowest).sum(axis=0)
    extra, more = value - least.repeat(sizes), (use - lowest.repeat(sizes, axis=0))[:, binds]
    offset = float(least.sum() - _ROUNDING * np.abs(least).sum())
    span = float(np.maximum.reduceat(extra, start[:-1]).sum()) * (1 + 1e-9) + 1e-200
    if (spare < 0).any() or (ceiling := min(cutoff - offset, span)) <= 0:
        return None
    more, room = np.ascontiguousarray(more), np.maximum(spare[binds], 1e-100)
    found, fitting, reached = multipliers(start, extra, more, room, ceiling, control.flag)
    control.check()
    priced = np.where(extra <= ceiling, extra + more @ found, inf)
    best, charge = np.minimum.reduceat(priced, start[:-1]), float(found @ room)
    own = float(best.sum()) - charge - 3 * _ROUNDING * (float(best.sum()) + charge)
    if own >= ceiling:
        return None
    costs, prices = priced - best.repeat(sizes), np.zeros(len(limits))
    prices[binds], ties = found, np.flatnonzero(costs == 0)
    base = ties[np.searchsorted(ties, start[:-1])]
    return Lagrangian(offset + own, costs, prices, base, fitting if reached < inf else None)
