import errno
import os
import stat
import subprocess
import sys

import pytest

from ninefold.engine.core.folders import ROOT
from ninefold.engine.project.file import load, save
from ninefold.engine.project.problems import ProjectError
from tests.cases import case

POSIX = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes or groups")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "old.rbd").write_bytes(b"old")
    return path


@pytest.mark.parametrize(
    ("call", "code"), [("os.fsync", errno.ENOSPC), ("pathlib.Path.open", errno.EROFS)]
)
def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch, call, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    (path := tmp_path / "a.rbd").write_text("old")
    with monkeypatch.context() as patch:
        patch.setattr(call, fail)
        with pytest.raises(ProjectError, match=os.strerror(code)):
            save(case("bridge"), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.rbd", "old")]


def test_a_kill_during_a_save_leaves_the_old_file(tmp_path):
    (path := tmp_path / "a.rbd").write_text("old")
    script = "import main; main.import_checkout(); import ninefold.engine.project.disk as f;"
    script += "import os, sys, pathlib; os.fsync = lambda _: os._exit(9);"
    script += "f.write_atomically(pathlib.Path(sys.argv[1]), b'new')"
    assert subprocess.run([sys.executable, "-c", script, path], cwd=ROOT).returncode == 9
    assert path.read_text() == "old"


@POSIX
def test_a_save_keeps_the_mode_and_a_link_to_the_file(old, tmp_path):
    old.chmod(0o660)
    (link := tmp_path / "link.rbd").symlink_to(old)
    save(case("bridge"), link)
    assert link.is_symlink()
    assert (stat.S_IMODE(old.stat().st_mode), load(old)) == (0o660, case("bridge"))


@POSIX
def test_a_save_keeps_the_group_and_if_it_may_the_owner(old):
    is_root = os.geteuid() == 0
    groups = {4321} if is_root else {*os.getgroups()} - {old.stat().st_gid}
    if not groups:
        pytest.skip("this user is in one group only")
    owners = 1234 if is_root else os.geteuid(), min(groups)
    os.chown(old, *owners)
    save(case("bridge"), old)
    assert (old.stat().st_uid, old.stat().st_gid) == owners


@pytest.mark.skipif(sys.platform != "linux", reason="Python has extended attributes on Linux only")
def test_a_save_keeps_extended_attributes(old):
    try:
        os.setxattr(old, "user.status", b"approved")
    except OSError:
        pytest.skip("this file system has none")
    save(case("bridge"), old)
    assert os.getxattr(old, "user.status") == b"approved"


@POSIX
def test_a_save_goes_ahead_where_owners_cannot_be_set(old, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    for call in ("os.chown", "os.chmod"):
        monkeypatch.setattr(call, refuse)
    save(case("bridge"), old)
    assert load(old) == case("bridge")
