"""Finding the table in a CSV, TSV or xlsx file."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ninefold.engine.core.control import lazy_module
from ninefold.engine.core.spreadsheet_text import from_text
from ninefold.engine.exchange.tables.encoding import decode
from ninefold.engine.exchange.tables.headers import known_roles
from ninefold.engine.project.disk import read_bytes
from ninefold.engine.project.numbers import looks_like_number
from ninefold.engine.project.problems import refusal

MOST_BYTES, MOST_UNPACKED_BYTES = 8 * 2**20, 12 * 2**20
MOST_ROWS, MOST_COLUMNS = 20_000, 200
_HEADER_WITHIN = 40
_DELIMITERS = ",;\t|،"
_NO_HEADER = (
    "has no row of headers that names a block or a component, and a failure rate, MTBF or the like"
)

Cell = str | float


class Row(NamedTuple):
    number: int
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    """Every row is as long as `headers`. `remarks` say what was guessed."""

    headers: list[str]
    rows: list[Row]
    delimiter: str = ""
    remarks: tuple[str, ...] = ()


def sheet_names(path: Path) -> list[str]:
    """Of a workbook; none for a text file."""
    content = _content(path)
    return list(_workbook(content, values=True).sheetnames) if content.startswith(b"PK") else []


def read_sheet(path: Path, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """Raises ProjectError, whose text leaves out the path."""
    content = _content(path)
    if content.startswith(b"PK\x03\x04"):
        return _from_workbook(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal("", None, "", "is an old or protected Excel file: save it as xlsx or CSV")
    text, guessed = decode(content, encoding)
    if "\0" in (text := text.rstrip("\0\x1a")):
        raise refusal("", None, "", "is not a table: it is neither text nor xlsx")
    delimiter = max(_DELIMITERS, key=lambda d: _header(_text_rows(text[:100_000], d, False))[0])
    remarks = (f"the text was read as {guessed}: check any accented names",) if guessed else ()
    return _sheet(list(_text_rows(text, delimiter, True)), delimiter, remarks)


def _content(path: Path) -> bytes:
    content = read_bytes(path, MOST_BYTES)
    if not content.strip():
        raise refusal("", None, "", "is empty")
    return content


def _clean(text: str) -> str:
    return from_text(" ".join(re.sub("[\ufeff\u200b]", "", text).split()))


def _text_rows(text: str, delimiter: str, is_whole: bool) -> Iterable[Row]:
    lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    kept = 0
    try:
        for number, line in enumerate(lines, 1):
            if any(cell.strip() for cell in line):
                while not line[-1].strip():
                    line.pop()
                if is_whole:
                    _require_within(kept := kept + 1, len(line))
                yield Row(number, [_clean(cell) for cell in line[:MOST_COLUMNS]])
    except csv.Error as error:
        if is_whole:
            cause = f"cannot be read as a table ({error}): is a quote left open?"
            raise refusal(f"line {lines.line_num}", None, "", cause) from None


def _require_within(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        limit = f"{MOST_ROWS:,} rows and {MOST_COLUMNS} columns"
        raise refusal("", None, "", f"is larger than the limit of {limit}")


def _header(rows: Iterable[Row]) -> tuple[tuple[int, int], int]:
    """How good the best row of headers is, and which it is. Failing names, the widest text."""

    def merit(row: Row) -> tuple[int, int]:
        words = [c for c in row.cells if isinstance(c, str) and c and not looks_like_number(c)]
        return len(known_roles(words)), len(words)

    merits = [merit(row) for row in islice(rows, _HEADER_WITHIN)] or [(0, 0)]
    if max(merits)[0] < 2:
        merits = [(0, words) for _, words in merits]
    return max(merits), merits.index(max(merits))


def _sheet(rows: list[Row], delimiter: str, remarks: tuple[str, ...]) -> Sheet:
    (_, words), at = _header(rows)
    if words < 2:
        raise refusal("", None, "", _NO_HEADER)
    headers, body = [str(cell) for cell in rows[at].cells], rows[at + 1 :]
    if body and _is_units(body[0].cells):
        units = [str(cell).strip("()[]") for cell in body.pop(0).cells] + [""] * len(headers)
        headers = [f"{h} ({u})" if u else h for h, u in zip(headers, units, strict=False)]
    width = max(len(row.cells) for row in rows[at:])
    padded = [
        Row(number, cells + [""] * (width - len(cells)))
        for number, cells in body
        if cells != rows[at].cells
    ]
    return Sheet(headers + [""] * (width - len(headers)), padded, delimiter, remarks)


def _is_units(cells: list[Cell]) -> bool:
    """A row under the headers such as: nothing, nothing, h, h, kg."""
    is_short = all(isinstance(c, str) and len(c) <= 20 and not looks_like_number(c) for c in cells)
    return is_short and cells[0] in ("", "-") and sum(map(bool, cells)) > 1


def _workbook(content: bytes, *, values: bool) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = [part for part in archive.infolist() if "/media/" not in part.filename]
            if sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
                limit = f"{MOST_UNPACKED_BYTES // 2**20} MB"
                raise refusal("", None, "", f"unpacks to more than the limit of {limit}")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of styles and extensions, which do not matter here.
            return lazy_module("openpyxl").load_workbook(
                io.BytesIO(content), True, data_only=values
            )
    except (zipfile.BadZipFile, KeyError, ValueError, TypeError, OSError, SyntaxError, EOFError):
        raise refusal("", None, "", "is damaged, or is not an xlsx workbook") from None


def _from_workbook(content: bytes, wanted: str | None) -> Sheet:
    book, formulas = (_workbook(content, values=values) for values in (True, False))
    if wanted is not None and wanted not in book.sheetnames:
        raise refusal("", None, "", f'has no sheet "{wanted}", but {", ".join(book.sheetnames)}')
    pages = [
        p
        for p in book.worksheets
        if p.title == wanted or (not wanted and p.sheet_state == "visible")
    ]
    try:
        tops = {page.title: _header(_page_rows(page, page, _HEADER_WITHIN))[0] for page in pages}
        tables = [title for title, (roles, _) in tops.items() if roles >= 2]
        if len(tables) > 1:
            cause = (
                f"has a parts table on each of the sheets {', '.join(tables)}: choose one (--sheet)"
            )
            raise refusal("", None, "", cause)
        if not tops:
            raise refusal("", None, "", _NO_HEADER)
        title = max(tops, key=tops.__getitem__)
        rows = list(_page_rows(book[title], formulas[title], None))
        _spread_merged(book[title], rows)
    except (zipfile.BadZipFile, KeyError, ValueError, IndexError, SyntaxError, EOFError):
        raise refusal("", None, "", "is damaged, or is not an xlsx workbook") from None
    return _sheet(rows, "", ())


def _page_rows(page: Any, formulas: Any, most: int | None) -> Iterable[Row]:
    for each in (page, formulas):
        each.reset_dimensions()  # Some programs declare them wrongly.
    kept = 0
    lines = zip(
        page.iter_rows(values_only=True), formulas.iter_rows(values_only=True), strict=False
    )
    for number, (values, sources) in enumerate(islice(lines, most), 1):
        cells = [_cell(value, source) for value, source in zip(values, sources, strict=False)]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            _require_within(kept := kept + 1, 0 if most else len(cells))
            yield Row(number, cells[:MOST_COLUMNS])


def _cell(value: Any, source: Any) -> Cell:
    """A formula that was never calculated, or a date, stays as text, and is named if it matters."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return _clean(str(value if value is not None else source or ""))


def _spread_merged(page: Any, rows: list[Row]) -> None:
    """Down the rows that a merged cell spans. openpyxl's streaming reader does not list them."""
    by_number = {row.number: row.cells for row in rows}
    with page._get_source() as source:
        spans = re.findall(rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', source.read())
    for span in spans[:MOST_ROWS]:
        column, top, _, bottom = lazy_module("openpyxl.utils").range_boundaries(span.decode())
        if column <= len(first := by_number.get(top, [])):
            for number in range(top + 1, min(bottom, top + 1000) + 1):
                if (cells := by_number.get(number)) is not None:
                    cells += [""] * (column - len(cells))
                    cells[column - 1] = first[column - 1]
