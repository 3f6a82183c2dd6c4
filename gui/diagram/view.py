"""The canvas: follows the document, and turns the mouse and the keys into gestures."""

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QGraphicsView

from ninefold.engine.editing import wiring
from ninefold.engine.editing.layout import GRID
from ninefold.engine.project.data import Link
from ninefold.gui.answer import Answer
from ninefold.gui.diagram.gestures import Connect, Gesture, Move, Pan, node_at
from ninefold.gui.diagram.links import LinkItem
from ninefold.gui.diagram.looks import Looks
from ninefold.gui.diagram.nodes import NodeItem
from ninefold.gui.diagram.scene import DiagramScene
from ninefold.gui.diagram.shares import ShareFinder
from ninefold.gui.document import Document
from ninefold.gui.theme import colours

_LEAST_ZOOM, _MOST_FITTED, _MOST_ZOOM = 0.02, 1.2, 4.0
_READABLE = 0.5
_WAYS = {
    Qt.Key.Key_Left: QPointF(-1, 0),
    Qt.Key.Key_Right: QPointF(1, 0),
    Qt.Key.Key_Up: QPointF(0, -1),
    Qt.Key.Key_Down: QPointF(0, 1),
}
_HINT = "Press “Block” on the toolbar, or double-click here, to add the first block."


