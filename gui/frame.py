"""Where each view sits in the window, and how a problem leads to its place."""

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from ninefold.engine.project.problems import Problem
from ninefold.engine.report.charts import convergence_chart
from ninefold.gui.advice import first_remedy
from ninefold.gui.analysis.baselines import BaselinesPane
from ninefold.gui.analysis.budget import BudgetPane
from ninefold.gui.analysis.compare import ComparePane
from ninefold.gui.analysis.front import FrontPane
from ninefold.gui.analysis.page import Page
from ninefold.gui.analysis.results import ResultsPage
from ninefold.gui.analysis.solver import SolverPane
from ninefold.gui.answer import Answer
from ninefold.gui.diagram.pane import DiagramPane
from ninefold.gui.document import Document
from ninefold.gui.inspector.panel import Inspector
from ninefold.gui.page_tabs import PageTabs
from ninefold.gui.results.headline import Headline
from ninefold.gui.results.plot import Plot
from ninefold.gui.tables import pages
from ninefold.gui.tables.problems import ProblemList
from ninefold.gui.widgets import focus_within

_PLOT_MS = 60
# Left for the title bar and the borders, or the status bar would be off a small screen.
_BORDERS = QSize(8, 36)


class Frame(QMainWindow):
    """The pages at the left. The answer, the inspector and the live plot stay at their right."""

    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.answer = answer = Answer(document)
        self.diagram = DiagramPane(document, answer)
        self.canvas, self.commands = self.diagram.canvas, self.diagram.commands
        self.pages = {
            "block": pages.blocks_page(document),
            "component": pages.components_page(document),
            "design": pages.design_page(document, answer),
            "crew pool": pages.pools_page(document),
        }
        self.problems = ProblemList(document, [page.table.fields for page in self.pages.values()])
        self.results = ResultsPage(document, answer)
        self.budget, self.front = BudgetPane(document, answer), FrontPane(document, answer)
        self.baselines = BaselinesPane(document, answer)
        self.alternatives = Page({p.title: p for p in (self.budget, self.baselines, self.front)})
        self.solver = SolverPane(document, answer)
        self.compare = ComparePane(document, answer, self.front)
        self.solvers = Page({self.solver.title: self.solver, self.compare.title: self.compare})
        self.headline, self.inspector = Headline(document, answer), Inspector(document, answer)
        self.convergence = Plot()
        self.tabs, self.book = QTabWidget(documentMode=True), PageTabs()
        self._arrange()
        self._restore_layout()
        self.commands.named.connect(self.inspector.show_selection)
        document.changed.connect(self._offer_pools)
        self.problems.chosen.connect(self.go_to)
        self.problems.counted.connect(self._count_problems)
        self.headline.problem_chosen.connect(self.go_to)
        document.opened.connect(lambda: self.show_page(self.design))
        # After the headline and the diagram have been painted, and once for a burst of news.
        replot = QTimer(self, singleShot=True, interval=_PLOT_MS)
        replot.timeout.connect(self._plot)
        answer.progressed.connect(lambda: None if replot.isActive() else replot.start())
        document.opened.connect(replot.start)

    def _arrange(self) -> None:
        for title, kind in (("Blocks", "block"), ("Components", "component"), ("Design", "design")):
            self.tabs.addTab(self.pages[kind], title)
        self.tabs.addTab(self.problems, "Problems")
        self.tables = [*filter(None, map(self.tabs.widget, range(self.tabs.count())))]
        self.tabs.addTab(self.pages["crew pool"], "Crew pools")
        self.design = _split(Qt.Orientation.Vertical, (self.diagram, 400), (self.tabs, 220))
        self.book.addTab(self.design, "Design")
        self.book.addTab(self.results, "Results")
        self.book.addTab(self.alternatives, "Alternatives")
        self.book.addTab(self.solvers, "Solvers")
        self.convergence.setMinimumHeight(110)
        parts = (self.headline, 152), (self.inspector, 350), (self.convergence, 145)
        side = _split(Qt.Orientation.Vertical, *parts)
        side.setMinimumWidth(380)
        self.workspace = _split(Qt.Orientation.Horizontal, (self.book, 950), (side, 405))
        self.workspace.setStretchFactor(0, 1)
        self.splitters = {"columns": self.workspace, "design": self.design, "answer": side}
        self.screens = QStackedWidget()
        self.screens.addWidget(self.workspace)
        self.setCentralWidget(self.screens)

    def _restore_layout(self) -> None:
        self.resize((self.screen().availableSize() - _BORDERS).boundedTo(QSize(1600, 900)))
        for name, splitter in self.splitters.items():
            if isinstance(state := QSettings().value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)
        if isinstance(geometry := QSettings().value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)

    def save_layout(self) -> None:
        QSettings().setValue("layout/window", self.saveGeometry())
        for name, splitter in self.splitters.items():
            QSettings().setValue(f"layout/{name}", splitter.saveState())

    def _offer_pools(self) -> None:
        pools = self.pages["crew pool"]
        is_wanted = bool(self.document.project.crew_pools) or self.tabs.currentWidget() is pools
        self.tabs.setTabVisible(self.tabs.indexOf(pools), is_wanted)

    def _count_problems(self, count: int) -> None:
        title = f"Problems ({count:,})" if count else "Problems"
        self.tabs.setTabText(self.tabs.indexOf(self.problems), title)

    def _plot(self) -> None:
        chart = convergence_chart(self.document.project, self.answer.points)
        if not chart.series:
            chart = chart._replace(title=f"{chart.title}: no run yet")
        self.convergence.display(chart)

    def commit_typing(self) -> None:
        """Toolbar buttons and shortcuts take no focus, so an open editor would not notice them."""
        if (widget := QApplication.focusWidget()) and widget.inherits("QLineEdit"):
            widget.clearFocus()
            if widget.isVisible():
                widget.setFocus()

    def show_page(self, page: QWidget) -> None:
        """With the focus on it, unless it is in sight already."""
        if not page.isVisible():
            self.screens.setCurrentWidget(self.workspace)
            self.book.setCurrentWidget(page)
            (page.contents if isinstance(page, Page) else self.canvas).setFocus()

    def show_table(self, table: QWidget) -> None:
        self.show_page(self.design)
        self.tabs.setTabVisible(self.tabs.indexOf(table), True)
        self.tabs.setCurrentWidget(table)
        focus_within(table)

    def go_to(self, problem: Problem) -> None:
        """To its field in the inspector, or else to its cell, or else to the diagram."""
        self.screens.setCurrentWidget(self.workspace)
        if self.inspector.go_to(first_remedy(self.document.project, problem)):
            return
        page = self.pages.get("design" if problem.key == "pin" else problem.kind)
        if page and problem.key and (index := page.table.fields.locate(problem)).isValid():
            self.show_table(page)
            page.table.setCurrentIndex(index)
        else:
            self.show_page(self.design)
            self.canvas.setFocus()


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([size for _, size in parts])
    return splitter
