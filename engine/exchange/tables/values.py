"""The numbers in a sheet's cells, with the decimal mark that the whole of it shows."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import cast

from ninefold.engine.exchange.tables.cells import (
    Cell,
    Duration,
    Percentage,
    Row,
    Sheet,
    formula_fault,
    is_empty,
    text_of,
)
from ninefold.engine.exchange.tables.remarks import Gravity, Remarks, column_flag, fault_at
from ninefold.engine.exchange.tables.roles import LISTS, Column
from ninefold.engine.exchange.tables.units import hours_in, hours_of
from ninefold.engine.exchange.tables.vocabulary import squeezed, words
from ninefold.engine.project.data import MOST_UNITS
from ninefold.engine.project.numbers import (
    Mark,
    NumberError,
    ambiguity,
    looks_like_number,
    marks_in,
    parse_number,
    reads_both_ways,
)
from ninefold.engine.project.problems import ProjectError

# One figure; several to choose from, with None for never; or a setting in words.
Value = Decimal | tuple[Decimal | None, ...] | str

_CURRENCY = "[$€£¥₹₽₺]"
_SUFFIX = re.compile(r"([^/]*?\d%?) ?((?:/|per ).{1,20}|[^\W\d]{1,20}(?:/\w+|\^?-1|⁻¹|[23])?\.?)")
_CLOCK = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,7}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_VOTE = re.compile(r"(\d{1,5}) ?(?:oo|of|out of|/|v|sur|aus|von|de|su) ?(\d{1,5})", re.IGNORECASE)
_MOST_COUNTED = 10**9
_LONGEST_CELL = 200
_WHICH_MARK = "Which is the decimal mark?"


@lru_cache(maxsize=2**16)
def split_unit(text: str) -> tuple[str, str]:
    """Such as "4000 h" into its number and its unit."""
    is_bare = len(text) > _LONGEST_CELL or looks_like_number(text)
    found = None if is_bare else _SUFFIX.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def is_figure(cell: Cell) -> bool:
    """With or without its unit."""
    return (
        not isinstance(cell, str)
        or looks_like_number(split_unit(cell)[0])
        or bool(_CLOCK.fullmatch(cell))
    )


def has_own_unit(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(split_unit(cell)[1] or _CLOCK.fullmatch(cell))
    return isinstance(cell, Duration)


class Values:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], remarks: Remarks) -> None:
        self._sheet, self._columns, self._remarks = sheet, columns, remarks
        self._suffixes: dict[int, str] = {}
        self._currencies: dict[str, str] = {}
        texts = {
            index: {split_unit(c)[0] for r in sheet.rows if isinstance(c := r.cells[index], str)}
            for index, column in enumerate(columns)
            if column.has_numbers and column.role not in LISTS
        }
        # A column that means nothing to us may hold numbers like 1.2 that are no decimals.
        known = marks_in(
            t for i in texts if columns[i].sense or columns[i].is_given for t in texts[i]
        )
        marks = known or marks_in(text for index in texts for text in texts[index])
        self._is_given = "decimal" in remarks.readings
        self._is_shown = len(known) == 1
        shown = next(iter(marks)) if len(marks) == 1 else None
        self._mark = cast(Mark | None, remarks.readings.get("decimal", shown))
        # Where commas or tabs part the cells, a point is a decimal point unless shown otherwise.
        self._trusts_points = not marks and sheet.grid.delimiter != ";"
        self._has_whole = {index for index in texts if any(map(str.isdecimal, texts[index]))}

    def fault(self, row: Row, index: int, cause: str) -> ProjectError:
        return fault_at(row.number, self._sheet.title(index), cause)

    def read(self, row: Row, index: int) -> Value | None:
        cell, column = row.cells[index], self._columns[index]
        if is_empty(cell):
            return None
        if cause := formula_fault(cell):
            raise self.fault(row, index, cause)
        if column.kind == "setting":
            return self._setting(row, index, text_of(cell))
        if column.role in LISTS:
            return self._choices(row, index)
        return self._figure(row, index, cell)

    def figures(self, index: int) -> list[Decimal | None]:
        """Of each row, with None where there is no single figure to be read."""
        found: list[Decimal | None] = []
        for row in self._sheet.rows:
            try:
                value = self.read(row, index)
            except ProjectError:
                value = None
            found.append(value if isinstance(value, Decimal) else None)
        return found

    def first_fault(self, index: int) -> tuple[int, str] | None:
        for row in self._sheet.rows:
            try:
                self.read(row, index)
            except ProjectError as error:
                return row.number, error.problems[0].cause.split(" (--")[0]
        return None

    def _setting(self, row: Row, index: int, text: str) -> Value:
        role = self._columns[index].role
        if role == "vote":
            if not (found := _VOTE.fullmatch(text)):
                raise self.fault(row, index, f'"{text[:40]}" is not a vote like 2oo3')
            return Decimal(found[1]), Decimal(found[2])
        if role == "strategy":
            for strategy in ("active", "standby"):
                if squeezed(text) in words(strategy):
                    return strategy
            raise self.fault(row, index, f'"{text[:40]}" is neither active nor standby')
        return text

    def _choices(self, row: Row, index: int) -> tuple[Decimal | None, ...]:
        """Such as "1; 2; 5 years", where the last unit holds for all."""
        cell = row.cells[index]
        if not isinstance(cell, str):
            return (self._figure(row, index, cell),)
        texts = [text.strip() for text in re.split(r"[;|/]|, | or ", cell)]
        may_be_never = self._columns[index].role == "service_ages"
        given = [t for t in texts if not (may_be_never and squeezed(t) in words("never"))]
        unit = split_unit(given[-1])[1] if given else ""
        figures = [t if has_own_unit(t) else f"{t} {unit}".strip() for t in given]
        never = [None] * (len(given) < len(texts))
        return (*dict.fromkeys(self._figure(row, index, text) for text in figures), *never)

    def _figure(self, row: Row, index: int, cell: Cell) -> Decimal:
        """A time is in hours, and a rate per hour."""
        column = self._columns[index]
        if column.kind == "time" and (hours := self._clock(row, index, cell)) is not None:
            return hours
        if isinstance(cell, Duration):
            raise self.fault(row, index, f"{text_of(cell)} is a time, which does not belong here")
        text, suffix = split_unit(cell) if isinstance(cell, str) else ("", "")
        value = self._number(row, index, text) if text else Decimal(float.__repr__(float(cell)))
        if not value.is_finite() or value < 0:
            raise self.fault(row, index, f"{text_of(cell)} is not 0 or more")
        is_percentage = isinstance(cell, Percentage) or "%" in text or "٪" in text
        if column.is_timed:
            return self._in_hours(row, index, value, suffix, is_percentage)
        self._check_amount(row, index, cell, suffix)
        most = MOST_UNITS if column.role == "quantity" else _MOST_COUNTED
        if column.kind == "count" and (value > most or value % 1):
            raise self.fault(row, index, f"{text_of(cell)} is not a count up to {most:,}")
        value = value / 100 if column.unit == "%" and not is_percentage else value
        if column.kind == "share" and value > 1:
            raise self.fault(row, index, f"{text_of(cell)} is not from 0 to 1, or to 100%")
        return value

    def _clock(self, row: Row, index: int, cell: Cell) -> Decimal | None:
        if isinstance(cell, Duration) and cell >= 0:
            return Decimal(float.__repr__(cell))
        if not (isinstance(cell, str) and (found := _CLOCK.fullmatch(cell))):
            return None
        if found[4] is None and (hours_in(self._columns[index].unit) or 1) < 1:
            raise self.fault(row, index, f'"{cell}" could be hours or minutes: write it as h:mm:ss')
        days, hours, minutes, seconds = (Decimal(part or 0) for part in found.groups())
        return 24 * days + hours + minutes / 60 + seconds / 3600

    def _number(self, row: Row, index: int, text: str) -> Decimal:
        try:
            return parse_number(text, self._mark_of(row, index, text))
        except NumberError as error:
            advice = ": say which decimal mark is meant (--decimal)" * reads_both_ways(text)
            raise self.fault(row, index, f"{error}{advice}") from None

    def _mark_of(self, row: Row, index: int, text: str) -> Mark | None:
        """Where the number leaves it open, and the file does too, it is asked for."""
        mark = self._mark
        # Nobody writes 900 and 50.000 in one column, and means 50.
        is_odd = text.endswith(f"{mark}000") and index in self._has_whole
        if not reads_both_ways(text) or (self._is_shown and not (is_odd or self._is_given)):
            return mark
        if mark is None and "." in text and self._trusts_points:
            mark = "."
        elif mark is None and re.search(_CURRENCY, text):
            mark = "," if "." in text else "."  # A price hardly has three decimals.
        self._remarks.ask("decimal", _WHICH_MARK, mark)
        if mark is None:
            raise ambiguity(text)
        if not self._is_given:
            other = "," if mark == "." else "."
            taken = f"1{mark}250 is read as 1¼" if mark in text else f"1{other}250 is read as 1250"
            cause = f"the file leaves the decimal mark open, and a number like {taken}"
            gravity = Gravity.LIVES if self._columns[index].is_timed else Gravity.AMOUNTS
            title = self._sheet.title(index)
            self._remarks.warn(gravity, f'{cause} (--decimal "{other}")', row.number, column=title)
        return mark

    def _check_amount(self, row: Row, index: int, cell: Cell, suffix: str) -> None:
        column = self._columns[index]
        signs = re.findall(_CURRENCY, f"{column.unit} {cell}")
        if any(self._currencies.setdefault(column.name or column.role, s) != s for s in signs):
            raise self.fault(row, index, f'"{text_of(cell)}" is in another currency than the rest')
        if suffix and column.kind == "count" and squeezed(suffix) not in ("x", "pcs", "ea", "off"):
            raise self.fault(row, index, f'"{cell}" is not a count')
        if suffix and suffix != (column.unit or self._suffixes.setdefault(index, suffix)):
            raise self.fault(row, index, f'"{cell}" is in another unit than the column')
        if suffix and column.kind == "share":
            raise self.fault(row, index, f'"{cell}" is not a number')

    def _in_hours(
        self, row: Row, index: int, value: Decimal, suffix: str, is_percentage: bool
    ) -> Decimal:
        column = self._columns[index]
        is_rate = column.kind == "rate"
        has_unit_column = index + 1 < len(self._columns) and self._columns[index + 1].role == "unit"
        unit = suffix or (text_of(row.cells[index + 1]) if has_unit_column else "") or column.unit
        if not unit and (has_unit_column or is_percentage):
            advice = column_flag(column.header, f"{column.role}:UNIT")
            raise self.fault(row, index, f"has no unit of time {advice}")
        hours = hours_of(column.kind, unit) if unit else 1.0
        if hours is None:
            known = "per h, per year, FIT or per 10^6 h" if is_rate else "s, min, h, days or years"
            advice = column_flag(column.header, f"{column.role}:UNIT")
            cause = f'the unit "{unit}" is not known: use one like {known} {advice}'
            raise self.fault(row, index, cause)
        if "%" in unit and is_percentage:
            value *= 100
        return value / Decimal(repr(hours)) if is_rate else value * Decimal(repr(hours))
