"""A front as callers get it."""

from dataclasses import dataclass

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import Chance
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.data import Choice, Design, Status


@dataclass(frozen=True)
class Front:
    """A row for each point, from the best value to the worst.

    `objectives` are the loss, then the uses. Each true point is within `epsilon` of one of these;
    it is None where nothing is guaranteed. `picks` index `choices` and `amounts`.
    """

    status: Status
    objectives: Floats
    epsilon: float | None
    seconds: float
    message: str
    settings: Settings
    blocks: list[str]
    resources: list[str]
    picks: Ints
    choices: list[Choice]
    amounts: Floats

    def __len__(self) -> int:
        return len(self.objectives)

    def chance(self, point: int) -> Chance:
        return Chance(float(self.objectives[point, 0]))

    def design(self, point: int) -> Design:
        return {
            b: self.choices[i] for b, i in zip(self.blocks, self.picks[point].tolist(), strict=True)
        }

    def use(self, point: int) -> dict[str, float]:
        return dict(
            zip(self.resources, self.amounts[self.picks[point]].sum(axis=0).tolist(), strict=True)
        )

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
