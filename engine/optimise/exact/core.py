"""One round of the knapsack search: all designs within a reach of the Lagrangian bound."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import inf
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.both_cores import WORKERS, side_by_side
from ninefold.engine.optimise.exact.matching import best_pair, build_tree
from ninefold.engine.optimise.exact.meet_in_middle import (
    BEFORE,
    MOVE,
    NO_TRAIL,
    TRAIL,
    build_halves,
)
from ninefold.engine.optimise.exact.multipliers import price

# Floats in one list. Two lists and the two buffers of a merge then stay within about 700 MB.
_LIST_CELLS = 11_000_000
_LEAST_BATCH, _MOST_BATCH = 2_048, 32_768
# Pairs are also sought this far beyond the reach: a good design found early narrows later rounds.
_LOOK_AHEAD = 3.0
# With lists this short, they are sought at any distance.
_SMALL = 50_000
_TILTS = -1.0, -0.25, -0.06, -0.015, 0.015, 0.06, 0.25, 1.0


@dataclass(frozen=True)
class Relaxation:
    """The Lagrangian best design `base` at some prices, and each row's reduced cost."""

    value: Floats
    use: Floats
    groups: Ints
    prices: Floats
    base: Ints
    base_value: float
    room: Floats
    costs: Floats
    bound: float
    noise: float  # The most by which rounding can move a sum of values and priced uses.

    @staticmethod
    def at(
        start: Ints, value: Floats, use: Floats, limits: Floats, prices: Floats, cutoff: float
    ) -> "Relaxation":
        base, total = np.empty(len(start) - 1, np.int64), np.empty(len(limits) + 1)
        price(start, value, use, prices, cutoff, base, total)
        groups = np.repeat(np.arange(len(base)), start[1:] - start[:-1])
        priced = value + use @ prices
        costs = np.maximum(priced - priced.take(base).take(groups), 0.0)
        costs[value > cutoff] = inf
        costs[base] = inf
        room, base_value = limits - total[:-1], float(total[-1])
        noise = 1e-14 * (base_value + float(prices @ (limits + total[:-1])))
        bound = base_value - float(prices @ room) - noise
        return Relaxation(value, use, groups, prices, base, base_value, room, costs, bound, noise)

    def cost_of_move(self, rank: int) -> float:
        """The reduced cost of the move that is `rank` places from the cheapest."""
        rank = min(rank, len(self.costs) - 1)
        return float(np.partition(self.costs, rank)[rank])


