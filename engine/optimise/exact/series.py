"""Blocks in series, and the weakest block: both come down to knapsacks."""

from collections.abc import Iterator
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.knapsack import Knapsack, granule_of, minimise
from ninefold.engine.optimise.task import CHEAPEST, Finding, Task


def knapsack_of(task: Task) -> Knapsack:
    options = task.options
    if task.aim != CHEAPEST:
        return Knapsack(options.start, options.loss, options.use, task.limits)
    # The resource and the loss change places.
    use, limits = options.use.copy(), task.limits.copy()
    use[:, task.minimized], limits[task.minimized] = options.loss, task.target
    return Knapsack(options.start, options.use[:, task.minimized].copy(), use, limits)


def weights_of(task: Task, prices: Floats) -> Floats:
    """What the knapsack's value plus its priced use charges for loss, and for each resource."""
    weights = np.append(1.0, prices)
    if task.aim == CHEAPEST:
        weights[0], weights[1 + task.minimized] = prices[task.minimized], 1.0
    return weights


def search_series(task: Task, control: Control) -> Iterator[Finding]:
    """Takes the system's loss to be the sum of the groups'."""
    knapsack = knapsack_of(task)
    if task.aim != CHEAPEST:
        return minimise(knapsack, control, task.cutoff)
    budget = min(float(np.nextafter(task.limits[task.minimized], inf)), task.cutoff)
    return minimise(knapsack, control, budget, granule_of(knapsack.value))


def search_weakest(task: Task, control: Control) -> Iterator[Finding]:
    """Bisect on the most loss that a block may have."""
    options = task.options
    levels = np.unique(options.loss)
    levels = levels[levels >= options.loss[options.start[:-1]].max()]
    low, high = 0, len(levels)  # Nothing fits below `low`; a design fits at `high`.
    probe = high - 1
    while low < high:
        yield Finding(bound=float(levels[low]))
        for report in any_design(task, levels[probe], control):
            if report.rows is not None:
                high = int(np.searchsorted(levels, options.loss[report.rows].max()))
            yield report
        if high > probe:
            low = probe + 1
        probe = (low + high) // 2
    yield Finding(bound=float(levels[low]) if low < len(levels) else inf)


def any_design(task: Task, most_loss: float, control: Control) -> Iterator[Finding]:
    """Ends with a design that fits and has no block above `most_loss`, if there is one."""
    options = task.options
    rows = np.flatnonzero(options.loss <= most_loss)
    start, use = np.searchsorted(rows, options.start), options.use[rows]
    if not len(task.limits):
        yield Finding(rows[start[:-1]])
        return
    # Minimising the tightest resource guides the search, and the first design found will do.
    least = np.minimum.reduceat(use, start[:-1]).sum(axis=0)
    tightest = int((least / np.maximum(task.limits, 1e-300)).argmax())
    others, limits = np.delete(use, tightest, axis=1), np.delete(task.limits, tightest)
    knapsack = Knapsack(start, use[:, tightest].copy(), np.ascontiguousarray(others), limits)
    for report in minimise(knapsack, control, np.nextafter(task.limits[tightest], inf)):
        if report.rows is not None:
            yield Finding(rows[report.rows])
            return
        yield Finding()
