"""Best-first branch and bound over cells of p.

A cell's loss is that at its best p, and its use the least in it by interval arithmetic, so nothing
is assumed of a formula. A node's bound is Lagrangian: of the loss in series, and elsewhere of a
tangent plane to ln(complement). Cells that it rules out are dropped. The rest are cut finer while
real options in them would raise the bound enough, and else the node is split.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from math import exp, expm1, inf, log, log1p
from typing import NamedTuple, Protocol

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.knapsack import Knapsack
from ninefold.engine.optimise.exact.lagrangian import Lagrangian, lagrangian
from ninefold.engine.optimise.exact.tangent import tangent_plane
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.task import CHEAPEST, WEAKEST
from ninefold.engine.optimise.tunable.cells import CellMaker, Cells
from ninefold.engine.project.data import Choice
from ninefold.engine.structure.bdd import FIRST_BLOCK, Bdd

_PIECES, _TANGENTS = 4, 3
# A node with more cells is given up, and its bound stands. So is any, while all have the second.
_MOST_CELLS, _MOST_CELLS_IN_ALL = 1_500_000, 6_000_000
_LOG_OF_ZERO = -745.0
# Cells are cut while that can close this share of what the bound lacks.
_WORTH_CUTTING = 0.3


class Keeper(Protocol):
    def to_beat(self, choices: list[Choice] | None = None) -> float:
        """For a design to be of use; or for one with the types and counts of `choices`."""

    def tuned_losses(self, choices: list[Choice]) -> Floats | None:
        """Keeps the best p for these types and counts. Gives each block's loss then, if it fits."""


class _Node(NamedTuple):
    bound: float
    age: int
    cells: Cells
    touch: Floats | None  # Where the tangent plane does: ln value and ln complement of each block.


class _Relaxed(NamedTuple):
    """`weigh` turns keys into values and uses. Values from `cutoff` up are of no use."""

    found: Lagrangian
    weigh: Callable[[Floats], tuple[Floats, Floats]]
    cutoff: float
    bound: float  # Of the objective.
    touch: Floats | None


