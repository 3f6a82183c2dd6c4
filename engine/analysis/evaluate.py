"""Evaluating a project's stored design."""

from dataclasses import dataclass

from ninefold.engine.analysis.mean_times import (
    MeanTimes,
    mean_time_to_failure,
    mean_up_and_down_times,
)
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control
from ninefold.engine.project.data import Project
from ninefold.engine.project.design import shortcomings
from ninefold.engine.project.figures import Figures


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
        elif project.is_mission:
            times = mean_time_to_failure(study)
        else:
            times = mean_up_and_down_times(study)
        return Evaluation(study, times, warnings, control.seconds())
