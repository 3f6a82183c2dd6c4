"""The pane that checks the design on show by simulation."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QCheckBox

from ninefold.engine.core.control import Control
from ninefold.engine.models.choices import complete, complete_pool_crews
from ninefold.engine.report.parts import Section
from ninefold.engine.report.trials import first_failure_section, simulation_section
from ninefold.engine.simulation.estimate import DEFAULT_SECONDS, Effort, Estimate
from ninefold.gui.analysis.pane import AnalysisPane, NumberBox
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.widgets import Label, button, described


class SimulationPane(AnalysisPane):
    title = "Simulation"
    hint = "A simulation of units, crews and switches checks the exact value by other means."

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self.seed = NumberBox(document, "Seed", "The same seed gives the same run", 0, (0, 1e9))
        meaning = "The most seconds to spend. Rare failures need more"
        self.seconds = NumberBox(document, "Time limit", meaning, DEFAULT_SECONDS, (0.1, 86_400))
        self.run = button("Simulate", "Check the design on show by simulation", self._simulate)
        self.first = button(
            "First failure", "Simulate the mean time to the first failure", self._first_failure
        )
        meaning = "Crews finish one job before the next, rather than share their time"
        self.first_come = described(QCheckBox("First come, first served"), meaning)
        settings = Label("Seed"), self.seed, Label("Time limit (s)"), self.seconds, self.first_come
        self.arrange(self.run, self.first, *settings)

    def _effort(self) -> Effort:
        return Effort(int(self.seed.value), self.seconds.value, self.first_come.isChecked())

    def _simulate(self) -> None:
        project, shown, effort = self.document.project, self.answer.shown, self._effort()
        course: list[Estimate] = []

        def work(control: Control, post: Callable[[Any], None]) -> list[Estimate]:
            from ninefold.engine.simulation.simulate import simulate

            given = complete(project), complete_pool_crews(project), effort
            return [simulate(project, *given, control, post)]

        def show(news: list[Estimate]) -> None:
            course.append(news[-1])
            if shown:
                exact = None if shown.figures.interval else shown.figures.goal
                section = simulation_section(project, exact, course, first_come=effort.first_come)
                self.view.display([section])

        self.start(work, show, show)

    def _first_failure(self) -> None:
        project, effort = self.document.project, self._effort()

        def work(control: Control, _: object) -> list[Section]:
            from ninefold.engine.simulation.first_failure import mean_time_to_failure

            given = complete(project), complete_pool_crews(project), effort
            return [first_failure_section(project, mean_time_to_failure(project, *given, control))]

        self.start(work, self.view.display)
