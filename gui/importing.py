"""Importing a parts table: a preview, and each column's role to correct."""

from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from ninefold.engine.editing.wiring import with_catalogue_of
from ninefold.engine.exchange.tables.build import build_project
from ninefold.engine.exchange.tables.columns import guess_columns, text_of
from ninefold.engine.exchange.tables.headers import ROLES, Column
from ninefold.engine.exchange.tables.sheet import Sheet, read_sheet, sheet_names
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import ProjectError
from ninefold.gui.dialogs import path_to_open
from ninefold.gui.document import Document
from ninefold.gui.files import Files
from ninefold.gui.theme import colours
from ninefold.gui.widgets import Choices, Label, button, column, described, row

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_PREVIEW_ROWS = 60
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
_ROLE, _NAME, _UNIT = range(3)


def import_table(
    parent: QWidget, document: Document, files: Files, path: Path | None = None
) -> None:
    kinds = f"Tables ({' '.join('*' + suffix for suffix in TABLE_SUFFIXES)});;All files (*)"
    if not (path := path or path_to_open(parent, "Import table", kinds)):
        return
    dialog = ImportDialog(parent, path)
    if dialog.exec() and (project := dialog.project):
        if dialog.into_catalogue:
            document.edit("Import components", lambda own: with_catalogue_of(own, project)[0])
        elif files.may_discard():
            document.open(replace(project, name=path.stem), None, is_saved=False)
    dialog.deleteLater()


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, path: Path) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        self.into_catalogue = False
        self._path = path
        self._sheet: Sheet | None = None
        self._columns: list[Column] = []
        self.setWindowTitle(f"Import {path.name}")
        self.sheets = described(QComboBox(), "The sheet of the workbook")
        self.encoding = described(QComboBox(), "The file's encoding. Change it if names look wrong")
        self.mark = described(QComboBox(), "The decimal mark, where the file leaves it open")
        for box, first, others in (
            (self.sheets, "Sheet: the table", _sheets_of(path)),
            (self.encoding, "Encoding: detected", _ENCODINGS),
            (self.mark, "Decimal mark: detected", (".", ",")),
        ):
            box.addItem(first)
            for other in others:
                box.addItem({".": "Decimal point", ",": "Decimal comma"}.get(other, other), other)
            box.activated.connect(self._build if box is self.mark else self._read)
        self.preview, self.outcome = QTableWidget(), Label(wraps=True)
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setTabKeyNavigation(False)
        self.as_new = button(
            "New project", "Its blocks in series, as a new project", partial(self._end, False)
        )
        self.as_parts = button(
            "Add to catalogue", "Its components, into the open project", partial(self._end, True)
        )
        self.as_new.setDefault(True)
        self._soon = QTimer(self, singleShot=True, interval=200)
        self._soon.timeout.connect(self._build)
        tools = row(self.sheets, self.encoding, self.mark, None)
        answers = row(
            None, self.as_new, self.as_parts, button("Cancel", "Import nothing", self.reject)
        )
        self.setLayout(column(tools, self.preview, self.outcome, answers, margin=10))
        (self.encoding if self.sheets.count() > 1 else self.sheets).hide()
        self.resize(1100, 520)
        self._read()
        self.as_new.setFocus()

    def _end(self, into_catalogue: bool) -> None:
        self._build()
        if self.project:
            self.into_catalogue = into_catalogue
            self.accept()

    def _read(self) -> None:
        self.preview.setColumnCount(0)
        try:
            self._sheet = sheet = read_sheet(
                self._path, self.encoding.currentData(), self.sheets.currentData()
            )
        except ProjectError as error:
            self._sheet = None
            self._conclude(None, f"{self._path.name}: {error}.")
            return
        self._columns, rows = guess_columns(sheet), sheet.rows[:_PREVIEW_ROWS]
        self.preview.setColumnCount(len(sheet.headers))
        self.preview.setRowCount(3 + len(rows))
        self.preview.setHorizontalHeaderLabels(sheet.headers)
        self.preview.setVerticalHeaderLabels(
            ["Take as", "Resource", "Unit", *(str(r.number) for r in rows)]
        )
        for index, own in enumerate(self._columns):
            role = described(Choices(), "What this column holds")
            for key, label in ROLES.items():
                role.addItem(label, key)
            role.setCurrentIndex(role.findData(own.role))
            role.activated.connect(partial(self._correct, index))
            name = described(
                QLineEdit(own.name or own.header.lower(), frame=False), "The resource's name"
            )
            unit = described(
                QLineEdit(own.unit, frame=False), "Such as h, years, per year, FIT or kg"
            )
            for place, widget in ((_ROLE, role), (_NAME, name), (_UNIT, unit)):
                self.preview.setCellWidget(place, index, widget)
            for line in (name, unit):
                line.textEdited.connect(partial(self._correct, index))
            for place, each in enumerate(rows, 3):
                self.preview.setItem(place, index, QTableWidgetItem(text_of(each.cells[index])))
            self.preview.setColumnWidth(index, 136)
            self._correct(index)
        self._build()

    def _correct(self, index: int, *_: object) -> None:
        role, name, unit = (self.preview.cellWidget(place, index) for place in range(3))
        assert isinstance(role, QComboBox)
        assert isinstance(name, QLineEdit)
        assert isinstance(unit, QLineEdit)
        is_amount = role.currentData() in ("resource", "crew")
        name.setEnabled(is_amount)
        name.setEchoMode(QLineEdit.EchoMode.Normal if is_amount else QLineEdit.EchoMode.NoEcho)
        words = name.text().strip() if is_amount else ""
        self._columns[index] = Column(
            self._columns[index].header, role.currentData(), words, unit.text().strip()
        )
        self._soon.start()

    def _build(self) -> None:
        self._soon.stop()
        if self._sheet is None:
            return
        try:
            project, remarks = build_project(self._sheet, self._columns, self.mark.currentData())
        except ProjectError as error:
            self._conclude(None, f"{error}.".replace(" (--decimal)", ", above"))
            return
        counts = f"{len(project.blocks):,} blocks and {len(project.components):,} components."
        counts += " Times are taken into hours."
        more = f" And {len(remarks) - 4} more remarks." * (len(remarks) > 4)
        self._conclude(
            project, " ".join([counts, *(f"{r[0].upper()}{r[1:]}." for r in remarks[:4])]) + more
        )

    def _conclude(self, project: Project | None, words: str) -> None:
        self.project = project
        self.outcome.say(words.replace(" (--sheet)", " above"), None if project else colours().bad)
        for answer in (self.as_new, self.as_parts):
            answer.setEnabled(project is not None)


def _sheets_of(path: Path) -> tuple[str, ...]:
    try:
        return tuple(sheet_names(path))
    except ProjectError:
        return ()
