"""The sections that only the terminal has."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ninefold.engine.core import formats
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.answer import design_table, use_table
from ninefold.engine.report.parts import Headline, Part, Section, Table, amount, titled

if TYPE_CHECKING:
    from ninefold.engine.analysis.curves import Curves


def summary_section(project: Project, figures: Figures | None, lines: Iterable[str]) -> Section:
    parts: list[Part] = []
    if figures:
        complement = formats.complement_text(figures.goal.complement, 6)
        value = f"{wording.measure_text(project)}: {formats.value_text(figures.goal, 8)}"
        value += f" (complement {complement})"
        parts += [
            design_table(project, figures),
            use_table(project, figures),
            Headline(value, "", True),
        ]
        if project.measure == "availability":
            parts.append(f"Down {formats.downtime_text(figures.goal)} a year.")
    return Section(
        project.name, [*parts, *lines, *(wording.caveats(project, figures) if figures else [])]
    )


def curves_section(project: Project, name: str, found: "Curves | str") -> Section:
    title = f"{name.title()} in time"
    if isinstance(found, str):
        return Section(title, [f"There is no curve: {found}."])
    rows = [
        (amount(time, 4), amount(y, 10)) for time, y in zip(found.times, found.system, strict=True)
    ]
    return Section(title, [Table((titled("Time", project.time_unit), name.title()), rows[::5])])
