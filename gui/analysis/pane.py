"""What the panes share: a worker, progress and Stop, and dropping what is out of date."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from ninefold.engine.project.numbers import NumberError, parse_number
from ninefold.engine.report.parts import Note, Section
from ninefold.engine.report.sheets import write_sections
from ninefold.gui.advice import advice
from ninefold.gui.answer import Answer
from ninefold.gui.dialogs import path_to_save, reporting_failure
from ninefold.gui.document import Document
from ninefold.gui.results.sections import SectionView
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, button, column, described, row
from ninefold.gui.worker import Work, Worker

# A pane waits this long after an edit, so that the headline's answer comes first.
_CALM_MS = 150


class NumberBox(QLineEdit):
    """Goes back to its last good value if what is typed is not within its range."""

    def __init__(
        self,
        document: Document,
        title: str,
        meaning: str,
        value: float,
        allowed: tuple[float, float],
    ) -> None:
        super().__init__(f"{value:g}")
        self.value, self._allowed, self._document = value, allowed, document
        self.setAccessibleName(title)
        self.setFixedWidth(52)
        described(self, meaning).editingFinished.connect(self._take)

    def _take(self) -> None:
        low, high = self._allowed
        try:
            if not low <= (value := float(parse_number(self.text()))) <= high:
                raise NumberError(f"it must be from {low:g} to {high:g}")
            self.value = type(self.value)(value)
        except NumberError as error:
            self._document.refused.emit(f"{self.accessibleName()}: {error}")
        self.setText(f"{self.value:.15g}")


class AnalysisPane(QWidget):
    """`subject` is what the results are of. When it changes, they are taken away."""

    title = hint = ""
    needs_design = True

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self.document, self.answer, self.worker = document, answer, Worker(self)
        self.view, self.status = SectionView(), Label(wraps=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(70, 10)
        self.stop = button("Stop", "End this work early", self.worker.stop)
        self._subject: object = None
        self._calm = QTimer(self, singleShot=True)
        self._calm.timeout.connect(self.refresh)
        self.view.offered.connect(lambda offer: document.edit("Take design", offer))
        self.worker.busy_changed.connect(self._show_busy)
        document.changed.connect(self.follow)
        answer.changed.connect(self.follow)
        self._show_busy(False)

    @property
    def is_settled(self) -> bool:
        return not (self.worker.is_busy or self._calm.isActive())

    def arrange(self, *tools: QWidget, body: QWidget | None = None) -> None:
        """What comes and goes lies at the foot, where it moves nothing."""
        foot = row(self.status, None, self.progress, self.stop)
        foot.setStretch(0, 100)
        foot.addStrut(self.stop.sizeHint().height())
        stack = column(row(*tools, None), body or self.view, foot, margin=8)
        stack.setStretch(1, 1)
        self.setLayout(stack)

    def subject(self) -> object:
        if self.needs_design:
            return self.document.inputs
        return self.document.question

    def clear(self) -> None:
        self.view.display(())

    def refresh(self) -> None:
        """Called when the pane is in sight with no results for its subject."""
        self.status.say("")
        self.explain(self.obstacle() or self.hint)

    def explain(self, words: str) -> None:
        """In place of results."""
        self.view.display([Section(self.title, [Note(words)])])

    def obstacle(self) -> str:
        if errors := self.document.errors:
            return f"The plant is not complete yet. {advice(self.document.project, errors[0])}"
        if self.needs_design:
            return self.answer.why_no_design
        return ""

    def start(
        self,
        work: Work,
        on_done: Callable[[Any], None],
        on_news: Callable[[list[Any]], None] | None = None,
    ) -> None:
        if obstacle := self.obstacle():
            self.explain(obstacle)
            return
        self._calm.stop()
        self._subject = self._state()
        self.status.say("")
        self.progress.setRange(0, 0)
        self.worker.start(
            work,
            on_done,
            lambda why: self.status.say(why, colours().warning),
            on_news or self._advance,
        )

    def export(self, name: str, sections: Sequence[Section]) -> None:
        if not sections:
            self.status.say("There is nothing to export yet.", colours().warning)
        elif path := path_to_save(
            self, "Export table", name, {"xlsx": "Excel workbook", "csv": "CSV table"}
        ):
            with reporting_failure(self, path):
                write_sections(path, sections)

    def showEvent(self, event: QShowEvent) -> None:
        self.follow()
        if self._calm.isActive():
            self._calm.start(0)

    def _state(self) -> object:
        return self.subject(), self.obstacle()

    def follow(self) -> None:
        if self._subject is not None and self._subject == self._state():
            return
        if self._subject is not None:
            self._subject = None
            self.worker.drop()
            self.status.say("")
            self.clear()
        if self.isVisible():
            self._calm.start(_CALM_MS)

    def _advance(self, news: list[Any]) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(int(100 * news[-1]))

    def _show_busy(self, is_busy: bool) -> None:
        self.progress.setVisible(is_busy)
        self.stop.setVisible(is_busy)
