"""A report's text and tables as xlsx or CSV. Users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ninefold.engine.core.control import lazy_module
from ninefold.engine.core.formats import well_formed
from ninefold.engine.core.spreadsheet_text import as_text
from ninefold.engine.project.disk import write_atomically
from ninefold.engine.report.parts import Cell, Number, Report, Section, Table, text_of, titled

# Excel's limits. A sheet's name may have 31 characters, of which the last tell like names apart.
_MOST_COLUMNS, _LONGEST_TEXT, _LONGEST_NAME = 16_384, 32_767, 27
_ROWS_MEASURED = 200
_Line = tuple[Sequence[Cell], bool]  # And whether it is a heading.
_Sheets = Iterable[tuple[str, list[_Line]]]


def _lines(section: Section) -> Iterator[_Line]:
    is_under_a_table = False
    for part in section.parts:
        if is_under_a_table:  # A blank row tells a spreadsheet where the table ends.
            yield [], False
        is_under_a_table = isinstance(part, Table)
        if isinstance(part, str):
            yield [part], False
        elif isinstance(part, Table):
            table = part.for_sheet()
            yield table.headers, True
            yield from ((row, False) for row in table.rows)


def _summary(report: Report) -> Iterator[_Line]:
    page = report.first_page
    yield from (([label, value], False) for label, value in page.title_block)
    yield [], False
    for label, value, remark, _ in page.key_figures:
        yield [titled(label, value.unit if isinstance(value, Number) else ""), value, remark], False
    for section in (page.recommendation, *page.panels):
        yield from (([], False), ([section.title], True))
        for text in (part for part in section.parts if isinstance(part, str)):
            yield [text], False


def _sheets(content: Report | Sequence[Section]) -> _Sheets:
    if isinstance(content, Report):
        yield "Summary", list(_summary(content))
        sections = [section for chapter in content.chapters for section in chapter.sections]
    else:
        sections = list(content)
    for section in sections:
        if lines := list(_lines(section)):
            yield section.title, lines


def as_csv(content: Report | Sequence[Section]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads it."""
    text = io.StringIO()
    writer = csv.writer(text)
    for index, (title, lines) in enumerate(_sheets(content)):
        if index:
            writer.writerows([[], [as_text(well_formed(title))]])
        for cells, _ in lines:
            writer.writerow(
                c.value if isinstance(c, Number) else as_text(well_formed(c)) for c in cells
            )
    return text.getvalue().encode("utf-8-sig")


def _sheet_name(title: str, taken: set[str]) -> str:
    name = re.sub(r"[\\/*?:\[\]'\x00-\x1f]", "", well_formed(title)).removeprefix("Against the ")
    name = (name[:1].upper() + name[1:])[:_LONGEST_NAME].strip()
    name = name if name.lower() not in taken else f"{name} {len(taken)}"
    taken.add(name.lower())
    return name


def _number_format(number: Number) -> str:
    """Where a spreadsheet's own would show a share as a fraction, or round many nines to 1."""
    if found := re.fullmatch(r"(0\.999\d*)|[\d<> ]+(\.\d+)? %", number.text):
        if found[1]:
            return re.sub(r"\d", "0", found[1])
        return "0" + re.sub(r"\d", "0", found[2] or ".0") + "%"
    return ""


def as_xlsx(content: Report | Sequence[Section]) -> bytes:
    openpyxl = lazy_module("openpyxl")
    book, bold = openpyxl.Workbook(write_only=True), openpyxl.styles.Font(bold=True)
    taken = set[str]()

    def written(sheet: Any, cell: Cell, is_heading: bool) -> Any:
        """A bare value where that will do, which is several times quicker."""
        if isinstance(cell, Number):
            if not (style := _number_format(cell)):
                return cell.value
            made = openpyxl.cell.WriteOnlyCell(sheet, cell.value)
            made.number_format = style
            return made
        words = well_formed(cell)[:_LONGEST_TEXT]
        if not is_heading and not words.startswith(("=", "#")):
            return words or None
        made = openpyxl.cell.WriteOnlyCell(sheet, words)
        made.data_type = "s"  # openpyxl takes "=1+2" for a formula, and "#REF!" for an error.
        if is_heading:
            made.font = bold
        return made

    for title, lines in _sheets(content):
        sheet = book.create_sheet(_sheet_name(title, taken))
        wide = [cells for cells, _ in lines[:_ROWS_MEASURED] if len(cells) > 1]
        for column in range(min(max(map(len, wide), default=0), _MOST_COLUMNS)):
            longest = max(len(text_of(cells[column])) for cells in wide if column < len(cells))
            letter = openpyxl.utils.get_column_letter(column + 1)
            sheet.column_dimensions[letter].width = min(max(longest + 3, 13), 50)
        if lines[0][1]:
            sheet.freeze_panes = "B2"
        for cells, is_heading in lines:
            sheet.append([written(sheet, cell, is_heading) for cell in cells[:_MOST_COLUMNS]])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


SHEET_WRITERS = {".csv": as_csv, ".xlsx": as_xlsx}


def write_sections(path: Path, sections: Sequence[Section]) -> None:
    """As the kind of sheet that the path's suffix names. Raises ProjectError."""
    write_atomically(path, SHEET_WRITERS[path.suffix.lower()](sections))
