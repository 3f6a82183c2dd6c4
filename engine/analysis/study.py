"""One design of one project, ready for any analysis."""

from engine.analysis.chance import Figures
from engine.analysis.figures import figures_of
from engine.blocks.value import BlockModels
from engine.control import Control
from engine.diagram.compiler import compile_diagram
from engine.project.checks import require_sound
from engine.project.data import Project
from engine.project.design import complete


class Study:
    """Of the stored design. Raises ProjectError on bad input, and Stopped."""

    def __init__(self, project: Project, control: Control) -> None:
        self.project, self.control = project, control
        self.warnings = require_sound(project, to_solve=False)
        self.design = complete(project)
        self.models = BlockModels(project, control)
        self.circuit = compile_diagram(project, control)
        self.values = self.models.values_of(self.design.values())
        self.figures: Figures = figures_of(
            self.models, self.circuit, self.design, self.values.losses
        )
