"""R(t) and A(t), from all units new."""

from collections import Counter
from dataclasses import dataclass
from math import inf

import numpy as np

from ninefold.engine.analysis.block_survival import BlockSurvival
from ninefold.engine.analysis.mean_times import NOT_WITH_CAPACITIES, UNRESOLVED_LIFE
from ninefold.engine.analysis.study import Study
from ninefold.engine.analysis.survival import Survival
from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.model import Curve, Model
from ninefold.engine.models.renewal import NotConverged
from ninefold.engine.models.repair_chain import MOST_STATES_IN_TIME, RepairChain
from ninefold.engine.structure.bdd import FIRST_BLOCK

_POINTS = 61
_NOT_IN_SERIES = "under repair, the time to the first failure has an exact model only in series"


@dataclass(frozen=True)
class Curves:
    """Values of R(t), or complements of A(t), at `times`."""

    times: list[float]
    system: list[float]
    blocks: dict[str, list[float]]


def _chain(study: Study, model: Model) -> RepairChain | str:
    name = model.block.name
    if isinstance(chain := model.chain(study.choices[name]), str):
        return f'it is not computed for block "{name}": {chain}'
    if len(chain.failures) >= MOST_STATES_IN_TIME:
        return f'block "{name}" has more than the limit of {MOST_STATES_IN_TIME} states'
    return chain


def _chains(study: Study) -> list[RepairChain] | str:
    if study.models.sized:
        return NOT_WITH_CAPACITIES
    chains = [_chain(study, model) for model in study.models.models]
    reason = next((chain for chain in chains if isinstance(chain, str)), None)
    return reason or [chain for chain in chains if isinstance(chain, RepairChain)]


def repaired_survival(study: Study) -> Curve | str:
    """Under availability: the chance of no failure of the system so far, or why it is not known."""
    factors = study.bdd.factors()
    if not FIRST_BLOCK <= min(factors) <= max(factors) < study.bdd.first_gate:
        return _NOT_IN_SERIES
    if isinstance(chains := _chains(study), str):
        return chains
    kinds = Counter(chains[factor - FIRST_BLOCK] for factor in factors)

    def survival(times: Floats) -> Floats:
        alive = np.ones(len(times))
        for chain, count in kinds.items():
            matters = alive > 0
            alive[matters] *= chain.survival(times[matters], study.control) ** count
        return alive

    return survival


def reliability_curves(study: Study, mttf: float | None) -> Curves | str:
    """Until the system has most likely failed, and at least to the end of the mission."""
    names, mission = list(study.models.index_of), study.project.mission_time or 1.0
    if not study.project.is_mission:
        if isinstance(survival := repaired_survival(study), str):
            return survival
        if not mttf:
            return "the system never fails"
        times = np.linspace(0, 3 * mttf, _POINTS)
        chains = zip(names, _chains(study), strict=True)
        own = {
            name: c.survival(times, study.control).tolist()
            for name, c in chains
            if isinstance(c, RepairChain)
        }
        return Curves(times.tolist(), survival(times).tolist(), own)
    if study.models.sized:
        return NOT_WITH_CAPACITIES
    times = np.linspace(0, min(max(2.5 * (mttf or mission), 1.2 * mission), 1e300), _POINTS)
    try:
        blocks = BlockSurvival(study)
    except NotConverged:
        return UNRESOLVED_LIFE
    curves = blocks.at(np.maximum(times, times[1] * 1e-200))
    system = Survival(study.bdd, blocks.kind_of, study.control).of(curves)
    return Curves(
        times.tolist(),
        system.tolist(),
        dict(zip(names, curves[blocks.kind_of].tolist(), strict=True)),
    )


def unavailability_curves(study: Study) -> Curves | str:
    if study.project.is_mission:
        return "it is computed under availability only"
    if isinstance(chains := _chains(study), str):
        return chains
    settling = max((6 + 3 * chain.redundancy / chain.crews) / chain.repair_rate for chain in chains)
    times = np.linspace(0, settling if settling < inf else 1.0, _POINTS)
    known = {chain: chain.unavailability(times, study.control) for chain in set(chains)}
    complements = np.array([known[chain] for chain in chains])
    losses = -np.log1p(-np.minimum(complements, 1 - 1e-16))
    system = [-np.expm1(-study.bdd.loss(column.copy())) for column in losses.T]
    return Curves(
        times.tolist(),
        [*map(float, system)],
        dict(zip(study.models.index_of, complements.tolist(), strict=True)),
    )
