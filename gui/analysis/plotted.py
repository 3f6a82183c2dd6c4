"""A pane that is one plot of designs: pointing at one tells what changes, and a click takes it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from ninefold.engine.core import formats
from ninefold.engine.project.data import Baseline, Design
from ninefold.engine.report.charts import Chart
from ninefold.gui.analysis.pane import AnalysisPane
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.results.picking import PickingPlot
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, column, holding

# What takes less than this is worked out without being asked for.
UNASKED_SECONDS = 1.0
_MOST_CHANGES, _LINES = 4, 5
_HINT = "Point at a design to see what changes, and click to take it. Or use ← → and Enter."


class PlottedPane(AnalysisPane):
    needs_design = False

    def __init__(self, document: Document, answer: Answer, plot: PickingPlot) -> None:
        super().__init__(document, answer)
        self.plot, self.hovered = plot, Label()
        self.hovered.setFixedHeight(_LINES * self.fontMetrics().lineSpacing() + 2)
        self.hovered.setMinimumWidth(1)
        self.hovered.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.body = QStackedWidget()
        self.body.addWidget(self.view)
        self.body.addWidget(holding(column(plot, self.hovered)))
        plot.hovered.connect(self._describe)
        plot.picked.connect(self.take)

    def description(self, series: int, point: int) -> str:
        raise NotImplementedError

    def take(self, series: int, point: int) -> None:
        raise NotImplementedError

    def clear(self) -> None:
        self.plot.offer(Chart("", "", ""), -1)

    def explain(self, words: str) -> None:
        super().explain(words)
        self.body.setCurrentIndex(0)

    def show_chart(self, chart: Chart, walked: int) -> None:
        self.plot.offer(chart, walked)
        self.body.setCurrentIndex(1)

    def changes_text(self, design: Design, pool_crews: dict[str, int]) -> str:
        """Against today's design, if there is one."""
        from ninefold.engine.report.baseline import changes as changes_between

        project = self.document.project
        today = {} if self.answer.why_no_design else project.design or {}
        before = Baseline("", today, project.pool_crews if today else {})
        changes = [
            f"{formats.inline(path)}: {f'{old} → ' if today else ''}{new}"
            for path, old, new in changes_between(project, before, Baseline("", design, pool_crews))
        ]
        if len(changes) > _MOST_CHANGES:
            changes[_MOST_CHANGES - 1 :] = [f"and {len(changes) - _MOST_CHANGES + 1:,} more blocks"]
        return "\n".join(changes) or "This is today's design."

    def _describe(self, series: int, point: int) -> None:
        words = self.description(series, point)
        self.hovered.say(words or _HINT, None if words else colours().faint)
