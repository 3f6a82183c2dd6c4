"""A block's candidates as tabs, with the list to pick another from."""

from collections.abc import Collection

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent
from PySide6.QtWidgets import QSizePolicy, QTabBar, QToolButton, QWidget

from ninefold.engine.editing import items, sheets
from ninefold.engine.project.data import Block, Component, Project
from ninefold.gui.document import Document
from ninefold.gui.fields.blocks import with_candidates
from ninefold.gui.fields.entry import Subject
from ninefold.gui.theme import colours, icon, tip
from ninefold.gui.widgets import Choices, described, mnemonic_free, row

_NEW, _COPY = "A new component", "A copy of this one"
_OWN_ENTRIES = 2


class _Picker(Choices):
    """The list is filled when it is needed, since a catalogue may have thousands."""

    wanted = Signal()

    def showPopup(self) -> None:
        self.wanted.emit()
        widest = min(self.view().sizeHintForColumn(0) + 30, 400)
        self.view().setMinimumWidth(widest)
        super().showPopup()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Closed, an arrow would add whatever comes first."""
        if event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Space, Qt.Key.Key_Return):
            self.showPopup()
        else:
            event.ignore()


class Candidates(QWidget):
    current_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._subject: Subject | None = None
        self._listed: list[str] = []
        self.current = ""
        self.tabs = QTabBar(expanding=False, elideMode=Qt.TextElideMode.ElideLeft)
        self.tabs.setAccessibleName("Candidates")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.tabs.currentChanged.connect(self._take_tab)
        meaning = "Add a candidate: another type of unit that Ninefold may choose for this block"
        self.picker = described(_Picker(), meaning)
        self.picker.setPlaceholderText("Add…")
        self.picker.setAccessibleName("Add candidate")
        self.picker.setMinimumContentsLength(2)
        self.picker.wanted.connect(self._list_components)
        self.picker.activated.connect(self._add)
        self.remover = described(QToolButton(autoRaise=True), "Take this candidate off the block")
        self.remover.setText("×")
        self.remover.setAccessibleName("Remove candidate")
        self.remover.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.remover.clicked.connect(self._remove)
        self.setLayout(layout := row(self.tabs, self.remover, self.picker))
        layout.setStretch(0, 1)

    def display(
        self, subject: Subject | None, chosen: Collection[str], faulty: Collection[str]
    ) -> None:
        """It starts at the first candidate that is faulty, or else at the one that is chosen."""
        names = subject.item.components if subject else ()
        is_other = (subject and subject.place) != (self._subject and self._subject.place)
        if self._subject and not is_other and self.current not in names:
            self.current = _successor(self.current, self._subject.item.components, names)
        if is_other or self.current not in names:
            ranked = sorted(names, key=lambda name: (name not in faulty, name not in chosen))
            self.current = next(iter(ranked), "")
        self._subject = subject
        self.tabs.blockSignals(True)
        while self.tabs.count() > len(names):
            self.tabs.removeTab(self.tabs.count() - 1)
        for index, name in enumerate(names):
            if index == self.tabs.count():
                self.tabs.addTab("")
            is_picked = name in chosen and len(names) > 1
            self.tabs.setTabText(index, mnemonic_free(name[:40]) + " ✓" * is_picked)
            self.tabs.setTabToolTip(index, tip(f"{name}: chosen" if is_picked else name))
            self.tabs.setTabIcon(index, icon("error", colours().bad) if name in faulty else QIcon())
        if names:
            self.tabs.setCurrentIndex(names.index(self.current))
        self.tabs.blockSignals(False)
        self.remover.setEnabled(len(names) > 1)
        self.setVisible(subject is not None)

    def _take_tab(self, index: int) -> None:
        if self._subject and index >= 0:
            self.current = self._subject.item.components[index]
            self.current_changed.emit()

    def _list_components(self) -> None:
        own = self._subject.item.components if self._subject else ()
        names = (component.name for component in self._document.project.components)
        self._listed = sorted((name for name in names if name not in own), key=str.casefold)
        self.picker.offer([_NEW, _COPY, *self._listed])
        self.picker.setCurrentIndex(-1)

    def _add(self, index: int) -> None:
        self.picker.setCurrentIndex(-1)
        if self._subject is None:
            return
        project, block = self._document.project, self._subject.item
        catalogue, kept = project.catalogue(), list(block.components)
        if index >= _OWN_ENTRIES:
            name = self._listed[index - _OWN_ENTRIES]
            # A blank that came with the block makes way for a real component.
            kept = [each for each in kept if catalogue[each] != Component(each)]
        else:
            name = items.fresh_name(self.current or block.name, catalogue)
            if index and self.current:
                project = items.added(project, replace(catalogue[self.current], name=name))
        self._set("Add candidate", project, [*kept, name])
        self.current = name
        self.current_changed.emit()

    def _remove(self) -> None:
        if self._subject:
            kept = [name for name in self._subject.item.components if name != self.current]
            self._set("Remove candidate", self._document.project, kept)

    def _set(self, text: str, project: Project, names: list[str]) -> None:
        assert self._subject is not None
        block: Block = self._subject.item
        trail = self._subject.place.trail
        project = sheets.within(project, trail, lambda s: with_candidates(s, block, names))
        used = {name for each in sheets.every_block(project) for name in each.components}
        dropped = set(block.components) - used
        blanks = [
            c.name for c in project.components if c.name in dropped and c == Component(c.name)
        ]
        self._document.edit(text, lambda _: items.without_components(project, blanks))


def _successor(name: str, before: tuple[str, ...], after: tuple[str, ...]) -> str:
    """The candidate now in its place: itself under a new name, or its neighbour."""
    return after[min(before.index(name), len(after) - 1)] if name in before and after else ""