class Core:
    """The groups that have a move within the reach, as two lists of states and a remainder."""

    def __init__(
        self, relaxation: Relaxation, watched: NDArray[np.bool_], reach: float, control: Control
    ) -> None:
        self._relaxation, self._control = relaxation, control
        self._reach = reach + 3 * relaxation.noise
        rows = np.flatnonzero(relaxation.costs <= self._reach)
        groups = relaxation.groups.take(rows)
        # Cheap moves combine freely and dear ones do not, so the halves are split by cost.
        cheapest = np.full(len(relaxation.base), inf)
        np.minimum.at(cheapest, groups, relaxation.costs.take(rows))
        order = np.argsort(cheapest.take(groups), kind="stable")
        self._rows, groups = rows.take(order), groups.take(order)
        is_first = np.ones(len(groups) + 1, np.bool_)
        is_first[1:-1] = groups[1:] != groups[:-1]
        self._start = np.flatnonzero(is_first)

        origins = relaxation.base.take(groups)
        changes = relaxation.use.take(self._rows, axis=0) - relaxation.use.take(origins, axis=0)
        columns = _ordered_columns(changes, np.flatnonzero(watched))
        self._room, self._prices = relaxation.room.take(columns), relaxation.prices.take(columns)
        self._moves = np.empty((len(rows), len(columns) + 2))
        self._moves[:, :-2] = changes.take(columns, axis=1)
        self._moves[:, -2] = relaxation.value.take(self._rows) - relaxation.value.take(origins)
        self._moves[:, -1] = relaxation.costs.take(self._rows)
        capacity = _LIST_CELLS // (len(columns) + 4)
        low, high, self._trails, self._first_left, self._end_left = build_halves(
            self._start, self._moves, *self._tests(), capacity, control.flag
        )
        control.check()
        self._tree, self._queries = (low, high) if len(low) <= len(high) else (high, low)
        self.size = len(low) + len(high)

    def _tests(self) -> tuple[Floats, Floats]:
        """What a whole combination must satisfy: the reach, the limits, and the reach again with
        each price tilted, which holds because the room that a design leaves is never negative."""
        tests, ceilings = [(0, 0.0, 1.0)], [self._reach]
        columns = list(enumerate(zip(self._prices.tolist(), self._room.tolist(), strict=True)))
        for tilt in _TILTS:
            for column, (each, room) in columns:
                if each > 0:
                    tests.append((column, tilt * each, 1.0))
                    ceilings.append(tilt * each * room + self._reach)
        for column, (_, room) in columns:
            tests.append((column, 1.0, 0.0))
            ceilings.append(room)
        return np.array(tests), np.array(ceilings)

    def improvements(self, to_beat: Callable[[], float]) -> Iterator[Ints | None]:
        """Designs that beat `to_beat()` and hold the watched limits; None between long batches."""
        if not len(self._tree):
            return
        relaxation, flag = self._relaxation, self._control.flag
        resources = len(self._room)
        spread = np.abs(self._moves[:, :resources]).sum(axis=0) + 1.0
        weights = self._prices + 0.05 * (self._prices @ spread or 1.0) / spread
        boxes = build_tree(self._tree, weights, flag)
        self._control.check()
        horizon = relaxation.bound + _LOOK_AHEAD * self._reach if self.size > _SMALL else inf
        count = len(self._queries)
        batch = min(max(-(-count // WORKERS), _LEAST_BATCH), _MOST_BATCH)
        for taken, shift in self._remainder():
            for begin in range(0, count, WORKERS * batch):
                wanted = min(to_beat(), horizon) - relaxation.base_value - shift[-2]
                firsts = range(begin, min(begin + WORKERS * batch, count), batch)
                match = partial(self._match, boxes, shift, wanted, batch)
                _, pair = min(side_by_side(match, firsts), key=itemgetter(0))
                if pair or count > _MOST_BATCH:
                    yield self._design(taken, pair) if pair else None
                self._control.check()

    def _match(
        self, boxes: Floats, shift: Floats, wanted: float, count: int, first: int
    ) -> tuple[float, list[Floats]]:
        queries = self._queries[first : first + count]
        room, most_cost = self._room - shift[:-2], self._reach - shift[-1]
        value, query, state = best_pair(
            queries, self._tree, boxes, room, self._prices, most_cost, wanted, self._control.flag
        )
        return (value, [queries[query], self._tree[state]]) if query >= 0 else (inf, [])

    def _remainder(self) -> Iterator[tuple[list[int], Floats]]:
        """Each combination of moves in the groups that no list had room for, and its sum."""
        pending = [(self._first_left, list[int](), np.zeros(self._moves.shape[1]))]
        while pending:
            first, taken, shift = pending.pop()
            yield taken, shift
            for group in range(self._end_left - 1, first - 1, -1):
                for move in range(self._start[group], self._start[group + 1]):
                    if shift[-1] + self._moves[move, -1] <= self._reach:
                        pending.append((group + 1, [*taken, move], shift + self._moves[move]))

    def _design(self, taken: list[int], states: list[Floats]) -> Ints:
        moves = list(taken)
        for state in states:
            entry = int(state[len(self._room) + TRAIL])
            while entry != NO_TRAIL:
                moves.append(self._trails[entry, MOVE])
                entry = self._trails[entry, BEFORE]
        design, rows = self._relaxation.base.copy(), self._rows[moves]
        design[self._relaxation.groups[rows]] = rows
        return design


def _ordered_columns(changes: Floats, columns: Ints) -> Ints:
    """Last comes the use that most often changes alone, as cost does with a crew."""
    changed = changes.take(columns, axis=1) != 0
    alone = changed[changed.sum(axis=1) == 1].sum(axis=0)
    return columns.take(np.argsort(alone, kind="stable"))
