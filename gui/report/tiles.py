"""A diagram at a size that can be read, in pieces of a page each, cut between blocks."""

from collections.abc import Iterator
from copy import copy
from itertools import pairwise, product

from PySide6.QtCore import QRectF

from ninefold.gui.report import boxes
from ninefold.gui.report.boxes import PAGE_HEIGHT, PAGE_WIDTH, Box, Style
from ninefold.gui.report.pictures import LEAST_SCALE, DiagramPicture
from ninefold.gui.theme import LIGHT

# Nobody pastes more pages together. The first page's drawing can be zoomed, or exported as SVG.
_MOST_TILES = 12
_CLEARANCE = 12


def diagram_tiles(picture: DiagramPicture) -> list[Box]:
    """None, if it would take too many."""
    whole = picture.part
    scale = min(max(PAGE_WIDTH / whole.width(), LEAST_SCALE), 0.9)
    width, height = (PAGE_WIDTH + 1) / scale, (PAGE_HEIGHT - 70) / scale
    if whole.width() / width * whole.height() / height > _MOST_TILES:
        return []
    nodes = [node.body.translated(node.pos()) for node in picture.scene.nodes.values()]
    across, down = [(n.left(), n.right()) for n in nodes], [(n.top(), n.bottom()) for n in nodes]
    columns = list(pairwise(_cuts(across, whole.left(), whole.right(), width)))
    rows = list(pairwise(_cuts(down, whole.top(), whole.bottom(), height)))
    tiles = []
    for (row, (top, bottom)), (column, (left, right)) in product(
        enumerate(rows, 1), enumerate(columns, 1)
    ):
        tile = copy(picture)
        tile.part = QRectF(left, top, right - left, bottom - top)
        tile.width, tile.height = right - left, bottom - top
        if any(node.intersects(tile.part) for node in nodes):
            place = f"Part {row} of {len(rows)}" * (len(rows) > 1)
            if len(columns) > 1:
                place = f"Row {row} of {len(rows)}, column {column} of {len(columns)}"
            caption = boxes.text(place, Style(9, LIGHT.faint), PAGE_WIDTH)
            tiles.append(boxes.stacked([caption, boxes.picture(tile, scale, PAGE_WIDTH)]))
    return tiles


def _cuts(spans: list[tuple[float, float]], at: float, end: float, step: float) -> Iterator[float]:
    yield at
    while end - at > step:
        edges = (low - _CLEARANCE for low, _ in sorted(spans, reverse=True))
        gaps = (edge for edge in edges if at + step / 3 < edge <= at + step)
        at = next((gap for gap in gaps if not any(a < gap < b for a, b in spans)), at + step)
        yield at
    yield end
