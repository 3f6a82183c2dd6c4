"""Fields as rows of a form, and forms in folds."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QLayout, QSizePolicy, QToolButton, QWidget

from ninefold.engine.project.problems import Problem
from ninefold.gui.document import Document
from ninefold.gui.fields.entry import Subject
from ninefold.gui.fields.field import Field
from ninefold.gui.inspector.editor import Editor
from ninefold.gui.widgets import (
    Hint,
    Label,
    column,
    described,
    discard,
    holding,
    mnemonic_free,
    row,
)

# In widths of an "x", so that they grow with the font.
_FIRST_LABEL, _FOLDED_LABEL, _LATER_LABEL = 12, 17, 9


class Group(NamedTuple):
    """Fields of one subject, with its problems."""

    subject: Subject | None
    fields: Sequence[Field]
    faults: Sequence[Problem] = ()
    caption: str = ""

    def in_fold(self, fold: str) -> "Group":
        return self._replace(fields=[field for field in self.fields if field.fold == fold])

    def offered(self) -> list[Field]:
        subject = self.subject
        return [f for f in self.fields if subject and f.is_offered(subject.sheet, subject.item)]

    def is_in_use(self) -> bool:
        subject = self.subject
        return any(subject and f.is_in_use(subject.sheet, subject.item) for f in self.fields)


class Form(QWidget):
    """Its rows are made anew only when the fields are others."""

    def __init__(self, document: Document, label_width: int = _FIRST_LABEL) -> None:
        super().__init__()
        self._document, self._label_width = document, label_width
        self._caption = Hint(scale=0.92)
        self._caption.setMinimumWidth(1)
        self.note = Label(wraps=True, scale=0.92)  # Until the next edit.
        self._layout = column(self._caption)
        self._layout.setSpacing(3)
        self.setLayout(column(self._layout, self.note))
        self._forget_note()
        document.history.indexChanged.connect(self._forget_note)
        self.editors: list[Editor] = []
        self._rows: list[tuple[QWidget, list[tuple[Label, Editor]]]] = []
        self._shape: object = None

    def display(self, group: Group) -> None:
        if (shape := [(f.title, f.kind, f.joins) for f in group.fields]) != self._shape:
            self._shape = shape
            self._build(group.fields)
        offered = {
            editor
            for editor, field in zip(self.editors, group.fields, strict=True)
            if editor.display(group.subject, field, group.faults)
        }
        em = self.fontMetrics().horizontalAdvance("x")
        for line, pairs in self._rows:
            first = next((editor for _, editor in pairs if editor in offered), None)
            for label, editor in pairs:
                text = editor.field.label or editor.field.title
                if editor is first:
                    label.setFixedWidth(self._label_width * em)
                else:
                    wanted = self.fontMetrics().horizontalAdvance(text) + 2
                    least = _LATER_LABEL * em if len(pairs) == 2 and text != "to" else 0
                    label.setFixedWidth(min(max(wanted, least), _FOLDED_LABEL * em))
                label.setVisible(editor in offered)
                editor.widget.setVisible(editor in offered)
            line.setVisible(first is not None)
        self._caption.say(group.caption)
        self.setVisible(bool(offered))

    def _forget_note(self) -> None:
        self.note.say("")

    def _build(self, fields: Iterable[Field]) -> None:
        for editor in self.editors:
            editor.widget.blockSignals(True)
        for line, _ in self._rows:
            discard(line)
        self.editors, self._rows = [Editor(self._document, field) for field in fields], []
        for editor in self.editors:
            if not (editor.field.joins and self._rows):
                self._rows.append((holding(row()), []))
                self._layout.addWidget(self._rows[-1][0])
            line, pairs = self._rows[-1]
            label, layout = (
                Label(editor.field.label or editor.field.title, wraps=True),
                line.layout(),
            )
            assert isinstance(layout, QBoxLayout)
            layout.addWidget(label)
            layout.addWidget(
                editor.widget, 0 if isinstance(editor.widget, QCheckBox) and pairs else 1
            )
            editor.explained.connect(self.note.say)
            pairs.append((label, editor))


class Fold(QWidget):
    """Closed until one of its settings is in use, or until the user opens it."""

    def __init__(self, document: Document, title: str, *extras: QWidget) -> None:
        super().__init__()
        self.title, self._document = title, document
        self._is_open = self._is_wished_open = False
        self.header = described(QToolButton(autoRaise=True), "Show or hide these settings")
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.header.setIconSize(self.header.iconSize() * 0.6)
        self.header.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.header.clicked.connect(lambda: self.set_open(not self._is_open))
        self.forms: list[Form] = []
        self.groups: list[Group] = []
        self._forms = column()
        self._body = holding(column(self._forms, *extras))
        self._body.setContentsMargins(14, 0, 0, 4)
        self.setLayout(layout := column(self.header, self._body))
        layout.setSpacing(1)
        self._identity: object = None
        self._was_in_use = False

    def display(self, identity: object, groups: Iterable[Group], summary: str = "") -> None:
        """`identity` is that of what the inspector shows: for another, the fold starts anew."""
        self.groups = [group.in_fold(self.title) for group in groups]
        is_in_use = not summary and any(group.is_in_use() for group in self.groups)
        if identity != self._identity:
            self._is_open = is_in_use or self._is_wished_open
        elif is_in_use and not self._was_in_use:
            self._is_open = True
        self._identity, self._was_in_use = identity, is_in_use
        self.header.setText(mnemonic_free(f"{self.title}: {summary}" if summary else self.title))
        self.setVisible(any(group.offered() for group in self.groups))
        self._show_body()

    def set_open(self, is_open: bool) -> None:
        self._is_open = self._is_wished_open = is_open
        self._show_body()
        chain_tabs(self.parentWidget())

    def reveal(self) -> None:
        self._is_open = True
        self._show_body()

    def _show_body(self) -> None:
        """Its editors are made when it first opens."""
        self.header.setArrowType(
            Qt.ArrowType.DownArrow if self._is_open else Qt.ArrowType.RightArrow
        )
        while self._is_open and len(self.forms) < len(self.groups):
            self.forms.append(Form(self._document, _FOLDED_LABEL))
            self._forms.addWidget(self.forms[-1])
        for form, group in zip(self.forms, self.groups, strict=False):
            form.display(group if self._is_open else group._replace(subject=None))
        self._body.setVisible(self._is_open)


def chain_tabs(page: QWidget | None) -> None:
    """Tab follows the layout. Qt's own order is that in which the widgets were made."""
    widgets = list(_tab_stops(page.layout())) if page else []
    for first, second in pairwise(widgets):
        QWidget.setTabOrder(first, second)


def _tab_stops(layout: QLayout | None) -> Iterator[QWidget]:
    for member in _members(layout) if layout else ():
        if isinstance(member, QLayout):
            yield from _tab_stops(member)
        elif member.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield member
        elif not member.isHidden():
            yield from _tab_stops(member.layout())


def _members(layout: QLayout) -> list[QWidget | QLayout]:
    """Not by `itemAt`: PySide keeps an item's wrapper after Qt deletes it, and later crashes."""
    owner = layout.parentWidget()
    children = [*(owner.children() if owner else ()), *layout.children()]
    places = {
        layout.indexOf(each): each for each in children if isinstance(each, QWidget | QLayout)
    }
    return [places[place] for place in sorted(places) if place >= 0]
