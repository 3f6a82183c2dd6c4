"""Each block's table of options. A design is one row from each table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from engine.arrays import Floats, Ints
from engine.blocks import chain, sweep
from engine.blocks.dominance import undominated
from engine.blocks.mixing import UNBOUNDED, TooManyMixes, enumerate_mixes
from engine.blocks.value import BlockModels
from engine.control import Control
from engine.project.checks import MOST_UNITS
from engine.project.data import Block, Choice
from engine.project.problems import ProjectError, refusal

MOST_OPTIONS = 4_000_000
_MOST_CELLS = 20_000_000
_NARROW = "narrow its range of n or r, or tighten the limits"


@dataclass(frozen=True)
class Options:
    """Rows `start[b]:start[b + 1]` are group b's options, from the least loss to the most."""

    start: Ints
    loss: Floats
    use: Floats

    @staticmethod
    def of(keys: Floats, sizes: list[int]) -> "Options":
        """From rows of loss and use, and the number of rows in each group."""
        return Options(np.cumsum([0, *sizes]), keys[:, 0].copy(), keys[:, 1:].copy())

    def chances(self) -> Floats:
        """Each row's value and complement."""
        return np.column_stack([np.exp(-self.loss), -np.expm1(-self.loss)])

    def __len__(self) -> int:
        return len(self.start) - 1

    def groups(self) -> Ints:
        """The group of each row."""
        return np.repeat(np.arange(len(self)), self.start[1:] - self.start[:-1])


@dataclass(frozen=True)
class _Family:
    component: str
    waits: bool
    has_crews: bool


@dataclass(frozen=True)
class Tables:
    """The options of all blocks, and the choice that each row stands for."""

    options: Options
    _blocks: list[Block]
    _families: list[_Family]
    _rows: Ints  # Family, n and r; or for a mix, −1 and its row in `_mixes`.
    _mixes: dict[int, tuple[list[str], Ints]]

    def choices(self, rows: Ints) -> list[Choice]:
        chosen = []
        for index, (family_index, n, r) in enumerate(self._rows[rows].tolist()):
            if family_index < 0:
                names, counts = self._mixes[index]
                units = {name: c for name, c in zip(names, counts[n].tolist(), strict=True) if c}
                chosen.append(Choice(units, sum(units.values())))
            else:
                family = self._families[family_index]
                active = self._blocks[index].k if family.waits else n
                chosen.append(
                    Choice({family.component: n}, active, r if family.has_crews else None)
                )
        return chosen


