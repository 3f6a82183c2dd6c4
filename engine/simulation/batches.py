"""Cutting a run into independent batches of equal work, and choosing the method."""

from collections.abc import Iterator
from math import ceil, inf, isfinite
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.simulation.guide import guidance_of
from ninefold.engine.simulation.importance import NO_GUIDE, Guide
from ninefold.engine.simulation.ladders import Ladders
from ninefold.engine.simulation.pace import pace_of
from ninefold.engine.simulation.plant import Plant
from ninefold.engine.simulation.splitting import (
    FIRST_PATH,
    LIFETIME,
    UNMET,
    Counts,
    Course,
    run_trials,
    stack_of,
)

# A batch takes about 5 ms.
BATCH_WORK = 1_000_000
# With so many failures in a plain batch, there is nothing to gain by splitting.
_COMMON = 100
# The run-in is at least this many times the plant's memory, and this share of a trial.
_MEMORIES, _RUN_IN_SHARE = 10, 0.05
# A trial lasts at least this many run-ins, and so few outages that its clock keeps their digits.
_FEWEST_RUN_INS, _MOST_OUTAGES = 4, 1e11
# The copies of a main trial should take about this many times its own work.
_COPIES_SHARE = 8.0
# A guide that is too steep floods the run with copies. It is then tried in milder forms.
_MILDNESSES, _FLOOD = (1.0, 0.85, 0.7, 0.5), 30
_DEEPEST, _MOST_STACK_BYTES, _SHALLOWEST = 400, 200_000_000, 40
_GROWTH, _COMPARED = 8, 6
# Rough costs of one forced failure of the system: in work, and in copies of the plant.
_WORK_A_FAILURE, _COPIES_A_FAILURE = 100, 50
# Copies fail in clusters, so splitting must see several times the failures to be better.
_WORTHWHILE = 5


class Batch(NamedTuple):
    tally: Floats  # The means over its length.
    length: float  # The time that was averaged over, or the number of main trials.
    counts: Counts


