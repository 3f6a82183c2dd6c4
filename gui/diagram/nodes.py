"""The drawing of nodes."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from ninefold.engine.editing.layout import BLOCK_HEIGHT, BLOCK_WIDTH
from ninefold.engine.project.data import IN, OUT
from ninefold.gui.diagram.lettering import CENTRE, LEFT, RIGHT, fits, write
from ninefold.gui.diagram.looks import Look
from ninefold.gui.theme import Colours, tint, tip

_RADII = {"end": 8, "junction": 15}
_MOST_PIPS = 8
# Below the first zoom a block shows less, in larger letters; below the second, only its colour.
_LEGIBLE, _BARELY_LEGIBLE = 0.5, 0.2
# Orange tells from the blue of the units with any colour vision. At its fullest, ink still reads.
HEAT, _FULLEST = "#f07a1a", 0.42
# Solid for the units that are needed, pale for other running ones, hollow for those that wait.
NEEDED, SPARE, WAITING = 255, 110, 0


def heat_of(heat: float, colours: Colours) -> QColor:
    card, hottest, part = QColor(colours.card), QColor(HEAT), _FULLEST * heat
    channels = zip(card.getRgb()[:3], hottest.getRgb()[:3], strict=True)  # type: ignore[index]
    return QColor(*(round(cold + (hot - cold) * part) for cold, hot in channels))


class NodeItem(QGraphicsItem):
    def __init__(self, look: Look, colours: Colours) -> None:
        super().__init__()
        self.look, self.colours = look, colours
        self.shows_ports = False
        self._is_bare = False  # As it was last painted.
        radius = _RADII.get(look.kind)
        width, height = (2 * radius, 2 * radius) if radius else (BLOCK_WIDTH, BLOCK_HEIGHT)
        self.body = QRectF(-width / 2, -height / 2, width, height)
        self._bounds = self.body.adjusted(-9, -9, 10, 10)
        if radius:
            self._bounds = self._bounds.united(QRectF(-44, radius, 88, 20))
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsSelectable)
        self.setZValue(1)
        self.setToolTip(tip(look.tip))

    def display(self, look: Look) -> None:
        """Redraws it only if the change can be seen."""
        old, self.look = self.look, look
        if look.tip != old.tip:
            self.setToolTip(tip(look.tip))
        if self._is_bare:
            is_same = (old.heat, old.fault) == (look.heat, look.fault)
        else:
            is_same = old[:-1] == look[:-1]
        if not is_same:
            self.update()

    def box(self) -> QRectF:
        return self.body.translated(self.pos())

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
        zoom = painter.worldTransform().m11() if widget else 1.0
        self._is_bare = zoom < _BARELY_LEGIBLE and look.kind not in _RADII
        edge = {"error": colours.bad, "warning": colours.warning}.get(look.fault, colours.faint)
        pen = QPen(QColor(edge), max(1.6, 1.2 / zoom) if look.fault else 1.0)
        if self.isSelected():
            pen = pen if look.fault else QPen(QColor(colours.accent), max(1.6, 1.6 / zoom))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint(colours.accent, 110))
            radius, depth = _RADII.get(look.kind, 7) + 4, 8 if look.kind == "assembly" else 4
            painter.drawRoundedRect(body.adjusted(-4, -4, depth, depth), radius, radius)
        if look.kind == "mirror":
            pen.setStyle(Qt.PenStyle.DashLine)
        painter.setPen(pen)
        fill = QColor(colours.ink if look.kind == "end" else colours.card)
        painter.setBrush(heat_of(look.heat, colours) if look.heat else fill)
        if look.kind in _RADII:
            self._paint_point(painter)
        elif self._is_bare:
            painter.drawRect(body)
        else:
            if look.kind == "assembly":
                painter.drawRoundedRect(body.translated(4, 4), 7, 7)
            painter.drawRoundedRect(body, 7, 7)
            self._paint_share(painter)
            (self._paint_contents if zoom >= _LEGIBLE else self._paint_gist)(painter)
        if look.fault and not self._is_bare:
            self._paint_badge(painter, edge)
        if self.shows_ports:
            painter.setPen(QPen(QColor(colours.accent), 1.6))
            painter.setBrush(QColor(colours.paper))
            for is_output in self.ports():
                painter.drawEllipse(self.port(is_output=is_output) - self.pos(), 5, 5)

    def _paint_point(self, painter: QPainter) -> None:
        look, body = self.look, self.body
        painter.drawEllipse(body)
        write(
            painter,
            QRectF(-44, body.bottom() + 2, 88, 16),
            CENTRE,
            look.name,
            self.colours.faint,
            12,
        )
        if look.needed > 1:
            write(painter, body, CENTRE, f"≥{look.needed}", self.colours.ink, 12, is_bold=True)

    def _paint_badge(self, painter: QPainter, colour: str) -> None:
        badge = QRectF(self.body.left() - 7, self.body.top() - 7, 15, 15)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(badge)
        write(painter, badge, CENTRE, "!", self.colours.paper, 12, is_bold=True)

    def _paint_share(self, painter: QPainter) -> None:
        """As a length too, for those who cannot tell the colours apart."""
        if heat := self.look.heat:
            width = max((BLOCK_WIDTH - 18) * heat, 2.0)
            bar = QRectF(self.body.left() + 9, self.body.bottom() - 6, width, 3)
            painter.fillRect(bar, QColor(self.colours.warning))

    def _paint_gist(self, painter: QPainter) -> None:
        look, colours = self.look, self.colours
        line = QRectF(self.body.left() + 6, self.body.top() + 4, BLOCK_WIDTH - 12, 34)
        write(painter, line, CENTRE, look.name, colours.ink, 25, is_bold=True)
        gist = f"{look.counts} · {look.share}" if look.share else look.counts
        ink = colours.faint if look.is_stale else colours.ink
        write(painter, line.translated(0, 33), CENTRE, gist, ink, 24)

    def _paint_contents(self, painter: QPainter) -> None:
        look, colours = self.look, self.colours
        left, top, width = self.body.left() + 9, self.body.top() + 3, BLOCK_WIDTH - 18
        ink = colours.faint if look.is_stale else colours.ink
        quiet = ink if look.share else colours.faint
        title = QRectF(left, top, width - 14 * look.is_pinned, 19)
        write(painter, title, LEFT, look.name, colours.ink, 13, is_bold=True)
        second = QRectF(left, top + 17, width, 16)
        if look.share:
            taken = write(painter, second, RIGHT, look.share, ink, 12, is_bold=True)
            second.setWidth(width - taken - 6)
        write(painter, second, LEFT, look.subtitle, quiet)
        third = QRectF(left, top + 35, width, 17)
        third.setLeft(self._paint_units(painter, QPointF(left, top + 38)) + 4)
        write(painter, third, RIGHT, look.counts, ink, 12)
        last = QRectF(left, top + 53, width, 17)
        if look.remedy:
            write(painter, last, LEFT, look.remedy, colours.bad, 12, is_bold=True)
        else:
            value = "out of date" if look.is_stale else look.value
            taken = write(painter, last, RIGHT, value, ink, 12, is_bold=not look.is_stale)
            rest = last.adjusted(0, 0, -taken - 5, 0)
            first, comma, _ = look.upkeep.partition(", ")
            is_long = comma and not fits(painter, look.upkeep, rest.width())
            write(painter, rest, LEFT, f"{first}, …" if is_long else look.upkeep, quiet)
        if look.is_pinned:
            head = QPointF(left + width - 3, top + 6)
            painter.setPen(QPen(QColor(colours.warning), 1.5))
            painter.setBrush(QColor(colours.warning))
            painter.drawEllipse(head, 3, 3)
            painter.drawLine(head, head + QPointF(-6, 9))

    def _paint_units(self, painter: QPainter, corner: QPointF) -> float:
        """Returns where they end. Too many to count are drawn as one bar."""
        look = self.look
        colour = QColor(self.colours.faint if look.is_stale else self.colours.accent)
        count, needed = look.running + look.waiting, min(look.needed, look.running)
        painter.setPen(QPen(colour, 1))
        pitch, gap = (11.0, 3.0) if count <= _MOST_PIPS else (70 / count, 0.0)
        kinds = (needed, NEEDED), (look.running - needed, SPARE), (look.waiting, WAITING)
        for units, alpha in kinds:
            painter.setBrush(tint(colour, alpha))
            for length in [1] * units if gap else [units] * bool(units):
                painter.drawRect(QRectF(corner.x(), corner.y(), length * pitch - gap, 11))
                corner += QPointF(length * pitch, 0)
        return corner.x()
