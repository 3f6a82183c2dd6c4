import gc

import pytest
from PySide6.QtCore import QSettings

from ninefold.gui.compiling import COMPILER
from ninefold.gui.fonts import find_fonts
from ninefold.gui.theme import apply_theme
from tests.gui.driver import User


@pytest.fixture(autouse=True, scope="session")
def _fonts(qapp):
    find_fonts()


@pytest.fixture(autouse=True, scope="session")
def _short_collections():
    """Or the collection after each test would walk all that numba and the earlier tests hold."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    """A window of its own, which touches none of the real user's files or settings."""
    COMPILER.close()  # So that kernels are compiled in this process.
    (data := tmp_path / "data").mkdir()
    monkeypatch.setattr("ninefold.gui.recovery.data_folder", lambda: data)
    monkeypatch.setattr("ninefold.gui.faults.data_folder", lambda: data)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(data))
    apply_theme("light")
    user = User(qtbot, monkeypatch)
    yield user
    user.close()
    gc.collect()
    gc.enable()