class Canvas(QGraphicsView):
    """It keeps the whole diagram in sight until the user zooms, pans or drags."""

    double_clicked = Signal(QPointF)
    activated = Signal()

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self.diagram = DiagramScene(colours(), self)
        self._document, self._answer = document, answer
        self.shares, self._looks = ShareFinder(answer, self), Looks()
        self._trail = document.trail
        self._gesture: Gesture | None = None
        self._drawn: object = None
        self._hovered: NodeItem | None = None
        self._keeps_fitting, self._is_following, self._holds_space = True, False, False
        self.setScene(self.diagram)
        self.setAccessibleName("Block diagram")
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setDragMode(QGraphicsView.DragMode.RubberBandDrag)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAcceptDrops(False)
        self.setMouseTracking(True)
        document.opened.connect(self._restart)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        document.selection_changed.connect(self._show_selection)
        self.shares.changed.connect(self._refresh)
        answer.changed.connect(self._refresh)
        self.diagram.selectionChanged.connect(self._take_selection)

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def selected_links(self) -> list[Link]:
        return [item.link for item in self.diagram.selectedItems() if isinstance(item, LinkItem)]

    def fit(self) -> None:
        self._keeps_fitting = True
        extent, room = self.diagram.extent(), self.viewport().rect()
        zoom = min((room.width() - 12) / extent.width(), (room.height() - 12) / extent.height())
        zoom = min(max(zoom, _LEAST_ZOOM), _MOST_FITTED)
        if zoom != self.zoom:
            self.setTransform(QTransform.fromScale(zoom, zoom))
        self._make_room()
        self.centerOn(extent.center())

    def zoom_by(self, factor: float, about: QPoint | None = None) -> None:
        self._keeps_fitting = False
        about = about or self.viewport().rect().center()
        held, zoom = self.mapToScene(about), min(max(self.zoom * factor, _LEAST_ZOOM), _MOST_ZOOM)
        self.setTransform(QTransform.fromScale(zoom, zoom))
        self._make_room()
        self.centerOn(held + QPointF(self.viewport().rect().center() - about) / zoom)

    def bring_near(self, name: str) -> None:
        """Close enough to read it."""
        if self.zoom < _READABLE:
            self.zoom_by(1 / self.zoom)
            self.centerOn(self.diagram.nodes[name])

    def _make_room(self) -> None:
        margin = max(self.width(), self.height()) / self.zoom
        self.setSceneRect(self.diagram.extent().adjusted(-margin, -margin, margin, margin))

    def _restart(self) -> None:
        self._cancel()
        self._refresh()
        self.fit()

    def _refresh(self) -> None:
        document, shown = self._document, self._answer.shown
        figures, is_stale = shown.figures if shown else None, self._answer.is_still_stale
        drawn = document.project, document.trail, figures, is_stale, self.shares.shares
        if drawn == self._drawn:
            return
        self._drawn, sheet, trail = drawn, document.sheet, document.trail
        looks = self._looks.of(sheet, figures, is_stale, document.problems, trail, drawn[-1])
        if looks.keys() != self.diagram.nodes.keys() or trail != self._trail:
            self._cancel()
        self._keeps_fitting |= trail != self._trail
        self._trail, self._is_following = trail, True
        is_reshaped = self.diagram.display(sheet, looks)
        self._is_following = False
        if is_reshaped:
            self._show_selection()
            if len(looks) <= 3:  # The hint comes or goes.
                self.viewport().update()
            (self.fit if self._keeps_fitting else self._make_room)()

    def _show_selection(self) -> None:
        wanted, nodes = self._document.selection, self.diagram.nodes
        if {name for name, node in nodes.items() if node.isSelected()} == set(wanted):
            return
        self._is_following = True
        self.diagram.clearSelection()
        for name in nodes.keys() & wanted:
            nodes[name].setSelected(True)
        self._is_following = False
        if wanted and wanted[-1] in nodes and not self._keeps_fitting:
            self.ensureVisible(nodes[wanted[-1]], 10, 10)

    def _take_selection(self) -> None:
        if not self._is_following:
            names = {i.look.name for i in self.diagram.selectedItems() if isinstance(i, NodeItem)}
            kept = [name for name in self._document.selection if name in names]
            self._document.select([*kept, *sorted(names)])

    def _port_at(self, at: QPointF) -> tuple[NodeItem, bool] | None:
        node = node_at(self.diagram, at)
        reach = min(11 / min(self.zoom, 1.0), node.body.width() * 0.4) if node else 0
        for is_output in node.ports() if node else ():
            if node and QLineF(at, node.port(is_output=is_output)).length() <= reach:
                return node, is_output
        return None

    def _cancel(self) -> None:
        if gesture := self._gesture:
            self._gesture = None
            gesture.cancel()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._cancel()
        at, button = self.mapToScene(event.position().toPoint()), event.button()
        node, selection = node_at(self.diagram, at), self._document.selection
        extends = event.modifiers() & (
            Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
        )
        if button == Qt.MouseButton.MiddleButton or self._holds_space:
            self._gesture, self._keeps_fitting = Pan(self, at), False
        elif button == Qt.MouseButton.LeftButton and (port := self._port_at(at)):
            self._gesture = Connect(self._document, self.diagram, *port)
        elif node is None:
            super().mousePressEvent(event)
        elif extends:
            name = node.look.name
            self._document.select(
                [n for n in (*selection, name) if n != name or name not in selection]
            )
        else:
            if node.look.name not in selection:
                self._document.select([node.look.name])
            if button == Qt.MouseButton.LeftButton:
                self._gesture = Move(self._document, self.diagram, at)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self.mapToScene(event.position().toPoint())
        if self._gesture:
            self._gesture.move(at)
            return
        super().mouseMoveEvent(event)
        node = node_at(self.diagram, at)
        for item in filter(None, (self._hovered, node)) if node is not self._hovered else ():
            item.shows_ports = item is node
            item.update()
        self._hovered = node
        is_port = node and self._port_at(at)
        self.viewport().setCursor(
            Qt.CursorShape.CrossCursor if is_port else Qt.CursorShape.ArrowCursor
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if gesture := self._gesture:
            self._gesture = None
            gesture.move(self.mapToScene(event.position().toPoint()))
            kept_fitting, self._keeps_fitting = self._keeps_fitting, False
            gesture.finish()
            self._keeps_fitting = kept_fitting
        else:
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.double_clicked.emit(self.mapToScene(event.position().toPoint()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.0015 ** event.angleDelta().y(), event.position().toPoint())
        else:
            self._keeps_fitting = False
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape:
            if not self._gesture:
                self.diagram.clearSelection()
            self._cancel()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.activated.emit()
        elif key == Qt.Key.Key_Space:
            self._holds_space = True
        elif key in _WAYS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._nudge(_WAYS[key] * GRID)
        elif key in _WAYS:
            self._step(_WAYS[key], bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._holds_space = self._holds_space and event.key() != Qt.Key.Key_Space

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._holds_space = False
        super().focusOutEvent(event)

    def _nudge(self, shift: QPointF) -> None:
        ends = {name: self.diagram.nodes[name].pos() + shift for name in self._document.selection}
        places = {name: (end.x(), end.y()) for name, end in ends.items()}
        gesture = self._document.selection
        self._document.edit_sheet("Move", lambda sheet: wiring.moved(sheet, places), gesture)

    def _step(self, way: QPointF, extends: bool) -> None:
        """Select the nearest node that way."""
        selection, nodes = self._document.selection, self.diagram.nodes
        here = nodes[selection[-1] if selection else "in"].pos()

        def distance(name: str) -> float:
            offset = nodes[name].pos() - here
            along = QPointF.dotProduct(offset, way)
            return along + 2 * (offset - way * along).manhattanLength() if along > 0 else 1e18

        if distance(nearest := min(nodes, key=distance)) < 1e18:
            kept = [name for name in selection if extends and name != nearest]
            self._document.select([*kept, nearest])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._keeps_fitting and self.diagram.nodes:
            self.fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.diagram.recolour(colours())
        super().changeEvent(event)

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:  # type: ignore[override]
        painter.fillRect(rect, QColor(self.diagram.colours.paper))
        if len(self.diagram.nodes) == 2:
            painter.save()
            painter.resetTransform()
            painter.setPen(QColor(self.diagram.colours.faint))
            room = self.viewport().rect().adjusted(0, 0, 0, -self.height() // 3)
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, _HINT)
            painter.restore()
