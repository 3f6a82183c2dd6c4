"""Finding one's way among assemblies: the breadcrumb, and the box that finds a block."""

from functools import partial
from itertools import islice

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QSizePolicy, QToolButton, QWidget

from ninefold.engine.editing import sheets
from ninefold.gui.document import Document
from ninefold.gui.widgets import Label, described, discard, mnemonic_free, row

_MOST_CRUMBS, _WIDEST_CRUMB = 4, 130
_MOST_FOUND = 50


class Breadcrumb(QWidget):
    went_up = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._trail: sheets.Trail | None = None
        self._parts: list[QWidget] = []
        self.crumbs: list[QToolButton] = []
        self._layout = row(None)
        self._layout.setSpacing(0)
        self.setLayout(self._layout)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        document.selection_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if (trail := self._document.trail) == self._trail:
            return
        while self._parts:
            discard(self._parts.pop())
        self._trail, self.crumbs = trail, []
        first = max(len(trail) + 2 - _MOST_CRUMBS, 1)
        for depth in (0, *range(first, len(trail) + 1)):
            if depth:
                self._parts.append(Label("› … ›" if depth == first > 1 else "›"))
            self.crumbs.append(self._crumb(trail, depth))
            self._parts.append(self.crumbs[-1])
        for index, part in enumerate(self._parts):
            self._layout.insertWidget(index, part)

    def _crumb(self, trail: sheets.Trail, depth: int) -> QToolButton:
        name = trail[depth - 1] if depth else "Plant"
        crumb = described(QToolButton(autoRaise=True), f"Show the diagram of {name}")
        font = crumb.font()
        font.setBold(depth == len(trail))
        crumb.setFont(font)
        short = crumb.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _WIDEST_CRUMB)
        crumb.setText(mnemonic_free(short))
        crumb.clicked.connect(partial(self._go_up, trail, depth))
        return crumb

    def _go_up(self, trail: sheets.Trail, depth: int) -> None:
        self._document.select(trail[depth : depth + 1], trail[:depth])
        self.went_up.emit()


class Finder(QLineEdit):
    """Lists the nodes at any depth by their paths. Enter goes to the first."""

    ended = Signal(bool)  # Whether a node was found.

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Find a block")
        described(self, "Find a block by its name or a candidate's, at any depth (Ctrl+F)")
        self.setAccessibleName("Find a block")
        self.setFixedWidth(24 * self.fontMetrics().horizontalAdvance("x"))
        self._document = document
        self._found: list[tuple[sheets.Trail, str]] = []
        self._paths = QStringListModel(self)
        self.list = QCompleter(self._paths, self)
        self.list.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.list.setWidget(self)
        self.list.activated[QModelIndex].connect(lambda index: self._go(index.row()))  # type: ignore[index]
        self.textEdited.connect(self._offer)

    def _search(self) -> None:
        self._found = list(islice(sheets.found(self._document.project, self.text()), _MOST_FOUND))

    def _offer(self) -> None:
        self._search()
        self._paths.setStringList([sheets.path_of(*each) for each in self._found])
        if popup := self.list.popup():
            room = self.rect()
            room.setLeft(min(room.right() - min(popup.sizeHintForColumn(0) + 24, 480), 0))
            self.list.complete(room)

    def _go(self, index: int) -> None:
        self._search()
        if index < len(self._found):
            trail, name = self._found[index]
            self._document.select([name], trail)
            self._end(is_found=True)
        elif self.text():
            self._document.refused.emit(f"No block has “{self.text()[:40]}” in its name.")

    def _end(self, *, is_found: bool) -> None:
        self.clear()
        if popup := self.list.popup():
            popup.hide()
        self.ended.emit(is_found)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.list.popup()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._go(max(popup.currentIndex().row(), 0) if popup and popup.isVisible() else 0)
        elif event.key() == Qt.Key.Key_Escape:
            self._end(is_found=False)
        else:
            super().keyPressEvent(event)
