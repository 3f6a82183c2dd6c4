"""Works the window with the mouse and the keys."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from ninefold.gui.analysis.pane import AnalysisPane
from ninefold.gui.window import Window
from tests.cases import path_of

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 180_000  # Kernels may have to be compiled first.


class User:
    def __init__(self, qtbot, monkeypatch):
        self.bot, self.patch = qtbot, monkeypatch
        self.answers, self.asked = [], []
        monkeypatch.setattr(QMessageBox, "exec", lambda box: self._answer(box))
        self.start()

    def start(self):
        self.window = Window()
        self.document, self.headline, self.canvas = (
            self.window.document,
            self.window.headline,
            self.window.canvas,
        )
        self.window.resize(1366, 740)
        self.window.show()
        self.activate()

    def activate(self):
        self.window.activateWindow()
        self.bot.waitUntil(self.window.isActiveWindow)

    def close(self):
        self.document.history.setClean()
        self.window.close()
        self.window.deleteLater()
        QApplication.clipboard().clear()  # Offscreen, what it holds would outlive Python.
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _answer(self, box):
        self.asked.append(box.text())
        wanted = self.answers.pop(0) if self.answers else "OK"
        next(button for button in box.buttons() if button.text() == wanted).click()

    @property
    def project(self):
        return self.document.project

    def choose_file(self, path):
        for name in ("getOpenFileName", "getSaveFileName"):
            self.patch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    def open(self, name):
        self.document.history.setClean()
        self.choose_file(path_of(name) if isinstance(name, str) else name)
        self.tool("Open")
        self.settle()

    def settle(self, *panes):
        waited = self.window.answer, *panes
        self.bot.waitUntil(lambda: all(each.is_settled for each in waited), timeout=PATIENCE)
        QApplication.processEvents()

    def pane(self, page, title=None):
        """Go to a page and to an entry of its contents, and wait for what it works out."""
        self.tab(self.window.book, page)
        shown = self.window.book.currentWidget()
        contents, exactly = shown.contents, Qt.MatchFlag.MatchExactly
        if title is not None:
            self.bot.waitUntil(lambda: bool(contents.findItems(title, exactly)), timeout=PATIENCE)
            contents.scrollToItem(item := contents.findItems(title, exactly)[0])
            QTest.mouseClick(contents.viewport(), LEFT, pos=contents.visualItemRect(item).center())
        pane = shown.stack.currentWidget()
        self.settle(*([pane] if isinstance(pane, AnalysisPane) else []))
        return pane

    def set_limit(self, text):
        """Of the first resource."""
        self.window.inspector.show_plant()
        self.fill(self.window.inspector.plant.resources.rows[0].limit, text)

    def set_units(self, block, count):
        """By hand, in the Design table."""
        self.cell("design", [b.name for b in self.project.blocks].index(block), "Units", str(count))
        self.settle()

    def wait_for(self, worker, is_done):
        self.bot.waitUntil(lambda: bool(is_done()) and not worker.is_busy, timeout=PATIENCE)

    def click(self, widget):
        QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))

    def tool(self, name):
        menus = self.window.menus
        self.click(menus.toolbar.widgetForAction(menus.actions[name]))

    def keys(self, shortcut):
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(shortcut))

    def type(self, text):
        """A tab or a line break in it is that key."""
        for letter in text:
            widget = QApplication.focusWidget()
            if letter in "\t\n":
                QTest.keyClick(widget, Qt.Key.Key_Tab if letter == "\t" else Qt.Key.Key_Return)
            elif not letter.isascii():  # Some builds of QTest would send its first byte.
                for kind in (QKeyEvent.Type.KeyPress, QKeyEvent.Type.KeyRelease):
                    event = QKeyEvent(kind, Qt.Key.Key_A, Qt.KeyboardModifier.NoModifier, letter)
                    QApplication.sendEvent(QApplication.focusWidget(), event)
            else:
                QTest.sendKeyEvent(
                    QTest.KeyAction.Click,
                    widget,
                    Qt.Key.Key_A,
                    letter,
                    Qt.KeyboardModifier.NoModifier,
                )
            QApplication.processEvents()

    def fill(self, editor, text):
        self.click(editor)
        editor.selectAll()
        self.type(text + "\n")

    def tab(self, tabs, title):
        index = next(i for i in range(tabs.count()) if tabs.tabText(i).startswith(title))
        QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
        QApplication.processEvents()

    def index(self, kind, row, title):
        model = self.window.pages[kind].table.fields
        return model.index(
            row, next(i for i, field in enumerate(model.fields) if field.title.startswith(title))
        )

    def cell(self, kind, row, title, text=None):
        """Click it, and type the text if there is one."""
        self.tab(self.window.book, "Design")
        self.tab(self.window.tabs, kind.capitalize())
        table, index = self.window.pages[kind].table, self.index(kind, row, title)
        table.scrollTo(index)
        QTest.mouseClick(
            table.viewport(), LEFT, pos=table.visualRect(index).topLeft() + QPoint(10, 12)
        )
        if text is not None:
            self.type(text + "\n")
        return table

    def at(self, name, *, port=None):
        node = self.canvas.diagram.nodes[name]
        return self.canvas.mapFromScene(node.pos() if port is None else node.port(is_output=port))

    def on_link(self, *link):
        return self.canvas.mapFromScene(self.canvas.diagram.links[link].path.pointAtPercent(0.5))

    def pick(self, point, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(
            self.canvas.viewport(),
            LEFT,
            modifier,
            self.at(point) if isinstance(point, str) else point,
        )

    def drag(self, start, end, *, cancels=False):
        viewport = self.canvas.viewport()
        QTest.mousePress(viewport, LEFT, pos=start)
        for share in (0.5, 1.0):
            QTest.mouseMove(viewport, (QPointF(start) + QPointF(end - start) * share).toPoint())
        if cancels:
            QTest.keyClick(self.canvas, Qt.Key.Key_Escape)
        QTest.mouseRelease(viewport, LEFT, pos=end)
