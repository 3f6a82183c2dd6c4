"""File > Import table."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from ninefold.engine.editing.clipboard import with_catalogue_of
from ninefold.gui.dialogs import path_to_open
from ninefold.gui.document import Document
from ninefold.gui.files import Files
from ninefold.gui.import_dialog.dialog import ImportDialog

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_KINDS = f"Tables ({' '.join('*' + suffix for suffix in TABLE_SUFFIXES)});;All files (*)"


def import_table(
    parent: QWidget, document: Document, files: Files, path: Path | None = None
) -> None:
    if not (path := path or path_to_open(parent, "Import table", _KINDS)):
        return
    dialog = ImportDialog(parent, path, _KINDS)
    if dialog.exec() and (project := dialog.project):
        if dialog.into_catalogue:
            document.edit("Import components", lambda own: with_catalogue_of(own, project))
        elif files.may_discard():
            document.open(replace(project, name=path.stem), None, is_saved=False)
    dialog.deleteLater()
