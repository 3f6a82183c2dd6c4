"""The cells of an xlsx workbook, as a person sees them."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from ninefold.engine.core.control import lazy_module
from ninefold.engine.exchange.tables.cells import (
    MOST_COLUMNS,
    MOST_ROWS,
    Cell,
    Duration,
    Grid,
    Percentage,
    Row,
    Uncalculated,
    cleaned,
    require_within,
)
from ninefold.engine.project.problems import refusal

MOST_UNPACKED_BYTES = 12 * 2**20
_LONGEST_MERGE = 1000
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, SyntaxError),
    *(LookupError, ValueError, TypeError, AttributeError, OverflowError),
)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of styles and extensions, which do not matter here.
            yield
    except _DAMAGE:
        raise refusal("", None, "", "is damaged, or is not an xlsx workbook") from None


def _opened(content: bytes, *, values: bool) -> Any:
    reader = lazy_module("openpyxl.reader.excel").ExcelReader(
        io.BytesIO(content), read_only=True, data_only=values, keep_links=False
    )
    reader.read_chartsheet = lambda *_: None  # They hold no cells, and an empty one raises.
    reader.read()
    return reader.wb


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = [part for part in archive.infolist() if "/media/" not in part.filename]
            if sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
                limit = f"{MOST_UNPACKED_BYTES // 2**20} MB"
                raise refusal("", None, "", f"unpacks to more than the limit of {limit}")
            self._values, self._formulas = (_opened(content, values=v) for v in (True, False))
            # Programs that cannot calculate ask for this, and save 0 for every formula.
            self._awaits_calculation = any(
                re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(part))
                for part in parts
                if part.filename.endswith("workbook.xml")
            )
        pages = self._values.worksheets
        self.names: list[str] = [page.title for page in pages]
        self.visible: list[str] = [page.title for page in pages if page.sheet_state == "visible"]

    def top(self, name: str, count: int) -> list[Row]:
        with _reading():
            return list(islice(self._rows(name), count))

    def grid(self, name: str) -> Grid:
        with _reading():
            # openpyxl's streaming reader does not list what is merged or hidden.
            with self._values[name]._get_source() as source:
                xml = source.read().decode("utf-8", "replace")
            hidden = {int(row["r"]) for row in _hidden("row", xml) if "r" in row}
            rows, width = [], 0
            for row in self._rows(name):
                rows.append(row._replace(is_hidden=row.number in hidden))
                require_within(len(rows), width := max(width, len(row.cells)))
            _spread_merged(xml, rows)
            columns = frozenset(
                index
                for span in _hidden("col", xml)
                for index in range(int(span["min"]) - 1, min(int(span["max"]), MOST_COLUMNS))
            )
        others = tuple(other for other in self.names if other != name)
        return Grid(rows, hidden_columns=columns, other_sheets=others)

    def _rows(self, name: str) -> Iterator[Row]:
        pages = self._values[name], self._formulas[name]
        for page in pages:
            page.reset_dimensions()  # Some programs declare them wrongly.
        lines = zip(pages[0].iter_rows(), pages[1].iter_rows(values_only=True), strict=False)
        for number, (values, sources) in enumerate(lines, 1):
            cells = [self._cell(*pair) for pair in zip(values, sources, strict=False)]
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                yield Row(number, cells)

    def _cell(self, cell: Any, source: Any) -> Cell:
        """A date stays as text, and is named if it matters."""
        value = cell.value
        if source is not None and source != value:
            is_missing = value is None and cell.data_type not in ("str", "s")
            if is_missing or (value == 0 and self._awaits_calculation):
                return Uncalculated(getattr(source, "text", source))
        if value is None:
            return ""
        if isinstance(value, str):
            return cleaned(lazy_module("openpyxl.utils.escape").unescape(value))
        shown = re.sub(r'"[^"]*"|\\.|\[[^\]]{3,}\]', "", cell.number_format)
        if isinstance(value, int | float) and not isinstance(value, bool):
            return Percentage(value) if "%" in shown else float(value)
        if isinstance(value, datetime) and "y" not in shown.lower() and ":" in shown:
            days = lazy_module("openpyxl.utils.datetime").to_excel(value, self._values.epoch)
            value = timedelta(days=days)
        elif isinstance(value, time):
            value = datetime.combine(datetime.min, value) - datetime.min
        return Duration(value / timedelta(hours=1)) if isinstance(value, timedelta) else str(value)


def _hidden(element: str, xml: str) -> list[dict[str, str]]:
    """The attributes of each such element that is hidden."""
    found = re.findall(rf'<(?:\w+:)?{element} ([^<>]*\bhidden="(?:1|true)"[^<>]*)>', xml)
    return [dict(re.findall(r'(\w+)="([^"]*)"', attributes)) for attributes in found]


def _spread_merged(xml: str, rows: list[Row]) -> None:
    """Down the rows that a merged cell spans."""
    by_number = {row.number: row.cells for row in rows}
    for span in re.findall(r'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', xml)[:MOST_ROWS]:
        column, top, _, bottom = lazy_module("openpyxl.utils").range_boundaries(span)
        if column <= len(first := by_number.get(top, [])):
            for number in range(top + 1, min(bottom, top + _LONGEST_MERGE) + 1):
                if (cells := by_number.get(number)) is not None:
                    cells += [""] * (column - len(cells))
                    cells[column - 1] = first[column - 1]
