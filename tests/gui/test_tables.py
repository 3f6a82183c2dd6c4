from random import Random

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QTabBar, QTableView

from ninefold.engine.editing.layout import places_of
from ninefold.engine.project.design import inputs_of
from ninefold.engine.project.file import dumps, load, loads
from ninefold.engine.project.names import name_problems
from tests.gui.driver import LEFT


@pytest.mark.parametrize("name", ["tangle", "rrap-bridge", "fyffe-mixing"])
def test_every_model_passes_the_model_tester(user, qtmodeltester, name):
    user.open(name)
    for page in user.window.pages.values():
        qtmodeltester.check(page.table.fields)
        assert page.table.fields.rowCount() > 0 or page.table.fields.kind == "crew pool"
        user.open("bridge")
    user.open(name)
    qtmodeltester.check(user.pane("Results", "Cut sets").view.tables[0].contents)


def test_under_a_german_locale_a_number_survives_save_and_reopen(user, tmp_path):
    QLocale.setDefault(QLocale("de_DE"))
    try:
        user.open("cooling-water")
        user.cell("component", 0, "Failure rate", "25e-9")
        user.choose_file(tmp_path / "a.rbd")
        user.tool("Save")
        user.open(tmp_path / "a.rbd")
    finally:
        QLocale.setDefault(QLocale.system())
    assert user.project.components[0].life.rate == 25e-9
    assert user.index("component", 0, "Failure rate").data() == "2.5e-8"


def test_four_failures_per_million_hours(user):
    user.tool("Add in series")
    user.type("\n")
    QTest.keyClicks(user.window.inspector.editor("Measure"), "R")
    user.cell("block", 0, "Most units", "1")
    units = user.window.pages["component"].findChild(QComboBox)
    units.setCurrentText("per 10⁶ h")
    user.cell("component", 0, "Failure rate", "4")
    user.settle()
    assert user.index("component", 0, "MTBF").data() == "250,000"
    assert (user.headline.measure.text(), user.headline.value.text()) == (
        "Reliability over 1,000 h",
        "0.996008",
    )
    before = user.project
    units.setCurrentText("FIT")
    assert user.index("component", 0, "Failure rate").data() == "4,000"
    assert user.project == before


@pytest.mark.parametrize("name", ["<b>Pump</b>", "پمپ‌ها", "A & B"])
def test_a_name_shows_as_typed(user, name):
    user.open("cooling-water")
    user.cell("block", 0, "Block", name)
    user.cell("component", 0, "Repair rate")
    user.keys("Del")
    assert {
        user.index(kind, 0, title).data()
        for kind, title in [("block", "Block"), ("design", "Block"), ("component", "Component")]
    } == {name}
    assert name in user.window.problems.item(0).text()
    assert name in user.headline.message.text()
    assert (
        name
        in QTextDocumentFragment.fromHtml(user.canvas.diagram.nodes[name].toolTip()).toPlainText()
    )
    assert all(
        label.textFormat() == Qt.TextFormat.PlainText for label in user.window.findChildren(QLabel)
    )


def test_a_bad_cell_is_marked_and_the_list_leads_to_it(user):
    user.open("cooling-water")
    before = user.project
    user.cell("component", 2, "cost", "-3")
    cell = user.index("component", 2, "cost")
    assert user.project == before
    assert "negative" in cell.data(Qt.ItemDataRole.ToolTipRole)
    assert cell.data(Qt.ItemDataRole.BackgroundRole) is not None
    user.tab(user.window.tabs, "Problems (1)")
    problems = user.window.problems
    QTest.mouseClick(
        problems.viewport(), LEFT, pos=problems.visualItemRect(problems.item(0)).center()
    )
    assert user.window.pages["component"].table.hasFocus()
    assert user.window.pages["component"].table.currentIndex() == cell


def test_paste_copy_fill_down_and_sort(user):
    user.open("cooling-water")
    QGuiApplication.clipboard().setText("1,5\t2.000\r\n۷\t4 000\r\n")
    table = user.cell("component", 4, "cost")
    user.keys("Ctrl+V")
    assert [c.use for c in user.project.components[4:]] == [
        {"cost": 1.5, "footprint": 2000},
        {"cost": 7, "footprint": 4000},
    ]
    user.keys("Shift+Down")
    user.keys("Ctrl+D")
    user.keys("Shift+Right")
    user.keys("Ctrl+C")
    assert QGuiApplication.clipboard().text() == "1.5\t2000\n1.5\t4000\n"
    table.sortByColumn(user.index("component", 0, "cost").column(), Qt.SortOrder.DescendingOrder)
    user.cell("component", 0, "Notes", "dearest")
    assert user.project.catalogue()["Pumps B"].notes == "dearest"


