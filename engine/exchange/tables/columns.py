"""The role of each column of a sheet, and the numbers in its cells."""

import re
from collections.abc import Sequence
from decimal import Decimal

from ninefold.engine.exchange.tables.headers import (
    RATES,
    TIMES,
    Column,
    column_of,
    hours_in,
    hours_per,
)
from ninefold.engine.exchange.tables.sheet import Cell, Sheet
from ninefold.engine.project.numbers import (
    Mark,
    NumberError,
    ambiguity,
    looks_like_number,
    marks_in,
    parse_number,
    reads_both_ways,
)
from ninefold.engine.project.problems import ProjectError, refusal

TEXT_ROLES = ("block", "component", "notes", "ignore")
_EMPTY = {"", "-", "–", "—", "n/a", "na", "n.a.", "none", "null"}
_AMOUNTS = ("cost", "price", "weight", "mass", "volume", "footprint", "area", "power")
_CURRENCY = "[$€£¥₹₽₺]"
_SUFFIX = re.compile(r"(.*\d) ?([^\W\d][\w/²³]*\.?)")


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _EMPTY


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def guess_columns(sheet: Sheet) -> list[Column]:
    columns: list[Column] = []
    for index, column in enumerate(_named([column_of(header) for header in sheet.headers])):
        header = column.header
        cells = [row.cells[index] for row in sheet.rows if not is_empty(row.cells[index])]
        numbers = sum(isinstance(cell, float) or looks_like_number(cell) for cell in cells)
        is_numeric = bool(cells) and (2 * numbers >= len(cells) or column.name in _AMOUNTS)
        is_second = column.role in ("block", "component") and any(
            c.role == column.role for c in columns
        )
        if not header:
            is_counter = index == 0 or not is_numeric
            column = column._replace(role="ignore" if is_counter else "resource")
        elif is_second or (column.role in ("", "crew") and not is_numeric):
            column = column._replace(role="notes")
        columns.append(column._replace(role=column.role or "resource"))
    return columns


def _named(columns: list[Column]) -> list[Column]:
    """Of several that could be the component: the first is the block if there is none."""
    rivals = [index for index, column in enumerate(columns) if column.role == "component"]
    if len(rivals) > 1 and all(column.role != "block" for column in columns):
        first = rivals.pop(0)
        columns[first] = columns[first]._replace(role="block")
    plain = [i for i in rivals if re.match("component|part", columns[i].header, re.IGNORECASE)]
    for index in set(rivals) - set((plain or rivals)[:1]):
        columns[index] = columns[index]._replace(role="notes")
    return columns


class Numbers:
    """Reads a sheet's numbers, with the decimal mark that the whole of it shows."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], mark: Mark | None) -> None:
        self._columns = columns
        self._suffixes: dict[int, str] = {}
        self._currencies: dict[str, str] = {}
        marks = marks_in(
            self._split(cell)[0]
            for row in sheet.rows
            for cell, column in zip(row.cells, columns, strict=True)
            if isinstance(cell, str) and column.role not in TEXT_ROLES
        )
        self._mark = mark or (next(iter(marks)) if len(marks) == 1 else None)
        # Where commas or tabs part the cells, a point is a decimal point unless shown otherwise.
        self._trusts_points = not marks and sheet.delimiter != ";"

    @staticmethod
    def _split(text: str) -> tuple[str, str]:
        found = None if looks_like_number(text) else _SUFFIX.fullmatch(text)
        return (found[1], found[2]) if found else (text, "")

    def fault(self, number: int, index: int, cause: str) -> ProjectError:
        column = self._columns[index].header or f"number {index + 1}"
        return refusal(f'row {number}, column "{column}"', None, "", cause)

    def read(self, number: int, index: int, cell: Cell) -> Decimal | None:
        """A time is in hours, and a rate per hour."""
        if is_empty(cell):
            return None
        column, suffix = self._columns[index], ""
        if isinstance(cell, float):
            value = Decimal(repr(cell))
        else:
            text, suffix = self._split(cell)
            try:
                if (
                    not self._mark
                    and reads_both_ways(text)
                    and not (self._trusts_points and "." in text)
                ):
                    raise ambiguity(text)
                value = parse_number(text, self._mark)
            except NumberError as error:
                advice = ": say which decimal mark is meant (--decimal)" * reads_both_ways(text)
                raise self.fault(number, index, f"{error}{advice}") from None
        if not value.is_finite() or value < 0:
            raise self.fault(number, index, f"{text_of(cell)} is not 0 or more")
        if column.role not in RATES + TIMES:
            signs = re.findall(_CURRENCY, f"{column.unit} {cell}")
            if any(self._currencies.setdefault(column.name, sign) != sign for sign in signs):
                raise self.fault(
                    number, index, f'"{text_of(cell)}" is in another currency than the rest'
                )
            if suffix and suffix != (column.unit or self._suffixes.setdefault(index, suffix)):
                raise self.fault(number, index, f'"{cell}" is in another unit than the column')
            return value / 100 if column.unit == "%" and "%" not in str(cell) else value
        is_rate, unit = column.role in RATES, suffix or column.unit
        hours = (hours_per if is_rate else hours_in)(unit) if unit else 1.0
        if hours is None:
            known = "per h, per year, FIT or per 10^6 h" if is_rate else "s, min, h, days or years"
            raise self.fault(number, index, f'the unit "{unit}" is not known: use one like {known}')
        if "%" in unit and "%" in str(cell):
            value *= 100
        return value / Decimal(repr(hours)) if is_rate else value * Decimal(repr(hours))
