"""Boxes on A4 pages."""

from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QBuffer, QMarginsF, Qt
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from ninefold.gui.report import boxes
from ninefold.gui.report.boxes import PAGE_HEIGHT, PAGE_WIDTH, RIGHT, Box, Style
from ninefold.gui.results.pictures import screen_resolution
from ninefold.gui.theme import LIGHT

_FOOT, _PAGE_NUMBER_WIDTH = Style(9, LIGHT.faint), 100.0


def paginated(flow: Iterable[Box]) -> list[list[Box]]:
    """A box goes whole to the next page, and takes those that hold it along."""
    pages: list[list[Box]] = [[]]
    held: list[Box] = []
    room = PAGE_HEIGHT
    for box in flow:
        held.append(box)
        if box.holds:
            continue
        is_too_tall = sum(each.height for each in held) > PAGE_HEIGHT
        for group in [[each] for each in held] if is_too_tall else [held]:
            height = sum(each.height for each in group)
            if height > room and pages[-1]:
                pages.append([])
                room = PAGE_HEIGHT
            pages[-1] += group
            room -= height
        held = []
    pages[-1] += held
    return pages


def as_pdf_pages(
    pages: Sequence[Sequence[Box]], title: str, foot: str, on_progress: Callable[[float], None]
) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(screen_resolution())
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(15, 15, 15, 10), QPageLayout.Unit.Millimeter)
    writer.setTitle(title)
    writer.setCreator("Ninefold")
    left = PAGE_WIDTH - _PAGE_NUMBER_WIDTH
    with QPainter(writer) as painter:
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        painter.scale(writer.width() / PAGE_WIDTH, writer.width() / PAGE_WIDTH)
        for index, page in enumerate(pages):
            on_progress(index / len(pages))
            if index:
                writer.newPage()
            number = boxes.text(
                f"Page {index + 1} of {len(pages)}", _FOOT, _PAGE_NUMBER_WIDTH, RIGHT
            )
            whole = [
                (0.0, 0.0, boxes.stacked(page)),
                (0.0, PAGE_HEIGHT + 16, boxes.line(foot, _FOOT, left)),
                (left, PAGE_HEIGHT + 16, number),
            ]
            boxes.arranged(whole).paint(painter)
    return bytes(buffer.data().data())
