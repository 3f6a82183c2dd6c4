"""A plant of independent blocks as a table of options for each of its subsystems.

A subsystem is a block, a duty block with its backup, or an assembly's block. The last has the
undominated designs of one copy, each with each number of copies.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.block_models import BlockModels, Candidate
from ninefold.engine.models.choices import copies_of
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.options import Options, Tables
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.models.tables import TableMaker
from ninefold.engine.models.tunable import Grid
from ninefold.engine.optimise.fronts.merging import Work, system_front
from ninefold.engine.optimise.fronts.pareto import TooLarge
from ninefold.engine.optimise.task import Task
from ninefold.engine.project.data import Choice
from ninefold.engine.project.plant import FlatDesign, Sheet
from ninefold.engine.structure.bdd import Bdd
from ninefold.engine.structure.nesting import losses_of_copies
from ninefold.engine.structure.system import System, one_if_plain

LAST_FLOOR = 1e-307
# Room for the rounding of a sum of uses.
_SLACK = 1 + 1e-13
_WORK_AN_ASSEMBLY, _MOST_ROWS_AN_ASSEMBLY = 3e7, 400_000


def copies_range(sheet: Sheet) -> range:
    assert sheet.block is not None
    allowed = copies_of(sheet.block)
    if sheet.block.pin is not None:
        return range(pinned := allowed.settled(sheet.block.pin.copies), pinned + 1)
    return range(allowed.span[0], allowed.highest + 1)


def spread(name: str, choice: Choice) -> FlatDesign:
    """By path. The choice of a pair holds those of its two blocks."""
    return {name: choice} if choice.design is None else choice.design


class _Table(NamedTuple):
    keys: Floats
    design: Callable[[int], FlatDesign]


@dataclass(frozen=True)
class SubsystemTables:
    """Cutting the tables off at a floor can hide a gain of `floored` times that floor."""

    options: Options
    floored: int
    candidate: Callable[[Ints], Candidate]
    choices: Callable[[Ints], list[Choice]]  # Of any rows, if each subsystem is one block.


class Subsystems:
    """`bdd` is over the subsystems. With `all_matter`, even those that it leaves out do."""

    def __init__(
        self,
        system: System,
        columns: Columns,
        grid: Grid | None = None,
        *,
        all_matter: bool = False,
    ) -> None:
        models, plant = system.models, system.plant
        self._models, self._structure = models, system.paired_structure
        self.bdd, self._parts, _ = self._structure.composed(plant.top, one_if_plain)
        self._maker = TableMaker(models, columns, grid)
        self._owners = {leaf: owner for owner, leaf in enumerate(self._maker.leaves)}
        self.has_assemblies = any(isinstance(part, Sheet) for part in self._parts)
        idle = [] if all_matter else [self._parts[index] for index in self.bdd.idle_blocks()]
        self._idle = [self._owners[part] for part in idle if not isinstance(part, Sheet)]
        self._idle_sheets = [part for part in idle if isinstance(part, Sheet)]
        fewest = {sheet.path: Choice(copies=copies_range(sheet)[0]) for sheet in plant.sheets[1:]}
        self._fixed = fewest, {pool.name: pool.crews[0] for pool in models.project.crew_pools}
        self._unused_pools = np.zeros(columns.width)
        for pool in models.project.crew_pools:
            self._unused_pools += pool.crews[0] * np.array(
                columns.linear(pool.use, pool.yearly_cost)
            )
        self._least_multiples, self._most_multiple = np.ones((len(self._owners), 1)), 1.0
        if self.has_assemblies:
            most = {
                sheet.path: Choice(copies=copies_range(sheet)[-1]) for sheet in plant.sheets[1:]
            }
            multiples = np.array(plant.multiples(fewest), np.float64)
            self._least_multiples = multiples[list(self._owners), None]
            self._most_multiple = float(max(plant.multiples(most)))
        self.least_use = (self._maker.least_use * self._least_multiples).sum(axis=0)
        self.least_use += self._unused_pools

    def build(
        self, limits: Floats, floor: float, *, fully_crewed: bool = False
    ) -> SubsystemTables | None:
        """See `TableMaker.build`. Raises TooLarge if an assembly has too many designs to list."""
        spare = limits * _SLACK - self.least_use
        if not (spare >= 0).all():
            return None
        room = self._maker.least_use + spare / self._least_multiples
        own_floor = max(floor / self._most_multiple, LAST_FLOOR)
        tables = self._maker.build(room, own_floor, self._idle, fully_crewed=fully_crewed)
        if tables is None:
            return None
        loss, start = tables.options.loss, tables.options.start
        floored = int(np.logical_or.reduceat((loss > 0) & (loss <= own_floor), start[:-1]).sum())
        if self.has_assemblies:
            parts = [self._table(part, tables, spare, own_floor) for part in self._parts]
            if not all(len(part.keys) for part in parts):
                return None
            options, design = _joined(parts)
            floored += len(self._models.plant.sheets)
        else:
            options, design = tables.options, lambda rows: self._design(tables, rows)
        if self._unused_pools.any():
            options.use[: options.start[1]] += self._unused_pools
        copies, crews = self._fixed
        return SubsystemTables(
            options, floored, lambda rows: Candidate(copies | design(rows), crews), tables.choices
        )

    def _design(self, tables: Tables, rows: Ints) -> FlatDesign:
        choices = tables.choices(rows)
        if not self._models.backup_of:
            return dict(zip(self._models.index_of, choices, strict=True))
        names = (self._models.blocks[leaf].name for leaf in self._owners)
        return {k: v for pair in zip(names, choices, strict=True) for k, v in spread(*pair).items()}

    def _table(self, part: int | Sheet, tables: Tables, spare: Floats, floor: float) -> _Table:
        """`spare` is what the part may take beyond its least."""
        if isinstance(part, Sheet):
            return self._assembly(part, tables, spare, floor)
        options, name = tables.options, self._models.blocks[part].name
        first, end = options.start[self._owners[part] : self._owners[part] + 2]
        keys = np.column_stack([options.loss[first:end], options.use[first:end]])
        return _Table(keys, lambda row: spread(name, tables.choices(np.array([first + row]))[0]))

    def _assembly(self, sheet: Sheet, tables: Tables, spare: Floats, floor: float) -> _Table:
        assert sheet.block is not None
        allowed, control = copies_range(sheet), self._models.control
        bdd, inner, _ = self._structure.composed(sheet, one_if_plain)
        parts = [self._table(part, tables, spare / allowed[0], floor) for part in inner]
        if not all(len(part.keys) for part in parts):
            return _Table(np.empty((0, 1 + len(spare))), lambda _: {})
        options, design = _joined(parts)
        least = np.minimum.reduceat(options.use, options.start[:-1]).sum(axis=0)
        room = (least * allowed[0] + spare) * _SLACK
        one, designs = _designs_of_one_copy(options, bdd, room / allowed[0], self._models)
        keys, origins = [np.empty((0, one.shape[1]))], [np.empty((0, 2), np.int64)]
        for copies, rows, losses in _with_copies(one, sheet.block.k, allowed, room, floor):
            keys.append(np.column_stack([losses, one[rows, 1:] * copies]))
            origins.append(np.column_stack([np.full(len(rows), copies), rows]))
            control.check()
            if sum(map(len, keys)) > _MOST_ROWS_AN_ASSEMBLY:
                raise TooLarge
        every, origin = np.concatenate(keys), np.concatenate(origins)
        if sheet in self._idle_sheets:
            every[:, 0] = 0.0
        kept, _ = undominated(every, np.array([0, len(every)]), control.flag)
        control.check()

        def design_of(row: int) -> FlatDesign:
            copies, own = origin[kept[row]].tolist()
            return {sheet.path: Choice(copies=copies)} | design(designs[own])

        return _Table(every[kept], design_of)


def _joined(parts: list[_Table]) -> tuple[Options, Callable[[Ints], FlatDesign]]:
    options = Options.of(np.concatenate([p.keys for p in parts]), [len(p.keys) for p in parts])

    def design(rows: Ints) -> FlatDesign:
        own = zip(parts, (rows - options.start[:-1]).tolist(), strict=True)
        return {path: choice for part, row in own for path, choice in part.design(row).items()}

    return options, design


def _designs_of_one_copy(
    options: Options, bdd: Bdd, room: Floats, models: BlockModels
) -> tuple[Floats, Ints]:
    """The undominated ones: each one's loss and use, and its rows."""
    if len(options.loss) == len(options):
        keys = np.append(bdd.loss(options.loss), options.use.sum(axis=0))
        return keys[None], options.start[None, :-1]
    idle = np.isin(options.groups(), bdd.idle_blocks())
    task = Task(Options(options.start, np.where(idle, 0.0, options.loss), options.use), bdd, room)
    found = system_front(task, len(room), Work(_WORK_AN_ASSEMBLY), models.control)
    return found.objectives, found.designs


def _with_copies(
    one: Floats, k: int, allowed: range, room: Floats, floor: float
) -> Iterator[tuple[int, Ints, Floats]]:
    """For each number of copies: the designs that fit and still gain, and their losses."""
    rows, before = np.arange(len(one)), np.full(len(one), inf)
    for copies in allowed:
        rows = rows[(one[rows, 1:] * copies <= room).all(axis=1) & (before[rows] > floor)]
        if not len(rows):
            return
        before[rows] = np.minimum(losses_of_copies(one[rows, 0], k, copies), DEAD)
        yield copies, rows, before[rows]
        rows = rows[one[rows, 0] < DEAD]
