"""What a little more or less money does."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from ninefold.engine.analysis.budget_curve import BudgetCurve, Step, budget_curve, with_limit
from ninefold.engine.analysis.what_if import Outcome, best_of
from ninefold.engine.core import formats
from ninefold.engine.optimise.settings import PROVEN_GAP
from ninefold.engine.project.data import TOLERANCE, Goal, Project, Resource
from ninefold.engine.project.design import is_allowed
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report import wording
from ninefold.engine.report.baseline import changes, gain_text
from ninefold.engine.report.charts import Chart, Scale, Series, Zone, loss_axis
from ninefold.engine.report.money import budget_resource
from ninefold.engine.report.parts import (
    Note,
    Part,
    Section,
    Table,
    amount,
    chance,
    shortfall,
    text_of,
    titled,
)
from ninefold.engine.report.subject import MOST_BLOCKS_IN_FULL, Subject, Topic, once

_A_LITTLE = 0.1
_SECONDS_A_SOLVE, _SECONDS_FOR_THE_CURVE = 1.5, 2.0
_MOST_STEPS_LISTED, _MOST_CHANGES = 12, 3
# Of a long curve, a page lists the best design for each of these shares of today's budget.
_SHARES_LISTED = (0.7, 0.8, 0.9, 0.95, 1.0, 1.05, 1.1, 1.25, 1.5)


class _Budget(NamedTuple):
    """`amount` is today's: the limit, or else the use. The outcomes are by their limits."""

    resource: Resource
    amount: float
    outcomes: dict[float, Outcome]
    curve: BudgetCurve | None


def changes_text(project: Project, before: Figures, after: Figures) -> str:
    """What `after` has in the blocks where the two differ. A block is named if its units don't."""
    found = changes(project, before, after)
    texts = [
        new
        if f"{new},".partition(" × ")[2].startswith(f"{name},")
        else f"{formats.inline(name)}: {new}"
        for name, _, new in found[:_MOST_CHANGES]
    ]
    more = [f"and {len(found) - _MOST_CHANGES:,} more"] * (len(found) > _MOST_CHANGES)
    return "; ".join([*texts, *more])


@once
def _budget(subject: Subject) -> _Budget | None:
    project, control = subject.project, subject.study.control
    resource = budget_resource(project)
    if resource is None or project.goal.minimize_total_cost or not subject.study.can_be_solved:
        return None
    today = resource.limit if project.goal.maximize else None
    today = today or subject.figures.use[resource.name]
    if not today:
        return None
    if project.goal.maximize is None:
        project = replace(project, goal=Goal(maximize="system"))
    limits = (float(f"{today * (1 + step):.12g}") for step in (_A_LITTLE, -_A_LITTLE))
    outcomes = {
        limit: best_of(with_limit(project, resource.name, limit), control, _SECONDS_A_SOLVE)
        for limit in limits
    }
    curve = None
    if len(subject.figures.blocks) <= MOST_BLOCKS_IN_FULL:
        try:
            curve = budget_curve(project, resource.name, today, control, _SECONDS_FOR_THE_CURVE)
        except ProjectError:  # A design can be evaluated where nothing could be solved.
            return None
    return _Budget(resource, today, outcomes, curve)


def _is_better(first: Figures, second: Figures) -> bool:
    return first.goal.loss < second.goal.loss * (1 - 2 * PROVEN_GAP)


def _effect(subject: Subject, figures: Figures) -> str:
    project = subject.project
    text = gain_text(project, subject.figures.goal, figures.goal)
    figure = formats.spelt(text_of(shortfall(project, figures.goal)))
    return f"{text} ({figure}{' a year' * (project.measure == 'availability')})"


def _sentence(subject: Subject, budget: _Budget, limit: float) -> str:
    outcome, now, is_more = budget.outcomes[limit], subject.figures, limit > budget.amount
    name = formats.inline(formats.shortened(budget.resource.name))
    opening = f"With {formats.share_text(_A_LITTLE)} {'more' if is_more else 'less'} {name}"
    opening += f" ({formats.amount_text(limit, 7)})"
    if outcome.figures is None:
        return f"{opening}, no design {'fits' if outcome.is_proven else 'was found'}."
    if _is_better(outcome.figures, now) or (_is_better(now, outcome.figures) and not is_more):
        best = "the best design" if outcome.is_proven else "the best design found"
        return f"{opening}, {best} has {_effect(subject, outcome.figures)}."
    if not is_more:
        return f"{opening}, nothing is lost."
    text = f"{opening}, {'no design is better' if outcome.is_proven else 'no better was found'}."
    steps = budget.curve.steps if budget.curve else ()
    if step := next((step for step in steps if _is_better(step.figures, now)), None):
        text += (
            f" For {formats.amount_text(step.use, 7)}, one has {_effect(subject, step.figures)}."
        )
    return text


