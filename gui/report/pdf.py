"""A report as a PDF."""

from collections.abc import Callable, Iterator, Sequence

from ninefold.engine.core.formats import inline, shortened, well_formed
from ninefold.engine.report.charts import Chart
from ninefold.engine.report.parts import (
    Alert,
    Bullet,
    Diagram,
    KeyFigure,
    Note,
    Part,
    Report,
    Section,
    Table,
    text_of,
)
from ninefold.gui.report import boxes
from ninefold.gui.report.boxes import PAGE_HEIGHT, PAGE_WIDTH, Box, Style
from ninefold.gui.report.pages import as_pdf_pages, paginated
from ninefold.gui.report.pictures import LEAST_SCALE, DiagramPicture, picture_for_a_page
from ninefold.gui.report.tables import table_boxes
from ninefold.gui.report.tiles import diagram_tiles
from ninefold.gui.results.plot import ChartPicture
from ninefold.gui.theme import LIGHT

_TITLE, _CHAPTER = Style(24, is_bold=True), Style(18, is_bold=True)
_HEADING, _LABEL = Style(13, LIGHT.accent, True), Style(9, LIGHT.faint)
_STYLES = {Alert: Style(11, LIGHT.bad, True), Note: _LABEL}
_TONES = {"plain": LIGHT.ink, "good": LIGHT.good, "warning": LIGHT.warning}
_CHAPTER_HEIGHT = 45.0
_GAP, _INSET, _INDENT = 12.0, 8.0, 14.0
# A chart is drawn larger and shrunk, so that its letters are the size of the text's.
_CHART_SCALE, _PANEL_SCALE = 0.85, 0.78
# A panel's chart has the first height, and grows to the second where the diagram leaves room.
_LOWEST_CHART, _HIGHEST_CHART = 150.0, 230.0
_LARGEST_SCALE, _LEAST_DIAGRAM_HEIGHT = 0.9, 90.0
# Of the title block's fields: project, revision, date, prepared by and checked by.
_FIELD_SHARES = (0.29, 0.11, 0.14, 0.23, 0.23)


def as_pdf(report: Report, on_progress: Callable[[float], None]) -> bytes:
    fields = dict(report.first_page.title_block)
    revision = fields["Revision"] and f"revision {inline(shortened(fields['Revision']))}"
    foot = " · ".join(filter(None, (inline(shortened(report.title)), revision, fields["Date"])))
    return as_pdf_pages(laid_out(report), well_formed(report.title), foot, on_progress)


def laid_out(report: Report) -> list[list[Box]]:
    first, too_small = _first_page(report)
    rest = []
    for chapter in report.chapters:
        rest.append(_chapter_heading(chapter.title))
        for section in chapter.sections:
            rest += _section(section, has_heading=section.title != chapter.title)
    if too_small and (tiles := diagram_tiles(too_small)):
        rest += [_chapter_heading("The diagram, enlarged"), *tiles]
    return paginated(first) + paginated(rest)


def _chapter_heading(title: str) -> Box:
    parts = (
        Box(8),
        boxes.text(title, _CHAPTER, PAGE_WIDTH),
        Box(3),
        boxes.rule(PAGE_WIDTH, LIGHT.ink, 1.2),
    )
    return boxes.stacked([*parts, Box(4)])._replace(holds=True)


def _heading(title: str, width: float) -> Box:
    parts = Box(8), boxes.line(title, _HEADING, width), Box(2), boxes.rule(width), Box(5)
    return boxes.stacked(parts)._replace(holds=True)


def _section(section: Section, *, has_heading: bool = True) -> list[Box]:
    """Whole, if one page can hold it. In a longer one, a note stays with its table."""
    made = [_heading(section.title, PAGE_WIDTH) if has_heading else Box(5, holds=True)]
    for part in section.parts:
        if isinstance(part, Note):
            made[-1] = made[-1]._replace(holds=True)
        is_lead_in = len(made) == 1 and type(part) is str and len(section.parts) > 1
        made += (box._replace(holds=is_lead_in) for box in _part(part, PAGE_WIDTH, section.title))
    if sum(box.height for box in made) <= PAGE_HEIGHT - _CHAPTER_HEIGHT:
        return [boxes.stacked(made)]
    return made


def _part(part: Part, width: float, title: str = "") -> Iterator[Box]:
    if isinstance(part, Table):
        yield from table_boxes(part, width, title)
    elif isinstance(part, Chart):
        yield boxes.picture(ChartPicture(part, width / _CHART_SCALE), _CHART_SCALE, width)
    elif isinstance(part, Diagram):
        yield from diagram_tiles(picture_for_a_page(part))
    elif isinstance(part, Bullet):
        for index, box in enumerate(boxes.paragraph(part, Style(), width - _INDENT)):
            mark = boxes.text("" if index else "•", Style(), _INDENT)
            yield boxes.arranged([(0.0, 0.0, mark), (_INDENT, 0.0, box)])
    elif isinstance(part, str):
        yield from boxes.paragraph(part, _STYLES.get(type(part), Style()), width)


