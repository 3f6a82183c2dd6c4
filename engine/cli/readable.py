"""Sections as text and tables for people. Charts are left to the window and the reports."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from ninefold.engine.core.formats import printable
from ninefold.engine.report.parts import Headline, Section, Table, text_of


def print_sections(file: str, sections: Sequence[Section]) -> None:
    console = Console(highlight=False, width=None if Console().is_terminal else 200)
    for index, section in enumerate(sections):
        title = section.title if index else f"{section.title} ({file})" if section.title else file
        console.print(_plain(title, "bold"), soft_wrap=True)
        for part in section.parts:
            if isinstance(part, Headline):
                console.print(_plain(part.value, "bold"), soft_wrap=True)
            elif isinstance(part, Table) and part.rows:
                console.print(_grid(part))
            elif isinstance(part, str) and part:
                console.print(_plain(part), soft_wrap=True)
        console.print()


def _grid(table: Table) -> Grid:
    grid = Grid(box=box.SIMPLE_HEAD)
    for column, header in enumerate(table.headers):
        grid.add_column(
            _plain(header), justify="right" if table.is_numeric(column) else "left", overflow="fold"
        )
    for row in table.rows:
        grid.add_row(*(_plain(text_of(cell)) for cell in row))
    return grid


def _plain(words: str, style: str = "") -> Text:
    return Text(printable(words), style)
