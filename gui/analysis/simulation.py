"""The pane that checks the design on show by simulation."""

from collections.abc import Callable
from typing import Any

from ninefold.engine.core.control import Control
from ninefold.engine.report.trials import simulation_section
from ninefold.engine.simulation.estimate import DEFAULT_SECONDS, Effort, Estimate
from ninefold.gui.analysis.pane import AnalysisPane, NumberBox
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.widgets import Label, button


class SimulationPane(AnalysisPane):
    title = "Simulation"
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
                self.view.display([simulation_section(project, shown.figures.goal, course)])

        self.start(work, show, show)
