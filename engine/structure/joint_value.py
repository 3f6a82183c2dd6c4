"""The exact value of one design of a plant with crew pools, proof tests or capacities."""

from collections.abc import Sequence
from functools import cached_property
from math import log

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD, LEAST_COMPLEMENT, Chance
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.block_models import BlockModels, BlockValues, Candidate
from ninefold.engine.models.model import Events, Outcome
from ninefold.engine.models.pool import PoolState, log_slowdowns, pool_state, units_out
from ninefold.engine.models.repairable import in_series_with_shock
from ninefold.engine.models.time_grid import time_grid
from ninefold.engine.project.plant import Sheet
from ninefold.engine.project.problems import NoExactModel, Problem, refusal
from ninefold.engine.structure.block_distributions import pooled_weights, with_capacity
from ninefold.engine.structure.distribution import (
    MOST_CELLS,
    Algebra,
    Distribution,
    PoolAxis,
    TooManyStates,
)
from ninefold.engine.structure.joint import Demands, JointStructure, Walk

MOST_POOLED_UNITS = 20_000
# Changes to blocks are tried side by side, as many as make about this many cells.
BATCH_CELLS, MOST_LANES = 1_000_000, 32
# The system is not linear in a block that has copies, so its slope is taken over so small a step.
_SMALL_STEP = 1e-7
# A pool's states rarer than this are left out at first. If the system's complement is not far
# above that, by the second figure, the work is done again with rarer ones.
_FIRST_TAIL, _UNNOTICED = 1e-20, 1e-11


