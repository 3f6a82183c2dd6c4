"""How much each block matters to the system."""

from dataclasses import dataclass
from math import inf

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.chance import Chance

# Below this share of the system's complement, a difference has lost too many digits.
_CANCELLED = 1e-4


@dataclass(frozen=True)
class Importance:
    """With Q the system's complement and q the block's. The ratios are None where Q is 0."""

    birnbaum: float  # ∂Q/∂q
    criticality: float | None  # Birnbaum · q/Q
    risk_achievement_worth: float | None  # Q with the block failed, over Q
    risk_reduction_worth: float | None  # Q, over Q with the block perfect
    share_of_failures: float | None = None  # Of the system's failures, those that it sets off


def importances(study: Study) -> dict[str, Importance]:
    losses, system = study.values.losses, study.figures.system.complement
    slopes = study.bdd.importances(losses)[1].tolist()
    found = {}
    for index, (name, chance) in enumerate(study.figures.blocks.items()):
        slope = slopes[index]
        if system == 0:
            found[name] = Importance(slope, None, None, None)
            continue
        if (perfect := system - slope * chance.complement) < _CANCELLED * system:
            changed = losses.copy()
            changed[index] = 0.0
            perfect = Chance(study.bdd.loss(changed)).complement
        found[name] = Importance(
            slope,
            min(slope * chance.complement / system, 1.0),
            1 + slope * chance.value / system,
            system / perfect if perfect else inf,
        )
    return found