@pytest.mark.parametrize(
    "text", ["Fan\n" * 2_001, ("x\t" * 25 + "x\n") * 1_924], ids=["rows", "cells"]
)
def test_a_paste_past_the_limit_is_refused(user, text):
    QGuiApplication.clipboard().setText(text)
    user.keys("Ctrl+2")
    user.keys("Ctrl+V")
    assert "2,000 rows and 50,000 cells" in user.window.refusal.text()
    assert not user.project.components


def test_a_range_is_pasted_into_an_empty_table(user):
    QGuiApplication.clipboard().setText(
        "Fan\tExponential\t0.001\t\t\t8\t3\nPump\tExponential\t\t500\t2\t\t9\n"
    )
    user.keys("Ctrl+2")
    user.keys("Ctrl+V")
    assert [(c.name, c.life.rate, c.repair_rate) for c in user.project.components] == [
        ("Fan", 0.001, 0.125),
        ("Pump", 0.002, 2),
    ]


@pytest.mark.parametrize("second", ["Pump", '6" pipe'])
def test_a_quote_in_a_paste_swallows_no_row(user, second):
    QGuiApplication.clipboard().setText(f'"Fan\t\t\t200\n{second}\t\t\t500\nValve\t\t\t800\n')
    user.keys("Ctrl+2")
    user.keys("Ctrl+V")
    lives = [(c.name, 1 / c.life.rate) for c in user.project.components]
    assert lives == [('"Fan', 200), (second, 500), ("Valve", 800)]


def test_every_field_and_button_has_a_tooltip(user):
    user.open("standby-kinds")
    user.pick("Stage 1")
    bare = [
        widget
        for kind in (QLineEdit, QComboBox, QAbstractButton)
        for widget in user.window.centralWidget().findChildren(kind)
        if not (
            widget.toolTip()
            or widget.isHidden()
            or isinstance(widget.parent(), QTableView | QTabBar)
        )
    ]
    assert bare == []


def random_edit(user, random):
    window, commands = user.window, user.window.commands
    names = list(user.canvas.diagram.nodes)
    user.document.select(random.sample(names, random.randint(0, 2)))
    texts = [
        "",
        "1",
        "3",
        "0,5",
        "x",
        "2*n",
        "-1",
        "Standby",
        "Weibull",
        "Fixed p",
        "yes",
        random.choice(names),
    ]
    if random.random() < 0.5:
        acts = [
            commands.add_in_series,
            commands.add_in_parallel,
            commands.add_junction,
            commands.add_mirror,
        ]
        acts += [commands.delete, commands.cut, commands.paste, commands.duplicate, commands.tidy]
        acts += [commands.link] * (len(user.document.selection) == 2)
        random.choice([*acts, *[user.document.history.undo, user.document.history.redo] * 2])()
        return
    table = random.choice(list(window.pages.values())).table
    if table.fields.rowCount():
        table.setCurrentIndex(
            table.fields.index(
                random.randrange(table.fields.rowCount()),
                random.randrange(table.fields.columnCount()),
            )
        )
        QGuiApplication.clipboard().setText(
            "\n".join("\t".join(random.choices(texts, k=2)) for _ in range(2))
        )
        random.choice(
            [
                table.paste,
                table.paste,
                table.paste,
                table.duplicate,
                table.delete,
                table.remove_rows,
            ]
        )()


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_keep_every_view_in_step(user, seed, tmp_path):
    random = Random(seed)
    user.open(random.choice(["tangle", "cooling-water", "standby-kinds"]))
    user.click(user.window.menus.toolbar.following)
    start, scene = user.project, user.canvas.diagram
    for _ in range(70):
        random_edit(user, random)
        project = user.project
        assert name_problems(project) == []
        assert {name: (node.x(), node.y()) for name, node in scene.nodes.items()} == places_of(
            project
        )
        assert scene.links.keys() == set(project.links)
        for kind, items in (("block", project.physical_blocks), ("component", project.components)):
            model = user.window.pages[kind].table.fields
            assert [model.index(row, 0).data() for row in range(model.rowCount())] == [
                i.name for i in items
            ]
        assert loads(dumps(project)) == project
    user.window.grab()
    user.choose_file(tmp_path / "a.rbd")
    user.tool("Save")
    assert load(tmp_path / "a.rbd") == user.project
    while user.document.history.canUndo():
        user.tool("Undo")
    assert (user.project, user.document.inputs) == (start, inputs_of(start))
