"""Reports, and all that can be read in them."""

from functools import cache

from ninefold.engine.core.control import Control
from ninefold.engine.report.charts import Chart
from ninefold.engine.report.compose import compose
from ninefold.engine.report.parts import Table, text_of
from tests.cases import case, solved


def report_of(project, **options):
    return compose(project, "Plant", 2.0, Control(), lambda _: None, **options)


@cache
def example_report(name):
    return report_of(solved(case(name)))


def sections_of(report):
    page = report.first_page
    rest = [section for chapter in report.chapters for section in chapter.sections]
    return {s.title: s for s in [page.recommendation, page.overview, *page.panels, *rest]}


def rows_of(section):
    """Of its table, by their first cells, each with its cells by their headers."""
    table = next(part for part in section.parts if isinstance(part, Table))
    return {text_of(row[0]): dict(zip(table.headers, row, strict=True)) for row in table.rows}


def chart_of(section):
    return next(part for part in section.parts if isinstance(part, Chart))


def words_in(*sections):
    found = []
    for section in sections:
        found.append(section.title)
        for part in section.parts:
            if isinstance(part, str):
                found.append(part)
            elif isinstance(part, Table):
                found += [text_of(cell) for row in [part.headers, *part.rows] for cell in row]
            elif isinstance(part, Chart):
                found += [part.title, part.x_label, part.y_label, *(s.label for s in part.series)]
    return "\n".join(found)
