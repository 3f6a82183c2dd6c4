"""The scene that shows a project, in the window and in reports."""

from collections.abc import Mapping

from PySide6.QtCore import QObject, QPointF, QRectF
from PySide6.QtWidgets import QGraphicsScene

from ninefold.engine.editing.layout import places_of
from ninefold.engine.project.data import Link, Point, Project
from ninefold.gui.diagram.items import LinkItem, NodeItem
from ninefold.gui.diagram.looks import Look
from ninefold.gui.diagram.routing import Router
from ninefold.gui.theme import Colours, tip

_FARTHEST = 1e7


class DiagramScene(QGraphicsScene):
    def __init__(self, colours: Colours, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # Qt's index would be rebuilt at every step of a drag.
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.nodes: dict[str, NodeItem] = {}
        self.links: dict[Link, LinkItem] = {}
        self.colours = colours
        self._places: Mapping[str, Point | None] = {}
        self._router = Router([])

    def recolour(self, colours: Colours) -> None:
        self.colours = colours
        for item in [*self.nodes.values(), *self.links.values()]:
            item.colours = colours  # type: ignore[attr-defined]
        self.update()

    def display(self, project: Project, looks: Mapping[str, Look]) -> bool:
        """Touches only what differs. Returns whether anything moved, came or went."""
        places, links = places_of(project), dict.fromkeys(project.links)
        is_reshaped = places != self._places or links.keys() != self.links.keys()
        for name, node in list(self.nodes.items()):
            if name not in looks or looks[name].kind != node.look.kind:
                self.removeItem(self.nodes.pop(name))
                is_reshaped = True
        for name, look in looks.items():
            if name not in self.nodes:
                self.nodes[name] = NodeItem(look, self.colours)
                self.addItem(self.nodes[name])
            elif self.nodes[name].look == look:
                continue
            self.nodes[name].look = look
            self.nodes[name].setToolTip(tip(look.tip))
            self.nodes[name].update()
        if is_reshaped:
            for link in self.links.keys() - links.keys():
                self.removeItem(self.links.pop(link))
            for link in links:
                if link not in self.links:
                    self.links[link] = LinkItem(link, self.colours)
                    self.addItem(self.links[link])
            self._places = places
            self.put_back()
        return is_reshaped

    def put_back(self) -> None:
        """Every node where the project has it, and every link routed anew."""
        for name, node in self.nodes.items():
            x, y = (min(max(c, -_FARTHEST), _FARTHEST) for c in self._places[name] or (0, 0))
            node.setPos(x, y)
        self._router = Router(node.body.translated(node.pos()) for node in self.nodes.values())
        for item in self.links.values():
            item.set_path(self._router.route(*self.ends_of(item.link)))

    def ends_of(self, link: Link) -> tuple[QPointF, QPointF]:
        return self.nodes[link[0]].port(is_output=True), self.nodes[link[1]].port(is_output=False)

    def extent(self) -> QRectF:
        return self.itemsBoundingRect().adjusted(-6, -10, 6, 10)
