"""The menus, and what each of their entries does."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtGui import QAction, QActionGroup, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from ninefold.engine import VERSION
from ninefold.gui.actions import Actions
from ninefold.gui.advice import advice
from ninefold.gui.analysis.page import Page
from ninefold.gui.fault_trees import FaultTrees
from ninefold.gui.files import Files, examples, recent_files
from ninefold.gui.frame import Frame
from ninefold.gui.importing import import_table
from ninefold.gui.manual import show_manual
from ninefold.gui.report.exporting import ReportExport
from ninefold.gui.report.pictures import DiagramPicture
from ninefold.gui.results.pictures import export_picture
from ninefold.gui.results.table import TableView
from ninefold.gui.tables.view import FieldTable
from ninefold.gui.theme import apply_theme
from ninefold.gui.toolbar import Toolbar
from ninefold.gui.widgets import ask, mnemonic_free

_Key = QKeySequence.StandardKey
_EDITING = ["Cut", "Copy", "Paste", "Duplicate, or fill down", "Delete"]


class Menus(QObject):
    def __init__(self, frame: Frame, files: Files, report: ReportExport, trees: FaultTrees) -> None:
        super().__init__(frame)
        self._frame, self._files, self._report, self._trees = frame, files, report, trees
        self.actions = Actions(frame.commit_typing)
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&Diagram", self._diagram),
            ("&Solve", self._solve),
            ("&View", self._view),
            ("&Help", self._help),
        ):
            fill(frame.menuBar().addMenu(title))
        self.toolbar = Toolbar(self.actions)
        frame.addToolBar(self.toolbar)
        self._add_context_menus()
        frame.answer.changed.connect(self._follow_answer)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _file(self, menu: QMenu) -> None:
        frame, files, add = self._frame, self._files, partial(self.actions.add, menu)
        add("&New", files.new, _Key.New, "Start an empty project", "new")
        add("&Open…", files.open, _Key.Open, "Open a project", "open")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        for title, from_papers in (("&Examples", False), ("&Benchmarks from papers", True)):
            samples = menu.addMenu(title)
            samples.aboutToShow.connect(partial(self._list_examples, samples, from_papers))
        menu.addSeparator()
        add("&Save", files.save, _Key.Save, "Save the project", "save")
        add("Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        importing = partial(import_table, frame, frame.document, files)
        add("&Import table…", importing, "Ctrl+I", "From a CSV or Excel file", "import")
        add("Import &fault tree…", self._trees.import_file, "", "From an Open-PSA file", "tree")
        meaning = "Export a PDF, HTML, xlsx or CSV report"
        add("Export re&port…", self._export_report, "Ctrl+R", meaning, "report")
        add("Export &diagram…", self._export_diagram)
        add("Export fault &tree…", self._trees.export)
        menu.addSeparator()
        add("&Quit", frame.close, "Ctrl+Q")

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            menu.addAction(mnemonic_free(str(path)), partial(self._files.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _list_examples(self, menu: QMenu, from_papers: bool) -> None:
        menu.clear()
        for example in (each for each in examples() if each.is_from_a_paper == from_papers):
            menu.addAction(mnemonic_free(example.name), partial(self._files.open, example.path))

    def _export_report(self) -> None:
        frame, results = self._frame, self._frame.results.sections
        if obstacle := results.obstacle():
            frame.document.refused.emit(obstacle)
        else:
            project = frame.document.project
            front = frame.front.latest if project.trade_off else None
            self._report.start(project, self._files.title, results.factor.value, front)

    def _export_diagram(self) -> None:
        frame, shown = self._frame, self._frame.answer.shown
        figures = shown.figures if shown else None
        picture = DiagramPicture(frame.document.project, figures, frame.answer.is_stale)
        export_picture(frame, self._files.title, picture)

    def _edit(self, menu: QMenu) -> None:
        history, add = self._frame.document.history, partial(self.actions.add, menu)
        undo = add("&Undo", history.undo, _Key.Undo, picture="undo")
        redo = add("&Redo", history.redo, "Ctrl+Y Ctrl+Shift+Z", picture="redo")
        for action, changed in ((undo, history.canUndoChanged), (redo, history.canRedoChanged)):
            action.setEnabled(False)
            changed.connect(action.setEnabled)
        menu.addSeparator()
        for text, command, keys in (
            ("Cu&t", "cut", "Ctrl+X"),
            ("&Copy", "copy", "Ctrl+C"),
            ("&Paste", "paste", "Ctrl+V"),
            ("Duplicate, or &fill down", "duplicate", "Ctrl+D"),
            ("&Delete", "delete", "Del Backspace"),
            ("Re&name, or edit the cell", "rename", "F2"),
            ("Select &all", "select_all", "Ctrl+A"),
        ):
            add(text, partial(self._on_focused, command), keys)

    def _on_focused(self, command: str) -> None:
        """To the table or the canvas that has the focus. Other widgets have their own keys."""
        focused, canvas = QApplication.focusWidget(), self._frame.canvas
        if isinstance(focused, FieldTable):
            getattr(focused, command)()
        elif isinstance(focused, TableView) and command == "copy":
            focused.copy()
        elif focused in (canvas, None) and canvas.isVisible():
            getattr(self._frame.commands, command)()

    def _on_diagram(self, menu: QMenu, text: str, act: Callable[[], object], *looks: str) -> None:
        """An entry that first brings the diagram into sight."""

        def run() -> None:
            self._frame.show_page(self._frame.design)
            act()

        self.actions.add(menu, text, run, *looks)

    def _diagram(self, menu: QMenu) -> None:
        commands, add = self._frame.commands, partial(self._on_diagram, menu)
        self._diagram_menu = menu
        meaning = "Add a block after the selection, in the selected link, or at the end"
        add("Add in &series", commands.add_in_series, "Ctrl+B", meaning, "block")
        meaning = "Add a block beside the selected ones"
        add("Add in &parallel", commands.add_in_parallel, "Ctrl+Shift+B", meaning, "parallel")
        meaning = "Add a point after the selection that passes when enough of its inputs do"
        add("Add &vote", commands.add_vote, "Ctrl+J", meaning, "junction")
        add("Add &junction", commands.add_junction, "Ctrl+Shift+J")
        add("Add &mirror", commands.add_mirror, "Ctrl+M")
        add("P&ut in parallel", commands.put_in_parallel, "Ctrl+P")
        add("&Link…", commands.link, "Ctrl+L")
        menu.addSeparator()
        meaning = "Make the selected blocks one assembly, of which there may be copies"
        add("&Group", commands.group, "Ctrl+G", meaning, "group")
        add("U&ngroup", commands.ungroup, "Ctrl+Shift+G")
        add("&Enter assembly", commands.enter, "Alt+Down")
        add("Leave &assembly", commands.leave, "Alt+Up")
        add("&Find…", self._frame.diagram.find_block, "Ctrl+F")
        menu.addSeparator()
        add("&Tidy", commands.tidy, "Ctrl+T", "Lay the diagram out anew", "tidy")

    def _solve(self, menu: QMenu) -> None:
        answer, add = self._frame.answer, partial(self.actions.add, menu)
        add("&Optimise", self._optimise, "F5 Ctrl+Return", "Find the best design", "run")
        meaning = "End the run, and keep the best design so far"
        add("&Stop", answer.solver.stop, "Shift+F5", meaning, "stop")
        meaning = "Solve again after each edit. It turns itself off while runs take over a second"
        add("Optimise as I &edit", self._toggle_following, "", meaning).setCheckable(True)
        menu.addSeparator()
        add("Go to the first &problem", self._go_to_problem, "F8")
        add("&Keep as a baseline…", self._name_baseline, "Ctrl+K")

    def _optimise(self) -> None:
        document = self._frame.document
        if document.errors:
            self._go_to_problem()
            words = advice(document.project, document.errors[0])
            document.refused.emit(f"It cannot be optimised yet. {words}")
        else:
            self._frame.answer.optimise()

    def _go_to_problem(self) -> None:
        document = self._frame.document
        if problems := document.errors or document.problems:
            self._frame.go_to(problems[0])

    def _name_baseline(self) -> None:
        frame = self._frame
        frame.alternatives.choose(frame.baselines)
        frame.show_page(frame.alternatives)
        frame.baselines.name.setFocus()

    def _toggle_following(self) -> None:
        self._frame.answer.set_follows_edits(not self._frame.answer.follows_edits)
        self._follow_answer()

    def _follow_answer(self) -> None:
        self.actions["Stop"].setEnabled(self._frame.answer.solver.is_busy)
        self.actions["Optimise as I edit"].setChecked(self._frame.answer.follows_edits)

    def _view(self, menu: QMenu) -> None:
        frame, canvas, add = self._frame, self._frame.canvas, partial(self.actions.add, menu)
        self._on_diagram(menu, "&Fit", canvas.fit, "Ctrl+0", "Show the whole diagram", "fit")
        self._on_diagram(menu, "Zoom &in", partial(canvas.zoom_by, 1.25), "Ctrl++ Ctrl+=")
        self._on_diagram(menu, "Zoom &out", partial(canvas.zoom_by, 0.8), "Ctrl+-")
        menu.addSeparator()
        self._on_diagram(menu, "&Diagram", canvas.setFocus, "F6")
        for index, table in enumerate(frame.tables):
            text = f"{frame.tabs.tabText(index)} table"
            add(text, partial(frame.show_table, table), f"Ctrl+{index + 1}")
        add("Crew pools table", partial(frame.show_table, frame.pages["crew pool"]), "Ctrl+8")
        for text, page, keys in (
            ("&Results", frame.results, "Ctrl+5"),
            ("&Alternatives", frame.alternatives, "Ctrl+6"),
            ("Sol&vers", frame.solvers, "Ctrl+7"),
        ):
            add(text, partial(self._go_to_page, page), keys)
        add("&Plant's goal and limits", frame.inspector.show_plant, "Alt+1")
        add("S&election's settings", frame.inspector.show_selection, "Alt+2")
        menu.addSeparator()
        themes = QActionGroup(self)
        for name, text in (("system", "&System colours"), ("light", "&Light"), ("dark", "Dar&k")):
            action = themes.addAction(add(text, partial(self._set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == QSettings().value("theme", "system"))

    def _go_to_page(self, page: Page) -> None:
        self._frame.show_page(page)
        page.contents.setFocus()

    def _set_theme(self, name: str) -> None:
        QSettings().setValue("theme", name)
        self._follow_system()

    def _follow_system(self) -> None:
        apply_theme(str(QSettings().value("theme", "system")))
        self.actions.repaint_icons()

    def _help(self, menu: QMenu) -> None:
        self.actions.add(menu, "&Manual", partial(show_manual, self._frame), "F1")
        about = "Sizes redundancy and repair crews, with a proof or an honest gap."
        telling = partial(ask, self._frame, f"Ninefold {VERSION}", about, "OK")
        self.actions.add(menu, "&About", telling)

    def _add_context_menus(self) -> None:
        def named(names: list[str]) -> list[QAction]:
            (line := QAction(self)).setSeparator(True)
            return [line, *(self.actions[name] for name in names)]

        editing = named([*_EDITING, "Rename, or edit the cell", "Selection's settings"])
        drawing = [*self._diagram_menu.actions(), *editing, *named(["Fit", "Export diagram"])]
        menus: dict[QWidget, list[QAction]] = {self._frame.canvas: drawing}
        menus |= {page.table: named(_EDITING) for page in self._frame.pages.values()}
        for widget, actions in menus.items():
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            widget.addActions(actions)