def _first_page(report: Report) -> tuple[list[Box], DiagramPicture | None]:
    """The diagram gets the room that the rest leaves. It is returned if that was too little."""
    page = report.first_page
    above = [
        boxes.line(report.title, _TITLE, PAGE_WIDTH),
        Box(_GAP),
        _key_figures(page.key_figures),
        *_section(page.recommendation),
        _heading(page.overview.title, PAGE_WIDTH),
    ]
    diagram = next((part for part in page.overview.parts if isinstance(part, Diagram)), None)
    below = [
        box
        for part in page.overview.parts
        if part is not diagram
        for box in _part(part, PAGE_WIDTH)
    ]
    pairs = [page.panels[at : at + 2] for at in range(0, len(page.panels), 2)]
    panels = [_panels(pair, _LOWEST_CHART) for pair in pairs]
    foot = _title_block(page.title_block)
    room = PAGE_HEIGHT - sum(box.height for box in [*above, *below, *panels, foot]) - _GAP
    too_small = None
    if diagram:
        drawn = picture_for_a_page(diagram, room)
        scale = min(PAGE_WIDTH / drawn.width, max(room - 8, _LEAST_DIAGRAM_HEIGHT) / drawn.height)
        above.append(boxes.picture(drawn, min(scale, _LARGEST_SCALE), PAGE_WIDTH))
        room -= above[-1].height
        if scale < LEAST_SCALE * 0.8:
            too_small = picture_for_a_page(diagram)
    height = min(_LOWEST_CHART + max(room, 0) / (len(pairs) or 1), _HIGHEST_CHART)
    body = [*above, *below, *(_panels(pair, height) for pair in pairs)]
    blank = PAGE_HEIGHT - sum(box.height for box in [*body, foot]) - 1
    return [*body, Box(max(blank, 0)), foot], too_small


def _key_figures(figures: Sequence[KeyFigure]) -> Box:
    width = (PAGE_WIDTH - (len(figures) - 1) * _INSET) / len(figures)
    inner, tiles = width - 2 * _INSET, []
    for index, (label, value, remark, tone) in enumerate(figures):
        lines = [
            (_INSET, 7.0, boxes.line(label, Style(10, LIGHT.faint), inner)),
            (_INSET, 22.0, boxes.line(text_of(value), Style(18, _TONES[tone], True), inner)),
            (_INSET, 47.0, boxes.line(remark, Style(10, LIGHT.faint), inner)),
        ]
        tile = boxes.on_ground(boxes.arranged(lines)._replace(height=66.0), width, LIGHT.window)
        tiles.append((index * (width + _INSET), 0.0, tile))
    return boxes.arranged(tiles, 4.0)


def _panels(sections: Sequence[Section], chart_height: float) -> Box:
    """Side by side, with their charts level."""
    width = (PAGE_WIDTH - 2 * _GAP * (len(sections) - 1)) / len(sections)
    tops, placed = [], []
    for section in sections:
        words = (part for part in section.parts if not isinstance(part, Chart))
        made = [box for part in words for box in _part(part, width)]
        tops.append(boxes.stacked([_heading(section.title, width), *made]))
    level = max(top.height for top in tops)
    for index, (section, top) in enumerate(zip(sections, tops, strict=True)):
        left = index * (width + 2 * _GAP)
        placed.append((left, 0.0, top))
        if chart := next((part for part in section.parts if isinstance(part, Chart)), None):
            drawn = ChartPicture(chart, width / _PANEL_SCALE, chart_height / _PANEL_SCALE)
            placed.append((left, level, boxes.picture(drawn, _PANEL_SCALE, width)))
    return boxes.arranged(placed)


def _title_block(fields: Sequence[tuple[str, str]]) -> Box:
    """With room under each name for a signature."""
    height, left = 58.0, 0.0
    placed = [(0.0, y, boxes.rule(PAGE_WIDTH, LIGHT.ink)) for y in (0.0, height)]
    for (label, value), share in zip(fields, _FIELD_SHARES, strict=True):
        inner = share * PAGE_WIDTH - 12
        size = 10 if len(value) < inner / 3.6 else 8
        entry = boxes.text(shortened(value, int(inner / 2.2)), Style(size), inner)
        placed += [
            (left, 0.0, boxes.rule(0.7, LIGHT.ink, height)),
            (left + 6, 4.0, boxes.line(label, _LABEL, inner)),
            (left + 6, 17.0, entry),
        ]
        left += share * PAGE_WIDTH
    return boxes.arranged([*placed, (left - 0.7, 0.0, boxes.rule(0.7, LIGHT.ink, height))])
