"""What more or less money does: the best design for each budget, as steps."""

from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox

from ninefold.engine.core import formats
from ninefold.engine.core.control import Control
from ninefold.engine.project.data import Project, Resource
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.engine.report.charts import Chart, Series, goal_scale
from ninefold.engine.report.money import budget_resource
from ninefold.engine.report.parts import titled
from ninefold.gui.analysis.plotted import UNASKED_SECONDS, PlottedPane
from ninefold.gui.answer import Answer
from ninefold.gui.document import Document
from ninefold.gui.results.picking import StaircasePlot
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, button, described

if TYPE_CHECKING:
    from ninefold.engine.analysis.budget_curve import BudgetCurve

_POINTS = 1  # The series that has a point for each step.


class BudgetPane(PlottedPane):
    """The curve stays while only its own limit changes, so taking a step moves no other."""

    title = "Against the budget"

    def __init__(self, document: Document, answer: Answer) -> None:
        self.resources = described(QComboBox(), "The resource whose limit is varied")
        self.curve: BudgetCurve | None = None
        self._is_picked = False
        super().__init__(document, answer, StaircasePlot())
        self._drawn: object = None
        self.resources.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.resources.activated.connect(self._pick)
        meaning = "Go on solving until no step is missing"
        self.run = button("Find every step", meaning, lambda: self._search(inf))
        self.arrange(
            Label("The best design for each limit on"), self.resources, self.run, body=self.body
        )
        self.run.hide()
        document.opened.connect(lambda: setattr(self, "_is_picked", False))
        document.changed.connect(self._list_resources)
        answer.changed.connect(self._draw)

    def _resource(self) -> Resource | None:
        project, name = self.document.project, self.resources.currentData()
        picked = (each for each in project.resources if self._is_picked and each.name == name)
        return next(picked, None) or budget_resource(project)

    def _pick(self) -> None:
        self._is_picked = True
        self.follow()

    def _today(self) -> Figures | None:
        shown = self.answer.shown
        return shown.figures if shown and not self.answer.is_stale else None

    def _budget(self) -> float:
        """The limit where the goal is to spend it well, and else what today's design takes."""
        resource, today = self._resource(), self._today()
        if resource is None:
            return 0.0
        has_no_design = self.answer.shown is None and self.answer.is_settled
        if resource.limit and (self.document.project.goal.maximize or has_no_design):
            return resource.limit
        return today.use[resource.name] if today else 0.0

    def _list_resources(self) -> None:
        box, chosen = self.resources, self._resource()
        names = [resource.name for resource in self.document.project.resources]
        if [box.itemData(index) for index in range(box.count())] != names:
            box.clear()
            for name in names:
                box.addItem(name, name)
        box.setCurrentIndex(names.index(chosen.name) if chosen else -1)

    def subject(self) -> object:
        question, resource = self.document.question, self._resource()
        name = resource.name if resource else ""
        others = [each for each in question.resources if each.name != name]
        curve, budget = self.curve, self._budget()
        is_out_of_sight = bool(curve and budget and not curve.reaches(budget))
        return name, others, replace(question, resources=()), is_out_of_sight

    def obstacle(self) -> str:
        if obstacle := super().obstacle():
            return obstacle
        if self.curve or self._budget():
            return ""
        return "Give a resource a limit under Plant, such as a budget, to see what more of it buys."

    def clear(self) -> None:
        self.curve = self._drawn = None
        self.run.hide()
        super().clear()

    def refresh(self) -> None:
        self._search(UNASKED_SECONDS)

    def _search(self, seconds: float) -> None:
        project, resource, budget = self.document.project, self._resource(), self._budget()
        name, known = resource.name if resource else "", self.curve

        def work(control: Control, post: Callable[[Any], None]) -> "BudgetCurve":
            from ninefold.engine.analysis.budget_curve import budget_curve

            return budget_curve(project, name, budget, control, seconds, post, known)

        def show(curve: "BudgetCurve") -> None:
            self.curve = curve
            self._draw()

        def done(curve: "BudgetCurve") -> None:
            show(curve)
            self.run.setVisible(not curve.is_complete)
            if curve.steps:
                self.status.say(_summary(curve), colours().faint)
            else:
                self.explain(_why_empty(curve))

        self.run.hide()
        self.start(work, done, lambda news: show(news[-1]))

    def _draw(self) -> None:
        curve, resource, today = self.curve, self._resource(), self._today()
        if not (curve and curve.steps and resource) or self._drawn == (curve, today):
            return
        self._drawn, project = (curve, today), self.document.project
        x = [step.use for step in curve.steps]
        y = [step.figures.goal.complement for step in curve.steps]
        series = [
            Series("", x, y, "steps", end=curve.highest),
            Series("best design", x, y, "points"),
        ]
        if today:
            mark = [today.use[resource.name]], [today.goal.complement]
            series.append(Series("today", *mark, "ring", 2))
        labels = f"Limit on {titled(resource.name, resource.unit)}", wording.headline_name(project)
        self.show_chart(Chart(self.title, *labels, series, y_scale=goal_scale(project)), _POINTS)

    def description(self, series: int, point: int) -> str:
        from ninefold.engine.report.baseline import gain_text, price_text

        if self.curve is None or series != _POINTS:
            return ""
        project, step, today = self.document.project, self.curve.steps[point], self._today()
        words = f"{wording.headline_text(project, step.figures.goal)} for "
        words += f"{formats.inline(self.curve.resource)} {formats.amount_text(step.use, 7)}"
        if today and today.design != step.figures.design:
            price = price_text(project, today.use, step.figures.use)
            words += f": {gain_text(project, today.goal, step.figures.goal)} than today"
            words += f", {price}" if price else ""
        words += "" if step.is_proven else " (not proven best)"
        return f"{words}\n{self.changes_text(step.figures.design, step.figures.pool_crews)}"

    def take(self, series: int, point: int) -> None:
        def change(project: Project) -> Project:
            assert self.curve is not None
            return self.curve.adopted(project, self.curve.steps[point])

        if self.curve and series == _POINTS:
            self.document.edit("Take design", change)
            self.plot.hovered.emit(series, point)


def _summary(curve: "BudgetCurve") -> str:
    steps = formats.counted(len(curve.steps), "step")
    if curve.is_proven:
        return f"{steps}, each proven best. None is missing."
    if curve.is_complete:
        return f"{steps}. They are the best found, and not all proven."
    return f"{steps} so far. There may be others between them."


def _why_empty(curve: "BudgetCurve") -> str:
    highest = f"{formats.inline(curve.resource)} {formats.amount_text(curve.highest, 7)}"
    if curve.is_proven:
        return f"No design fits, even with {highest}."
    return f"No design was found so far, with up to {highest}."
