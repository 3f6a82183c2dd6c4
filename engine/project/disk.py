"""Reading a file within a limit, and replacing one without ever leaving half of it."""

import os
import shutil
import uuid
from pathlib import Path

from ninefold.engine.project.problems import refusal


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
    """The path holds the old file or the new one, whatever happens. Raises ProjectError."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise refusal("", None, "", "cannot be written: it is read-only or not a plain file")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise refusal("", None, "", f"cannot be written: {error.strerror}") from error
