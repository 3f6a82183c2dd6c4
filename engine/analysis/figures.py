"""The figures of one design. Every view shows these, and none computes its own."""

from dataclasses import dataclass
from math import exp, expm1

from engine.arrays import Floats
from engine.blocks.value import BlockModels
from engine.diagram.circuit import Circuit
from engine.project.data import Design
from engine.project.design import use_of

# A smaller complement counts as 0.
LEAST_COMPLEMENT = 1e-300


@dataclass(frozen=True)
class Chance:
    """An availability or reliability, held as its loss, −ln(value), which is precise near 0 and 1."""

    loss: float

    @property
    def value(self) -> float:
        return exp(-self.loss)

    @property
    def complement(self) -> float:
        return 0.0 if self.loss < LEAST_COMPLEMENT else -expm1(-self.loss)


@dataclass(frozen=True)
class Figures:
    """`goal` is the weakest block's chance where that is the goal, and else the system's."""

    design: Design
    goal: Chance
    system: Chance
    blocks: dict[str, Chance]
    use: dict[str, float]


def figures_of(models: BlockModels, circuit: Circuit, design: Design, losses: Floats) -> Figures:
    """`design` is complete, and `losses` are its blocks'."""
    project = models.project
    system = Chance(circuit.loss(losses))
    goal = Chance(float(losses.max())) if project.goal.maximize == "weakest_block" else system
    blocks = dict(zip(design, map(Chance, losses.tolist()), strict=True))
    return Figures(design, goal, system, blocks, use_of(project, design))
