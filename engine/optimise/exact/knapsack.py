"""The multiple-choice knapsack with several limits: a row from each group, of least total value.

With multipliers λ, a design's value is the Lagrangian bound, plus its rows' reduced costs, plus λ
times the room it leaves. So a design within some reach of the bound has only rows whose reduced
costs are within that reach. The reach is widened until the best design lies within it.
"""

from collections.abc import Iterator
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import kernel
from ninefold.engine.optimise.exact.core import Core, Relaxation
from ninefold.engine.optimise.exact.multipliers import multipliers, price
from ninefold.engine.optimise.task import Finding

# Designs closer than this share count as tied.
_TIE = 1e-11
# Once rounds are this large, settle for just inside the gap that counts as proven.
_LARGE_ROUND, _CLOSE_ENOUGH = 50_000, 9e-7
_FIRST_MOVES = 24
_MANY_GROUPS = 40


class Knapsack(NamedTuple):
    """Group g has the rows `start[g]:start[g + 1]`. Values and uses are 0 or more."""

    start: Ints
    value: Floats
    use: Floats
    limits: Floats


def minimise(
    knapsack: Knapsack, control: Control, cutoff: float = inf, granule: float = 0.0
) -> Iterator[Finding]:
    """Ever better designs of value below `cutoff`, and rising bounds.

    The last bound is infinite if there is no such design. Any two values differ by a multiple of
    `granule`.
    """
    rows, start, value, use, limits, offset, span = _reduce(*knapsack, cutoff)
    if len(start) == 0:
        yield Finding(bound=inf)
        return
    ceiling = min(cutoff - offset, span * (1 + 1e-9) + 1e-300)
    search = _Search(Knapsack(start, value, use, limits), ceiling, offset, granule, control)
    for report in search.reports():
        yield report if report.rows is None else report._replace(rows=rows[report.rows])


def granule_of(values: Floats) -> float:
    """The largest decimal step of which all values are multiples; 0 if there is no useful one."""
    largest = float(values.max())
    if not 1e-100 < largest < 1e100:
        return 0.0
    scale = 10.0 ** (9 - ceil(np.log10(largest)))
    whole = np.rint(values * scale)
    if np.abs(values * scale - whole).max() > 1e-6:
        return 0.0
    return float(np.gcd.reduce(whole.astype(np.int64))) / scale


@kernel
def _reduce(
    start: Ints, value: Floats, use: Floats, limits: Floats, cutoff: float
) -> tuple[Ints, Ints, Floats, Floats, Floats, float, float]:
    """Drop the rows that cannot fit and the limits that cannot bind, and count from the least.

    Uses become whole numbers of a power of ten, about 1e-15 of the limit, so that sums are exact
    and equal sums are equal. Returns the rows kept; the new knapsack, whose start is empty if
    nothing fits; the value taken off; and the most value that is left.
    """
    groups, resources = len(start) - 1, len(limits)
    alive = np.zeros(len(value), np.int64)
    least, most = np.empty((groups, resources + 1)), np.empty((groups, resources + 1))
    spare = np.empty(resources + 1)
    for row in range(len(value)):
        alive[row] = 1
    count, dropped, offset = len(value), 1, 0.0
    while dropped:
        for column in range(resources + 1):
            taken = 0.0
            for group in range(groups):
                low, high = inf, -inf
                for row in range(start[group], start[group + 1]):
                    if alive[row]:
                        amount = use[row, column] if column < resources else value[row]
                        low, high = min(low, amount), max(high, amount)
                least[group, column], most[group, column] = low, high
                taken += low
            spare[column] = (limits[column] if column < resources else cutoff) - taken
            offset = taken
            if not spare[column] >= 0.0:
                return alive, start[:0], value, use, limits, inf, 0.0
        dropped = 0
        for group in range(groups):
            for row in range(start[group], start[group + 1]):
                for column in range(resources + 1 if alive[row] else 0):
                    amount = use[row, column] if column < resources else value[row]
                    if amount - least[group, column] > spare[column]:
                        alive[row], dropped = 0, dropped + 1
                        break
        count -= dropped

    binding, scales, width, span = np.empty(resources, np.int64), np.empty((resources, 2)), 0, 0.0
    for column in range(resources + 1):
        span = 0.0
        for group in range(groups):
            span += most[group, column] - least[group, column]
        if column < resources and span > spare[column]:
            binding[width] = column
            # In two factors, since one would overflow for a limit of 1e-300.
            digits = np.floor(15.0 - np.log10(limits[column]))
            scales[width, 0], scales[width, 1] = (
                10.0 ** min(digits, 200),
                10.0 ** max(digits - 200, 0),
            )
            width += 1
    rows, new_start = np.empty(count, np.int64), np.zeros(groups + 1, np.int64)
    new_value, new_use, new_limits = np.empty(count), np.empty((count, width)), np.empty(width)
    count = 0
    for group in range(groups):
        for row in range(start[group], start[group + 1]):
            if alive[row]:
                rows[count], new_value[count] = row, value[row] - least[group, resources]
                for column in range(width):
                    extra = use[row, binding[column]] - least[group, binding[column]]
                    new_use[count, column] = np.rint(extra * scales[column, 0] * scales[column, 1])
                count += 1
        new_start[group + 1] = count
    for column in range(width):
        room = spare[binding[column]] * scales[column, 0] * scales[column, 1]
        new_limits[column] = max(np.rint(room), 1.0)
    return rows, new_start, new_value, new_use, new_limits, offset, span


