"""Finding the table in a CSV, TSV or xlsx file."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ninefold.engine.exchange.tables.cells import Cell, Grid, Row, Sheet, cleaned, require_within
from ninefold.engine.exchange.tables.encoding import decode
from ninefold.engine.exchange.tables.header_rows import HEADER_WITHIN, best_row, find_headers
from ninefold.engine.exchange.tables.text import text_rows
from ninefold.engine.exchange.tables.workbook import Workbook
from ninefold.engine.project.disk import read_bytes
from ninefold.engine.project.problems import refusal

MOST_BYTES = 8 * 2**20
_DELIMITERS = ",;\t|،"
# The headers are looked for in this much of a text.
_TOP = 100_000
_RULE = re.compile(r":?[-=]{3,}:?|")
_NO_HEADER = "has no row of headers that names a failure rate, an MTBF or the like"


def sheet_names(path: Path) -> list[str]:
    """Of a workbook; none for a text file."""
    content = content_of(path)
    return Workbook(content).names if is_workbook(content) else []


def read_sheet(path: Path, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """Raises ProjectError, whose text leaves out the path."""
    content = content_of(path)
    if is_workbook(content):
        book = Workbook(content)
        return _sheet(book.grid(named_sheet(book, sheet) or _parts_sheet(book)))
    text, guessed = text_in(content, encoding)
    delimiter = max(_DELIMITERS, key=lambda each: best_row(_top(text, each))[0])
    return _sheet(text_grid(text, delimiter, guessed))


def content_of(path: Path) -> bytes:
    content = read_bytes(path, MOST_BYTES)
    if not content.strip():
        raise refusal("", None, "", "is empty")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal("", None, "", "is an old or protected Excel file: save it as xlsx or CSV")
    return content


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def text_in(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """With the code page, if that had to be guessed."""
    text, guessed = decode(content, encoding)
    if "\0" in (text := text.rstrip("\0\x1a")):
        raise refusal("", None, "", "is not a table: it is neither text nor xlsx")
    return text, guessed


def named_sheet(book: Workbook, wanted: str | None) -> str | None:
    if wanted is not None and wanted not in book.names:
        raise refusal("", None, "", f'has no sheet "{wanted}", but {", ".join(book.names)}')
    if wanted is None and not book.visible:
        raise refusal("", None, "", "has no visible sheet with cells")
    return wanted


def _parts_sheet(book: Workbook) -> str:
    merits = {name: best_row(book.top(name, HEADER_WITHIN))[0] for name in book.visible}
    tables = [name for name, merit in merits.items() if merit.roles >= 2]
    if len(tables) > 1:
        cause = f"has a parts table on each of the sheets {', '.join(tables)}: choose one (--sheet)"
        raise refusal("", None, "", cause)
    return max(merits, key=merits.__getitem__)


def _text_rows(text: str, delimiter: str) -> Iterator[tuple[Row, bool]]:
    """Each with whether it leaves a quote open."""
    for number, (line, has_open_quote) in enumerate(text_rows(text, delimiter), 1):
        while line and not line[-1].strip():
            line.pop()
        if line and not all(_RULE.fullmatch(cell.strip()) for cell in line):
            require_within(1, len(line))
            cells: list[Cell] = [cleaned(cell) for cell in line]
            if delimiter == "|":  # Markdown, whose totals are bold.
                cells = [str(cell).strip("*") for cell in cells]
            yield Row(number, cells), has_open_quote


def _top(text: str, delimiter: str) -> list[Row]:
    return [row for row, _ in islice(_text_rows(text[:_TOP], delimiter), HEADER_WITHIN)]


def text_grid(text: str, delimiter: str, guessed_encoding: str | None = None) -> Grid:
    rows, open_quotes, width = [], [], 0
    for row, has_open_quote in _text_rows(text, delimiter):
        rows.append(row)
        require_within(len(rows), width := max(width, len(row.cells)))
        if has_open_quote:
            open_quotes.append(row.number)
    return Grid(rows, delimiter, guessed_encoding, open_quotes)


def _sheet(grid: Grid) -> Sheet:
    shown = [row for row in grid.rows if not row.is_hidden]
    if (headers := find_headers(shown)) is None:
        raise refusal("", None, "", _NO_HEADER)
    own = shown[headers.first : headers.end]
    below = [row for row in grid.rows if row.number > own[-1].number]
    # Elsewhere, "#2 fan" and "#Spare" are names.
    has_comments = headers.is_comment or any(len(r.cells) == 1 and _is_comment(r) for r in shown)
    body, repeats, comments = list[Row](), list[int](), list[Row]()
    for row in below:
        if any(row.cells == each.cells for each in own):
            repeats.append(row.number)
        else:
            (comments if has_comments and _is_comment(row) else body).append(row)
    width = max([len(headers.texts), *(len(row.cells) for row in body)])
    padded = [row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in body]
    texts = headers.texts + [""] * (width - len(headers.texts))
    return Sheet(texts, padded, grid, shown[: headers.first], repeats, comments)


def _is_comment(row: Row) -> bool:
    return bool(re.match(r"(#|//)(?! ?\d|[A-Z/0]+[!?]$|N/A$)", str(row.cells[0])))
