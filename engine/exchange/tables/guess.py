"""A sheet's columns while their roles are being worked out."""

from dataclasses import dataclass, replace
from decimal import Decimal

from ninefold.engine.exchange.tables.cells import Cell, Row, Sheet, is_empty
from ninefold.engine.exchange.tables.headers import amount_of
from ninefold.engine.exchange.tables.remarks import Gravity, Remarks
from ninefold.engine.exchange.tables.roles import Column
from ninefold.engine.exchange.tables.values import Values
from ninefold.engine.exchange.tables.vocabulary import squeezed, words

Figures = list[Decimal | None]
# Two columns that say the same may differ by this share, from rounding.
ROUNDING = Decimal("0.02")


@dataclass
class Guess:
    sheet: Sheet
    columns: list[Column]
    remarks: Remarks

    def __post_init__(self) -> None:
        """A row of totals says nothing of what its columns hold."""
        rows = [row for row in self.sheet.rows if not _starts_with_total(row)]
        self.sheet = replace(self.sheet, rows=rows)

    def having(self, *roles: str) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role in roles]

    def open(self, *roles: str) -> list[int]:
        """The columns that the user has not set. With no roles, all of them."""
        indices = self.having(*roles) if roles else range(len(self.columns))
        return [index for index in indices if not self.columns[index].is_given]

    def cells(self, index: int) -> list[Cell]:
        return [row.cells[index] for row in self.sheet.rows if not is_empty(row.cells[index])]

    def values(self) -> Values:
        """A reader that warns of nothing."""
        return Values(self.sheet, self.columns, Remarks(self.remarks.readings))

    def figures(self, index: int) -> Figures:
        return self.values().figures(index)

    def bare_figures(self, index: int) -> Figures:
        """As they are written, whatever the column's role and unit."""
        columns = list(self.columns)
        columns[index] = columns[index]._replace(role="resource", unit="")
        return Values(self.sheet, columns, Remarks(self.remarks.readings)).figures(index)

    def take(self, index: int, role: str) -> None:
        self.columns[index] = self.columns[index]._replace(role=role)

    def forget(self, index: int) -> None:
        """As if its header were not in the vocabulary."""
        self.columns[index] = amount_of(self.columns[index].header)

    def leave_out(self, index: int, reason: str) -> None:
        self.columns[index] = self.columns[index]._replace(role="ignore", reason=reason)

    def warn(self, index: int, gravity: Gravity, cause: str) -> None:
        self.remarks.warn(gravity, cause, column=self.sheet.title(index))


def _starts_with_total(row: Row) -> bool:
    first = next((cell for cell in row.cells if cell != ""), "")
    return isinstance(first, str) and squeezed(first) in words("total")


def agree(first: Figures, second: Figures) -> bool:
    """In every row that has both, and there is one."""
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if a and b]
    return bool(pairs) and all(abs(a / b - 1) <= ROUNDING for a, b in pairs)


def times(first: Figures, second: Figures) -> Figures:
    return [a * b if a and b else None for a, b in zip(first, second, strict=True)]


def inverse(figures: Figures) -> Figures:
    return [1 / figure if figure else None for figure in figures]


def rates(guess: Guess, index: int) -> Figures:
    """Of a column of rates, or of mean times."""
    figures = guess.figures(index)
    return inverse(figures) if guess.columns[index].kind == "time" else figures
