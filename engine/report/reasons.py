"""Why this design, as sections."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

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
from ninefold.engine.project.figures import Figures, goal_figure
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, Series, objective_axis
from ninefold.engine.report.parts import Cell, Part, Section, Table, amount, chance, titled

_MOST_CURVES, _MOST_CHANGES = 6, 4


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


def _goal_title(project: Project) -> str:
    return project.goal.minimize or project.measure.title()


def _goal_cell(project: Project, outcome: Outcome) -> Cell:
    if (figures := outcome.figures) is None:
        return "none fits" if outcome.is_proven else "none found"
    return amount(goal_figure(project, figures)) if project.goal.minimize else chance(figures.goal)


def _change(project: Project, before: Figures | None, after: Figures | None) -> str:
    if before is None or after is None:
        return ""
    old, new = goal_figure(project, before), goal_figure(project, after)
    if abs(new - old) <= 1e-9 * old:
        return "nothing"
    what = project.goal.minimize or ("downtime" if project.measure == "availability" else "risk")
    if old == 0 or new > 3 * old:
        return f"{formats.amount_text(new / old, 3)} × the {what}" if old else f"some {what}"
    size = abs(new / old - 1) * 100
    digits = "over 99.9" if 99.9 < size < 100 else formats.amount_text(size, 3)
    return f"{digits} % {'less' if new < old else 'more'} {what}"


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
        "That buys",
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
        else with_design(project, outcome.figures.design)
    )


def _curve(project: Project, limit: LimitStudy) -> Section:
    resource, title = limit.resource, f"Against the limit on {limit.resource.name}"
    found = {
        at: (outcome, outcome.figures) for at, outcome in limit.curve.items() if outcome.figures
    }
    if not found:
        return Section(title, ["No design was found with up to twice the limit."])
    x, y = list(found), [goal_figure(project, figures) for _, figures in found.values()]
    series = [Series("", x, y, "line"), Series("best design", x, y, "points")]
    if limit.now.figures:
        series.append(
            Series(
                "now", [resource.limit or 0.0], [goal_figure(project, limit.now.figures)], "ring", 2
            )
        )
    label, scale = objective_axis(project)
    chart = Chart(
        title, f"Limit on {titled(resource.name, resource.unit)}", label, series, y_scale=scale
    )
    rows = [
        (amount(at), _goal_cell(project, outcome), _proof(outcome))
        for at, (outcome, _) in found.items()
    ]
    offers = [partial(_take, resource, at, outcome) for at, (outcome, _) in found.items()]
    return Section(title, [Table(("Limit", _goal_title(project), "Status"), rows), chart], offers)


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
    rows = []
    for figures in found.designs:
        changes = [
            f"{formats.inline(block.name)}: {wording.choice_text(block, choice)}"
            for block in study.models.blocks
            if (choice := figures.design[block.name]) != study.design[block.name]
        ]
        if len(changes) > _MOST_CHANGES:
            changes[_MOST_CHANGES:] = [f"and {len(changes) - _MOST_CHANGES} more"]
        uses = (amount(figures.use[r.name]) for r in project.resources[:4])
        rows.append(
            (
                chance(figures.goal),
                _change(project, study.figures, figures),
                *uses,
                "; ".join(changes),
            )
        )
    headers = (
        project.measure.title(),
        "Loses",
        *(r.name for r in project.resources[:4]),
        "Differs in",
    )
    about = "The best other designs, among options that no other option beats outright."
    about += (
        "" if found.is_complete else " The search ran out of time, so better ones may be missing."
    )
    offers = [partial(with_design, design=figures.design) for figures in found.designs]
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
        "One input at a time", study.project.measure.title(), "", series, "nines", categories=names
    )
    rows = [(swing.input, chance(swing.higher), chance(swing.lower)) for swing in swings]
    return Section(title, [Table(("Input", f"× {factor}", f"÷ {factor}"), rows), chart])


def _robustness(project: Project, reasons: Reasons) -> Section:
    title = "If the failure rates are off"
    if not reasons.robustness:
        return Section(title, ["This is not tried with a tunable p, which the solver sets itself."])

    def verdict(each: Robustness) -> str:
        if not each.stays_best:
            return "no"
        return "yes, proven" if each.best.is_proven else "none better found"

    rows = [
        (
            amount(each.factor, 4),
            chance(each.own.goal),
            verdict(each),
            _goal_cell(project, each.best),
            "" if each.stays_best else _change(project, each.own, each.best.figures),
        )
        for each in reasons.robustness
    ]
    headers = (
        "Rates times",
        "This design",
        "Still the best",
        f"Best {_goal_title(project).lower()}",
        "Changing gives",
    )
    parts: list[Part] = [Table(headers, rows).without_blanks()]
    return Section(
        title,
        ["Every failure rate is multiplied by the factor, and the project solved again.", *parts],
    )
