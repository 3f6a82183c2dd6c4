"""The main window: where each view sits, and how a problem leads to its place."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QScrollArea, QSplitter, QTabWidget, QWidget

from ninefold.engine.project.problems import Problem
from ninefold.engine.report.charts import convergence_chart
from ninefold.gui.analysis.compare import ComparePage
from ninefold.gui.analysis.design import FiguresPage, SimulationPage, WhyPage
from ninefold.gui.analysis.page import AnalysisPage
from ninefold.gui.analysis.trade_off import TradeOffPage
from ninefold.gui.answer import Answer
from ninefold.gui.collector import collect_on_this_thread
from ninefold.gui.compiling import COMPILER
from ninefold.gui.diagram.commands import DiagramCommands
from ninefold.gui.diagram.view import Canvas
from ninefold.gui.document import Document
from ninefold.gui.fault_trees import FaultTrees
from ninefold.gui.files import Files
from ninefold.gui.importing import TABLE_SUFFIXES, import_table
from ninefold.gui.inspector.about import AboutPanel
from ninefold.gui.inspector.goal import GoalPanel
from ninefold.gui.inspector.node import NodePanel
from ninefold.gui.menus import Menus
from ninefold.gui.report.exporting import ReportExport
from ninefold.gui.results.headline import Headline
from ninefold.gui.results.plot import Plot
from ninefold.gui.solver_settings import SettingsForm
from ninefold.gui.tables import pages
from ninefold.gui.tables.problems import ProblemList
from ninefold.gui.theme import colours, icon
from ninefold.gui.widgets import Label, column, holding, scrolling
from ninefold.gui.worker import Worker

_REFUSAL_MS, _PLOT_MS = 12_000, 60
# Left for the title bar and the borders, or the status bar would be off a small screen.
_FRAME = QSize(8, 36)


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        collect_on_this_thread(self)
        self.document = document = Document(self)
        self.answer = answer = Answer(document)
        self.files = Files(document, self)
        self.canvas = Canvas(document, answer)
        self.commands = DiagramCommands(document, self.canvas)
        self.pages = {
            "block": pages.blocks_page(document),
            "component": pages.components_page(document),
            "design": pages.design_page(document, answer),
        }
        self.problems = ProblemList(document, [page.table.fields for page in self.pages.values()])
        self.headline, self.convergence = Headline(document, answer), Plot()
        self.goal, self.node = GoalPanel(document), NodePanel(document)
        self.about, self.solver = AboutPanel(document), SettingsForm(document)
        self.figures, self.why = FiguresPage(document, answer), WhyPage(document, answer)
        self.simulation, self.trade_off = (
            SimulationPage(document, answer),
            TradeOffPage(document, answer),
        )
        self.compare, self.report = (
            ComparePage(document, answer, self.trade_off),
            ReportExport(self),
        )
        self.tabs, self.panels = QTabWidget(documentMode=True), QTabWidget(documentMode=True)
        self._arrange()
        self._add_status()
        self.fault_trees = FaultTrees(self, document, self.files)
        self.menus = Menus(self)
        self.setWindowIcon(icon("ninefold"))
        self.problems.chosen.connect(self.go_to)
        self.problems.counted.connect(self._count_problems)
        document.changed.connect(self._entitle)
        document.history.cleanChanged.connect(self._entitle)
        self.solver.edited.connect(answer.use_settings)
        answer.changed.connect(lambda: self.solver.display(answer.settings))
        self.report.written.connect(self.refusal.say)
        self.fault_trees.said.connect(self.refusal.say)
        self.tabs.currentChanged.connect(self._make_room)
        # After the headline and the diagram have been painted, and once for a burst of news.
        replot = QTimer(self, singleShot=True, interval=_PLOT_MS)
        replot.timeout.connect(self._plot)
        answer.progressed.connect(lambda: None if replot.isActive() else replot.start())
        document.opened.connect(replot.start)
        document.open(document.project, None)

    def _arrange(self) -> None:
        for title, page in zip(
            ("Blocks", "Components", "Design"), self.pages.values(), strict=True
        ):
            self.tabs.addTab(page, title)
        for title, other in (
            ("Problems", self.problems),
            ("Figures", self.figures),
            ("Why", self.why),
            ("Simulation", self.simulation),
            ("Trade-off", self.trade_off),
            ("Compare", self.compare),
        ):
            self.tabs.addTab(scrolling(other) if isinstance(other, AnalysisPage) else other, title)
        for title, panel in (
            ("Goal and limits", self.goal),
            ("Selection", self.node),
            ("Solver", self.solver),
            ("Project", self.about),
        ):
            self.panels.addTab(scrolling(panel), title)
        self.convergence.setMinimumHeight(110)
        left = _split(Qt.Orientation.Vertical, (self.canvas, 370), (self.tabs, 270))
        side = _split(Qt.Orientation.Vertical, (self.panels, 260), (self.convergence, 190))
        stack = column(self.headline, side)
        stack.setStretch(1, 1)
        right = holding(stack)
        right.setMinimumWidth(370)
        whole = _split(Qt.Orientation.Horizontal, (left, 960), (right, 400))
        whole.setStretchFactor(0, 1)
        self.setCentralWidget(whole)
        self.splitters = {"whole": whole, "left": left, "side": side}
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(QSize(1600, 900)))
        for name, splitter in self.splitters.items():
            if isinstance(state := QSettings().value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)
        if isinstance(geometry := QSettings().value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)

    def _add_status(self) -> None:
        self.refusal, self.compiling = Label(), Label()
        self.refusal.setMinimumWidth(1)
        self.statusBar().addWidget(self.refusal, 1)
        self.statusBar().addPermanentWidget(self.compiling)
        self._fade = QTimer(self, singleShot=True, interval=_REFUSAL_MS)
        self._fade.timeout.connect(self.refusal.clear)
        self.document.refused.connect(self._refuse)
        self.document.history.indexChanged.connect(self.refusal.clear)
        watch = QTimer(self, interval=250)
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

    def _count_problems(self, count: int) -> None:
        title = f"Problems ({count:,})" if count else "Problems"
        self.tabs.setTabText(self.tabs.indexOf(self.problems), title)

    def _plot(self) -> None:
        self.convergence.display(convergence_chart(self.document.project, self.answer.points))

    def _make_room(self) -> None:
        """Plots need more height than tables."""
        above, below = (splitter := self.splitters["left"]).sizes()
        if isinstance(self.tabs.currentWidget(), QScrollArea) and below < (
            wanted := min(400, int(0.6 * (above + below)))
        ):
            splitter.setSizes([above + below - wanted, wanted])

    def import_table(self, path: Path | None = None) -> None:
        import_table(self, self.document, self.files, path)

    def open_any(self, path: Path) -> None:
        if self.fault_trees.takes(path):
            self.fault_trees.import_file(path)
            return
        (self.import_table if path.suffix.lower() in TABLE_SUFFIXES else self.files.open)(path)

    def start(self, path: Path | None) -> None:
        self.files.start(resumes=path is None)
        if path is not None:
            self.open_any(path)

    def export_report(self) -> None:
        if obstacle := self.why.obstacle():
            self._refuse(obstacle)
        else:
            given = self.document.project, self.files.title, self.why.factor.value
            self.report.start(*given, self.trade_off.latest)

    def commit_typing(self) -> None:
        """Toolbar buttons and shortcuts take no focus, so an open editor would not notice them."""
        if (widget := QApplication.focusWidget()) and widget.inherits("QLineEdit"):
            widget.clearFocus()
            if widget.isVisible():
                widget.setFocus()

    def optimise(self) -> None:
        errors = self.document.errors
        if errors:
            self.go_to(errors[0])
            self._refuse(f"Before it can be optimised: {errors[0]}")
        else:
            self.answer.optimise()

    def go_to(self, problem: Problem) -> None:
        page = self.pages.get("design" if problem.key == "pin" else problem.kind)
        if problem.kind in ("block", "junction"):
            self.document.select([problem.name or ""])
        if page and problem.key and (index := page.table.fields.locate(problem)).isValid():
            self.tabs.setCurrentWidget(page)
            page.table.setFocus()
            page.table.setCurrentIndex(index)
        elif problem.kind in ("", "resource", "goal"):
            self.panels.setCurrentIndex(0)
        else:
            self.panels.setCurrentIndex(
                1 if self.document.selection else self.panels.currentIndex()
            )
            self.canvas.setFocus()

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
        QSettings().setValue("layout/window", self.saveGeometry())
        for name, splitter in self.splitters.items():
            QSettings().setValue(f"layout/{name}", splitter.saveState())
        self.answer.set_follows_edits(False)
        for worker in self.findChildren(Worker):
            worker.close()
        self.files.autosave.close()
        self.document.history.blockSignals(True)
        self.canvas.diagram.blockSignals(True)


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([size for _, size in parts])
    return splitter
