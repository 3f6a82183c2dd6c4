"""The Results page: the sections of the report, and what is worked out only on request."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ninefold.engine.core.control import Control
from ninefold.engine.report.parts import Section
from ninefold.gui.analysis.page import Page
from ninefold.gui.analysis.pane import AnalysisPane, NumberBox
from ninefold.gui.analysis.simulation import SimulationPane
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.widgets import Label, button


class SectionsPane(AnalysisPane):
    """Shows one section of many. They arrive as they are made, the quick ones first."""

    title = "Results"
    listed = Signal()

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self.sections: dict[str, Section] = {}
        # Those of the last design stay until the new ones are complete, so the list holds still.
        self.titles = [self.title]
        self._wanted = ""
        meaning = "How many times too high or too low the inputs may be, for the sensitivities"
        self.factor = NumberBox(document, "Factor", meaning, 2.0, (1.001, 1000))
        self.factor.editingFinished.connect(self.follow)
        export = button(
            "Export…",
            "The tables of all these sections",
            lambda: self.export(self.title, list(self.sections.values())),
        )
        self.arrange(export, Label("  The inputs may be off by a factor of"), self.factor)

    def subject(self) -> object:
        project = self.document.project
        return self.document.inputs, project.run, project.components, self.factor.value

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
            from ninefold.engine.report.compose import figure_sections
            from ninefold.engine.report.reasons import find_reasons, reason_sections

            study = Study(project, control)
            sections = figure_sections(study, 0)
            for section in sections:
                post(section)
            return sections + reason_sections(study, find_reasons(study, factor, lambda _: None))

        self.start(work, lambda sections: self._take(sections, is_all=True), self._take)
        self.show_section(self._wanted)

    def _take(self, sections: list[Section], *, is_all: bool = False) -> None:
        self.sections |= {section.title: section for section in sections}
        awaited = [] if is_all else [title for title in self.titles if title != self.title]
        self.titles = list(dict.fromkeys([*self.sections, *awaited]))
        self.listed.emit()
        self.show_section(self._wanted)


class CurvesPane(AnalysisPane):
    """The one result that depends on the selection."""

    title = "Selected blocks in time"

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self._details: tuple[object, Any] = None, None
        self.arrange()
        document.selection_changed.connect(self.follow)

    def subject(self) -> object:
        return self.document.inputs, self.document.selection

    def obstacle(self) -> str:
        hint = "Select blocks on the Design page to see their own curves beside the system's."
        return super().obstacle() or ("" if self.document.selection else hint)

    def refresh(self) -> None:
        project, inputs, focus = (
            self.document.project,
            self.document.inputs,
            self.document.selection,
        )
        known = self._details[1] if self._details[0] == inputs else None

        def work(control: Control, _: object) -> tuple[Any, list[Section]]:
            from ninefold.engine.analysis.details import block_details, system_details
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.figures import curve_sections

            study = Study(project, control)
            system, blocks = known or (system_details(study), block_details(study))
            return (system, blocks), curve_sections(study, system, blocks, focus)

        def done(outcome: tuple[Any, list[Section]]) -> None:
            self._details = inputs, outcome[0]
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
            from ninefold.engine.analysis.details import system_details
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.figures import cut_sets_section

            study = Study(project, control)
            return [cut_sets_section(system_details(study), leading_cut_sets(study, count))]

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
        return {title: self.sections for title in self.sections.titles if title not in own} | own
