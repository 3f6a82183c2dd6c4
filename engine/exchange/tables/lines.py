"""The rows of a sheet that describe parts, with their cells read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from ninefold.engine.exchange.tables.cells import Row, Sheet, formula_fault, is_empty, text_of
from ninefold.engine.exchange.tables.remarks import Gravity, Remarks, fault_at
from ninefold.engine.exchange.tables.roles import LIVES, NAMES, ROLES, Column
from ninefold.engine.exchange.tables.values import Value, Values
from ninefold.engine.exchange.tables.vocabulary import squeezed, words
from ninefold.engine.project.data import IN, OUT
from ninefold.engine.project.problems import ProjectError, refusal

# A sum and its rounded terms may differ by this share.
_SUM_ROUNDING = Decimal("0.005")
_TEXTS = (*NAMES, "mode", "level", "parent")
_ADDED_UP = ("rate", "failures", "downtime", "undetected", "mtbf")


@dataclass
class Line:
    """By `Column.key`: `figures` are its component's, and `settings` its block's."""

    row: Row
    texts: dict[str, str]
    figures: dict[str, Decimal] = field(default_factory=dict)
    settings: dict[str, Value] = field(default_factory=dict)

    @property
    def number(self) -> int:
        return self.row.number

    @property
    def name(self) -> str:
        texts = self.texts
        return texts["component"] or texts["tag"] or texts["block"] or f"Row {self.number}"

    @property
    def quantity(self) -> Decimal:
        quantity = self.settings.get("quantity")
        return quantity if isinstance(quantity, Decimal) else Decimal(1)

    @property
    def has_life(self) -> bool:
        return not self.figures.keys().isdisjoint(LIVES)

    def with_settings(self, settings: dict[str, Value]) -> "Line":
        return Line(self.row, self.texts, self.figures, settings)


class Table:
    """A sheet whose columns are settled."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], remarks: Remarks) -> None:
        self.sheet, self.columns, self.remarks = sheet, columns, remarks
        self.at = {column.key: index for index, column in enumerate(columns)}
        self._roles = {column.role for column in columns}
        self._values = Values(sheet, columns, remarks)
        self._read = [index for index, column in enumerate(columns) if column.kind != "text"]

    def has(self, *roles: str) -> bool:
        return not self._roles.isdisjoint(roles)

    def header(self, key: str) -> str:
        return self.sheet.title(self.at[key])

    def fault(self, line: Line, key: str, cause: str) -> ProjectError:
        return fault_at(line.number, self.header(key), cause)

    def warn(self, gravity: Gravity, cause: str, line: Line, key: str = "") -> None:
        self.remarks.warn(gravity, cause, line.number, column=self.header(key) if key else "")

    def notes(self, line: Line) -> str:
        return "; ".join(
            text if column.header.lower().startswith("note") else f"{column.header}: {text}"
            for column, cell in zip(self.columns, line.row.cells, strict=True)
            if column.role in ("notes", "mode") and (text := text_of(cell))
        )

    def lines(self) -> list[Line]:
        """Without totals. A line with no figures may be a heading, or an assembly."""
        found: list[Line] = []
        since_total = 0
        for row in self.sheet.rows:
            if self._is_filled_down(row):
                self.remarks.warn(
                    Gravity.TEXT, "holds only formulas with no result, and is left out", row.number
                )
                continue
            line = Line(row, {role: self._text(row, role) for role in _TEXTS})
            is_total = self._is_called_total(line)
            if not is_total:
                self._read_cells(line)
                is_total = self._sums_up(line, found[since_total:], found)
            if is_total:
                self.warn(Gravity.AMOUNTS, "is a total, and is left out", line)
                since_total = len(found)
                continue
            self._fill_names(line, found[-1] if found else None)
            found.append(line)
        return found

    def _is_filled_down(self, row: Row) -> bool:
        names = [row.cells[self.at[role]] for role in NAMES if role in self.at]
        cells = [row.cells[index] for index in self._read]
        return (
            all(name in ("", "0", 0) for name in names)
            and any(cell != "" for cell in cells)
            and all(cell in ("", "0", 0) or formula_fault(cell) for cell in cells)
        )

    def _text(self, row: Row, role: str) -> str:
        if role not in self.at:
            return ""
        cell = row.cells[self.at[role]]
        if cause := formula_fault(cell):
            raise fault_at(row.number, self.header(role), cause)
        is_nothing = is_empty(cell) and (role not in NAMES or not text_of(cell)[:1].isalpha())
        return "" if is_nothing else text_of(cell)

    def _read_cells(self, line: Line) -> None:
        for index in self._read:
            column, value = self.columns[index], self._values.read(line.row, index)
            if value is not None and ROLES[column.role].is_of_block:
                line.settings[column.key] = value
            elif isinstance(value, Decimal):
                line.figures[column.key] = value

    def _labels(self, line: Line) -> list[str]:
        """Its names; and its first cell, where a total is often announced."""
        names = [line.texts[role] for role in NAMES]
        for column, cell in zip(self.columns, line.row.cells, strict=True):
            if cell != "":
                is_free = column.role not in _TEXTS and column.sense != "maker"
                names.append(text_of(cell) if is_free else "")
                break
        return [name for name in names if name]

    def _is_called_total(self, line: Line) -> bool:
        return any(squeezed(label) in words("total") for label in self._labels(line))

    def _sums_up(self, line: Line, recent: list[Line], above: list[Line]) -> bool:
        """Such as "System total", or sums with no name. "Total flow meter" is a part."""
        texts = self._labels(line)
        texts += [text.partition("(")[0] for text in texts]  # As in "System (series)".
        labels = [[squeezed(word) for word in re.split(r"\W+", text) if word] for text in texts]
        says_total = any(words("total") & {*label[:1], *label[-1:]} for label in labels)
        says_whole = any(label and words("whole", "total").issuperset(label) for label in labels)
        is_nameless = self.has(*NAMES) and not any(line.texts[role] for role in NAMES)
        if not (line.figures and above and (says_total or says_whole or is_nameless)):
            return False
        if says_total and (says_whole or not line.has_life):
            return True
        keys = [key for key in line.figures if key in _ADDED_UP]
        if not keys or not (says_whole or is_nameless):
            keys += [key for key in line.figures if key.startswith("resource:")]
        for lines in (recent, above):
            if (
                keys
                and len(lines) > (not says_total)
                and all(_is_sum(line, lines, key) for key in keys)
            ):
                return True
        if says_total or says_whole:
            self.warn(
                Gravity.FIGURES, "is named like a total, but is none, and is read as a part", line
            )
        return False

    def _fill_names(self, line: Line, above: Line | None) -> None:
        """A blank block repeats the one above, and so do the names of a further failure mode."""
        texts = line.texts
        is_nameless = self.has(*NAMES) and not any(texts[role] for role in NAMES)
        if above and is_nameless and texts["mode"]:
            texts.update({role: above.texts[role] for role in (*NAMES, "level", "parent")})
        elif above and not texts["block"] and not self.has("level", "parent"):
            texts["block"] = above.texts["block"]
            if is_nameless and line.figures and texts["block"]:
                self.warn(
                    Gravity.FIGURES, "has no name, and is taken to belong to the block above", line
                )
        if line.figures and self.has(*NAMES) and not any(texts[role] for role in NAMES):
            raise refusal(f"row {line.number}", None, "", "it has no name")


def require_name(line: Line, name: str) -> str:
    if name in (IN, OUT):
        raise refusal(f"row {line.number}", None, "", f'"{name}" is kept for an end of the diagram')
    return name


def _is_sum(total: Line, lines: list[Line], key: str) -> bool:
    """Of their figures, or of those times their quantities. Mean times add up as rates."""
    if not total.figures[key]:
        return not any(line.figures.get(key) for line in lines)
    power = -1 if key == "mtbf" else 1
    given = [line for line in lines if line.figures.get(key)]
    each = [line.figures[key] ** power for line in given]
    counted = [figure * line.quantity for figure, line in zip(each, given, strict=True)]
    own = total.figures[key] ** power
    return any(abs(own - sum(terms)) <= own * _SUM_ROUNDING for terms in (each, counted))
