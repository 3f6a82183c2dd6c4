"""All designs of a joint plant, and bounds on those that share some of their choices."""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.models.choices import crews_of
from ninefold.engine.models.listed import Listed, Option
from ninefold.engine.models.options import NARROW, Tables
from ninefold.engine.models.pool import log_slowdowns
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
from ninefold.engine.structure.distribution import MOST_CELLS, Algebra, Distribution, PoolAxis
from ninefold.engine.structure.joint import Demands, Walk
from ninefold.engine.structure.system import System

FREE = -1
# Room for the rounding of a sum of uses.
_SLACK = 1 + 1e-13
# Bounds follow a pool up to this many units out, and all pools together up to this many terms.
_MOST_OUT, _MOST_TERMS = 60, 2_000
_MOST_FOLLOWED = 150  # Beyond this, the slowdown of one crew overflows.
# Lanes are worked out in batches of about this many cells.
_BATCH_CELLS = 500_000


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


class Space:
    """A design is a row of each group: the pools' crews, the assemblies' copies, and the blocks.

    A node is a design with some rows `FREE`. Rows of blocks are set only once all others are.
    Tables are cut off at a floor, which may hide a loss of `hidden`. Raises NothingFits.
    """

    def __init__(self, catalogue: Catalogue, limits: Floats, floor: float) -> None:
        self._catalogue, self.system, self.limits = catalogue, catalogue.system, limits * _SLACK
        self._models, self._sheets = catalogue.system.models, catalogue.sheets
        models, spare = self._models, self.limits - catalogue.least_use
        if not (spare >= 0).all():
            raise NothingFits
        self._room = catalogue.least + spare / catalogue.least_multiples[:, None]
        self._inside = [list(sheet.leaves()) for sheet in self._sheets]
        self._copies = [self._copies_within(index, spare) for index in range(len(self._sheets))]
        self._most_multiples = self._multiples([counts[-1] for counts in self._copies])
        self.hidden = floor * len(models.blocks)
        self._floor = max(floor / self._most_multiples.max(), LAST_FLOOR)
        self.demands = Demands(models.project.demand if models.sized else None)
        self.pool_of = {
            leaf: [pool.name for pool in catalogue.pools].index(model.block.pool or "")
            for leaf, model in models.pooled.items()
        }
        pooled = {leaf: self._pooled_options(leaf) for leaf in models.pooled}
        self._most_out = self._count_units_out(pooled)
        self._crews = [self._crews_within(index, spare) for index in range(len(catalogue.pools))]
        self.terms = self._count_terms()
        axes = [PoolAxis(np.ones(terms), -1) for terms in self.terms]
        self._algebra = Algebra(self.demands.top, axes, models.control)
        self._walk = Walk(self.system.joint_structure, self._algebra, remembers=True)
        self._slowdowns: dict[tuple[int, int], PoolAxis] = {}
        found = [*self._plain_groups(), *self._tested_groups(), *map(self._sized, self._unpooled())]
        found += (self._pooled_group(leaf, options) for leaf, options in pooled.items())
        self.blocks = sorted(found, key=lambda group: group.leaf)
        self._least = np.array([group.use.min(axis=0) for group in self.blocks])
        self._leaves = [group.leaf for group in self.blocks]
        self._never = self._algebra.of_losses(np.array([[DEAD]]))
        self.first_block = len(self._crews) + len(self._copies)
        self.sizes = [*map(len, self._crews + self._copies), *(len(g.use) for g in self.blocks)]

    # The options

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

    def _multiples(self, copies: list[int]) -> Floats:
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
        given = columns, self._algebra, pool, self._most_out[pool]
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

        lanes = self._algebra.of_losses(options.loss[rows, None])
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
            groups.tested_group(leaf, model, listed[leaf], columns, self._algebra, times_)
            for leaf, model in self._models.tested.items()
        ]

    def _unpooled(self) -> list[int]:
        return [leaf for leaf in self._models.sized if leaf not in self._models.pooled]

    def _sized(self, leaf: int) -> BlockGroup:
        given = self._room[leaf], self._floor, self._algebra
        if leaf in self._catalogue.listed:
            group = groups.sized_group(leaf, self._catalogue.listed[leaf], *given)
        else:
            group = mixed_group(leaf, self._models.models[leaf], self._catalogue.columns, *given)
        if group is None:
            raise NothingFits
        return group

    # Nodes

    def root(self) -> Ints:
        return np.where(np.array(self.sizes) > 1, FREE, 0)

    def smallest(self) -> Ints:
        """A design that takes little of what is scarce."""
        scale = np.where(self.limits < inf, self.limits, self._catalogue.least_use) + LAST_FLOOR
        rows = [int((group.use / scale).sum(axis=1).argmin()) for group in self.blocks]
        return np.array([0] * self.first_block + rows)

    def strongest(self) -> Ints:
        """Each group's option that does best by itself, whatever it takes."""
        rows = [size - 1 for size in self.sizes[: self.first_block]]
        for index, group in enumerate(self.blocks):
            alone = group.alone(self._algebra, 1)
            order = np.argsort(
                alone.weights[:, :, 0].mean(axis=2) @ (alone.flows[-1] - alone.flows)
            )
            rows.append(next(row for row in order if self.is_real(self.first_block + index, row)))
        return np.array(rows)

    def is_real(self, group: int, row: int) -> bool:
        """Whether it is an option, and no stand-in."""
        index = group - self.first_block
        is_pooled = index >= 0 and self._leaves[index] in self.pool_of
        return not is_pooled or self.blocks[index].design(row) is not None

    def candidate(self, rows: Ints) -> Candidate | None:
        """None if a stand-in is among the rows."""
        crews, copies = self._counts(rows, 0)
        design = {
            sheet.path: Choice(copies=n) for sheet, n in zip(self._sheets, copies, strict=True)
        }
        for group, row in zip(self.blocks, rows[self.first_block :].tolist(), strict=True):
            if (own := group.design(row)) is None:
                return None
            design |= own
        pools = (pool.name for pool in self._catalogue.pools)
        return Candidate(design, dict(zip(pools, crews, strict=True)))

    def _counts(self, node: Ints, if_free: int) -> tuple[list[int], list[int]]:
        """The crews and the copies."""
        rows = [if_free if row == FREE else row for row in node[: self.first_block].tolist()]
        counts = [each[row] for each, row in zip(self._crews + self._copies, rows, strict=True)]
        return counts[: len(self._crews)], counts[len(self._crews) :]

    def framed(self, frame: tuple[int, ...]) -> tuple[list[int], Floats]:
        """For rows of the crews and the copies: the crews, and what they take."""
        crews = self._counts(np.array(frame, np.int64), 0)[0]
        return crews, np.array(crews) @ self._catalogue.per_crew

    def alone(self, group: BlockGroup, crews: list[int]) -> Floats:
        """Each option's chance of each flow, if the block had its pool's crews to itself."""
        own = crews[self.pool_of[group.leaf]] if group.leaf in self.pool_of else 0
        return group.alone(self._algebra, own).weights[:, :, 0, 0]

    def _taken(self, node: Ints) -> tuple[Floats, Floats, Floats]:
        """The least that the node's designs take; one copy of each block; and its fewest copies."""
        crews, copies = self._counts(node, 0)
        multiples, own = self._multiples(copies)[self._leaves], self._least.copy()
        for index, row in enumerate(node[self.first_block :].tolist()):
            if row != FREE:
                own[index] = self.blocks[index].use[row]
        return multiples @ own + np.array(crews) @ self._catalogue.per_crew, own, multiples

    def uses(self, node: Ints, group: int) -> Floats:
        """The least that the node's designs take, with each row of a group."""
        if group < self.first_block:
            nodes = (changed(node, group, row) for row in range(self.sizes[group]))
            return np.array([self._taken(each)[0] for each in nodes])
        total, own, multiples = self._taken(node)
        index = group - self.first_block
        return total + multiples[index] * (self.blocks[index].use - own[index])

    def losses(self, node: Ints, group: int, rows: Ints, limits: Floats) -> Floats:
        """With each of these rows of a group: a loss that no design within `limits` beats."""
        if group < self.first_block:
            each = (self._losses(changed(node, group, row), None, rows, limits) for row in rows)
            return np.concatenate([np.empty(0), *each])
        return self._losses(node, group - self.first_block, rows, limits)

    def least_loss(self, node: Ints, limits: Floats) -> float:
        return float(self._losses(node, None, np.zeros(1, np.int64), limits)[0])

    def _losses(self, node: Ints, varied: int | None, rows: Ints, limits: Floats) -> Floats:
        crews, copies = self._counts(node, -1)
        total, own, multiples = self._taken(node)
        spare, is_framed = limits * _SLACK - total, FREE not in node[: self.first_block]
        blocks = [self._never] * len(self._models.blocks)
        for index, row in enumerate(node[self.first_block :].tolist()):
            group = self.blocks[index]
            pool = self.pool_of.get(group.leaf)
            if index == varied:
                continue
            if row != FREE and (is_framed or pool is None):
                blocks[group.leaf] = group.option(row)
                continue
            fits = (group.use <= own[index] + spare / multiples[index]).all(axis=1)
            if not fits.any():
                return np.full(1 if varied is None else len(rows), inf)
            own_crews = 0 if pool is None else crews[pool]
            blocks[group.leaf] = group.envelope(self._algebra, np.flatnonzero(fits), own_crews)
        self._algebra.pools = [self._axis(pool, count) for pool, count in enumerate(crews)]
        sheets = dict(zip(self._sheets, copies, strict=True))
        if varied is None:
            return self._value(self._walk.system(blocks, sheets))
        group, found = self.blocks[varied], []
        batch = max(_BATCH_CELLS // self._cells(blocks, group), 1)
        for first in range(0, len(rows), batch):
            blocks[group.leaf] = group.options.lanes(some := rows[first : first + batch])
            found.append(np.broadcast_to(self._value(self._walk.system(blocks, sheets)), len(some)))
        return np.concatenate([np.empty(0), *found])

    def _cells(self, blocks: list[Distribution], group: BlockGroup) -> int:
        flows = max(len(each.flows) for each in (*blocks, group.options))
        return flows * int(np.prod(self.terms)) * len(self.time_weights)

    def _axis(self, pool: int, crews: int) -> PoolAxis:
        if (pool, crews) not in self._slowdowns:
            logs = log_slowdowns(crews, self.terms[pool] - 1)
            self._slowdowns[pool, crews] = PoolAxis(np.exp(logs - logs[-1] / 2), -1)
        return self._slowdowns[pool, crews]

    def _value(self, whole: Distribution) -> Floats:
        chances = self._algebra.chances(whole)
        means = chances @ self.time_weights if chances.shape[2] > 1 else chances[:, :, 0]
        return self.demands.losses(whole.flows, means)


def changed(node: Ints, group: int, row: int) -> Ints:
    other = node.copy()
    other[group] = row
    return other
