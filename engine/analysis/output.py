"""What a plant with capacities puts out, what it falls short by, and which block holds it back."""

from dataclasses import dataclass

import numpy as np

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Floats
from ninefold.engine.structure.joint import Demands
from ninefold.engine.structure.joint_value import BATCH_CELLS, MOST_LANES, JointValue


@dataclass(frozen=True)
class Shortfall:
    """The time that the demand is not met, and the demand that is not served times that time."""

    loss_of_load_a_year: float
    unserved_a_year: float


def shortfall_of(study: Study) -> Shortfall | None:
    project, met, served = study.project, study.figures.met, study.figures.served
    if met is None or served is None or project.is_mission:
        return None
    mean = Demands(project.demand).mean
    return Shortfall(project.year * met.complement, project.year * mean * served.complement)


def output_distribution(joint: JointValue) -> tuple[Floats, Floats]:
    """Each flow that can occur, up to the highest demand, and its chance."""
    chances = joint.mean_chances(joint.system)[0]
    return joint.system.flows[chances > 0], chances[chances > 0]


def shares_of_lost_production(joint: JointValue) -> dict[str, float]:
    """For each block of units, the share that would go if it never failed and set no limit."""
    algebra, lost, found = joint.algebra, joint.served.complement, {}
    batch = min(max(BATCH_CELLS // joint.most_cells, 1), MOST_LANES)
    for first in range(0, len(joint.blocks) if lost else 0, batch):
        leaves, blocks = range(first, min(first + batch, len(joint.blocks))), list(joint.blocks)
        for leaf in leaves:
            both = algebra.stacked([blocks[leaf], algebra.parallel(blocks[leaf], algebra.always)])
            blocks[leaf] = both.lanes((np.array(leaves) == leaf).astype(np.int64))
        left = -np.expm1(-joint.losses_of(joint.system_with(blocks), served=True))
        for leaf, rest in zip(leaves, np.broadcast_to(left, len(leaves)).tolist(), strict=True):
            found[joint.models.blocks[leaf].name] = max(1 - rest / lost, 0.0)
    return found
