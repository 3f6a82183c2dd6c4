"""The pane that compares solvers over many seeds, and tunes one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox

from ninefold.engine.core.control import Control
from ninefold.engine.optimise.settings import ALL_SOLVERS, FRONT_SOLVERS, SOLVERS, Settings
from ninefold.engine.report.parts import Section
from ninefold.engine.report.trials import comparison_sections, tuning_section
from ninefold.gui.analysis.front import FrontPane
from ninefold.gui.analysis.pane import AnalysisPane, NumberBox
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.widgets import Label, button, column, described, holding, row

_REPEATS = 3


class ComparePane(AnalysisPane):
    title = "Compare and tune"
    hint = "Compare runs the ticked solvers on all cores. Tune fits a solver to this project."
    needs_design = False

    def __init__(self, document: Document, answer: Answer, front: FrontPane) -> None:
        super().__init__(document, answer)
        self._front = front
        self._tuned: Settings | None = None
        self.kind = described(QComboBox(), "Solvers for the goal, or for the trade-off's front")
        self.kind.addItems(["For the goal", "For the Pareto front"])
        self.ticks = {
            key: described(QCheckBox(info.label.partition(",")[0]), info.label)
            for key, info in ALL_SOLVERS.items()
        }
        for tick in self.ticks.values():
            tick.setChecked(True)
        self.runs = NumberBox(document, "Seeds", "The runs of each solver", 10, (1, 1000))
        self.run = button("Compare", "Run each ticked solver with each seed", self._compare)
        self.tunable = described(QComboBox(), "The solver to tune")
        self.tune = button(
            "Tune", "Fit a response surface, and confirm it on fresh seeds", self._tune
        )
        self.use = button("Use tuned", "Give the solver these parameters", self._use)
        export = button(
            "Export…",
            "These results as tables",
            lambda: self.export("Solvers", self.view.sections),
        )
        comparing = row(self.kind, *self.ticks.values(), Label("Seeds"), self.runs, self.run, None)
        tuning = row(self.tunable, self.tune, export, self.use, None)
        self.arrange(holding(column(comparing, tuning)))
        self.kind.currentIndexChanged.connect(self._show_kind)
        self._show_kind()
        self.use.hide()

    def _solvers(self) -> list[str]:
        return list(FRONT_SOLVERS if self.kind.currentIndex() else SOLVERS)

    def _show_kind(self) -> None:
        for key, tick in self.ticks.items():
            tick.setVisible(key in self._solvers())
        self.tunable.clear()
        for key in self._solvers()[1:]:
            self.tunable.addItem(ALL_SOLVERS[key].label, key)

    def subject(self) -> object:
        return self._front.subject()

    def _compare(self) -> None:
        project, of_fronts = self._front.project, bool(self.kind.currentIndex())
        solvers = [key for key in self._solvers() if self.ticks[key].isChecked()] or ["exact"]
        given = project, solvers, int(self.runs.value), self.answer.settings.time_limit

        def work(control: Control, post: Callable[[Any], None]) -> list[Section]:
            from ninefold.engine.optimise.comparison.compare import compare

            return comparison_sections(project, compare(*given, control, post, of_fronts=of_fronts))

        self.use.hide()
        self.start(work, self.view.display)

    def _tune(self) -> None:
        given = (
            self._front.project,
            self.tunable.currentData(),
            _REPEATS,
            self.answer.settings.time_limit,
        )

        def work(control: Control, post: Callable[[Any], None]) -> object:
            from ninefold.engine.optimise.comparison.tune import tune

            return tune(*given, control, post)

        def done(tuning: Any) -> None:
            self._tuned = Settings(tuning.solver, parameters=tuning.parameters)
            self.view.display([tuning_section(tuning)])
            self.use.setVisible(tuning.parameters != tuning.defaults)

        self.start(work, done)

    def _use(self) -> None:
        if self._tuned and self._tuned.solver in SOLVERS:
            self.answer.use_settings(
                replace(self._tuned, time_limit=self.answer.settings.time_limit)
            )
        elif self._tuned:
            self._front.settings[self._tuned.solver] = self._tuned
        self.use.hide()
