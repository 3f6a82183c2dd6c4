"""One design of one project, ready for any analysis."""

from functools import cached_property

from ninefold.engine.analysis.simulated import simulated
from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import BlockValues
from ninefold.engine.models.checks import checked_models, obstacles
from ninefold.engine.models.choices import complete, complete_pool_crews
from ninefold.engine.models.warnings import warnings_of, with_assumptions
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import NoExactModel
from ninefold.engine.simulation.estimate import Estimate
from ninefold.engine.structure.bdd import Bdd
from ninefold.engine.structure.joint_value import JointValue
from ninefold.engine.structure.system import System

SIMULATED = "the design has no exact model"


class Study:
    """Of the stored design. Raises ProjectError on bad input, and Stopped.

    `design` is as in the file, and `choices` by path. `values` are the blocks' own, which combine
    through `bdd` only if there is no `joint` value. A design with no exact model has an `estimate`
    and its `figures`, and none of those; unless it is `exact_only`, which raises NoExactModel.
    """

    def __init__(self, project: Project, control: Control, *, exact_only: bool = False) -> None:
        self.project, self.control = project, control
        self.models, warnings = checked_models(project, control, to_solve=False)
        self.design = complete(project, self.models.models)
        self.candidate = self.models.candidate(self.design, complete_pool_crews(project))
        self.choices = self.candidate.choices
        self.can_be_solved = not obstacles(self.models)
        self.joint: JointValue | None = None
        self.estimate: Estimate | None = None
        try:
            figures = self._exact_figures()
        except NoExactModel as reasons:
            self.can_be_solved = False
            if exact_only:
                raise
            self.estimate, figures, remarks = simulated(self.models, self.candidate, reasons)
            warnings += remarks
        self.figures: Figures = with_assumptions(figures, self.models, self.candidate)
        self.warnings = warnings + warnings_of(self.models, self.candidate)

    def _exact_figures(self) -> Figures:
        if not self.can_be_solved:
            self.models.narrow_to(self.choices)
            if found := obstacles(self.models):
                raise NoExactModel(*found)
        self.system = System(self.models)
        if not self.models.is_joint:
            return self.system.independent_figures(self.candidate, self.values.losses)
        self.joint = self.system.joint_value(self.candidate)
        return self.system.joint_figures(self.joint)

    @cached_property
    def values(self) -> BlockValues:
        if self.joint is None:
            return self.models.values_of(self.choices)
        return self.joint.block_values()

    @cached_property
    def bdd(self) -> Bdd:
        return self.system.bdd(self.choices)
