"""The true front of the system's value: tables merged under dominance.

A task's first columns of use are the objectives, and the others are only limited.
"""

from collections.abc import Sequence
from math import inf, prod

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints, SmallInts
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.exact.merging import merge
from ninefold.engine.optimise.fronts.pareto import (
    Archive,
    Found,
    TooLarge,
    offer,
    sums,
    undominated_rows,
)
from ninefold.engine.optimise.task import ROUNDING, Task
from ninefold.engine.structure.bdd import DOWN, FIRST_BLOCK, UP, loss_from, part_of, propagate

MOST_POINTS = 50_000
_MOST_STATES = 150_000
_MOST_PICKS = 30_000_000
_MOST_DESIGNS_A_PART, _MOST_KEPT_A_PART = 30_000_000, 20_000


class Work:
    """What merging may still spend, in rows looked at."""

    def __init__(self, left: float) -> None:
        self.left = left


def front_of_sum(
    tables: Sequence[Floats], limits: Floats, objectives: int, work: Work, control: Control
) -> tuple[Floats, Ints]:
    """Of a row from each table: the front in the first `objectives` columns, and its rows.

    A column's sum is followed only as far as it may yet break its limit. Raises TooLarge.
    """
    starts = np.cumsum([0, *map(len, tables[:-1])])
    least, most = (f.reduceat(np.concatenate(tables), starts) for f in (np.minimum, np.maximum))
    rooms = limits * (1 + ROUNDING) - (least.sum(axis=0) - least.cumsum(axis=0))
    floors = limits - (most.sum(axis=0) - most.cumsum(axis=0))
    floors[:, :objectives] = -inf
    floors[:, limits == inf] = -inf
    keys, trail, held = np.zeros((1, len(limits))), [], 0
    for table, room, floor in zip(tables, rooms, floors, strict=True):
        keys, picks, work.left = sums(
            keys, table, room, floor, _MOST_STATES, work.left, control.flag
        )
        control.check()
        if work.left < 0 or (held := held + len(picks)) > _MOST_PICKS:
            raise TooLarge
        trail.append(picks.copy())
    states = undominated_rows(keys[:, :objectives], control.flag)
    control.check()
    keys, rows = keys[states, :objectives], np.empty((len(tables), len(states)), np.int64)
    for index in range(len(tables) - 1, -1, -1):
        states, rows[index] = trail[index][states].T
    return keys, rows.T


def system_front(task: Task, uses: int, work: Work, control: Control) -> Found:
    """With `uses` resources as objectives. Raises TooLarge."""
    merged = merge(task, 300_000, 20_000, control)
    options, bdd = merged.task.options, merged.task.bdd
    keys = np.column_stack([options.loss, options.use])
    spare = task.limits * (1 + ROUNDING) - np.minimum.reduceat(options.use, options.start[:-1]).sum(
        axis=0
    )
    # Each table, the groups that it stands for, and their rows.
    parts: list[tuple[Floats, Ints, Ints]] = []
    plain = np.ones(len(options), np.bool_)
    for factor in (factor for factor in bdd.factors() if factor >= bdd.first_gate):
        part, groups = part_of(bdd, factor, 24) or (None, np.arange(0))
        spans = np.column_stack([options.start[groups], options.start[groups + 1]])
        if part is None or prod(np.diff(spans).ravel().tolist()) > _MOST_DESIGNS_A_PART:
            raise TooLarge
        room = spare + sum(options.use[begin:end].min(axis=0) for begin, end in spans)
        archive = Archive.of(_MOST_KEPT_A_PART, keys.shape[1], len(groups))
        given = part.gates, part.root, spans, options.chances(), options.use, room
        is_whole = _enumerate(*given, archive, control.flag)
        control.check()
        if not is_whole:
            raise TooLarge
        parts.append((archive.found().objectives, groups, archive.found().designs))
        plain[groups] = False
    for group in np.flatnonzero(plain):
        rows = np.arange(options.start[group], options.start[group + 1])
        parts.append((keys[rows], np.array([group]), rows[:, None]))
    if not all(len(table) for table, _, _ in parts):
        return Found(np.empty((0, 1 + uses)), np.empty((0, len(task.options)), np.int64), 0.0)
    limits = np.append(inf, task.limits)
    objectives, picks = front_of_sum(
        [table for table, _, _ in parts], limits, 1 + uses, work, control
    )
    if len(picks) > MOST_POINTS:
        raise TooLarge
    designs = np.empty((len(picks), len(options)), np.int64)
    for (_, groups, rows), pick in zip(parts, picks.T, strict=True):
        designs[:, groups] = rows[pick]
    if bdd.root < FIRST_BLOCK:  # No block affects the system.
        objectives[:, 0] = bdd.loss(options.loss[options.start[:-1]])
    if len(options) < len(task.options):
        designs = np.array([*map(merged.expand, designs)], np.int64).reshape(-1, len(task.options))
    elif len(designs):
        designs += task.options.start[:-1] - options.start[:-1]
    return Found(objectives, designs, 0.0)


@kernel
def _enumerate(
    gates: SmallInts,
    root: int,
    spans: Ints,
    chances: Floats,
    use: Floats,
    room: Floats,
    archive: Archive,
    flag: Flag,
) -> bool:
    """Offer every design of a mesh that fits. False if the archive fills up."""
    blocks = len(spans)
    signals, key = np.empty((FIRST_BLOCK + blocks + len(gates), 2)), np.empty((1, 1 + len(room)))
    design, totals = np.empty(blocks, np.int64), np.zeros((blocks + 1, len(room)))
    block, design[0] = 0, spans[0, 0] - 1
    while block >= 0 and not is_set(flag):
        design[block] += 1
        row = design[block]
        if row == spans[block, 1]:
            block -= 1
            continue
        fits = True
        for resource in range(len(room)):
            key[0, 1 + resource] = totals[block, resource] + use[row, resource]
            totals[block + 1, resource] = key[0, 1 + resource]
            fits = fits and key[0, 1 + resource] <= room[resource]
        signals[FIRST_BLOCK + block, UP] = chances[row, UP]
        signals[FIRST_BLOCK + block, DOWN] = chances[row, DOWN]
        if fits and block + 1 < blocks:
            block += 1
            design[block] = spans[block, 0] - 1
        elif fits:
            propagate(gates, signals)
            key[0, 0] = loss_from(signals[root, UP], signals[root, DOWN])
            if offer(archive, key, 0, design) and archive.size[0] == len(archive.order):
                return False
    return True
