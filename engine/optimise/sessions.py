"""Opens the session that suits a plant."""

from collections.abc import Iterator

from ninefold.engine.models.block_models import Candidate
from ninefold.engine.optimise.fronts.pareto import TooLarge
from ninefold.engine.optimise.joint.session import JointSession
from ninefold.engine.optimise.session import Session, TableSession
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import WEAKEST, Search
from ninefold.engine.optimise.tunable.session import TunableSession
from ninefold.engine.project.data import Project, Tunable
from ninefold.engine.project.goals import LeastTotalCost, goal_of
from ninefold.engine.project.problems import ProjectError, refusal
from ninefold.engine.structure.system import System


def open_session(project: Project, system: System) -> Session:
    has_copies = not all(sheet.is_plain_group for sheet in system.plant.sheets)
    if project.is_tunable:
        require_tunable(project, system)
    if system.models.is_joint:
        return JointSession(project, system)
    if has_copies:
        return _AssemblySession(project, system)
    return (TunableSession if project.is_tunable else TableSession)(project, system)


def require_tunable(project: Project, system: System) -> None:
    """Raises ProjectError if a p is to be tuned beside what the tuner does not know."""
    models = system.models
    tuned = [
        model
        for model in models.models
        if model.block.pin is None and any(isinstance(c.life, Tunable) for c in model.candidates)
    ]
    for what, is_present in (
        ("crew pools, proof tests or capacities", models.is_joint or project.crew_pools),
        ("backups", models.backup_of),
        ("copies of an assembly", not all(sheet.is_plain_group for sheet in system.plant.sheets)),
        ("the goal of least total cost", isinstance(goal_of(project), LeastTotalCost)),
    ):
        if tuned and is_present:
            cause = f"its p cannot be tuned in a project with {what}: give it a fixed p"
            raise ProjectError(tuned[0].fault("components", cause))


class _AssemblySession(TableSession):
    """Where an assembly has too many undominated designs to list, the joint search takes over."""

    _joint: JointSession | None = None

    def candidate(self) -> Candidate | None:
        if self._joint is not None and self._joint.best == self.best:
            return self._joint.candidate()
        return super().candidate()

    def steps(self, search: Search, settings: Settings) -> Iterator[None]:
        try:
            yield from super().steps(search, settings)
        except TooLarge:
            if self.question.aim == WEAKEST:
                cause = "an assembly has too many designs to list: narrow the ranges inside it"
                raise refusal("", None, "goal", cause) from None
            self._joint = joint = JointSession(self.question.project, self.system)
        else:
            return
        for _ in joint.steps(search, settings):
            self.best, self.bound = min(self.best, joint.best), max(self.bound, joint.bound)
            yield
