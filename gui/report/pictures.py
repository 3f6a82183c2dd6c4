"""The diagram as a picture."""

from math import inf, sqrt

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from ninefold.engine.editing.layout import (
    BLOCK_HEIGHT,
    BLOCK_WIDTH,
    COLUMN,
    ROW,
    placed,
    places_of,
    tidied,
)
from ninefold.engine.project.data import Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.parts import Diagram
from ninefold.gui.diagram.looks import Shares, looks_of
from ninefold.gui.diagram.scene import DiagramScene
from ninefold.gui.report.boxes import PAGE_WIDTH
from ninefold.gui.results.pictures import export_picture as export_picture
from ninefold.gui.theme import LIGHT

# Drawn any smaller, a block's text is hard to read on paper.
LEAST_SCALE = 0.66


class DiagramPicture:
    """`part` is the piece of the diagram that is drawn; at first, all of it."""

    def __init__(
        self,
        project: Project,
        figures: Figures | None,
        is_stale: bool = False,
        shares: Shares | None = None,
        trail: tuple[str, ...] = (),
    ) -> None:
        self.scene = DiagramScene(LIGHT)
        self.scene.display(placed(project), looks_of(project, figures, is_stale, (), trail, shares))
        self.part = self.scene.extent()
        self.width, self.height = self.part.width(), self.part.height()

    def draw(self, painter: QPainter, area: QRectF) -> None:
        self.scene.render(painter, area, self.part)


def picture_for_a_page(part: Diagram, height: float = inf) -> DiagramPicture:
    shares = None
    if largest := max(part.shares.values(), default=0.0):
        shares = Shares(wording.share_name(part.project), part.shares, largest)
    return DiagramPicture(_fitted(part.project, height), part.figures, False, shares, part.trail)


def _fitted(project: Project, height: float) -> Project:
    """As the user laid it out if that can be read in so much of a page, or else as fits best."""

    def scale(project: Project) -> float:
        xs, ys = zip(*(at for at in places_of(project).values() if at), strict=True)
        wide, high = max(xs) - min(xs) + BLOCK_WIDTH * 0.65, max(ys) - min(ys) + BLOCK_HEIGHT
        return min(PAGE_WIDTH / wide, max(height, 1.0) / high)

    project = placed(project)
    if scale(project) >= LEAST_SCALE:
        return project
    # Rows of this length give a series of blocks the shape of the room.
    row = round(sqrt(len(project.blocks) * ROW / COLUMN * PAGE_WIDTH / max(height, 1.0)))
    lengths = sorted({max(row + more, 4) for more in (0, 1, 2)})
    return max([project, *(tidied(project, length) for length in lengths)], key=scale)
