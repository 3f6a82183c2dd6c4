"""The answer: what the design achieves, what it takes, and whether it is proven best."""

from collections.abc import Iterator

from ninefold.engine.analysis.baseline import baseline_figures
from ninefold.engine.core import formats
from ninefold.engine.project.data import Project, Resource
from ninefold.engine.project.design import fits, is_allowed, shortcomings
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.baseline import baseline_sections, gain_text, price_text
from ninefold.engine.report.messages import plain_words
from ninefold.engine.report.money import budget_resource
from ninefold.engine.report.parts import (
    Alert,
    KeyFigure,
    Note,
    Number,
    Section,
    Table,
    amount,
    share,
    shortfall,
    titled,
)
from ninefold.engine.report.subject import Subject, Topic

# The first page has room for so many. The later ones have them all.
_MOST_WARNINGS, _MOST_RESOURCES = 3, 4


def goal_text(project: Project) -> str:
    is_pfd, least = project.measure == "pfd", wording.minimised_name(project)
    name = "PFDavg" if is_pfd else wording.value_name(project).lower()
    if not least:
        return f"the {'least' if is_pfd else 'highest'} {wording.of_goal(project, name)}"
    if project.goal.target is None:
        return f"the least {least}"
    target = f"{wording.target_text(project)} or {'less' if is_pfd else 'more'}"
    return f"the least {least} with {name} {target}"


def use_table(project: Project, figures: Figures) -> Table:
    rows = [
        (
            titled(r.name, r.unit),
            amount(use := figures.use[r.name], 10),
            amount(r.limit, 10, "none"),
            share(use / r.limit if r.limit else None),
            "" if fits(use, r.limit) else "over the limit",
        )
        for r in project.resources
    ]
    return Table(
        ("Resource", "Use", "Limit", "Share of the limit", "Status"), rows
    ).without_blanks()


def _key_figures(subject: Subject) -> Iterator[KeyFigure]:
    project, figures = subject.project, subject.figures
    goal = figures.goal
    is_pfd = project.measure == "pfd"
    value = Number(wording.headline_text(project, goal), goal.complement if is_pfd else goal.value)
    whose = "of the weakest block" * (project.goal.maximize == "weakest_block")
    target = project.goal.target and f"target {wording.target_text(project)}"
    remark = "simulated" if figures.interval else whose or target or _mission_text(project)
    yield KeyFigure("PFDavg" if is_pfd else wording.value_name(project), value, remark)
    if not is_pfd:
        yield KeyFigure(wording.shortfall_name(project), shortfall(project, goal), whose)
    elif goal.complement:
        factor = Number(wording.risk_reduction_text(goal), 1 / goal.complement)
        yield KeyFigure("Risk reduction factor", factor, wording.band_text(goal))
    if (resource := budget_resource(project)) and not project.goal.minimize_total_cost:
        use, limit = figures.use[resource.name], resource.limit
        remark = "no limit" if limit is None else f"limit {formats.amount_text(limit)}"
        name = titled(resource.name, resource.unit)
        yield KeyFigure(name, amount(use), remark, "plain" if fits(use, limit) else "warning")


def _verdict(subject: Subject) -> KeyFigure:
    run, project = subject.run, subject.project
    if subject.figures.interval:
        return KeyFigure("Status", "Simulated", "not optimised", "warning")
    if run is None:
        why = "changed since it was found" if project.run else "set by hand"
        return KeyFigure("Status", "Not optimised", why, "warning")
    if run.status == "optimal" and is_allowed(project, subject.figures):
        return KeyFigure("Status", "Proven optimal", wording.pins_text(project), "good")
    gap = "" if run.gap is None else f"gap {formats.gap_text(run.gap)}"
    return KeyFigure("Status", "Not proven", gap, "warning")


def _mission_text(project: Project) -> str:
    if project.measure != "reliability" or project.mission_time is None:
        return ""
    return f"over {formats.amount_text(project.mission_time)} {project.time_unit}"


def _sentences(subject: Subject) -> Iterator[str]:
    project, figures = subject.project, subject.figures
    yield _value_sentence(subject)
    told = project.economics.resource if project.economics else None  # As part of the total.
    if resources := [r for r in _money_first(project) if r.name != told or r.limit is not None]:
        uses = [_use_text(resource, figures) for resource in resources]
        text = formats.listed(uses[:_MOST_RESOURCES], _MOST_RESOURCES)
        yield f"{text[0].upper()}{text[1:]}."


