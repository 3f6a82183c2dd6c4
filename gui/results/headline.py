"""The answer in brief: its value, its status, what it takes, and what to do next."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QScrollArea

from ninefold.engine.core import formats
from ninefold.engine.models.choices import is_by_hand
from ninefold.engine.optimise.settings import SOLVERS
from ninefold.engine.project.data import Project, Run
from ninefold.engine.project.design import holds_limits, is_allowed
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.goals import goal_figure
from ninefold.engine.report import wording
from ninefold.gui.advice import advice
from ninefold.gui.answer import Answer
from ninefold.gui.compiling import COMPILER
from ninefold.gui.document import Document
from ninefold.gui.results.asides import FirstCome, LatestBaseline
from ninefold.gui.results.use_bars import UseBars
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, button, column, holding, row

_COMPILING = "Compiling the solver in the background. Only the first start needs this."


class Headline(QScrollArea):
    """It scrolls rather than grows, so that the fields below it stay where they are."""

    problem_chosen = Signal(object)

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__(widgetResizable=True)
        self._document, self._answer = document, answer
        self._baseline, self._first_come = LatestBaseline(document), FirstCome(answer)
        self.first_come = Label(wraps=True)
        self.measure, self.value = Label(wraps=True), Label(scale=2.1)
        self.detail, self.verdict = Label(wraps=True), Label(scale=1.001, wraps=True)
        self.message, self.beside = Label(wraps=True), Label(wraps=True)
        self.bars, self.caveat = UseBars(), Label(wraps=True, scale=0.88)
        self.take = button("Use the optimum", "Replace the design set by hand", answer.optimise)
        self.show_me = button("Show me", "Go to the field (F8)", self._go_to_problem)
        self.value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.measure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        top, to_do = row(self.value, self.measure), row(self.message, self.take, self.show_me)
        top.setStretch(1, 1)
        to_do.setStretch(0, 1)
        lines = top, self.detail, self.first_come, self.verdict, to_do, self.bars
        layout = column(*lines, self.beside, self.caveat, None)
        layout.setContentsMargins(8, 4, 8, 2)
        layout.setSpacing(2)
        self.setWidget(holding(layout))
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("The answer")
        document.changed.connect(self.refresh)
        answer.changed.connect(self.refresh)
        self._baseline.busy_changed.connect(self.refresh)
        self._first_come.busy_changed.connect(self.refresh)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.widget():
            self.refresh()
        super().changeEvent(event)

    def refresh(self) -> None:
        answer, own, errors = self._answer, colours(), self._document.errors
        shown, is_stale = None if errors else answer.shown, answer.is_stale
        project, figures = self._document.project, shown.figures if shown else None
        inputs = shown.inputs if shown else project
        self.measure.say(wording.headline_name(inputs), own.faint)
        value = wording.headline_text(inputs, figures.goal) if figures else "—"
        self.value.say(value, own.faint if is_stale or not figures else None)
        detail = wording.detail_text(inputs, figures.goal) if figures else ""
        if figures and (further := " · ".join(wording.further_texts(inputs, figures))):
            detail += f"\n{further}"
        self.detail.say(detail, own.faint if is_stale else None)
        self.first_come.say(self._first_come.text() if figures else "", own.warning)
        self.verdict.say(*self._verdict())
        self.message.say(self._message())
        self.take.setVisible(self._optimum() is not None)
        self.show_me.setVisible(bool(errors and project.blocks))
        self.bars.display(project, figures, is_stale)
        self.beside.say(self._baseline.text(figures) if figures and not is_stale else "")
        caveats = wording.caveats(inputs, figures) if figures else []
        self.caveat.say(" ".join(caveats), own.faint)

    def _go_to_problem(self) -> None:
        if errors := self._document.errors:
            self.problem_chosen.emit(errors[0])

    def _verdict(self) -> tuple[str, str]:
        answer, own, project = self._answer, colours(), self._document.project
        shown, errors = answer.shown, self._document.errors
        if not project.blocks:
            return "An empty plant", own.faint
        if errors:
            return f"{formats.counted(len(errors), 'thing')} to do first", own.warning
        if shown and answer.is_stale:
            if not answer.is_settled:
                return "Out of date: working…", own.warning
            return "Out of date" + ("" if answer.message else ": press Optimise"), own.warning
        if answer.solver.is_busy and not is_by_hand(project):
            return "Optimising…", own.accent
        if shown is None:
            status = answer.optimum.status if answer.optimum else None
            words = "No design fits" if status == "infeasible" else "No design yet"
            return words, own.bad if status == "infeasible" else own.faint
        if answer.why_unsolvable or shown.figures.interval:
            return (
                "Simulated, not optimised" if shown.figures.interval else "Not optimised",
                own.warning,
            )
        if shown.run is not None:
            colour = own.good if shown.run.status == "optimal" else own.warning
            return _run_text(project, shown.run), colour
        if not holds_limits(project, shown.figures):
            return "Set by hand: breaks a limit", own.bad
        if not is_allowed(project, shown.figures):
            return "Set by hand: misses the target", own.bad
        return "Set by hand", own.accent

    def _optimum(self) -> Figures | None:
        optimum = self._answer.optimum
        return optimum.figures if optimum and is_by_hand(self._document.project) else None

    def _message(self) -> str:
        answer, project = self._answer, self._document.project
        if errors := self._document.errors:
            return advice(project, errors[0])
        if COMPILER.is_busy and not answer.is_settled:
            return _COMPILING
        if answer.why_unsolvable:
            return f"Set the design by hand. Optimise needs exact models: {answer.why_unsolvable}."
        if (best := self._optimum()) and answer.optimum:
            name = "Optimum" if answer.optimum.status == "optimal" else "Best found"
            words = f"{name}: {wording.headline_text(project, best.goal)}"
            if least := wording.minimised_name(project):
                words += f", {least} {formats.amount_text(goal_figure(project, best), 7)}"
            return words
        return answer.message


def _run_text(project: Project, run: Run) -> str:
    parts = [wording.verdict_text(run.status, run.gap, project)]
    if (solver := SOLVERS.get(run.solver or "")) and solver.is_random:
        parts.append(solver.label)
    if run.seconds is not None:
        parts.append(formats.duration_text(run.seconds))
    return " · ".join(parts)
