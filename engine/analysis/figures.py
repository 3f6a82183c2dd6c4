"""Putting a design's figures together."""

from engine.analysis.chance import Chance, Figures
from engine.arrays import Floats
from engine.blocks.value import BlockModels
from engine.diagram.circuit import Circuit
from engine.project.data import Design


def figures_of(models: BlockModels, circuit: Circuit, design: Design, losses: Floats) -> Figures:
    """`design` is complete, and `losses` are its blocks'."""
    project = models.project
    system = Chance(circuit.loss(losses))
    goal = Chance(float(losses.max())) if project.goal.maximize == "weakest_block" else system
    blocks = dict(zip(design, map(Chance, losses.tolist()), strict=True))
    return Figures(design, goal, system, blocks, models.use_of(design))
