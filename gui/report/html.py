"""A report as one web page that needs no other file."""

import re
from collections.abc import Callable
from itertools import count

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from ninefold.engine.core.folders import ASSETS
from ninefold.engine.report.charts import Chart
from ninefold.engine.report.parts import Diagram, Part, Report, text_of
from ninefold.gui.report.pictures import DiagramPicture, for_a_page
from ninefold.gui.results.pictures import as_svg
from ninefold.gui.results.plot import ChartPicture


def as_html(report: Report, on_progress: Callable[[float], None]) -> bytes:
    numbers = count(1)
    total = sum(
        isinstance(p, Chart | Diagram) for section in report.sections for p in section.parts
    )

    def drawing(part: Chart | Diagram) -> Markup:
        picture = (
            ChartPicture(part)
            if isinstance(part, Chart)
            else DiagramPicture(for_a_page(part.project), part.figures)
        )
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
    page = templates.get_template("report.html")
    return page.render(report=report, drawing=drawing, kind=kind, text_of=text_of).encode()
