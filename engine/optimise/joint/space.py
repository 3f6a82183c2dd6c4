"""All designs of a joint plant, and bounds on those that share some of their choices."""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.models.pool import log_slowdowns
from ninefold.engine.optimise.joint.catalogue import Catalogue, Selection
from ninefold.engine.optimise.joint.groups import BlockGroup
from ninefold.engine.optimise.subsystems import LAST_FLOOR
from ninefold.engine.project.data import Choice
from ninefold.engine.structure.distribution import Distribution, PoolAxis
from ninefold.engine.structure.joint import Walk

FREE = -1
# Room for the rounding of a sum of uses.
_SLACK = 1 + 1e-13
# Lanes are worked out in batches of about this many cells.
_BATCH_CELLS = 500_000


class Space:
    """A design is a row of each group: the pools' crews, the assemblies' copies, and the blocks.

    A node is a design with some rows `FREE`. Rows of blocks are set only once all others are.
    Raises NothingFits.
    """

    def __init__(self, catalogue: Catalogue, limits: Floats, floor: float) -> None:
        self._catalogue, self.system, self.limits = catalogue, catalogue.system, limits * _SLACK
        self._models, self._sheets = catalogue.system.models, catalogue.sheets
        within = Selection(catalogue, self.limits, floor)
        self._crews, self._copies, self.blocks = within.crews, within.copies, within.blocks
        self.hidden, self.demands, self.pool_of = within.hidden, within.demands, within.pool_of
        self.terms, self.time_weights = within.terms, within.time_weights
        self._algebra, self._multiples = within.algebra, within.multiples
        self._walk = Walk(self.system.joint_structure, self._algebra, remembers=True)
        self._slowdowns: dict[tuple[int, int], PoolAxis] = {}
        self._least = np.array([group.use.min(axis=0) for group in self.blocks])
        self._leaves = [group.leaf for group in self.blocks]
        self._never = self._algebra.of_losses(np.array([[DEAD]]))
        self.first_block = len(self._crews) + len(self._copies)
        self.sizes = [*map(len, self._crews + self._copies), *(len(g.use) for g in self.blocks)]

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
