"""Building the option tables: what fits, less what is dominated."""

from collections.abc import Collection, Sequence
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.families import Families
from ninefold.engine.models.options import MOST_OPTIONS, Options, Source, Tables, too_many_options
from ninefold.engine.models.sources import Mixed, Pinned, Waiting
from ninefold.engine.models.tunable import Grid, Tuned
from ninefold.engine.models.value import BlockModels
from ninefold.engine.project.data import MOST_UNITS, Block, Component, Tunable


class TableMaker:
    """Builds tables whose use columns are `resources`, with any tunable p on `grid`."""

    def __init__(
        self, models: BlockModels, resources: Sequence[str], grid: Grid | None = None
    ) -> None:
        self._models, self._resources, self._grid = models, resources, grid or Grid()
        self._families = Families(models, resources)
        self._sources: list[Source] = []
        self._mixes: list[Source] = []
        for owner, block in enumerate(models.blocks):
            if block.pin is not None:
                self._sources.append(Pinned(models, owner, resources))
                continue
            if block.mix_types and len(block.components) > 1:
                self._mixes.append(Mixed(models, owner, resources))
            lowest, highest = block.unit_range
            span = lowest, min(highest or MOST_UNITS + 1, MOST_UNITS + 1)
            may_wait = block.may_wait
            for name in block.components:
                if may_wait:
                    self._add_strategies(owner, block, models.catalogue[name], span)
                else:
                    self._add_active(owner, models.catalogue[name], span)
        self.least_use = self._families.close()
        for source in self._sources + self._mixes:
            least = self.least_use[source.owner]
            np.minimum(least, source.least_use, out=least)

    def _add_active(self, owner: int, component: Component, span: tuple[int, int]) -> None:
        if isinstance(component.life, Tunable):
            given = self._models, owner, component, span, self._resources
            self._sources.append(Tuned(*given, self._grid, waits=False))
        else:
            self._families.add(owner, component, span, False)

    def _add_strategies(
        self, owner: int, block: Block, component: Component, span: tuple[int, int]
    ) -> None:
        if set(block.strategies) != {"standby"}:
            self._add_active(owner, component, span)
        elif span[0] == block.k:
            self._add_active(owner, component, (block.k, block.k))
        span = max(span[0], block.k + 1), span[1]
        given = self._models, owner, component, span, self._resources
        if self._models.project.has_crews(component):
            self._families.add(owner, component, span, True)
        elif isinstance(component.life, Tunable):
            self._sources.append(Tuned(*given, self._grid, waits=True))
        else:
            self._sources.append(Waiting(*given))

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
        they get their smallest options, at a loss of 0. `fully_crewed` lists far fewer options,
        among them each block's best: no mixes of types, and as many crews as can work.
        """
        blocks, control = self._models.blocks, self._models.control
        spare = limits * (1 + 1e-13) - self.least_use.sum(axis=0)
        if (spare < 0).any():
            return None
        room = self.least_use + spare
        floors = np.full(len(blocks), floor)
        floors[list(idle_blocks)] = inf
        mixes = [] if fully_crewed else self._mixes
        listings = [self._families.listing(room, floors, [m.owner for m in mixes], fully_crewed)]
        count = len(listings[0].keys)
        for source in self._sources + mixes:
            listings.append(source.listing(room[source.owner], floors[source.owner]))
            control.check()
            if (count := count + len(listings[-1].keys)) > MOST_OPTIONS:
                raise too_many_options(blocks[source.owner], MOST_OPTIONS)

        owners, keys, _ = listings[0]
        origins = None
        if len(listings) > 1:
            owners = np.concatenate([listing.owners for listing in listings])
            origins = np.argsort(owners, kind="stable")
            keys = np.concatenate([listing.keys for listing in listings])[origins]
        sizes = np.bincount(owners, minlength=len(blocks))
        if not sizes.all():
            return None
        start = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=start[1:])
        for index in idle_blocks:
            keys[start[index] : start[index + 1], 0] = 0.0
        kept, start = undominated(keys, start, control.flag)
        control.check()
        keys = keys.take(kept, axis=0)
        options = Options(start, keys[:, 0].copy(), keys[:, 1:].copy())
        return Tables(options, listings, kept if origins is None else origins[kept])
