"""A front as callers get it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import Chance
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.data import Choice, Design, Status

if TYPE_CHECKING:
    from ninefold.engine.models.block_models import BlockModels, Candidate


@dataclass(frozen=True)
class Designs:
    """Many designs that share choices. `picks` has a row for each, of indices into `choices`."""

    blocks: list[str]
    resources: list[str]
    choices: list[Choice]
    picks: Ints
    uses: Floats
    pool_crews: list[dict[str, int]]

    @staticmethod
    def of(models: "BlockModels", candidates: "list[Candidate]") -> "Designs":
        blocks = [block.name for block in models.project.physical_blocks]
        resources = [resource.name for resource in models.project.resources]
        choices = [c for each in candidates for c in models.plant.nested(each.choices).values()]
        picks = np.arange(len(choices)).reshape(len(candidates), len(blocks))
        uses = np.array([[*models.use_of(each).values()] for each in candidates])
        return Designs(blocks, resources, choices, picks, uses, [c.pool_crews for c in candidates])

    @staticmethod
    def of_blocks(
        models: "BlockModels", owners: list[int], choices: list[Choice], picks: Ints
    ) -> "Designs":
        """Quicker, for a plant of blocks alone. `owners` are the blocks of the choices."""
        resources = [resource.name for resource in models.project.resources]
        amounts = np.zeros((len(choices), len(resources)))
        for totals, owner, choice in zip(amounts, owners, choices, strict=True):
            for resource, amount in models.models[owner].amounts(choice):
                totals[resources.index(resource)] += amount
        uses = np.array([amounts[own].sum(axis=0) for own in picks])
        return Designs([*models.index_of], resources, choices, picks, uses, [{}] * len(picks))


@dataclass(frozen=True)
class Front:
    """A row for each point, from the best value to the worst.

    `objectives` are the loss, then the uses. Each true point is within `epsilon` of one of these;
    it is None where nothing is guaranteed.
    """

    status: Status
    objectives: Floats
    epsilon: float | None
    seconds: float
    message: str
    settings: Settings
    designs: Designs

    def __len__(self) -> int:
        return len(self.objectives)

    def chance(self, point: int) -> Chance:
        return Chance(float(self.objectives[point, 0]))

    def design(self, point: int) -> Design:
        blocks, choices, picks = self.designs.blocks, self.designs.choices, self.designs.picks
        return {name: choices[i] for name, i in zip(blocks, picks[point].tolist(), strict=True)}

    def pool_crews(self, point: int) -> dict[str, int]:
        return self.designs.pool_crews[point]

    def use(self, point: int) -> dict[str, float]:
        return dict(zip(self.designs.resources, self.designs.uses[point].tolist(), strict=True))

    def knee(self) -> int:
        """The point nearest the ideal, with value in nines and each axis scaled by its range."""
        places = self.objectives.copy()
        places[:, 0] = np.log(np.maximum(-np.expm1(-places[:, 0]), 1e-300))
        spans = np.ptp(places, axis=0)
        return int(
            (((places - places.min(axis=0)) / np.where(spans, spans, 1)) ** 2).sum(axis=1).argmin()
        )


def with_complements(objectives: Floats) -> Floats:
    """In place of the losses."""
    return np.column_stack([-np.expm1(-objectives[:, 0]), objectives[:, 1:]])
