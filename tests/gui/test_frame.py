"""The window as a newcomer meets it."""

import re

import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QLabel,
    QLineEdit,
    QListWidget,
    QWidget,
)

from ninefold.engine.core.folders import MANUAL
from ninefold.engine.optimise.solve import solve
from ninefold.engine.project.data import Block, Component, Exponential, Project, Resource
from ninefold.engine.report.parts import Table
from tests.generated import series
from tests.gui.driver import LEFT

PARTS = {"Pumps": (9000, 96, 41), "Valves": (20000, 8, 6), "Filters": (2000, 6, 9)}


def click_row(view, row):
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualItemRect(view.item(row)).center())


def test_three_blocks_and_a_budget_without_leaving_the_diagram_and_the_inspector(user):
    window = user.window
    window.start(None)
    user.click(window.start_page.buttons["A blank plant"])
    for name, (mtbf, mttr, cost) in PARTS.items():
        user.tool("Add in series")
        user.type(f"{name}\t{mtbf}\t{mttr}\t{cost}\n")
    assert "such as a budget" in user.headline.message.text()
    user.click(user.headline.show_me)
    assert QApplication.focusWidget().accessibleName() == "Limit of cost"
    user.type("200\n")
    user.settle()

    by_hand = Project(
        measure="availability",
        resources=(Resource("cost", 200),),
        components=tuple(
            Component(name, Exponential(1 / mtbf), 1 / mttr, {"cost": cost})
            for name, (mtbf, mttr, cost) in PARTS.items()
        ),
        blocks=tuple(Block(name, (name,)) for name in PARTS),
        links=tuple(series(PARTS)),
    )
    assert user.project.design == solve(by_hand).figures.design
    assert user.headline.verdict.text().startswith("Proven optimal")
    assert (window.book.currentIndex(), window.tabs.currentIndex(), user.asked) == (0, 0, [])


def test_the_start_page_opens_an_example_as_a_copy(user):
    user.window.start(None)
    assert user.window.start_page.isVisible()
    click_row(user.window.start_page.examples, 0)
    user.settle()
    assert (user.headline.value.text(), user.document.path) == ("99.99618 %", None)
    assert user.canvas.hasFocus()


def test_an_unfinished_block_says_what_to_type_and_a_click_goes_there(user):
    user.open("cooling-water")
    user.tool("Add in series")
    user.type("Fans\n")
    user.keys("Esc")
    user.settle()
    assert user.headline.verdict.text().endswith("to do first")
    assert user.headline.message.text() == "Type the MTBF of “Fans”."
    user.tab(user.window.tabs, "Problems")
    click_row(user.window.problems, 0)
    user.type("9000\n")
    assert user.headline.message.text() == "Type the MTTR of “Fans”."
    user.keys("F8")
    user.type("8\n")
    assert user.headline.message.text().startswith("Type the cost of “Fans”")
    user.click(user.headline.show_me)
    user.type("3\n")
    user.settle()
    assert user.project.components[-1].use == {"cost": 3}
    assert user.headline.verdict.text().startswith("Proven optimal")


def every_pane(user):
    window = user.window
    user.tab(window.book, "Design")
    yield window.design
    for page, title in (
        (window.results, "Results"),
        (window.alternatives, "Alternatives"),
        (window.solvers, "Solvers"),
    ):
        user.pane(title)
        for entry in [page.contents.item(row).text() for row in range(page.contents.count())]:
            yield user.pane(title, entry)


def tab_stops(user):
    user.window.book.tabBar().setFocus()
    stops = set()
    for _ in range(150):
        user.window.focusNextChild()
        if (widget := QApplication.focusWidget()) in stops:
            break
        stops.add(widget)
    return stops


def words_of(pane):
    for widget in pane.findChildren(QWidget):
        if isinstance(widget, QLabel | QAbstractButton) and widget.isVisible():
            yield widget.text()
    for section in pane.view.sections if hasattr(pane, "view") else ():
        for part in section.parts:
            yield from part.headers if isinstance(part, Table) else ()


@pytest.mark.parametrize("name", [None, "cooling-water"])
def test_every_page_fits_a_small_screen_and_the_keys_reach_all_of_it(user, name):
    window = user.window
    if name:
        user.open(name)
    fixed = window.book.tabBar(), window.headline, window.inspector, window.convergence
    places = [(each.mapTo(window, each.pos()), each.size()) for each in fixed]
    for pane in every_pane(user):
        assert window.size().toTuple() == (1366, 740)
        assert [(each.mapTo(window, each.pos()), each.size()) for each in fixed] == places
        assert all(each.isVisible() for each in fixed)
        stops = tab_stops(user)
        for widget in pane.findChildren(QWidget):
            is_control = isinstance(widget, QAbstractButton | QComboBox | QLineEdit)
            if is_control and widget.isVisible() and widget.isEnabled() and widget.toolTip():
                assert widget in stops, widget.toolTip()
                area = QRect(widget.mapTo(window.book, widget.rect().topLeft()), widget.size())
                assert window.book.rect().contains(area), widget.toolTip()
        words = " ".join(words_of(pane))
        assert not re.search(r"[Cc]omplement|\b[a-z]+_[a-z]+\b", words)
        assert words.strip() or pane.plot.chart.series


def test_no_two_actions_share_a_shortcut(user):
    actions = user.window.menus.actions.values()
    keys = [each.toString() for action in actions for each in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_the_dark_theme_reaches_what_is_on_show(user):
    user.open("cooling-water")
    pane = user.pane("Results", "Importance")
    user.window.menus.actions["Dark"].trigger()
    user.settle(pane)
    picture = user.window.grab().toImage().scaled(40, 20, mode=Qt.SmoothTransformation)
    assert max(picture.pixelColor(x, y).lightness() for x in range(40) for y in range(20)) < 190


def test_the_manual_has_every_page_that_is_for_users(user):
    user.keys("F1")
    contents = user.window.findChild(QDialog).findChild(QListWidget)
    pages = (path for path in MANUAL.glob("*.md") if path.stem != "development")
    titles = {path.read_text(encoding="utf-8").partition("\n")[0][2:] for path in pages}
    assert {contents.item(row).text() for row in range(contents.count())} == titles
