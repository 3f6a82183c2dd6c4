"""What a section is made of."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from math import isfinite
from typing import Literal, NamedTuple

from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.core.units import HOURS_IN
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.report.charts import Chart

# What a reader checks row by row is shown whole up to this length, which is about three pages.
MOST_ROWS = 150
# A summary of a longer table fits on a page, with room to spare.
SUMMARY_ROWS = 25


class Number(NamedTuple):
    """A spreadsheet gets the value, and a reader the text.

    `unit` is that of the value, where the text has one of its own. A text that `is_typed` is the
    user's, and goes into a spreadsheet too.
    """

    text: str
    value: float
    unit: str = ""
    is_typed: bool = False


Cell = str | Number


class Table(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    has_total: bool = False  # As its last row.

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Number) for row in self.rows)

    def without_blanks(self) -> "Table":
        """Without the columns that are empty in every row."""
        kept = [c for c in range(len(self.headers)) if any(row[c] != "" for row in self.rows)]
        rows = [[row[c] for c in kept] for row in self.rows]
        return self._replace(headers=[self.headers[c] for c in kept], rows=rows)

    def for_sheet(self) -> "Table":
        """For where numbers go without their texts: units in the headers, and what was typed."""
        headers, typed = [], []
        for column, header in enumerate(self.headers):
            numbers = [cell for row in self.rows if isinstance(cell := row[column], Number)]
            headers.append(titled(header, numbers[0].unit if numbers else ""))
            if any(number.is_typed for number in numbers):
                typed.append(column)
        headers += [f"{self.headers[column]}, as typed" for column in typed]
        rows = [[*row, *(text_of(row[column]) for column in typed)] for row in self.rows]
        return self._replace(headers=headers, rows=rows)


class Alert(str):
    """A warning that must not be missed."""


class Note(str):
    """Small print: how to read what stands above it."""


class Headline(str):
    """The answer, for the terminal to set in bold."""


class Bullet(str):
    """One of a list."""


class Diagram(NamedTuple):
    """Its blocks are coloured by their `shares` of the downtime. `trail` leads into an assembly."""

    project: Project
    figures: Figures
    shares: Mapping[str, float] = {}
    trail: tuple[str, ...] = ()


Part = str | Table | Chart | Diagram


class Section(NamedTuple):
    """`offers` put the design of each row of its table, or point of its chart, into a project."""

    title: str
    parts: Sequence[Part]
    offers: Sequence[Callable[[Project], Project]] = ()


class Chapter(NamedTuple):
    title: str
    sections: Sequence[Section]


class KeyFigure(NamedTuple):
    label: str
    value: Cell
    remark: str = ""
    tone: Literal["plain", "good", "warning"] = "plain"


class FirstPage(NamedTuple):
    """It stands alone. The `panels` lie side by side under the `overview`."""

    title_block: Sequence[tuple[str, str]]
    key_figures: Sequence[KeyFigure]
    recommendation: Section
    overview: Section
    panels: Sequence[Section]


class Report(NamedTuple):
    title: str
    first_page: FirstPage
    chapters: Sequence[Chapter]


def summarised(section: Section, in_full: str) -> Section:
    """With only the first rows of any table that is too long. `in_full` has them all."""
    parts: list[Part] = []
    for part in section.parts:
        if isinstance(part, Table) and len(part.rows) > MOST_ROWS + part.has_total:
            which = f"the first {SUMMARY_ROWS} of {len(part.rows):,} rows"
            parts.append(Table(part.headers, part.rows[:SUMMARY_ROWS]))
            parts.append(Note(f"These are {which}. {in_full} has every row."))
        else:
            parts.append(part)
    return section._replace(parts=parts)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


def amount(value: float | Decimal | None, digits: int = 7, blank: str = "") -> Cell:
    if value is None:
        return blank
    if isinstance(value, Decimal):
        return Number(formats.decimal_text(value), float(value))
    return Number(formats.amount_text(value, digits), value) if isfinite(value) else "infinite"


def share(value: float | None, blank: str = "") -> Cell:
    return blank if value is None else Number(formats.share_text(value), value)


def downtime(project: Project, value: Chance) -> Cell:
    """In a year."""
    year = HOURS_IN["y"] / HOURS_IN[project.time_unit]
    return Number(formats.downtime_text(value), year * value.complement, project.time_unit)


def shortfall(project: Project, value: Chance) -> Cell:
    """What stands under `wording.shortfall_name`."""
    if project.measure == "availability":
        return downtime(project, value)
    return Number(formats.complement_text(value.complement, 4), value.complement)


def chance(value: Chance, digits: int = 4) -> Cell:
    return Number(formats.value_text(value, digits), value.value)


def headline(project: Project, value: Chance, digits: int = 4) -> Cell:
    """For a column under `wording.headline_title`."""
    return amount(value.complement, digits) if project.measure == "pfd" else chance(value, digits)


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
