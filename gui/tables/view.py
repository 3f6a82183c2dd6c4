"""A table that behaves like a spreadsheet: ranges, the clipboard, fill down, and sorting."""

import csv
import io
from collections.abc import Callable, Sequence

from PySide6.QtCore import (
    QAbstractItemModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    QTimer,
)
from PySide6.QtGui import QGuiApplication, QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from ninefold.engine.core.spreadsheet_text import as_text, from_text
from ninefold.engine.exchange.tables.text import split_rows
from ninefold.engine.project.data import Project
from ninefold.gui.document import Document
from ninefold.gui.fields.entry import Subject
from ninefold.gui.fields.field import Field
from ninefold.gui.tables.model import FieldModel, Index, Role

_MOST_PASTED_CELLS, _MOST_PASTED_ROWS = 50_000, 2_000
_WIDEST, _SETTLED_MS = 260, 400


def _may_be_empty(field: Field) -> bool:
    has_default = field.usual is not None and field.kind != "choice"
    return field.blank is not None or has_default or field.key == "notes"


class _Editors(QStyledItemDelegate):
    """Text for every number, so that no locale comes between the keys and the value."""

    def __init__(self, model: FieldModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field, now = self._model.fields[index.column()], index.data(Role.EditRole)
        if field.kind != "choice":
            return QLineEdit(now, parent, frame=False)
        box = QComboBox(parent)
        box.addItems([*field.choices(*self._model.subject(index.row())[1:]).values()])
        box.setCurrentText(now)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Filled when it is made: an answer that arrives later must not wipe what is typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox | QLineEdit):
            model.setData(
                index, editor.text() if isinstance(editor, QLineEdit) else editor.currentText()
            )