class _Search:
    """Works on a reduced knapsack, whose values are `offset` below the ones it reports."""

    def __init__(
        self, knapsack: Knapsack, ceiling: float, offset: float, granule: float, control: Control
    ) -> None:
        self._knapsack, self._offset, self._granule = knapsack, offset, granule
        self._control = control
        self._best = inf
        self._ceiling = ceiling
        self._tolerance = _TIE

    def reports(self) -> Iterator[Finding]:
        start, value, use, limits = self._knapsack
        prices, rows, found = multipliers(*self._knapsack, self._ceiling, self._control.flag)
        self._control.check()
        relaxation = Relaxation.at(start, value, use, limits, prices, min(self._ceiling, found))
        if found < self._ceiling:
            yield self._improved(rows)
        yield self._bounded(relaxation.bound)
        if relaxation.bound < self._to_beat():
            yield from self._price_into_limits(prices)
            yield from self._widen(relaxation)
        exact = self._tolerance == _TIE or self._granule > self._tolerance * (
            self._best + self._offset
        )
        yield Finding(
            bound=self._offset + (self._best if exact or self._best == inf else self._to_beat())
        )

    def _to_beat(self) -> float:
        if self._best == inf:
            return self._ceiling
        return self._best - max(
            self._granule * 0.999, self._tolerance * (self._best + self._offset)
        )

    def _improved(self, rows: Ints) -> Finding:
        self._best = float(self._knapsack.value.take(rows).sum())
        return Finding(rows)

    def _bounded(self, bound: float) -> Finding:
        if self._granule:
            bound = ceil(bound / self._granule - 1e-3) * self._granule
        return Finding(bound=self._offset + max(min(bound, self._best, self._ceiling), 0.0))

    def _price_into_limits(self, prices: Floats) -> Iterator[Finding]:
        """A first design: raise the price of each broken limit until all hold."""
        start, value, use, limits = self._knapsack
        if (len(start) < _MANY_GROUPS and self._best < inf) or not prices.any():
            return
        rows, total = np.empty(len(start) - 1, np.int64), np.empty(len(limits) + 1)
        prices = np.maximum(prices, 1e-3 * (prices @ limits) / limits)
        for attempt in range(40):
            price(start, value, use, prices, self._ceiling, rows, total)
            self._control.check()
            broken = total[:-1] > limits
            if not broken.any():
                if total[-1] < self._to_beat():
                    yield self._improved(rows)
                return
            prices[broken] *= 1 + 1.3**attempt / len(rows)

    def _widen(self, relaxation: Relaxation) -> Iterator[Finding]:
        use, limits = self._knapsack.use, self._knapsack.limits
        # A limit that the relaxation does not feel is left out until a design breaks it.
        watched = relaxation.prices > 0
        reach = max(
            relaxation.cost_of_move(_FIRST_MOVES), (self._to_beat() - relaxation.bound) * 1e-9
        )
        last_reach, last_size = 0.0, 0
        while (gap := self._to_beat() - relaxation.bound) > last_reach:
            reach = gap if reach * 1.15 >= gap else reach
            core = Core(relaxation, watched, reach, self._control)
            broken = np.zeros(len(limits), np.bool_)
            for rows in core.improvements(self._to_beat):
                if rows is None:
                    yield Finding()
                elif (broken := use.take(rows, axis=0).sum(axis=0) > limits).any():
                    break
                else:
                    yield self._improved(rows)
            if broken.any():
                watched = watched | broken
                continue
            yield self._bounded(relaxation.bound + reach)
            if core.size > _LARGE_ROUND:
                self._tolerance = _CLOSE_ENOUGH
            growth = _growth(reach, core.size, last_reach, last_size)
            last_reach, last_size, reach = reach, core.size, reach * growth


def _growth(reach: float, size: int, last_reach: float, last_size: int) -> float:
    """The factor on the reach that should make the next round about four times as large."""
    if not last_size or size <= last_size:
        return 2.0 if not last_size else 4.0
    power = np.log(size / last_size) / np.log(reach / last_reach)
    wanted = max(4.0, 2000 / size)
    return float(np.clip(np.exp(min(np.log(wanted) / power, 2.0)), 1.1, 4.0))
