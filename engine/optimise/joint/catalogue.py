"""The options of a joint plant: how they are listed, and those that are within some limits."""

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.choices import crews_of
from ninefold.engine.models.listed import Listed, Option
from ninefold.engine.models.options import NARROW, Tables
from ninefold.engine.models.resource_use import Columns
from ninefold.engine.models.tables import TableMaker
from ninefold.engine.models.time_grid import time_grid
from ninefold.engine.optimise.joint import groups
from ninefold.engine.optimise.joint.groups import BlockGroup
from ninefold.engine.optimise.joint.mixes import least_use_of_mixes, mixed_group
from ninefold.engine.optimise.subsystems import LAST_FLOOR, copies_range, spread
from ninefold.engine.project.data import Choice
from ninefold.engine.project.plant import FlatDesign
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.distribution import MOST_CELLS, Algebra, PoolAxis
from ninefold.engine.structure.joint import Demands
from ninefold.engine.structure.system import System

# Bounds follow a pool up to this many units out, and all pools together up to this many terms.
_MOST_OUT, _MOST_TERMS = 60, 2_000
_MOST_FOLLOWED = 150  # Beyond this, the slowdown of one crew overflows.


class NothingFits(Exception):
    pass


class Catalogue:
    """What does not depend on the limits: how each block's options are listed."""

    def __init__(self, system: System, columns: Columns) -> None:
        models, plant = system.models, system.plant
        self.system, self.columns = system, columns
        special = {*models.pooled, *models.tested, *models.sized}
        self.plain = [leaf for leaf in models.subsystems if leaf not in special]
        self.maker = TableMaker(models, columns, leaves=self.plain)
        self.listed: dict[int, Listed] = {}
        self.least = np.zeros((len(models.blocks), columns.width))
        self.least[self.plain] = self.maker.least_use
        for leaf in sorted(special):
            model = models.models[leaf]
            if model.block.mix_types and len(model.candidates) > 1 and model.block.pin is None:
                self.least[leaf] = least_use_of_mixes(model, columns)
            else:
                self.listed[leaf] = Listed(model, leaf, columns)
                self.least[leaf] = self.listed[leaf].least_use
        self.sheets, self.pools = plant.sheets[1:], system.project.crew_pools
        fewest = {sheet.path: Choice(copies=copies_range(sheet)[0]) for sheet in self.sheets}
        self.least_multiples = np.array(plant.multiples(fewest), np.float64)
        per_crew = [columns.linear(pool.use, pool.yearly_cost) for pool in self.pools]
        self.per_crew = np.array(per_crew).reshape(len(self.pools), columns.width)
        self.least_use = self.least_multiples @ self.least
        self.least_use += np.array([pool.crews[0] for pool in self.pools]) @ self.per_crew


