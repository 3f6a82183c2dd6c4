"""Sections as text and tables for people. Charts are left to the window and the reports."""

from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from ninefold.engine.core.formats import printable
from ninefold.engine.report.parts import Headline, Section, Table, text_of

# Wrapping costs about a millisecond a row, so a longer table is only lined up.
_MOST_ROWS_WRAPPED = 150


def print_sections(file: str, sections: Sequence[Section]) -> None:
    console = Console(highlight=False, width=None if Console().is_terminal else 200)
    for index, section in enumerate(sections):
        title = section.title if index else f"{section.title} ({file})" if section.title else file
        console.print(_plain(title, "bold"), soft_wrap=True)
        for part in section.parts:
            if isinstance(part, Headline):
                console.print(_plain(part, "bold"), soft_wrap=True)
            elif isinstance(part, Table) and len(part.rows) > _MOST_ROWS_WRAPPED:
                console.file.write(_lined_up(part))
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


def _lined_up(table: Table) -> str:
    columns = []
    for index, cells in enumerate(zip(table.headers, *table.rows, strict=True)):
        texts = [printable(text_of(cell)) for cell in cells]
        lengths = [len(text) if text.isascii() else cell_len(text) for text in texts]
        width, is_numeric = max(lengths), table.is_numeric(index)
        gaps = (" " * (width - length) for length in lengths)
        columns.append([g + t if is_numeric else t + g for t, g in zip(texts, gaps, strict=True)])
    head, *body = ("  " + "   ".join(row).rstrip() for row in zip(*columns, strict=True))
    return "\n".join(["", head, " " + "-" * len(head), *body, "", ""])


def _plain(words: str, style: str = "") -> Text:
    return Text(printable(words), style)
