"""Sections in the window: a list of their titles, and the chosen one's text, table and chart."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QListWidget, QSplitter, QTableView, QWidget

from ninefold.engine.core.spreadsheet_text import as_text
from ninefold.engine.report.charts import Chart
from ninefold.engine.report.parts import Number, Section, Table, text_of
from ninefold.gui.results.plot import Plot
from ninefold.gui.tables.model import Index, Role
from ninefold.gui.theme import tip
from ninefold.gui.widgets import Label, column, row

_TOP = QModelIndex()
_OFFER = "Click a point, or double-click a row, to take that design."


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table([], [])

    def display(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.table.headers)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        is_header = orientation == Qt.Orientation.Horizontal and 0 <= section < self.columnCount()
        return self.table.headers[section] if is_header and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        cell = self.table.rows[index.row()][index.column()]
        if role == Role.TextAlignmentRole and isinstance(cell, Number):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ToolTipRole:
            return tip(text_of(cell))
        return text_of(cell) if role == Role.DisplayRole else None


class TableView(QTableView):
    """Read-only. Copy gives the whole table, with every digit."""

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.contents = TableModel(self)
        self.setModel(self.contents)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setResizeContentsPrecision(40)
        self.horizontalHeader().setHighlightSections(False)

    def display(self, table: Table) -> None:
        self.contents.display(table)
        self.resizeColumnsToContents()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        text, table = io.StringIO(), self.contents.table
        lines = (
            [c.value if isinstance(c, Number) else as_text(c) for c in r]
            for r in [table.headers, *table.rows]
        )
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(lines)
        QGuiApplication.clipboard().setText(text.getvalue())


class SectionBrowser(QWidget):
    """`offered` gives a function that puts the design that the user picked into a project."""

    offered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.sections: Sequence[Section] = ()
        self.titles, self.words, self.table, self.plot = (
            QListWidget(),
            Label(wraps=True),
            TableView(),
            Plot(),
        )
        self.titles.setFixedWidth(178)
        self.titles.setWordWrap(True)
        self.titles.setAccessibleName("Sections")
        self._wanted = ""
        self._sides = QSplitter(childrenCollapsible=False)
        self._sides.addWidget(self.table)
        self._sides.addWidget(self.plot)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        stack = column(self.words, self._sides)
        stack.setStretch(1, 1)
        self.setLayout(row(self.titles, stack))
        self.titles.currentRowChanged.connect(self._choose)
        self.table.activated.connect(lambda index: self._offer(index.row()))
        self.plot.picked.connect(lambda _, point: self._offer(point))
        self.display(())

    def display(self, sections: Sequence[Section], wanted: str = "") -> None:
        """It stays on the section of the same title, unless another is `wanted`."""
        self.sections, titles = sections, [section.title for section in sections]
        self._wanted = wanted or self._wanted
        self.titles.blockSignals(True)
        self.titles.clear()
        self.titles.addItems(titles)
        self.titles.setCurrentRow(titles.index(self._wanted) if self._wanted in titles else 0)
        self.titles.blockSignals(False)
        self.titles.setVisible(len(sections) > 1)
        self._show()

    def _choose(self, index: int) -> None:
        self._wanted = self.sections[index].title if index >= 0 else self._wanted
        self._show()

    def _section(self) -> Section:
        return self.sections[self.titles.currentRow()] if self.sections else Section("", ())

    def _show(self) -> None:
        section = self._section()
        words = [part for part in section.parts if isinstance(part, str)] + [_OFFER] * bool(
            section.offers
        )
        table = next((part for part in section.parts if isinstance(part, Table)), None)
        chart = next((part for part in section.parts if isinstance(part, Chart)), None)
        self.words.say(" ".join(words))
        self.table.display(table or Table([], []))
        self.table.setVisible(table is not None)
        self.plot.display(chart or Chart("", "", ""))
        self.plot.setVisible(chart is not None)
        self._sides.setVisible(bool(table or chart))
        width = min(self.table.horizontalHeader().length() + 22, self._sides.width() // 2)
        self._sides.setSizes([width, self._sides.width() - width])

    def _offer(self, index: int) -> None:
        if index < len(offers := self._section().offers):
            self.offered.emit(offers[index])
