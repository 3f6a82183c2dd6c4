"""The editor of one field."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QCheckBox, QLineEdit

from ninefold.engine.project.problems import Problem
from ninefold.engine.project.quantities import has_unit
from ninefold.gui.advice import advice
from ninefold.gui.document import Document
from ninefold.gui.fields.entry import Subject, enter
from ninefold.gui.fields.field import Field
from ninefold.gui.theme import colours, tint, tip
from ninefold.gui.widgets import Choices

# Qt would cut a paste at 32,767 characters, in silence. A year of loads is longer.
_LONGEST_TEXT = 2**31 - 1
_WIDEST_UNIT, _UNIT_GAP = 70, 5


class _Line(QLineEdit):
    """With its unit at the right, unless the text brings its own."""

    def __init__(self) -> None:
        super().__init__(maxLength=_LONGEST_TEXT)
        self.setMinimumWidth(40)
        self._unit = self.unit_shown = ""
        self.textChanged.connect(self._make_room)

    def set_unit(self, unit: str) -> None:
        if unit != self._unit:
            self._unit = unit
            self._make_room()

    def _make_room(self) -> None:
        metrics = self.fontMetrics()
        unit = "" if has_unit(self.text()) else self._unit
        self.unit_shown = metrics.elidedText(unit, Qt.TextElideMode.ElideRight, _WIDEST_UNIT)
        self.setTextMargins(0, 0, metrics.horizontalAdvance(self.unit_shown) + 2, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.unit_shown:
            with QPainter(self) as painter:
                painter.setPen(QColor(colours().faint))
                right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(self.rect().adjusted(0, 0, -_UNIT_GAP, 0), right, self.unit_shown)


def is_about(problem: Problem, field: Field) -> bool:
    whole = ", ".join(filter(None, (problem.kind, problem.key)))
    return bool(field.key) and field.key in (problem.key, whole, problem.kind * (not problem.name))


class Editor(QObject):
    """It is shown one subject after another, so that no widget is made anew at a click."""

    explained = Signal(str)

    def __init__(self, document: Document, field: Field) -> None:
        self._document, self.field = document, field
        self._subject: Subject | None = None
        self._mark = ""
        self.widget: QCheckBox | Choices | _Line
        if field.kind == "flag":
            self.widget = box = QCheckBox()
            box.clicked.connect(lambda on: self._enter("yes" if on else "no"))
        elif field.kind == "choice":
            self.widget = choices = Choices()
            choices.textActivated.connect(self._enter)
        else:
            self.widget = line = _Line()
            line.setReadOnly(field.write is None)
            line.editingFinished.connect(self.commit)
            line.textEdited.connect(self._take_pasted_lines)
        super().__init__(self.widget)
        self.widget.setAccessibleName(field.title)

    def commit(self) -> None:
        """Take in what has been typed so far."""
        if isinstance(line := self.widget, QLineEdit) and line.isModified():
            line.setModified(False)
            self._enter(line.text())

    def _take_pasted_lines(self, text: str) -> None:
        if self.field.from_text and "\n" in text.strip():
            self.commit()

    def _enter(self, text: str) -> None:
        if self._subject is None:
            return
        place, field = self._subject.place, self.field
        is_new = text.strip() != field.typed(*self._subject[1:])
        is_taken = self._document.edit(f"Set {field.title}", lambda p: enter(p, place, field, text))
        self._show_value()
        if not is_taken:
            self._tint(colours().bad)
        elif field.reading and is_new and text.strip():
            self.explained.emit(field.reading(text.strip()))

    def display(self, subject: Subject | None, field: Field, faults: Iterable[Problem]) -> bool:
        """Returns whether the field is offered. What was typed for another subject is dropped."""
        if subject and not field.is_offered(subject.sheet, subject.item):
            subject = None
        is_other = (subject and subject.place) != (self._subject and self._subject.place)
        if is_other and isinstance(self.widget, QLineEdit):
            self.widget.setModified(False)
        self._subject, self.field = subject, field
        if subject is None:
            return False
        fault = next((problem for problem in faults if is_about(problem, field)), None)
        self._tint("" if fault is None else colours().bad if fault.is_error else colours().warning)
        told = f"{advice(subject.sheet, fault)}\n" if fault else ""
        self.widget.setToolTip(tip(told + field.explanation))
        if isinstance(self.widget, _Line):
            self.widget.set_unit(field.unit)
            is_needed = fault is not None and fault.is_error and not field.blank
            self.widget.setPlaceholderText("needed" if is_needed else field.blank or "")
        self._show_value()
        return True

    def _tint(self, colour: str) -> None:
        if colour != self._mark:
            self._mark, palette = colour, QPalette()
            for role in (QPalette.ColorRole.Base, QPalette.ColorRole.Button) if colour else ():
                palette.setColor(role, tint(colour, 45))
            self.widget.setPalette(palette)

    def _show_value(self) -> None:
        if self._subject is None:
            return
        (_, sheet, item), field, widget = self._subject, self.field, self.widget
        if isinstance(widget, QCheckBox):
            widget.setChecked(bool(field.read(sheet, item)))
        elif isinstance(widget, Choices):
            widget.offer(list(field.choices(sheet, item).values()))
            widget.setCurrentText(field.typed(sheet, item))
        elif not widget.isModified() and widget.text() != (brief := field.brief(sheet, item)):
            widget.setText(brief)
            widget.setCursorPosition(0)