def _stairs(subject: Subject, budget: _Budget) -> list[tuple[float, float]]:
    """The use and complement of each design found that beats all cheaper ones."""
    found = [step.figures for step in budget.curve.steps] if budget.curve else []
    found += [each.figures for each in budget.outcomes.values() if each.figures]
    found += [subject.figures] * is_allowed(subject.project, subject.figures)
    stairs: list[tuple[float, float]] = []
    for use, down in sorted((f.use[budget.resource.name], f.goal.complement) for f in found):
        if not stairs or down < stairs[-1][1] * (1 - PROVEN_GAP):
            stairs.append((use, down))
    return stairs


def _chart(subject: Subject, budget: _Budget, listed: Sequence[Step] = ()) -> Chart:
    project, now, resource = subject.project, subject.figures, budget.resource
    label, factor = loss_axis(project, now.goal)

    def places(points: Sequence[tuple[float, float]]) -> tuple[list[float], list[float]]:
        return [use for use, _ in points], [factor * down for _, down in points]

    best = "best design" if budget.curve and budget.curve.is_proven else "best found"
    end = budget.curve.highest if budget.curve else max(budget.outcomes)
    series = [
        Series(best, *places(_stairs(subject, budget)), "steps", end=end),
        Series("", *places([(s.use, s.figures.goal.complement) for s in listed]), "points"),
        Series("this design", *places([(now.use[resource.name], now.goal.complement)]), "ring", 2),
    ]
    zones = [] if resource.limit is None else [Zone("limit", "x", resource.limit, resource.limit)]
    title = titled(resource.name, resource.unit)
    scale: Scale = "log" if all(series[0].y) else "linear"
    return Chart("", title, wording.of_goal(project, label), series, y_scale=scale, zones=zones)


def _panels(subject: Subject) -> Iterator[Section]:
    if budget := _budget(subject):
        parts: list[Part] = [_sentence(subject, budget, limit) for limit in budget.outcomes]
        if wording.pins_text(subject.project):
            parts.append(Note("The pinned blocks stay as they are."))
        if len(_stairs(subject, budget)) > 1:
            parts.append(_chart(subject, budget))
        yield Section(f"A little more or less {formats.shortened(budget.resource.name, 24)}", parts)


def _listed(steps: Sequence[Step], today: float) -> list[Step]:
    """The best for a few round budgets, and the steps next to today's."""
    uses = [step.use for step in steps]
    places = {bisect_right(uses, today * share * (1 + TOLERANCE)) - 1 for share in _SHARES_LISTED}
    now = bisect_right(uses, today * (1 + TOLERANCE)) - 1
    return [steps[at] for at in sorted(places | {now - 1, now + 1}) if 0 <= at < len(steps)]


def _sections(subject: Subject) -> Iterator[Section]:
    budget, project, now = _budget(subject), subject.project, subject.figures
    if budget is None or (curve := budget.curve) is None or len(curve.steps) < 2:
        return
    steps, resource = list(curve.steps), budget.resource
    remarks = []
    if subject.in_full and len(steps) > _MOST_STEPS_LISTED:
        steps = _listed(steps, budget.amount)
        remarks.append(f"The table has {len(steps)} of the {len(curve.steps)} steps found.")
    if not curve.is_complete:
        remarks.append("More steps may lie between these: the search had a time limit.")
    rows = [
        (
            amount(step.use),
            chance(step.figures.goal),
            shortfall(project, step.figures.goal),
            "proven" if step.is_proven else "best found",
            changes_text(project, now, step.figures) or "this design",
        )
        for step in steps
    ]
    names = wording.goal_name(project), wording.of_goal(project, wording.shortfall_name(project))
    parts: list[Part] = [
        "The best design for each budget, with the other limits as they are.",
        _chart(subject, budget, steps),
        Table((titled(resource.name, resource.unit), *names, "Status", "Differs in"), rows),
        *map(Note, remarks),
    ]
    offers = [partial(curve.adopted, step=step) for step in steps]
    yield Section(f"Against the budget for {resource.name}", parts, offers)


TOPIC = Topic(panels=_panels, reasons=_sections)
