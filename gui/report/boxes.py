"""What a page is set from: boxes that know their height, and are never cut."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ninefold.engine.core.formats import well_formed
from ninefold.gui.results.pictures import Picture
from ninefold.gui.theme import LIGHT, scalable_font

# The text area of an A4 page, in units of about a 96th of an inch.
PAGE_WIDTH, PAGE_HEIGHT = 680.0, 985.0
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignAbsolute
_AFTER_A_PARAGRAPH = 5.0


class Box(NamedTuple):
    """`paint` draws it with its top left corner at the origin. A heading `holds` the next box."""

    height: float
    paint: Callable[[QPainter], None] = lambda _: None
    holds: bool = False


class Style(NamedTuple):
    pixels: int = 11
    colour: str = LIGHT.ink
    is_bold: bool = False


@cache
def _font(pixels: int, is_bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = scalable_font(pixels, is_bold)
    return font, QFontMetricsF(font)


def metrics_of(style: Style) -> QFontMetricsF:
    return _font(style.pixels, style.is_bold)[1]


def text(words: str, style: Style, width: float, align: int = LEFT) -> Box:
    """Wrapped between words where it can be, and else anywhere."""
    words, flags = well_formed(words).replace("\t", " "), align
    font, metrics = _font(style.pixels, style.is_bold)
    height = metrics.height()
    if "\n" in words or metrics.horizontalAdvance(words) > width:
        words = words.replace(" %", "\N{NO-BREAK SPACE}%")
        for wrap in (Qt.TextFlag.TextWordWrap, Qt.TextFlag.TextWrapAnywhere):
            flags = align | wrap
            taken = metrics.boundingRect(QRectF(0, 0, width, 1e6), flags, words)
            if taken.width() <= width + 1:
                break
        height = taken.height()

    def paint(painter: QPainter) -> None:
        painter.setFont(font)
        painter.setPen(QColor(style.colour))
        painter.drawText(QRectF(0, 0, width, height), flags | Qt.TextFlag.TextDontClip, words)

    return Box(height, paint)


def line(words: str, style: Style, width: float, align: int = LEFT) -> Box:
    """On one line: in smaller letters if need be, and cut short only then."""
    words = " ".join(words.split())
    least = round(0.65 * style.pixels)
    while style.pixels > least and metrics_of(style).horizontalAdvance(words) > width:
        style = style._replace(pixels=style.pixels - 1)
    fitted = metrics_of(style).elidedText(words, Qt.TextElideMode.ElideRight, width + 1)
    return text(fitted, style, width + 2, align)


def paragraph(words: str, style: Style, width: float) -> Iterator[Box]:
    """In several boxes, if one would leave half a page empty."""
    box = text(words, style, width)
    if box.height <= PAGE_HEIGHT / 3:
        yield box._replace(height=box.height + _AFTER_A_PARAGRAPH)
        return
    cut = words.rfind(" ", len(words) // 4, len(words) // 2) + 1 or len(words) // 2
    for half in (words[:cut], words[cut:]):
        yield from paragraph(half, style, width)


def rule(width: float, colour: str = LIGHT.rule, thickness: float = 0.7) -> Box:
    return Box(thickness, lambda p: p.fillRect(QRectF(0, 0, width, thickness), QColor(colour)))


def picture(drawn: Picture, scale: float, width: float) -> Box:
    """In the middle of `width`."""
    wide, high = drawn.width * scale, drawn.height * scale

    def paint(painter: QPainter) -> None:
        painter.save()
        drawn.draw(painter, QRectF((width - wide) / 2, 0, wide, high))
        painter.restore()

    return Box(high + 8, paint)


def arranged(placed: Sequence[tuple[float, float, Box]], below: float = 0.0) -> Box:
    """Boxes, each at its x and y, as one."""

    def paint(painter: QPainter) -> None:
        for x, y, box in placed:
            painter.translate(x, y)
            box.paint(painter)
            painter.translate(-x, -y)

    return Box(max((y + box.height for _, y, box in placed), default=0.0) + below, paint)


def stacked(boxes: Sequence[Box]) -> Box:
    placed, y = [], 0.0
    for box in boxes:
        placed.append((0.0, y, box))
        y += box.height
    return arranged(placed)


def on_ground(box: Box, width: float, colour: str) -> Box:
    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, width, box.height), QColor(colour))
        box.paint(painter)

    return box._replace(paint=paint)
