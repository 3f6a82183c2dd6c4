"""The sections that only the terminal has."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ninefold.engine.core import formats
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.answer import use_table
from ninefold.engine.report.capacity import demand_table
from ninefold.engine.report.design import design_table
from ninefold.engine.report.figures import blocks_section, states_sections, system_section
from ninefold.engine.report.importance import cut_sets_section, importance_section
from ninefold.engine.report.parts import Headline, Part, Section, Table, amount, titled
from ninefold.engine.report.pools import pools_section
from ninefold.engine.report.subject import Subject
from ninefold.engine.report.total_cost import costs_table

if TYPE_CHECKING:
    from ninefold.engine.analysis.curves import Curves
    from ninefold.engine.api.findings import Findings


def summary_section(project: Project, figures: Figures | None, lines: Iterable[str]) -> Section:
    parts: list[Part] = []
    if figures:
        name = wording.lowered(wording.complement_name(project))
        value = f"{wording.measure_text(project)}: {formats.value_text(figures.goal, 8)}"
        value += f" ({name} {formats.complement_text(figures.goal.complement, 6)})"
        if project.measure == "pfd":
            pfd = formats.complement_text(figures.goal.complement, 6)
            value = f"{wording.headline_name(project)}: {pfd}"
        parts += [
            design_table(project, figures),
            use_table(project, figures),
            Headline(value),
        ]
        if project.measure == "pfd" or project.demand:
            parts.append(f"{wording.detail_text(project, figures.goal)}.")
        elif project.measure == "availability":
            down = "The system is down" if figures.goal != figures.system else "Down"
            parts.append(f"{down} {formats.downtime_text(figures.system)} a year.")
        parts += (f"{text}." for text in wording.further_texts(project, figures))
    return Section(
        project.name, [*parts, *lines, *(wording.caveats(project, figures) if figures else [])]
    )


def evaluation_sections(found: "Findings") -> Iterator[Section]:
    subject = Subject(found.evaluation.study, in_full="--json")
    subject.system, subject.blocks = found.system, found.blocks
    study = subject.study
    yield from (system_section(subject), blocks_section(subject))
    if study.figures.costs:
        yield Section("Total cost", [costs_table(study.project, study.figures.costs)])
    if study.figures.met:
        yield Section("Output and demand", [demand_table(study)])
    if found.pools:
        yield pools_section(study.project, found.pools)
    if study.estimate is None:
        yield importance_section(subject)
    yield from states_sections(subject)
    if found.cut_sets is not None:
        yield cut_sets_section(subject, found.cut_sets)


def curves_section(project: Project, name: str, found: "Curves | str") -> Section:
    title = f"{name.title()} in time"
    if isinstance(found, str):
        return Section(title, [f"There is no curve: {found}."])
    rows = [
        (amount(time, 4), amount(y, 10)) for time, y in zip(found.times, found.system, strict=True)
    ]
    return Section(title, [Table((titled("Time", project.time_unit), name.title()), rows[::5])])
