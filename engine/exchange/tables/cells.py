"""A table as it was found in a file."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ninefold.engine.core.spreadsheet_text import from_text
from ninefold.engine.project.problems import refusal

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 20_000, 2_000, 4_000_000
_NONE = {"-", "–", "—", "--", "none"}
_EMPTY = {"", "n/a", "na", "n.a.", "null", "nan", *_NONE}
# As spreadsheets write them in our six languages: #REF!, #DIV/0!, #N/A, #¡VALOR!, Err:502, ####.
_ERROR = re.compile(r"#[¡¿]?[A-ZÉÚ/0_]+[!?]|#N/?[ADV]|#N\.D\.|Err:\d{3}|#{3,}")


class Percentage(float):
    """A cell that shows 95% holds 0.95, whatever its header says."""


class Duration(float):
    """A cell that shows 72:00 holds 72 hours, whatever its header says."""


class Uncalculated(str):
    """A formula whose result was not saved."""


Cell = str | float


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    is_hidden: bool = False


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, before the headers are found."""

    rows: list[Row]
    delimiter: str = ""
    guessed_encoding: str | None = None
    open_quotes: list[int] = field(default_factory=list)
    hidden_columns: frozenset[int] = frozenset()
    other_sheets: tuple[str, ...] = ()


@dataclass(frozen=True)
class Sheet:
    """Every row is as long as `headers`. `titles` are the rows above them."""

    headers: list[str]
    rows: list[Row]
    grid: Grid
    titles: list[Row] = field(default_factory=list)
    repeated_headers: list[int] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)

    def title(self, index: int) -> str:
        return self.headers[index] or f"number {index + 1}"


def cleaned(text: str) -> str:
    return from_text(" ".join(text.replace("\ufeff", "").replace("\u200b", "").split()))


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _EMPTY


def says_none(cell: Cell) -> bool:
    """Rather than that the figure is not known."""
    return isinstance(cell, str) and cell.lower() in _NONE


def text_of(cell: Cell) -> str:
    if isinstance(cell, Percentage):
        return f"{100 * cell:.13g}%"
    if isinstance(cell, Duration):
        return f"{cell:.13g} h"
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def formula_fault(cell: Cell) -> str:
    """Why a spreadsheet has no value in this cell, if it has none."""
    if isinstance(cell, Uncalculated):
        return f"the formula {cell[:40]} was never calculated: open the workbook, and save it"
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        return f"{cell} is an error of the spreadsheet"
    return ""


def require_within(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        limit = f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
        raise refusal("", None, "", f"is larger than the limit of {limit}")
