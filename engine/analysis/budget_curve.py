"""The best value for each budget: a staircase, found by solving with one limit after another.

The best design within a limit is also the best for every limit down to its own use. So each solve
settles a stretch of the curve, and the next is put into the widest stretch that is still open.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from msgspec.structs import replace

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.settings import PROVEN_GAP, Result, Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import TOLERANCE, Goal, Project
from ninefold.engine.project.figures import Figures

# The curve reaches from and to these shares of today's budget.
LEAST_SHARE, MOST_SHARE = 0.6, 1.5
# A limit this share of a design's use shuts that design out, in spite of the limit's tolerance.
_JUST_BELOW = 1 - 100 * TOLERANCE
# An open stretch wider than this share of the curve is halved; a narrower one is walked down.
_WIDE = 1 / 16
_SECONDS_A_SOLVE = 2.0


@dataclass(frozen=True)
class Step:
    """The best design found for any budget from its `use` up to the next step's."""

    use: float
    figures: Figures
    result: Result

    @property
    def is_proven(self) -> bool:
        return self.result.status == "optimal"


@dataclass(frozen=True)
class BudgetCurve:
    """From the cheapest step up. It `is_complete` if no stretch up to `highest` is left open,
    and `is_proven` if besides that every solve ended with a proof.
    """

    resource: str
    highest: float
    steps: list[Step]
    is_complete: bool = False
    is_proven: bool = False


def with_limit(project: Project, resource: str, limit: float | None) -> Project:
    resources = (replace(r, limit=limit) if r.name == resource else r for r in project.resources)
    return replace(project, resources=tuple(resources))


def budget_curve(
    project: Project,
    resource: str,
    budget: float,
    control: Control,
    seconds: float = inf,
    on_progress: Callable[[BudgetCurve], None] | None = None,
) -> BudgetCurve:
    """Around `budget`, with the other limits as they are. Stopped or out of time, it has gaps.

    Raises ProjectError on bad input.
    """
    if project.goal.maximize is None:
        project = replace(project, goal=Goal(maximize="system"))
    lowest, highest = LEAST_SHARE * budget, MOST_SHARE * budget
    settings = Settings(time_limit=min(seconds, _SECONDS_A_SOLVE), is_brief=True)
    found: list[Step] = []
    settled: list[tuple[float, float]] = []
    limits, began, is_proven = [budget, highest, lowest], control.seconds(), True
    while limits and not control.stopped and control.seconds() - began < seconds:
        limit = limits.pop(0)
        result = solve(with_limit(project, resource, limit), settings, control.child())
        is_proven = is_proven and result.status in ("optimal", "infeasible")
        use = 0.0
        if result.figures:
            use = result.figures.use[resource]
            found.append(Step(use, result.figures, result))
        settled.append((min(use, limit), limit))
        limits = limits or _next_limits(settled, _WIDE * (highest - lowest))
        if on_progress:
            on_progress(BudgetCurve(resource, highest, _staircase(found)))
    is_complete = not limits and not control.stopped
    return BudgetCurve(resource, highest, _staircase(found), is_complete, is_complete and is_proven)


def _next_limits(settled: list[tuple[float, float]], wide: float) -> list[float]:
    """One in the widest open stretch, or none."""
    gaps, reach = [], -inf
    for (_, end), (start, _) in pairwise(sorted(settled)):
        reach = max(reach, end)
        if start * _JUST_BELOW > reach:
            gaps.append((start - reach, start))
    if not gaps:
        return []
    width, top = max(gaps)
    return [top - width / 2 if width > wide else top * _JUST_BELOW]


def _staircase(found: list[Step]) -> list[Step]:
    """Without the designs that use more and are no better."""
    steps: list[Step] = []
    for step in sorted(found, key=lambda step: (step.use, step.figures.goal.loss)):
        if not steps or step.figures.goal.loss < steps[-1].figures.goal.loss * (1 - PROVEN_GAP):
            steps.append(step)
    return steps