def _logs(losses: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.column_stack([-losses, np.log(-np.expm1(-losses))]).clip(_LOG_OF_ZERO)


def _log_complement(loss: float) -> float:
    return log(-expm1(-loss)) if 0 < loss < inf else (inf if loss else -inf)


class Proof:
    def __init__(
        self, question: Question, bdd: Bdd, maker: CellMaker, keeper: Keeper, control: Control
    ) -> None:
        self._question, self._bdd, self._maker = question, bdd, maker
        self._keeper, self._control = keeper, control
        factors = bdd.factors()
        self._in_series = np.zeros(bdd.blocks)
        if is_series := FIRST_BLOCK <= min(factors) <= max(factors) < bdd.first_gate:
            self._in_series[np.array(factors) - FIRST_BLOCK] = 1.0
        self._is_additive = is_series or question.aim == WEAKEST
        self._open, self._ages = [_Node(0.0, 0, maker.first, None)], count(1)
        self._held, self._given_up = len(maker.first.lows), inf

    def bounds(self) -> Iterator[float]:
        """After each step: of the designs that have not been ruled out."""
        while self._open:
            yield min(self._open[0].bound, self._given_up)
            node = heapq.heappop(self._open)
            self._held -= len(node.cells.lows)
            if node.bound < self._keeper.to_beat():
                self._step(node)
        yield self._given_up

    def _push(self, bound: float, cells: Cells, touch: Floats | None) -> None:
        if len(cells.lows) > _MOST_CELLS or self._held > _MOST_CELLS_IN_ALL:
            self._given_up = min(self._given_up, bound)
        else:
            self._held += len(cells.lows)
            heapq.heappush(self._open, _Node(bound, -next(self._ages), cells, touch))

    def _step(self, node: _Node) -> None:
        best = self._keeper.to_beat()
        if (fitting := self._fitting(node.cells, best)) is None:
            return
        cells, start = fitting
        if (relaxed := self._relax(cells, start, node.touch, best, _TANGENTS)) is None:
            return
        has_one_option = cells.options[start[:-1]] == cells.options[start[1:] - 1]
        if has_one_option.all() or node.age == 0:
            choices = self._maker.choices(cells, relaxed.found.base)
            losses = self._keeper.tuned_losses(choices)
            best = self._keeper.to_beat(choices if has_one_option.all() else None)
            touch = relaxed.touch if losses is None else _logs(losses)
            if (other := self._relax(cells, start, touch, best, 1)) is None:
                return
            if other.cutoff - other.found.bound < relaxed.cutoff - relaxed.found.bound:
                relaxed = other
        self._branch(cells, start, relaxed, max(node.bound, relaxed.bound))

    def _fitting(self, cells: Cells, best: float) -> tuple[Cells, Ints] | None:
        """Without the cells that leave the others too little; and where each block's begin."""
        question, every = self._question, np.arange(self._bdd.blocks + 1)
        limits = question.within(best) if question.aim == CHEAPEST else question.limits
        while True:
            start, use = np.searchsorted(cells.blocks, every), cells.keys[:, 1:]
            if not np.diff(start).all():
                return None
            is_kept = cells.keys[:, 0] < (best if question.aim == WEAKEST else inf)
            if is_kept.all():
                least = np.minimum.reduceat(use, start[:-1])
                room = (limits - least.sum(axis=0) + least) * (1 + 1e-13)
                is_kept = (use <= room[cells.blocks]).all(axis=1)
            if is_kept.all():
                return cells, start
            cells = cells.only(is_kept)

    def _relax(
        self, cells: Cells, start: Ints, touch: Floats | None, best: float, tangents: int
    ) -> _Relaxed | None:
        """With the best of a few tangent planes. None if the node holds nothing better."""
        question, strongest = self._question, np.minimum.reduceat(cells.keys[:, 0], start[:-1])
        least = float(strongest.max()) if question.aim == WEAKEST else self._bdd.loss(strongest)
        if least > (question.target if question.aim == CHEAPEST else best):
            return None
        touch, kept = _logs(strongest) if touch is None else touch, None
        for turn in range(1 if self._is_additive else tangents):
            if (relaxed := self._relax_at(cells, start, touch, best)) is None:
                return None
            if kept is None or relaxed.bound > kept.bound:
                kept = relaxed
            touch = touch + (_logs(cells.keys[relaxed.found.base, 0]) - touch) / (turn + 2)
        assert kept is not None
        return kept if question.aim == CHEAPEST else kept._replace(bound=max(kept.bound, least))

    def _relax_at(self, cells: Cells, start: Ints, touch: Floats, best: float) -> _Relaxed | None:
        question, bdd = self._question, self._bdd
        most_loss = question.target if question.aim == CHEAPEST else best
        base, slopes, most = 0.0, bdd.scratch(), most_loss
        if not self._is_additive:
            base = tangent_plane(bdd.gates, bdd.root, touch, bdd.scratch(), slopes)
            most = _log_complement(most_loss) - base + 1e-12 if base > -inf else inf
        own_slopes = slopes[FIRST_BLOCK + cells.blocks] if base > -inf else np.zeros(2)

        def weigh(keys: Floats) -> tuple[Floats, Floats]:
            if question.aim == WEAKEST:
                return np.zeros(len(keys)), keys[:, 1:]
            if self._is_additive:
                losses = keys[:, 0] * self._in_series[cells.blocks]
            else:
                losses = (_logs(keys[:, 0]) * own_slopes).sum(axis=1)
            if question.aim != CHEAPEST:
                return losses, keys[:, 1:]
            return keys[:, 1 + question.minimized], np.column_stack([keys[:, 1:], losses])

        limits, cutoff = question.limits, 1.0 if question.aim == WEAKEST else most
        if question.aim == CHEAPEST:
            limits, cutoff = np.append(limits, most), best
        found = lagrangian(Knapsack(start, *weigh(cells.keys), limits), cutoff, self._control)
        if found is None:
            return None
        bound = 0.0 if question.aim == WEAKEST else found.bound
        if question.aim != CHEAPEST and not self._is_additive:
            bound = -log1p(-exp(min(base + bound, -1e-9)))
        return _Relaxed(found, weigh, cutoff, bound, touch)

    def _branch(self, cells: Cells, start: Ints, relaxed: _Relaxed, bound: float) -> None:
        found, lacking = relaxed.found, relaxed.cutoff - relaxed.found.bound
        # How much higher each cell's priced value is at a real option in it.
        real_keys = self._maker.real_keys(cells)
        with np.errstate(invalid="ignore"):
            (value, use), (real, real_use) = relaxed.weigh(cells.keys), relaxed.weigh(real_keys)
            errors = np.nan_to_num(real - value + (real_use - use) @ found.prices, nan=inf)
        gain = float(np.minimum.reduceat(found.costs + errors, start[:-1]).sum())
        is_wanted = errors > found.costs / 2 + min(lacking, gain) / (2 * len(start))
        is_worth = gain > _WORTH_CUTTING * lacking
        if self._question.aim == WEAKEST:
            # No price says which cells are too rough. Those chosen now and then are cut.
            is_wanted[found.base] = True
            is_wanted[found.base if found.fitting is None else found.fitting] = True
            is_worth = found.fitting is not None
        is_kept = found.costs < lacking
        left = cells.only(is_kept)
        finer = self._maker.cut(left, is_wanted[is_kept], _PIECES) if is_worth else left
        if len(finer.lows) == len(left.lows):
            if self._split(left, found.costs[is_kept], bound, relaxed.touch):
                return
            finer = self._maker.cut(left, np.ones(len(left.lows), np.bool_), _PIECES)
        if len(finer.lows) > len(left.lows):
            self._push(bound, finer, relaxed.touch)
        elif (left.lows == left.highs).all():  # It is one design.
            self._keeper.tuned_losses(self._maker.choices(left, np.arange(len(left.lows))))
        else:
            self._given_up = min(self._given_up, bound)

    def _split(self, cells: Cells, costs: Floats, bound: float, touch: Floats | None) -> bool:
        """At the block whose second option is nearest its best; or else at a p, if there is one."""
        firsts = np.flatnonzero(np.diff(cells.options, prepend=-1))
        least, blocks = np.minimum.reduceat(costs, firsts), cells.blocks[firsts]
        order = np.lexsort((least, blocks))
        seconds = np.flatnonzero(np.diff(blocks[order]) == 0) + 1
        if len(seconds):
            rival = seconds[least[order[seconds]].argmin()]
            block = blocks[order[rival]]
            cut = firsts[max(order[rival], order[rival - 1])]
        else:
            sizes = np.diff(firsts, append=len(costs))
            spans = cells.highs[firsts + sizes - 1].clip(-40, 40) - cells.lows[firsts].clip(-40, 40)
            if sizes.max() == 1:
                return False
            block = int(np.where(sizes > 1, spans, -1.0).argmax())
            cut = firsts[block] + sizes[block] // 2
        is_before, is_other = np.arange(len(costs)) < cut, cells.blocks != block
        for is_left in (is_before, ~is_before):
            self._push(bound, cells.only(is_left | is_other), touch)
        return True
