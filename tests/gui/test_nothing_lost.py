import errno
import os
import shutil
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from ninefold.engine.project.file import load
from ninefold.gui.faults import catch_faults
from ninefold.gui.files import recent_files
from tests.cases import path_of
from tests.gui.driver import LEFT


@pytest.fixture
def edited(user, tmp_path):
    """The path of a project that is open, with an unsaved k of 2."""
    user.open(path := shutil.copy(path_of("cooling-water"), tmp_path / "plant.rbd"))
    user.cell("block", 0, "Needed", "2")
    user.settle()
    return path


def test_unsaved_work_is_asked_about(user, edited):
    user.answers = ["Cancel", "Cancel", "Save"]
    user.tool("New")
    assert not user.window.close()
    assert user.project.blocks[0].k == 2
    user.tool("New")
    assert (load(edited).blocks[0].k, user.project.blocks) == (2, ())


def test_what_is_still_being_typed_is_saved(user, edited):
    user.cell("block", 1, "Needed")
    user.type("4")
    user.tool("Save")
    assert load(edited).blocks[1].k == 4


def test_work_is_recovered_after_a_kill(user, edited, tmp_path):
    user.bot.waitUntil(lambda: any(tmp_path.glob("data/*.rbd")))
    left = {
        path: path.read_bytes()
        for path in tmp_path.glob("data/autosave-*")
        if path.suffix != ".lock"
    }
    user.close()
    for path, content in left.items():
        path.write_bytes(content)
    user.start()
    user.answers = ["Recover them"]
    user.window.start(None)
    assert (user.project.blocks[0].k, user.document.path, user.document.is_modified) == (
        2,
        edited,
        True,
    )
    user.tool("Save")
    assert load(edited).blocks[0].k == 2
    assert not any(tmp_path.glob("data/*.rbd"))


def test_a_full_disk_leaves_the_old_file_and_says_so(user, edited):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    user.patch.setattr("os.fsync", fail)
    user.tool("Save")
    assert "No space left" in user.asked[0]
    assert (load(edited).blocks[0].k, user.document.is_modified) == (1, True)


def test_a_change_by_someone_else_is_noticed(user, edited):
    shutil.copy(path_of("bridge"), edited)
    user.answers = ["Cancel", "Overwrite it"]
    user.tool("Save")
    assert "someone else" in user.asked[0]
    assert len(load(edited).blocks) == 5
    user.tool("Save")
    assert load(edited) == user.project


def test_a_newer_format_is_refused_and_the_document_kept(user, edited, tmp_path):
    (newer := tmp_path / "newer.rbd").write_text('{"format": 7}')
    user.choose_file(newer)
    user.answers = ["Discard"]
    user.tool("Open")
    assert "newer.rbd: format: is 7" in user.asked[1]
    assert user.project.blocks[0].k == 2


def test_an_unexpected_fault_is_logged_and_the_work_kept(user, edited, tmp_path):
    user.patch.setattr(sys, "excepthook", sys.excepthook)
    catch_faults(user.window, user.window.files.autosave.flush)
    user.patch.setattr("ninefold.engine.optimise.solve.solve", lambda *_: 1 / 0)
    user.tool("Optimise")
    user.settle()
    assert "ZeroDivisionError" in user.asked[0]
    assert "Traceback" in (tmp_path / "data/faults.log").read_text()
    assert load(next(tmp_path.glob("data/*.rbd"))).blocks[0].k == user.project.blocks[0].k == 2


def test_a_dropped_file_opens_and_is_remembered_with_the_layout(user, tmp_path):
    data, path = QMimeData(), shutil.copy(path_of("bridge"), tmp_path / "b.rbd")
    data.setUrls([QUrl.fromLocalFile(path)])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    )
    user.bot.waitUntil(lambda: user.document.path == path)
    user.window.splitters["design"].setSizes([200, 450])
    user.close()
    user.start()
    user.window.start(None)
    user.keys("Return")
    assert (recent_files(), user.document.path) == ([path], path)
    above, below = user.window.splitters["design"].sizes()
    assert below > 2 * above
