"""A whole page: a list of its contents, and the pane that is chosen there."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

from ninefold.gui.widgets import row

_LIST_WIDTH = 205


class Page(QWidget):
    def __init__(self, panes: dict[str, QWidget]) -> None:
        super().__init__()
        self.contents, self.stack = QListWidget(), QStackedWidget()
        self.contents.setFixedWidth(_LIST_WIDTH)
        self.contents.setWordWrap(True)
        self.contents.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.contents.setSpacing(3)
        self.contents.setViewportMargins(4, 4, 4, 4)
        self.contents.setAutoFillBackground(True)
        self.contents.setBackgroundRole(QPalette.ColorRole.Base)
        self.contents.setFrameShape(QListWidget.Shape.NoFrame)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setAccessibleName("Contents")
        self.contents.currentRowChanged.connect(self._show_pane)
        self.setLayout(row(self.contents, self.stack))
        self._entries: list[tuple[str, QWidget]] = []
        self.set_entries(list(panes.items()))

    def minimumSizeHint(self) -> QSize:
        """Not that of its widest pane, which would be forced on the Design page too."""
        return QSize(3 * _LIST_WIDTH, _LIST_WIDTH)

    def set_entries(self, entries: list[tuple[str, QWidget]]) -> None:
        """Several may lead to one pane. The chosen one stays chosen, if it is still there."""
        if entries == self._entries:
            return
        chosen = self._entries[self.contents.currentRow()] if self._entries else None
        for _, pane in entries:
            if self.stack.indexOf(pane) < 0:
                self.stack.addWidget(pane)
        self._entries = entries
        self.contents.blockSignals(True)
        self.contents.clear()
        self.contents.addItems([title for title, _ in entries])
        self.contents.blockSignals(False)
        self.contents.setCurrentRow(entries.index(chosen) if chosen in entries else 0)

    def choose(self, pane: QWidget) -> None:
        self.contents.setCurrentRow([each for _, each in self._entries].index(pane))

    def _show_pane(self, index: int) -> None:
        self.stack.setCurrentWidget(self._entries[index][1])
