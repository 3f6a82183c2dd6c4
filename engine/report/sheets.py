"""A report's text and tables as xlsx or CSV. Users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ninefold.engine.core.control import lazy_module
from ninefold.engine.core.spreadsheet_text import as_text
from ninefold.engine.project.disk import write_atomically
from ninefold.engine.report.parts import (
    Cell,
    Diagram,
    Headline,
    Number,
    Report,
    Section,
    Table,
    text_of,
)

_MOST_COLUMNS, _LONGEST_TEXT = 16_384, 32_767
_Line = tuple[Sequence[Cell], bool]  # And whether it is a heading.


def _lines(section: Section) -> Iterator[_Line]:
    """None, if all that the section has is pictures."""
    if any(isinstance(part, Diagram) for part in section.parts):
        return
    for part in section.parts:
        if isinstance(part, str):
            yield [part], False
        elif isinstance(part, Headline):
            yield from (([part.value], True), ([part.verdict], True))
        elif isinstance(part, Table):
            yield part.headers, True
            yield from ((row, False) for row in part.rows)


def _sections(report: Report) -> Iterator[tuple[str, list[_Line]]]:
    top: list[_Line] = [([report.title], True), ([report.byline], False)] if report.title else []
    for section in report.sections:
        if lines := list(_lines(section)):
            yield section.title, top + lines
            top = []


def as_csv(report: Report) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads it."""
    text, is_several = io.StringIO(), len(report.sections) > 1
    writer = csv.writer(text)
    for index, (title, lines) in enumerate(_sections(report)):
        if index and is_several:
            writer.writerows([[], [as_text(title)]])
        for cells, _ in lines:
            writer.writerow(c.value if isinstance(c, Number) else as_text(c) for c in cells)
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(report: Report) -> bytes:
    openpyxl = lazy_module("openpyxl")
    book, bold, titles = (
        openpyxl.Workbook(write_only=True),
        openpyxl.styles.Font(bold=True),
        set[str](),
    )
    for title, lines in _sections(report):
        name = re.sub(
            r"[\\/*?:\[\]'\x00-\x1f]", "", title.removeprefix("Against the ").capitalize()
        )[:28]
        sheet = book.create_sheet(name if name.lower() not in titles else f"{name} {len(titles)}")
        titles.add(name.lower())
        wide = [cells for cells, _ in lines[:200] if len(cells) > 1]
        for column in range(min(max(map(len, wide), default=0), 200)):
            longest = max(len(text_of(cells[column])) for cells in wide if column < len(cells))
            letter = openpyxl.utils.get_column_letter(column + 1)
            sheet.column_dimensions[letter].width = min(max(longest + 3, 12), 50)
        for cells, is_heading in lines:
            row = []
            for cell in cells[:_MOST_COLUMNS]:
                if isinstance(cell, Number) or not cell:
                    row.append(cell.value if isinstance(cell, Number) else None)
                    continue
                words = re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", "\ufffd", cell)[:_LONGEST_TEXT]
                row.append(made := openpyxl.cell.WriteOnlyCell(sheet, words))
                made.data_type = "s"  # openpyxl takes a leading = for a formula.
                if is_heading:
                    made.font = bold
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


SHEET_WRITERS = {".csv": as_csv, ".xlsx": as_xlsx}


def write_sections(path: Path, sections: Sequence[Section]) -> None:
    """As the kind of sheet that the path's suffix names. Raises ProjectError."""
    write_atomically(path, SHEET_WRITERS[path.suffix.lower()](Report("", "", sections)))
