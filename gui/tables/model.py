"""A table with an item in each row and a field in each column."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from ninefold.engine.project.data import Project
from ninefold.engine.project.numbers import marks_in
from ninefold.engine.project.problems import Problem, ProjectError
from ninefold.gui.document import Document
from ninefold.gui.fields.entry import enter
from ninefold.gui.fields.field import Field
from ninefold.gui.theme import colours, tint, tip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_TOP = QModelIndex()
_TWINS = ("life", "repair_rate")
_NUMERIC = ("number", "whole", "chance", "use")


class FieldModel(QAbstractTableModel):
    """`kind` is that of its items' problems. A column that applies to no row is left out."""

    rejections_changed = Signal()

    def __init__(
        self,
        document: Document,
        kind: str,
        items_of: Callable[[Project], Sequence[Any]],
        fields_of: Callable[[Project], list[Field]],
        with_new_item: Callable[[Project], Project] | None = None,
    ) -> None:
        super().__init__(document)
        self.kind, self.with_new_item = kind, with_new_item
        self.fields: list[Field] = []
        self._document, self._items_of, self._fields_of = document, items_of, fields_of
        self._project = document.project
        self._items: Sequence[Any] = ()
        self._order: list[int] = []
        self._rows = self._columns = 0
        self._faults: dict[tuple[str | None, str], Problem] = {}
        # What was typed and turned down, by item and column, until the next edit.
        self._rejections: dict[tuple[str, str], str] = {}
        document.opened.connect(lambda: self._order.sort())
        document.history.indexChanged.connect(self._forget_rejections)
        document.changed.connect(self.refresh)

    def item(self, row: int) -> Any:
        return self._items[self._order[row]]

    def rejections(self) -> list[Problem]:
        return [Problem(self.kind, *cell, why, False) for cell, why in self._rejections.items()]

    def locate(self, problem: Problem) -> QModelIndex:
        """The problem's cell, or at least its row."""
        row = next((r for r in range(self._rows) if self.item(r).name == problem.name), -1)
        columns = (
            column
            for column, field in enumerate(self.fields)
            if problem.key in (field.key, field.title)
            and field.applies(self._project, self.item(row))
        )
        return self.index(row, next(columns, 0)) if row >= 0 else QModelIndex()

    def refresh(self) -> None:
        """Without a reset, which would close the editor that the user is typing in."""
        project = self._document.project
        items = self._items_of(project)
        # An empty table has the columns of a new row, so that a range can be pasted into it.
        samples = items or (
            self._items_of(self.with_new_item(project)) if self.with_new_item else ()
        )
        every = self._fields_of(project)
        fields = [f for f in every if any(f.applies(project, item) for item in samples)] or every[
            :1
        ]
        if len(items) < self._rows:
            self.beginRemoveRows(_TOP, len(items), self._rows - 1)
            self._rows = len(items)
            self.endRemoveRows()
        if len(fields) < self._columns:
            self.beginRemoveColumns(_TOP, len(fields), self._columns - 1)
            self._columns = len(fields)
            self.endRemoveColumns()
        self._order = [index for index in self._order if index < len(items)]
        self._order += range(len(self._order), len(items))
        self._project, self._items, self.fields = project, items, fields
        self._faults = {(p.name, p.key): p for p in self._document.problems if p.kind == self.kind}
        if len(fields) > self._columns:
            self.beginInsertColumns(_TOP, self._columns, len(fields) - 1)
            self._columns = len(fields)
            self.endInsertColumns()
        if len(items) > self._rows:
            self.beginInsertRows(_TOP, self._rows, len(items) - 1)
            self._rows = len(items)
            self.endInsertRows()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self._columns - 1)
        self.repaint()

    def repaint(self) -> None:
        if self._rows:
            self.dataChanged.emit(self.index(0, 0), self.index(self._rows - 1, self._columns - 1))

    def _forget_rejections(self) -> None:
        if self._rejections:
            self._rejections = {}
            self.repaint()
            self.rejections_changed.emit()

    def enter(self, text: str, cells: Iterable[tuple[int, int, str]]) -> bool:
        """Put texts in cells as one step, adding rows if need be. A bad one is marked, and left."""
        cells = [cell for cell in cells if cell[1] < self._columns]
        # A rate and its mean time are one value, which an empty cell of the two must not wipe.
        given = {(row, self.fields[column].key) for row, column, typed in cells if typed.strip()}
        cells = [
            (row, column, typed)
            for row, column, typed in cells
            if typed.strip()
            or self.fields[column].key not in _TWINS
            or (row, self.fields[column].key) not in given
        ]
        numbers = (typed for _, column, typed in cells if self.fields[column].kind in _NUMERIC)
        marks = list(marks_in(numbers))
        mark = marks[0] if len(marks) == 1 else None
        project, rejected = self._document.project, []
        for row, column, typed in cells:
            while self.with_new_item and row >= len(self._items_of(project)):
                project = self.with_new_item(project)
            if row >= len(self._items_of(project)):
                continue
            index, field = self._order[row] if row < self._rows else row, self.fields[column]

            def find(project: Project, index: int = index) -> Any:
                return self._items_of(project)[index]

            try:
                project = enter(project, find, field, typed, mark)
            except ProjectError as error:
                rejected.append((find, field.title, f"“{typed[:40]}” was not taken: {error}"))
        self._forget_rejections()
        self._document.edit(text, lambda _: project)
        if rejected:
            self._rejections = {(find(project).name, title): why for find, title, why in rejected}
            self.repaint()
            self.rejections_changed.emit()
            self._document.refused.emit(str(ProjectError(*self.rejections()[:1])))
        return not rejected

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else self._columns

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == Role.DisplayRole else None
        if not 0 <= section < self._columns:
            return None
        field = self.fields[section]
        return {Role.DisplayRole: field.title, Role.ToolTipRole: tip(field.explanation)}.get(
            Role(role)
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        field, flags = (
            self.fields[index.column()],
            Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable,
        )
        if field.write is None or not field.applies(self._project, self.item(index.row())):
            return flags
        is_flag = field.kind == "flag"
        return flags | (Qt.ItemFlag.ItemIsUserCheckable if is_flag else Qt.ItemFlag.ItemIsEditable)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        project, field, item = self._project, self.fields[index.column()], self.item(index.row())
        if not field.applies(project, item):
            return QColor(colours().window) if role == Role.BackgroundRole else None
        if role == Role.EditRole:
            return field.typed(project, item)
        if role == Role.DisplayRole and field.kind != "flag":
            return field.shown(project, item) or field.blank or ""
        if role == Role.CheckStateRole and field.kind == "flag":
            return Qt.CheckState.Checked if field.read(project, item) else Qt.CheckState.Unchecked
        if role == Role.TextAlignmentRole and field.kind in _NUMERIC:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ForegroundRole and field.blank and field.read(project, item) is None:
            return QColor(colours().faint)
        if role in (Role.BackgroundRole, Role.ToolTipRole):
            fault = self._faults.get((item.name, field.key)) if field.key else None
            why = self._rejections.get((item.name, field.title)) or (fault and fault.cause)
            if role == Role.ToolTipRole:
                return tip(why or f"{field.shown(project, item)}\n{field.explanation}".strip())
            return tint(colours().bad, 60) if why else None
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if not index.isValid():
            return False
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        title = self.fields[index.column()].title
        return self.enter(f"Set {title}", [(index.row(), index.column(), str(value))])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Once, and in the view alone: rows then stay put while they are edited."""

        def key(index: int) -> tuple[int, float, str]:
            field, item = self.fields[column], self._items[index]
            value = field.read(self._project, item) if field.applies(self._project, item) else None
            if isinstance(value, str):
                return (
                    1,
                    0.0,
                    " ".join(word.zfill(9 * word.isdigit()) for word in value.casefold().split()),
                )
            return (2, 0.0, "") if value is None else (0, float(value), "")

        self._order = list(range(self._rows))
        if 0 <= column < self._columns:
            self._order.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)
        self.repaint()
