"""A table with an item in each row and a field in each column."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from ninefold.engine.project.data import Project
from ninefold.engine.project.numbers import marks_in
from ninefold.engine.project.problems import Problem, ProjectError
from ninefold.engine.report.messages import plain_words
from ninefold.gui.document import Document
from ninefold.gui.fields.entry import Listing, Place, Subject, enter
from ninefold.gui.fields.field import Field
from ninefold.gui.tables.rows import cell_text, followed_places, rank, subjects_of
from ninefold.gui.theme import colours, tint, tip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_TOP = QModelIndex()
_TWINS = ("life", "repair_rate")
# A longer table that is out of sight catches up when it is shown, so that edits stay quick.
_MOST_ROWS_FOLLOWED = 30
_NUMERIC = ("number", "whole", "chance", "use")


class FieldModel(QAbstractTableModel):
    """`kind` is that of its items' problems. A column that applies to no row is left out."""

    rejections_changed = Signal()

    def __init__(
        self,
        document: Document,
        kind: str,
        listing: Listing,
        fields_of: Callable[[Project], list[Field]],
        with_new_item: Callable[[Project], Project] | None = None,
    ) -> None:
        super().__init__(document)
        self.kind, self.listing, self.with_new_item = kind, listing, with_new_item
        self.fields: list[Field] = []
        self._document, self._fields_of = document, fields_of
        self._subjects: list[Subject] = []
        self._order: list[int] = []
        self._rows = self._columns = 0
        self._shows_all = self._is_watched = self._is_behind = False
        self._in_use: set[str] = set()  # Columns stay once they have come, until the next project.
        self._seen: list[Any] = []  # The items that have been searched for settings in use.
        self._faults: dict[tuple[str | None, str], Problem] = {}
        # What was typed and turned down, by item and column, until the next edit.
        self._rejections: dict[tuple[str, str], str] = {}
        document.opened.connect(self._restart)
        document.history.indexChanged.connect(self._forget_rejections)
        document.changed.connect(self._follow)

    def subject(self, row: int) -> Subject:
        return self._subjects[self._order[row]]

    def row_of(self, place: Place) -> int:
        return next((row for row in range(self._rows) if self.subject(row).place == place), -1)

    def last_place(self, project: Project) -> Place:
        """Where `with_new_item` puts its item."""
        return Place(self.listing, len(getattr(project, self.listing)) - 1)

    def rejections(self) -> list[Problem]:
        return [Problem(self.kind, *cell, why, False) for cell, why in self._rejections.items()]

    def locate(self, problem: Problem) -> QModelIndex:
        """The problem's cell, or at least its row."""
        self.refresh()
        row = next((r for r in range(self._rows) if self.subject(r).path == problem.name), -1)
        columns = (
            column
            for column, field in enumerate(self.fields)
            if problem.key in (field.key, field.title) and field.is_offered(*self.subject(row)[1:])
        )
        return self.index(row, next(columns, 0)) if row >= 0 else QModelIndex()

    def show_all_columns(self, shows_all: bool) -> None:
        self._shows_all = shows_all
        self.refresh()

    def watch(self, is_watched: bool) -> None:
        self._is_watched = is_watched
        if is_watched and self._is_behind:
            self.refresh()

    def _follow(self) -> None:
        count = len(getattr(self._document.project, self.listing))
        self._is_behind = True
        if self._is_watched or count <= _MOST_ROWS_FOLLOWED:
            self.refresh()

    def _restart(self) -> None:
        self._order.sort()
        self._in_use.clear()
        self._seen = []

    def _columns_for(self, project: Project, subjects: list[Subject]) -> list[Field]:
        # An empty table has the columns of a new row, so that a range can be pasted into it.
        if not subjects and self.with_new_item:
            subjects = subjects_of(self.with_new_item(project), self.listing)
        seen, self._seen = set(map(id, self._seen)), [subject.item for subject in subjects]
        fresh = [subject for subject in subjects if id(subject.item) not in seen]
        every = self._fields_of(project)
        unused = (f for f in every if (f.is_seldom or f.fold) and f.title not in self._in_use)
        self._in_use |= {f.title for f in unused if any(f.is_in_use(s, i) for _, s, i in fresh)}

        def is_wanted(field: Field) -> bool:
            if field.title in self._in_use:
                return True
            may_show = self._shows_all or not field.is_seldom
            return may_show and any(field.applies(sheet, item) for _, sheet, item in subjects)

        return [field for field in every if is_wanted(field)] or every[:1]

    def refresh(self) -> None:
        """Without a reset, which would close the editor that the user is typing in."""
        self._is_behind = False
        subjects = subjects_of(self._document.project, self.listing)
        fields, count = self._columns_for(self._document.project, subjects), len(subjects)
        if count < self._rows:
            self.beginRemoveRows(_TOP, count, self._rows - 1)
            self._rows = count
            self.endRemoveRows()
        if len(fields) < self._columns:
            self.beginRemoveColumns(_TOP, len(fields), self._columns - 1)
            self._columns = len(fields)
            self.endRemoveColumns()
        self._order = [index for index in self._order if index < count]
        self._order += range(len(self._order), count)
        self._subjects, self.fields = subjects, fields
        self._faults = {(p.name, p.key): p for p in self._document.problems if p.kind == self.kind}
        if len(fields) > self._columns:
            self.beginInsertColumns(_TOP, self._columns, len(fields) - 1)
            self._columns = len(fields)
            self.endInsertColumns()
        if count > self._rows:
            self.beginInsertRows(_TOP, self._rows, count - 1)
            self._rows = count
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

    def _without_empty_twins(self, cells: list[tuple[int, int, str]]) -> list[tuple[int, int, str]]:
        """A rate and its mean time are one value, which an empty cell of the two must not wipe."""
        given = {(row, self.fields[column].key) for row, column, typed in cells if typed.strip()}
        return [
            (row, column, typed)
            for row, column, typed in cells
            if typed.strip()
            or self.fields[column].key not in _TWINS
            or (row, self.fields[column].key) not in given
        ]

    def enter(self, text: str, cells: Iterable[tuple[int, int, str]]) -> bool:
        """Put texts in cells as one step, adding rows if need be. A bad one is marked, and left."""
        cells = self._without_empty_twins([cell for cell in cells if cell[1] < self._columns])
        numbers = (typed for _, column, typed in cells if self.fields[column].kind in _NUMERIC)
        marks = list(marks_in(numbers))
        mark = marks[0] if len(marks) == 1 else None
        project, rejected = self._document.project, []
        places = [self.subject(row).place for row in range(self._rows)]
        for row, column, typed in cells:
            while self.with_new_item and row >= len(places):
                project = self.with_new_item(project)
                places.append(self.last_place(project))
            if row >= len(places):
                continue
            field, before = self.fields[column], project
            try:
                project = enter(project, places[row], field, typed, mark)
            except ProjectError as error:
                why = f"“{typed[:40]}” was not taken: {plain_words(error)}"
                rejected.append((row, field.title, why))
            if field.key == "name" and project.assemblies:
                places = followed_places(places, before, project)
        self._forget_rejections()
        self._document.edit(text, lambda _: project)
        if rejected:
            self._rejections = {
                (places[row].subject_in(project).path, title): why for row, title, why in rejected
            }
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
        if role == Role.DisplayRole:
            return field.heading
        return tip(field.explanation) if role == Role.ToolTipRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        field = self.fields[index.column()]
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if field.write is None or not field.is_offered(*self.subject(index.row())[1:]):
            return flags
        is_flag = field.kind == "flag"
        return flags | (Qt.ItemFlag.ItemIsUserCheckable if is_flag else Qt.ItemFlag.ItemIsEditable)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        field, subject = self.fields[index.column()], self.subject(index.row())
        _, sheet, item = subject
        if role == Role.TextAlignmentRole and field.kind in _NUMERIC:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role in (Role.FontRole, Role.DecorationRole):
            return None
        if not field.is_offered(sheet, item):
            return QColor(colours().window) if role == Role.BackgroundRole else None
        if role == Role.EditRole:
            is_figure = field.by_path and field.write is None
            return cell_text(field, subject) if is_figure else field.typed(sheet, item)
        if role == Role.DisplayRole and field.kind != "flag":
            return cell_text(field, subject) or field.blank or ""
        if role == Role.CheckStateRole and field.kind == "flag":
            return Qt.CheckState.Checked if field.read(sheet, item) else Qt.CheckState.Unchecked
        if role == Role.ForegroundRole and field.blank and field.read(sheet, item) in (None, ""):
            return QColor(colours().faint)
        if role in (Role.BackgroundRole, Role.ToolTipRole):
            fault = self._faults.get((subject.path, field.key)) if field.key else None
            why = self._rejections.get((subject.path, field.title)) or (
                fault and plain_words(fault)
            )
            if role == Role.ToolTipRole:
                return tip(why or f"{cell_text(field, subject)}\n{field.explanation}".strip())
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
        self._order = list(range(self._rows))
        if 0 <= column < self._columns:
            self._order.sort(
                key=lambda index: rank(self.fields[column], self._subjects[index]),
                reverse=order == Qt.SortOrder.DescendingOrder,
            )
        self.repaint()