class Sampler:
    """Runs the batches of one plant. A `course` that is averaged gets its times here."""

    def __init__(self, plant: Plant, course: Course, seed: int, control: Control) -> None:
        self._plant, self._course, self._control = plant, course, control
        self._random, self._pace = np.random.default_rng(seed), pace_of(plant.unused)
        self._stack, self._guide, self._size = stack_of(plant.unused, 1), NO_GUIDE, 1.0
        self._is_thorough = False

    @property
    def is_guided(self) -> bool:
        return self._guide.scale > 0

    @property
    def unseen(self) -> float:
        """What one failure of a plain trial would add to a tally, at most and on average."""
        if not self._course.is_averaged:
            return 1.0
        return self._pace.longest_outage

    @property
    def is_thorough(self) -> bool:
        """Whether failures that a plain run would not see are sure to be looked for."""
        return self.is_guided and self._is_thorough

    def batches(self, most_work: float = inf, *, may_split: bool = True) -> Iterator[Batch]:
        """They end only if one cannot be finished. Raises Stopped."""
        found = self._fit(NO_GUIDE, most_work)
        if found is None:
            return
        self._size, plain = found
        # Short outages, such as switch-overs, count only for the time that they add up to.
        seen = min(plain.counts.failures, plain.tally[UNMET] * plain.length / self.unseen)
        if may_split and seen < _COMMON:
            self._try_splitting(plain, seen)
        while batch := self._run(self._guide, self._size, most_work):
            yield batch

    def _try_splitting(self, plain: Batch, seen: float) -> None:
        unused, course = self._plant.unused, self._course
        depth = min(_MOST_STACK_BYTES // sum(part.nbytes for part in unused), _DEEPEST)
        # A life of no length has no hazard at which to force it.
        if depth < _SHALLOWEST or not unused.units["scale"].all() or not len(unused.units):
            return
        # In a large plant, copies cost so much that they pay only where failures are very rare.
        if _WORTHWHILE * seen * _COPIES_A_FAILURE * len(unused.units) > plain.counts.work:
            return
        self._stack = stack_of(unused, depth)
        horizon = inf if course.is_averaged else course.duration
        time = plain.length if course.is_averaged else float(plain.tally[LIFETIME]) * plain.length
        if not 0 < time < inf:
            return
        for mildness in _MILDNESSES:
            ladders = Ladders(unused, self._pace, horizon, mildness)
            guidance = guidance_of(self._plant, ladders, self._random, self._control)
            if guidance is None:
                return
            # One failure of the system for a few events of the main trial, to begin with.
            events = plain.counts.work / _WORK_A_FAILURE / time
            guide = guidance.guide._replace(scale=guidance.guide.scale * events)
            if not isfinite(guide.scale):
                return
            most_work = _FLOOD * max(BATCH_WORK, plain.counts.work)
            if not (found := self._fit(guide, most_work)):
                continue
            counts = found[1].counts
            change = _COPIES_SHARE * counts.main_work / max(counts.work - counts.main_work, 1)
            guide = guide._replace(scale=guide.scale * min(max(change, 1 / _GROWTH), _GROWTH))
            if not (found := self._fit(guide, most_work)):
                continue
            counts = found[1].counts
            gain = counts.failures / counts.work * plain.counts.work
            is_better = gain > _WORTHWHILE * seen
            if is_better and plain.counts.failures >= _COMMON:
                # Both see enough for their spreads to be compared, with one long outage more.
                plainly = self._spread(NO_GUIDE, self._size, self.unseen / plain.length)
                is_better = self._spread(guide, found[0], 0.0) < plainly
            if is_better:
                self._guide, self._size, self._is_thorough = guide, found[0], guidance.is_thorough
            return

    def _spread(self, guide: Guide, size: float, outlier: float) -> float:
        """The squared deviations of a few batches and an outlier, times their work."""
        batches = [batch for _ in range(_COMPARED) if (batch := self._run(guide, size, inf))]
        squares = len(batches) * np.var([batch.tally[UNMET] for batch in batches]) + outlier**2
        return float(squares * sum(batch.counts.work for batch in batches))

    def _fit(self, guide: Guide, most_work: float) -> tuple[float, Batch] | None:
        """The size of a batch, and a batch of about that size."""
        size = 1.0
        while batch := self._run(guide, size, most_work):
            lacking = BATCH_WORK / batch.counts.work
            if lacking < 2:
                return max(size * lacking, 1.0), batch
            size *= min(lacking, _GROWTH)
        return None

    def _run(self, guide: Guide, size: float, most_work: float) -> Batch | None:
        """`size` is the number of trials, or how many times the shortest one is averaged over."""
        plant, course, count = self._plant, self._course, round(size)
        if course.is_averaged:
            course, count = self._averaged(size)
        tally = np.zeros(FIRST_PATH + len(plant.paths) + len(course.times))
        tables = plant.unused, self._stack, plant.network, guide
        flag = self._control.flag
        counts = run_trials(*tables, course, count, float(most_work), tally, self._random, flag)
        self._control.check()
        length = count * (course.duration if course.is_averaged else 1.0)
        return Batch(tally / length, length, counts) if counts.is_complete else None

    def _averaged(self, size: float) -> tuple[Course, int]:
        run_in = _MEMORIES * self._pace.memory
        shortest = _FEWEST_RUN_INS * run_in or 1.0
        overhaul = float(self._plant.unused.groups["overhaul_interval"].min(initial=inf))
        if overhaul < inf:
            shortest = max(shortest, overhaul)
        longest = max(shortest, min(_MOST_OUTAGES * self._pace.shortest_outage, _MOST_OUTAGES**2))
        count = ceil(size * shortest / longest)
        duration = size * shortest / count
        if overhaul < inf:
            duration = round(duration / overhaul) * overhaul or overhaul
        run_in = max(run_in, _RUN_IN_SHARE * duration)
        return self._course._replace(duration=duration, run_in=run_in), count