class TableMaker:
    """Builds tables whose use columns are `resources`."""

    def __init__(self, models: BlockModels, resources: Sequence[str], control: Control) -> None:
        self._models, self._resources, self._control = models, resources, control
        self._families: list[_Family] = []
        self._mixed: list[int] = []
        rows, uses, owners = [], [], []
        nothing = [0.0] * len(resources)
        for index, block in enumerate(models.blocks):
            if block.mix_types and len(block.components) > 1:
                self._mixed.append(index)
            lowest_n, highest_n = block.unit_range
            highest_n = min(highest_n or MOST_UNITS + 1, MOST_UNITS + 1)
            per_crew = self._amounts(block.crew_use)
            strategies = block.strategies if block.may_wait else ("active",)
            for name in block.components:
                component, odds = models.catalogue[name], models.odds[name]
                has_crews = models.project.has_crews(component)
                per_unit = self._amounts(component.use)
                for waits in sorted({strategy != "active" for strategy in strategies}):
                    self._families.append(_Family(name, waits, has_crews))
                    owners.append(index)
                    once = self._amounts(block.switch.use) if waits and block.switch else nothing
                    uses += per_unit + (per_crew if has_crews else nothing) + once + nothing
                    if has_crews:
                        lowest_r, highest_r = block.crews
                        highest_r = min(highest_r or MOST_UNITS, MOST_UNITS)
                        free = not any(per_crew)
                        if not 0 < odds < inf:
                            highest_r, free = lowest_r, True
                        idle, keeps_failing = block.dormant if waits else 1.0, block.fail_while_down
                    else:
                        lowest_r, highest_r, free, idle, keeps_failing = (
                            1,
                            UNBOUNDED,
                            True,
                            1.0,
                            True,
                        )
                    rows.append(
                        (
                            odds,
                            block.k,
                            idle,
                            keeps_failing,
                            lowest_n,
                            highest_n,
                            lowest_r,
                            highest_r,
                            free,
                            0,
                        )
                    )
        self._rows = np.array(rows, np.float64)
        self._uses = np.array(uses, np.float64).reshape(len(rows), 4, len(resources))
        self._owners = np.array(owners, np.int64)
        self._first = np.searchsorted(self._owners, np.arange(len(models.blocks) + 1))
        n, r = self._rows[:, [sweep.LOWEST_N]], self._rows[:, [sweep.LOWEST_R]]
        smallest = n * self._uses[:, sweep.PER_UNIT] + r * self._uses[:, sweep.PER_CREW]
        smallest += (n > self._rows[:, [chain.K]]) * self._uses[:, sweep.ONCE]
        self.least_use: Floats = np.minimum.reduceat(smallest, self._first[:-1])

    def _amounts(self, use: Mapping[str, float | str]) -> list[float]:
        return [float(use.get(resource, 0.0)) for resource in self._resources]

    def build(
        self,
        limits: Floats,
        floor: float,
        idle_blocks: Collection[int] = (),
        *,
        fully_crewed: bool = False,
    ) -> Tables | None:
        """The options that leave the other blocks their least use; None if a block has none.

        A block is not improved beyond a loss of `floor`. The `idle_blocks` do not affect the goal:
        they get their smallest options, at a loss of 0.
        """
        spare = limits * (1 + 1e-13) - self.least_use.sum(axis=0)
        if (spare < 0).any():
            return None
        room = self.least_use + spare
        floors = np.full(len(room), floor)
        floors[list(idle_blocks)] = inf
        families, uses = self._rows.copy(), self._uses.copy()
        families[:, sweep.FLOOR] = floors[self._owners]
        uses[:, sweep.ROOM] = room[self._owners]
        if fully_crewed:
            families[:, sweep.FULLY_CREWED] = families[:, sweep.FLOOR] < inf
        mixed = [] if fully_crewed else self._mixed
        for index in mixed:
            families[self._first[index] : self._first[index + 1], sweep.HIGHEST_N] = 0
        rows, keys, counts = self._sweep(families, uses)
        sizes = np.add.reduceat(counts, self._first[:-1])

        mixes: dict[int, tuple[list[str], Ints]] = {}
        if mixed:
            ends = np.cumsum(sizes)[:-1]
            row_parts, key_parts = np.split(rows, ends), np.split(keys, ends)
            for index in mixed:
                names, mix_counts, key_parts[index] = self._mix(index, room[index], floors[index])
                mixes[index], sizes[index] = (names, mix_counts), len(mix_counts)
                row_parts[index] = np.full((len(mix_counts), 3), -1)
                row_parts[index][:, sweep.N] = np.arange(len(mix_counts))
                if sizes.sum() > MOST_OPTIONS:
                    raise self._too_large(index, MOST_OPTIONS)
            rows, keys = np.concatenate(row_parts), np.concatenate(key_parts)
        if not sizes.all():
            return None
        start = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=start[1:])
        for index in idle_blocks:
            keys[start[index] : start[index + 1], 0] = 0.0
        kept, start = undominated(keys, start, self._control.flag)
        self._control.check()
        keys = keys.take(kept, axis=0)
        options = Options(start, keys[:, 0].copy(), keys[:, 1:].copy())
        return Tables(options, self._models.blocks, self._families, rows.take(kept, axis=0), mixes)

    def _sweep(self, families: Floats, uses: Floats) -> tuple[Ints, Floats, Ints]:
        width = 1 + len(self._resources)
        limit = min(MOST_OPTIONS, _MOST_CELLS // width)
        capacity = min(2048 + 32 * len(families), limit)
        while True:
            rows, keys = np.empty((capacity, 3), np.int64), np.empty((capacity, width))
            size, counts = sweep.sweep(families, uses, rows, keys, self._control.flag)
            self._control.check()
            if size >= 0:
                break
            if capacity == limit:
                raise self._too_large(int(self._owners[counts.argmax()]), limit)
            capacity = min(16 * capacity, limit)
        if size and rows[:size, sweep.N].max() > MOST_UNITS:
            owner = self._owners[rows[rows[:size, sweep.N].argmax(), sweep.FAMILY]]
            cause = f"still gains from units beyond the limit of {MOST_UNITS:,}: set a highest n"
            raise refusal("block", self._models.blocks[owner].name, "units", cause)
        return rows[:size], keys[:size], counts

    def _mix(self, index: int, room: Floats, floor: float) -> tuple[list[str], Ints, Floats]:
        block, own = self._models.blocks[index], slice(*self._first[index : index + 2])
        odds, unit_use = self._rows[own, chain.ODDS], self._uses[own, sweep.PER_UNIT]
        flag = self._control.flag
        # A unit that another type beats outright can always be swapped for one of that type.
        types, _ = undominated(np.column_stack([odds, unit_use]), np.array([0, len(odds)]), flag)
        self._control.check()
        lowest, highest = block.unit_range
        unit_range = lowest, min(highest or UNBOUNDED, UNBOUNDED)
        try:
            mixes = enumerate_mixes(
                block.k,
                unit_range,
                odds[types].tolist(),
                unit_use[types],
                room,
                floor,
                self._control,
            )
        except TooManyMixes as error:
            cause = f"has more mixes of types than the limit of {error.limit:,}: {_NARROW}"
            raise refusal("block", block.name, "mix_types", cause) from None
        names = [block.components[kind] for kind in types]
        return names, mixes.counts, np.column_stack([mixes.losses, mixes.use])

    def _too_large(self, index: int, limit: int) -> ProjectError:
        cause = f"takes the project past the limit of {limit:,} options in all: {_NARROW}"
        return refusal("block", self._models.blocks[index].name, "", cause)
