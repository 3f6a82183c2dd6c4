"""The project's title, author, unit of time and notes."""

from msgspec.structs import replace
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from ninefold.gui.document import Document
from ninefold.gui.fields.project import about_fields
from ninefold.gui.inspector.form import Form
from ninefold.gui.theme import tip
from ninefold.gui.widgets import column


class AboutPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.form = Form(document)
        self.notes = QPlainTextEdit(placeholderText="Notes", tabChangesFocus=True)
        self.notes.setToolTip(tip("Anything worth keeping with the project. Reports show it"))
        self.notes.setMinimumHeight(60)
        self.notes.textChanged.connect(self._take_notes)
        self.setLayout(column(self.form, self.notes, margin=8))
        document.changed.connect(self._refresh)

    def _take_notes(self) -> None:
        notes = self.notes.toPlainText()
        self._document.edit("Set Notes", lambda project: replace(project, notes=notes), self)

    def _refresh(self) -> None:
        self.form.display(None, lambda project: project, about_fields())
        if self.notes.toPlainText() != self._document.project.notes:
            self.notes.blockSignals(True)
            self.notes.setPlainText(self._document.project.notes)
            self.notes.blockSignals(False)
