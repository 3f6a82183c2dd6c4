"""The best value for each budget: a staircase, found by solving with one limit after another.

The best design within a limit is also the best for every limit down to its own use. So each solve
settles a stretch of the curve, and the next is put into the widest stretch that is still open.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from msgspec.structs import replace

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.settings import PROVEN_GAP, Result, Settings
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import TOLERANCE, Goal, Project
from ninefold.engine.project.design import fits
from ninefold.engine.project.figures import Figures

# The curve reaches from and to these shares of today's budget.
LEAST_SHARE, MOST_SHARE = 0.6, 1.5
# A limit this share of a design's use shuts that design out, in spite of the limit's tolerance.
_JUST_BELOW = 1 - 100 * TOLERANCE
# An open stretch wider than this share of the curve is halved; a narrower one is walked down.
_WIDE = 1 / 16
# With a tunable p the curve has no steps. It is sampled, at most this share of it apart.
_FINEST_TUNED = 1 / 24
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
    """`steps` go from the cheapest up. `settled` are the stretches of budget that were solved."""

    resource: str
    lowest: float
    highest: float
    steps: tuple[Step, ...] = ()
    settled: tuple[tuple[float, float], ...] = ()
    has_doubt: bool = False  # Whether any solve ended without a proof.
    is_complete: bool = False

    @property
    def is_proven(self) -> bool:
        """Whether no step is missing, and each is the best for its budget."""
        return self.is_complete and not self.has_doubt

    def reaches(self, budget: float) -> bool:
        least = min([self.lowest, *(step.use for step in self.steps)])
        return least * _JUST_BELOW <= budget and fits(budget, self.highest)

    def adopted(self, project: Project, step: Step) -> Project:
        """With the step's use as the limit, and its proof. Under another goal it is set by hand."""
        if project.goal.maximize is None:
            return replace(step.result.stored_in(project), run=None)
        limit = float(f"{step.use:.12g}")
        return step.result.stored_in(with_limit(project, self.resource, limit))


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
    begun: BudgetCurve | None = None,
) -> BudgetCurve:
    """Around `budget`, with the other limits as they are. Raises ProjectError on bad input.

    Stopped or out of time, it has gaps, which a call with it as `begun` goes on to fill.
    """
    if project.goal.maximize is None:
        project = replace(project, goal=Goal(maximize="system"))
    curve = begun or BudgetCurve(resource, LEAST_SHARE * budget, MOST_SHARE * budget)
    settings = Settings(time_limit=min(seconds, _SECONDS_A_SOLVE), is_brief=True)
    began, finest = control.seconds(), _FINEST_TUNED if project.is_tunable else 0.0
    while (limit := _next_limit(curve, budget, finest)) is not None:
        if control.seconds() - began >= seconds:
            return curve
        result = solve(with_limit(project, resource, limit), settings, control.child())
        if control.stopped:
            return curve
        curve = _with_result(curve, limit, result)
        if on_progress:
            on_progress(curve)
    return dataclasses.replace(curve, is_complete=True, has_doubt=curve.has_doubt or finest > 0)


def _with_result(curve: BudgetCurve, limit: float, result: Result) -> BudgetCurve:
    steps, use = list(curve.steps), 0.0
    if result.figures:
        use = result.figures.use[curve.resource]
        steps.append(Step(use, result.figures, result))
    return dataclasses.replace(
        curve,
        steps=tuple(_staircase(steps)),
        settled=(*curve.settled, (min(use, limit), limit)),
        has_doubt=curve.has_doubt or result.status not in ("optimal", "infeasible"),
    )


def _next_limit(curve: BudgetCurve, budget: float, finest: float) -> float | None:
    """The budget and the two ends, and then one in the widest open stretch."""
    for limit in (min(budget, curve.highest), curve.highest, curve.lowest):
        if not any(start <= limit <= end for start, end in curve.settled):
            return limit
    span, gaps, reach = curve.highest - curve.lowest, [], -inf
    for (_, end), (start, _) in pairwise(sorted(curve.settled)):
        reach = max(reach, end)
        if start * _JUST_BELOW > reach + finest * span:
            gaps.append((start - reach, start))
    if not gaps:
        return None
    width, top = max(gaps)
    return top - width / 2 if finest or width > _WIDE * span else top * _JUST_BELOW


def _staircase(found: list[Step]) -> list[Step]:
    """Without the designs that use more and are no better."""
    steps: list[Step] = []
    for step in sorted(found, key=lambda step: (step.use, step.figures.goal.loss)):
        if not steps or step.figures.goal.loss < steps[-1].figures.goal.loss * (1 - PROVEN_GAP):
            steps.append(step)
    return steps
