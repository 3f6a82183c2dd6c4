"""Merging the tables of blocks in series or in parallel into one table, by dominance."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.control import Control
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.options import Options
from ninefold.engine.optimise.task import Task
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER, OTHERWISE, TEST, THEN, rewired

_MOST_ROWS_IN_ALL = 1_500_000


class _Table(NamedTuple):
    """`keys` holds loss and use. Row i is made of the rows `picks[i]` of the signals `parts`."""

    keys: Floats
    parts: tuple[int, ...] = ()
    picks: Ints = np.empty((0, 2), np.int64)


@dataclass(frozen=True)
class Merged:
    """A task whose groups are the signals `inputs` of the original BDD."""

    task: Task
    _original: Task
    _inputs: list[int]
    _tables: dict[int, _Table]

    def expand(self, rows: Ints) -> Ints:
        """The original task's rows."""
        design = self._original.options.start[:-1].copy()
        pending = list(
            zip(self._inputs, (rows - self.task.options.start[:-1]).tolist(), strict=True)
        )
        while pending:
            signal, row = pending.pop()
            if parts := self._tables[signal].parts:
                pending += zip(parts, self._tables[signal].picks[row].tolist(), strict=True)
            else:
                design[signal - FIRST_BLOCK] += row
        return design


def merge(task: Task, most_pairs: int, most_rows: int, control: Control) -> Merged:
    """Merge wherever two tables have at most `most_pairs` pairs, of which `most_rows` are left.

    What is in series at the top stays apart, since the knapsack search does better with that.
    """
    bdd, options = task.bdd, task.options
    keys = np.column_stack([options.loss, options.use])
    tables = {
        FIRST_BLOCK + group: _Table(part)
        for group, part in enumerate(np.split(keys, options.start[1:-1]))
    }
    inputs = dict.fromkeys(tables)
    spare = task.limits - np.minimum.reduceat(options.use, options.start[:-1]).sum(axis=0)
    gates, first_gate = bdd.gates, bdd.first_gate
    readers = np.bincount(gates.ravel(), minlength=first_gate + len(gates))
    in_series = gates[:, OTHERWISE] == NEVER
    partners = np.where(in_series, gates[:, THEN], gates[:, OTHERWISE])
    is_pair = (in_series | (gates[:, THEN] == ALWAYS)) & (partners >= FIRST_BLOCK)
    is_pair &= (readers[gates[:, TEST]] == 1) & (readers[partners] == 1)
    factors, total = set(bdd.factors()), 0
    for gate in np.flatnonzero(is_pair).tolist():
        parts = int(gates[gate, TEST]), int(partners[gate])
        if not all(part in inputs and part not in factors for part in parts):
            continue
        first, second = (tables[part].keys for part in parts)
        if len(first) * len(second) > most_pairs or total > _MOST_ROWS_IN_ALL:
            continue
        merged, picks = _pairs(first, second, bool(in_series[gate]), spare, control)
        if 0 < len(merged) <= max(most_rows, len(first) + len(second)):
            tables[first_gate + gate] = _Table(merged, parts, picks)
            del inputs[parts[0]], inputs[parts[1]]
            inputs[first_gate + gate] = None
            total += len(merged)

    keys = np.concatenate([tables[signal].keys for signal in inputs])
    smaller = replace(
        task,
        options=Options.of(keys, [len(tables[signal].keys) for signal in inputs]),
        bdd=rewired(bdd, np.array(list(inputs)), bdd.root),
    )
    return Merged(smaller, task, list(inputs), tables)


def _pairs(
    first: Floats, second: Floats, in_series: bool, spare: Floats, control: Control
) -> tuple[Floats, Ints]:
    keys = first[:, None] + second[None, :]
    if not in_series:
        down = np.outer(np.expm1(-first[:, 0]), np.expm1(-second[:, 0]))
        up = np.exp(-first[:, :1]) - np.outer(np.expm1(-first[:, 0]), np.exp(-second[:, 0]))
        with np.errstate(divide="ignore"):
            keys[:, :, 0] = np.where(down < 0.5, -np.log1p(-down), -np.log(up))
    keys = keys.reshape(-1, keys.shape[2])
    keys[:, 0] = np.minimum(keys[:, 0], DEAD)
    room = (spare + keys[:, 1:].min(axis=0)) * (1 + 1e-13)
    pairs = np.flatnonzero((keys[:, 1:] <= room).all(axis=1))
    kept, _ = undominated(keys[pairs], np.array([0, len(pairs)]), control.flag)
    control.check()
    return keys[pairs[kept]], np.column_stack(np.divmod(pairs[kept], len(second)))
