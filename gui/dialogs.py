"""Asking for files, showing the progress of work on one, and saying what went wrong."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QProgressDialog, QWidget

from ninefold.engine.project.problems import ProjectError
from ninefold.engine.report.messages import plain_words
from ninefold.gui.widgets import ask

_QUIET_MS = 400


def _folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.home()))))


def _remembered(name: str) -> Path | None:
    if name:
        QSettings().setValue("folder", str(Path(name).parent))
    return Path(name) if name else None


def path_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    return _remembered(QFileDialog.getOpenFileName(parent, title, str(_folder()), kinds)[0])


def path_to_save(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` names each suffix. The path has one of them."""
    filters = {f"{label} (*.{suffix})": suffix for suffix, label in kinds.items()}
    offered = _folder() / (re.sub(r'[\\/:*?"<>|]', " ", name).strip() or "Untitled")
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(offered), ";;".join(filters))
    path = _remembered(chosen)
    if path is None or path.suffix.lower()[1:] in kinds:
        return path
    path = path.with_name(f"{path.name}.{filters.get(kind, next(iter(kinds)))}")
    # The dialog has asked only about the name as it was typed.
    if path.exists() and ask(parent, f"{path.name} exists.", "", "Replace", "Cancel") == "Cancel":
        return None
    return path


def progress_dialog(
    parent: QWidget, label: str, steps: int, cancel: Callable[[], None]
) -> QProgressDialog:
    """It shows only if the work takes a while. With no `steps`, it shows just that work goes on."""
    dialog = QProgressDialog(label, "Cancel", 0, steps, parent)
    dialog.setWindowTitle("Ninefold")
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumDuration(_QUIET_MS)
    dialog.setValue(0)
    dialog.canceled.connect(cancel)
    return dialog


@contextmanager
def reporting_failure(parent: QWidget, path: Path, reassurance: str = "") -> Iterator[None]:
    try:
        yield
    except ProjectError as error:
        ask(parent, f"{path}: {plain_words(error)}.", reassurance)
