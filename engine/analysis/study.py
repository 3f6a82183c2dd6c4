"""One design of one project, ready for any analysis."""

from functools import cached_property

from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import BlockValues
from ninefold.engine.models.checks import checked_models, obstacles
from ninefold.engine.models.choices import complete, complete_pool_crews
from ninefold.engine.models.warnings import warnings_of
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.structure.bdd import Bdd
from ninefold.engine.structure.joint import NoExactModel
from ninefold.engine.structure.joint_value import JointValue
from ninefold.engine.structure.system import System


class Study:
    """Of the stored design. Raises ProjectError on bad input, NoExactModel, and Stopped.

    `design` is as in the file, and `choices` by path. `values` are the blocks' own, which combine
    through `bdd` only if there is no `joint` value.
    """

    def __init__(self, project: Project, control: Control) -> None:
        self.project, self.control = project, control
        self.models, warnings = checked_models(project, control, to_solve=False)
        self.design = complete(project)
        self.candidate = self.models.candidate(self.design, complete_pool_crews(project))
        self.choices = self.candidate.choices
        self.can_be_solved = not obstacles(self.models)
        if not self.can_be_solved:
            self.models.narrow_to(self.choices)
            if found := obstacles(self.models):
                raise NoExactModel(*found)
        self.system = System(self.models)
        self.joint: JointValue | None = None
        if self.models.is_joint:
            self.joint = self.system.joint_value(self.candidate)
            self.figures: Figures = self.system.joint_figures(self.joint)
        else:
            self.figures = self.system.independent_figures(self.candidate, self.values.losses)
        self.warnings = warnings + warnings_of(self.models, self.candidate)

    @cached_property
    def values(self) -> BlockValues:
        if self.joint is None:
            return self.models.values_of(self.choices)
        return self.joint.block_values()

    @cached_property
    def bdd(self) -> Bdd:
        return self.system.bdd(self.choices)
