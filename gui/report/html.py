"""A report as one web page that needs no other file."""

import re
from collections.abc import Callable
from itertools import count

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from ninefold.engine.core.folders import ASSETS
from ninefold.engine.core.formats import well_formed
from ninefold.engine.report.charts import Chart
from ninefold.engine.report.parts import Diagram, Part, Report, text_of
from ninefold.gui.report.pictures import picture_for_a_page
from ninefold.gui.results.pictures import Picture, as_svg
from ninefold.gui.results.plot import ChartPicture

_CHART_WIDTH, _PANEL_SIZE = 800.0, (440.0, 220.0)
# The diagram is laid out for a first page that has about this much room for it.
_DIAGRAM_HEIGHT = 400.0


def as_html(report: Report, on_progress: Callable[[float], None]) -> bytes:
    page, numbers = report.first_page, count(1)
    sections = [page.overview, *page.panels, *(s for c in report.chapters for s in c.sections)]
    total = sum(isinstance(p, Chart | Diagram) for section in sections for p in section.parts)

    def drawing(part: Chart | Diagram, is_in_panel: bool) -> Markup:
        picture: Picture
        if isinstance(part, Diagram):
            picture = picture_for_a_page(part, _DIAGRAM_HEIGHT)
        else:
            picture = ChartPicture(part, *_PANEL_SIZE if is_in_panel else (_CHART_WIDTH,))
        svg, number = as_svg(picture).decode(), next(numbers)
        on_progress(number / total)
        # Each drawing numbers its own ids from 1, and its size is to follow the page's.
        svg = re.sub(
            r'(<clipPath id="|clip-path="url\(#)', rf"\g<1>d{number}-", svg[svg.index("<svg") :]
        )
        size = f'<svg style="max-width: {picture.width:.0f}px"'
        return Markup(re.sub(r'^<svg width="[^"]*" height="[^"]*"', size, svg))

    def kind(part: Part) -> str:
        return type(part).__name__

    templates = Environment(
        loader=FileSystemLoader(ASSETS / "templates"), autoescape=True, trim_blocks=True
    )
    template = templates.get_template("report.html")
    return well_formed(
        template.render(report=report, drawing=drawing, kind=kind, text_of=text_of)
    ).encode()
