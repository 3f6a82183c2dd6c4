"""Long trains in parallel, alone or in series with other blocks: a search over boxes of losses.

The logarithm of a train's complement is concave in its loss, which is the sum of its blocks'. Over
a range of that loss it lies above its chord, so a weighted series problem bounds all designs in a
box. This is the branch and bound of Falk and Soland for separable concave programs.

A stage's loss is convex in the sum of those logarithms, and lies above its tangent. Where there is
more than the one stage, the box also puts a limit on each of them.
"""

import heapq
from collections.abc import Generator, Iterator
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.exact.knapsack import Knapsack, granule_of, minimise
from ninefold.engine.optimise.exact.lagrangian import lagrangian
from ninefold.engine.optimise.exact.tree import search_tree
from ninefold.engine.optimise.task import CHEAPEST, Finding, Task
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER, Bdd

MOST_TRAINS = 8
_LEAST_LOSS = 1e-100
# A box is closed once its bound is this close to the best design. The final bound says so.
_CLOSE = 5e-7
# Room for the rounding of a sum of chords.
_SLACK = 1e-12
# A box is halved with no search while it may be off by more than its bound lacks, or by this share
# of it where searches have more limits to hold. However poor the best design, it lacks `_FIRST_GAP`
# at most.
_ROUGH, _FIRST_GAP = 0.25, 0.02
_NARROWEST = 1e-9
# The steps before the first turn of branch and bound, between its early turns, and its late ones.
_HEAD_START, _OFTEN, _SELDOM = 100, 25, 500


class _Box(NamedTuple):
    bound: float
    age: int
    low: Floats  # Of each train's loss.
    high: Floats


def _parts(bdd: Bdd, signal: int, *, in_series: bool) -> list[int]:
    """The signals that are in series, or in parallel, in this one."""
    found, pending = [], [signal]
    while pending:
        if (signal := pending.pop()) >= bdd.first_gate:
            test, then, otherwise = bdd.gates[signal - bdd.first_gate].tolist()
            if otherwise == NEVER if in_series else then == ALWAYS:
                pending += (test, then if in_series else otherwise)
                continue
        found.append(signal)
    return found


def trains_of(bdd: Bdd) -> tuple[Ints, Ints] | None:
    """Each block's train, or −1; and each train's stage. None if the diagram has another shape."""
    trains, stages = np.full(bdd.blocks, -1), list[int]()
    for stage, factor in enumerate(each for each in bdd.factors() if each >= bdd.first_gate):
        for train in _parts(bdd, factor, in_series=False):
            blocks = np.array(_parts(bdd, train, in_series=True)) - FIRST_BLOCK
            if not 0 <= blocks.min() <= blocks.max() < bdd.blocks:
                return None
            trains[blocks] = len(stages)
            stages.append(stage)
    return (trains, np.array(stages)) if len(stages) <= MOST_TRAINS else None


def _log_down(losses: Floats) -> Floats:
    return np.where(losses < 1, np.log(-np.expm1(-losses)), np.log1p(-np.exp(-losses.clip(1))))


def _loss(log_down: Floats) -> Floats:
    """The inverse."""
    return -_log_down(np.maximum(-log_down, 1e-300))


def search_trains(task: Task, control: Control) -> Generator[Finding, None, bool]:
    """Returns whether the search is complete; it is not where a train can be all but perfect.

    Boxes close slowly where few and coarse choices leave the relaxation weak. Branch and bound
    over the blocks is quick just there, so it gets turns once the boxes have had a start.
    """
    if (shape := trains_of(task.bdd)) is None:
        return False
    boxes, tree = _Search(task, *shape, control), search_tree(task, control)
    for step, finding in enumerate(boxes.findings()):
        yield finding
        if step >= _HEAD_START and step % (_OFTEN if step < _SELDOM else _SELDOM) == 0:
            if (other := next(tree, None)) is None:
                return True
            yield from boxes.offer(other.rows)
            yield other._replace(rows=None)
    return boxes.is_complete


