"""The answer in brief: its value, its status, and what it takes of each limit."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ninefold.engine.core import formats
from ninefold.engine.models.choices import is_by_hand
from ninefold.engine.project.data import Project
from ninefold.engine.project.design import fits, target_loss
from ninefold.engine.project.figures import Figures
from ninefold.engine.report import wording
from ninefold.gui.answer import Answer
from ninefold.gui.compiling import COMPILER
from ninefold.gui.document import Document
from ninefold.gui.theme import colours, tint, tip
from ninefold.gui.widgets import Label, button, column, row

_MOST_BARS = 4
_LONGEST_MESSAGE = 420


class Use(NamedTuple):
    name: str
    amounts: str
    share: float
    is_broken: bool


class UseBars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.uses: list[Use] = []
        self._is_stale = False

    def display(self, project: Project, figures: Figures | None, is_stale: bool) -> None:
        uses = []
        for resource in project.resources if figures else ():
            use, limit = figures.use.get(resource.name, 0.0) if figures else 0.0, resource.limit
            if use or limit is not None:
                amounts = " / ".join(
                    formats.amount_text(x, 7) for x in (use, limit) if x is not None
                )
                share = 0.0 if limit is None else min(use / limit, 1.0) if limit else float(use > 0)
                is_broken = not fits(use, limit)
                uses.append(
                    Use(resource.name, f"{amounts} {resource.unit}".strip(), share, is_broken)
                )
        self.setToolTip(tip("\n".join(f"{use.name}: {use.amounts}" for use in uses)))
        if len(uses) > _MOST_BARS:
            uses.sort(key=lambda use: (not use.is_broken, -use.share))
            uses[_MOST_BARS:] = [Use(f"{len(uses) - _MOST_BARS} more…", "", 0.0, False)]
        self.uses, self._is_stale = uses, is_stale
        self.setFixedHeight(len(uses) * (self.fontMetrics().height() + 3))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        own, metrics, pitch = colours(), self.fontMetrics(), self.fontMetrics().height() + 3
        left = min(max([0, *(metrics.horizontalAdvance(u.name) for u in self.uses)]), 110) + 10
        right = max([0, *(metrics.horizontalAdvance(u.amounts) for u in self.uses)]) + 10
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, use in enumerate(self.uses):
                line = QRectF(0, index * pitch, self.width(), pitch)
                marked = own.faint if self._is_stale else own.bad if use.is_broken else None
                painter.setPen(QColor(marked or own.ink))
                name = metrics.elidedText(use.name, Qt.TextElideMode.ElideRight, left - 8)
                middle = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignAbsolute
                painter.drawText(line, middle | Qt.AlignmentFlag.AlignLeft, name)
                painter.drawText(line, middle | Qt.AlignmentFlag.AlignRight, use.amounts)
                track = QRectF(left, line.center().y() - 4, max(self.width() - left - right, 0), 8)
                painter.setPen(Qt.PenStyle.NoPen)
                for share, colour in (
                    (1.0, tint(own.rule, 150)),
                    (use.share, marked or own.accent),
                ):
                    painter.setBrush(QColor(colour))
                    part = track.adjusted(0, 0, (share - 1) * track.width(), 0)
                    if use.share:
                        painter.drawRoundedRect(part, 4, 4)


class Headline(QWidget):
    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self._document, self._answer = document, answer
        self.measure, self.value, self.detail = Label(), Label(scale=2.1), Label(wraps=True)
        self.verdict, self.message = Label(scale=1.001, wraps=True), Label(wraps=True)
        self.bars, self.caveat = UseBars(), Label(wraps=True, scale=0.88)
        self.value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.take = button("Use the optimum", "Replace the design set by hand", answer.optimise)
        parts = self.measure, self.value, self.detail, self.verdict
        layout = column(*parts, row(self.message, self.take), self.bars, self.caveat, margin=8)
        layout.setSpacing(2)
        self.setLayout(layout)
        document.changed.connect(self.refresh)
        answer.changed.connect(self.refresh)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()

    def refresh(self) -> None:
        answer, own = self._answer, colours()
        shown, is_stale = answer.shown, answer.is_stale
        project, figures = self._document.project, shown.figures if shown else None
        inputs = shown.inputs if shown else project
        self.measure.say(wording.measure_text(inputs), own.faint)
        value = wording.headline_text(inputs, figures.goal) if figures else "—"
        self.value.say(value, own.faint if is_stale or not figures else None)
        self.detail.say(wording.detail_text(inputs, figures.goal) if figures else "", own.faint)
        self.verdict.say(*self._verdict())
        message = self._message()
        self.message.say(message[:_LONGEST_MESSAGE] + "…" * (len(message) > _LONGEST_MESSAGE))
        self.message.setToolTip(tip(message))
        self.take.setVisible(self._optimum() is not None)
        self.bars.display(project, figures, is_stale)
        caveats = wording.caveats(inputs, figures) if figures else []
        self.caveat.say(" ".join(caveats), own.faint)

    def _verdict(self) -> tuple[str, str]:
        answer, own, project = self._answer, colours(), self._document.project
        shown, is_running = answer.shown, answer.solver.is_busy
        if shown and answer.is_stale:
            is_coming = not answer.is_settled
            return "Out of date" + (": working…" if is_coming else ": press Optimise"), own.warning
        if is_running and not is_by_hand(project):
            return "Optimising…", own.accent
        if shown is None:
            status = answer.optimum.status if answer.optimum else None
            words = "No design fits" if status == "infeasible" else "No design yet"
            return words, own.bad if status == "infeasible" else own.faint
        if shown.run is not None:
            verdict = wording.verdict_text(shown.run.status, shown.run.gap, project)
            if shown.run.seconds is not None:
                verdict += f" · {formats.duration_text(shown.run.seconds)}"
            return verdict, own.good if shown.run.status == "optimal" else own.warning
        if not all(fits(shown.figures.use[r.name], r.limit) for r in project.resources):
            return "Set by hand: breaks a limit", own.bad
        target = project.goal.target
        if target is not None and shown.figures.system.loss > target_loss(target):
            return "Set by hand: misses the target", own.bad
        return "Set by hand", own.accent

    def _optimum(self) -> Figures | None:
        optimum = self._answer.optimum
        return optimum.figures if optimum and is_by_hand(self._document.project) else None

    def _message(self) -> str:
        answer, project = self._answer, self._document.project
        errors = self._document.errors
        if COMPILER.is_busy and not answer.is_settled:
            return "Compiling the solver in the background. Only the first start needs this."
        if not project.blocks:
            return "Add a block, or import a parts table."
        if errors:
            return f"To do: {errors[0]}." + f" And {len(errors) - 1} more." * (len(errors) > 1)
        if (best := self._optimum()) and answer.optimum:
            name = "Optimum" if answer.optimum.status == "optimal" else "Best found"
            words = f"{name}: {wording.headline_text(project, best.goal)}"
            if resource := project.goal.minimize:
                words += f", {resource} {formats.amount_text(best.use[resource], 7)}"
            return words
        return answer.message
