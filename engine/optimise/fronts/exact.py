"""The true front if it fits, and else one with a guarantee."""

from collections.abc import Iterator
from contextlib import suppress

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.fronts.epsilon_constraint import Points, SystemWalk
from ninefold.engine.optimise.fronts.levels import Levels
from ninefold.engine.optimise.fronts.merging import Work, system_front
from ninefold.engine.optimise.fronts.pareto import Found, TooLarge
from ninefold.engine.optimise.settings import Settings
from ninefold.engine.optimise.task import WEAKEST, Task

_WORK = 3e7
# Rough passes first, so that a stop leaves a whole front with some guarantee.
_EPSILONS = (0.2, 0.05, 0.01)
# After those, this long is spent on a walk along the true front, which suits a small mesh.
_SECONDS_FOR_TRUTH = 2.0
_REPORT_SECONDS = 0.3


def search(task: Task, uses: int, settings: Settings, control: Control) -> Iterator[Found]:
    levels = Levels(task, uses, control)
    with suppress(TooLarge):
        if task.aim == WEAKEST:
            yield from levels.exact(Work(_WORK))
        else:
            yield system_front(task, uses, Work(_WORK), control)
        return
    system, proven, reported = SystemWalk(task, uses, control), None, 0.0
    points = Points(task, uses) if task.aim == WEAKEST else system.points
    with suppress(TooLarge):
        for epsilon in _EPSILONS[: 2 if settings.is_brief else None]:
            slack = 1 + epsilon * 0.999
            for _ in levels.cover(points, slack) if task.aim == WEAKEST else system.cover(slack):
                if control.seconds() > reported + _REPORT_SECONDS:
                    yield points.found(proven)
                    reported = control.seconds()
            yield points.found(proven := epsilon)
        deadline = control.seconds() + _SECONDS_FOR_TRUTH
        is_small = task.aim != WEAKEST and len(task.options) <= 30 and not settings.is_brief
        if is_small and all(control.seconds() < deadline for _ in system.cover(1.0)):
            yield points.found(0.0)
