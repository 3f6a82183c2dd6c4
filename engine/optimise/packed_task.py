"""A task as plain arrays, for the kernels that work on any BDD."""

from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints, SmallInts
from ninefold.engine.core.kernel import kernel
from ninefold.engine.optimise.task import Task
from ninefold.engine.structure.bdd import ALWAYS, DOWN, FIRST_BLOCK, UP, loss_from, propagate


class PackedTask(NamedTuple):
    gates: SmallInts
    root: int
    start: Ints
    groups: Ints
    loss: Floats
    chances: Floats  # Each row's value and complement.
    use: Floats
    limits: Floats  # All finite.
    aim: int
    minimized: int
    target: float
    price: float


def packed(task: Task) -> PackedTask:
    options = task.options
    most = np.maximum.reduceat(options.use, options.start[:-1]).sum(axis=0)
    return PackedTask(
        task.bdd.gates,
        task.bdd.root,
        options.start,
        options.groups(),
        options.loss,
        options.chances(),
        options.use,
        np.minimum(task.limits, most * (1 + 1e-9) + 1e-200),
        task.aim,
        task.minimized,
        float(task.target),
        float(task.price),
    )


@kernel
def new_chances(model: PackedTask) -> Floats:
    """Room for the chances of every signal."""
    return np.empty((ALWAYS + len(model.start) + len(model.gates), 2))


@kernel
def design_loss(model: PackedTask, design: Ints, chances: Floats) -> float:
    """The system's loss with these rows. Leaves every signal's chances in `chances`."""
    for group in range(len(design)):
        chances[FIRST_BLOCK + group, UP] = model.chances[design[group], UP]
        chances[FIRST_BLOCK + group, DOWN] = model.chances[design[group], DOWN]
    propagate(model.gates, chances)
    return loss_from(chances[model.root, UP], chances[model.root, DOWN])


@kernel
def drop_in_value(chances: Floats, before: int, after: int) -> float:
    """How much lower row `after`'s value is, from whichever chances are the more precise."""
    if chances[before, DOWN] < 0.5:
        return float(chances[after, DOWN] - chances[before, DOWN])
    return float(chances[before, UP] - chances[after, UP])
