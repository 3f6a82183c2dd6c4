"""The one place that says which model a block has."""

from ninefold.engine.models.backup import ColdBackup, RepairedBackup
from ninefold.engine.models.mission import Mission
from ninefold.engine.models.model import Context, Model
from ninefold.engine.models.pool import Pooled
from ninefold.engine.models.proof_tested import ProofTested
from ninefold.engine.models.repairable import Repairable
from ninefold.engine.models.standby import Standby
from ninefold.engine.project.data import Block, Component, Project


def _kind(project: Project, block: Block, candidates: list[Component]) -> type[Model]:
    if block.test_intervals:
        return ProofTested
    if project.is_mission:
        return Mission if block.backs_up is None else ColdBackup
    if block.backs_up is not None:
        return RepairedBackup
    if block.pool is not None:
        return Pooled
    if block.spares is not None:
        return Standby
    if block.may_wait:
        takes_time = block.switch is not None and block.switch.time > 0
        if takes_time or any(component.start_failure for component in candidates):
            return Standby
    return Repairable


def model_of(context: Context, block: Block) -> Model:
    """Of a block of units whose names are checked."""
    candidates = [context.catalogue[name] for name in block.components]
    return _kind(context.project, block, candidates)(context, block, candidates)
