"""A table of results, to read and to copy."""

import csv
import io
import textwrap
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView, QWidget

from ninefold.engine.core.spreadsheet_text import as_text
from ninefold.engine.report.parts import Number, Table, text_of
from ninefold.gui.theme import tip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_TOP = QModelIndex()
_HEADER_LETTERS, _WIDEST_COLUMN, _PADDING = 15, 400, 14
# A longer table scrolls by itself, and its rows are not measured one by one.
_LEAST_ROWS, _MOST_WRAPPED_ROWS = 8, 60


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table([], [])
        self._numeric: list[bool] = []

    def display(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self._numeric = [table.is_numeric(column) for column in range(len(table.headers))]
        self.endResetModel()

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.table.headers)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        is_header = orientation == Qt.Orientation.Horizontal and 0 <= section < self.columnCount()
        if not is_header or role != _Role.DisplayRole:
            return None
        return textwrap.fill(self.table.headers[section], _HEADER_LETTERS, break_long_words=False)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        cell = self.table.rows[index.row()][index.column()]
        if role == _Role.TextAlignmentRole and self._numeric[index.column()]:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.ToolTipRole:
            return tip(text_of(cell))
        return text_of(cell) if role == _Role.DisplayRole else None


class TableView(QTableView):
    """Read-only, and no higher than its rows. Copy gives the whole table, with every digit."""

    def __init__(self) -> None:
        super().__init__()
        self.contents = TableModel(self)
        self.setModel(self.contents)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self._row_height = self.fontMetrics().height() + 8
        self.verticalHeader().setMinimumSectionSize(self._row_height)
        self.verticalHeader().setDefaultSectionSize(self._row_height)
        self.horizontalHeader().setResizeContentsPrecision(40)
        self.horizontalHeader().setHighlightSections(False)

    def display(self, table: Table) -> None:
        self.contents.display(table)
        self.setAccessibleName(", ".join(table.headers))
        self.setWordWrap(False)
        self.resizeColumnsToContents()
        for index in range(len(table.headers)):
            self.setColumnWidth(index, min(self.columnWidth(index) + _PADDING, _WIDEST_COLUMN))
        is_long = len(table.rows) > 2 * _LEAST_ROWS
        bar = self.verticalScrollBar().sizeHint().width() if is_long else 0
        self.setMaximumWidth(self.horizontalHeader().length() + 2 * self.frameWidth() + bar)
        if len(table.rows) <= _MOST_WRAPPED_ROWS:
            self.setWordWrap(True)
            self.resizeRowsToContents()
        self._fit_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def _fit_height(self) -> None:
        frame = 2 * self.frameWidth()
        around = frame + self.horizontalHeader().sizeHint().height()
        if self.horizontalHeader().length() + frame > self.width():
            around += self.horizontalScrollBar().sizeHint().height()
        rows = self.verticalHeader().length()
        is_long = self.contents.rowCount() > 2 * _LEAST_ROWS
        self.setMinimumHeight(around + (_LEAST_ROWS * self._row_height if is_long else rows))
        self.setMaximumHeight(around + rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        text, table = io.StringIO(), self.contents.table.for_sheet()
        lines = (
            [c.value if isinstance(c, Number) else as_text(c) for c in r]
            for r in [table.headers, *table.rows]
        )
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(lines)
        QGuiApplication.clipboard().setText(text.getvalue())
