"""A table's first rows, under each column's role, resource and unit."""

from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QBrush, QColor, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QLineEdit, QTableWidget, QTableWidgetItem

from ninefold.engine.exchange.tables.cells import Sheet, text_of
from ninefold.engine.exchange.tables.given import given_column
from ninefold.engine.exchange.tables.roles import AMOUNTS, ROLES, Column
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Choices, described

_MOST_ROWS, _MOST_CELLS = 200, 20_000
_CONTROLS = ("Take as", "Unit", "Resource")
_NARROWEST, _WIDEST = 140, 260


class Preview(QTableWidget):
    corrected = Signal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.roles: list[Choices] = []
        self.units: list[QLineEdit] = []
        self.names: list[QLineEdit] = []
        self._headers: list[str] = []
        self._numbers: list[int] = []
        self._all_roles = QStandardItemModel(self)
        for key, role in ROLES.items():
            self._all_roles.appendRow(item := QStandardItem(role.label))
            item.setData(key, Qt.ItemDataRole.UserRole)

    def show_sheet(self, sheet: Sheet | None) -> None:
        self.setColumnCount(0)
        self.roles, self.units, self.names = [], [], []
        self._headers = sheet.headers if sheet else []
        rows = sheet.rows[: min(_MOST_ROWS, _MOST_CELLS // len(sheet.headers))] if sheet else []
        self._numbers = [row.number for row in rows]
        self.setColumnCount(len(self._headers))
        self.setRowCount(len(_CONTROLS) + len(rows) if sheet else 0)
        self.setHorizontalHeaderLabels(self._headers)
        self.setVerticalHeaderLabels([*_CONTROLS, *map(str, self._numbers)])
        for index, header in enumerate(self._headers):
            self._add_controls(index)
            texts = [text_of(row.cells[index]) for row in rows]
            for place, text in enumerate(texts, len(_CONTROLS)):
                self.setItem(place, index, QTableWidgetItem(text))
            width = self.fontMetrics().horizontalAdvance(max([header, *texts], key=len)) + 24
            self.setColumnWidth(index, min(max(width, _NARROWEST), _WIDEST))

    def _add_controls(self, index: int) -> None:
        role = described(Choices(), "What this column holds")
        role.setModel(self._all_roles)
        role.setMaxVisibleItems(20)
        role.activated.connect(partial(self._choose_role, index))
        unit = described(QLineEdit(frame=False), "Such as h, years, per year, FIT or kg")
        name = described(QLineEdit(frame=False), "The resource's name")
        for line in (unit, name):
            line.textEdited.connect(partial(self._type, index))
        for place, control in enumerate((role, unit, name)):
            self.setCellWidget(place, index, control)
        self.roles.append(role)
        self.units.append(unit)
        self.names.append(name)

    def _choose_role(self, index: int, *_: object) -> None:
        role = self.roles[index].currentData()
        self.corrected.emit(index, given_column(self._headers[index], role))

    def _type(self, index: int, *_: object) -> None:
        unit, name = (lines[index].text().strip() for lines in (self.units, self.names))
        role = self.roles[index].currentData()
        self.corrected.emit(index, given_column(self._headers[index], role, unit, name))

    def show_reading(self, columns: Sequence[Column], used: Collection[int] | None) -> None:
        """What is left out is faint and struck through. `used` is None if nothing was made."""
        for index, column in enumerate(columns):
            self.roles[index].setCurrentIndex(self.roles[index].findData(column.role))
            for line, text, applies in (
                (self.units[index], column.unit, column.has_numbers),
                (self.names[index], column.name, column.role in AMOUNTS),
            ):
                line.setEnabled(applies)
                if not line.hasFocus():
                    line.setText(text if applies else "")
            self.units[index].setPlaceholderText("none given" if column.is_timed else "")
            for place, number in enumerate(self._numbers, len(_CONTROLS)):
                is_out = column.role == "ignore" or (used is not None and number not in used)
                if item := self.item(place, index):
                    font = item.font()
                    font.setStrikeOut(is_out)
                    item.setFont(font)
                    is_faint = is_out or column.role == "notes"
                    item.setForeground(QColor(colours().faint) if is_faint else QBrush())
