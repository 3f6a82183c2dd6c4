"""The legend below the diagram."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from ninefold.gui.diagram.nodes import NEEDED, SPARE, WAITING, heat_of
from ninefold.gui.theme import colours, tint

_RAMP, _GAP, _STOPS = 64, 14, 8


class Legend(QWidget):
    """Where it is too narrow, it leaves out its last entries."""

    def __init__(self) -> None:
        super().__init__()
        self.scale_text = ""
        self._is_coloured = False
        self._figure = ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def display(self, scale_text: str, is_coloured: bool, figure: str) -> None:
        if (scale_text, is_coloured, figure) != (self.scale_text, self._is_coloured, self._figure):
            self.scale_text, self._is_coloured, self._figure = scale_text, is_coloured, figure
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        own, middle = colours(), self.height() / 2
        with QPainter(self) as painter:
            x = 0.0
            if self._is_coloured:
                x = self._say(painter, x, "0") + 4
                ramp = QLinearGradient(QPointF(x, 0), QPointF(x + _RAMP, 0))
                for stop in range(_STOPS + 1):
                    ramp.setColorAt(stop / _STOPS, heat_of(stop / _STOPS, own))
                painter.setPen(QColor(own.rule))
                painter.setBrush(ramp)
                painter.drawRect(QRectF(x, middle - 5, _RAMP, 10))
                x += _RAMP + 5
            if self.scale_text:
                x = self._say(painter, x, self.scale_text) + 2 * _GAP
            for alpha, words in (
                (NEEDED, "needed"),
                (SPARE, "running spare"),
                (WAITING, "waiting"),
            ):
                if x + 13 + self.fontMetrics().horizontalAdvance(words) > self.width():
                    return
                painter.setPen(QPen(QColor(own.accent), 1))
                painter.setBrush(tint(own.accent, alpha))
                painter.drawRect(QRectF(x, middle - 5, 8, 10))
                x = self._say(painter, x + 13, words) + _GAP
            if x + _GAP + self.fontMetrics().horizontalAdvance(self._figure) <= self.width():
                self._say(painter, x + _GAP, self._figure)

    def _say(self, painter: QPainter, x: float, words: str) -> float:
        painter.setPen(QColor(colours().faint))
        room = QRectF(x, 0, self.width(), self.height())
        painter.drawText(room, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter, words)
        return x + self.fontMetrics().horizontalAdvance(words)
