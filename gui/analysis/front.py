"""The Pareto front: pick objectives, see the designs that none beats, and take one."""

import dataclasses
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox

from ninefold.engine.core import formats
from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.control import Control
from ninefold.engine.models.choices import with_design
from ninefold.engine.optimise.fronts.front import Front, with_complements
from ninefold.engine.optimise.settings import FRONT_SOLVERS, Settings
from ninefold.engine.project.data import Project
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Series
from ninefold.engine.report.parts import Section
from ninefold.gui.analysis.plotted import UNASKED_SECONDS, PlottedPane
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.results.picking import PickingPlot
from ninefold.gui.solver_settings import SettingsForm
from ninefold.gui.widgets import Label, button, column, described, holding, row

_TAKES_LONGER = "This front takes more than a second: press Find front."


class FrontPane(PlottedPane):
    """Its objectives are its own, and no edit of the project, until they are kept there."""

    title = "Pareto front"

    def __init__(self, document: Document, answer: Answer) -> None:
        self._picked: tuple[str, ...] = ()
        super().__init__(document, answer, PickingPlot())
        self.fronts: dict[str, Front] = {}
        self.settings = {solver: Settings(solver) for solver in FRONT_SOLVERS}
        meanings = "The value to raise", "A resource to save", "A second resource, shown as colour"
        self.objectives = [described(QComboBox(), meaning) for meaning in meanings]
        for box in self.objectives:
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.activated.connect(self._pick_objectives)
        meaning = "Save these objectives with the project, whose reports then show this front"
        self.keeps = described(QCheckBox("Keep in the project"), meaning)
        self.keeps.clicked.connect(self._pick_objectives)
        self.solver = described(QComboBox(), "The solver. Each one's front is laid over the others")
        for key, info in FRONT_SOLVERS.items():
            self.solver.addItem(info.label.partition(",")[0], key)
        self.run = button("Find front", "The limits still hold", self._find)
        value, first, second = self.objectives
        asking = row(value, Label("against"), first, Label("and"), second, self.keeps, None)
        solving = row(
            self.solver,
            button("Settings…", "This solver's seed, time limit and parameters", self._configure),
            self.run,
            button("Take knee", "Put the design nearest the ideal on the diagram", self._take_knee),
            button("Export…", "The last front as a table, with its designs", self._export),
            None,
        )
        self.arrange(holding(column(asking, solving)), body=self.body)
        document.opened.connect(lambda: setattr(self, "_picked", ()))
        document.changed.connect(self._show_objectives)

    @property
    def project(self) -> Project:
        """With the objectives on show."""
        project = self.document.project
        names = [resource.name for resource in project.resources]
        uses = [name for name in self._picked[1:] if name in names] or names[:1]
        picked = (*(self._picked[:1] or ["system"]), *uses) if uses else None
        return replace(project, trade_off=project.trade_off or picked)

    @property
    def latest(self) -> Front | None:
        """The exact front, or else the last one found."""
        return self.fronts.get("exact") or next(reversed(self.fronts.values()), None)

    def subject(self) -> object:
        return self.document.question, self.project.trade_off

    def clear(self) -> None:
        self.fronts = {}
        super().clear()

    def refresh(self) -> None:
        self._search(dataclasses.replace(self.settings["exact"], time_limit=UNASKED_SECONDS), False)

    def _show_objectives(self) -> None:
        project = self.project
        names = {resource.name: resource.name for resource in project.resources}
        values = {"system": "System", "weakest_block": "Weakest block"}
        chosen = (*(project.trade_off or ()), "", "", "")
        for box, offer, key in zip(
            self.objectives, (values, names, {"": "nothing else"} | names), chosen, strict=False
        ):
            if [box.itemData(index) for index in range(box.count())] != list(offer):
                box.clear()
                for each, label in offer.items():
                    box.addItem(label, each)
            box.setCurrentIndex(max(box.findData(key), 0))
        self.keeps.setChecked(self.document.project.trade_off is not None)

    def _pick_objectives(self) -> None:
        first, *uses = (box.currentData() for box in self.objectives)
        self._picked = (first, *dict.fromkeys(filter(None, uses)))
        kept = self._picked if self.keeps.isChecked() and len(self._picked) > 1 else None
        self.document.edit("Set trade-off", lambda project: replace(project, trade_off=kept))
        self._show_objectives()
        self.follow()

    def _configure(self) -> None:
        solver, dialog = self.solver.currentData(), QDialog(self)
        form = SettingsForm(self.document)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        form.display(self.settings[solver])
        form.edited.connect(lambda settings: self.settings.update({solver: settings}))
        close.rejected.connect(dialog.reject)
        dialog.setWindowTitle(FRONT_SOLVERS[solver].label)
        dialog.setLayout(column(form, close, margin=8))
        dialog.exec()
        dialog.deleteLater()

    def _find(self) -> None:
        self._search(self.settings[self.solver.currentData()], True)

    def _search(self, settings: Settings, is_asked: bool) -> None:
        project = self.project

        def work(control: Control, post: Callable[[Any], None]) -> Front:
            from ninefold.engine.optimise.fronts.solve import find_front

            return find_front(project, settings, control, post)

        def done(front: Front) -> None:
            from ninefold.engine.report.trade_off import front_summary

            if not is_asked and front.seconds >= UNASKED_SECONDS:
                self.explain(_TAKES_LONGER)
                return
            self.fronts.pop(settings.solver, None)
            self.fronts[settings.solver] = front
            if any(map(len, self.fronts.values())):
                self.status.say(front_summary(front) if len(front) else front.message)
                self._draw()
            else:
                self.explain(front.message)

        self.start(work, done, lambda news: self._draw(news[-1]) if is_asked else None)

    def _draw(self, so_far: Floats | None = None) -> None:
        from ninefold.engine.report.trade_off import front_chart

        labelled = [
            (FRONT_SOLVERS[key].label.partition(",")[0], front)
            for key, front in self.fronts.items()
        ]
        chart = front_chart(self.project, labelled)
        if so_far is not None:
            y, x, *_ = with_complements(so_far).T.tolist()
            chart = chart._replace(series=[*chart.series, Series("so far", x, y, "points", 5)])
        self.show_chart(chart, len(self.fronts) - 1)

    def _front(self, series: int) -> Front | None:
        return list(self.fronts.values())[series] if 0 <= series < len(self.fronts) else None

    def description(self, series: int, point: int) -> str:
        if (front := self._front(series)) is None:
            return ""
        uses = (f"{name} {formats.amount_text(use, 7)}" for name, use in front.use(point).items())
        value = wording.headline_text(self.document.project, front.chance(point))
        changes = self.changes_text(front.design(point), front.pool_crews(point))
        return f"{value} · {', '.join(uses)}\n{changes}"

    def take(self, series: int, point: int) -> None:
        if front := self._front(series):
            design, crews = front.design(point), front.pool_crews(point)
            self.document.edit("Take design", lambda project: with_design(project, design, crews))

    def _take_knee(self) -> None:
        if front := self._front(len(self.fronts) - 1):
            self.take(len(self.fronts) - 1, front.knee())

    def _export(self) -> None:
        sections = []
        if front := self._front(len(self.fronts) - 1):
            from ninefold.engine.report.trade_off import front_table

            table = front_table(self.project, front, range(len(front)), with_designs=True)
            sections.append(Section("Trade-off", [table]))
        self.export("Trade-off", sections)
