"""R(t) and A(t), from all units new."""

from collections.abc import Collection
from dataclasses import dataclass
from math import inf

import numpy as np

from ninefold.engine.analysis.block_survival import BlockSurvival
from ninefold.engine.analysis.first_failure import first_failure, first_failure_of_block
from ninefold.engine.analysis.mean_times import UNRESOLVED_LIFE
from ninefold.engine.analysis.study import SIMULATED, Study
from ninefold.engine.analysis.survival import Survival
from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.model import Model
from ninefold.engine.models.renewal import NotConverged
from ninefold.engine.models.repair_chain import MOST_STATES_IN_TIME, RepairChain
from ninefold.engine.models.time_grid import times_of_tests
from ninefold.engine.structure.joint_chain import NOT_WITH_CAPACITIES
from ninefold.engine.structure.joint_value import JointValue

_POINTS = 61
_MOST_TEETH, _POINTS_OF_ALL_TEETH, _BESIDE_A_TEST = 500, 1_200, 1e-6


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
    if study.estimate is not None:
        return SIMULATED
    if study.models.sized:
        return NOT_WITH_CAPACITIES
    chains = [_chain(study, model) for model in study.models.models]
    reason = next((chain for chain in chains if isinstance(chain, str)), None)
    return reason or [chain for chain in chains if isinstance(chain, RepairChain)]


def mission_losses(study: Study, times: Floats) -> Floats | str:
    """Under reliability: the system's −ln R(t), or why it is not known."""
    if study.models.sized:
        return NOT_WITH_CAPACITIES
    try:
        blocks = BlockSurvival(study)
        columns = blocks.losses(times)[blocks.kind_of].T
    except NotConverged:
        return UNRESOLVED_LIFE
    return np.array([study.bdd.loss(column.copy()) for column in columns])


def reliability_curves(
    study: Study, mttf: float | None, only: Collection[str] | None = None
) -> Curves | str:
    """Until the system has most likely failed, and at least to the end of the mission.

    `only` names the blocks whose curves are wanted, if not all are.
    """
    if study.estimate is not None:
        return SIMULATED
    names, mission = list(study.models.index_of), study.project.mission_time or 1.0
    if not study.project.is_mission:
        if isinstance(system := first_failure(study), str):
            return system
        if not mttf:
            return "the system never fails"
        times, own = np.linspace(0, 3 * mttf, _POINTS), {}
        for index, name in enumerate(names):
            if (only is None or name in only) and (found := first_failure_of_block(study, index)):
                own[name] = found.survival(times).tolist()
        return Curves(times.tolist(), system.survival(times).tolist(), own)
    if study.models.sized:
        return NOT_WITH_CAPACITIES
    times = np.linspace(0, min(max(2.5 * (mttf or mission), 1.2 * mission), 1e300), _POINTS)
    try:
        blocks = BlockSurvival(study)
    except NotConverged:
        return UNRESOLVED_LIFE
    curves = blocks.at(np.maximum(times, times[1] * 1e-200))
    whole = Survival(study.bdd, blocks.kind_of, study.control).of(curves)
    own = dict(zip(names, curves[blocks.kind_of].tolist(), strict=True))
    return Curves(times.tolist(), whole.tolist(), own)


def unavailability_curves(study: Study) -> Curves | str:
    if study.project.is_mission:
        return "it is computed under availability only"
    if study.models.tested and study.joint is not None:
        return sawtooth(study.joint)
    if isinstance(chains := _chains(study), str):
        return chains
    settling = max((6 + 3 * chain.redundancy / chain.crews) / chain.repair_rate for chain in chains)
    return unavailability_at(study, np.linspace(0, settling if settling < inf else 1.0, _POINTS))


def unavailability_at(study: Study, times: Floats) -> Curves | str:
    """Of a plant of birth–death chains."""
    if isinstance(chains := _chains(study), str):
        return chains
    known = {chain: chain.unavailability(times, study.control) for chain in set(chains)}
    complements = np.array([known[chain] for chain in chains])
    losses = -np.log1p(-np.minimum(complements, 1 - 1e-16))
    system = [float(-np.expm1(-study.bdd.loss(column.copy()))) for column in losses.T]
    own = dict(zip(study.models.index_of, complements.tolist(), strict=True))
    return Curves(times.tolist(), system, own)


def sawtooth(joint: JointValue) -> Curves:
    """From one overhaul to the next; or with very many tests, over the first of them."""
    models, design = joint.models, joint.candidate.choices
    schedules = [model.schedule(design[model.block.name]) for model in models.tested.values()]
    edges = times_of_tests(models.project, schedules)[: _MOST_TEETH + 1]
    # Closer together just after a test, where a log scale shows most, and never at a test itself.
    points = min(max(_POINTS_OF_ALL_TEETH // len(edges), 4), _POINTS)
    shares = np.linspace(0.0, 1.0, points).clip(_BESIDE_A_TEST**0.5) ** 2 * (1 - _BESIDE_A_TEST)
    times = (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel()
    own = {
        model.block.name: (-np.expm1(-model.losses_at(design[model.block.name], times))).tolist()
        for model in models.tested.values()
    }
    return Curves(times.tolist(), (-np.expm1(-joint.losses_at(times))).tolist(), own)
