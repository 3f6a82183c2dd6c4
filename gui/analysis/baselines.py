"""Baselines: keeping a design under a name, and seeing later ones beside it."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from ninefold.engine.core.control import Control
from ninefold.engine.editing.baselines import with_baseline, with_units_as_lowest, without_baseline
from ninefold.engine.editing.items import fresh_name
from ninefold.engine.project.data import Baseline, Project
from ninefold.engine.report.parts import Section
from ninefold.gui.analysis.pane import AnalysisPane
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.widgets import Choices, Label, button, column, described, holding, row

_HINT = (
    "Keep today's design under a name, and every later one is shown beside it: what changed, and "
    "what that buys and costs. For the plant as built, first type its units in the Design table. "
    "Then take its units as the lowest, to find what is best to add to what you have."
)


class BaselinesPane(AnalysisPane):
    title = "Baselines"

    def __init__(self, document: Document, answer: Answer) -> None:
        self.kept = described(Choices(), "The baseline to compare with")
        super().__init__(document, answer)
        self.name = described(QLineEdit(maxLength=80), "The name of the new baseline")
        self.name.returnPressed.connect(self._keep)
        self.keep = button("Keep today's design", "In the project, under this name", self._keep)
        self.kept.activated.connect(self.follow)
        meaning = "The solver then only adds to what the baseline has"
        self.add_to = button("Take its units as the lowest", meaning, self._add_to)
        self.remove = button("Remove", "Remove this baseline from the project", self._remove)
        labels = Label("New baseline"), Label("Compare with")
        for label, field in zip(labels, (self.name, self.kept), strict=True):
            label.setFixedWidth(max(each.sizeHint().width() for each in labels))
            field.setFixedWidth(220)
        keeping = row(labels[0], self.name, self.keep, None)
        comparing = row(labels[1], self.kept, self.add_to, self.remove, None)
        self.arrange(holding(column(keeping, comparing)))
        document.changed.connect(self._list)

    def _chosen(self) -> Baseline | None:
        baselines = self.document.project.baselines
        named = (baseline for baseline in baselines if baseline.name == self.kept.currentText())
        return next(named, baselines[-1] if baselines else None)

    def _list(self) -> None:
        names = [baseline.name for baseline in self.document.project.baselines]
        if [self.kept.itemText(index) for index in range(self.kept.count())] != names:
            self.kept.clear()
            self.kept.addItems(names)
            self.kept.setCurrentIndex(len(names) - 1)
            self.follow()
        for widget in (self.kept, self.add_to, self.remove):
            widget.setEnabled(bool(names))
        self.name.setPlaceholderText(fresh_name("Baseline", names))

    def subject(self) -> object:
        return self.document.inputs, self._chosen()

    def obstacle(self) -> str:
        return super().obstacle() or ("" if self._chosen() else _HINT)

    def refresh(self) -> None:
        chosen = self._chosen()
        project = replace(self.document.project, baselines=(chosen,) if chosen else ())

        def work(control: Control, _: object) -> list[Section]:
            from ninefold.engine.analysis.study import Study
            from ninefold.engine.report.baseline import baseline_sections

            return baseline_sections(Study(project, control))

        self.start(work, self.view.display)

    def _keep(self) -> None:
        name, shown = self.name.text().strip() or self.name.placeholderText(), self.answer.shown
        if (obstacle := super().obstacle()) or shown is None:
            self.document.refused.emit(obstacle)
        elif self.document.edit("Keep baseline", lambda p: with_baseline(p, name, shown.figures)):
            self.name.clear()

    def _edit(self, text: str, change: Callable[[Project, Baseline], Project]) -> bool:
        chosen = self._chosen()
        return chosen is not None and self.document.edit(text, lambda p: change(p, chosen))

    def _remove(self) -> None:
        self._edit("Remove baseline", lambda project, kept: without_baseline(project, kept.name))

    def _add_to(self) -> None:
        is_taken = self._edit("Add to the baseline", with_units_as_lowest)
        if is_taken and not self.answer.follows_edits:
            self.answer.optimise()
