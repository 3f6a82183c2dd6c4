"""Importing a parts table: a preview to correct, the questions that it leaves, and the outcome."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QPlainTextEdit, QWidget

from ninefold.engine.exchange.tables.cells import Sheet
from ninefold.engine.exchange.tables.demand import Loads, demand_from_file, demand_from_text
from ninefold.engine.exchange.tables.given import given_column
from ninefold.engine.exchange.tables.headers import column_of
from ninefold.engine.exchange.tables.importing import Imported, Importer
from ninefold.engine.exchange.tables.remarks import Question
from ninefold.engine.exchange.tables.roles import Column
from ninefold.engine.exchange.tables.sheet import read_sheet, sheet_names
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError
from ninefold.gui.dialogs import path_to_open
from ninefold.gui.import_dialog.preview import Preview
from ninefold.gui.import_dialog.questions import Questions
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Label, button, column, described, holding, row

_ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1256",
    "mac_roman",
    "cp850",
    "gbk",
)
_MARKS = {".": "Decimal point", ",": "Decimal comma"}
_TYPING_PAUSE_MS = 200
_LINES_OF_REMARKS = 7


def _sentence(message: str) -> str:
    """Without the flag that closes it: the dialog has a control for each."""
    words = re.sub(r" \(--.*\)\.?$", "", message).rstrip(".")
    return f"{words[:1].upper()}{words[1:]}."


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, path: Path, kinds_of_file: str) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        self.into_catalogue = False
        self._path, self._kinds_of_file = path, kinds_of_file
        self._sheet: Sheet | None = None
        self._columns: list[Column] = []
        self._given: dict[int, Column] = {}
        self._readings: dict[str, str] = {}
        self._units_asked: dict[int, Question] = {}
        self._demand_file: Path | None = None
        self._soon = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._soon.timeout.connect(self._build)
        self.setWindowTitle(f"Import {path.name}")
        self.preview, self.questions = Preview(), Questions()
        self.preview.corrected.connect(self._correct)
        self.questions.answered.connect(self._answer)
        self.remarks = described(
            QPlainTextEdit(readOnly=True, tabChangesFocus=True),
            "What was assumed, and what was ignored",
        )
        self.remarks.setFixedHeight(_LINES_OF_REMARKS * self.fontMetrics().lineSpacing() + 14)
        self.outcome = Label(wraps=True, scale=1.05)
        self.as_new = button(
            "New project", "Its blocks in series, as a new project", partial(self._end, False)
        )
        self.as_parts = button(
            "Add to catalogue", "Its components, into the open project", partial(self._end, True)
        )
        self.as_new.setDefault(True)
        tools = row(*self._file_settings(), None, self._demand_settings())
        answers = row(
            self.outcome,
            self.as_new,
            self.as_parts,
            button("Cancel", "Import nothing", self.reject),
        )
        answers.setStretch(0, 1)
        self.setLayout(
            column(tools, self.preview, self.questions, self.remarks, answers, margin=10)
        )
        (self.encoding if self.sheets.count() > 1 else self.sheets).hide()
        self.resize(1100, 640)
        self._read()
        self.as_new.setFocus()

    def _file_settings(self) -> list[QComboBox]:
        self.sheets = described(QComboBox(), "The sheet of the workbook")
        self.encoding = described(QComboBox(), "The file's encoding. Change it if names look wrong")
        self.mark = described(QComboBox(), "The decimal mark, where the file leaves it open")
        for box, first, others in (
            (self.sheets, "Sheet: the table", {name: name for name in _sheets_of(self._path)}),
            (self.encoding, "Encoding: detected", {name: name for name in _ENCODINGS}),
            (self.mark, "Decimal mark: detected", _MARKS),
        ):
            box.addItem(first)
            for key, label in others.items():
                box.addItem(label, key)
            box.activated.connect(self._build if box is self.mark else self._read)
        return [self.sheets, self.encoding, self.mark]

    def _demand_settings(self) -> QWidget:
        self.demand = described(QLineEdit(placeholderText="none"), "What the capacities must meet")
        self.demand.textEdited.connect(self._type_demand)
        self.loads = button(
            "From a file…", "A column of loads, or levels and their weights", self._choose_loads
        )
        self._demand_row = holding(row(Label("Demand"), self.demand, self.loads))
        return self._demand_row

    def _type_demand(self) -> None:
        self._demand_file = None
        self._soon.start()

    def _choose_loads(self) -> None:
        if path := path_to_open(self, "Import the demand", self._kinds_of_file):
            self._demand_file = path
            self.demand.setText(path.name)
            self._build()

    def _end(self, into_catalogue: bool) -> None:
        if self._soon.isActive():
            self._build()
        if self.project:
            self.into_catalogue = into_catalogue
            self.accept()

    def _read(self) -> None:
        self._given, self._readings, self._units_asked = {}, {}, {}
        self.questions.ask([])
        try:
            self._sheet = read_sheet(
                self._path, self.encoding.currentData(), self.sheets.currentData()
            )
        except ProjectError as error:
            self._sheet = None
            self._demand_row.hide()
            self._conclude(None, f"The file {error}" if not error.problems[0].place else str(error))
        self.preview.show_sheet(self._sheet)
        self._build()

    def _correct(self, index: int, corrected: Column) -> None:
        self._given[index] = corrected
        self._units_asked.pop(index, None)
        self._soon.start()

    def _answer(self, key: str | int, answer: str) -> None:
        if isinstance(key, int):
            asked = self._columns[key]
            self._given[key] = given_column(asked.header, asked.role, answer)
            self._units_asked[key] = self._units_asked[key]._replace(taken=answer)
        elif key == "decimal":
            self.mark.setCurrentIndex(self.mark.findData(answer))
        else:
            self._readings[key] = answer
        self._build()

    def _read_loads(self) -> Loads | None:
        mark = self.mark.currentData()
        if self._demand_file:
            return demand_from_file(self._demand_file, mark)
        return demand_from_text(self.demand.text(), mark) if self.demand.text().strip() else None

    def _build(self) -> None:
        self._soon.stop()
        if self._sheet is None:
            return
        try:
            loads = self._read_loads()
        except ProjectError as error:
            self._conclude(None, f"The demand: {error}")
            return
        mark = {"decimal": self.mark.currentData()} if self.mark.currentData() else {}
        importer = Importer(self._sheet, self._given, self._readings | mark, loads)
        self._columns = importer.columns
        imported, fault = None, ""
        try:
            imported = importer.imported()
        except ProjectError as error:
            fault = str(error) if error.problems[0].place else f"The table {error}"
        self.preview.show_reading(self._columns, imported.rows if imported else None)
        roles = {role for c in self._columns for role in (c.role, column_of(c.header).role)}
        self._demand_row.setVisible("capacity" in roles or loads is not None)
        self._ask(importer.remarks.questions)
        self._conclude(imported, fault, importer.remarks.warnings())

    def _ask(self, questions: dict[str | int, Question]) -> None:
        """A unit that was answered is no longer in doubt, but its question stays, to be changed."""
        kept = {key: asked for key, asked in self._units_asked.items() if key in self._given}
        kept.update((key, asked) for key, asked in questions.items() if isinstance(key, int))
        self._units_asked = kept
        others = [asked for key, asked in questions.items() if isinstance(key, str)]
        self.questions.ask([*self._units_asked.values(), *others])

    def _conclude(
        self, imported: Imported | None, fault: str, warnings: Sequence[str] = ()
    ) -> None:
        self.project = imported.project if imported else None
        *ignored, outcome = imported.summary if imported else [fault]
        self.outcome.say(_sentence(outcome), None if imported else colours().bad)
        self.remarks.clear()
        cursor = QTextCursor(self.remarks.document())
        for messages, sign, colour in (
            (warnings, "⚠ ", colours().warning),
            (ignored, "", colours().ink),
        ):
            look = QTextCharFormat()
            look.setForeground(QColor(colour))
            for message in messages:
                cursor.insertText("\n" * (not cursor.atStart()) + sign + _sentence(message), look)
        self.remarks.moveCursor(QTextCursor.MoveOperation.Start)
        self.remarks.setVisible(bool(warnings or ignored))
        for answer in (self.as_new, self.as_parts):
            answer.setEnabled(imported is not None)


def _sheets_of(path: Path) -> list[str]:
    try:
        return sheet_names(path)
    except ProjectError:
        return []
