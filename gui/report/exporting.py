"""Exporting a report from the window, with progress and Cancel."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from ninefold.engine.core.control import Control, Stopped
from ninefold.engine.optimise.fronts.front import Front
from ninefold.engine.project.data import Project
from ninefold.engine.report.parts import Report
from ninefold.engine.report.sheets import SHEET_WRITERS
from ninefold.gui.dialogs import path_to_save, progress_dialog, reporting_failure
from ninefold.gui.widgets import ask
from ninefold.gui.worker import Worker

_STEPS = 100


class ReportExport(QObject):
    written = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._parent, self.worker = parent, Worker(self)

    def start(self, project: Project, name: str, factor: float, front: Front | None) -> None:
        from ninefold.gui.report.writing import KINDS

        path = path_to_save(self._parent, "Export report", name, KINDS)
        if path is None:
            return
        label = "Preparing the report…"
        dialog = progress_dialog(self._parent, label, _STEPS + 1, self.worker.drop)
        is_for_pages = path.suffix.lower() not in SHEET_WRITERS

        def work(control: Control, post: Callable[[Any], None]) -> Report:
            from ninefold.engine.report.compose import compose

            return compose(
                project, name, factor, control, post, front=front, is_for_pages=is_for_pages
            )

        def fail(message: str) -> None:
            dialog.reset()
            ask(self._parent, f"The report could not be made: {message}")

        self.worker.start(
            work,
            lambda report: self._write(report, path, dialog),
            fail,
            lambda news: dialog.setValue(int(0.7 * _STEPS * news[-1])),
        )

    def _write(self, report: Report, path: Path, dialog: QProgressDialog) -> None:
        from ninefold.gui.report.writing import write_report

        def advance(done: float) -> None:
            dialog.setValue(int(_STEPS * (0.7 + 0.3 * done)))  # This lets the window answer.
            if dialog.wasCanceled():
                raise Stopped

        with reporting_failure(self._parent, path):
            try:
                write_report(report, path, advance)
                self.written.emit(f"Wrote {path}")
            except Stopped:
                self.written.emit("The report was cancelled.")
            finally:
                dialog.reset()
                dialog.deleteLater()
