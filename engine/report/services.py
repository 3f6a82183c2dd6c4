"""What servicing a block sooner or later would do."""

from collections.abc import Callable, Iterator

from ninefold.engine.analysis.service_ages import against_service_age
from ninefold.engine.core import formats
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, Scale, Series, loss_axis
from ninefold.engine.report.parts import Note, Part, Section, Table, amount, shortfall, titled
from ninefold.engine.report.subject import Subject, Topic

_MOST_BLOCKS = 4


def _section(subject: Subject, path: str) -> Section:
    study, project = subject.study, subject.project
    found, chosen = against_service_age(study, path), study.choices[path].serviced_at
    offered = study.models.blocks[study.models.index_of[path]].service_ages
    ages, title = [age for age in found if age is not None], titled("Service at", project.time_unit)

    def chart(label: str, figure: Callable[[Figures], float], scale: Scale) -> Chart:
        def at(some: list[float]) -> tuple[list[float], list[float]]:
            return some, [figure(found[age]) for age in some]

        series = [
            Series("", *at(ages), "line"),
            Series("ages to choose from", *at([age for age in ages if age in offered]), "points"),
            Series("never serviced", [ages[0], ages[-1]], [figure(found[None])] * 2, "dashed", 1),
        ]
        if chosen is not None:
            series.append(Series("this design", *at([chosen]), "ring", 2))
        return Chart("", title, label, series, "log", scale)

    label, factor = loss_axis(project, subject.figures.system)
    scale: Scale = "log" if all(each.system.complement for each in found.values()) else "linear"
    parts: list[Part] = [chart(label, lambda each: factor * each.system.complement, scale)]
    if project.economics:
        parts.append(chart("Total cost", lambda f: f.costs.total if f.costs else 0.0, "linear"))
    rows = [
        (
            amount(age, blank="never"),
            shortfall(project, own.system),
            amount(own.costs.total if own.costs else None, 6),
            "this design" * (age == chosen),
        )
        for age, own in found.items()
        if age is None or age in offered
    ]
    table = Table((title, wording.shortfall_name(project), "Total cost", "Remark"), rows)
    about = Note("The figures are the whole plant's, with all else in the design as it is.")
    return Section(
        f"Services of {formats.shortened(path)}", [*parts, table.without_blanks(), about]
    )


def _sections(subject: Subject) -> Iterator[Section]:
    if subject.study.can_be_solved and not subject.is_abridged:
        paths = [block.name for block in subject.study.models.blocks if any(block.service_ages)]
        for path in sorted(paths, key=subject.blame_of, reverse=True)[:_MOST_BLOCKS]:
            yield _section(subject, path)


def _sentences(subject: Subject) -> Iterator[str]:
    unit = subject.project.time_unit
    services = [
        f"{formats.quoted(path)} at an age of {formats.amount_text(choice.serviced_at)} {unit}"
        for path, choice in subject.study.choices.items()
        if choice.serviced_at is not None
    ]
    if services:
        yield f"Service {formats.listed(services, _MOST_BLOCKS)}."


TOPIC = Topic(sentences=_sentences, figures=_sections)
