"""The drawing of nodes and links."""

from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPainterPathStroker, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from ninefold.engine.editing.layout import BLOCK_HEIGHT, BLOCK_WIDTH
from ninefold.engine.project.data import IN, OUT, Link
from ninefold.gui.diagram.looks import Look
from ninefold.gui.theme import Colours, scalable_font, tint

_RADII = {"end": 8, "junction": 15}
_MOST_PIPS = 8
# Below the first zoom a block shows less, in larger letters; below the second, nothing.
_LEGIBLE, _BARELY_LEGIBLE = 0.5, 0.2
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter

_font = cache(scalable_font)


def _write(
    painter: QPainter,
    box: QRectF,
    align: Qt.AlignmentFlag,
    words: str,
    colour: str,
    pixels: int = 11,
    *,
    is_bold: bool = False,
) -> None:
    """In smaller letters if need be, and cut short only then."""
    for size in range(pixels, pixels - 3, -1):
        painter.setFont(_font(size, is_bold))
        if painter.fontMetrics().horizontalAdvance(words) <= box.width():
            break
    else:
        words = painter.fontMetrics().elidedText(
            words, Qt.TextElideMode.ElideMiddle, int(box.width())
        )
    painter.setPen(QColor(colour))
    painter.drawText(box, align | Qt.AlignmentFlag.AlignAbsolute, words)


