"""Putting a design's figures together."""

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import Chance
from ninefold.engine.models.value import BlockModels
from ninefold.engine.project.data import Design
from ninefold.engine.project.figures import Figures
from ninefold.engine.structure.bdd import Bdd


def figures_of(models: BlockModels, bdd: Bdd, design: Design, losses: Floats) -> Figures:
    """`design` is complete, and `losses` are its blocks'."""
    project = models.project
    system = Chance(bdd.loss(losses))
    goal = Chance(float(losses.max())) if project.goal.maximize == "weakest_block" else system
    blocks = dict(zip(design, map(Chance, losses.tolist()), strict=True))
    return Figures(design, goal, system, blocks, models.use_of(design))
