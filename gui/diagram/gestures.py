"""Drags on the canvas. Each is one object, can be cancelled, and ends as one step of undo."""

from typing import Protocol

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsView

from ninefold.engine.editing import wiring
from ninefold.engine.editing.layout import snapped
from ninefold.engine.project.data import IN, OUT, Project
from ninefold.gui.diagram.links import LinkItem
from ninefold.gui.diagram.nodes import NodeItem
from ninefold.gui.diagram.routing import Router, curve
from ninefold.gui.diagram.scene import DiagramScene
from ninefold.gui.document import Document


class Gesture(Protocol):
    def move(self, at: QPointF) -> None: ...

    def finish(self) -> None: ...

    def cancel(self) -> None: ...


def node_at(scene: DiagramScene, at: QPointF) -> NodeItem | None:
    return next((item for item in scene.items(at) if isinstance(item, NodeItem)), None)


class Move:
    """Moves the selection. One node dropped on a link is put into that link."""

    def __init__(self, document: Document, scene: DiagramScene, at: QPointF) -> None:
        self._document, self._scene, self._start = document, scene, at
        self._origins = {name: scene.nodes[name].pos() for name in document.selection}
        self._links = [i for link, i in scene.links.items() if self._origins.keys() & {*link}]
        self._target: LinkItem | None = None
        self._has_moved = False

    def move(self, at: QPointF) -> None:
        shift = at - self._start
        if not self._has_moved and shift.manhattanLength() < 5:
            return
        self._has_moved = True
        for name, origin in self._origins.items():
            place = origin + shift
            self._scene.nodes[name].setPos(snapped(place.x()), snapped(place.y()))
        router = Router([])
        for item in self._links:
            item.set_route(*router.route(*self._scene.ends_of(item.link)))
        if len(self._origins) == 1 and not self._origins.keys() & {IN, OUT}:
            under = (item for item in self._scene.items(at) if isinstance(item, LinkItem))
            self._aim(next((item for item in under if item not in self._links), None))

    def _aim(self, target: LinkItem | None) -> None:
        for item in filter(None, (self._target, target)):
            item.is_lit = item is target
            item.update()
        self._target = target

    def finish(self) -> None:
        nodes, link = self._scene.nodes, self._target.link if self._target else None
        places = {name: (nodes[name].x(), nodes[name].y()) for name in self._origins}

        def change(project: Project) -> Project:
            if link is not None:
                project = wiring.inserted(wiring.unhooked(project, places), min(places), link)
            return wiring.moved(project, places)

        self.cancel()
        if self._has_moved:
            self._document.edit_sheet("Insert in link" if link else "Move", change)

    def cancel(self) -> None:
        self._aim(None)
        if self._has_moved:
            self._scene.put_back(self._origins)


class Connect:
    """Draws a link from a port to any part of another node."""

    def __init__(
        self, document: Document, scene: DiagramScene, node: NodeItem, is_output: bool
    ) -> None:
        self._document, self._scene, self._node, self._is_output = document, scene, node, is_output
        pen = QPen(QColor(scene.colours.accent), 2, Qt.PenStyle.DashLine)
        self._line = scene.addPath(QPainterPath(), pen)
        self._line.setZValue(2)
        self._other: NodeItem | None = None

    def move(self, at: QPointF) -> None:
        other = node_at(self._scene, at)
        self._other = None if other is self._node else other
        loose = self._other.port(is_output=not self._is_output) if self._other else at
        own = self._node.port(is_output=self._is_output)
        self._line.setPath(curve(own, loose) if self._is_output else curve(loose, own))

    def finish(self) -> None:
        self.cancel()
        if self._other:
            ends = (self._node.look.name, self._other.look.name)[:: 1 if self._is_output else -1]
            self._document.edit_sheet("Link", lambda project: wiring.linked(project, *ends))

    def cancel(self) -> None:
        self._scene.removeItem(self._line)


class Pan:
    def __init__(self, view: QGraphicsView, at: QPointF) -> None:
        self._view, self._grip = view, at
        view.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def move(self, at: QPointF) -> None:
        view = self._view
        shift: QPoint = view.mapFromScene(self._grip) - view.mapFromScene(at)
        for bar, step in (
            (view.horizontalScrollBar(), shift.x()),
            (view.verticalScrollBar(), shift.y()),
        ):
            bar.setValue(bar.value() + step)

    def finish(self) -> None:
        self.cancel()

    def cancel(self) -> None:
        self._view.viewport().unsetCursor()
