"""The tabs about the design on show: its figures, the reasons for it, and its simulation."""

from collections.abc import Callable
from typing import Any

from ninefold.engine.core.control import Control
from ninefold.engine.report.parts import Section
from ninefold.engine.report.trials import simulation_section
from ninefold.engine.simulation.estimate import DEFAULT_SECONDS, Effort, Estimate
from ninefold.gui.analysis.page import AnalysisPage, NumberBox
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.widgets import Label, button


class FiguresPage(AnalysisPage):
    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self.count = NumberBox(document, "Cut sets", "How many to list", 20, (1, 1000))
        self.cut_sets = button(
            "Find cut sets", "The likeliest minimal cut sets", self._find_cut_sets
        )
        self.arrange(self.cut_sets, self.count, Label("Select blocks to see their own curves."))
        document.selection_changed.connect(lambda: self.refresh() if self.isVisible() else None)

    def refresh(self) -> None:
        self._compute(0)

    def _find_cut_sets(self) -> None:
        self._compute(int(self.count.value))

    def _compute(self, cut_sets: int) -> None:
        project, focus = self.document.project, self.document.selection

        def work(control: Control, _: object) -> list[Section]:
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.compose import figure_sections

            return figure_sections(Study(project, control), cut_sets, focus)

        self.start(
            work, lambda sections: self.browser.display(sections, "Cut sets" * bool(cut_sets))
        )


class WhyPage(AnalysisPage):
    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        meaning = "How many times too high or too low the inputs may be"
        self.factor = NumberBox(document, "Factor", meaning, 2.0, (1.001, 1000))
        self.factor.returnPressed.connect(self.factor.editingFinished)
        self.factor.editingFinished.connect(self._follow)
        self.arrange(Label("The inputs may be off by a factor of"), self.factor)

    def subject(self) -> object:
        return self.document.inputs, self.factor.value

    def refresh(self) -> None:
        project, factor = self.document.project, self.factor.value

        def work(control: Control, post: Callable[[Any], None]) -> list[Section]:
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.reasons import find_reasons, reason_sections

            study = Study(project, control)
            return reason_sections(study, find_reasons(study, factor, post))

        self.start(work, self.browser.display)


class SimulationPage(AnalysisPage):
    hint = "A simulation of units, crews and switches checks the exact value by other means."

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self.seed = NumberBox(document, "Seed", "The same seed gives the same run", 0, (0, 1e9))
        meaning = "The most seconds to spend. Rare failures need more"
        self.seconds = NumberBox(document, "Time limit", meaning, DEFAULT_SECONDS, (0.1, 86_400))
        self.run = button("Simulate", "Check the design on show by simulation", self._simulate)
        self.arrange(self.run, Label("Seed"), self.seed, Label("Time limit (s)"), self.seconds)

    def _simulate(self) -> None:
        project, shown, given = (
            self.document.project,
            self.answer.shown,
            (int(self.seed.value), self.seconds.value),
        )
        course: list[Estimate] = []

        def work(control: Control, post: Callable[[Any], None]) -> list[Estimate]:
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.simulation.simulate import simulate

            design = Study(project, control).design
            return [simulate(project, design, project.pool_crews, Effort(*given), control, post)]

        def show(news: list[Estimate]) -> None:
            course.append(news[-1])
            if shown:
                self.browser.display([simulation_section(project, shown.figures.goal, course)])

        self.start(work, show, show)
