"""Evaluating a project's stored design."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.analysis.chance import Figures
from engine.analysis.figures import figures_of
from engine.analysis.mean_times import MeanTimes, mean_time_to_failure, mean_up_and_down_times
from engine.blocks.value import BlockModels
from engine.control import Control
from engine.diagram.compiler import compile_diagram
from engine.project.checks import require_sound
from engine.project.data import Project
from engine.project.design import complete, fits, target_loss
from engine.text import amount_text, decimal_text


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
        models = BlockModels(project, control)
        circuit = compile_diagram(project, control)
        values = models.values_of(design.values())
        figures = figures_of(models, circuit, design, values.losses)
        warnings += tuple(_shortcomings(project, figures))
        if not with_mean_times:
            times = MeanTimes({}, {})
        elif project.measure == "availability":
            times = mean_up_and_down_times(models, circuit, values)
        else:
            times = mean_time_to_failure(models, circuit, design)
        return Evaluation(figures, times, warnings, control.seconds())


def _shortcomings(project: Project, figures: Figures) -> Iterator[str]:
    for resource in project.resources:
        if resource.limit is not None and not fits(
            use := figures.use[resource.name], resource.limit
        ):
            amounts = f"{amount_text(use)}, above its limit of {amount_text(resource.limit)}"
            yield f'resource "{resource.name}": the design uses {amounts}'
    if (target := project.goal.target) is not None and figures.system.loss > target_loss(target):
        yield f"goal: the design misses the target of {decimal_text(target)}"
