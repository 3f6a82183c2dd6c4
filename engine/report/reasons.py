"""Why this design, as sections."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

from ninefold.engine.analysis.runners_up import RunnersUp, runners_up
from ninefold.engine.analysis.sensitivity import Swing, tornado
from ninefold.engine.analysis.study import Study
from ninefold.engine.analysis.what_if import (
    LimitStudy,
    Outcome,
    Robustness,
    limit_studies,
    robustness,
)
from ninefold.engine.core import formats
from ninefold.engine.editing.items import changed
from ninefold.engine.models.choices import with_design
from ninefold.engine.project.data import Project, Resource
from ninefold.engine.project.design import is_allowed
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.goals import goal_figure, goal_of, target_loss
from ninefold.engine.report import wording
from ninefold.engine.report.baseline import difference_text, gain_text, price_text
from ninefold.engine.report.budget import changes_text
from ninefold.engine.report.charts import Chart, Series, goal_scale, objective_axis
from ninefold.engine.report.money import budget_resource
from ninefold.engine.report.parts import Cell, Note, Part, Section, Table, amount, headline, titled
from ninefold.engine.report.subject import Subject, Topic

_MOST_CURVES = 6


@dataclass(frozen=True)
class Reasons:
    limits: list[LimitStudy]
    runners_up: RunnersUp | str
    factor: float
    swings: list[Swing]
    robustness: list[Robustness]


def find_reasons(study: Study, factor: float, on_progress: Callable[[float], None]) -> Reasons:
    limits = limit_studies(study, lambda done: on_progress(0.8 * done))
    others = runners_up(study)
    on_progress(0.9)
    return Reasons(limits, others, factor, tornado(study, factor), robustness(study, factor))


def reason_sections(study: Study, reasons: Reasons) -> list[Section]:
    project = study.project
    return [
        _limits(study, reasons.limits),
        *(_curve(project, limit) for limit in reasons.limits[:_MOST_CURVES]),
        _runners_up(study, reasons.runners_up),
        _tornado(study, reasons),
        _robustness(project, reasons),
    ]


def _sections(subject: Subject) -> Iterator[Section]:
    if subject.study.estimate is not None:
        return
    if subject.is_abridged:
        left_out = (
            "The limits that bind, the next-best designs and the sensitivity to the inputs take "
            "many more solves of so large a plant. The spreadsheet and the window have them."
        )
        yield Section("Further studies", [left_out])
        return
    sections = reason_sections(
        subject.study, find_reasons(subject.study, subject.factor, subject.on_progress)
    )
    # The budget has a finer curve of its own, unless the goal is to spend the least.
    drawn = budget_resource(subject.project) if subject.project.goal.maximize else None
    yield from (each for each in sections if not drawn or each.title != _curve_title(drawn))


def _curve_title(resource: Resource) -> str:
    return f"Against the limit on {resource.name}"


def _goal_title(project: Project) -> str:
    return wording.minimised_name(project) or wording.headline_title(project)


def _goal_cell(project: Project, outcome: Outcome) -> Cell:
    if (figures := outcome.figures) is None:
        return "none fits" if outcome.is_proven else "none found"
    return (
        amount(goal_figure(project, figures))
        if goal_of(project).is_amount
        else headline(project, figures.goal)
    )


def _change(project: Project, before: Figures | None, after: Figures | None) -> str:
    if before is None or after is None:
        return ""
    if project.goal.minimize_total_cost and before.costs and after.costs:
        change = difference_text(before.costs.total, after.costs.total)
        return f"total cost {change}" if change else "the same total cost"
    if (name := project.goal.minimize) is None:
        return gain_text(project, before.goal, after.goal)
    return price_text(project, {name: before.use[name]}, after.use) or f"the same {name}"


def _proof(outcome: Outcome) -> str:
    return "proven" if outcome.is_proven else "best found"


def _limits(study: Study, limits: list[LimitStudy]) -> Section:
    project = study.project
    if not limits:
        return Section("Limits that bind", ["No resource has a limit."])
    rows = [
        (
            titled(each.resource.name, each.resource.unit),
            amount(study.figures.use[each.resource.name]),
            amount(each.resource.limit),
            "yes" if each.binds else "no",
            _goal_cell(project, each.with_more),
            _change(project, each.now.figures, each.with_more.figures),
            _proof(each.with_more),
        )
        for each in limits
    ]
    headers = (
        "Resource",
        "Use",
        "Limit",
        "Binds",
        f"{_goal_title(project)} with 10 % more",
        "That gives",
        "Status",
    )
    about = "Each is solved again with the others unchanged. "
    about += "A limit binds if up to twice as much would help."
    return Section("Limits that bind", [about, Table(headers, rows)])


def _take(resource: Resource, limit: float, outcome: Outcome, project: Project) -> Project:
    assert outcome.figures is not None
    project = changed(
        project, next(r for r in project.resources if r.name == resource.name), limit=limit
    )
    return (
        outcome.result.stored_in(project)
        if outcome.result
        else with_design(project, outcome.figures.design, outcome.figures.pool_crews)
    )


def _curve(project: Project, limit: LimitStudy) -> Section:
    resource, title = limit.resource, _curve_title(limit.resource)
    found = {
        at: (outcome, outcome.figures) for at, outcome in limit.curve.items() if outcome.figures
    }
    if not found:
        return Section(title, ["No design was found with up to twice the limit."])
    x, y = list(found), [goal_figure(project, figures) for _, figures in found.values()]
    if len(set(y)) == 1:
        span = " to ".join(formats.amount_text(at, 7) for at in (x[0], x[-1]))
        return Section(title, [f"No better design was found with any limit tried, from {span}."])
    # A design is the best for every limit from its own use up to the one that it was found for.
    uses = accumulate((figures.use[resource.name] for _, figures in found.values()), max)
    series = [Series("", [*uses], y, "steps", end=x[-1]), Series("limits tried", x, y, "points")]
    if limit.now.figures:
        now = [resource.limit or 0.0], [goal_figure(project, limit.now.figures)]
        series.append(Series("best within today's limit", *now, "ring", 2))
    label, scale = objective_axis(project)
    chart = Chart(
        "", f"Limit on {titled(resource.name, resource.unit)}", label, series, y_scale=scale
    )
    rows = [
        (amount(at), _goal_cell(project, outcome), _proof(outcome))
        for at, (outcome, _) in found.items()
    ]
    offers = [partial(_take, resource, at, outcome) for at, (outcome, _) in found.items()]
    table = Table(("Limit", _goal_title(project), "Status"), rows)
    return Section(
        title, [chart, table, Note("More steps may lie between the limits tried.")], offers
    )


def _runners_up(study: Study, found: RunnersUp | str) -> Section:
    project, title = study.project, "Next-best designs"
    if isinstance(found, str):
        return Section(title, [f"There are none: {found}."])
    if not found.designs:
        return Section(
            title,
            [
                "No other design fits."
                if found.is_complete
                else "None was found in the time allowed."
            ],
        )
    rows = [
        (
            headline(project, figures.goal),
            _change(project, study.figures, figures),
            *(amount(figures.use[r.name]) for r in project.resources[:4]),
            changes_text(project, study.figures, figures),
        )
        for figures in found.designs
    ]
    headers = (
        wording.headline_title(project),
        "Against this design",
        *(r.name for r in project.resources[:4]),
        "Differs in",
    )
    about = "The best other designs, among options that no other option beats outright."
    about += (
        "" if found.is_complete else " The search ran out of time, so better ones may be missing."
    )
    offers = [partial(with_design, design=f.design, pool_crews=f.pool_crews) for f in found.designs]
    return Section(title, [about, Table(headers, rows)], offers)


def _tornado(study: Study, reasons: Reasons) -> Section:
    swings, factor, title = (
        reasons.swings,
        formats.amount_text(reasons.factor, 4),
        "Sensitivity to the inputs",
    )
    if not swings:
        return Section(title, ["No input moves the value."])
    base, places = [study.figures.goal.complement] * len(swings), range(len(swings))
    series = [
        Series(f"× {factor}", places, [s.higher.complement for s in swings], "bars", 2, base),
        Series(f"÷ {factor}", places, [s.lower.complement for s in swings], "bars", 1, base),
    ]
    names = [swing.input for swing in swings]
    chart = Chart(
        "One input at a time",
        wording.headline_title(study.project),
        "",
        series,
        goal_scale(study.project),
        categories=names,
    )
    rows = [
        (swing.input, headline(study.project, swing.higher), headline(study.project, swing.lower))
        for swing in swings
    ]
    about = f"{chart.x_label}, with this design and one input off at a time."
    return Section(title, [about, chart, Table(("Input", f"× {factor}", f"÷ {factor}"), rows)])


def _misses(project: Project, figures: Figures) -> bool:
    return figures.system.loss > target_loss(project)


def _robustness(project: Project, reasons: Reasons) -> Section:
    title = "If the failure rates are off"

    def verdict(each: Robustness) -> str:
        if not is_allowed(project, each.own):
            return (
                "no: it misses the target"
                if _misses(project, each.own)
                else "no: it is over a limit"
            )
        if not each.stays_best:
            return "no"
        return "yes, proven" if each.best.is_proven else "none better found"

    rows = [
        (
            amount(each.factor, 4),
            headline(project, each.own.goal),
            verdict(each),
            _goal_cell(project, each.best),
            "" if each.stays_best else _change(project, each.own, each.best.figures),
        )
        for each in reasons.robustness
    ]
    headers = (
        "Rates times",
        f"{wording.headline_title(project)}, this design",
        "Still the best",
        f"{_goal_title(project)}, best design",
        "Changing gives",
    )
    parts: list[Part] = [Table(headers, rows).without_blanks()]
    return Section(
        title,
        ["Every failure rate is multiplied by the factor, and the project solved again.", *parts],
    )


TOPIC = Topic(reasons=_sections)
