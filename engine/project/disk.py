"""Reading a file within a limit, and replacing one without ever leaving half of it."""

import ctypes
import os
import shutil
import sys
import uuid
from contextlib import suppress
from pathlib import Path

from ninefold.engine.project.problems import refusal

_UNCHANGED = -1


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except OSError as error:
        raise refusal("", None, "", f"cannot be read: {error.strerror}") from error
    if len(content) > most:
        raise refusal("", None, "", f"is larger than the limit of {most // 2**20} MB")
    return content


def write_atomically(path: Path, content: bytes) -> None:
    """The path holds the old file or the new one, whatever happens. Raises ProjectError.

    Whoever could use the old file can use the new one.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise refusal("", None, "", "cannot be written: it is read-only or not a plain file")
        try:
            with draft.open("xb") as file:
                if target.exists():  # First, or a private file could be read from its draft.
                    _copy_access(target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            _replace(target, draft)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise refusal("", None, "", f"cannot be written: {error.strerror}") from error


def _copy_access(source: Path, target: Path) -> None:
    """As much as this user and this file system allow."""
    if sys.platform != "win32":
        owners = source.stat()
        # Apart, since any member may keep the group, and only root another's ownership.
        for user, group in ((_UNCHANGED, owners.st_gid), (owners.st_uid, _UNCHANGED)):
            with suppress(OSError):
                os.chown(target, user, group)
    if sys.platform == "linux":
        _copy_extended_attributes(source, target)
    with suppress(OSError):
        shutil.copymode(source, target)


def _copy_extended_attributes(source: Path, target: Path) -> None:
    """Access lists are among them. One that the target has inherited from its folder must go."""
    try:
        wanted, inherited = os.listxattr(source), os.listxattr(target)
    except OSError:
        return
    for name in {*wanted, *inherited}:
        with suppress(OSError):
            if name in wanted:
                os.setxattr(target, name, os.getxattr(source, name))
            else:
                os.removexattr(target, name)


def _replace(target: Path, draft: Path) -> None:
    if sys.platform == "win32" and target.exists():
        # Unlike a rename, this keeps the old file's access list and attributes.
        replace_file = ctypes.windll.kernel32.ReplaceFileW
        if replace_file(str(target), str(draft), None, 0, None, None):
            return
    draft.replace(target)
