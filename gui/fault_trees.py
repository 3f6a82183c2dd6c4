"""Importing and exporting a fault tree in the window."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from ninefold.engine.core.control import Control
from ninefold.engine.core.formats import complement_text
from ninefold.engine.exchange.open_psa.importing import SUFFIXES, TopNeeded, import_tree
from ninefold.engine.exchange.open_psa.writing import tree_text
from ninefold.engine.project.data import Project
from ninefold.engine.project.disk import write_atomically
from ninefold.gui.dialogs import path_to_open, path_to_save, progress_dialog, reporting_failure
from ninefold.gui.document import Document
from ninefold.gui.files import Files
from ninefold.gui.widgets import ask
from ninefold.gui.worker import Worker

_KIND = "Open-PSA fault tree"


class FaultTrees(QObject):
    said = Signal(str)

    def __init__(self, parent: QWidget, document: Document, files: Files) -> None:
        super().__init__(parent)
        self._parent, self._document, self._files = parent, document, files
        self.worker = Worker(self)

    @staticmethod
    def takes(path: Path) -> bool:
        return path.suffix.lower() in SUFFIXES

    def import_file(self, path: Path | None = None, top: str | None = None) -> None:
        kinds = f"{_KIND}s ({' '.join('*' + suffix for suffix in SUFFIXES)});;All files (*)"
        if path := path or path_to_open(self._parent, "Import fault tree", kinds):
            work, on_done = partial(_imported, path, top), partial(self._take, path)
            self._run("Reading the fault tree…", work, on_done, f"{path}: ")

    def _take(self, path: Path, outcome: tuple[Project, list[str]] | TopNeeded) -> None:
        if isinstance(outcome, TopNeeded):
            question = f"{outcome.reason}\nWhich gate is the failure of the system?"
            top, is_chosen = QInputDialog.getItem(
                self._parent, "Import fault tree", question, outcome.names, editable=False
            )
            if is_chosen:
                self.import_file(path, top)
        elif self._files.may_discard():
            project, remarks = outcome
            self._document.open(project, None, is_saved=False)
            self.said.emit(f"Imported {path}")
            if remarks:
                sentences = (f"{remark[0].upper()}{remark[1:]}." for remark in remarks)
                ask(self._parent, f"{path.name} is imported.", "\n".join(sentences))

    def export(self) -> None:
        title = self._files.title
        if path := path_to_save(self._parent, "Export fault tree", title, {"xml": _KIND}):
            work = partial(_exported, self._document.project, title)
            failure = "The fault tree could not be made: "
            self._run("Preparing the fault tree…", work, partial(self._write, path), failure)

    def _write(self, path: Path, outcome: tuple[str, float]) -> None:
        text, probability = outcome[0], complement_text(outcome[1], 6)
        with reporting_failure(self._parent, path):
            write_atomically(path, text.encode())
            self.said.emit(f"Wrote {path}. Its top event has the probability {probability}")

    def _run(
        self, label: str, work: Callable[[Control], Any], on_done: Callable[[Any], None], lead: str
    ) -> None:
        dialog = progress_dialog(self._parent, label, 0, self.worker.drop)
        dialog.canceled.connect(dialog.deleteLater)

        def end(then: Callable[[Any], object], outcome: Any) -> None:
            dialog.reset()
            dialog.deleteLater()
            then(outcome)

        self.worker.start(
            lambda control, _: work(control),
            partial(end, on_done),
            partial(end, lambda message: ask(self._parent, f"{lead}{message}.")),
        )


def _imported(
    path: Path, top: str | None, control: Control
) -> tuple[Project, list[str]] | TopNeeded:
    try:
        return import_tree(path, top, control=control)
    except TopNeeded as question:
        return question


def _exported(project: Project, title: str, control: Control) -> tuple[str, float]:
    from ninefold.engine.analysis.fault_tree import fault_tree_of
    from ninefold.engine.analysis.study import Study

    study = Study(project, control, exact_only=True)
    return tree_text(fault_tree_of(study), project.name or title), study.figures.system.complement
