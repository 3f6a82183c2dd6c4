"""One design of one project, ready for any analysis."""

from ninefold.engine.core.control import Control
from ninefold.engine.models.checks import require_sound
from ninefold.engine.models.choices import complete
from ninefold.engine.models.value import BlockModels
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.structure.compiler import compile_diagram
from ninefold.engine.structure.figures import figures_of


class Study:
    """Of the stored design. Raises ProjectError on bad input, and Stopped."""

    def __init__(self, project: Project, control: Control) -> None:
        self.project, self.control = project, control
        self.warnings = require_sound(project, to_solve=False)
        self.design = complete(project)
        self.models = BlockModels(project, control)
        self.bdd = compile_diagram(project, control)
        self.values = self.models.values_of(self.design.values())
        self.figures: Figures = figures_of(self.models, self.bdd, self.design, self.values.losses)
