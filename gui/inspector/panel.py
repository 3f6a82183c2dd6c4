"""The inspector: the plant's goal and limits, or whatever is selected on the diagram."""

from PySide6.QtWidgets import QTabWidget

from ninefold.engine.project.problems import Problem
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.inspector.about import AboutPanel
from ninefold.gui.inspector.goal import GoalPanel
from ninefold.gui.inspector.node import NodePanel
from ninefold.gui.widgets import column, focus_within, holding, scrolling


class Inspector(QTabWidget):
    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(documentMode=True)
        self._document = document
        self.addTab(scrolling(holding(column(GoalPanel(document), AboutPanel(document)))), "Plant")
        self.addTab(scrolling(NodePanel(document)), "Selection")
        document.selection_changed.connect(lambda: self.setCurrentIndex(bool(document.selection)))

    def show_plant(self) -> None:
        self.setCurrentIndex(0)
        focus_within(self.currentWidget())

    def show_selection(self) -> None:
        self.setCurrentIndex(1)
        focus_within(self.currentWidget())

    def go_to(self, problem: Problem) -> bool:
        if problem.kind in ("block", "junction"):
            self._document.select([problem.name or ""])
            self.show_selection()
        return problem.kind in ("block", "junction")
