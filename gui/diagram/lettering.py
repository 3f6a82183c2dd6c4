"""Text on the diagram, fitted to its box."""

from functools import cache

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from ninefold.gui.theme import scalable_font

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter

_SHRINKS_BY = 2
_font = cache(scalable_font)


def fits(painter: QPainter, words: str, width: float, pixels: int = 11) -> bool:
    """Whether `write` would show them whole."""
    painter.setFont(_font(pixels - _SHRINKS_BY, False))
    return painter.fontMetrics().horizontalAdvance(words) <= width


def write(
    painter: QPainter,
    box: QRectF,
    align: Qt.AlignmentFlag,
    words: str,
    colour: str,
    pixels: int = 11,
    *,
    is_bold: bool = False,
) -> float:
    """In smaller letters if need be, and cut short only then. Returns the width that it took."""
    for size in range(pixels, pixels - _SHRINKS_BY - 1, -1):
        painter.setFont(_font(size, is_bold))
        if painter.fontMetrics().horizontalAdvance(words) <= box.width():
            break
    else:
        words = painter.fontMetrics().elidedText(
            words, Qt.TextElideMode.ElideMiddle, int(box.width())
        )
    painter.setPen(QColor(colour))
    painter.drawText(box, align | Qt.AlignmentFlag.AlignAbsolute, words)
    return painter.fontMetrics().horizontalAdvance(words)
