"""The start page: a blank plant, an import, a recent file or an example."""

from pathlib import Path

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QWidget,
)

from ninefold.gui.files import examples, recent_files
from ninefold.gui.theme import colours, tint, tip
from ninefold.gui.widgets import Label, column, holding, row

_Index = QModelIndex | QPersistentModelIndex
_NOTE, _PATH = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_ABOUT = "Find the units and crews that give a plant the most for its budget, with a proof."
_MARGIN = 7


class _TwoLines(QStyledItemDelegate):
    """A name, and a note below it."""

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, 2 * (option.fontMetrics.height() + _MARGIN))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        own, bold = colours(), QFont(option.font)
        bold.setBold(True)
        painter.save()
        if option.state & (QStyle.StateFlag.State_HasFocus | QStyle.StateFlag.State_MouseOver):
            painter.fillRect(option.rect, tint(own.accent, 36))
        line = QRect(option.rect.adjusted(2 * _MARGIN, _MARGIN, -_MARGIN, 0))
        for words, font, colour in (
            (index.data(), bold, own.ink),
            (index.data(_NOTE), option.font, own.faint),
        ):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            shown = painter.fontMetrics().elidedText(
                words, Qt.TextElideMode.ElideRight, line.width()
            )
            painter.drawText(line, Qt.TextFlag.TextSingleLine, shown)
            line.translate(0, option.fontMetrics.height())
        painter.restore()


class _Projects(QListWidget):
    chosen = Signal(object)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setItemDelegate(_TwoLines(self))
        self.setMouseTracking(True)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._choose)

    def add(self, name: str, note: str, path: Path) -> None:
        item = QListWidgetItem(name, self)
        item.setData(_NOTE, " ".join(note.split()))
        item.setData(_PATH, str(path))
        item.setToolTip(tip(note))
        self.setCurrentRow(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.count():
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(Path(item.data(_PATH)))


class StartPage(QWidget):
    """`ways` are the actions that it offers as buttons, by their labels."""

    chosen = Signal(object)

    def __init__(self, ways: dict[str, QAction]) -> None:
        super().__init__()
        self.buttons = {label: _big_button(label, action) for label, action in ways.items()}
        self.recent, self.examples = _Projects("Recent projects"), _Projects("Examples")
        for path in filter(Path.exists, recent_files()):
            self.recent.add(path.stem, str(path.parent), path)
        for example in examples():
            if not example.is_from_a_paper:
                self.examples.add(*example)
        nothing = Label(wraps=True)
        has_recent = bool(self.recent.count())
        own = self.recent if has_recent else nothing
        nothing.setText("Projects that you open or save will be listed here.")
        nothing.setEnabled(False)
        nothing.setAlignment(Qt.AlignmentFlag.AlignTop)
        left = column(_heading("Start"), *self.buttons.values(), _heading("Recent"), own)
        left.setStretchFactor(own, 1)
        lists = row(left, column(_heading("Examples"), self.examples))
        lists.setSpacing(36)
        lists.setStretch(0, 1)
        lists.setStretch(1, 2)
        middle = holding(column(Label("Ninefold", scale=2.4), Label(_ABOUT), lists, margin=28))
        middle.setMaximumWidth(1150)
        self.setLayout(row(middle))
        self.first = self.recent if has_recent else self.examples
        self.recent.chosen.connect(self.chosen)
        self.examples.chosen.connect(self.chosen)


def _heading(text: str) -> Label:
    label = Label(text, scale=1.2)
    label.setContentsMargins(0, 18, 0, 2)
    return label


def _big_button(label: str, action: QAction) -> QToolButton:
    made = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.setText(f"  {label}")
    made.setIcon(action.icon())
    made.setIconSize(QSize(22, 22))
    made.setToolTip(action.toolTip())
    made.setMinimumHeight(42)
    made.setSizePolicy(made.sizePolicy().Policy.Expanding, made.sizePolicy().Policy.Fixed)
    made.clicked.connect(action.trigger)
    action.changed.connect(lambda: made.setIcon(action.icon()))
    return made
