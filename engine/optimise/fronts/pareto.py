"""Kernels that keep the undominated rows of sums of tables, and of a stream of rows."""

from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.kernel import is_set, kernel


class Found(NamedTuple):
    """Designs, as rows of the tables, with their objectives; and any guarantee that they give."""

    objectives: Floats
    designs: Ints
    epsilon: float | None = None


class TooLarge(Exception):
    """The true front, or a step on the way to it, does not fit."""


def undominated_rows(keys: Floats, flag: Flag) -> Ints:
    """In lexicographic order. Sums that differ only by rounding count as equal."""
    mantissas, exponents = np.frexp(keys)
    keys = np.ldexp(np.rint(mantissas * 2.0**40), exponents)
    order = np.lexsort(keys.T[::-1])
    nothing, anything = np.zeros((1, keys.shape[1])), np.full(keys.shape[1], inf)
    _, picks, _ = sums(keys[order], nothing, anything, -anything, len(keys), inf, flag)
    return order[picks[:, 0]]


@kernel
def sums(
    first: Floats, second: Floats, room: Floats, floors: Floats, most: int, work: float, flag: Flag
) -> tuple[Floats, Ints, float]:
    """The undominated sums of a row of each, within `room`, and none below `floors`.

    `first` must be in lexicographic order, and so is the result. Returns also which rows each sum
    is of, and the `work` that is left: negative if it, or the room for `most` rows, ran out.
    """
    width, most = first.shape[1], min(most, len(first) * len(second))
    keys, picks = np.empty((most + 1, width)), np.empty((most + 1, 2), np.int64)
    stairs = np.empty((most + 1, 2))
    # A heap of the rows of `second`, by the sum that each has come to.
    heap, at = np.arange(len(second)), np.zeros(len(second), np.int64)
    heads = np.empty((len(second), width))
    waiting, size, steps = len(second) if len(first) else 0, 0, 0
    for other in range(waiting):
        for column in range(width):
            heads[other, column] = max(first[0, column] + second[other, column], floors[column])
    for node in range(waiting // 2, -1, -1):
        _sink(heap, heads, node, waiting)
    while waiting and not is_set(flag):
        other, fits = heap[0], True
        for column in range(width):
            keys[size, column] = heads[other, column]
            fits = fits and heads[other, column] <= room[column]
        picks[size, 0], picks[size, 1] = at[other], other
        work -= 1
        if fits and width <= 3:
            x, y = keys[size, min(1, width - 1)] * (width > 1), keys[size, width - 1] * (width > 2)
            grown = _climb(stairs, steps, x, y)
            if grown >= 0:
                steps, size = grown, size + 1
        elif fits:
            rival = size - 1
            while rival >= 0 and not covers(keys, rival, keys, size):
                rival -= 1
            work -= (size - rival) / 16
            size += rival < 0
        if size > most or work < 0:
            return keys[:0], picks[:0], -1.0
        at[other] += 1
        if at[other] == len(first):
            waiting -= 1
            heap[0] = heap[waiting]
        else:
            for column in range(width):
                heads[other, column] = max(
                    first[at[other], column] + second[other, column], floors[column]
                )
        _sink(heap, heads, 0, waiting)
    return keys[:size], picks[:size], work


@kernel
def _sink(heap: Ints, heads: Floats, node: int, size: int) -> None:
    while True:
        least = node
        for child in range(2 * node + 1, min(2 * node + 3, size)):
            column = 0
            while (
                column + 1 < heads.shape[1]
                and heads[heap[child], column] == heads[heap[least], column]
            ):
                column += 1
            if heads[heap[child], column] < heads[heap[least], column]:
                least = child
        if least == node:
            return
        heap[node], heap[least], node = heap[least], heap[node], least


@kernel
def _climb(stairs: Floats, steps: int, x: float, y: float) -> int:
    """Add a point to a staircase of rising x and falling y. Its new length, or −1 if covered."""
    low, high = 0, steps
    while low < high:
        middle = (low + high) // 2
        if stairs[middle, 0] <= x:
            low = middle + 1
        else:
            high = middle
    if low and stairs[low - 1, 1] <= y:
        return -1
    if low and stairs[low - 1, 0] == x:
        low -= 1
    while high < steps and stairs[high, 1] >= y:
        high += 1
    shift = low + 1 - high
    for offset in range(steps - high if shift else 0):
        step = steps - 1 - offset if shift > 0 else high + offset
        stairs[step + shift, 0], stairs[step + shift, 1] = stairs[step, 0], stairs[step, 1]
    stairs[low, 0], stairs[low, 1] = x, y
    return steps + shift


@kernel
def covers(keys: Floats, row: int, others: Floats, other: int) -> bool:
    """Whether the one row is nowhere worse than the other."""
    column = 0
    while column < keys.shape[1] and keys[row, column] <= others[other, column]:
        column += 1
    return column == keys.shape[1]


class Archive(NamedTuple):
    """The undominated rows met so far are `order[: size[0]]`. The rest of `order` is free."""

    keys: Floats
    designs: Ints
    order: Ints
    size: Ints

    @staticmethod
    def of(capacity: int, width: int, groups: int) -> "Archive":
        designs = np.empty((capacity, groups), np.int64)
        return Archive(
            np.empty((capacity, width)), designs, np.arange(capacity), np.zeros(1, np.int64)
        )

    def found(self) -> Found:
        held = self.order[: self.size[0]]
        return Found(self.keys[held], self.designs[held])


@kernel
def offer(archive: Archive, keys: Floats, row: int, design: Ints) -> bool:
    """Take a row in unless one there covers it. There must be a free place."""
    held, order, size, index = archive.keys, archive.order, archive.size[0], 0
    while index < size:
        if covers(held, order[index], keys, row):
            # What has covered one row is likely to cover the next.
            order[index], order[index // 4] = order[index // 4], order[index]
            return False
        if covers(keys, row, held, order[index]):
            size -= 1
            order[index], order[size] = order[size], order[index]
        else:
            index += 1
    for column in range(keys.shape[1]):
        held[order[size], column] = keys[row, column]
    for group in range(len(design)):
        archive.designs[order[size], group] = design[group]
    archive.size[0] = size + 1
    return True
