"""A report as a PDF."""

from collections.abc import Callable, Iterator
from itertools import pairwise, product

from PySide6.QtCore import QRectF

from ninefold.engine.report.charts import Chart
from ninefold.engine.report.parts import Diagram, Headline, Part, Report, Table
from ninefold.gui.report.pages import HEIGHT, Pages
from ninefold.gui.report.pictures import LEAST_SCALE, PAGE_WIDTH, DiagramPicture, for_a_page
from ninefold.gui.results.plot import ChartPicture
from ninefold.gui.theme import LIGHT

_MOST_TILES = 200


def as_pdf(report: Report, on_progress: Callable[[float], None]) -> bytes:
    pages = Pages(report.title)
    try:
        pages.text(report.title, 24, is_bold=True)
        pages.text(report.byline, 12, LIGHT.faint)
        for done, section in enumerate(report.sections):
            on_progress(done / len(report.sections))
            pages.y += 10
            pages.make_room(35 + sum(map(_opening, section.parts[:2])))
            pages.text(section.title, 14, LIGHT.accent, is_bold=True)
            pages.rule()
            for part in section.parts:
                _add(pages, part)
    finally:
        content = pages.finish()
    return content


def _opening(part: Part) -> float:
    """About how much of it should be on the page of its heading."""
    if isinstance(part, Table):
        return 32 + 17 * (len(part.rows) if len(part.rows) < 12 else 3)
    if isinstance(part, Chart):
        return ChartPicture(part).height
    return 300 if isinstance(part, Diagram) else 32


def _add(pages: Pages, part: Part) -> None:
    if isinstance(part, Headline):
        pages.text(part.value, 19, is_bold=True)
        pages.text(part.verdict, 13, LIGHT.good if part.is_good else LIGHT.warning, is_bold=True)
    elif isinstance(part, Table):
        pages.table(part)
    elif isinstance(part, Chart):
        pages.picture(ChartPicture(part, PAGE_WIDTH / 0.9), 0.9)
    elif isinstance(part, Diagram):
        _add_diagram(pages, DiagramPicture(for_a_page(part.project), part.figures))
    else:
        pages.text(part)


def _add_diagram(pages: Pages, picture: DiagramPicture) -> None:
    """In pieces, cut between blocks, if on one page it would be too small to read."""
    whole = picture.part
    scale = min(max(PAGE_WIDTH / whole.width(), LEAST_SCALE), 0.9)
    boxes = [node.body.translated(node.pos()) for node in picture.scene.nodes.values()]
    across, down = [(b.left(), b.right()) for b in boxes], [(b.top(), b.bottom()) for b in boxes]
    width, height = (PAGE_WIDTH + 1) / scale, (HEIGHT - 30) / scale
    if whole.width() / width * whole.height() / height > _MOST_TILES:
        pages.text("The diagram is too large for these pages. It can be exported as SVG.")
        return
    columns = list(pairwise(_cuts(across, whole.left(), whole.right(), width, width)))
    first = (HEIGHT - 30 - pages.y) / scale if len(columns) == 1 else height
    rows = list(pairwise(_cuts(down, whole.top(), whole.bottom(), max(first, 200), height)))
    for (row, (top, bottom)), (column, (left, right)) in product(
        enumerate(rows, 1), enumerate(columns, 1)
    ):
        picture.part = QRectF(left, top, right - left, bottom - top)
        picture.width, picture.height = right - left, bottom - top
        if any(box.intersects(picture.part) for box in boxes):
            if len(columns) > 1:
                pages.make_room(picture.height * scale + 20)
                pages.text(
                    f"Row {row} of {len(rows)}, column {column} of {len(columns)}", 10, LIGHT.faint
                )
            pages.picture(picture, scale)


def _cuts(
    spans: list[tuple[float, float]], at: float, end: float, first: float, step: float
) -> Iterator[float]:
    yield at
    while end - at > first:
        gaps = (
            low - 12
            for low, _ in sorted(spans, reverse=True)
            if at + first / 3 < low - 12 <= at + first
        )
        at = next((gap for gap in gaps if not any(a < gap < b for a, b in spans)), at + first)
        first = step
        yield at
    yield end
