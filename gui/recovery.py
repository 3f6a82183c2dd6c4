"""Autosave: a copy of unsaved work that outlives a kill, and is offered at the next start."""

import json
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer

from ninefold.engine.project.data import Project
from ninefold.engine.project.disk import write_atomically
from ninefold.engine.project.file import load, save
from ninefold.engine.project.problems import ProjectError
from ninefold.gui.document import Document

_DELAY_MS = 1500


def data_folder() -> Path:
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppDataLocation))
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder


class Orphan(NamedTuple):
    """The autosave of a window that is no longer running."""

    project: Project
    original: Path | None
    copy: Path


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only once its process is gone, however old.
    return lock


def find_orphan() -> Orphan | None:
    for copy in sorted(data_folder().glob("autosave-*.rbd")):
        if (lock := _lock_of(copy)).tryLock(0):
            lock.unlock()
            original = None
            with suppress(OSError, ValueError):
                original = json.loads(copy.with_suffix(".origin").read_bytes())
            with suppress(ProjectError):
                return Orphan(load(copy), Path(original) if original else None, copy)
    return None


def remove_copy(copy: Path) -> None:
    for suffix in (".rbd", ".origin"):
        with suppress(OSError):
            copy.with_suffix(suffix).unlink()


class Autosave(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._copy = data_folder() / f"autosave-{uuid.uuid4().hex}.rbd"
        self._lock = _lock_of(self._copy)
        self._lock.tryLock(0)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.flush)
        document.changed.connect(self._schedule)
        document.history.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def flush(self) -> bool:
        """Returns whether all work is now on disk."""
        document = self._document
        if not document.is_modified:
            remove_copy(self._copy)
            return True
        origin = json.dumps(document.path and str(document.path)).encode()
        try:
            write_atomically(self._copy.with_suffix(".origin"), origin)
            save(document.project, self._copy)
        except ProjectError as error:
            document.refused.emit(f"The autosave {error}.")
            return False
        return True

    def close(self) -> None:
        self._timer.stop()
        self._timer.blockSignals(True)
        remove_copy(self._copy)
        self._lock.unlock()
