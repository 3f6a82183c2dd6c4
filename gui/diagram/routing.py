"""The paths of links: a curve where the way is clear, and else a lane round the blocks.

Links curve, since square ones that share an upright would read as joined.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import copysign, floor

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

Lane = tuple[float, float, float]  # Its height, and its left and right ends.
_CELL = 400
_MOST_CELLS = 2_000
_ARROW, _TURN, _CLEARANCE, _LANE = 9.0, 44.0, 14.0, 7.0


def curve(start: QPointF, end: QPointF) -> QPainterPath:
    path = QPainterPath(start)
    _curve_to(path, end - QPointF(_ARROW, 0))
    path.lineTo(end)
    return path


def _curve_to(path: QPainterPath, end: QPointF) -> None:
    start = path.currentPosition()
    pull = QPointF(max(0.6 * abs(end.x() - start.x()), 12.0), 0)
    path.cubicTo(start + pull, end - pull, end)


class Router:
    def __init__(self, obstacles: Iterable[QRectF], taken: Iterable[Lane] = ()) -> None:
        self._all = list(obstacles)
        self._cells: dict[tuple[int, int], list[QRectF]] = defaultdict(list)
        self._lanes: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for height, left, right in taken:
            self._lanes[round(height / _LANE)].append((left, right))
        for box in self._all:
            for cell in self._cells_of(box):
                self._cells[cell].append(box)

    def route(self, start: QPointF, end: QPointF) -> tuple[QPainterPath, Lane | None]:
        """From an output, which faces right, to an input, which faces left."""
        if end.x() - start.x() < 2 * _ARROW:
            return self._back(start, end)
        path, span = curve(start, end), QRectF(start, end).normalized().adjusted(2, -2, -2, 2)
        if not any(path.intersects(box.adjusted(1, -4, -1, 4)) for box in self._within(span)):
            return path, None
        turn = min(_TURN, (end.x() - start.x()) / 3)
        left, right = start.x() + turn, end.x() - turn
        lane = self._lane(left, right, start.y(), end.y())
        path = QPainterPath(start)
        _curve_to(path, QPointF(left, lane))
        path.lineTo(right, lane)
        path.connectPath(curve(QPointF(right, lane), end))
        return path, (lane, left, right)

    def _back(self, start: QPointF, end: QPointF) -> tuple[QPainterPath, Lane]:
        right, left = start.x() + _CLEARANCE, end.x() - _CLEARANCE - _ARROW / 2
        lane = self._lane(min(left, right), max(left, right), start.y(), end.y())
        path = QPainterPath(start)
        for x, before, after, way in ((right, start.y(), lane, 1), (left, lane, end.y(), -1)):
            bend = copysign(min(9.0, abs(after - before) / 2), after - before)
            path.lineTo(x - 9 * way, before)
            path.quadTo(x, before, x, before + bend)
            path.lineTo(x, after - bend)
            path.quadTo(x, after, x - 9 * way, after)
        path.lineTo(end)
        return path, (lane, min(left, right), max(left, right))

    def _lane(self, left: float, right: float, first: float, second: float) -> float:
        """The free height that lengthens the link least. It is then taken."""
        top, bottom = min(first, second), max(first, second)
        boxes = self._within(QRectF(left, top - _CELL, right - left + 1, bottom - top + 2 * _CELL))
        edges = {(box.top(), box.bottom()) for box in boxes}
        heights = {first, second, (first + second) / 2}
        for upper, lower in edges:
            for away in (_CLEARANCE, _CLEARANCE + _LANE, _CLEARANCE + 2 * _LANE):
                heights |= {upper - away, lower + away}
        middle = (top + bottom) / 2
        for height in sorted(heights, key=lambda y: (abs(y - middle), -y)):
            taken = self._lanes[round(height / _LANE)]
            is_shared = any(a < right and left < b for a, b in taken)
            if not is_shared and not any(a - 7 < height < b + 7 for a, b in edges):
                taken.append((left, right))
                return height
        return max(heights) + _LANE

    def _within(self, area: QRectF) -> list[QRectF]:
        near = self._all
        if (area.width() / _CELL + 1) * (area.height() / _CELL + 1) < _MOST_CELLS:
            near = [box for cell in self._cells_of(area) for box in self._cells.get(cell, ())]
        return [box for box in near if box.intersects(area)]

    @staticmethod
    def _cells_of(box: QRectF) -> Iterator[tuple[int, int]]:
        for column in range(floor(box.left() / _CELL), floor(box.right() / _CELL) + 1):
            for row in range(floor(box.top() / _CELL), floor(box.bottom() / _CELL) + 1):
                yield column, row
