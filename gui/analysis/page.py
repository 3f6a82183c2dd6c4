"""What those tabs share: a worker, progress and Stop, and dropping what is out of date."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from ninefold.engine.project.numbers import NumberError, parse_number
from ninefold.engine.report.parts import Section
from ninefold.engine.report.sheets import write_sections
from ninefold.gui.answer import Answer
from ninefold.gui.dialogs import path_to_save, reporting_failure
from ninefold.gui.document import Document
from ninefold.gui.results.sections import SectionBrowser
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, button, column, described, row
from ninefold.gui.worker import Work, Worker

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


class AnalysisPage(QWidget):
    """`subject` is what the results are of. When it changes, they are taken away."""

    hint = ""
    needs_design = True

    def __init__(self, document: Document, answer: Answer) -> None:
        super().__init__()
        self.document, self.answer, self.worker = document, answer, Worker(self)
        self.browser, self.status = SectionBrowser(), Label(wraps=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(70, 10)
        self.stop = button("Stop", "End this work early", self.worker.stop)
        self._subject: object = None
        self._calm = QTimer(self, singleShot=True, interval=_CALM_MS)
        self._calm.timeout.connect(self.refresh)
        self.browser.offered.connect(lambda offer: document.edit("Take design", offer))
        self.worker.busy_changed.connect(self._show_busy)
        document.changed.connect(self._follow)
        answer.changed.connect(self._follow)
        self._show_busy(False)

    def arrange(self, *tools: QWidget, body: QWidget | None = None) -> None:
        stack = column(
            row(*tools, None, self.progress, self.stop), self.status, body or self.browser, margin=4
        )
        stack.setStretch(2, 1)
        self.setLayout(stack)

    def subject(self) -> object:
        if self.needs_design:
            return self.document.inputs
        return self.document.question, self.document.project.trade_off

    def clear(self) -> None:
        self.browser.display(())

    def refresh(self) -> None:
        """Called when the page is in sight with no results for its subject."""
        self.status.say(self.obstacle() or self.hint, colours().faint)

    def obstacle(self) -> str:
        if errors := self.document.errors:
            return f"To do first: {errors[0]}."
        if self.needs_design and (self.answer.shown is None or self.answer.is_stale):
            return "There is no current design: press Optimise first."
        return ""

    def start(
        self,
        work: Work,
        on_done: Callable[[Any], None],
        on_news: Callable[[list[Any]], None] | None = None,
    ) -> None:
        if obstacle := self.obstacle():
            self.status.say(obstacle, colours().warning)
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
        self._follow()

    def _state(self) -> object:
        return self.subject(), self.obstacle()

    def _follow(self) -> None:
        if self._subject is not None and self._subject == self._state():
            return
        if self._subject is not None:
            self._subject = None
            self.worker.drop()
            self.clear()
        if self.isVisible():
            self._calm.start()

    def _advance(self, news: list[Any]) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(int(100 * news[-1]))

    def _show_busy(self, is_busy: bool) -> None:
        self.progress.setVisible(is_busy)
        self.stop.setVisible(is_busy)
