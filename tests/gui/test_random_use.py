"""The window used at random. pytest-qt fails a test on any exception, a worker's too."""

import os
import shutil
from random import Random

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QTabBar,
)

from ninefold.engine.optimise.settings import Settings
from ninefold.engine.project.file import dumps, loads
from ninefold.gui.results.plot import Plot
from tests.cases import path_of
from tests.gui.driver import LEFT

PROJECTS = (
    *("cooling-water", "set-by-hand", "tangle", "standby-kinds", "trade-off-4", "rrap-series"),
    *("data-centre", "pumping-station", "safety-function", "boiler-feed", "compressor-trains"),
)
TEXTS = "", "0", "1", "2", "3", "7", "0.5", "-1", "1e3", "9000", "1.03 y", "99%", "<b>&", "Pumps"
KEYS = "Left", "Right", "Up", "Down", "Return", "Esc", "Tab", "Space", "End", "Ctrl+Right"
# These end the test, change the application's own state, or start processes.
LEFT_OUT = {"Quit", "New", "Manual", "System colours", "Light", "Dark", "Compare", "Tune"}
SEEDS = range(*map(int, os.environ.get("NINEFOLD_SEEDS", "0:3").split(":")))


class Monkey:
    def __init__(self, user, seed, folder):
        self.folder = folder
        self.user, self.window, self.random = user, user.window, Random(seed)
        for name in ("getOpenFileName", "getSaveFileName"):
            user.patch.setattr(QFileDialog, name, lambda *_: ("", ""))
        user.patch.setattr(QDialog, "exec", lambda _: 0)
        self.open()

    def step(self):
        ways = {
            **{self.menu: 8, self.tab: 4, self.item: 5, self.field: 5, self.button: 3},
            **{self.choose: 2, self.slide: 1, self.drag: 3, self.plot: 1, self.key: 3},
            **{self.undo: 2, self.stop: 1, self.open_during_a_run: 0.4, self.pause: 3},
        }
        self.random.choices(list(ways), list(ways.values()))[0]()
        QApplication.processEvents()
        if popup := QApplication.activePopupWidget():
            popup.close()
        self.user.activate()

    def any_of(self, kind):
        """A list of one that is in sight, or of none."""
        found = [w for w in self.window.findChildren(kind) if w.isVisible() and w.isEnabled()]
        return self.random.sample(found, min(len(found), 1))

    def spot(self, widget):
        return QPoint(*(self.random.randrange(max(x, 1)) for x in widget.size().toTuple()))

    def open(self):
        self.user.document.history.setClean()
        path = path_of(self.random.choice(PROJECTS))
        self.window.files.open(shutil.copy(path, self.folder / path.name))  # It may be saved.
        self.window.answer.use_settings(Settings(time_limit=0.2))
        self.opened = self.user.project

    def open_during_a_run(self):
        self.undo_everything()
        self.window.answer.use_settings(Settings("ica", parameters={"iterations": 1_000_000}))
        self.window.answer.optimise()
        self.open()

    def menu(self):
        actions = self.window.menus.actions
        actions[self.random.choice(sorted(actions.keys() - LEFT_OUT))].trigger()

    def tab(self):
        for bar in self.any_of(QTabBar):
            QTest.mouseClick(
                bar, LEFT, pos=bar.tabRect(self.random.randrange(bar.count() or 1)).center()
            )

    def item(self):
        for view in self.any_of(QAbstractItemView):
            at = self.spot(view.viewport())
            QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(at.x(), at.y() % 130))
            if view.hasFocus():
                self.user.type(self.random.choice(TEXTS) + "\n")

    def field(self):
        for line in self.any_of(QLineEdit):
            line.setFocus()
            line.selectAll()
            self.user.type(self.random.choice(TEXTS) + self.random.choice(["\n", "\t", ""]))

    def button(self):
        for button in self.any_of(QAbstractButton):
            if button.text() not in LEFT_OUT:
                self.user.click(button)

    def choose(self):
        for box in self.any_of(QComboBox):
            QTest.keyClick(box, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))

    def slide(self):
        for slider in self.any_of(QAbstractSlider):
            slider.setValue(self.random.randint(slider.minimum(), slider.maximum()))

    def drag(self):
        self.window.show_page(self.window.design)
        names = sorted(self.user.canvas.diagram.nodes)
        start = self.user.at(self.random.choice(names), port=self.random.choice([None, None, True]))
        ends = self.user.at(self.random.choice(names)), self.spot(self.user.canvas), start
        self.user.drag(start, self.random.choice(ends), cancels=self.random.random() < 0.2)

    def plot(self):
        for plot in self.any_of(Plot):
            QTest.mouseMove(plot.viewport(), at := self.spot(plot))
            QTest.mouseClick(plot.viewport(), LEFT, pos=at)

    def key(self):
        focused = QApplication.focusWidget()
        if not (isinstance(focused, QAbstractButton) and focused.text() in LEFT_OUT):
            self.user.keys(self.random.choice(KEYS))

    def undo(self):
        self.user.tool(self.random.choice(["Undo", "Undo", "Redo"]))

    def stop(self):
        self.user.tool("Optimise")
        self.user.tool("Stop")

    def pause(self):
        """So that work in the background gets to deliver."""
        QTest.qWait(self.random.choice([1, 10, 60]))

    def undo_everything(self):
        """The optimum that follows by itself is no edit, and stays."""
        self.window.commit_typing()
        assert loads(dumps(self.user.project)) == self.user.project
        while self.user.document.history.canUndo():
            self.user.document.history.undo()
        project = self.user.project
        if self.opened.design is None:
            project = replace(project, design=None, pool_crews={}, run=None)
        assert project == self.opened


@pytest.mark.parametrize("seed", SEEDS)
def test_random_use_raises_nothing_and_can_all_be_undone(user, seed, tmp_path):
    monkey = Monkey(user, seed, tmp_path)
    for _ in range(80):
        monkey.step()
    monkey.undo_everything()
