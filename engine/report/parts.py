"""What a section is made of."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from math import isfinite
from typing import NamedTuple

from ninefold.engine.core import formats
from ninefold.engine.core.chance import Chance
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.report.charts import Chart


class Number(NamedTuple):
    """A spreadsheet gets the value, and a reader the text."""

    text: str
    value: float


Cell = str | Number


class Table(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Number) for row in self.rows)

    def without_blanks(self) -> "Table":
        """Without the columns that are empty in every row."""
        kept = [c for c in range(len(self.headers)) if any(row[c] != "" for row in self.rows)]
        return Table([self.headers[c] for c in kept], [[row[c] for c in kept] for row in self.rows])


class Alert(str):
    """A warning that must not be missed."""


class Note(str):
    """Small print: how to read what stands above it."""


class Bullet(str):
    """One of a list."""


class Diagram(NamedTuple):
    project: Project
    figures: Figures


class Headline(NamedTuple):
    value: str
    verdict: str
    is_good: bool


Part = str | Table | Chart | Diagram | Headline


class Section(NamedTuple):
    """`offers` put the design of each row of its table, or point of its chart, into a project."""

    title: str
    parts: Sequence[Part]
    offers: Sequence[Callable[[Project], Project]] = ()


class Report(NamedTuple):
    title: str
    byline: str
    sections: Sequence[Section]


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


def amount(value: float | Decimal | None, digits: int = 7, blank: str = "") -> Cell:
    if value is None:
        return blank
    if isinstance(value, Decimal):
        return Number(formats.decimal_text(value), float(value))
    return Number(formats.amount_text(value, digits), value) if isfinite(value) else "infinite"


def share(value: float | None, blank: str = "") -> Cell:
    return blank if value is None else Number(f"{formats.amount_text(100 * value, 3)} %", value)


def chance(value: Chance, digits: int = 4) -> Cell:
    return Number(formats.value_text(value, digits), value.value)


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
