"""The scene that shows a project, in the window and in reports."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QObject, QPointF, QRectF
from PySide6.QtWidgets import QGraphicsScene

from ninefold.engine.editing.layout import places_of
from ninefold.engine.project.data import Link, Point, Project
from ninefold.gui.diagram.links import BackupItem, LinkItem
from ninefold.gui.diagram.looks import Look
from ninefold.gui.diagram.nodes import NodeItem
from ninefold.gui.diagram.routing import Router
from ninefold.gui.theme import Colours

_FARTHEST = 1e7
# When more nodes move than this, routing every link is quicker than finding those near them.
_MOST_MOVED = 20


class DiagramScene(QGraphicsScene):
    def __init__(self, colours: Colours, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # Qt's index would be rebuilt at every step of a drag.
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.nodes: dict[str, NodeItem] = {}
        self.links: dict[Link, LinkItem] = {}
        self.backups: dict[Link, BackupItem] = {}  # By the backup, and the block it waits for.
        self.colours = colours
        self._places: Mapping[str, Point | None] = {}
        self._boxes: dict[str, QRectF] = {}
        self._extent: QRectF | None = None

    def recolour(self, colours: Colours) -> None:
        self.colours = colours
        for item in [*self.nodes.values(), *self.links.values(), *self.backups.values()]:
            item.colours = colours  # type: ignore[attr-defined]
        self.update()

    def display(self, project: Project, looks: Mapping[str, Look]) -> bool:
        """Touches only what differs. Returns whether anything moved, came or went."""
        before, self._places = self._places, places_of(project)
        moved = {name for name, at in self._places.items() if before.get(name) != at}
        for name, node in list(self.nodes.items()):
            if name not in looks or looks[name].kind != node.look.kind:
                self.removeItem(self.nodes.pop(name))
                moved.add(name)
        for name, look in looks.items():
            if name not in self.nodes:
                self.nodes[name] = NodeItem(look, self.colours)
                self.addItem(self.nodes[name])
                moved.add(name)
            elif self.nodes[name].look != look:
                self.nodes[name].display(look)
        links = dict.fromkeys(project.links)
        is_reshaped = bool(moved) or links.keys() != self.links.keys()
        if is_reshaped:
            for link in self.links.keys() - links.keys():
                self.removeItem(self.links.pop(link))
            for link in links:
                if link not in self.links:
                    self.links[link] = LinkItem(link, self.colours)
                    self.addItem(self.links[link])
            self.put_back(moved)
        ties = {(name, look.waits_for) for name, look in looks.items() if look.waits_for in looks}
        if is_reshaped or ties != self.backups.keys():
            self._tie(ties)
        return is_reshaped

    def put_back(self, names: Collection[str]) -> None:
        """These nodes where the project has them, and the links that they affect routed anew."""
        disturbed = [self._boxes.pop(name) for name in names if name in self._boxes]
        for name in self.nodes.keys() & names:
            x, y = (min(max(c, -_FARTHEST), _FARTHEST) for c in self._places[name] or (0, 0))
            self.nodes[name].setPos(x, y)
            self._boxes[name] = self.nodes[name].box()
            disturbed.append(self._boxes[name])

        def is_affected(item: LinkItem) -> bool:
            if len(names) > _MOST_MOVED or item.link[0] in names or item.link[1] in names:
                return True
            return item.reach is None or any(map(item.reach.intersects, disturbed))

        affected = [item for item in self.links.values() if is_affected(item)]
        for item in affected:
            item.lane = None
        router = Router(self._boxes.values(), (i.lane for i in self.links.values() if i.lane))
        for item in affected:
            item.set_route(*router.route(*self.ends_of(item.link)))
        self._extent = None

    def _tie(self, ties: Collection[Link]) -> None:
        while self.backups:
            self.removeItem(self.backups.popitem()[1])
        for backup, duty in ties:
            item = BackupItem(self._boxes[backup], self._boxes[duty], self.colours)
            self.backups[backup, duty] = item
            self.addItem(item)

    def ends_of(self, link: Link) -> tuple[QPointF, QPointF]:
        return self.nodes[link[0]].port(is_output=True), self.nodes[link[1]].port(is_output=False)

    def extent(self) -> QRectF:
        if self._extent is None:
            self._extent = self.itemsBoundingRect().adjusted(-6, -10, 6, 10)
        return QRectF(self._extent)
