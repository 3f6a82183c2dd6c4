"""Building the option tables: what fits, less what is dominated."""

from collections.abc import Collection, Sequence
from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.backup import Backup
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.families import Families
from ninefold.engine.models.listed import Listed
from ninefold.engine.models.options import (
    MOST_OPTIONS,
    Listing,
    Options,
    Request,
    Source,
    Tables,
    too_many_options,
)
from ninefold.engine.models.pairs import Pairs
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.models.sources import Mixed
from ninefold.engine.models.tunable import Grid, Tuned


class TableMaker:
    """Builds a table for each of the `leaves`, with any tunable p on `grid`.

    They are blocks that fail independently; all of the plant's, if none are given. A duty block
    stands for its backup too, which gets no table.
    """

    def __init__(
        self,
        models: BlockModels,
        columns: Columns,
        grid: Grid | None = None,
        leaves: Sequence[int] | None = None,
    ) -> None:
        self._control, grid = models.control, grid or Grid()
        self.leaves = models.subsystems if leaves is None else leaves
        self._blocks = [models.blocks[leaf] for leaf in self.leaves]
        self._families = Families(len(self.leaves), columns, models.control)
        sources: list[Source] = []
        for owner, leaf in enumerate(self.leaves):
            model = models.models[leaf]
            if leaf in models.backup_of:
                backup = models.models[models.backup_of[leaf]]
                assert isinstance(backup, Backup)
                sources.append(Pairs(backup, owner, columns))
                continue
            request = Request(owner, columns, self._families, grid)
            quick = model.sources(request) if model.block.pin is None else None
            sources += [Listed(model, owner, columns)] if quick is None else quick
        self._sources = [source for source in sources if not isinstance(source, Mixed)]
        self._mixes: list[Source] = [source for source in sources if isinstance(source, Mixed)]
        self.least_use = self._families.close()
        for source in sources:
            least = self.least_use[source.owner]
            np.minimum(least, source.least_use, out=least)

    def tuned_apart(self, room: Floats, floor: float) -> tuple[list[Tuned], list[Listing]]:
        """The sources with a p to tune, and all the other options that fit."""
        tuned = [source for source in self._sources if isinstance(source, Tuned)]
        others = [source for source in self._sources if not isinstance(source, Tuned)]
        return tuned, self._listings(others, room, np.full(len(self._blocks), floor), False)

    def _listings(
        self, sources: list[Source], room: Floats, floors: Floats, fully_crewed: bool
    ) -> list[Listing]:
        mixes = [] if fully_crewed else self._mixes
        listings = [self._families.listing(room, floors, [m.owner for m in mixes], fully_crewed)]
        count = len(listings[0].keys)
        for source in sources + mixes:
            listings.append(source.listing(room[source.owner], floors[source.owner]))
            self._control.check()
            if (count := count + len(listings[-1].keys)) > MOST_OPTIONS:
                raise too_many_options(self._blocks[source.owner], MOST_OPTIONS)
        return listings

    def build(
        self,
        room: Floats,
        floor: float,
        idle_blocks: Collection[int] = (),
        *,
        fully_crewed: bool = False,
    ) -> Tables | None:
        """The options within each block's row of `room`; None if a block has none.

        A block is not improved beyond a loss of `floor`. The `idle_blocks` do not affect the goal:
        they get their smallest options, at a loss of 0. `fully_crewed` lists far fewer options,
        among them each block's best: no mixes of types, and as many crews as can work.
        """
        blocks, control = self._blocks, self._control
        floors = np.full(len(blocks), floor)
        floors[list(idle_blocks)] = inf
        listings = self._listings(self._sources, room, floors, fully_crewed)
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
