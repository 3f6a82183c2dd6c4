"""A plot whose points are designs, to be picked with the mouse or the keys."""

from bisect import bisect_right

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from ninefold.engine.report.charts import Chart
from ninefold.gui.results.plot import Plot
from ninefold.gui.theme import colours

NO_POINT = -1, -1
_RING = 9.0


class PickingPlot(Plot):
    """The arrows walk along the points of the series `walked`, and Enter picks one."""

    def __init__(self) -> None:
        self.marked, self.walked = NO_POINT, -1
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.hovered.connect(self._mark)

    def offer(self, chart: Chart, walked: int) -> None:
        self.marked, self.walked = NO_POINT, walked
        self.display(chart)
        self.hovered.emit(*NO_POINT)

    def _mark(self, series: int, point: int) -> None:
        self.marked = series, point
        is_on_point = self.marked != NO_POINT
        shape = Qt.CursorShape.PointingHandCursor if is_on_point else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)
        self.viewport().update()

    def _from_the_left(self) -> list[int]:
        if not 0 <= self.walked < len(self.chart.series):
            return []
        places = self.chart.series[self.walked].x
        return sorted(range(len(places)), key=places.__getitem__)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, order = Qt.Key(event.key()), self._from_the_left()
        now = order.index(self.marked[1]) if order and self.marked[0] == self.walked else -1
        moves = {Qt.Key.Key_Left: now - 1, Qt.Key.Key_Right: now + 1}
        moves |= {Qt.Key.Key_Home: 0, Qt.Key.Key_End: len(order)}
        if key in moves and order:
            self.hovered.emit(self.walked, order[min(max(moves[key], 0), len(order) - 1)])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.marked != NO_POINT:
            self.picked.emit(*self.marked)
        else:
            event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(*NO_POINT)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        painter.save()
        painter.resetTransform()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if self.hasFocus():
            painter.setPen(QColor(colours().accent))
            painter.drawRect(QRectF(self.viewport().rect()).adjusted(0.5, 0.5, -0.5, -0.5))
        if self.marked != NO_POINT:
            painter.setPen(QPen(QColor(colours().ink), 1.5))
            painter.drawEllipse(self.position_of(*self.marked), _RING, _RING)
        painter.restore()


class StaircasePlot(PickingPlot):
    """The pointer is on a step anywhere above or below its tread."""

    def _step_at(self, event: QMouseEvent) -> tuple[int, int]:
        order = self._from_the_left()
        place = event.position().x() + _RING / 2
        count = bisect_right(order, place, key=lambda i: self.position_of(self.walked, i).x())
        area = self.mapFromScene(self.getViewBox().sceneBoundingRect()).boundingRect()
        is_inside = area.contains(event.position().toPoint())
        return (self.walked, order[count - 1]) if count and is_inside else NO_POINT

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        near = self._nearest(event.position())
        self.hovered.emit(*(near if near[0] == self.walked else self._step_at(event)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and self.marked != NO_POINT:
            self.picked.emit(*self.marked)