class Selection:
    """The `crews` that each pool may have, the `copies` of each assembly, and the `blocks`.

    Tables are cut off at a floor, which may hide a loss of `hidden`. Raises NothingFits.
    """

    def __init__(self, catalogue: Catalogue, limits: Floats, floor: float) -> None:
        self._catalogue = catalogue
        self._models, self._sheets = catalogue.system.models, catalogue.sheets
        models, spare = self._models, limits - catalogue.least_use
        if not (spare >= 0).all():
            raise NothingFits
        self._room = catalogue.least + spare / catalogue.least_multiples[:, None]
        self._inside = [list(sheet.leaves()) for sheet in self._sheets]
        self.copies = [self._copies_within(index, spare) for index in range(len(self._sheets))]
        self._most_multiples = self.multiples([counts[-1] for counts in self.copies])
        self.hidden = floor * len(models.blocks)
        self._floor = max(floor / self._most_multiples.max(), LAST_FLOOR)
        self.demands = Demands(models.project.demand if models.sized else None)
        self.pool_of = {
            leaf: [pool.name for pool in catalogue.pools].index(model.block.pool or "")
            for leaf, model in models.pooled.items()
        }
        pooled = {leaf: self._pooled_options(leaf) for leaf in models.pooled}
        self._most_out = self._count_units_out(pooled)
        self.crews = [self._crews_within(index, spare) for index in range(len(catalogue.pools))]
        self.terms = self._count_terms()
        axes = [PoolAxis(np.ones(terms), -1) for terms in self.terms]
        self.algebra = Algebra(self.demands.top, axes, models.control)
        found = [*self._plain_groups(), *self._tested_groups(), *map(self._sized, self._unpooled())]
        found += (self._pooled_group(leaf, options) for leaf, options in pooled.items())
        self.blocks = sorted(found, key=lambda group: group.leaf)

    def _copies_within(self, sheet: int, spare: Floats) -> list[int]:
        catalogue, allowed = self._catalogue, copies_range(self._sheets[sheet])
        inside = self._inside[sheet]
        per_copy = catalogue.least_multiples[inside] @ catalogue.least[inside] / allowed[0]
        return [n for n in allowed if (per_copy * (n - allowed[0]) <= spare).all()]

    def _crews_within(self, pool: int, spare: Floats) -> list[int]:
        allowed, per_crew = crews_of(self._catalogue.pools[pool]), self._catalogue.per_crew[pool]
        lowest = allowed.span[0]
        useful = range(lowest, max(min(allowed.highest, self._most_out[pool]), lowest) + 1)
        return [crews for crews in useful if (per_crew * (crews - lowest) <= spare).all()]

    def multiples(self, copies: list[int]) -> Floats:
        multiples = np.ones(len(self._models.blocks))
        for inside, count in zip(self._inside, copies, strict=True):
            multiples[inside] *= count
        return multiples

    def _pooled_options(self, leaf: int) -> tuple[list[Option], list[Option]]:
        listed, room = self._catalogue.listed[leaf], self._room[leaf]
        if not (
            options := groups.pooled_options(self._models.pooled[leaf], listed, room, self._floor)
        ):
            raise NothingFits
        return options, listed.cut_off

    def _count_units_out(self, pooled: dict[int, tuple[list[Option], list[Option]]]) -> list[int]:
        """The most that there can be in each pool."""
        counts = [0] * len(self._catalogue.pools)
        for leaf, (options, _) in pooled.items():
            most = max(self._models.pooled[leaf].units(each.choice).most_failed for each in options)
            counts[self.pool_of[leaf]] += int(most * self._most_multiples[leaf])
        return counts

    def _count_terms(self) -> list[int]:
        """Leaving out a pool's busiest states only flatters a design, so what is left is a bound.

        That is Efron's theorem, which needs weights that are log-concave. Those with a load
        exponent above 1 may not be, and such a pool is followed in full.
        """
        busy = max(sum(count > 0 for count in self._most_out), 1)
        most = max(min(_MOST_OUT, int(_MOST_TERMS ** (1 / busy))), 2)
        terms = [min(count, most) + 1 for count in self._most_out]
        for leaf, model in self._models.pooled.items():
            if model.block.load_exponent > 1:
                terms[self.pool_of[leaf]] = self._most_out[self.pool_of[leaf]] + 1
                if terms[self.pool_of[leaf]] > _MOST_FOLLOWED:
                    cause = f"above 1, its pool may have at most {_MOST_FOLLOWED} units: {NARROW}"
                    raise ProjectError(model.fault("load_exponent", cause))
        return terms

    def _pooled_group(self, leaf: int, listed: tuple[list[Option], list[Option]]) -> BlockGroup:
        model, pool, columns = (
            self._models.pooled[leaf],
            self.pool_of[leaf],
            self._catalogue.columns,
        )
        given = columns, self.algebra, pool, self._most_out[pool]
        return groups.pooled_group(leaf, model, listed[0], listed[1], *given)

    def _plain_groups(self) -> list[BlockGroup]:
        leaves = self._catalogue.plain
        if not leaves:
            return []
        if (tables := self._catalogue.maker.build(self._room[leaves], self._floor)) is None:
            raise NothingFits
        return [self._plain_group(tables, owner, leaf) for owner, leaf in enumerate(leaves)]

    def _plain_group(self, tables: Tables, owner: int, leaf: int) -> BlockGroup:
        options, name = tables.options, self._models.blocks[leaf].name
        rows = np.arange(options.start[owner], options.start[owner + 1])

        def design(row: int) -> FlatDesign:
            return spread(name, tables.choices(rows[row : row + 1])[0])

        lanes = self.algebra.of_losses(options.loss[rows, None])
        return BlockGroup(leaf, options.use[rows], lanes, design)

    def _tested_groups(self) -> list[BlockGroup]:
        listed, schedules = {}, []
        for leaf, model in self._models.tested.items():
            given = self._catalogue.listed[leaf], self._room[leaf], self._floor
            listed[leaf] = groups.tested_options(model, *given)
            if not listed[leaf]:
                raise NothingFits
            times = int(self._most_multiples[leaf])
            for own in (model.schedule(option.choice) for option in listed[leaf]):
                schedules.append(own._replace(order=own.order * times, rate=own.rate * times))
        times_, self.time_weights = time_grid(self._models.project, schedules)
        if len(schedules) * len(times_) > MOST_CELLS:
            model = self._models.tested[max(listed, key=lambda leaf: len(listed[leaf]))]
            cause = f"its options and tests pass the limit of {MOST_CELLS:,} points: {NARROW}"
            raise ProjectError(model.fault("test_intervals", cause))
        columns = self._catalogue.columns
        return [
            groups.tested_group(leaf, model, listed[leaf], columns, self.algebra, times_)
            for leaf, model in self._models.tested.items()
        ]

    def _unpooled(self) -> list[int]:
        return [leaf for leaf in self._models.sized if leaf not in self._models.pooled]

    def _sized(self, leaf: int) -> BlockGroup:
        given = self._room[leaf], self._floor, self.algebra
        if leaf in self._catalogue.listed:
            group = groups.sized_group(leaf, self._catalogue.listed[leaf], *given)
        else:
            group = mixed_group(leaf, self._models.models[leaf], self._catalogue.columns, *given)
        if group is None:
            raise NothingFits
        return group