class _Search:
    def __init__(self, task: Task, trains: Ints, stages: Ints, control: Control) -> None:
        self._task, self._control, self._stages = task, control, stages
        self._trains, self._of_rows = trains, trains[task.options.groups()]
        self._is_alone = trains.min() >= 0 and stages.max() == 0
        self._is_cheapest = task.aim == CHEAPEST
        self._granule = (
            granule_of(task.options.use[:, task.minimized]) if self._is_cheapest else 0.0
        )
        self._best, self._ages = task.cutoff, count()
        self._open: list[_Box] = []
        self.is_complete = False

    def _to_beat(self) -> float:
        if self._best == inf:
            return inf
        return self._best - max(_CLOSE * self._best, 0.999 * self._granule)

    def findings(self) -> Iterator[Finding]:
        task, options = self._task, self._task.options
        low = np.zeros(len(self._stages))
        for train in range(len(low)):
            own = options.loss * (self._of_rows == train)
            found = lagrangian(
                Knapsack(options.start, own, options.use, task.limits), inf, self._control
            )
            if found is None:
                yield Finding(bound=inf)
                self.is_complete = True
                return
            low[train] = max(found.bound, own[options.start[:-1]].sum() * (1 - _SLACK))
        if low.min() < _LEAST_LOSS:
            return
        high = self._losses(options.start[1:] - 1) * (1 + _SLACK)
        self._open.append(_Box(0.0, 0, low, high))
        unsure = inf
        while self._open and self._open[0].bound < self._to_beat():
            yield Finding(bound=min(self._open[0].bound, unsure))
            box = heapq.heappop(self._open)
            if (box.high / box.low).max() < 1 + _NARROWEST:
                unsure = min(unsure, box.bound)
            else:
                yield from self._search(box)
        is_exact = self._best < inf and self._granule > _CLOSE * self._best
        yield Finding(bound=min(unsure, self._best if is_exact else self._to_beat()))
        self.is_complete = unsure >= self._to_beat()

    def _losses(self, design: Ints) -> Floats:
        """Of the trains."""
        losses = self._task.options.loss[design]
        return np.bincount(self._trains + 1, losses, len(self._stages) + 1)[1:].astype(np.float64)

    def offer(self, design: Ints | None) -> Iterator[Finding]:
        if design is not None and (objective := self._task.objective(design)) < self._best:
            self._best = objective
            yield Finding(design)

    def _search(self, box: _Box) -> Iterator[Finding]:
        most_loss = self._task.target if self._is_cheapest else self._to_beat()
        at_low, at_high = _log_down(box.low), _log_down(box.high)
        lowest, highest = (
            np.bincount(self._stages, each).astype(np.float64) for each in (at_low, at_high)
        )
        if (least_loss := float(_loss(lowest).sum())) > most_loss:
            return
        slopes = (at_high - at_low) / np.maximum(box.high - box.low, 1e-300)
        bases = np.bincount(self._stages, at_low - slopes * box.low) - _SLACK
        # The tangents touch where a design that is worth having may lie.
        ceiling = float(_log_down(np.array(max(min(most_loss, 1.0), 1e-300))))
        touch = np.minimum((lowest + highest) / 2, np.maximum(ceiling, lowest))
        weights = np.ones(1) if self._is_alone else 1 / np.expm1(np.maximum(-touch, _SLACK))
        base = float(
            bases[0] if self._is_alone else (_loss(touch) + weights * (bases - touch)).sum()
        )

        def value_of(loss: float) -> float:
            if self._is_alone and loss < inf:
                return float(_log_down(np.array(max(loss, 1e-300)))) - base if loss < DEAD else inf
            return loss - base

        def objective_of(value: float) -> float:
            if self._is_cheapest or value == inf:
                return value
            return float(_loss(np.array(base + value))) if self._is_alone else base + value

        limits = [] if self._is_alone else [*(highest - bases), most_loss - least_loss]
        knapsack = self._knapsack(slopes, weights, limits, value_of(most_loss))
        cutoff = self._to_beat() if self._is_cheapest else value_of(most_loss)
        if (relaxed := lagrangian(knapsack, cutoff, self._control)) is None:
            return
        yield from self.offer(relaxed.fitting)
        bound = max(
            box.bound, objective_of(relaxed.bound), 0.0 if self._is_cheapest else least_loss
        )
        # The most by which the chords and tangents are off, in the terms of the knapsack's value.
        shares, spans = weights[self._stages], at_high - at_low
        errors = shares * spans * np.log(box.high / box.low) / 8
        if not self._is_alone:
            errors += shares * spans * (highest - lowest)[self._stages] / 8
        error = float(errors.sum()) * (relaxed.prices[-1] if self._is_cheapest else 1.0)
        is_in_logs = self._is_alone and not self._is_cheapest
        lacking = min(cutoff - relaxed.bound, _FIRST_GAP * (1.0 if is_in_logs else bound))
        is_rough = error > lacking * (1.0 if self._is_alone else _ROUGH)
        if is_rough or (self._best == inf and spans.max() > 1):
            self._split(box._replace(bound=bound), int(errors.argmax()), None)
            return
        design = None
        for finding in minimise(knapsack, self._control, cutoff, self._granule):
            yield from self.offer(design := design if finding.rows is None else finding.rows)
            bound = max(bound, objective_of(finding.bound) if finding.bound is not None else 0.0)
            if bound >= self._to_beat():
                return
            if design is not None:
                short = self._to_beat() - objective_of(float(knapsack.value[design].sum()))
                if self._to_beat() - bound < 2 * short:  # No more search can close this box.
                    break
            yield Finding()
        if design is not None:
            own = self._losses(design).clip(box.low, box.high)
            gaps = shares * (_log_down(own) - at_low - slopes * (own - box.low))
            train = int((gaps if self._is_alone else errors).argmax())
            self._split(box._replace(bound=bound), train, float(own[train]))

    def _knapsack(
        self, slopes: Floats, weights: Floats, limits: list[float], most: float
    ) -> Knapsack:
        """`limits` are on each stage's chords and on the other blocks; `most` is on all of them."""
        task, options, trains = self._task, self._task.options, self._of_rows
        chords = options.loss * np.append(slopes, 1.0)[trains]
        stages = np.append(self._stages, len(weights))[trains]
        weighted = chords * np.append(weights, 1.0)[stages]
        columns = [options.use, *(chords * (stages == each) for each in range(len(limits)))]
        if not self._is_cheapest:
            use = np.column_stack(columns)
            return Knapsack(options.start, weighted, use, np.append(task.limits, limits))
        use = np.column_stack([*columns, weighted])
        costs = options.use[:, task.minimized].copy()
        return Knapsack(options.start, costs, use, np.append(task.limits, [*limits, most]))

    def _split(self, box: _Box, train: int, at: float | None) -> None:
        """At a design's loss, unless that is at an end of the range."""
        low, high = box.low[train], box.high[train]
        margin = (high / low) ** 0.02
        middle = at if at and low * margin < at < high / margin else float(np.sqrt(low * high))
        is_cut = np.arange(len(box.low)) == train
        for ends in (
            (box.low, np.where(is_cut, middle, box.high)),
            (np.where(is_cut, middle, box.low), box.high),
        ):
            heapq.heappush(self._open, _Box(box.bound, -next(self._ages), *ends))