def _closing_sentences(subject: Subject) -> Iterator[str]:
    project, figures = subject.project, subject.figures
    yield _proof_sentence(subject)
    for baseline in project.baselines[-1:]:
        then = baseline_figures(project, baseline, subject.study.control)
        if then.goal and not then.why_kept and baseline.design != figures.design:
            gain = gain_text(project, then.goal, figures.goal)
            price = price_text(project, then.use, figures.use)
            gain += f", for {price}" * bool(price)
            yield f"Beside {formats.quoted(baseline.name)}, it has {gain}."
    warnings = _warnings(subject)
    yield from warnings[:_MOST_WARNINGS]
    if len(warnings) > _MOST_WARNINGS:
        yield Alert(f"All {len(warnings):,} warnings are listed after the design.")
    yield from (Note(each) for each in wording.caveats(project, figures))


def _warnings(subject: Subject) -> list[Alert]:
    faults = [*shortcomings(subject.project, subject.figures), *subject.study.warnings]
    return [Alert(f"Warning: {plain_words(fault)}.") for fault in faults]


def _value_sentence(subject: Subject) -> str:
    project, figures = subject.project, subject.figures
    system, value = figures.system, wording.headline_text(project, figures.system)
    if project.measure == "reliability":
        text = f"The system lasts the mission {_mission_text(project).replace('over', 'of')} "
        text += f"with a probability of {value}"
        if 0 < system.complement < 0.5:
            text += (
                f": it fails in one mission out of {formats.rounded_text(1 / system.complement)}"
            )
    elif project.measure == "pfd":
        text = "The mean probability of failure on demand (PFDavg) is "
        text += wording.headline_text(project, system)
        text += f", which lies {wording.band_text(system)}"
    elif figures.met is not None and figures.served is not None:
        met, served = (wording.headline_text(project, x) for x in (figures.met, figures.served))
        text = f"The plant meets the demand {met} of the time, and serves {served} of it"
    else:
        text = f"The plant is available {value} of the time"
        if system.complement:
            text += f", and down {formats.spelt(formats.downtime_text(system))} a year"
        text += _outages_text(subject)
    if project.goal.maximize == "weakest_block":
        text += f". Its weakest block reaches {wording.headline_text(project, figures.goal)}"
    if figures.interval:
        text += f". This is simulated: {wording.interval_text(project, figures.interval)}"
    return f"{text}."


def _outages_text(subject: Subject) -> str:
    mtbf, mdt = (subject.system.figures.get(key) for key in ("mtbf", "mdt"))
    if not mtbf or not mdt:
        return ""
    length, apart = (
        formats.spelt(formats.span_text(time, subject.project.time_unit)) for time in (mdt, mtbf)
    )
    return f". On average, an outage comes every {apart} and lasts {length}"


def _money_first(project: Project) -> list[Resource]:
    money = budget_resource(project)
    return sorted(project.resources, key=lambda resource: resource != money)


def _use_text(resource: Resource, figures: Figures) -> str:
    use = f"{formats.amount_text(figures.use[resource.name], 7)} {resource.unit}".strip()
    text = f"its {formats.inline(formats.shortened(resource.name))} is {use}"
    return (
        text if resource.limit is None else f"{text} (limit {formats.amount_text(resource.limit)})"
    )


def _proof_sentence(subject: Subject) -> str:
    project, run = subject.project, subject.run
    if run is None and project.run:
        return "It is not proven best: the inputs or the design have changed since it was found."
    if run is None:
        return "It was set by hand, and not optimised: a better design may exist."
    rivals = "no design within the limits and the choices given"
    if project.goal.target is not None:
        rivals += " that meets the target"
    less = wording.minimised_name(project) or wording.loss_name(project)
    less += " in its weakest block" * (project.goal.maximize == "weakest_block")
    if run.status == "optimal":
        return f"It is proven best: {rivals} has less {less}."
    if run.gap is None or run.gap >= 1:
        return "It is the best design found, with no proof that there is none better."
    gap = formats.gap_text(run.gap)
    return f"It is the best found, and not proven best; but {rivals} has over {gap} less {less}."


def _sections(subject: Subject) -> Iterator[Section]:
    if subject.project.resources:
        yield Section("Use of limits", [use_table(subject.project, subject.figures)])
    if len(warnings := _warnings(subject)) > _MOST_WARNINGS:
        yield Section("Warnings", [Table(["Warning"], [[w.partition(" ")[2]] for w in warnings])])
    yield from baseline_sections(subject.study)


TOPIC = Topic(key_figures=_key_figures, sentences=_sentences, design=_sections)
# After what the models have to say.
CLOSING = Topic(key_figures=lambda subject: [_verdict(subject)], sentences=_closing_sentences)