class JointValue:
    """`blocks` are the distributions of the plant's blocks, and `system` is the plant's."""

    def __init__(
        self, models: BlockModels, structure: JointStructure, candidate: Candidate
    ) -> None:
        self.models, self.candidate, self._structure = models, candidate, structure
        project, design = models.project, candidate.choices
        self.demands = Demands(project.demand if models.sized else None)
        self.multiples = models.plant.multiples(design)
        self.copies = {sheet: design[sheet.path].n for sheet in structure.programs if sheet.block}
        schedules = []
        for index, model in models.tested.items():
            own, times = model.schedule(design[model.block.name]), self.multiples[index]
            schedules.append(own._replace(order=own.order * times, rate=own.rate * times))
        self.times, self.time_weights = time_grid(project, schedules)
        self.members = {pool.name: list[int]() for pool in project.crew_pools}
        for index in models.pooled:
            self.members[models.blocks[index].pool or ""].append(index)
        self.pools = {name: self._pool_state(name) for name in self.members if self.members[name]}
        self._work_out(_FIRST_TAIL)
        least = min(self.met.complement, self.served.complement)
        if self.pools and least * _UNNOTICED < _FIRST_TAIL:
            self._work_out(max(least * _UNNOTICED, LEAST_COMPLEMENT))

    @property
    def value(self) -> Chance:
        return self.served if self.demands.is_served else self.met

    def _log_weights(self, pool: str) -> list[Floats]:
        """Of each copy of each of its blocks."""
        design, found = self.candidate.choices, list[Floats]()
        names = [self.models.blocks[index].name for index in self.members[pool]]
        times = [self.multiples[index] for index in self.members[pool]]
        if (
            sum(design[name].n * n for name, n in zip(names, times, strict=True))
            > MOST_POOLED_UNITS
        ):
            raise refusal("crew pool", pool, "", f"passes the limit of {MOST_POOLED_UNITS:,} units")
        for index, name, n in zip(self.members[pool], names, times, strict=True):
            found += [self.models.pooled[index].log_weights(design[name])] * n
        return found

    def _pool_state(self, pool: str) -> PoolState:
        crews = self.candidate.pool_crews[pool]
        return pool_state(self._log_weights(pool), crews, self.models.control)

    def _work_out(self, tail: float) -> None:
        axes, self._log_tilts = [], {}
        for name, state in self.pools.items():
            # Each block's weights are tilted, so that the slowdowns at both ends are alike and
            # no product overflows.
            first, last = np.flatnonzero(state.out >= log(tail))[[0, -1]]
            logs = log_slowdowns(state.crews, last)
            self._log_tilts[name] = (logs[last] - logs[first]) / max(last - first, 1)
            logs -= self._log_tilts[name] * np.arange(last + 1)
            logs[:first] = -np.inf
            blocks = sum(self.multiples[index] for index in self.members[name])
            axes.append(PoolAxis(np.exp(logs - logs.max()), blocks))
        self.algebra = Algebra(self.demands.top, axes, self.models.control)
        self.losses = self.models.independent_losses(self.candidate.choices)
        self.blocks = [self._block(index) for index in range(len(self.models.blocks))]
        self._walk = Walk(self._structure, self.algebra, remembers=False)
        self.system = self.system_with(self.blocks)
        self._sheets, self.most_cells = dict(self._walk.sheets), self._walk.most_cells
        self.met, self.served = (
            Chance(float(self.losses_of(self.system, served=served)[0])) for served in (False, True)
        )

    def _block(self, index: int) -> Distribution:
        models, algebra = self.models, self.algebra
        choice = self.candidate.choices[models.blocks[index].name]
        if index in models.pooled:
            pool = models.blocks[index].pool or ""
            flows, table = pooled_weights(
                algebra, models.pooled[index], choice, self._log_tilts[pool]
            )
            return algebra.pooled([*self.pools].index(pool), flows, table[None])
        if index in models.tested:
            return algebra.of_losses(models.tested[index].losses_at(choice, self.times)[None])
        if (model := models.models[index]).has_capacity:
            return with_capacity(algebra, model, model.good_units(choice))
        return algebra.of_losses(self.losses[index].reshape(1, 1))

    def system_with(self, blocks: Sequence[Distribution]) -> Distribution:
        """If the blocks had these distributions."""
        try:
            return self._walk.system(blocks, self.copies)
        except TooManyStates:
            cause = (
                "there is no exact model, since its crew pools, proof tests and flows together "
                f"pass the limit of {MOST_CELLS:,} states"
            )
            raise NoExactModel(Problem("diagram", None, "", cause)) from None

    def mean_chances(self, whole: Distribution) -> Floats:
        """By lane and flow."""
        chances = self.algebra.chances(whole)
        return chances @ self.time_weights if chances.shape[2] > 1 else chances[:, :, 0]

    def losses_of(self, whole: Distribution, *, served: bool | None = None) -> Floats:
        return self.demands.losses(whole.flows, self.mean_chances(whole), served=served)

    def losses_at(self, times: Floats) -> Floats:
        """The system's at each time since an overhaul."""
        blocks = list(self.blocks)
        for index, model in self.models.tested.items():
            choice = self.candidate.choices[model.block.name]
            blocks[index] = self.algebra.of_losses(model.losses_at(choice, times)[None])
        whole = self.system_with(blocks)
        losses = self.demands.losses(whole.flows, self.algebra.chances(whole)[0].T)
        return np.broadcast_to(losses, len(times))

    @cached_property
    def units_out(self) -> dict[int, Floats]:
        """For each pooled block, the chance that 0, 1, … of its units are out."""
        found = {}
        for name, state in self.pools.items():
            chances, first = units_out(self._log_weights(name), state.crews, self.models.control), 0
            for index in self.members[name]:
                found[index] = chances[first]
                first += self.multiples[index]
        return found

    def pooled_events(self) -> dict[int, Events]:
        found = {}
        for index, model in self.models.pooled.items():
            if model.has_event_costs:
                choice = self.candidate.choices[model.block.name]
                outings = self.units_out[index][:-1] @ model.steady_chain(choice).failures
                found[index] = model.events_at(choice, float(outings))
        return found

    def block_losses(self) -> Floats:
        """Each block's own. One with capacities is up while it carries anything."""
        losses = self.losses.copy()
        for index, block in enumerate(self.blocks):
            if (model := self.models.pooled.get(index)) is not None:
                choice, out = self.candidate.choices[model.block.name], self.units_out[index]
                up = choice.n - model.block.k + 1
                losses[index] = loss_of(out[:up].sum(), out[up:].sum()) + model.shock(choice)
            elif index in self.models.tested or self.models.models[index].has_capacity:
                losses[index] = self._passing_loss(block)
        return np.minimum(losses, DEAD)

    def block_values(self) -> BlockValues:
        """With how often each goes down by itself. That is not known for a tested one."""
        models, design = self.models, self.candidate.choices
        losses, frequencies = self.block_losses(), np.full(len(self.blocks), np.nan)
        for index in models.subsystems:
            if (model := models.pooled.get(index)) is not None:
                choice = design[model.block.name]
                chain, out = model.steady_chain(choice), self.units_out[index]
                up = chain.redundancy + 1
                own = Outcome(
                    loss_of(out[:up].sum(), out[up:].sum()), out[up - 1] * chain.failures[up - 1]
                )
                frequencies[index] = in_series_with_shock(
                    own, model.shock(choice), chain.repair_rate
                )[1]
            elif index not in models.tested:
                for each, outcome in models.outcomes(index, design).items():
                    frequencies[each] = outcome.frequency
        return BlockValues(losses, frequencies)

    def outages(self, frequencies: Floats) -> Floats:
        """How often each block takes the system down, where there are pools and nothing else.

        `frequencies` are the blocks' own. Each block in turn has some weight moved from up to
        down, state by state as fast as it goes down from there.
        """
        found, system = np.zeros(len(self.blocks)), self.value.complement
        batch = min(max(BATCH_CELLS // self.most_cells, 1), MOST_LANES)
        for first in range(0, len(found), batch):
            leaves, blocks = range(first, min(first + batch, len(found))), list(self.blocks)
            spans = np.ones(len(leaves))
            for lane, leaf in enumerate(leaves):
                down, up = blocks[leaf].weights[0, :, :, 0]
                flux = self._rates_down(leaf, frequencies[leaf], up) * up
                if flux.sum() > 0 and down.sum() > 0:
                    step = 1.0 if self.multiples[leaf] == 1 else _SMALL_STEP
                    spans[lane] = step * min(down.sum(), up.sum()) / flux.sum()
                weights = np.repeat(blocks[leaf].weights, len(leaves), axis=0)
                weights[lane, :, :, 0] += spans[lane] * np.array([flux, -flux])
                blocks[leaf] = blocks[leaf].with_weights(blocks[leaf].flows, weights)
            whole = self.system_with(blocks)
            moved = self.mean_chances(whole)[:, whole.flows == 0].sum(axis=1)
            found[leaves] = np.maximum(moved - system, 0.0) / spans
        return found

    def _rates_down(self, leaf: int, frequency: float, up: Floats) -> Floats:
        """Out of each of the block's states that are up."""
        if (model := self.models.pooled.get(leaf)) is None:
            return np.array([frequency / (up[0] or 1.0)])
        chain = model.steady_chain(self.candidate.choices[model.block.name])
        return chain.shock + chain.failures[chain.redundancy] * (
            np.arange(len(up)) == chain.redundancy
        )

    def _passing_loss(self, whole: Distribution) -> float:
        chances = self.mean_chances(whole)[0]
        return loss_of(chances[whole.flows > 0].sum(), chances[whole.flows == 0].sum())

    def all_down(self, leaves: Sequence[int]) -> float:
        """The chance that these blocks are down together. One named twice stands for two copies."""
        whole, left = self.algebra.never, list(self.multiples)
        for leaf in leaves:
            whole = self.algebra.parallel(whole, self.blocks[leaf])
            left[leaf] -= 1
        for leaf in self.models.pooled if any(whole.blocks) else ():
            for _ in range(left[leaf]):
                whole = self.algebra.beside(whole, self.blocks[leaf])
        return Chance(self._passing_loss(whole)).complement

    def sheet_losses(self) -> dict[Sheet, float]:
        """Of each assembly's block, with all its copies."""
        found: dict[Sheet, float] = {}

        def descend(sheet: Sheet, outside: Distribution) -> None:
            parts = [
                self._sheets[m] if isinstance(m, Sheet) else self.blocks[m] for m in sheet.members
            ]
            for member, part in zip(sheet.members, parts, strict=True):
                if not isinstance(member, Sheet):
                    continue
                others = outside
                for other in parts if any(part.blocks) else ():
                    others = others if other is part else self.algebra.beside(others, other)
                found[member] = self._passing_loss(self.algebra.beside(part, others))
                if any(isinstance(inner, Sheet) for inner in member.members):
                    one = self._walk.one_copy(member, self.blocks, self.copies)
                    for _ in range(self.copies[member] - 1):
                        others = self.algebra.beside(others, one)
                    descend(member, others)

        descend(self.models.plant.top, self.algebra.always)
        return found
