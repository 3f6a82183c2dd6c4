"""The list of problems. Each leads to its place."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ninefold.engine.project.problems import Problem
from ninefold.gui.advice import advice
from ninefold.gui.document import Document
from ninefold.gui.tables.model import FieldModel
from ninefold.gui.theme import colours, icon

_MOST_LISTED = 300


class ProblemList(QListWidget):
    chosen = Signal(object)
    counted = Signal(int)

    def __init__(self, document: Document, models: Sequence[FieldModel]) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setAccessibleName("Problems")
        self._document, self._models = document, models
        self._problems: list[Problem] | None = None
        document.changed.connect(self._refresh)
        for model in models:
            model.rejections_changed.connect(self._refresh)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def _choose(self, item: QListWidgetItem) -> None:
        if self._problems and self.row(item) < min(len(self._problems), _MOST_LISTED):
            self.chosen.emit(self._problems[self.row(item)])

    def _refresh(self) -> None:
        problems = [problem for model in self._models for problem in model.rejections()]
        problems += sorted(self._document.problems, key=lambda problem: not problem.is_error)
        if problems == self._problems:
            return
        self._problems = problems
        self.clear()
        icons = icon("warning", colours().warning), icon("error", colours().bad)
        for problem in problems[:_MOST_LISTED]:
            self.addItem(
                QListWidgetItem(icons[problem.is_error], advice(self._document.project, problem))
            )
        if len(problems) > _MOST_LISTED:
            self.addItem(f"And {len(problems) - _MOST_LISTED:,} more.")
        if not problems:
            self.addItem("No problems.")
        self.counted.emit(len(problems))
