"""The diagram as a picture."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from ninefold.engine.editing.layout import BLOCK_WIDTH, placed, places_of, tidied
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.gui.diagram.looks import looks_of
from ninefold.gui.diagram.scene import DiagramScene
from ninefold.gui.results.pictures import export_picture as export_picture
from ninefold.gui.theme import LIGHT

PAGE_WIDTH, LEAST_SCALE = 680.0, 0.66


class DiagramPicture:
    """`part` is the piece of the diagram that is drawn; at first, all of it."""

    def __init__(self, project: Project, figures: Figures | None, is_stale: bool = False) -> None:
        self.scene = DiagramScene(LIGHT)
        self.scene.display(placed(project), looks_of(project, figures, is_stale, ()))
        self.part = self.scene.extent()
        self.width, self.height = self.part.width(), self.part.height()

    def draw(self, painter: QPainter, area: QRectF) -> None:
        self.scene.render(painter, area, self.part)


def for_a_page(project: Project) -> Project:
    """As the user laid it out if that can be read across a page, and else in shorter rows."""

    def width(project: Project) -> float:
        xs = [at[0] for at in places_of(project).values() if at]
        return max(xs) - min(xs) + BLOCK_WIDTH * 0.65

    project = placed(project)
    return (
        project
        if width(project) <= PAGE_WIDTH / LEAST_SCALE
        else min(project, tidied(project, 4), key=width)
    )
