"""The Results page: the sections of the report, and what is worked out only on request."""

from collections.abc import Callable
from copy import copy
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ninefold.engine.core.control import Control
from ninefold.engine.editing.sheets import path_of
from ninefold.engine.report.parts import Section
from ninefold.gui.analysis.page import Page
from ninefold.gui.analysis.pane import AnalysisPane, NumberBox
from ninefold.gui.analysis.simulation import SimulationPane
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.widgets import Label, button


class SectionsPane(AnalysisPane):
    """Shows one section of many. They arrive as they are made, the quick ones first."""

    title = "Summary"
    listed = Signal()

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self.sections: dict[str, Section] = {}
        # Those of the last design stay until the new ones are complete, so the list holds still.
        self.titles = [self.title]
        self._wanted = self.title
        meaning = "How many times too high or too low the inputs may be, for the sensitivities"
        self.factor = NumberBox(document, "Factor", meaning, 2.0, (1.001, 1000))
        self.factor.editingFinished.connect(self.follow)
        export = button(
            "Export…",
            "The tables of all these sections",
            lambda: self.export("Results", list(self.sections.values())),
        )
        self.arrange(
            export, Label("  For sensitivities, inputs may be off by a factor of"), self.factor
        )

    def subject(self) -> object:
        project = self.document.project
        told = project.run, project.components, project.resources, project.baselines
        return self.document.inputs, told, self.factor.value

    def clear(self) -> None:
        self.sections = {}
        super().clear()

    def show_section(self, title: str) -> None:
        self._wanted = title
        if (section := self.sections.get(title)) is None:
            self.explain(self.obstacle() or "This is being worked out.")
        elif not self.view.sections or self.view.sections[0] is not section:
            self.view.display([section])

    def refresh(self) -> None:
        project, factor = self.document.project, self.factor.value

        def work(control: Control, post: Callable[[Any], None]) -> list[Section]:
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.compose import result_sections

            sections = []
            for section in result_sections(Study(project, control), factor, lambda _: None):
                sections.append(section)
                post(section)
            return sections

        self.start(work, lambda sections: self._take(sections, is_all=True), self._take)
        self.show_section(self._wanted)

    def _take(self, sections: list[Section], *, is_all: bool = False) -> None:
        self.sections |= {section.title: section for section in sections}
        awaited = [] if is_all else self.titles
        self.titles = list(dict.fromkeys([*self.sections, *awaited]))
        self.listed.emit()
        self.show_section(self._wanted)


class CurvesPane(AnalysisPane):
    """The one result that depends on the selection."""

    title = "Selected blocks in time"

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self._known: tuple[object, Any] = None, None
        self.arrange()
        document.selection_changed.connect(self.follow)

    def subject(self) -> object:
        return self.document.inputs, self.document.trail, self.document.selection

    def obstacle(self) -> str:
        hint = "Select blocks on the Design page to see their own curves beside the system's."
        return super().obstacle() or ("" if self.document.selection else hint)

    def refresh(self) -> None:
        document = self.document
        project, inputs, focus = document.project, document.inputs, document.selection
        paths = [path_of(document.trail, name) for name in focus]
        known = self._known[1] if self._known[0] == inputs else None

        def work(control: Control, _: object) -> tuple[object, list[Section]]:
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.figures import curve_sections
            from ninefold.engine.report.subject import Subject

            study = Study(project, control)
            subject = copy(known) if known else Subject(study)  # With the figures that it has.
            subject.study, subject.focus = study, paths
            return subject, list(curve_sections(subject))

        def done(outcome: tuple[object, list[Section]]) -> None:
            self._known = inputs, outcome[0]
            self.view.display(outcome[1])

        self.start(work, done)


class CutSetsPane(AnalysisPane):
    title = "Cut sets"

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self.count = NumberBox(document, "Cut sets", "How many to list", 20, (1, 1000))
        self.count.editingFinished.connect(self.follow)
        self.arrange(Label("List the likeliest"), self.count)

    def subject(self) -> object:
        return self.document.inputs, self.count.value

    def refresh(self) -> None:
        project, count = self.document.project, int(self.count.value)

        def work(control: Control, _: object) -> list[Section]:
            from ninefold.engine.analysis.cut_sets import leading_cut_sets
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.importance import cut_sets_section
            from ninefold.engine.report.subject import Subject

            study = Study(project, control, exact_only=True)
            return [cut_sets_section(Subject(study), leading_cut_sets(study, count))]

        self.start(work, self.view.display)


class ResultsPage(Page):
    def __init__(self, document: Document, answer: Answer) -> None:
        self.sections = SectionsPane(document, answer)
        self.curves, self.cut_sets = CurvesPane(document, answer), CutSetsPane(document, answer)
        self.simulation = SimulationPane(document, answer)
        super().__init__(self._panes())
        self.sections.listed.connect(lambda: self.set_entries(list(self._panes().items())))
        self.contents.currentTextChanged.connect(self.sections.show_section)

    def _panes(self) -> dict[str, QWidget]:
        """A pane of its own takes the place of the section with its title."""
        own = {pane.title: pane for pane in (self.curves, self.cut_sets, self.simulation)}
        shared = {title: self.sections for title in self.sections.titles if title not in own}
        return {**shared, **own}
