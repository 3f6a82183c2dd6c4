"""Evaluating a project's stored design."""

from dataclasses import dataclass

from engine.analysis.chance import Figures
from engine.analysis.figures import figures_of
from engine.analysis.mean_times import MeanTimes, mean_time_to_failure, mean_up_and_down_times
from engine.blocks.value import BlockModels
from engine.control import Control
from engine.diagram.compiler import compile_diagram
from engine.project.checks import require_sound
from engine.project.data import Project
from engine.project.design import complete


@dataclass(frozen=True)
class Evaluation:
    figures: Figures
    mean_times: MeanTimes
    warnings: tuple[str, ...]
    seconds: float


def evaluate(
    project: Project, control: Control | None = None, *, with_mean_times: bool = True
) -> Evaluation:
    """Raises ProjectError on bad input, and Stopped if `control` is stopped."""
    control = control or Control()
    with control.running():
        warnings = require_sound(project, to_solve=False)
        design = complete(project)
        models = BlockModels(project)
        circuit = compile_diagram(project, control)
        values = models.values_of(design.values())
        figures = figures_of(models, circuit, design, values.losses)
        if not with_mean_times:
            times = MeanTimes({}, {})
        elif project.measure == "availability":
            times = mean_up_and_down_times(models, circuit, values)
        else:
            times = mean_time_to_failure(models, circuit, design, control)
        return Evaluation(figures, times, warnings, control.seconds())