class NodeItem(QGraphicsItem):
    def __init__(self, look: Look, colours: Colours) -> None:
        super().__init__()
        self.look, self.colours = look, colours
        self.shows_ports = False
        radius = _RADII.get(look.kind)
        width, height = (2 * radius, 2 * radius) if radius else (BLOCK_WIDTH, BLOCK_HEIGHT)
        self.body = QRectF(-width / 2, -height / 2, width, height)
        self._bounds = self.body.adjusted(-8, -8, 8, 8)
        if radius:
            self._bounds = self._bounds.united(QRectF(-44, radius, 88, 20))
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable)
        self.setZValue(1)

    def port(self, *, is_output: bool) -> QPointF:
        return self.pos() + QPointF(self.body.right() if is_output else self.body.left(), 0)

    def ports(self) -> list[bool]:
        """Whether each is the output."""
        return {IN: [True], OUT: [False]}.get(self.look.name, [True, False])

    def boundingRect(self) -> QRectF:
        return self._bounds

    def shape(self) -> QPainterPath:
        path = QPainterPath()
        path.addRect(self.body.adjusted(-7, -3, 7, 3))
        return path

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        look, colours, body = self.look, self.colours, self.body
        edge = {"error": colours.bad, "warning": colours.warning}.get(look.fault, colours.faint)
        pen = QPen(QColor(edge), 1.6 if look.fault else 1.0)
        if self.isSelected():
            pen = pen if look.fault else QPen(QColor(colours.accent), 1.6)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint(colours.accent, 110))
            radius = _RADII.get(look.kind, 7) + 4
            painter.drawRoundedRect(body.adjusted(-4, -4, 4, 4), radius, radius)
        if look.kind == "mirror":
            pen.setStyle(Qt.PenStyle.DashLine)
        painter.setPen(pen)
        painter.setBrush(QColor(colours.ink if look.kind == "end" else colours.card))
        if look.kind in _RADII:
            painter.drawEllipse(body)
            label = QRectF(-44, body.bottom() + 2, 88, 16)
            _write(painter, label, _CENTRE, look.name, colours.faint, 12)
            if look.needed > 1:
                _write(painter, body, _CENTRE, f"≥{look.needed}", colours.ink, 12, is_bold=True)
        else:
            painter.drawRoundedRect(body, 7, 7)
            zoom = painter.worldTransform().m11() if widget else 1.0
            if zoom >= _LEGIBLE:
                self._paint_contents(painter)
            elif zoom >= _BARELY_LEGIBLE:
                self._paint_gist(painter)
        if self.shows_ports:
            painter.setPen(QPen(QColor(colours.accent), 1.6))
            painter.setBrush(QColor(colours.paper))
            for is_output in self.ports():
                painter.drawEllipse(self.port(is_output=is_output) - self.pos(), 5, 5)

    def _paint_gist(self, painter: QPainter) -> None:
        look, colours = self.look, self.colours
        line = QRectF(self.body.left() + 6, self.body.top() + 6, BLOCK_WIDTH - 12, 34)
        _write(painter, line, _CENTRE, look.name, colours.ink, 25, is_bold=True)
        counts = f"{look.counts.partition('  ')[0]}  {look.crews}".replace(" = ", "=")
        ink = colours.faint if look.is_stale else colours.accent
        _write(painter, line.translated(0, 34), _CENTRE, counts, ink, 25)

    def _paint_contents(self, painter: QPainter) -> None:
        look, colours = self.look, self.colours
        left, top, width = self.body.left() + 9, self.body.top() + 4, BLOCK_WIDTH - 18
        ink = colours.faint if look.is_stale else colours.ink
        title = QRectF(left, top, width - 14 * look.is_pinned, 19)
        _write(painter, title, _LEFT, look.name, colours.ink, 13, is_bold=True)
        _write(painter, QRectF(left, top + 18, width, 16), _LEFT, look.subtitle, colours.faint)
        _write(painter, QRectF(left, top + 36, width, 17), _RIGHT, look.counts, ink)
        last = QRectF(left, top + 54, width, 17)
        _write(painter, last, _LEFT, look.crews, ink)
        last.setLeft(left + painter.fontMetrics().horizontalAdvance(look.crews) + 4)
        if look.value and look.is_stale:
            _write(painter, last, _RIGHT, "out of date", colours.warning)
        else:
            _write(painter, last, _RIGHT, look.value, colours.accent, 12, is_bold=True)
        self._paint_units(painter, QPointF(left, top + 39))
        if look.is_pinned:
            painter.setPen(QPen(QColor(colours.warning), 1.5))
            painter.setBrush(QColor(colours.warning))
            painter.drawEllipse(QPointF(left + width - 3, top + 6), 3, 3)
            painter.drawLine(
                QPointF(left + width - 3, top + 6), QPointF(left + width - 9, top + 15)
            )

    def _paint_units(self, painter: QPainter, corner: QPointF) -> None:
        """Solid for those needed, pale for the other running ones, hollow for those that wait."""
        look = self.look
        colour = QColor(self.colours.faint if look.is_stale else self.colours.accent)
        count, needed = look.running + look.waiting, min(look.needed, look.running)
        painter.setPen(QPen(colour, 1))
        pitch, gap = (8.0, 2.0) if count <= _MOST_PIPS else (58 / count, 0.0)
        for units, alpha in ((needed, 255), (look.running - needed, 110), (look.waiting, 0)):
            painter.setBrush(tint(colour, alpha))
            for length in [1] * units if gap else [units] * bool(units):
                painter.drawRect(QRectF(corner.x(), corner.y(), length * pitch - gap, 11))
                corner += QPointF(length * pitch, 0)


class LinkItem(QGraphicsItem):
    def __init__(self, link: Link, colours: Colours) -> None:
        super().__init__()
        self.link, self.colours = link, colours
        self.path, self.is_lit = QPainterPath(), False
        self._bounds = QRectF()
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable)

    def set_path(self, path: QPainterPath) -> None:
        if path != self.path:
            self.prepareGeometryChange()
            self.path, self._bounds = path, path.boundingRect().adjusted(-9, -9, 9, 9)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def shape(self) -> QPainterPath:
        stroker = QPainterPathStroker()
        stroker.setWidth(14)
        return stroker.createStroke(self.path)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        is_lit = self.is_lit or self.isSelected()
        colour = QColor(self.colours.accent if is_lit else self.colours.faint)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(colour, 3 if is_lit else 1.5, c=Qt.PenCapStyle.FlatCap))
        painter.drawPath(self.path)
        tip = self.path.currentPosition()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon([tip, tip + QPointF(-9, -4.5), tip + QPointF(-9, 4.5)])
