"""Blocks of independent units of several types side by side.

A mix is summed up by its tally: the probabilities that exactly 0 … k − 1 units work, and last
the probability that k or more do.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.models.birth_death import independent_loss, loss_of
from ninefold.engine.models.dominance import undominated

# Stands for the highest n of a block that has none.
UNBOUNDED = 2**40
_MOST_CELLS = 12_000_000
_MOST_MIXES = 400_000


class TooManyMixes(Exception):
    def __init__(self, limit: int) -> None:
        self.limit = limit


class UnitType(NamedTuple):
    """`by_count` is the use by formula of 0, 1, … units, as far as they fit; or it is empty."""

    odds: float
    per_unit: Floats
    by_count: Floats


class Mixes(NamedTuple):
    counts: Ints
    losses: Floats
    use: Floats


@kernel
def add_unit(tally: Floats, k: int, odds: float) -> None:
    p = 1.0 / (1.0 + odds)
    q = 1.0 if odds == inf else odds * p
    tally[k] += tally[k - 1] * p
    for working in range(k - 1, 0, -1):
        tally[working] = tally[working] * q + tally[working - 1] * p
    tally[0] *= q


@kernel
def tally_loss(tally: Floats, k: int) -> float:
    down = 0.0
    for working in range(k):
        down += tally[working]
    return loss_of(tally[k], down)


@kernel
def mixed_loss(k: int, odds: Floats, counts: Ints) -> float:
    """The loss of a k-out-of-n block with `counts[t]` units whose odds of failing are `odds[t]`."""
    tally = np.zeros(k + 1)
    tally[0] = 1.0
    for kind in range(len(odds)):
        for _ in range(counts[kind]):
            add_unit(tally, k, odds[kind])
    return tally_loss(tally, k)


@kernel
def mixed_losses(k: int, odds: Floats, counts: Ints) -> Floats:
    """The same for each column of `odds`."""
    losses, own = np.empty(odds.shape[1]), np.empty(len(counts))
    for column in range(len(losses)):
        for kind in range(len(counts)):
            own[kind] = odds[kind, column]
        if len(counts) == 1:
            losses[column] = independent_loss(own[0], k, counts[0])
        else:
            losses[column] = mixed_loss(k, own, counts)
    return losses


def enumerate_mixes(
    k: int,
    unit_range: tuple[int, int],
    unit_types: list[UnitType],
    room: Floats,
    floor: float,
    control: Control,
) -> Mixes:
    """The mixes worth having that use at most `room`. One at or below `floor` is not extended.

    Types are added one at a time. A partial mix is dropped if another has no more use, as much
    room for more units, and at least as good a chance of each number of working units.
    """
    types, resources = len(unit_types), len(room)
    # A row: the tally, the use, the count of each type, n, and the loss.
    rows = np.zeros((1, k + 1 + resources + types + 2))
    rows[0, 0], rows[0, -1] = 1.0, inf
    limit = min(_MOST_MIXES, _MOST_CELLS // rows.shape[1])
    for kind in range(types):
        capacity = min(32 * len(rows), limit)
        while True:
            grown = np.empty((capacity, rows.shape[1]))
            unit = unit_types[kind]
            size = _add_type(rows, grown, k, unit_range, kind, unit, room, floor, control.flag)
            control.check()
            if size >= 0:
                break
            if capacity == limit:
                raise TooManyMixes(limit)
            capacity = min(8 * capacity, limit)
        rows = grown[:size]
        if kind < types - 1:
            keys = _dominance_keys(rows, k, resources, *unit_range)
            rows = rows[undominated(keys, np.array([0, size], np.int64), control.flag)[0]]
            control.check()
    rows = rows[rows[:, -2] >= unit_range[0]]
    counts = rows[:, k + 1 + resources : -2].astype(np.int64)
    return Mixes(counts, rows[:, -1], rows[:, k + 1 : k + 1 + resources])


@kernel
def _add_type(
    rows: Floats,
    grown: Floats,
    k: int,
    unit_range: tuple[int, int],
    kind: int,
    unit: UnitType,
    room: Floats,
    floor: float,
    flag: Flag,
) -> int:
    """Write each row with 0, 1, … more units of one type. Return the count, or −1 if full."""
    width, size, (lowest, highest) = rows.shape[1], 0, unit_range
    odds, per_unit, by_count = unit
    row = np.empty(width)
    for index in range(len(rows)):
        for column in range(width):
            row[column] = rows[index, column]
        fits, count = True, 0
        while (fits or len(by_count)) and not is_set(flag):
            if size == len(grown):
                return -1
            for column in range(width):
                grown[size, column] = row[column]
            size, count, n = size + fits, count + 1, row[width - 2]
            is_enough = row[width - 1] <= floor or (odds == inf and floor >= 0)
            if n >= highest or count == len(by_count) or (n >= lowest and is_enough):
                break
            add_unit(row, k, odds)
            fits = True
            for resource in range(len(room)):
                use = rows[index, k + 1 + resource] + count * per_unit[resource]
                if len(by_count):
                    use += by_count[count, resource]
                row[k + 1 + resource], fits = use, fits and use <= room[resource]
            row[k + 1 + len(room) + kind] = count
            row[width - 2] += 1
            row[width - 1] = tally_loss(row, k)
    return size


@kernel
def _dominance_keys(rows: Floats, k: int, resources: int, lowest: int, highest: int) -> Floats:
    """Per row, figures of which less is better in every way that the mix can go on."""
    keys = np.empty((len(rows), k + resources + 2))
    for index in range(len(rows)):
        row = rows[index]
        # The odds of at most j working, which unlike the probability are precise near 1.
        below = 0.0
        for working in range(k):
            below += row[working]
            keys[index, k - 1 - working] = below
        above = 0.0
        for working in range(k, 0, -1):
            above += row[working]
            keys[index, k - working] /= above
        for resource in range(resources):
            keys[index, k + resource] = row[k + 1 + resource]
        n = row[len(row) - 2]
        keys[index, k + resources] = -min(n, lowest)
        keys[index, k + resources + 1] = n if highest < UNBOUNDED else 0.0
    return keys
