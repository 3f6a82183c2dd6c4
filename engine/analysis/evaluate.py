"""Evaluating a project's stored design."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.analysis.chance import Figures
from engine.analysis.mean_times import MeanTimes, mean_time_to_failure, mean_up_and_down_times
from engine.analysis.study import Study
from engine.control import Control
from engine.project.data import Project
from engine.project.design import fits, target_loss
from engine.text import amount_text, decimal_text


@dataclass(frozen=True)
class Evaluation:
    study: Study
    mean_times: MeanTimes
    warnings: tuple[str, ...]
    seconds: float

    @property
    def figures(self) -> Figures:
        return self.study.figures


def evaluate(
    project: Project, control: Control | None = None, *, with_mean_times: bool = True
) -> Evaluation:
    """Raises ProjectError on bad input, and Stopped if `control` is stopped."""
    control = control or Control()
    with control.running():
        study = Study(project, control)
        warnings = study.warnings + tuple(shortcomings(project, study.figures))
        if not with_mean_times:
            times = MeanTimes({}, {})
        elif project.measure == "availability":
            times = mean_up_and_down_times(study.models, study.circuit, study.values)
        else:
            times = mean_time_to_failure(study.models, study.circuit, study.design)
        return Evaluation(study, times, warnings, control.seconds())


def shortcomings(project: Project, figures: Figures) -> Iterator[str]:
    for resource in project.resources:
        if resource.limit is not None and not fits(
            use := figures.use[resource.name], resource.limit
        ):
            amounts = f"{amount_text(use)}, above its limit of {amount_text(resource.limit)}"
            yield f'resource "{resource.name}": the design uses {amounts}'
    if (target := project.goal.target) is not None and figures.system.loss > target_loss(target):
        yield f"goal: the design misses the target of {decimal_text(target)}"
