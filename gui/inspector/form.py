"""Editors of single fields, and a form of them."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QPalette, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from ninefold.engine.project.data import Project
from ninefold.gui.document import Document
from ninefold.gui.fields.entry import Finder, enter
from ninefold.gui.fields.field import Field
from ninefold.gui.theme import colours, tint, tip
from ninefold.gui.widgets import Label


class Choices(QComboBox):
    """The wheel scrolls the panel, and never changes a value in passing."""

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=8)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Editor(QObject):
    def __init__(self, document: Document, find: Finder, field: Field) -> None:
        self._document, self._find, self._field = document, find, field
        self.widget: QCheckBox | Choices | QLineEdit
        if field.kind == "flag":
            self.widget = box = QCheckBox()
            box.clicked.connect(lambda on: self._enter("yes" if on else "no"))
        elif field.kind == "choice":
            self.widget = choices = Choices()
            choices.textActivated.connect(self._enter)
        else:
            self.widget = line = QLineEdit(readOnly=field.write is None)
            line.setPlaceholderText(field.blank or "")
            line.editingFinished.connect(self.commit)
        super().__init__(self.widget)
        self.widget.setAccessibleName(field.title)

    def commit(self) -> None:
        """Take in what has been typed so far."""
        if isinstance(line := self.widget, QLineEdit) and line.isModified():
            line.setModified(False)
            self._enter(line.text())

    def _enter(self, text: str) -> None:
        find, field = self._find, self._field
        is_taken = self._document.edit(f"Set {field.title}", lambda p: enter(p, find, field, text))
        self.refresh()
        if not is_taken:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.Base, tint(colours().bad, 60))
            self.widget.setPalette(palette)

    def refresh(self) -> bool:
        """Returns whether the field applies."""
        project, field, widget = self._document.project, self._field, self.widget
        item = self._find(project)
        if not field.applies(project, item):
            return False
        widget.setPalette(QPalette())
        widget.setToolTip(tip(field.explanation))
        if isinstance(widget, QCheckBox):
            widget.setChecked(bool(field.read(project, item)))
        elif isinstance(widget, Choices):
            labels = list(field.choices(project, item).values())
            if labels != [widget.itemText(index) for index in range(widget.count())]:
                widget.clear()
                widget.addItems(labels)
            widget.setCurrentText(field.typed(project, item))
        elif not widget.isModified() and widget.text() != (typed := field.typed(project, item)):
            widget.setText(typed)
            widget.setCursorPosition(0)
        return True


class Form(QWidget):
    """Its rows are made anew only when the item or the fields are others."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._layout = QFormLayout(self, verticalSpacing=4)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.editors: dict[str, Editor] = {}
        self._shape: object = None

    def display(
        self, identity: object, find: Callable[[Project], Any], fields: list[Field]
    ) -> None:
        if (shape := (identity, [field.title for field in fields])) != self._shape:
            self._shape = shape
            clear_rows(self, self._layout)
            self.editors = {f.title: Editor(self._document, find, f) for f in fields}
            for title, editor in self.editors.items():
                self._layout.addRow(Label(title), editor.widget)
        for editor in self.editors.values():
            self._layout.setRowVisible(editor.widget, editor.refresh())


def discard(widget: QWidget) -> None:
    """Later, since the change that removes an editor may have come from that editor."""
    widget.blockSignals(True)
    widget.hide()
    widget.deleteLater()


def clear_rows(form: QWidget, layout: QFormLayout) -> None:
    for child in form.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
        discard(child)
    while layout.rowCount():
        layout.takeRow(0)
