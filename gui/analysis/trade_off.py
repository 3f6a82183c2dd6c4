"""The trade-off tab: pick objectives, see the front, and take a design from it."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox

from ninefold.engine.core import formats
from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.models.choices import with_design
from ninefold.engine.optimise.fronts.front import Front, with_complements
from ninefold.engine.optimise.settings import FRONT_SOLVERS, Settings
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Series
from ninefold.engine.report.parts import Section
from ninefold.engine.report.trade_off import front_chart, front_summary, front_table
from ninefold.gui.analysis.page import AnalysisPage
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.results.plot import Plot
from ninefold.gui.solver_settings import SettingsForm
from ninefold.gui.widgets import Label, button, column, described, holding

_MOST_SHOWN = 8


class TradeOffPage(AnalysisPage):
    hint = (
        "Find the designs that no other beats on every objective. Each solver's front is overlaid."
    )
    needs_design = False

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(document, answer)
        self.fronts: dict[str, Front] = {}
        self.settings = {solver: Settings(solver) for solver in FRONT_SOLVERS}
        meanings = "The value to raise", "A resource to save", "A second resource, shown as colour"
        self.objectives = [described(QComboBox(), meaning) for meaning in meanings]
        self.solver = described(QComboBox(), "The solver for the front")
        for key, info in FRONT_SOLVERS.items():
            self.solver.addItem(info.label.partition(",")[0], key)
        for box in self.objectives:
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.activated.connect(self._set_objectives)
        self.run = button("Find front", "The limits still hold", self._find)
        self.plot, self.hovered = Plot(), Label(wraps=True)
        self.hovered.setFixedHeight(2 * self.fontMetrics().height() + 2)
        self.plot.hovered.connect(self._describe)
        self.plot.picked.connect(self._take)
        self.arrange(
            self.objectives[0],
            Label("against"),
            *self.objectives[1:],
            self.solver,
            button(
                "Settings…", "This solver's seed, time limit and parameters", self._edit_settings
            ),
            self.run,
            button("Take knee", "Put the design nearest the ideal on the diagram", self._take_knee),
            button("Export…", "The last front as a table, with its designs", self._export),
            body=holding(column(self.plot, self.hovered)),
        )
        document.changed.connect(self._show_objectives)

    @property
    def latest(self) -> Front | None:
        """The exact front, or else the last one found."""
        return self.fronts.get("exact") or next(reversed(self.fronts.values()), None)

    def clear(self) -> None:
        self.fronts = {}
        self._draw()

    def _show_objectives(self) -> None:
        project = self.document.project
        names = {resource.name: resource.name for resource in project.resources}
        offers = (
            {"system": "System", "weakest_block": "Weakest block"},
            names,
            {"": "nothing else"} | names,
        )
        for box, offer, chosen in zip(
            self.objectives, offers, (*(project.trade_off or ()), "", "", ""), strict=False
        ):
            if [box.itemData(index) for index in range(box.count())] != list(offer):
                box.clear()
                for key, label in offer.items():
                    box.addItem(label, key)
            box.setCurrentIndex(max(box.findData(chosen), 0))

    def _set_objectives(self) -> None:
        first, *uses = (box.currentData() for box in self.objectives)
        if names := tuple(dict.fromkeys(filter(None, uses))):
            self.document.edit(
                "Set trade-off", lambda project: replace(project, trade_off=(first, *names))
            )
        self._show_objectives()

    def _edit_settings(self) -> None:
        solver, dialog = self.solver.currentData(), QDialog(self)
        form, close = (
            SettingsForm(self.document),
            QDialogButtonBox(QDialogButtonBox.StandardButton.Close),
        )
        form.display(self.settings[solver])
        form.edited.connect(lambda settings: self.settings.update({solver: settings}))
        close.rejected.connect(dialog.reject)
        dialog.setWindowTitle(FRONT_SOLVERS[solver].label)
        dialog.setLayout(column(form, close, margin=8))
        dialog.exec()
        dialog.deleteLater()

    def _find(self) -> None:
        self._set_objectives()
        project, settings = self.document.project, self.settings[self.solver.currentData()]

        def work(control: Control, post: Callable[[Any], None]) -> Front:
            from ninefold.engine.optimise.fronts.solve import find_front

            return find_front(project, settings, control, post)

        def done(front: Front) -> None:
            self.fronts.pop(settings.solver, None)
            self.fronts[settings.solver] = front
            self.status.say(front_summary(front) if len(front) else front.message)
            self._draw()

        self.start(work, done, lambda news: self._draw(news[-1]))

    def _draw(self, so_far: Floats | None = None) -> None:
        labelled = [
            (FRONT_SOLVERS[key].label.partition(",")[0], front)
            for key, front in self.fronts.items()
        ]
        chart = front_chart(self.document.project, labelled)
        if so_far is not None:
            y, x, *_ = with_complements(so_far).T.tolist()
            chart = chart._replace(series=[*chart.series, Series("so far", x, y, "points", 5)])
        self.plot.display(chart)
        self._describe(-1, -1)

    def _front(self, series: int) -> Front | None:
        return list(self.fronts.values())[series] if 0 <= series < len(self.fronts) else None

    def _describe(self, series: int, point: int) -> None:
        if (front := self._front(series)) is None:
            self.hovered.setText(
                "Point at a design to see it, and click to put it on the diagram."
                * bool(self.fronts)
            )
            return
        design, blocks = front.design(point), self.document.project.physical_blocks
        uses = ", ".join(
            f"{name} {formats.amount_text(use, 7)}" for name, use in front.use(point).items()
        )
        choices = "; ".join(
            wording.choice_text(block, design[block.name]) for block in blocks[:_MOST_SHOWN]
        )
        self.hovered.setText(
            f"{formats.value_text(front.chance(point))} · {uses}\n{choices}"
            + "; …" * (len(blocks) > _MOST_SHOWN)
        )

    def _take(self, series: int, point: int) -> None:
        if front := self._front(series):
            self.document.edit(
                "Take design", lambda project: with_design(project, front.design(point))
            )

    def _take_knee(self) -> None:
        if front := self._front(len(self.fronts) - 1):
            self._take(len(self.fronts) - 1, front.knee())

    def _export(self) -> None:
        front = self._front(len(self.fronts) - 1)
        tables = (
            [front_table(self.document.project, front, range(len(front)), with_designs=True)]
            if front
            else []
        )
        self.export("Trade-off", [Section("Trade-off", [table]) for table in tables])
