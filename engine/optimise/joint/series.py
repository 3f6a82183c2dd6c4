"""Best-first branch and bound for a joint plant in series, with a knapsack at each node.

A node is the crews, and the options that each block has left. Its knapsack is over the figures of
`minorant`, which are the closer the fewer options are left. Each design found is valued in full.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count, product
from math import expm1, inf, log1p, prod
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Ints
from ninefold.engine.optimise.exact.knapsack import Knapsack, granule_of, minimise
from ninefold.engine.optimise.exact.lagrangian import lagrangian
from ninefold.engine.optimise.joint.leaders import Leaders
from ninefold.engine.optimise.joint.minorant import Minorant, has_minorant, least_loss, most_total
from ninefold.engine.optimise.joint.space import Space
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.task import CHEAPEST

_MOST_CREW_CHOICES = 2_000
# With the complement times the peak ratio above this, the bounds are too loose to lead a search.
_LOOSE = 0.1
# A node whose knapsack has been searched to this share of its gap is split, rather than finished.
_ENOUGH = 0.5
# A node is closed once its bound is this close to the best design. The bound says so.
_CLOSE = 1e-7
_MOST_BYTES = 400_000_000


class _Node(NamedTuple):
    bound: float
    age: int
    frame: tuple[int, ...]  # The rows of the crews, and of the copies.
    is_left: np.ndarray


class _Problem(NamedTuple):
    """A node's knapsack, whose rows are `rows`, and the objective that a value of it bounds."""

    knapsack: Knapsack
    rows: Ints
    cutoff: float
    objective: Callable[[float], float]


def series_search(space: Space, question: Question, leaders: Leaders) -> "SeriesSearch | None":
    is_few = prod(space.sizes[: space.first_block]) <= _MOST_CREW_CHOICES
    return SeriesSearch(space, question, leaders) if is_few and has_minorant(space) else None


class SeriesSearch:
    def __init__(self, space: Space, question: Question, leaders: Leaders) -> None:
        self._space, self._question, self._leaders = space, question, leaders
        self._minorant, self._control = Minorant(space), space.system.models.control
        self._groups, self._ages = self._minorant.options.groups(), count()
        self._open: list[_Node] = []
        self._closed = inf
        for frame in product(*map(range, space.sizes[: space.first_block])):
            self._add(0.0, frame, np.ones(len(self._groups), np.bool_))

    @property
    def is_complete(self) -> bool:
        return not self._open

    def bound(self) -> float:
        """On the designs that have not been offered."""
        return min(self._open[0].bound if self._open else inf, self._closed)

    def steps(self) -> Iterator[float]:
        """Yields bounds. It ends early where another search would do better."""
        while self._open:
            yield (bound := self.bound())
            node = heapq.heappop(self._open)
            if not self._closes(node.bound):
                for _ in self._expand(node):
                    yield bound
            if self._is_loose(node) or len(self._open) * len(self._groups) > _MOST_BYTES:
                return

    def _is_loose(self, node: _Node) -> bool:
        kept, ratio = self._leaders.kept, self._minorant.peak_ratio(node.is_left)
        down = kept[0][2].system.complement if kept else -expm1(-self._question.target)
        return ratio > 1 and ratio * down > _LOOSE

    def _closes(self, bound: float) -> bool:
        if bound < self._leaders.to_beat() * (1 - _CLOSE):
            return False
        self._closed = min(self._closed, bound)
        return True

    def _problem(self, frame: tuple[int, ...], is_left: np.ndarray) -> _Problem:
        question, minorant, best = self._question, self._minorant, self._leaders.to_beat()
        rows, (crews, taken) = np.flatnonzero(is_left), self._space.framed(frame)
        start, ratio = np.searchsorted(rows, minorant.options.start), minorant.peak_ratio(is_left)
        losses, use = minorant.losses(crews, is_left)[rows], minorant.options.use[rows]
        use[: start[1]] += taken
        limits = self._space.limits
        if question.aim != CHEAPEST:
            knapsack = Knapsack(start, losses, use, limits)
            return _Problem(knapsack, rows, most_total(best, ratio), lambda x: least_loss(x, ratio))
        values, most_loss = use[:, question.minimized].copy(), question.target
        if question.price and (worth := min(best, limits[question.minimized]) / question.price) < 1:
            most_loss = min(most_loss, -log1p(-worth))
        most = min(most_total(most_loss, ratio), np.maximum.reduceat(losses, start[:-1]).sum())
        if question.price and most:  # The complement is concave in the total, so above its chord.
            values -= question.price * expm1(-least_loss(most, ratio)) / most * losses
        use, limits = np.column_stack([use, losses]), np.append(limits, most * (1 + _CLOSE))
        cutoff = min(best, float(np.nextafter(limits[question.minimized], inf)))
        return _Problem(Knapsack(start, values, use, limits), rows, cutoff, float)

    def _add(self, bound: float, frame: tuple[int, ...], is_left: np.ndarray) -> None:
        """After dropping the rows whose reduced costs rule them out, again while that helps."""
        while True:
            self._control.check()
            knapsack, rows, cutoff, objective = self._problem(frame, is_left)
            if (found := lagrangian(knapsack, cutoff, self._control)) is None:
                return
            if self._closes(bound := max(bound, objective(max(found.bound, 0.0)))):
                return
            if not len(dropped := rows[found.bound + found.costs >= cutoff]):
                break
            is_left = is_left.copy()
            is_left[dropped] = False
        heapq.heappush(self._open, _Node(bound, -next(self._ages), frame, is_left))

    def _expand(self, node: _Node) -> Iterator[None]:
        knapsack, rows, cutoff, objective = self._problem(node.frame, node.is_left)
        design, value, bound = None, inf, node.bound
        granule = granule_of(knapsack.value) if self._question.aim == CHEAPEST else 0.0
        for finding in minimise(knapsack, self._control, cutoff, granule):
            if finding.rows is not None:
                design, value = rows[finding.rows], objective(knapsack.value[finding.rows].sum())
            elif finding.bound is not None:
                bound = max(bound, objective(finding.bound))
                if value - bound < _ENOUGH * (self._leaders.to_beat() - value) < inf:
                    break
            yield
        if design is None:
            return
        picks = np.array([*node.frame, *(design - self._minorant.options.start[:-1])])
        self._leaders.offer(self._space, picks, value)
        if not self._closes(bound):
            for is_left in self._parts(node.is_left, design):
                self._add(bound, node.frame, is_left)

    def _parts(self, is_left: np.ndarray, design: Ints) -> Iterator[np.ndarray]:
        """Split at the block whose load in the design is most above what the bound gives it."""
        loads, start = self._minorant.loads, self._minorant.options.start[:-1]
        is_free = np.add.reduceat(is_left.astype(np.int64), start) > 1
        if not is_free.any():
            return
        excess = loads[design] - np.minimum.reduceat(np.where(is_left, loads, inf), start)
        group = int(np.where(is_free, excess, -1.0).argmax())
        own = is_left & (self._groups == group)
        is_lighter = own & (loads < loads[design[group]])
        first = is_lighter if is_lighter.any() else np.arange(len(own)) == design[group]
        yield is_left & ~first
        yield (is_left & ~own) | first
