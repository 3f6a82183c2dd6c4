"""The models of all of a plant's blocks, and what they say of a design together."""

from collections.abc import Iterator, Mapping, Sequence
from math import fsum, inf
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.models.backup import Backup, when_needed
from ninefold.engine.models.model import Context, Events, Model, Outcome
from ninefold.engine.models.pool import Pooled
from ninefold.engine.models.proof_tested import ProofTested
from ninefold.engine.models.resource_use import too_much
from ninefold.engine.models.selection import model_of
from ninefold.engine.project.data import Block, Choice, Design, Project, Strategy
from ninefold.engine.project.plant import FlatDesign, Plant


class BlockValues(NamedTuple):
    """`losses` are −ln(value). `frequencies` are failures per unit of time, or NaN if unknown."""

    losses: Floats
    frequencies: Floats


class Candidate(NamedTuple):
    """A complete design, by path, with the crews of its pools."""

    choices: FlatDesign
    pool_crews: dict[str, int]


def _narrowed(model: Model, choice: Choice) -> Block:
    block, n = model.block, choice.n
    strategy: Strategy = (
        "standby" if choice.active == model.needed(next(iter(choice.units))) else "mixed"
    )
    return replace(
        block,
        components=tuple(choice.units),
        units=(n, n),
        strategies=("active" if choice.active == n else strategy,),
        mix_types=len(choice.units) > 1,
        common_cause=block.common_cause if n > block.k or block.test_intervals else 0.0,
        service_ages=() if choice.serviced_at is None else (choice.serviced_at,),
    )


class BlockModels:
    """Of a project whose names are checked. Blocks are in the plant's order, and named by path."""

    def __init__(self, project: Project, control: Control, plant: Plant | None = None) -> None:
        self.project, self.plant = project, plant or Plant(project)
        self.blocks, self.catalogue = self.plant.blocks, project.catalogue()
        self.context = Context(project, control, self.catalogue)
        self.index_of = {block.name: index for index, block in enumerate(self.blocks)}
        self._model(self.blocks)

    def narrow_to(self, design: FlatDesign) -> None:
        """Leave each block only its choice, which may be exact where others are not."""
        self._model([_narrowed(model, design[model.block.name]) for model in self.models])

    def _model(self, blocks: list[Block]) -> None:
        self.models = [model_of(self.context, block) for block in blocks]
        self.backup_of: dict[int, int] = {}  # By the index of the duty block.
        self.pooled: dict[int, Pooled] = {}
        self.tested: dict[int, ProofTested] = {}
        for index, model in enumerate(self.models):
            if isinstance(model, Backup):
                duty = self.index_of.get(model.block.backs_up or "", index)
                model.duty, self.backup_of[duty] = self.models[duty], index
            elif isinstance(model, Pooled):
                self.pooled[index] = model
            elif isinstance(model, ProofTested):
                self.tested[index] = model
        self.sized = [index for index, model in enumerate(self.models) if model.has_capacity]

    @property
    def control(self) -> Control:
        return self.context.control

    @control.setter
    def control(self, control: Control) -> None:
        self.context.control = control

    @property
    def is_joint(self) -> bool:
        """Whether the system's value takes more than one number from each block."""
        return bool(self.pooled or self.tested or self.sized)

    @property
    def is_flat(self) -> bool:
        """Whether it has no assemblies and no backups."""
        return len(self.plant.sheets) == 1 and not self.backup_of

    @property
    def subsystems(self) -> Sequence[int]:
        """All blocks but the backups, for which their duty blocks stand."""
        backups = set(self.backup_of.values())
        return [index for index in range(len(self.blocks)) if index not in backups]

    def candidate(self, design: Design, pool_crews: dict[str, int]) -> Candidate:
        return Candidate(self.plant.flat(design), pool_crews)

    def choices_of(self, design: FlatDesign) -> list[Choice]:
        return [design[block.name] for block in self.blocks]

    def outcomes(self, index: int, design: Mapping[str, Choice]) -> dict[int, Outcome]:
        """That of a block by itself; or of it and its partner, if it has or is a backup."""
        model = self.models[self.backup_of.get(index, index)]
        own = design[model.block.name]
        if not isinstance(model, Backup):
            return {index: model.outcome(own)}
        duty = design[model.duty.block.name]
        indices = self.index_of[model.duty.block.name], self.index_of[model.block.name]
        split = when_needed(model.duty.outcome(duty), model.pair(duty, own)[0])
        return dict(zip(indices, split, strict=True))

    def values_of(self, design: FlatDesign) -> BlockValues:
        """Each block's by itself. A backup's is given that its duty block is down."""
        if self.backup_of:
            found: dict[int, Outcome] = {}
            for index in self.subsystems:
                found |= self.outcomes(index, design)
            outcomes = [found[index] for index in range(len(found))]
        else:
            outcomes = [model.outcome(design[model.block.name]) for model in self.models]
        losses, frequencies = zip(*outcomes, strict=True)
        return BlockValues(np.array(losses), np.array(frequencies))

    def independent_losses(self, design: FlatDesign) -> Floats:
        """The same losses, but NaN for a block with a pool, proof tests or capacities."""
        losses, joint = np.full(len(self.blocks), np.nan), {*self.pooled, *self.tested, *self.sized}
        for index in self.subsystems:
            if index not in joint:
                for each, outcome in self.outcomes(index, design).items():
                    losses[each] = outcome.loss
        return losses

    def events(self, index: int, design: FlatDesign) -> Events:
        """Of a block that is in no pool."""
        model = self.models[index]
        if isinstance(model, Backup):
            return model.pair(design[model.duty.block.name], design[model.block.name])[1]
        return model.events(design[model.block.name])

    def amounts(self, candidate: Candidate) -> Iterator[tuple[str, str, float]]:
        """Who takes it, of which resource, and how much: item by item, for all copies."""
        design = candidate.choices
        for model, times in zip(self.models, self.plant.multiples(design), strict=True):
            name = model.block.name
            for resource, amount in model.amounts(choice := design[name]):
                if amount == inf:
                    raise too_much(" + ".join(choice.units), resource, choice.n)
                yield name, resource, times * amount
        for pool in self.project.crew_pools:
            for resource, amount in pool.use.items():
                yield pool.name, resource, candidate.pool_crews[pool.name] * amount

    def use_of(self, candidate: Candidate) -> dict[str, float]:
        """The total of each resource."""
        amounts: dict[str, list[float]] = {r.name: [] for r in self.project.resources}
        for _, resource, amount in self.amounts(candidate):
            amounts[resource].append(amount)
        return {resource: fsum(parts) for resource, parts in amounts.items()}

    @property
    def trips_are_bound(self) -> bool:
        """Whether `trips_a_year` is only an upper bound."""
        votes = [junction.k for sheet in self.plant.sheets for junction in sheet.diagram.junctions]
        votes += (block.k for block in self.plant.assembly_blocks)
        return bool(self.tested) and max(votes, default=1) > 1

    def trips_a_year(self, design: FlatDesign) -> float | None:
        if not self.tested:
            return None
        times = self.plant.multiples(design)
        rates = (
            times[i] * model.trips(design[model.block.name]) for i, model in self.tested.items()
        )
        return self.project.year * fsum(rates)
