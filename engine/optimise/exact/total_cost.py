"""The least total cost: a design's own cost, plus a price times the system's complement.

The search is over intervals of the system's loss. In series, the complement is concave in the sum
of the blocks' losses, so its chord over an interval bounds it, and leaves a knapsack. On any other
diagram, the cheapest design that reaches the top of an interval bounds all those in it.
"""

import heapq
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from math import exp, expm1, inf, log1p

import numpy as np

from ninefold.engine.core.arrays import Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.knapsack import Knapsack, minimise
from ninefold.engine.optimise.task import Finding, Task

# Totals, and losses, that are closer than this share count as equal.
_CLOSE = 1e-9
_Interval = tuple[float, float, float, float]  # Its bound, its ends, and the least own cost in it.
Cheapest = Callable[[Task], Iterator[Finding]]


class TotalCostSearch:
    """`cheapest` searches a task that has no price. It is None for blocks in series."""

    def __init__(self, task: Task, cheapest: Cheapest | None, control: Control) -> None:
        self._task, self._cheapest, self._control = task, cheapest, control
        self._best = task.cutoff
        self._settled = inf  # The least bound of the intervals that are done with.

    def _downtime(self, loss: float) -> float:
        return -self._task.price * expm1(-loss)

    def findings(self) -> Iterator[Finding]:
        task, options = self._task, self._task.options
        least = np.minimum.reduceat(options.use[:, task.minimized], options.start[:-1]).sum()
        low = min(task.bdd.loss(options.loss[options.start[:-1]]) * (1 - _CLOSE), DEAD)
        high = min(options.loss[options.start[1:] - 1].sum() * (1 + _CLOSE), task.target)
        if self._cheapest is not None:
            high = min(DEAD, task.target)
        pending: list[_Interval] = [(least + self._downtime(low), low, high, float(least))]
        while pending:
            yield Finding(bound=min(pending[0][0], self._settled, self._best))
            bound, low, high, cost = heapq.heappop(pending)
            if (worth := (self._best - cost) / task.price) < 1:
                high = min(high, -log1p(-max(worth, 0.0)))
            if bound >= self._best * (1 - _CLOSE) or low > high:
                continue
            probe = self._by_chord if self._cheapest is None else self._by_cheapest
            for interval in (yield from probe(low, high, cost)):
                heapq.heappush(pending, (max(interval[0], bound), *interval[1:]))
        yield Finding(bound=min(self._settled, self._best))

    def _follow(
        self, findings: Iterator[Finding], value: Callable[[Ints], float]
    ) -> Generator[Finding, None, tuple[Ints | None, float]]:
        """Passes on better designs. Returns the one of least `value`, and the last bound."""
        found, least, bound = None, inf, 0.0
        for finding in findings:
            bound = max(bound, finding.bound or 0.0)
            if (rows := finding.rows) is None:
                yield Finding()
                continue
            if value(rows) < least:
                found, least = rows, value(rows)
            if (total := self._task.objective(rows)) < self._best:
                self._best = total
                yield Finding(rows)
        return found, bound

    def _by_chord(
        self, low: float, high: float, cost: float
    ) -> Generator[Finding, None, list[_Interval]]:
        task, options = self._task, self._task.options
        width = high - low
        slope = task.price * exp(-low) * (-expm1(-width) / width if width else 1.0)
        base = max(self._downtime(low) - slope * low, 0.0)
        values = options.use[:, task.minimized] + slope * options.loss
        use, limits = (
            np.column_stack([options.use, options.loss]),
            np.append(task.limits, task.target),
        )
        search = minimise(
            Knapsack(options.start, values, use, limits), self._control, self._best - base
        )
        rows, bound = yield from self._follow(search, lambda rows: float(values[rows].sum()))
        if rows is None:
            return []
        loss, on_chord = float(options.loss[rows].sum()), base + float(values[rows].sum())
        if self._best <= on_chord * (1 + _CLOSE) or not low < loss < high:
            self._settled = min(self._settled, base + bound)
            return []
        return [(base + bound, low, loss, cost), (base + bound, loss, high, cost)]

    def _by_cheapest(
        self, low: float, high: float, cost: float
    ) -> Generator[Finding, None, list[_Interval]]:
        assert self._cheapest is not None
        task, options = self._task, self._task.options
        cutoff = self._best - self._downtime(low)
        reach = inf if high >= DEAD else high
        search = self._cheapest(replace(task, price=0.0, target=reach, cutoff=cutoff))
        costs = options.use[:, task.minimized]
        rows, bound = yield from self._follow(search, lambda rows: float(costs[rows].sum()))
        cost = max(cost, min(bound, cutoff))
        loss = 0.0 if rows is None else task.bdd.loss(options.loss[rows])
        self._settled = min(self._settled, cost + self._downtime(max(loss, low)))
        if loss <= low:
            return []
        middle = low + (loss - low) / 2 if loss < 1 else min(low + 1, (low + loss) / 2)
        ends = [(low, middle), (middle, loss * (1 - _CLOSE))]
        return [(cost + self._downtime(first), first, last, cost) for first, last in ends]
