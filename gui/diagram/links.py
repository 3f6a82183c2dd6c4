"""The drawing of links, and of the tie between a backup and the block that it waits for."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPainterPathStroker, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from ninefold.engine.project.data import Link
from ninefold.gui.diagram.lettering import LEFT, write
from ninefold.gui.diagram.routing import Lane
from ninefold.gui.theme import Colours


class LinkItem(QGraphicsItem):
    def __init__(self, link: Link, colours: Colours) -> None:
        super().__init__()
        self.link, self.colours = link, colours
        self.path, self.is_lit = QPainterPath(), False
        self.lane: Lane | None = None
        self.reach: QRectF | None = None  # A block that comes or goes here may change its way.
        self._bounds = QRectF()
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable)

    def set_route(self, path: QPainterPath, lane: Lane | None) -> None:
        self.lane, self.reach = lane, path.boundingRect().adjusted(-9, -30, 9, 30)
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


class BackupItem(QGraphicsItem):
    """A dotted arrow from the backup to its duty block."""

    def __init__(self, backup: QRectF, duty: QRectF, colours: Colours) -> None:
        super().__init__()
        self.colours = colours
        is_below = backup.center().y() >= duty.center().y()
        start = QPointF(backup.center().x(), backup.top() if is_below else backup.bottom())
        end = QPointF(duty.center().x(), duty.bottom() if is_below else duty.top())
        self._line = QLineF(start, end)
        self._label = QRectF(start.x() + 8, start.y() - 21 if is_below else start.y() + 5, 70, 16)
        self._bounds = QRectF(start, end).normalized().adjusted(-8, -8, 8, 8).united(self._label)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        colour, tip = QColor(self.colours.violet), self._line.p2()
        painter.setPen(QPen(colour, 1.8, Qt.PenStyle.DotLine))
        painter.drawLine(self._line)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        barbs = (QLineF.fromPolar(10, self._line.angle() + 180 + side).p2() for side in (-27, 27))
        painter.drawPolygon([tip, *(tip + barb for barb in barbs)])
        write(painter, self._label, LEFT, "waits for", self.colours.violet)
