"""A whole report, put together from its topics."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.control import Control
from ninefold.engine.optimise.fronts.front import Front
from ninefold.engine.project.data import Project
from ninefold.engine.report import (
    answer,
    assumptions,
    budget,
    capacity,
    design,
    figures,
    importance,
    inputs,
    materials,
    pools,
    reasons,
    safety,
    search,
    services,
    total_cost,
    trade_off,
)
from ninefold.engine.report.parts import (
    Alert,
    Bullet,
    Chapter,
    FirstPage,
    Note,
    Report,
    Section,
    Table,
    summarised,
)
from ninefold.engine.report.subject import Subject

# In the order in which they speak, on the first page and in each chapter.
TOPICS = (
    design.TOPIC,
    materials.TOPIC,
    total_cost.TOPIC,
    answer.TOPIC,
    safety.TOPIC,
    capacity.TOPIC,
    pools.TOPIC,
    services.TOPIC,
    answer.CLOSING,
    importance.TOPIC,
    figures.TOPIC,
    budget.TOPIC,
    reasons.TOPIC,
    trade_off.TOPIC,
    search.TOPIC,
    inputs.TOPIC,
    assumptions.TOPIC,
)
_CHAPTERS = {
    "design": "The design",
    "reasons": "Why this design",
    "figures": "Its figures",
    "inputs": "Inputs",
    "assumptions": "Assumptions",
}
_CUT_SETS = 10


def _gathered(subject: Subject, slot: str) -> Iterator[Any]:
    """What all topics have for one field of `Topic`."""
    for topic in TOPICS:
        subject.study.control.check()
        yield from getattr(topic, slot)(subject)


def result_sections(
    study: Study, factor: float, on_progress: Callable[[float], None]
) -> Iterator[Section]:
    """The report's sections on a design, as each is ready: those that solve again come last."""
    subject = Subject(study, factor, _CUT_SETS, on_progress=on_progress)
    keys = [(key.label, key.value, key.remark) for key in _gathered(subject, "key_figures")]
    table = Table(("Figure", "Value", "Remark"), keys).without_blanks()
    yield Section("Summary", [table, *_recommendation(subject)])
    for slot in ("design", "figures", "assumptions", "reasons"):
        yield from _gathered(subject, slot)


def compose(
    project: Project,
    name: str,
    factor: float,
    control: Control,
    on_progress: Callable[[float], None],
    *,
    front: Front | None = None,
    is_for_pages: bool = True,
) -> Report:
    """Of the stored design. `name` is the title if the project has none."""
    subject = Subject(
        Study(project, control),
        factor,
        _CUT_SETS,
        front=front,
        in_full="The spreadsheet" * is_for_pages,
        on_progress=on_progress,
    )
    first_page, chapters = _first_page(subject, project.name or name), []
    for slot, title in _CHAPTERS.items():
        sections = list(_gathered(subject, slot))
        if is_for_pages:
            sections = [summarised(section, subject.in_full) for section in sections]
        chapters.append(Chapter(title, sections))
    control.check()
    return Report(project.name or name, first_page, chapters)


def _first_page(subject: Subject, title: str) -> FirstPage:
    project = subject.project
    title_block = [
        ("Project", title),
        ("Revision", project.revision),
        ("Date", date.today().isoformat()),
        ("Prepared by", project.author),
        ("Checked by", project.checked_by),
    ]
    return FirstPage(
        title_block,
        list(_gathered(subject, "key_figures")),
        Section("Recommendation" if subject.run else "This design", _recommendation(subject)),
        design.overview(subject),
        list(_gathered(subject, "panels")),
    )


def _recommendation(subject: Subject) -> list[str]:
    sentences = list(_gathered(subject, "sentences"))
    parts: list[str] = [
        *(each for each in sentences if isinstance(each, Alert)),
        *(Bullet(each) for each in sentences if not isinstance(each, Alert | Note)),
    ]
    if notes := [each for each in sentences if isinstance(each, Note)]:
        parts.append(Note(" ".join(notes)))
    return parts
