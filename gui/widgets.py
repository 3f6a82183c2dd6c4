"""Small widgets that show users' text as it was typed."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ninefold.gui.theme import tip

_Widget = TypeVar("_Widget", bound=QWidget)


class Label(QLabel):
    def __init__(self, text: str = "", *, wraps: bool = False, scale: float = 1.0) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
        if scale != 1.0:
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * scale)
            font.setBold(scale > 1)
            self.setFont(font)

    def say(self, text: str, colour: str | None = None) -> None:
        """Hidden while it has nothing to say."""
        palette = QPalette()
        if colour:
            palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
        self.setPalette(palette)
        self.setText(text)
        self.setVisible(bool(text))


class Hint(Label):
    """In the faint colour of whichever theme is on."""

    def __init__(self, text: str = "", *, wraps: bool = False, scale: float = 1.0) -> None:
        super().__init__(text, wraps=wraps, scale=scale)
        self.setForegroundRole(QPalette.ColorRole.PlaceholderText)


class Choices(QComboBox):
    """The wheel scrolls the panel, and never changes a value in passing."""

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=6)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def offer(self, labels: list[str]) -> None:
        if labels != [self.itemText(index) for index in range(self.count())]:
            self.clear()
            self.addItems(labels)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def mnemonic_free(text: str) -> str:
    return text.replace("&", "&&")


def button(text: str, meaning: str, act: Callable[[], object]) -> QPushButton:
    made = described(QPushButton(text, autoDefault=False), meaning)
    made.clicked.connect(lambda: act())
    return made


def row(*parts: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    """None is a stretch."""
    return _filled(QHBoxLayout(), parts, margin)


def column(*parts: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin)


def _filled(
    layout: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...], margin: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(5)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    return area


def ask(parent: QWidget | None, text: str, detail: str = "", *answers: str) -> str:
    """The answer chosen. The first is the default, and Esc gives the last."""
    box = QMessageBox(
        parent, text=f"{text}\n\n{detail}".strip(), textFormat=Qt.TextFormat.PlainText
    )
    box.setWindowTitle("Ninefold")
    box.setIcon(QMessageBox.Icon.Question if answers else QMessageBox.Icon.Warning)
    answers = answers or ("OK",)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    return next((a for a, b in zip(answers, buttons, strict=True) if b is chosen), answers[-1])


def focus_within(page: QWidget) -> None:
    """On its first widget that takes keys."""
    for widget in [page, *page.findChildren(QWidget)]:
        takes_keys = widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        if takes_keys and widget.isVisible() and widget.isEnabled():
            widget.setFocus(Qt.FocusReason.TabFocusReason)
            return


def described(widget: _Widget, meaning: str) -> _Widget:
    widget.setToolTip(tip(meaning))
    return widget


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
