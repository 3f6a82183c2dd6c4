"""How much each block matters to the system. A block in an assembly counts in all its copies."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ninefold.engine.analysis.failure_shares import shares_of_failures
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD, Chance
from ninefold.engine.project.plant import Sheet
from ninefold.engine.structure.distribution import Distribution
from ninefold.engine.structure.joint_value import BATCH_CELLS, MOST_LANES, JointValue

# Below this share of the system's complement, a difference has lost too many digits.
_CANCELLED = 1e-4


@dataclass(frozen=True)
class Importance:
    """With Q the system's complement and q the block's. The ratios are None where Q is 0.

    In a pool, a block that is perfect or failed keeps the crews as busy as ever. With capacities,
    a perfect block has all its units good.
    """

    birnbaum: float  # ∂Q/∂q; in a joint plant, Q with the block failed less Q with it perfect
    criticality: float | None  # The share of Q that goes if the block is perfect
    risk_achievement_worth: float | None  # Q with the block failed, over Q
    risk_reduction_worth: float | None  # Q, over Q with the block perfect
    share_of_failures: float | None = None  # Of the system's failures, those that it sets off


def importances(study: Study) -> dict[str, Importance]:
    """By path, in the order of the figures' blocks. A simulated design has none."""
    if study.estimate is not None:
        return {}
    plant, system = study.models.plant, study.figures.system.complement
    parts = [[leaf] for leaf in range(len(plant.blocks))]
    parts += ([*sheet.leaves()] for sheet in plant.sheets[1:])
    effects = _joint_effects(study.joint, parts) if study.joint else _effects(study, parts)
    shares, found = shares_of_failures(study), {}
    for name, leaves, (slope, gain, perfect, failed) in zip(
        study.figures.blocks, parts, effects, strict=True
    ):
        if system == 0:
            found[name] = Importance(slope, None, None, None)
            continue
        share = None if shares is None else float(shares[leaves].sum())
        worth = system / perfect if perfect else inf
        found[name] = Importance(slope, min(gain / system, 1.0), failed / system, worth, share)
    return found


# Birnbaum's measure, what Q loses if the block is perfect, Q then, and Q with the block failed.
_Effect = tuple[float, float, float, float]


def _effects(study: Study, parts: list[list[int]]) -> list[_Effect]:
    plant, losses, system = study.models.plant, study.values.losses, study.figures.system.complement
    slopes = study.system.structure.slopes(losses, study.choices)
    members: list[int | Sheet] = [*range(len(plant.blocks)), *plant.sheets[1:]]
    in_copies: set[int | Sheet] = set()
    for sheet in plant.sheets[1:]:
        if sheet in in_copies or study.choices[sheet.path].n > 1:
            in_copies.update(sheet.members)

    def with_loss(leaves: list[int], loss: float) -> float:
        study.control.check()
        changed = losses.copy()
        changed[leaves] = loss
        return Chance(study.bdd.loss(changed)).complement

    found = []
    for member, leaves, chance in zip(members, parts, study.figures.blocks.values(), strict=True):
        slope = slopes[member]
        if member in in_copies:
            perfect = with_loss(leaves, 0.0)
            found.append((slope, max(system - perfect, 0.0), perfect, with_loss(leaves, DEAD)))
            continue
        gain = slope * chance.complement
        if (perfect := system - gain) < _CANCELLED * system:
            perfect = with_loss(leaves, 0.0)
        found.append((slope, gain, perfect, system + slope * chance.value))
    return found


def _joint_effects(joint: JointValue, parts: list[list[int]]) -> list[_Effect]:
    system, found = joint.value.complement, []
    batch = min(max(BATCH_CELLS // joint.most_cells, 1), MOST_LANES)
    for first in range(0, len(parts), batch):
        some, blocks = parts[first : first + batch], list(joint.blocks)
        for leaf in {leaf for leaves in some for leaf in leaves}:
            lanes = np.array([leaf in leaves for leaves in some])
            blocks[leaf] = _perfect_and_failed(blocks[leaf], lanes)
        complements = -np.expm1(-joint.losses_of(joint.system_with(blocks)))
        for perfect, failed in np.broadcast_to(complements, 2 * len(some)).reshape(-1, 2).tolist():
            found.append((max(failed - perfect, 0.0), max(system - perfect, 0.0), perfect, failed))
    return found


def _perfect_and_failed(block: Distribution, is_changed: np.ndarray) -> Distribution:
    """Two lanes for each entry of `is_changed`. The least flow of any block is none."""
    weights: Floats = np.repeat(block.weights, 2 * len(is_changed), axis=0)
    perfect, total = 2 * np.flatnonzero(is_changed), block.weights[0].sum(axis=0)
    weights[perfect], weights[perfect + 1] = 0.0, 0.0
    weights[perfect, -1], weights[perfect + 1, 0] = total, total
    return block.with_weights(block.flows, weights)
