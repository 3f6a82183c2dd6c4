from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from ninefold.engine.editing.items import renamed
from ninefold.engine.project.data import Exponential
from ninefold.engine.project.file import load
from ninefold.engine.report.parts import Table
from ninefold.gui.report.boxes import PAGE_HEIGHT, PAGE_WIDTH, Box, stacked
from ninefold.gui.report.pages import paginated
from ninefold.gui.report.pdf import laid_out
from ninefold.gui.report.tables import table_boxes
from ninefold.gui.results.pictures import as_svg
from tests.cases import DATA, alike, case, solved
from tests.generated import series
from tests.reports import example_report, report_of


def text_of(page):
    picture = SimpleNamespace(
        width=PAGE_WIDTH, height=PAGE_HEIGHT, draw=lambda painter, _: stacked(page).paint(painter)
    )
    return " ".join(" ".join(ElementTree.fromstring(as_svg(picture)).itertext()).split())


def test_the_first_page_stands_alone(qapp):
    first, second = map(text_of, laid_out(example_report("cooling-water"))[:2])
    for words in ("Install 2 ×", "Proven optimal", "weakest spot", "10 % more cost", "Checked by"):
        assert words in first
    assert "The design Design Block" in second


def long_winded():
    project = case("repairable-3")
    for kind in ("blocks", "components", "resources"):
        for index, item in enumerate(getattr(project, kind)):
            project = renamed(project, item, f"{index} " + "Wide name " * 9)
    words = "Words and more words. " * 400
    blocks = tuple(replace(block, notes=words) for block in project.blocks)
    return solved(replace(project, name=words, author=words, notes=words * 3, blocks=blocks))


@pytest.mark.parametrize(
    "project", [long_winded, lambda: alike(Exponential(0.01), series([f"b{n}" for n in range(70)]))]
)
def test_nothing_runs_over_a_page_and_the_first_stays_one(qapp, project):
    pages = laid_out(report_of(project()))
    assert all(sum(box.height for box in page) <= PAGE_HEIGHT for page in pages)
    assert "Checked by" in text_of(pages[0])


def test_a_heading_goes_to_the_page_of_what_follows_it():
    filler, heading, table = Box(PAGE_HEIGHT - 100), Box(20, holds=True), Box(200)
    assert paginated([filler, heading, table]) == [[filler], [heading, table]]


@pytest.mark.parametrize(("rows", "pieces"), [(40, 1), (90, 2)])
def test_a_table_is_whole_unless_no_page_could_hold_it(qapp, rows, pieces):
    made = list(table_boxes(Table(["a", "b"], [["1", "2"]] * rows), PAGE_WIDTH, "Title"))
    assert len(made) == pieces
    assert max(box.height for box in made) < PAGE_HEIGHT


def test_a_simulated_plant_has_a_first_page(qapp):
    first = text_of(laid_out(report_of(load(DATA / "plants/warm-weibull.rbd")))[0])
    assert "This is simulated" in first
