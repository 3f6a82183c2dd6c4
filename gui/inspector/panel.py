"""The inspector: the plant's goal and limits, or whatever is selected on the diagram."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QScrollArea, QTabWidget, QWidget

from ninefold.engine.editing import sheets
from ninefold.engine.project.data import IN, OUT
from ninefold.engine.project.problems import Problem
from ninefold.gui.advice import advice
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.inspector import node, plant
from ninefold.gui.inspector.editor import is_about
from ninefold.gui.inspector.form import chain_tabs
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, column, focus_within, scrolling

_LONGEST_REMARK = 220


class Inspector(QWidget):
    """Only the page in sight is kept up to date. Its first problem stands below it."""

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self._document = document
        self.plant, self.node = plant.PlantPage(document), node.NodePage(document)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.tabs.tabBar().setExpanding(False)
        self.tabs.addTab(scrolling(self.plant), "Plant")
        self.tabs.addTab(scrolling(self.node), "Selection")
        self.remark = Label(wraps=True)
        self.remark.setContentsMargins(8, 0, 8, 4)
        self.setLayout(column(self.tabs, self.remark))
        self.tabs.currentChanged.connect(self._refresh)
        self.node.rearranged.connect(self._refresh)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._follow_selection)
        document.refused.connect(self._show_refusal)

    @property
    def _page(self) -> plant.PlantPage | node.NodePage:
        return self.node if self.tabs.currentIndex() else self.plant

    def show_plant(self) -> None:
        self.tabs.setCurrentIndex(0)
        focus_within(self.plant)

    def show_selection(self) -> None:
        """With the keys in the first field that needs them."""
        self.tabs.setCurrentIndex(1)
        errors = (problem for problem in self.node.faults() if problem.is_error)
        of_parts_first = sorted(errors, key=lambda problem: problem.kind != "component")
        if not any(map(self.go_to, of_parts_first)):
            focus_within(self.node)

    def editor(self, title: str) -> QWidget | None:
        """The field of that title, or of that accessible name, brought into sight."""
        for index in (self.tabs.currentIndex(), 1 - self.tabs.currentIndex()):
            self.tabs.setCurrentIndex(index)
            widgets: Iterator[QWidget] = (editor.widget for editor in self._page.editors())
            widget = next((each for each in widgets if each.accessibleName() == title), None)
            if widget := widget or self._page.reveal(lambda field: field.title == title):
                self._scroll_to(widget)
                return widget
        return None

    def go_to(self, problem: Problem) -> bool:
        """Selects its place and puts the keys in its field. False if it has no field here."""
        if problem.kind in plant.KINDS:
            self.tabs.setCurrentIndex(0)
        elif not self._select_for(problem):
            return False
        if problem.kind == "resource":
            widget = self.editor(f"Limit of {problem.name}")
        elif problem.kind == "block" and problem.key == "components":
            widget = self.node.candidates.picker
        else:
            widget = self._page.reveal(partial(is_about, problem))
            if problem.key == "units":  # It is the highest that is missing, or too low.
                widget = self._page.reveal(lambda field: field.title == "Most units")
        if widget is None:
            return False
        self._scroll_to(widget)
        widget.setFocus(Qt.FocusReason.TabFocusReason)
        if isinstance(widget, QLineEdit):
            widget.selectAll()
        return True

    def _select_for(self, problem: Problem) -> bool:
        document, name = self._document, problem.name or ""
        place = None
        if problem.kind in node.KINDS:
            place = sheets.located(document.project, name)
        elif problem.kind == "component":
            users = [
                (trail, block.name)
                for trail, sheet in sheets.sheets_of(document.project)
                for block in sheet.blocks
                if name in block.components
            ]
            selected = [(document.trail, each) for each in document.selection]
            place = next((user for user in selected if user in users), next(iter(users), None))
        if place is None:
            return False
        document.select([place[1]], place[0])
        self.tabs.setCurrentIndex(1)
        if problem.kind == "component":
            self.node.candidates.current = name
            self._refresh()
        return True

    def _scroll_to(self, widget: QWidget) -> None:
        area = self.tabs.currentWidget()
        assert isinstance(area, QScrollArea)
        chain_tabs(self._page)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        area.ensureWidgetVisible(widget, 0, 30)

    def _follow_selection(self) -> None:
        wanted = int(bool(set(self._document.selection) - {IN, OUT}))
        if wanted == self.tabs.currentIndex():
            self._refresh()
        self.tabs.setCurrentIndex(wanted)

    def _refresh(self) -> None:
        self._page.refresh()
        chain_tabs(self._page)
        fault = min(self._page.faults(), key=_urgency, default=None)
        colour = colours().bad if fault and fault.is_error else colours().warning
        self._remark(advice(self._document.project, fault) if fault else "", colour)

    def _show_refusal(self, text: str) -> None:
        if self.isAncestorOf(QApplication.focusWidget() or self.window()):
            self._remark(text, colours().bad)

    def _remark(self, text: str, colour: str) -> None:
        short = text if len(text) <= _LONGEST_REMARK else f"{text[:_LONGEST_REMARK]}…"
        self.remark.say(short[:1].upper() + short[1:], colour)


def _urgency(problem: Problem) -> tuple[bool, bool]:
    """Errors first, and among them a component's own data."""
    return not problem.is_error, problem.kind != "component"
