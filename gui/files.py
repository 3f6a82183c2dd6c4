"""New, Open and Save, without losing anyone's work."""

import hashlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from ninefold.engine.core.folders import EXAMPLES
from ninefold.engine.editing.items import new_project
from ninefold.engine.project.file import load, save
from ninefold.gui.dialogs import path_to_open, path_to_save, reporting_failure
from ninefold.gui.document import Document
from ninefold.gui.recovery import Autosave, find_orphan, remove_copy
from ninefold.gui.widgets import ask

_MOST_RECENT = 8
FIRST_EXAMPLE = EXAMPLES / "cooling-water.rbd"
# How the file names of the test problems from papers begin.
_FROM_PAPERS = ("fyffe", "mixed-strategy", "repairable-", "rrap-", "trade-off-")


class Example(NamedTuple):
    name: str
    notes: str
    path: Path

    @property
    def is_from_a_paper(self) -> bool:
        return self.path.name.startswith(_FROM_PAPERS)


def recent_files() -> list[Path]:
    stored = QSettings().value("recent", [], list)
    return [Path(name) for name in stored] if isinstance(stored, list) else []


@cache
def examples() -> list[Example]:
    """The first is the one to begin with."""
    projects = {path: load(path) for path in EXAMPLES.rglob("*.rbd")}
    found = [Example(project.name, project.notes, path) for path, project in projects.items()]
    return sorted(found, key=lambda example: (example.path != FIRST_EXAMPLE, example.name))


def _fingerprint(path: Path) -> bytes | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except OSError:
        return None


class Files:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self._document, self._parent = document, parent
        self.autosave = Autosave(document)
        self._on_disk: bytes | None = None

    @property
    def title(self) -> str:
        path = self._document.path
        return path.stem if path else self._document.project.name or "Untitled"

    def offer_recovery(self) -> None:
        """Of any work that was cut off."""
        if orphan := find_orphan():
            name = orphan.original.name if orphan.original else orphan.project.name or "Untitled"
            text = f"Ninefold ended before the changes to “{name}” were saved."
            answer = ask(self._parent, text, "", "Recover them", "Discard them", "Decide later")
            if answer == "Recover them":
                self._document.open(orphan.project, orphan.original, is_saved=False)
                # A file written since the autosave counts as changed by someone else.
                is_older = orphan.original and _is_older(orphan.original, orphan.copy)
                self._on_disk = (
                    _fingerprint(orphan.original) if orphan.original and is_older else b""
                )
            if answer != "Decide later" and self.autosave.flush():
                remove_copy(orphan.copy)

    def may_discard(self) -> bool:
        if not self._document.is_modified:
            return True
        text = f"Save the changes to “{self.title}”?"
        answer = ask(self._parent, text, "", "Save", "Discard", "Cancel")
        return self.save() if answer == "Save" else answer == "Discard"

    def new(self) -> None:
        if self.may_discard():
            self._document.open(new_project(), None)

    def open(self, path: Path | None = None) -> None:
        kinds = "Ninefold projects (*.rbd);;All files (*)"
        if (path := path or path_to_open(self._parent, "Open", kinds)) and self.may_discard():
            with reporting_failure(self._parent, path):
                self._load(path)

    def _load(self, path: Path) -> None:
        """An example opens as a copy, which Save asks a name for."""
        path, project = path.resolve(), load(path)
        self._on_disk = _fingerprint(path)
        self._document.open(project, None if path.is_relative_to(EXAMPLES) else path)
        self._remember()

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if _fingerprint(path) not in (self._on_disk, None):
            text = f"{path.name} has been changed by someone else since it was opened here."
            answer = ask(self._parent, text, "", "Save as another file", "Overwrite it", "Cancel")
            if answer != "Overwrite it":
                return answer != "Cancel" and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        path = path_to_save(self._parent, "Save as", self.title, {"rbd": "Ninefold project"})
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        reassurance = "Any file of that name is as it was, and your work is still open here."
        with reporting_failure(self._parent, path, reassurance):
            save(self._document.project, path)
            self._on_disk, self._document.path = _fingerprint(path), path.resolve()
            self._document.history.setClean()
            self._document.changed.emit()
            self._remember()
            self.autosave.flush()
            return True
        return False

    def _remember(self) -> None:
        if path := self._document.path:
            recent = list(dict.fromkeys([path, *recent_files()]))[:_MOST_RECENT]
            QSettings().setValue("recent", [str(each) for each in recent])


def _is_older(first: Path, second: Path) -> bool:
    try:
        return first.stat().st_mtime <= second.stat().st_mtime
    except OSError:
        return False
