"""The page of the plant as a whole: its goal, limits, economics, demand and title block."""

from collections.abc import Iterator

from msgspec.structs import replace
from PySide6.QtWidgets import QPlainTextEdit

from ninefold.engine.project.problems import Problem
from ninefold.gui.document import Document
from ninefold.gui.fields.demand import DEMAND, demand_fields
from ninefold.gui.fields.entry import Place
from ninefold.gui.fields.project import (
    TITLE_BLOCK,
    TOTAL_COST,
    about_fields,
    economics_fields,
    goal_fields,
)
from ninefold.gui.inspector.editor import Editor
from ninefold.gui.inspector.form import Fold, Form, Group
from ninefold.gui.inspector.page import Page
from ninefold.gui.inspector.resources import Resources
from ninefold.gui.widgets import column, described

KINDS = ("", "goal", "resource", "economics", "demand")


class PlantPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._projects = document, 0
        self.resources = Resources(document)
        self.notes = QPlainTextEdit(placeholderText="Notes", tabChangesFocus=True)
        described(self.notes, "Anything worth keeping with the project. Reports show it")
        self.notes.setAccessibleName("Notes")
        self.notes.setFixedHeight(5 * self.fontMetrics().height())
        self.notes.textChanged.connect(self._take_notes)
        self.forms = [Form(document)]
        self.folds = [
            Fold(document, TOTAL_COST),
            Fold(document, DEMAND),
            Fold(document, TITLE_BLOCK, self.notes),
        ]
        self.setLayout(layout := column(*self.forms, self.resources, *self.folds, None, margin=8))
        layout.setSpacing(3)
        document.opened.connect(self._count_project)

    def faults(self) -> list[Problem]:
        return [problem for problem in self._document.problems if problem.kind in KINDS]

    def editors(self) -> Iterator[Editor]:
        yield from super().editors()
        yield from (editor for each in self.resources.rows for editor in each.editors)

    def refresh(self) -> None:
        project = self._document.project
        fields = goal_fields(project) + economics_fields(project) + demand_fields() + about_fields()
        group = Group(Place().subject_in(project), fields, self.faults())
        self.forms[0].display(group.in_fold(""))
        self.resources.refresh()
        for fold in self.folds:
            fold.display(self._projects, [group], project.name * (fold.title == TITLE_BLOCK))
        if self.notes.toPlainText() != project.notes:
            self.notes.blockSignals(True)
            self.notes.setPlainText(project.notes)
            self.notes.blockSignals(False)

    def _count_project(self) -> None:
        self._projects += 1

    def _take_notes(self) -> None:
        notes = self.notes.toPlainText()
        self._document.edit("Set Notes", lambda project: replace(project, notes=notes), self)
