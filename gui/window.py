"""The main window: its start, its title and status bar, files dropped on it, and its end."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from ninefold.engine.core.control import Control
from ninefold.engine.project.file import load
from ninefold.gui.collector import collect_on_this_thread
from ninefold.gui.compiling import COMPILER
from ninefold.gui.fault_trees import FaultTrees
from ninefold.gui.files import FIRST_EXAMPLE, Files
from ninefold.gui.frame import Frame
from ninefold.gui.importing import TABLE_SUFFIXES, import_table
from ninefold.gui.menus import Menus
from ninefold.gui.report.exporting import ReportExport
from ninefold.gui.start import StartPage
from ninefold.gui.theme import colours, icon
from ninefold.gui.widgets import Label
from ninefold.gui.worker import Worker

_REFUSAL_MS, _WATCH_MS = 12_000, 250
_WAYS_TO_START = {
    "A blank plant": "New",
    "Import a parts table…": "Import table",
    "Import a fault tree…": "Import fault tree",
    "Open a project…": "Open",
}


class Window(Frame):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        collect_on_this_thread(self)
        document = self.document
        self.files, self.report = Files(document, self), ReportExport(self)
        self.fault_trees = FaultTrees(self, document, self.files)
        self._add_status()
        self.menus = Menus(self, self.files, self.report, self.fault_trees)
        self.setWindowIcon(icon("ninefold"))
        document.changed.connect(self._entitle)
        document.history.cleanChanged.connect(self._entitle)
        self.report.written.connect(self.refusal.say)
        self.fault_trees.said.connect(self.refusal.say)
        document.open(document.project, None)

    def _add_status(self) -> None:
        self.refusal, self.compiling = Label(), Label()
        self.refusal.setMinimumWidth(1)
        self.statusBar().addWidget(self.refusal, 1)
        self.statusBar().addPermanentWidget(self.compiling)
        self._fade = QTimer(self, singleShot=True, interval=_REFUSAL_MS)
        self._fade.timeout.connect(self.refusal.clear)
        self.document.refused.connect(self._refuse)
        self.document.history.indexChanged.connect(self.refusal.clear)
        watch = QTimer(self, interval=_WATCH_MS)
        watch.timeout.connect(self._watch_compiler)
        watch.start()

    def _refuse(self, text: str) -> None:
        self.refusal.say(text, colours().bad)
        self._fade.start()

    def _watch_compiler(self) -> None:
        text = f"Compiling the solvers, this once… {COMPILER.stage}" if COMPILER.is_busy else ""
        if text != self.compiling.text():
            self.compiling.say(text, colours().faint)
            self.headline.refresh()

    def _entitle(self) -> None:
        self.setWindowTitle(f"{self.files.title.replace('[*]', '[*][*]')}[*] — Ninefold")
        self.setWindowModified(self.document.is_modified)

    def open_any(self, path: Path) -> None:
        if self.fault_trees.takes(path):
            self.fault_trees.import_file(path)
        elif path.suffix.lower() in TABLE_SUFFIXES:
            import_table(self, self.document, self.files, path)
        else:
            self.files.open(path)

    def start(self, path: Path | None) -> None:
        """With that file, or else on the start page. Work that was cut off is offered first."""
        if path is None:
            self._show_start_page()
        self.files.offer_recovery()
        if path is not None:
            self.open_any(path)

    def _show_start_page(self) -> None:
        ways = {label: self.menus.actions[name] for label, name in _WAYS_TO_START.items()}
        self.start_page = StartPage(ways)
        self.start_page.chosen.connect(self.files.open)
        self.screens.addWidget(self.start_page)
        self.screens.setCurrentWidget(self.start_page)
        self.start_page.first.setFocus()
        Worker(self).start(_rehearse, lambda _: None, lambda _: None)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        # Later, so that the program that it was dragged from is not held up by a dialog.
        QTimer.singleShot(0, self, partial(self.open_any, path))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.commit_typing()
        if not self.files.may_discard():
            event.ignore()
            return
        self.save_layout()
        self.answer.set_follows_edits(False)
        for worker in self.findChildren(Worker):
            worker.close()
        self.files.autosave.close()
        self.document.history.blockSignals(True)
        self.canvas.diagram.blockSignals(True)


def _rehearse(control: Control, _: object) -> None:
    """Loads the solver while the user chooses, so that the first answer comes at once."""
    from ninefold.engine.optimise.solve import solve

    solve(load(FIRST_EXAMPLE), control=control)
