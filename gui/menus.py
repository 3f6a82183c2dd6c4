"""The menus, the toolbar and their shortcuts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QGuiApplication, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QMenu,
    QTabWidget,
    QToolButton,
    QWidget,
)

from ninefold.engine import VERSION
from ninefold.engine.core.folders import EXAMPLES
from ninefold.engine.optimise.settings import SOLVERS
from ninefold.engine.project.file import load
from ninefold.gui.files import recent_files
from ninefold.gui.manual import show_manual
from ninefold.gui.report.pictures import DiagramPicture, export_picture
from ninefold.gui.results.sections import TableView
from ninefold.gui.tables.view import FieldTable
from ninefold.gui.theme import apply_theme, icon, tip
from ninefold.gui.widgets import ask, described, focus_within, mnemonic_free

if TYPE_CHECKING:
    from ninefold.gui.window import Window

_Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: "Window") -> None:
        super().__init__(window)
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._icons: dict[QAction, str] = {}
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&Diagram", self._diagram),
            ("&Solve", self._solve),
            ("&View", self._view),
            ("&Help", self._help),
        ):
            self._menu = window.menuBar().addMenu(title)
            fill()
        self._add_toolbar()
        self._add_context_menus()
        self._paint_icons()
        window.answer.changed.connect(self._follow_answer)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _add(
        self,
        text: str,
        act: Callable[[], object],
        keys: str | _Key = "",
        meaning: str = "",
        picture: str = "",
    ) -> QAction:
        def run() -> None:
            self._window.commit_typing()
            act()

        action = self._menu.addAction(text)
        action.triggered.connect(run)
        if isinstance(keys, str):
            action.setShortcuts([QKeySequence(each) for each in keys.split()])
        else:
            action.setShortcuts(keys)
        name = text.replace("&", "").removesuffix("…")
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(tip(f"{meaning or name} ({shortcut})" if shortcut else meaning or name))
        self.actions[name] = action
        if picture:
            self._icons[action] = picture
        return action

    def _file(self) -> None:
        window, files = self._window, self._window.files
        self._add("&New", files.new, _Key.New, "Start an empty project", "new")
        self._add("&Open…", files.open, _Key.Open, "Open a project", "open")
        recent, examples = self._menu.addMenu("Open &recent"), self._menu.addMenu("&Examples")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        examples.aboutToShow.connect(partial(self._list_examples, examples))
        self._menu.addSeparator()
        self._add("&Save", files.save, _Key.Save, "Save the project", "save")
        self._add("Save &as…", files.save_as, "Ctrl+Shift+S")
        self._menu.addSeparator()
        self._add("&Import table…", window.import_table, "Ctrl+I")
        self._add("Import &fault tree…", window.fault_trees.import_file)
        self._add(
            "Export re&port…",
            window.export_report,
            "Ctrl+R",
            "Export a PDF, HTML, xlsx or CSV report",
            "report",
        )
        self._add("Export &diagram…", self._export_diagram)
        self._add("Export fault &tree…", window.fault_trees.export)
        self._menu.addSeparator()
        self._add("&Quit", window.close, "Ctrl+Q")

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            menu.addAction(mnemonic_free(str(path)), partial(self._window.files.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _list_examples(self, menu: QMenu) -> None:
        paths = EXAMPLES.glob("*.rbd") if menu.isEmpty() else ()
        for name, path in sorted((load(path).name, path) for path in paths):
            menu.addAction(mnemonic_free(name), partial(self._window.files.open, path))

    def _export_diagram(self) -> None:
        window, shown = self._window, self._window.answer.shown
        figures = shown.figures if shown else None
        picture = DiagramPicture(window.document.project, figures, window.answer.is_stale)
        export_picture(window, window.files.title, picture)

    def _edit(self) -> None:
        history = self._window.document.history
        undo = self._add("&Undo", history.undo, _Key.Undo, picture="undo")
        redo = self._add("&Redo", history.redo, "Ctrl+Y Ctrl+Shift+Z", picture="redo")
        for action, changed in ((undo, history.canUndoChanged), (redo, history.canRedoChanged)):
            action.setEnabled(False)
            changed.connect(action.setEnabled)
        self._menu.addSeparator()
        for text, command, keys in (
            ("Cu&t", "cut", "Ctrl+X"),
            ("&Copy", "copy", "Ctrl+C"),
            ("&Paste", "paste", "Ctrl+V"),
            ("Duplicate, or &fill down", "duplicate", "Ctrl+D"),
            ("&Delete", "delete", "Del Backspace"),
            ("Re&name, or edit the cell", "rename", "F2"),
            ("Select &all", "select_all", "Ctrl+A"),
        ):
            self._add(text, partial(self._on_focused, command), keys)

    def _on_focused(self, command: str) -> None:
        """To the table or the canvas that has the focus. Other widgets have their own keys."""
        focused = QApplication.focusWidget()
        if isinstance(focused, FieldTable):
            getattr(focused, command)()
        elif isinstance(focused, TableView) and command == "copy":
            focused.copy()
        elif focused in (self._window.canvas, None):
            getattr(self._window.commands, command)()

    def _diagram(self) -> None:
        commands = self._window.commands
        meaning = "Add a block after the selection, in the selected link, or at the end"
        self._add("Add in &series", commands.add_in_series, "Ctrl+B", meaning, "block")
        meaning = "Add a block beside the selected ones"
        self._add("Add in &parallel", commands.add_in_parallel, "Ctrl+Shift+B", meaning, "parallel")
        meaning = "Add a point that never fails after the selection. Its k makes it a vote"
        self._add("Add &junction", commands.add_junction, "Ctrl+J", meaning, "junction")
        self._add("Add &mirror", commands.add_mirror, "Ctrl+M")
        self._add("P&ut in parallel", commands.put_in_parallel, "Ctrl+P")
        self._add("&Link…", commands.link, "Ctrl+L")
        self._menu.addSeparator()
        self._add("&Tidy", commands.tidy, "Ctrl+T", "Lay the diagram out anew", "tidy")

    def _solve(self) -> None:
        window = self._window
        self._add("&Optimise", window.optimise, "F5 Ctrl+Return", "Find the best design", "run")
        meaning = "End the run, and keep the best design so far"
        self._add("&Stop", window.answer.solver.stop, "Shift+F5", meaning, "stop")
        self._add("Optimise as I &edit", self._toggle_following).setCheckable(True)

    def _toggle_following(self) -> None:
        self._window.answer.set_follows_edits(not self._window.answer.follows_edits)
        self._follow_answer()

    def _view(self) -> None:
        window, canvas = self._window, self._window.canvas
        self._add("&Fit", canvas.fit, "Ctrl+0", "Show the whole diagram", "fit")
        self._add("Zoom &in", partial(canvas.zoom_by, 1.25), "Ctrl++ Ctrl+=")
        self._add("Zoom &out", partial(canvas.zoom_by, 0.8), "Ctrl+-")
        self._menu.addSeparator()
        self._add("Go to the &diagram", canvas.setFocus, "F6")
        for index in range(window.tabs.count()):
            text = f"Go to {window.tabs.tabText(index)}"
            self._add(text, partial(self._go_to, window.tabs, index), f"Ctrl+{index + 1}")
        for index in range(window.panels.count()):
            text = f"Go to {window.panels.tabText(index)}"
            self._add(text, partial(self._go_to, window.panels, index), f"Alt+{index + 1}")
        self._menu.addSeparator()
        themes = QActionGroup(self)
        for name, text in (("system", "&System colours"), ("light", "&Light"), ("dark", "Dar&k")):
            action = themes.addAction(self._add(text, partial(self._set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == QSettings().value("theme", "system"))

    def _go_to(self, tabs: QTabWidget, index: int) -> None:
        tabs.setCurrentIndex(index)
        focus_within(tabs.currentWidget())

    def _set_theme(self, name: str) -> None:
        QSettings().setValue("theme", name)
        self._follow_system()

    def _follow_system(self) -> None:
        apply_theme(str(QSettings().value("theme", "system")))
        self._paint_icons()

    def _paint_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(icon(name))

    def _help(self) -> None:
        self._add("&Manual", partial(show_manual, self._window), "F1")
        about = "Sizes redundancy and repair crews, with a proof or an honest gap."
        self._add("&About", partial(ask, self._window, f"Ninefold {VERSION}", about, "OK"))

    def _add_toolbar(self) -> None:
        bar = self.toolbar = self._window.addToolBar("Tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(18, 18))
        self.solvers = described(QComboBox(), "The solver. Its settings are in the Solver panel")
        for key, info in SOLVERS.items():
            self.solvers.addItem(info.label, key)
        self.solvers.activated.connect(self._choose_solver)
        meaning = "Solve again after each edit. It turns itself off while runs take over a second"
        self.following = described(QCheckBox("Optimise as I edit"), meaning)
        self.following.clicked.connect(self._toggle_following)
        drawing = {
            "Add in series": "Block",
            "Add in parallel": "Parallel",
            "Add junction": "Junction",
        }
        groups: list[dict[str, str]] = [
            dict.fromkeys(("New", "Open", "Save"), ""),
            dict.fromkeys(("Undo", "Redo"), ""),
            drawing | {"Tidy": "Tidy", "Fit": "Fit"},
            {"Optimise": "Optimise", "Stop": "Stop"},
            {"Export report": "Report"},
        ]
        for group in groups:
            if "Optimise" in group:
                bar.addWidget(self.solvers)
            for name, label in group.items():
                bar.addAction(action := self.actions[name])
                if label and isinstance(button := bar.widgetForAction(action), QToolButton):
                    action.setIconText(label)
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            if "Optimise" in group:
                bar.addWidget(self.following)
            bar.addSeparator()

    def _choose_solver(self) -> None:
        answer = self._window.answer
        answer.use_settings(
            replace(answer.settings, solver=self.solvers.currentData(), parameters={})
        )

    def _follow_answer(self) -> None:
        answer = self._window.answer
        self.actions["Stop"].setEnabled(answer.solver.is_busy)
        self.actions["Optimise as I edit"].setChecked(answer.follows_edits)
        self.following.setChecked(answer.follows_edits)
        self.solvers.setCurrentIndex(self.solvers.findData(answer.settings.solver))

    def _add_context_menus(self) -> None:
        editing = ["Cut", "Copy", "Paste", "Duplicate, or fill down", "Delete"]
        drawing = [
            "Add in series",
            "Add in parallel",
            "Add junction",
            "Add mirror",
            "Put in parallel",
            "Link",
            "",
        ]
        rest = ["Rename, or edit the cell", "Go to Selection", "", "Tidy", "Fit", "Export diagram"]
        menus: dict[QWidget, list[str]] = {self._window.canvas: drawing + editing + rest}
        menus |= {page.table: editing for page in self._window.pages.values()}
        for widget, names in menus.items():
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            for name in names:
                if not name:
                    (line := QAction(widget)).setSeparator(True)
                widget.addAction(self.actions[name] if name else line)