class FieldTable(QTableView):
    """Where its rows are blocks, its selection is the document's."""

    def __init__(
        self,
        document: Document,
        model: FieldModel,
        without: Callable[[Project, Sequence[Subject]], Project] | None = None,
    ) -> None:
        super().__init__(wordWrap=False, cornerButtonEnabled=False)
        self.setAlternatingRowColors(True)
        self.fields, self._document, self._without = model, document, without
        self._titles: tuple[str, ...] = ()
        self._is_syncing, self._run_start = False, QModelIndex()
        self.setModel(model)
        self.setItemDelegate(_Editors(model, self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(30)
        header.setHighlightSections(False)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self._sizer = QTimer(self, singleShot=True, interval=_SETTLED_MS)
        self._sizer.timeout.connect(self._size_columns)
        model.headerDataChanged.connect(self._follow_columns)
        document.opened.connect(self._restart)
        if model.listing == "blocks":
            document.selection_changed.connect(self._show_selection)
            header.sortIndicatorChanged.connect(self._show_selection)
            self.selectionModel().selectionChanged.connect(self._take_selection)

    def _restart(self) -> None:
        self._titles = ()
        self.reset()
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.fields.watch(True)
        self._size_columns()
        if self.fields.listing == "blocks":
            self._show_selection()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.fields.watch(False)

    def _follow_columns(self) -> None:
        is_same = self._titles == tuple(field.heading for field in self.fields.fields)
        self._sizer.start(_SETTLED_MS if is_same else 0)

    def _size_columns(self) -> None:
        """They only grow while the columns stay the same, so that nothing jumps about."""
        if not self.isVisible():
            return
        titles, metrics = tuple(field.heading for field in self.fields.fields), self.fontMetrics()
        for column, title in enumerate(titles):
            wanted = max(
                self.sizeHintForColumn(column) + 8, metrics.horizontalAdvance(title) + 24, 48
            )
            kept = self.columnWidth(column) if titles == self._titles else 0
            self.setColumnWidth(column, max(min(wanted, _WIDEST), kept))
        self._titles = titles

    def selected_names(self) -> list[str]:
        return [subject.path for subject in self._selected()]

    def _selected(self) -> list[Subject]:
        selection, count = self.selectionModel().selection(), self.fields.rowCount()
        parts = (selection.at(index) for index in range(selection.count()))
        rows = {row for part in parts for row in range(part.top(), part.bottom() + 1)}
        return [self.fields.subject(row) for row in sorted(rows) if 0 <= row < count]

    def _take_selection(self) -> None:
        if not self._is_syncing and self.hasFocus():
            subjects = self._selected()
            trail = subjects[0].place.trail if subjects else self._document.trail
            self._is_syncing = True
            self._document.select([s.item.name for s in subjects if s.place.trail == trail], trail)
            self._is_syncing = False

    def _show_selection(self) -> None:
        model, trail, wanted = self.fields, self._document.trail, set(self._document.selection)
        subjects = enumerate(map(model.subject, range(model.rowCount())))
        rows = [row for row, s in subjects if s.item.name in wanted and s.place.trail == trail]
        if self._is_syncing or self.selected_names() == [model.subject(row).path for row in rows]:
            return
        selection = QItemSelection()
        for row in rows:
            selection.select(model.index(row, 0), model.index(row, model.columnCount() - 1))
        self._is_syncing = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows:
            first = model.index(rows[0], 0)
            self.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
        self._is_syncing = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and self.state() != QTableView.State.EditingState:
            self.rename()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down: after a run of Tabs, to the column where that began."""
        here, hints = self.currentIndex(), QAbstractItemDelegate.EndEditHint
        start = self._run_start if self._run_start.row() == here.row() else here
        self._run_start = start if hint == hints.EditNextItem else QModelIndex()
        super().closeEditor(editor, hint)
        if hint == hints.SubmitModelCache:
            below = self.fields.index(here.row() + 1, start.column())
            self.setCurrentIndex(below if below.isValid() else here)

    def add_row(self) -> None:
        if self.fields.with_new_item and self._document.edit("Add row", self.fields.with_new_item):
            self.setFocus()
            row = self.fields.row_of(self.fields.last_place(self._document.project))
            self.setCurrentIndex(self.fields.index(row, 0))
            self.rename()

    def remove_rows(self) -> None:
        if (without := self._without) and (subjects := self._selected()):
            self.clearSelection()
            self._document.edit("Delete rows", lambda project: without(project, subjects))

    def rename(self) -> None:
        if self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
            self.edit(self.currentIndex())

    def select_all(self) -> None:
        self.selectAll()

    def _cells(self) -> tuple[list[int], list[int]]:
        indexes = self.selectedIndexes()
        return sorted({index.row() for index in indexes}), sorted({i.column() for i in indexes})

    def _typed(self, row: int, column: int) -> str:
        return self.fields.index(row, column).data(Role.EditRole) or ""

    def copy(self) -> None:
        rows, columns = self._cells()
        text = io.StringIO()
        writer = csv.writer(text, "excel-tab", lineterminator="\n")
        writer.writerows([as_text(self._typed(row, c)) for c in columns] for row in rows)
        QGuiApplication.clipboard().setText(text.getvalue())

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        """From the selection's corner. One value fills the whole selection."""
        lines = split_rows(QGuiApplication.clipboard().text().rstrip("\r\n"))
        if len(lines) > _MOST_PASTED_ROWS or sum(map(len, lines)) > _MOST_PASTED_CELLS:
            limit = f"{_MOST_PASTED_ROWS:,} rows and {_MOST_PASTED_CELLS:,} cells"
            self._document.refused.emit(f"Paste: the limit is {limit}. Use File > Import table.")
            return
        rows, columns = self._cells()
        top, left = min(rows, default=self.fields.rowCount()), min(columns, default=0)
        if len(lines) == 1 and len(lines[0]) == 1 and rows:
            cells = [(row, column, lines[0][0]) for row in rows for column in columns]
        else:
            cells = [
                (top + r, left + c, x) for r, line in enumerate(lines) for c, x in enumerate(line)
            ]
        self.fields.enter("Paste", [(row, column, from_text(x)) for row, column, x in cells])

    def duplicate(self) -> None:
        """Fill down: the selection's first row into the others, or the row above into one."""
        rows, columns = self._cells()
        if rows and (source := rows[0] - (len(rows) == 1)) >= 0:
            cells = [(r, c, self._typed(source, c)) for r in rows if r != source for c in columns]
            self.fields.enter("Fill down", cells)

    def delete(self) -> None:
        """Whole rows go. Other cells are emptied, if they may be."""
        rows, columns = self._cells()
        if self._without and len(columns) == self.fields.columnCount():
            self.remove_rows()
            return
        fields = self.fields.fields
        optional = [c for c in columns if _may_be_empty(fields[c])]
        self.fields.enter("Clear", [(row, column, "") for row in rows for column in optional])
