"""What a part of the plant carries, where one number is not enough, and how parts combine.

This is the universal generating function, with two more axes: the number of units that are out in
each crew pool, and the time between proof tests. A plain block carries all, or nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import frexp, prod
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import kernel
from ninefold.engine.project.problems import refusal

MOST_FLOWS = 100_000
MOST_CELLS = 20_000_000
# Flows that differ by less than this share of the highest demand are one, apart from rounding.
_SAME_FLOW = 1e-13
# Index tables up to this size are kept, since a search meets the same ones again and again.
_KEPT_TABLE = 20_000

Degrees = tuple[int, ...]


@dataclass(eq=False, slots=True)
class Distribution:
    """`weights` is by lane, flow, term and time; a lane or time axis of length 1 stands for any.

    Lanes are alternatives that are worked out side by side. The terms are a grid with `shape`: how
    many units are out in each pool. `blocks` counts the blocks of each pool that are in it so far.
    """

    flows: Floats
    weights: Floats
    shape: Degrees
    blocks: Degrees

    def with_weights(self, flows: Floats, weights: Floats) -> "Distribution":
        return Distribution(flows, weights, self.shape, self.blocks)

    def lanes(self, which: Ints | slice) -> "Distribution":
        return self.with_weights(self.flows, self.weights[which])


class PoolAxis(NamedTuple):
    """`slowdowns` weigh 0, 1, … units out; more are left out. The pool has `blocks` in all.

    Once a distribution has them all, the axis is summed away. With `blocks` at −1 it never is.
    """

    slowdowns: Floats
    blocks: int


class TooManyStates(Exception):
    """The pools, the tests and the flows together need more than `MOST_CELLS`."""


_Merge = Callable[[Floats, Floats], Floats]


class Algebra:
    """Flows are cut off at `top`, beyond which nothing is asked."""

    def __init__(self, top: float, pools: Sequence[PoolAxis], control: Control) -> None:
        self.top, self.pools, self._control = top, list(pools), control
        self.on_or_off, self._nothing = np.array([0.0, top]), np.zeros(1)
        self._tables: dict[object, tuple[Floats, Ints]] = {}
        self._terms: dict[tuple[Degrees, Degrees, Degrees], Ints] = {}
        self._exponents: dict[int, int] = {}
        self.never, self.always = (
            self.plain(np.array([[x]]), np.array([[1 - x]])) for x in (0.0, 1.0)
        )

    def independent(self, flows: Floats, chances: Floats) -> Distribution:
        """`chances` are by lane, flow and time."""
        weights = np.ascontiguousarray(chances[:, :, None, :])
        return Distribution(flows, weights, (1,) * len(self.pools), (0,) * len(self.pools))

    def plain(self, up: Floats, down: Floats) -> Distribution:
        """Of a block without capacities. Its chances are by lane and time."""
        return self.independent(self.on_or_off, np.stack([down, up], axis=1))

    def of_losses(self, losses: Floats) -> Distribution:
        return self.plain(np.exp(-losses), -np.expm1(-losses))

    def pooled(self, pool: int, flows: Floats, weights: Floats) -> Distribution:
        """`weights` are by lane, flow and units out."""
        weights = weights[:, :, : len(self.pools[pool].slowdowns), None]
        own = [int(index == pool) for index in range(len(self.pools))]
        shape = tuple(weights.shape[2] if is_own else 1 for is_own in own)
        return self._finished(Distribution(flows, np.ascontiguousarray(weights), shape, tuple(own)))

    def distinct(self, flows: Floats) -> tuple[Floats, Ints]:
        """The flows in order, each once; and where each of those given is among them."""
        # Each row of a table of sums is in order, and a stable sort merges a few long runs quickly.
        is_turned = flows.ndim == 2 and len(flows) > flows.shape[1]
        table = flows.T if is_turned else flows
        every = np.minimum(table, self.top, order="C").ravel()
        places = np.empty(len(every), np.int64)
        values = _ranked(every, every.argsort(kind="stable"), _SAME_FLOW * self.top, places)
        if len(values) > MOST_FLOWS:
            cause = f"the capacities add up to more than the limit of {MOST_FLOWS:,} distinct flows"
            raise refusal("demand", None, "", cause + ": round them to fewer digits")
        shaped = places.reshape(table.shape)
        return values, np.ascontiguousarray(shaped.T) if is_turned else shaped

    def stacked(self, parts: Sequence[Distribution]) -> Distribution:
        """The lanes of all, one after another. They have the same pooled blocks, or none."""
        flows, places = self.distinct(np.concatenate([part.flows for part in parts]))
        _, _, terms, times = np.max([part.weights.shape for part in parts], axis=0)
        weights = np.zeros((sum(len(part.weights) for part in parts), len(flows), terms, times))
        lane = first = 0
        for part in parts:
            lanes, count, own_terms, _ = part.weights.shape
            room = weights[lane : lane + lanes, :, :own_terms]
            np.add.at(
                room.swapaxes(0, 1), places[first : first + count], part.weights.swapaxes(0, 1)
            )
            lane, first = lane + lanes, first + count
        longest = max(parts, key=lambda part: part.weights.shape[2])
        return longest.with_weights(flows, weights)

    def series(self, first: Distribution, second: Distribution) -> Distribution:
        return self._combined(first, second, np.minimum)

    def parallel(self, first: Distribution, second: Distribution) -> Distribution:
        return self._combined(first, second, np.add)

    def beside(self, part: Distribution, other: Distribution) -> Distribution:
        """`part` as it is while `other` too keeps crews busy.

        Also where `other` holds all of its pool: its weights need not add up to 1, and a case
        without it is added to cases with it.
        """
        return self.parallel(part, self.blocked(other))

    def blocked(self, part: Distribution) -> Distribution:
        """With its units failing as ever, and nothing passing."""
        return part.with_weights(self._nothing, part.weights.sum(axis=1, keepdims=True))

    def _split(self, part: Distribution) -> tuple[Distribution, Distribution]:
        """Where it carries nothing, and where it carries something."""
        dry = int(part.flows[0] == 0)
        idle = part.weights[:, :dry].sum(axis=1, keepdims=True)
        if dry == len(part.flows):
            return part, part.with_weights(self._nothing, 0 * idle)
        wet = part.with_weights(part.flows[dry:], np.ascontiguousarray(part.weights[:, dry:]))
        return part.with_weights(self._nothing, idle), wet

    def either(
        self, test: Distribution, then: Distribution, otherwise: Distribution
    ) -> Distribution:
        """The test has no capacity, and the two branches have the same pooled blocks."""
        down, up = self._split(test)
        return self.total(self.series(up, then), self.parallel(down, otherwise))

    def vote(self, k: int, inputs: Sequence[Distribution]) -> Distribution:
        """The sum of the inputs while k of them carry something, and else nothing."""
        if k == 1 or len(inputs) == 1:
            result = inputs[0]
            for each in inputs[1:]:
                result = self.parallel(result, each)
            return result
        by_count = list(self._split(inputs[0]))
        for each in inputs[1:]:
            down, up = self._split(each)
            same = [self.parallel(part, down) for part in by_count[:k]]
            same += [self.parallel(part, each) for part in by_count[k:]]
            more = [self.parallel(part, up) for part in by_count[:k]]
            by_count = [same[0], *map(self.total, same[1:], more), *more[len(same) - 1 :]]
        result = by_count[k]
        for part in by_count[:k]:
            result = self.total(result, self.blocked(part))
        return result

    def total(self, first: Distribution, second: Distribution) -> Distribution:
        """Of two cases that exclude each other."""
        flows, places = self._table(first.flows, second.flows, _both)
        shape = tuple(map(max, first.shape, second.shape))
        weights = self._room(first, second, len(flows), shape)
        for part, rows in (
            (first, places[0, : len(first.flows)]),
            (second, places[0, len(first.flows) :]),
        ):
            terms = self._term_table(part.shape, (1,) * len(shape), shape)
            _multiply(part.weights, _ONE, rows[:, None].copy(), terms, weights)
        return Distribution(flows, weights, shape, first.blocks)

    def _combined(self, first: Distribution, second: Distribution, merge: _Merge) -> Distribution:
        self._control.check()
        flows, places = self._table(first.flows, second.flows, merge)
        shape = tuple(
            1 if own + other == 2 else min(own + other - 1, len(pool.slowdowns))
            for own, other, pool in zip(first.shape, second.shape, self.pools, strict=True)
        )
        weights = self._room(first, second, len(flows), shape)
        terms = self._term_table(first.shape, second.shape, shape)
        _multiply(first.weights, second.weights, places, terms, weights)
        blocks = tuple(map(sum, zip(first.blocks, second.blocks, strict=True)))
        return self._finished(Distribution(flows, weights, shape, blocks))

    def _room(
        self, first: Distribution, second: Distribution, flows: int, shape: Degrees
    ) -> Floats:
        one, other = first.weights.shape, second.weights.shape
        size = max(one[0], other[0]), flows, prod(shape), max(one[3], other[3])
        if prod(size) > MOST_CELLS:
            raise TooManyStates
        return np.zeros(size)

    def _finished(self, part: Distribution) -> Distribution:
        for index, pool in enumerate(self.pools):
            if part.blocks[index] == pool.blocks:
                part = self._summed(part, index)
        return part

    def _summed(self, part: Distribution, pool: int) -> Distribution:
        lanes, flows, _, times = part.weights.shape
        size, after = part.shape[pool], prod(part.shape[pool + 1 :]) * times
        weights = self.pools[pool].slowdowns[:size] @ part.weights.reshape(-1, size, after)
        weights = weights.reshape(lanes, flows, -1, times)
        shape = (*part.shape[:pool], 1, *part.shape[pool + 1 :])
        blocks = (*part.blocks[:pool], 0, *part.blocks[pool + 1 :])
        # One factor for all of a pool's sums, since cases that exclude each other are added later.
        exponent = self._exponents.setdefault(pool, frexp(weights.max())[1])
        return Distribution(part.flows, np.ldexp(weights, -exponent), shape, blocks)

    def chances(self, whole: Distribution) -> Floats:
        """By lane, flow and time, of a distribution with all the pooled blocks that there are."""
        for pool, blocks in enumerate(whole.blocks):
            if blocks:
                whole = self._summed(whole, pool)
        weights = whole.weights[:, :, 0]
        totals = weights.sum(axis=1, keepdims=True)
        return weights / np.where(totals > 0, totals, 1.0)

    def _table(self, first: Floats, second: Floats, merge: _Merge) -> tuple[Floats, Ints]:
        pairs = len(first) * len(second)
        key = (first.tobytes(), second.tobytes(), merge) if pairs <= _KEPT_TABLE else None
        if key in self._tables:
            return self._tables[key]
        if merge is not _both and pairs > MOST_CELLS:
            cause = f"the capacities make more than the limit of {MOST_CELLS:,} pairs of flows"
            raise refusal("demand", None, "", cause + ": round them to fewer digits")
        table = self.distinct(merge(first[:, None], second[None, :]))
        if key is not None:
            self._tables[key] = table
        return table

    def _term_table(self, first: Degrees, second: Degrees, shape: Degrees) -> Ints:
        """The term that each pair of terms multiplies to; −1 where it is left out."""
        if (table := self._terms.get((first, second, shape))) is not None:
            return table
        if prod(first) * prod(second) > MOST_CELLS:
            raise TooManyStates
        table = np.zeros((1, 1), np.int64)
        for own, other, size in zip(first, second, shape, strict=True):
            degrees = np.add.outer(np.arange(own), np.arange(other))[None, :, None, :]
            earlier = table[:, None, :, None]
            table = np.where((earlier >= 0) & (degrees < size), earlier * size + degrees, -1)
            table = table.reshape(table.shape[0] * own, -1)
        if table.size <= _KEPT_TABLE:
            self._terms[first, second, shape] = table
        return table


_ONE = np.ones((1, 1, 1, 1))


def _both(first: Floats, second: Floats) -> Floats:
    return np.append(first, second)[None]


@kernel
def _ranked(flows: Floats, order: Ints, same: float, places: Ints) -> Floats:
    """The flows that differ by more than `same`. However little, a flow is more than none."""
    values, count, last = np.empty(len(flows)), 0, 0.0
    for index in order:
        if count == 0 or flows[index] - last > same or last == 0.0 < flows[index]:
            values[count] = flows[index]
            count += 1
        places[index], last = count - 1, flows[index]
    return values[:count].copy()


@kernel
def _multiply(first: Floats, second: Floats, flows: Ints, terms: Ints, result: Floats) -> None:
    """Add the product of each state of the first and each of the second to its place."""
    times = result.shape[3]
    first_step, second_step = int(first.shape[3] > 1), int(second.shape[3] > 1)
    for lane in range(len(result)):
        own, other = first[min(lane, len(first) - 1)], second[min(lane, len(second) - 1)]
        for i in range(len(own)):
            for p in range(own.shape[1]):
                if not first_step and own[i, p, 0] == 0.0:
                    continue
                for j in range(len(other)):
                    for q in range(other.shape[1]):
                        flow, term = flows[i, j], terms[p, q]
                        if term < 0:
                            continue
                        for time in range(times):
                            weight = own[i, p, time * first_step] * other[j, q, time * second_step]
                            result[lane, flow, term, time] += weight
